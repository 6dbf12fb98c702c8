"""How much of variant C's exposure was lived before the wedding."""

from dataclasses import dataclass

import numpy as np

from estimators.core.arrays import Floats
from estimators.own_children.counts import FERTILE_AGES, X_PLUS_N, YEARS_AT_AGE
from estimators.own_children.population import Population
from estimators.own_children.results import Fertility


@dataclass(frozen=True)
class Overcount:
    judged_by: str  # The variant that says who was already married.
    uncorrected: Floats  # C's years in each Lexis cell at one age.
    married: Floats
    uncorrected_rate: float
    share_before_wedding: float


def overcount(population: Population, corrected: Fertility, age: int) -> Overcount | None:
    """C's count is taken for the same sample of wives as the corrected variant uses."""
    if corrected.working is None:
        return None
    row = age - FERTILE_AGES[0]
    everyone = population.as_counted(corrected.variant.consistent_only).sample.n[X_PLUS_N[row]] * YEARS_AT_AGE
    married = corrected.working.exposure[row]
    if not np.isfinite(married).all() or not everyone.any():
        return None
    rate = 1000 * corrected.single_year.births[row] / everyone.sum()
    share = 1 - married.sum() / everyone.sum()
    return Overcount(corrected.variant.name, everyone, married, float(rate), float(share))
