"""Births by marriage cohort, age at marriage and duration."""

import re
from dataclasses import dataclass, field

import numpy as np

from estimators.cohorts import rates as est
from estimators.cohorts.rates import Rates

ALL_AGES = "All ages"

_YOUNGEST_BRIDE = 15

# Rates printed per 1,000 can leave a share this far below zero, in per cent.
_ROUNDING = 0.5

Cell = tuple[str, int, int]  # Age at marriage, cohort and duration.


@dataclass(frozen=True)
class CohortTable:
    """Births per 1,000 marriages, for each age at marriage, youngest first."""

    cohorts: range
    rates: dict[str, Rates]  # Cohort by duration.
    parities: dict[str, Rates]  # Cohort by duration by birth order, for the ages that have them.
    marriages: dict[str, float] = field(default_factory=dict)  # Counts or shares, for the replacement index.
    printed_sizes: dict[str, float] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    @property
    def ages(self) -> list[str]:
        return list(self.rates)

    def births(self, age: str, parity: int | None = None) -> Rates:
        """All births, or those of one order."""
        if parity is None:
            return self.rates[age]
        if parity > self.highest_parity(age):
            return np.full_like(self.rates[age], np.nan)
        return self.parities[age][..., parity - 1]

    def highest_parity(self, age: str) -> int:
        return self.parities[age].shape[-1] if age in self.parities else 0

    def mean_cumulated(self, age: str) -> Rates:
        return est.average(est.cumulate(self.rates[age]))

    def family_sizes(self, age: str, cohort: int, duration: int) -> Rates | None:
        """Per cent with 0, 1... children. None if birth orders are unknown or contradict one another."""
        if age not in self.parities or not 1 <= duration <= self.parities[age].shape[1]:
            return None
        shares = est.family_sizes(self.parities[age][self.cohorts.index(cohort), :duration].sum(axis=0))
        return np.maximum(shares, 0) if np.all(shares >= -_ROUNDING) else None


def table_from_cells(
    cells: dict[Cell, float], parities: dict[Cell, list[float]], cohorts: range
) -> tuple[dict[str, Rates], dict[str, Rates]]:
    """Lay cells out as `CohortTable.rates` and `CohortTable.parities`."""
    shape = (len(cohorts), max(duration for _, _, duration in cells))
    ages = sorted(dict.fromkeys(age for age, _, _ in cells), key=lambda age: youngest_age(age) or 999)
    rates = {age: np.full(shape, np.nan) for age in ages}
    for (age, cohort, duration), value in cells.items():
        rates[age][cohorts.index(cohort), duration - 1] = value
    by_parity: dict[str, Rates] = {}
    for (age, cohort, duration), values in parities.items():
        if age not in by_parity:
            by_parity[age] = np.full((*shape, len(values)), np.nan)
        by_parity[age][cohorts.index(cohort), duration - 1] = values
    return rates, by_parity


def youngest_age(label: str) -> int | None:
    """Where an age group such as '21-25' or 'under 20' starts."""
    if re.match(r"under|below|up to|<|≤|-", label, re.IGNORECASE):
        return _YOUNGEST_BRIDE
    match = re.search(r"(?<!\d)\d\d(?!\d)", label)
    return int(match[0]) if match else None
