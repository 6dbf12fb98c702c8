"""Simulated parishes in which birthplace, religion and class move fertility by known ratios.

It shares nothing with the estimator but the model life table: each woman has a wedding day and a chance of a
birth in each year since. `python -m validation.regression` prints the figures of docs/regression.md.
"""

import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet

from data.analysis.comparison import compare
from data.analysis.marital.differences import differences
from data.analysis.regression.confounding import Confounder, find_confounder
from data.analysis.regression.explanation import explain
from data.analysis.regression.study import study_of
from data.importing.run import import_census
from data.importing.settings import ImportSettings
from data.library import Library
from data.selection import Selection
from data.selection.resolving import Resolved, resolve
from estimators.mortality.life_tables import model_life_table

RATES = np.repeat([0.34, 0.34, 0.30, 0.25, 0.19, 0.09, 0.015], 5)  # Births a year to a wife aged 15 to 49.
Q5 = 0.2
_WOMEN_PER_WIFE = 1.8  # Women aged 15-54 to a wife under 50.
NAME = "parishes"


@dataclass(frozen=True)
class Setup:
    """Four in ten were born abroad, and they marry three years earlier. The ratios are of fertility."""

    abroad: float = 1
    catholic: float = 1
    manual: tuple[float, ...] = (1,)  # In each census, ten years apart from 1901.
    overlap: float = 0.85  # The share of those born abroad who are Catholic, and of the rest who are not.
    is_survey: bool = False  # Weights of 1 to 12, which depend on birthplace.
    has_years_married: bool = False


def census_of(setup: Setup, wives: int, parishes: int, census: int, rng: np.random.Generator) -> pa.Table:
    count = round(_WOMEN_PER_WIFE * wives) * parishes
    is_abroad = rng.random(count) < 0.4
    is_catholic = is_abroad == (rng.random(count) < setup.overlap)
    is_manual = rng.random(count) < 0.6
    age = rng.uniform(15, 55, count)
    wedding = np.where(rng.random(count) < 0.9, 18 + rng.gamma(3, 2.8, count) - 3 * is_abroad, np.inf)
    level = setup.abroad**is_abroad * setup.catholic**is_catholic * setup.manual[census] ** is_manual
    then = age[:, None] - np.arange(5) - rng.random((count, 5))
    chance = RATES[np.clip(then - 15, 0, 34).astype(int)] * level[:, None] * model_life_table(Q5)[:5]
    mothers, ages = np.nonzero((rng.random((count, 5)) < chance) & (then > wedding[:, None]) & (then < 50))
    is_wife = wedding < age
    homes = {
        "household": np.arange(count) + 1,
        "year": np.full(count, 1901 + 10 * census),
        "area": np.arange(count) % parishes + 1,
        "birthplace": np.where(is_abroad, "Abroad", "Home"),
        "religion": np.where(is_catholic, "Catholic", "Protestant"),
        "social_class": np.where(is_manual, "Manual", "Non-manual"),
    }
    if setup.is_survey:
        homes["weight"] = rng.integers(1, 5, count) * np.where(is_abroad, 1, 3)

    def people(rows: np.ndarray, **own: object) -> pa.Table:
        blank = {"mother": 0, "spouse": 0} | ({"years_married": np.nan} if setup.has_years_married else {})
        columns = {
            name: np.broadcast_to(np.asarray(cells), len(rows)) for name, cells in (blank | own).items()
        }
        columns |= {name: cells[rows] for name, cells in homes.items()}
        return pa.table({name: pa.array(columns[name].copy(), from_pandas=True) for name in sorted(columns)})

    birth_order = np.arange(len(mothers)) - np.searchsorted(mothers, mothers)
    married = np.flatnonzero(is_wife)
    answers = {"years_married": np.floor(age - wedding)[married]} if setup.has_years_married else {}
    single, years = np.flatnonzero(~is_wife), age.astype(int)
    parts = [
        people(single, person=1, sex="F", age=years[single], marital_status="single"),
        people(married, person=1, sex="F", age=years[married], marital_status="married", spouse=2, **answers),
        people(married, person=2, sex="M", age=years[married] + 2, marital_status="married", spouse=1),
        people(mothers, person=3 + birth_order, sex="F", age=ages, marital_status="single", mother=1),
    ]
    return pa.concat_tables(parts).sort_by([("household", "ascending"), ("person", "ascending")])


