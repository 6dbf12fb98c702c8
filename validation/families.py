"""Stopping, spacing and age at marriage, estimated from censuses whose true births and weddings are known."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from data.importing.counting.families import sibling_gaps
from data.importing.reading.arrays import MISSING, Array
from data.simulation.chunks import Chunk, simulate_chunk
from data.simulation.world import couples_who, make_world
from estimators.core.arrays import Floats
from estimators.core.estimate import Estimate
from estimators.core.verdict import Contrasts, contrast
from estimators.families.answers import Answers, held_equal
from estimators.families.spacing import BIRTH_AGES, FOLLOWED_AGES, GAPS, Spacing, estimate_spacing
from estimators.mortality.life_tables import model_life_table
from estimators.own_children.counts import AGES, CHILD_AGES, Kind, Weighted

_USUAL_Q5 = 0.18  # About that of the simulated 1911.


@dataclass(frozen=True)
class KnownCensus:
    """`children` has the `wife`, `child_age` and `mother_age` of those at home."""

    children: pd.DataFrame
    wives: int  # Aged 15-49.
    survival: Floats
    going_on: float
    gap: float

    def spacing(self, is_corrected: bool = True) -> Spacing:
        (births,) = self._births(np.zeros(self.children.wife.max() + 1, int), 1)
        return estimate_spacing(
            Weighted(births, births), self.survival if is_corrected else np.ones(CHILD_AGES)
        )

    def parishes(self, wives: int, seed: int = 0) -> list[Spacing]:
        """Dealt at random, each with so many wives aged 15-49 and its share of the older ones."""
        count = self.wives // wives
        parish = np.random.default_rng(seed).permutation(self.children.wife.max() + 1) % count
        return [estimate_spacing(Weighted(one, one), self.survival) for one in self._births(parish, count)]

    def _births(self, parish_of_wife: Array, parishes: int) -> Floats:
        columns = {str(name): column.to_numpy() for name, column in self.children.items()}
        found = sibling_gaps(columns, ["wife", "child_age"])
        place = (
            parish_of_wife[found["wife"]],
            np.searchsorted(BIRTH_AGES, found["birth_age_from"]),
            found["child_age"] - FOLLOWED_AGES[0],
            np.where(found["gap"] == MISSING, len(GAPS), found["gap"] - 1),
        )
        births = np.zeros((parishes, len(BIRTH_AGES), len(FOLLOWED_AGES), len(GAPS) + 1))
        np.add.at(births, place, found["gap"] != 0)
        return births


def _truth(births: pd.DataFrame) -> tuple[float, float]:
    """The share going on and the gap after children who lived, from every birth, alive or dead."""
    births = births.sort_values("is_alive").drop_duplicates(["wife", "child_age"], keep="last")
    births = births.sort_values(["wife", "child_age"])
    births["gap"] = births.groupby("wife").child_age.diff()
    births["group"] = (births.mother_age - births.child_age) // 5
    followed = births.query("is_alive and 5 <= child_age <= 12 and 5 <= group <= 7")
    shares = np.array([(followed.gap == gap).groupby(followed.group).mean().mean() for gap in GAPS])
    return 100 * shares.sum(), shares @ GAPS / shares.sum()


def simulated(habit: str, q5: float, pairs: int, seed: int = 1) -> Chunk:
    """Of 1911, with couples of that habit and about that under-five mortality."""
    parameters = couples_who(habit)
    factor = np.log(1 - q5) / np.log(1 - _USUAL_Q5)
    rates = ["mortality/infant_level", *(key for key in parameters.values if "child_by_age/" in key)]
    parameters = parameters.changed({key: parameters[key] * factor for key in rates})
    return simulate_chunk(make_world(1911, parameters=parameters), np.random.default_rng(seed), pairs)


def known_census(chunk: Chunk) -> KnownCensus:
    """Its survival is that of its own children born in marriage."""
    lives, born = chunk.lives, chunk.births
    is_wife = sum((start < 0) & (end > 0) for start, end in lives.marriages()) & ~lives.often_away
    births = pd.DataFrame(
        {
            "wife": born.mother,
            "child_age": np.floor(-born.born),
            "mother_age": np.floor(-lives.she_born[born.mother]),
            "is_alive": born.dies > 0,
        }
    )[is_wife[born.mother].astype(bool) & (born.born < 0) & (born.born > -CHILD_AGES)]
    survival = births.groupby("child_age").is_alive.mean().to_numpy()

    people = chunk.records.select(["person", "mother", "spouse", "sex", "age"]).to_pandas()
    is_married = ((people.sex == "F") & (people.spouse > 0)).to_numpy()
    mother = people.index.to_numpy() - people.person.to_numpy() + people.mother.to_numpy()
    children = pd.DataFrame(
        {"wife": mother, "child_age": people.age, "mother_age": people.age.to_numpy()[mother]}
    )
    at_home = children[(people.mother > 0) & is_married[mother] & (people.age < CHILD_AGES)]
    return KnownCensus(at_home, int((is_married & (people.age < 50)).sum()), survival, *_truth(births))


def skelleftea(intervals: Path, year: int, q5: float, copies: int = 20) -> KnownCensus:
    """The census of 1 January, from real births. Each wife is copied, and her children's deaths are drawn."""
    rng, spells = np.random.default_rng(year), pd.read_csv(intervals).sort_values(["id", "parity"])
    by_wife = spells.groupby("id")
    # Ages and years are whole, so each wife's wedding is put somewhere within its own.
    within = rng.random((2, spells.id.max() + 1))[:, spells.id]
    wedding = by_wife.year.transform("first") + within[0]
    spells["ends"] = wedding + by_wife["next.ivl"].cumsum()
    spells["mother_age"] = np.floor(by_wife.age.transform("first") + within[1] + year - wedding)
    spells["child_age"] = np.floor(year - spells.ends)
    # Her record stops at about 48, and she is taken to live on from there.
    last = spells.groupby("id").ends.transform("max")
    spells = spells[(wedding < year) & ((last > year) | (spells.mother_age - (year - last) > 46))]
    births = spells.query("event == 1 and 0 <= child_age < 15")[["id", "child_age", "mother_age"]].astype(int)
    size = spells.id.max() + 1
    births = pd.concat([births.assign(wife=births.id + size * copy) for copy in range(copies)])
    survival = model_life_table(q5)[:CHILD_AGES]
    births["is_alive"] = rng.random(len(births)) < survival[births.child_age]
    wives = copies * spells.query("mother_age < 50").id.nunique()
    return KnownCensus(births[births.is_alive], wives, survival, *_truth(births))


