"""Many small parishes dealt at random from one simulated population, whose true fertility they all share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from data.analysis.comparison import Compared, compare
from data.analysis.marital.differences import differences
from data.analysis.own_children import Estimates, estimate, estimates_for
from data.importing.run import import_census
from data.importing.settings import ImportSettings
from data.library import Library
from data.selection import Selection
from data.simulation.chunks import simulate_chunks
from data.simulation.life_tables import life_table
from data.simulation.parameters import read_parameters
from data.simulation.truth import Truth
from data.simulation.world import World, make_world
from data.simulation.writing import write_tables
from estimators.core.arrays import sum_into
from estimators.own_children.counts import FERTILE_AGES
from estimators.own_children.rates import FIRST_AGES
from estimators.own_children.truth import TrueFertility

PERSONS_PER_WIFE = 8
CLASSES = ("One", "Two", "Three", "Four")
# The mean age of brides and the strength of birth control, which in 1911 is about 0.16.
REGIMES = {
    "early marriage, natural fertility": (19, 0),
    "late marriage, natural fertility": (29, 0),
    "early marriage, strong control": (19, 0.5),
    "late marriage, strong control": (29, 0.5),
}


def world_with(marriage_age: float | None = None, control: float | None = None) -> World:
    """The simulated world of 1911, with another mean age of brides or strength of birth control."""
    parameters = read_parameters()
    changes: dict[str, float] = {}
    if marriage_age is not None:
        changes |= {"marriage/mean_age": marriage_age, "marriage/earliest_age": min(marriage_age - 5, 15.5)}
    if control is not None:
        changes |= {f"fertility/control/{year}": control for year in parameters.table("fertility/control")}
    return make_world(1911, parameters=parameters.changed(changes))


@dataclass(frozen=True)
class Accuracy:
    """Shares. Bias and error are of the totals that are not missing."""

    missing: float
    bias: float
    error: float  # Root mean square.
    coverage: float


@dataclass(frozen=True)
class Parishes:
    library: Library
    each: Sequence[Estimates]
    truth: TrueFertility

    def on_the_curve(self) -> "Parishes":
        """As if the census had not asked for years married."""
        chosen = [one.chosen.but(ignore_years_married=True) for one in self.each]
        return replace(self, each=[estimates_for(self.library, one) for one in chosen])

    def accuracy(self, variant: str, measure: str) -> Accuracy:
        totals = [estimates[variant].totals[measure] for estimates in self.each]
        figures = np.array([(t.value, t.lower, t.upper) for t in totals]) / self.truth.total(
            FIRST_AGES[measure]
        )
        value, lower, upper = figures[np.isfinite(figures[:, 0])].T
        if not len(value):
            return Accuracy(1, np.nan, np.nan, np.nan)
        return Accuracy(
            1 - len(value) / len(totals),
            float(value.mean() - 1),
            float(np.sqrt(((value - 1) ** 2).mean())),
            float(((lower <= 1) & (upper >= 1)).mean()),
        )

    def false_alarms(self, variant: str, draws: int = 1000) -> dict[str, float]:
        """The share of comparisons that claim a difference, where there is none."""
        series = [Compared(str(number), one, variant) for number, one in enumerate(self.each)]
        within = [
            compare(self.library, one.chosen.but(compare="social_class", focus=variant)) for one in self.each
        ]
        rng = np.random.default_rng(0)
        trials: dict[str, list[Sequence[Compared]]] = {
            f"{size} parishes": [
                [series[at] for at in rng.choice(len(series), size, replace=False)] for _ in range(draws)
            ]
            for size in (2, 8)
        }
        trials["a parish's classes"] = [comparison.series for comparison in within]
        return {
            name: float(
                np.mean([differences(groups, "area").contrasts.clearest is not None for groups in sets])
            )
            for name, sets in trials.items()
        }


def simulated_parishes(
    world: World,
    wives: int,
    parishes: int,
    seed: int,
    folder: Path,
    altered: Callable[[pa.Table], pa.Table] | None = None,
) -> Parishes:
    """Parishes of this many wives aged 15-49, through the ordinary import. CLASSES are drawn by lot too."""
    truth, tables = Truth(world), []
    for chunk in simulate_chunks(world, int(1.1 * PERSONS_PER_WIFE * wives * parishes), seed):
        truth.add(chunk.lives, chunk.births)
        tables.append(chunk.records.drop_columns(["area", "place_type", "social_class"]))
    census, survival = folder / "parishes.parquet", folder / "life-table.csv"
    dealt = _dealt(pa.concat_tables(tables), wives, parishes, np.random.default_rng(seed))
    write_tables([altered(dealt) if altered else dealt], census)
    write_tables([life_table(world)], survival)
    import_census(
        [census], ImportSettings(name="parishes", life_tables=(str(survival),)), folder, replace=True
    )

    library, everyone = Library(folder), Selection(dataset="parishes", mortality="national")
    each = [estimate(library, everyone.but(area=area)) for area in library.open("parishes").labels("area")]
    events = truth.tables()["true_marital"]
    ages = events["age"].to_numpy() - FERTILE_AGES[0]
    sums = (sum_into(ages, events[name].to_numpy(), len(FERTILE_AGES)) for name in ("births", "exposure"))
    return Parishes(library, each, TrueFertility(*sums))


def _dealt(records: pa.Table, wives: int, parishes: int, rng: np.random.Generator) -> pa.Table:
    household, age = records["household"].to_numpy(), records["age"].to_numpy()
    is_wife = pc.equal(records["sex"], "F").to_numpy() & (records["spouse"].to_numpy() > 0) & (age < 50)
    in_household = np.bincount(household, is_wife)
    order = rng.permutation(len(in_household))
    parish = np.empty(len(order), dtype=int)
    parish[order] = np.cumsum(in_household[order]) // wives
    is_dealt = parish[household] < min(parishes, parish.max())
    classes = rng.choice(CLASSES, len(order))
    dealt = records.append_column("area", pa.array(np.char.add("Parish ", parish.astype(str))[household]))
    return dealt.append_column("social_class", pa.array(classes[household])).filter(is_dealt)
