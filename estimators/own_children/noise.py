"""Sampling error by the delta method.

Every exposure is a product of counts and their reciprocals. A `Term` remembers its factors, so a variant
is written once, as its formula, and its sampling error follows.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from estimators.core.arrays import Floats, filled, ratio, sum_into
from estimators.own_children.counts import AGES, At, of_group


class Pool(IntEnum):
    """Sets of people that do not overlap. The number of each age in each varies on its own."""

    SAMPLE_WIVES = 0
    OTHER_WIVES = 1
    OTHER_WOMEN = 2
    HUSBANDS = 3
    OTHER_MEN = 4
    STANDARD_WIVES = 5
    STANDARD_OTHERS = 6


STANDARD_POOLS = (Pool.STANDARD_WIVES, Pool.STANDARD_OTHERS)


@dataclass(frozen=True)
class NoisyCount:
    """A number of people at each age, with the standard deviation that each pool brings to it."""

    n: Floats  # [..., age]
    deviations: dict[Pool, Floats]
    smoother: Floats | None = None  # [age, age], symmetric; already applied to `n`.
    who: str = "people"  # For saying that there are none.

    def plus(self, other: "NoisyCount", who: str) -> "NoisyCount":
        return NoisyCount(self.n + other.n, self.deviations | other.deviations, who=who)

    def smoothed(self, smoother: Floats) -> "NoisyCount":
        return replace(self, n=self.n @ smoother, smoother=smoother)

    def at(self, ages: NDArray[np.int_]) -> "Term":
        """`ages` has one for each Lexis cell. With a leading axis, each group is read at its own."""
        ages = np.minimum(np.maximum(ages, 0), AGES - 1)
        people = self.n.take(_flat_places(self.n.shape[:-1], ages))
        return Term(people, (Factor(self, ages, people),))


def _flat_places(axes: tuple[int, ...], ages: NDArray[np.int_]) -> NDArray[np.int_]:
    """Where each cell's age lies in an array [*axes, age], once that is flattened."""
    return AGES * np.arange(math.prod(axes)).reshape(*axes, 1, 1) + ages


def _by_census_age(cells: Floats, ages: NDArray[np.int_]) -> Floats:
    """Sum the last two axes into one, by the age that each cell reads."""
    axes = cells.shape[:-2]
    return sum_into(_flat_places(axes, ages), cells, math.prod(axes) * AGES).reshape(*axes, AGES)


@dataclass(frozen=True)
class Factor:
    tally: NoisyCount
    ages: NDArray[np.int_]
    people: Floats  # The tally at those ages.
    power: int = 1


@dataclass(frozen=True)
class Term:
    """A value for each Lexis cell, [..., age at birth, cell], and the tallies behind it."""

    value: Floats
    factors: tuple[Factor, ...] = ()

    def __mul__(self, other: "Term") -> "Term":
        with np.errstate(invalid="ignore"):
            return Term(self.value * other.value, self.factors + other.factors)

    def __truediv__(self, other: "Term") -> "Term":
        inverse = tuple(Factor(one.tally, one.ages, one.people, -one.power) for one in other.factors)
        return Term(ratio(self.value, other.value), self.factors + inverse)

    def nobody(self, at: At, rows: slice) -> str:
        """Who is lacking from the divisor of the first undefined cell in these rows: "men aged 27"."""
        undefined = np.isnan(self.value[at][rows])
        for divisor in (factor for factor in self.factors if factor.power < 0):
            lacking = undefined & (of_group(divisor.people, at, axes=2)[rows] == 0)
            if lacking.any():
                ages = of_group(divisor.ages, at, axes=2)[rows]
                return f"{divisor.tally.who} aged {np.where(lacking, ages, 0)[lacking][0]}"
        return ""

    def deviations(self, weights: Floats) -> dict[Pool, Floats]:
        """How far one standard deviation of a pool moves each weighted sum of the cells.

        `weights` is [..., sum, age at birth], and the results are [..., sum, census age].
        """
        if weights.ndim == 2:
            # One group is asked for many sums, so it keeps each row's deviations. A batch has no room to.
            return {pool: weights @ rows for pool, rows in self._deviations_of_rows.items()}
        return self._deviations(
            lambda slope, ages: _by_census_age(weights[..., None] * slope[:, None], ages[..., None, :, :])
        )

    @cached_property
    def _deviations_of_rows(self) -> dict[Pool, Floats]:
        return self._deviations(lambda slope, ages: _by_census_age(slope[:, None], ages[:, None]))

    def _deviations(self, summed: Callable[[Floats, NDArray[np.int_]], Floats]) -> dict[Pool, Floats]:
        cells = filled(self.value)
        moved: dict[Pool, Floats] = {}
        for factor in self.factors:
            slope = factor.power * ratio(cells, factor.people, otherwise=0)
            if factor.ages.shape[-1] == 1:  # Every cell of a row reads the same age.
                slope = slope.sum(-1, keepdims=True)
            by_age = summed(slope, factor.ages)
            if factor.tally.smoother is not None:
                by_age = by_age @ factor.tally.smoother
            for pool, deviation in factor.tally.deviations.items():
                moved[pool] = moved.get(pool, 0) + by_age * deviation[..., None, :]
        return moved
