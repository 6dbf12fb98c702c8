"""Sampling error by the delta method.

Every exposure is a product of counts and their reciprocals. A `Term` remembers its factors, so a variant
is written once, as its formula, and its sampling error follows.
"""

from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from estimators.own_children.counts import AGES, Floats

Z_95 = 1.959964


class Pool(IntEnum):
    """Sets of people that do not overlap. The number of each age in each varies on its own."""

    SAMPLE_WIVES = 0
    OTHER_WIVES = 1
    OTHER_WOMEN = 2
    HUSBANDS = 3
    OTHER_MEN = 4
    STANDARD_WIVES = 5
    STANDARD_OTHERS = 6


@dataclass(frozen=True)
class Tally:
    """A number of people at each age, with the standard deviation that each pool brings to it."""

    n: Floats  # [age]
    deviation: Floats  # [pool, age]
    smoother: Floats | None = None  # [age, age]; already applied to `n`.
    who: str = "people"  # For saying that there are none.

    @classmethod
    def of(cls, pool: Pool, n: Floats, squares: Floats, who: str = "people") -> "Tally":
        deviation = np.zeros((len(Pool), AGES))
        deviation[pool] = np.sqrt(squares)
        return cls(n, deviation, who=who)

    def plus(self, other: "Tally", who: str) -> "Tally":
        return Tally(self.n + other.n, self.deviation + other.deviation, who=who)

    def smoothed(self, smoother: Floats) -> "Tally":
        return replace(self, n=smoother @ self.n, smoother=smoother)

    def at(self, ages: NDArray[np.int_]) -> "Term":
        ages = np.minimum(np.maximum(ages, 0), AGES - 1)
        return Term(self.n[ages], ((self, ages, 1),))


@dataclass(frozen=True)
class Term:
    """A value for each Lexis cell, [age at birth, years older at the census], and the tallies behind it."""

    value: Floats
    factors: tuple[tuple[Tally, NDArray[np.int_], int], ...] = ()  # Tally, ages read, power.

    def __mul__(self, other: "Term") -> "Term":
        with np.errstate(invalid="ignore"):
            return Term(self.value * other.value, self.factors + other.factors)

    def __truediv__(self, other: "Term") -> "Term":
        inverse = tuple((tally, ages, -power) for tally, ages, power in other.factors)
        return Term(ratio(self.value, other.value), self.factors + inverse)

    def nobody(self, rows: slice) -> str:
        """Who is lacking from the divisor of the first undefined cell in these rows: "men aged 27"."""
        undefined = np.isnan(self.value)
        if not undefined[rows].any():
            return ""
        for tally, ages, power in self.factors:
            lacking = (undefined & (tally.n[ages] == 0))[rows]
            if power < 0 and lacking.any():
                return f"{tally.who} aged {np.broadcast_to(ages, undefined.shape)[rows][lacking][0]}"
        return ""

    def deviations(self) -> dict[Pool, Floats]:
        """By pool, [age at birth, census age]: how far one standard deviation moves each row's sum."""
        cells = filled(self.value)
        rows = np.arange(len(cells))[:, None] * AGES
        moved: dict[Pool, Floats] = {}
        for tally, ages, power in self.factors:
            slope = power * ratio(cells, tally.n[ages], otherwise=0)
            places = np.broadcast_to(rows + ages, cells.shape)
            by_age = sum_into(places, slope, len(cells) * AGES).reshape(-1, AGES)
            if tally.smoother is not None:
                by_age = by_age @ tally.smoother
            for pool in map(Pool, np.flatnonzero(tally.deviation.any(axis=1)).tolist()):
                change = by_age * tally.deviation[pool]
                moved[pool] = moved[pool] + change if pool in moved else change
        return moved


def sum_into(places: NDArray[np.int_], values: Floats, size: int) -> Floats:
    """A vector of `size` zeros, with each value added at its place."""
    return np.asarray(np.bincount(places.ravel(), values.ravel(), size), dtype=float)


def filled(values: Floats, otherwise: float = 0) -> Floats:
    """With `otherwise` in place of NaN, in a quarter of the time that `np.nan_to_num` takes."""
    return np.where(np.isnan(values), otherwise, values)


def ratio(top: Floats, bottom: Floats, otherwise: float = np.nan) -> Floats:
    """`top / bottom`, with `otherwise` in place of a division by zero."""
    result = np.empty(np.broadcast(top, bottom).shape)
    result.fill(otherwise)
    return np.divide(top, bottom, out=result, where=bottom != 0)


def interval(value: Floats, variance: Floats, one_event: Floats) -> tuple[Floats, Floats]:
    """A 95% gamma interval, by Byar's approximation. `one_event` scales it when nothing was observed.

    With Poisson variance it is the exact Poisson interval: 10 events give 4.8 to 18.4.
    """
    unit = np.where(value > 0, ratio(variance, value), one_event)
    events = ratio(value, unit)
    with np.errstate(divide="ignore", invalid="ignore"):
        lower = events * np.maximum(1 - 1 / (9 * events) - Z_95 / (3 * np.sqrt(events)), 0) ** 3
    more = events + 1
    upper = more * (1 - 1 / (9 * more) + Z_95 / (3 * np.sqrt(more))) ** 3
    return unit * lower, unit * upper
