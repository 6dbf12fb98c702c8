"""What the own-children method needs to know of a population at one census.

The counts of many groups have a leading axis, written `...`, and go through the same code as those of one.
"""

from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from estimators.core.arrays import Floats

ByGroup = Any  # One value for one group, and for many an array of them.
At = int | tuple[()]  # A group's place on the leading axis, or () where there is no such axis.

AGES = 111  # Completed years 0-110.
CHILD_AGES = 15
DURATIONS = 7  # Years married 0-5, and 6 or more: a longer marriage covers the whole five years.
FERTILE_AGES = np.arange(15, 50)
AGE_GROUPS = tuple(f"{age}-{age + 4}" for age in range(15, 50, 5))
AGE_LABELS = {1: tuple(map(str, FERTILE_AGES)), 5: AGE_GROUPS}  # By width.
# The Lexis cells of exposure: [age at birth x, years older at the census n].
YEARS_OLDER = np.arange(6)
X = FERTILE_AGES[:, None]
X_PLUS_N = X + YEARS_OLDER
# Years spent at age x, in the five before the census, by a woman who is x + n at the census.
YEARS_AT_AGE = np.array([0.5, 1, 1, 1, 1, 0.5])


def of_group(array: NDArray[Any], at: At, axes: int) -> NDArray[Any]:
    """One group's part of an array, which all groups share if it has only its own `axes`."""
    return array[at] if array.ndim > axes else array


def pooled(by_age: Floats, width: int = 5) -> Floats:
    """Sum the last axis in age groups."""
    return by_age.reshape(*by_age.shape[:-1], -1, width).sum(-1)


class Kind(IntEnum):
    """Marital status, with those who live with their spouse split by the quality of their answers."""

    SINGLE = 0
    MARRIED = 1
    MARRIED_LEFT_OUT = 2  # A wife whose years married or children born are missing or inconsistent.
    SPOUSE_ABSENT = 3
    WIDOWED = 4
    DIVORCED = 5
    UNKNOWN = 6


WITH_SPOUSE = [Kind.MARRIED, Kind.MARRIED_LEFT_OUT]
WIVES_OF = {
    "present": WITH_SPOUSE,
    "married": [*WITH_SPOUSE, Kind.SPOUSE_ABSENT],
    "ever_married": [*WITH_SPOUSE, Kind.SPOUSE_ABSENT, Kind.WIDOWED, Kind.DIVORCED],
}


@dataclass(frozen=True)
class Weighted:
    """Sums of weights, and of squared weights. In a full count the two are equal."""

    n: Floats
    squares: Floats

    def without(self, part: "Weighted") -> "Weighted":
        n = less(self.n, part.n)
        is_full_count = self.squares is self.n and part.squares is part.n
        return Weighted(n, n if is_full_count else less(self.squares, part.squares))


def less(whole: Floats, part: Floats) -> Floats:
    """A difference of weighted sums, in which rounding leaves no phantom people."""
    rest = whole - part
    return np.where(np.abs(rest) <= 1e-9 * part, 0, rest)


def _less_if_known(whole: Floats | None, part: Floats | None) -> Floats | None:
    return None if whole is None or part is None else less(whole, part)


@dataclass(frozen=True)
class Counts:
    women: Weighted  # [..., kind, age]
    men: Weighted  # [..., kind, age]
    children: Weighted  # [..., mother's kind, child's age, mother's age]
    unlinked: Floats  # [..., child's age]
    servants: Floats = field(default_factory=lambda: np.zeros(AGES))  # Unmarried women, by age.
    durations: Floats | None = None  # [..., age, years married] of Kind.MARRIED women.
    age_gap: ByGroup = np.nan  # Mean of husband's age less wife's, for wives aged 15-49.
    all_women: bool = True  # False for a class, or another group that only wives belong to.
    # As `durations`, with the wives who are left out only for their answers on children.
    years_married: Floats | None = None
    # [..., child's age 0-4, mother's age]: those of `children` who are older than their mother's marriage.
    before_marriage: Weighted | None = None

    def without(self, part: "Counts") -> "Counts":
        """The rest of this whole. It keeps the whole's age gap."""
        before, before_in_part = self.before_marriage, part.before_marriage
        return Counts(
            self.women.without(part.women),
            self.men.without(part.men),
            self.children.without(part.children),
            less(self.unlinked, part.unlinked),
            less(self.servants, part.servants),
            _less_if_known(self.durations, part.durations),
            self.age_gap,
            self.all_women and part.all_women,
            _less_if_known(self.years_married, part.years_married),
            before.without(before_in_part) if before and before_in_part else None,
        )


@dataclass(frozen=True)
class Survival:
    """NaN marks an age that the life table does not reach. The default is no mortality."""

    children: Floats = field(default_factory=lambda: np.ones(CHILD_AGES))  # Share of births alive, by age.
    # [..., census age, years back]: the chance of having lived through those years.
    women: Floats = field(default_factory=lambda: np.ones((AGES, CHILD_AGES + 1)))

    def scaled(self, factor: float) -> "Survival":
        """Multiply every chance of dying by `factor`."""
        children, women = (1 - factor * (1 - alive) for alive in (self.children, self.women))
        return Survival(np.where(children > 0, children, np.nan), np.where(women > 0, women, np.nan))


@dataclass(frozen=True)
class Assumptions:
    """The choices that the method leaves open. The defaults follow Reid and colleagues."""

    wives: Literal["present", "married", "ever_married"] = "present"
    consistent_only: bool = True  # Run B to E on the wives whose answers hold together.
    smooth_child_ages: bool = False
    missed_infants: float = 0  # The share of children aged 0 whom the census missed.
    missed_children: float = 0  # The same at ages 1-4.
    unlinked_to_single: bool = False  # Give unlinked children the ages of single mothers.
    legitimate_share: float = 1  # Variant A.
    without_servants: bool = False  # Variant A.
    smooth_men: bool = False  # Variant E.
    ignore_years_married: bool = False  # Variant F.
    single_year_totals: bool = False
