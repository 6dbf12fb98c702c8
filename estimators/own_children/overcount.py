"""How much of variant C's exposure was lived before the wedding."""

from dataclasses import dataclass

import numpy as np

from estimators.own_children.counts import FERTILE_AGES, Floats
from estimators.own_children.noise import ratio
from estimators.own_children.rates import Fertility


@dataclass(frozen=True)
class Overcount:
    judged_by: str  # The variant that says who was already married.
    share_married: Floats  # Of each Lexis cell's years at one age.
    uncorrected_years: float
    uncorrected_rate: float
    share_before_wedding: float


def overcount(uncorrected: Fertility, corrected: Fertility, age: int) -> Overcount | None:
    if uncorrected.working is None or corrected.working is None:
        return None
    row = age - FERTILE_AGES[0]
    everyone, married = uncorrected.working.exposure[row], corrected.working.exposure[row]
    if not np.isfinite(married).all() or not everyone.any():
        return None
    return Overcount(
        corrected.variant.name,
        np.clip(ratio(married, everyone, otherwise=1), 0, 1),
        float(everyone.sum()),
        float(uncorrected.single_year.value[row]),
        float(1 - married.sum() / everyone.sum()),
    )
