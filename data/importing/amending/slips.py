"""What is more likely a slip than meant. A person is asked before the library changes; a script is warned."""

from collections.abc import Iterator
from itertools import combinations, product
from pathlib import Path

import duckdb

from data.files.paths import literal_path
from data.importing.counting.merging import Parts
from data.importing.planning.sheets import years_in
from data.importing.planning.values import label_key
from data.importing.reading.work import GIVE_YEAR, PLACEHOLDER_YEAR
from data.library.format import Manifest, Recipe, read_manifest
from data.library.labels import stored_labels, stored_years
from estimators.core.wording import counted, listed
from estimators.errors import InputWarning, Remedy

_TYPED_SINCE = 1980  # A later year in a file's name is when it was typed.


def has_no_year(recipe: Recipe) -> bool:
    return any(f"stands as {PLACEHOLDER_YEAR}" in text for text in recipe.report["warnings"])


def slips_of_year(recipe: Recipe, is_added: bool) -> Iterator[InputWarning]:
    given = recipe.settings["year"]
    for file in recipe.file_names if given in recipe.years else ():
        named = {year for year in years_in(file) if year < _TYPED_SINCE}
        if named and named.isdisjoint(recipe.years):
            yield InputWarning(
                f"The census year is given as {given}, but the file is named {file}.",
                [Remedy(f"It is {year}", "year", values=(str(year),)) for year in sorted(named)],
                is_grave=True,
            )
            break
    if has_no_year(recipe) and (is_added or len(recipe.file_names) > 1):
        yield InputWarning(
            f"With no census year, these people are counted as of {PLACEHOLDER_YEAR}, in one census with any "
            "others who have none.",
            [GIVE_YEAR],
            is_grave=True,
        )


def slips_of_households(dataset: Path | None, new: Path) -> Iterator[InputWarning]:
    """In a later census everyone is older, so no household would look the same."""
    folders = [dataset, new] if dataset else [new]
    added = [(len(folders) - 1, year) for year in stored_years(new)]
    pairs = [
        *combinations(added, 2),
        *product([(0, y) for y in stored_years(dataset)] if dataset else [], added),
    ]
    pairs = [(one, other) for one, other in pairs if one[1] != other[1]]
    if not pairs or not (new / "household_marks.parquet").exists():
        return
    with duckdb.connect() as connection:
        parts = Parts(connection, folders)
        for one, other in pairs:
            if households := parts.shared_households(one, other):
                yield InputWarning(
                    f"At least {counted(households, 'household')} of {other[1]} have the very sexes and ages "
                    f"of those of {one[1]}. This looks like one census under two years.",
                    is_grave=True,
                )
                return


def slips_of_overlap(dataset: Path, new: Path) -> Iterator[InputWarning]:
    """Only a person can answer this one, so a script is refused."""
    with duckdb.connect() as connection:
        parts = Parts(connection, [dataset, new])
        if not parts.repeats(0, 1) and (place := parts.shared_place(parts.doubtful_years())):
            yield InputWarning(
                f"'{dataset.name}' already has people from {place}, and it cannot be told whether these are "
                "the same. Go on only if they are other people, or they will count twice."
            )


def slips_of_areas(dataset: Path, new: Path) -> Iterator[InputWarning]:
    about = read_manifest(dataset)
    old = stored_labels(dataset, about, "area")
    added = [label.stored for label in stored_labels(new, read_manifest(new), "area")]
    known = {label_key(text) for label in old for text in (label.stored, label.shown)}
    if old and known.isdisjoint(map(label_key, added)):
        theirs = f"areas ({listed(added, 4)}) match none of" if added else "people have no area, unlike"
        is_new_year = set(stored_years(new)).isdisjoint(stored_years(dataset))
        yield InputWarning(
            f"The new {theirs} those of '{about.name}' "
            f"({listed([*dict.fromkeys(label.shown for label in old)], 4)})."
            + (
                " What looks like change over time may then be a difference between places."
                if is_new_year
                else ""
            )
        )


def slips_of_recount(dataset: Path, about: Manifest, old: Recipe, new: Path) -> Iterator[InputWarning]:
    own = f"WHERE recipe = '{old.key}'" if len(about.recipes) > 1 else ""
    with duckdb.connect() as connection:
        before, after = (
            connection.execute(
                f"SELECT sex, age, round(sum(n), 3) FROM read_parquet(?) {rows} GROUP BY ALL ORDER BY ALL",
                [literal_path(folder / "people.parquet")],
            ).fetchall()
            for folder, rows in ((dataset, own), (new, ""))
        )
    if before != after:
        was, now = (round(sum(row[-1] for row in rows)) for rows in (before, after))
        how = f"{now:,} persons in place of {was:,}" if was != now else "some sexes or ages differ"
        yield InputWarning(
            f"These are not quite the people who were counted from {listed(old.file_names, 3)}: {how}. "
            "The new counts take the place of those."
        )
