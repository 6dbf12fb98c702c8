"""Random changes to one dataset, two at a time, against a plain model of what should be there.

The long form: python -m tests.library.machine SEEDS ROUNDS
"""

import random
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from itertools import count, permutations
from pathlib import Path

import fertility_explorer as fe
from data.importing.amending.destination import Destination, import_files
from data.importing.settings import ImportSettings
from data.library import Library
from data.library.dataset import Dataset
from data.library.store import delete_dataset
from data.library.versions import MOST_VERSIONS, earlier_versions
from tests.library.sheets import MARRIED, map_of, sheet, start


@dataclass(frozen=True)
class Census:
    file: str
    wives: int
    classed: int
    q5: float


@dataclass(frozen=True)
class Kept:
    censuses: dict = field(default_factory=dict)  # By year.
    title: str = "x"
    source: str = ""
    map_credit: str = ""


def seen(folder):
    dataset = Dataset(folder)
    about = dataset.manifest
    files = {year: recipe.file_names[0] for recipe in about.recipes for year in recipe.years}
    sql = "SELECT year, sum(n), sum(n) FILTER (social_class NOT NULL) FROM wives GROUP BY 1"
    censuses = {
        year: Census(files[year], wives, classed, about.mortality_details[str(year)]["q5"])
        for year, wives, classed in dataset.query(sql).fetchall()
    }
    survival = {year for (year,) in dataset.query("SELECT year FROM survival").fetchall()}
    assert {*censuses} == {*files} == survival == {*map(int, about.import_report["years"])}
    assert about.import_report["persons"] == 5 * sum(census.wives for census in censuses.values())
    credit = "".join(source.title[5:] for source in about.sources if source.title.startswith("Map: "))
    assert bool(credit) == ("shapes" in dataset.tables)
    return Kept(censuses, about.title, about.credit, credit)


def changing(change):
    """The model is a list of versions, led by the present one or by None. A refused step gives None."""

    def step(versions):
        new = versions[0] and change(versions[0])
        return new and (versions if new == versions[0] else [new, *versions][: MOST_VERSIONS + 1])

    return step


class Steps:
    """Each gives what to do to the library, and what that should do to the model."""

    def __init__(self, folder, seed):
        self.folder, self.library = folder, folder / "library"
        self.random, self.numbers = random.Random(seed), count(1)

    def _new_census(self):
        number, half = next(self.numbers), self.random.randint(2, 5)
        path = sheet(self.folder / f"part{number}.csv", 2 * half, trade=f"Zzyx {'q' * number}")
        return 1700 + number, path, Census(path.name, 2 * half, half, self.random.choice((0.1, 0.2, 0.3)))

    def _some_census(self, now):
        return self.random.choice(sorted(now.censuses.items())) if now else (1600, Census("none", 0, 0, 0))

    def importing(self, _):
        year, path, census = self._new_census()
        return (
            lambda: start(self.library, path, year=year, q5=census.q5, replace=True),
            lambda versions: [Kept({year: census}), *filter(None, versions)][: MOST_VERSIONS + 1],
        )

    def adding(self, _):
        year, path, census = self._new_census()
        return (
            lambda: fe.import_census(path, add_to="x", year=year, q5=census.q5, library=self.library),
            changing(lambda kept: replace(kept, censuses=kept.censuses | {year: census})),
        )

    def cancelling(self, _):
        year, path, _ = self._new_census()
        to, limit = (
            Destination("x", self.random.choice(("replace", "add"))),
            self.random.choice((0.1, 0.9, 1)),
        )

        def progress(share, _):
            if share >= limit:
                raise fe.InputError("Cancelled")

        settings = ImportSettings(year=year, meanings=MARRIED)
        return lambda: import_files([path], settings, self.library, to, progress), lambda _: None

    def assigning(self, now):
        file = self._some_census(now)[1].file
        meanings = {"social_class": {f"Zzyx {'q' * int(file[4:-4] or 0)}": "3 Skilled"}}

        def assign():
            keys = [
                recipe.key
                for recipe in Library(self.library).open("x").manifest.recipes
                if file in recipe.file_names
            ]
            if not keys:
                raise fe.InputError("The card offers no such census.")
            settings = ImportSettings(meanings=MARRIED | meanings)
            import_files([self.folder / file], settings, self.library, Destination("x", "recount", keys[0]))

        def change(kept):
            years = [year for year, census in kept.censuses.items() if census.file == file]
            classed = {
                year: replace(kept.censuses[year], classed=kept.censuses[year].wives) for year in years
            }
            return replace(kept, censuses=kept.censuses | classed) if years else None

        return assign, changing(change)

    def describing(self, _):
        words = {self.random.choice(("title", "source")): f"Words {next(self.numbers)}"}
        return lambda: fe.edit("x", library=self.library, **words), changing(
            lambda kept: replace(kept, **words)
        )

    def _changing_census(self, now, edit, censuses):
        year = self._some_census(now)[0]

        def change(kept):
            others = {other: census for other, census in kept.censuses.items() if other != year}
            after = year in kept.censuses and others | censuses(year, kept.censuses[year])
            return replace(kept, censuses=after) if after else None

        return lambda: fe.edit("x", library=self.library, **edit(year)), changing(change)

    def giving_mortality(self, now):
        q5 = 0.31 + next(self.numbers) / 4096
        return self._changing_census(
            now, lambda year: {"q5": {year: q5}}, lambda year, one: {year: replace(one, q5=q5)}
        )

    def moving(self, now):
        new = 1700 + next(self.numbers)
        return self._changing_census(now, lambda year: {"move_years": {year: new}}, lambda _, one: {new: one})

    def removing(self, now):
        return self._changing_census(now, lambda year: {"remove_years": [year]}, lambda *_: {})

    def attaching(self, _):
        credit = f"Surveyor {next(self.numbers)}"
        path = map_of(self.folder / f"{credit}.geojson", "Alby", "Dale")
        return (
            lambda: fe.attach_map("x", path, credit=credit, library=self.library),
            changing(lambda kept: replace(kept, map_credit=credit)),
        )

    def undoing(self, _):
        def step(versions):
            return [versions[1], *filter(None, versions[:1]), *versions[2:]] if versions[1:] else None

        return lambda: fe.undo("x", library=self.library), step

    def deleting(self, _):
        for_good = self.random.random() < 0.3

        def step(versions):
            if for_good:
                return [None] if any(versions) else None
            return [None, *versions][: MOST_VERSIONS + 1] if versions[0] else None

        return lambda: delete_dataset(self.library, "x", for_good), step