def women_of_parishes(chunk: Chunk, women: int, seed: int = 0) -> Floats:
    """[parish, kind, age], each with so many aged 15-54, dealt at random."""
    people = (
        chunk.records.select(["sex", "age", "marital_status"])
        .to_pandas()
        .query("sex == 'F' and 15 <= age < 55")
    )
    count = len(people) // women
    cells = np.zeros((count, len(Kind), AGES))
    kinds = np.where(people.marital_status == "single", Kind.SINGLE, Kind.MARRIED)
    np.add.at(cells, (np.random.default_rng(seed).permutation(len(people)) % count, kinds, people.age), 1)
    return cells


def coverage(estimates: Sequence[Estimate], truth: float) -> float:
    return float(np.mean([one.lower <= truth <= one.upper for one in estimates if one.is_known]))


def share_said_to_differ(
    each: Sequence[Sequence[Estimate]], draws: int = 300, compare: Callable[..., Contrasts] = contrast
) -> float:
    """Of comparisons that take one estimate from each of the lists, and never the same one twice."""
    rng = np.random.default_rng(0)
    picks = (rng.choice(min(map(len, each)), len(each), replace=False) for _ in range(draws))
    trials = ({str(at): one[at] for one, at in zip(each, pick, strict=True)} for pick in picks)
    return float(np.mean([compare(estimates).verdict.differs for estimates in trials]))


def answers_of(chunk: Chunk, name: str) -> Answers:
    """An entry for each wife, of "children_born", "childless" or "children_dead"."""
    wives = chunk.records.to_pandas().query("sex == 'F' and spouse > 0 and children_born >= 0")
    wives = wives.query(
        {"childless": "years_married >= 10", "children_dead": "children_born > 0"}.get(name, "age > 0")
    )
    born, ones = wives.children_born.to_numpy(float), np.ones(len(wives))
    events, trials = {
        "children_born": (born, ones),
        "childless": ((born == 0).astype(float), ones),
        "children_dead": (born - wives.children_living.to_numpy(float), born),
    }[name]
    years = wives.years_married.to_numpy(float)
    return Answers(wives.age.to_numpy(float) - years, years, events, trials, ones, ones)


def share_unequal(each: Sequence[Answers], wives: int, is_percent: bool, draws: int = 200) -> float:
    """How often groups drawn from these are said to differ, at equal years married and age at marriage.

    Every other group is drawn to have married some three years later, and more lately.
    """
    rng, found = np.random.default_rng(0), []
    lateness = [np.exp(0.08 * one.marriage_age.clip(18, 35) - 0.02 * one.years_married) for one in each]
    for _ in range(draws):
        groups = {}
        for at, (one, weight) in enumerate(zip(each, lateness, strict=True)):
            drawn = rng.choice(len(one.n), wives, p=weight / weight.sum() if at % 2 else None)
            groups[str(at)] = Answers(*(column[drawn] for column in vars(one).values()))
        figures, chance = held_equal(groups, is_percent)
        found.append(contrast(figures, chance=chance).verdict.differs)
    return float(np.mean(found))
