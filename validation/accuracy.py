"""How far the estimators fall from the simulated truth, and how often their intervals hold."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa

from data.analysis.own_children import estimate
from data.analysis.truth import true_fertility
from data.importing.run import import_census
from data.importing.settings import ImportSettings
from data.library import Library
from data.selection import Selection
from data.selection.resolving import Resolved
from data.simulation.chunks import simulate_chunk
from data.simulation.life_tables import life_table
from data.simulation.world import World
from data.simulation.writing import write_tables

PAIRS_FOR_1000_WIVES = 5_500
_FIRST_AGES = {"tfr": 15, "tmfr20": 20, "tmfr25": 25}


def true_total(chosen: Resolved, measure: str) -> float:
    """The true `tmfr20`, `tmfr25` or `tfr` of the five years before the census."""
    truth = true_fertility(chosen, overall=measure == "tfr")
    assert truth is not None
    return truth.total(_FIRST_AGES[measure])


def percent_errors(library: Library, selection: Selection, measure: str) -> dict[str, float]:
    """The error of every variant that gives this measure for this group."""
    estimates = estimate(library, selection)
    truth = true_total(estimates.chosen, measure)
    totals = {variant: estimates[variant].totals for variant in estimates.possible_variants}
    return {
        name: 100 * (found[measure].value / truth - 1) for name, found in totals.items() if measure in found
    }


def interval_coverage(
    world: World, populations: int, seed: int, variants: Sequence[str], folder: Path
) -> dict[str, float]:
    """The share of small populations whose interval for TMFR25 holds the estimate for all of them together.

    Each is an independent copy of the whole country, with about 1,000 wives aged 15-49, imported as an area.
    """
    census, survival = folder / "populations.parquet", folder / "life-table.csv"
    write_tables(_small_populations(world, populations, seed), census)
    write_tables([life_table(world)], survival)
    import_census([census], ImportSettings(name="small", life_tables=(str(survival),)), folder)
    library, everyone = Library(folder), Selection(dataset="small", mortality="national")
    large = estimate(library, everyone)
    small = [estimate(library, everyone.but(area=area)) for area in library.open("small").labels("area")]

    def coverage(variant: str) -> float:
        value = large[variant].totals["tmfr25"].value
        totals = [estimates[variant].totals["tmfr25"] for estimates in small]
        return float(np.mean([total.lower <= value <= total.upper for total in totals]))

    return {variant: coverage(variant) for variant in variants}


def _small_populations(world: World, populations: int, seed: int) -> Iterator[pa.Table]:
    households = 0
    for number, rng in enumerate(np.random.default_rng(seed).spawn(populations), 1):
        records = simulate_chunk(world, rng, PAIRS_FOR_1000_WIVES, households).records
        households = records["household"][-1].as_py()
        records = records.drop_columns(["area", "place_type", "social_class"])
        yield records.append_column("area", pa.repeat(f"Population {number}", len(records)))