def simulate(
    setup: Setup, wives: int, parishes: int, folder: Path, seed: int = 1, wives_out: Path | None = None
) -> Library:
    """A library whose dataset NAME has so many parishes of about so many wives, by the ordinary import."""
    rng, path = np.random.default_rng(seed), folder / "census.parquet"
    tables = [census_of(setup, wives, parishes, census, rng) for census in range(len(setup.manual))]
    pyarrow.parquet.write_table(pa.concat_tables(tables), path)
    groups: dict[str, str | list[str]] = {"birthplace": "birthplace", "religion": "religion"}
    import_census(
        [path], ImportSettings(name=NAME, q5=Q5, groups=groups), folder, replace=True, wives_out=wives_out
    )
    return Library(folder)


def each_parish(library: Library) -> Iterator[Resolved]:
    for area in library.open(NAME).labels("area"):
        yield resolve(library, Selection(dataset=NAME, area=area))


def accuracy(library: Library, setup: Setup) -> tuple[float, float, float]:
    """Over the three ratios held equal: the share missing, the median error, and the intervals' coverage."""
    truths = [
        ("birthplace", "Abroad", "Home", setup.abroad),
        ("religion", "Catholic", "Protestant", setup.catholic),
        ("social_class", "Manual", "Non-manual", setup.manual[-1]),
    ]
    figures = []
    for parish in each_parish(library):
        model = study_of(library, parish, [group for group, *_ in truths], [parish.year]).model
        for group, value, reference, truth in truths:
            found = model.ratios(group, reference)[value]
            figures.append(np.array([found.value, found.lower, found.upper]) / truth)
    known = np.array([row for row in figures if np.isfinite(row[0])])
    value, lower, upper = known.T
    return (
        1 - len(known) / len(figures),
        float(np.median(value) - 1),
        float(((lower <= 1) & (upper >= 1)).mean()),
    )


def warnings(library: Library) -> list[Confounder | None]:
    """The warning, if any, in each parish whose religions differ."""
    found = []
    for parish in each_parish(library):
        comparison = compare(library, parish.but(compare="religion"))
        gaps = differences(comparison.series, "religion")
        if gaps.contrasts.clearest:
            found.append(find_confounder(library, comparison, gaps))
    return found


def differences_found(library: Library) -> float:
    """The share of parishes in which religions are said to differ, with birthplace held equal."""
    comparisons = (compare(library, parish.but(compare="religion")) for parish in each_parish(library))
    return float(np.mean([explain(library, one, ["birthplace"]).held.verdict.differs for one in comparisons]))


def changes_found(library: Library) -> float:
    """The share of parishes in which the gap between the classes is said to have changed."""
    years, found = library.open(NAME).years, []
    for parish in each_parish(library):
        change = study_of(library, parish, ["social_class"], years).effects["social_class"].change
        found.append(bool(change and change.verdict.differs))
    return float(np.mean(found))


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for is_survey in (False, True):
            setup = Setup(abroad=1.3, manual=(1.4,), is_survey=is_survey)
            for wives, parishes in ((60, 400), (240, 400), (50_000, 10)):
                missing, error, coverage = accuracy(simulate(setup, wives, parishes, folder), setup)
                kind = "sampled" if is_survey else "wives"
                print(f"{wives:,} {kind}: missing {missing:.1%}, error {error:+.1%}, coverage {coverage:.1%}")
        worlds = {
            "birthplace is all": Setup(abroad=1.5),
            "religion is all": Setup(catholic=1.33),
            "religion is all, and they nearly coincide": Setup(catholic=1.33, overlap=0.97),
        }
        for name, setup in worlds.items():
            for wives, parishes in ((240, 300), (1000, 200)):
                found = warnings(simulate(setup, wives, parishes, folder))
                sure = [one.is_sure for one in found if one]
                print(f"{name}, {wives}: of {len(found)}, {sum(sure)} warned, {sure.count(False)} doubted")
        for wives in (100, 240):
            share = differences_found(simulate(Setup(abroad=1.5), wives, 300, folder))
            print(f"Birthplace is all, {wives}: religions differ with it held equal in {share:.0%}")
        for manual in ((1.4, 1.4), (1.4, 1.0)):
            for wives, parishes in ((240, 200), (1000, 100)):
                share = changes_found(simulate(Setup(manual=manual), wives, parishes, folder))
                print(f"Ratios of {manual}, {wives:,} wives: a change in {share:.0%}")


if __name__ == "__main__":
    main()
