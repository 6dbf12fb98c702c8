"""Rates from births and exposure that are known, against which an estimate can be judged."""

from dataclasses import dataclass

from estimators.core.arrays import Floats, ratio
from estimators.own_children.counts import FERTILE_AGES


@dataclass(frozen=True)
class TrueFertility:
    births: Floats  # At each age from 15 to 49.
    exposure: Floats

    def rates(self, width: int) -> Floats:
        """Per 1,000, in age groups of `width` years."""
        births, exposure = (counts.reshape(-1, width).sum(axis=1) for counts in (self.births, self.exposure))
        return 1000 * ratio(births, exposure)

    def total(self, first_age: int, width: int = 5) -> float:
        return float(self.rates(width)[(first_age - FERTILE_AGES[0]) // width :].sum() * width / 1000)