KINDS = [name for name in vars(Steps) if not name.startswith("_")]


def refusal_of(action):
    try:
        action()
    except fe.InputError as error:
        return str(error)
    return ""


def outcomes(versions, steps, refusals):
    """What the library may hold, had the steps that were saved been made one after the other."""
    for order in permutations(step for step, refusal in zip(steps, refusals, strict=True) if not refusal):
        passed = [versions]
        for step in order:
            passed.append(passed[-1] and step(passed[-1]))
        has_cause = all(
            not refusal or ("meanwhile" in refusal and order) or any(one and not step(one) for one in passed)
            for step, refusal in zip(steps, refusals, strict=True)
        )
        if passed[-1] and has_cause:
            yield passed[-1]


def run(folder, seed, rounds):
    """Return how many steps of each kind were saved."""
    steps, versions, saved = Steps(folder, seed), [None], Counter()
    waiting = []
    with ThreadPoolExecutor(2) as pool:
        for turn in range(rounds):
            if len(waiting) < 2:
                waiting += steps.random.sample([*KINDS, "adding"], len(KINDS) + 1)
            kinds = [waiting.pop(), waiting.pop() if versions[0] else "importing"]
            actions, models = zip(*(getattr(steps, kind)(versions[0]) for kind in kinds), strict=True)
            refusals = list(pool.map(refusal_of, actions))
            present = seen(steps.library / "x") if (steps.library / "x").exists() else None
            known = earlier_versions(steps.library, "x")
            possible = [
                one
                for one in outcomes(versions, models, refusals)
                if (one[0], len(one) - 1) == (present, len(known))
            ]
            if len(possible) > 1 or turn == rounds - 1:
                stored = [seen(version.folder) for version in known]
                possible = [one for one in possible if one[1:] == stored]
            assert possible, (
                f"seed {seed}, round {turn}: {kinds} {refusals}\nfrom {versions[0]}\nto {present}"
            )
            assert {path.name for path in steps.library.iterdir()} <= {"x", ".earlier"}
            versions = possible[0]
            saved.update(kind for kind, refusal in zip(kinds, refusals, strict=True) if not refusal)
    return saved


if __name__ == "__main__":
    for seed in range(int(sys.argv[1])):
        with tempfile.TemporaryDirectory() as scratch:
            print(seed, dict(run(Path(scratch), seed, int(sys.argv[2]))), flush=True)
