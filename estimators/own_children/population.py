"""The counts of adults that the variants draw on, under one set of assumptions."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from estimators.core.arrays import Floats, ratio
from estimators.own_children.counts import (
    AGES,
    WITH_SPOUSE,
    WIVES_OF,
    Assumptions,
    ByGroup,
    Counts,
    Kind,
    Survival,
    Weighted,
)
from estimators.own_children.marriage_curve import MarriageCurve, fit_marriage_curve
from estimators.own_children.noise import NoisyCount, Pool

# A triangular moving average over five years of age.
_SMOOTHER = np.maximum(3.0 - np.abs(np.subtract.outer(np.arange(AGES), np.arange(AGES))), 0) / 9


def _tally(pool: Pool, people: Weighted, kinds: list[Kind], who: str = "people") -> NoisyCount:
    n = squares = people.n.take(kinds, axis=-2).sum(-2)
    if people.squares is not people.n:
        squares = people.squares.take(kinds, axis=-2).sum(-2)
    return NoisyCount(n, {pool: np.sqrt(squares)}, who=who)


def _others(kinds: list[Kind]) -> list[Kind]:
    return [kind for kind in Kind if kind not in kinds]


@dataclass(frozen=True)
class Population:
    """Everything that an estimate rests on. `standard` lends its marriage pattern to variant E.std.

    The counts, the survival and the curve may have a leading axis, of groups. All share the rest.
    """

    counts: Counts
    survival: Survival
    assumptions: Assumptions = Assumptions()  # noqa: RUF009 (it is frozen)
    standard: Counts | None = None
    # Gives variant F the marriage curve of the place, where the counts may lack its unmarried women.
    place_curve: Callable[[], MarriageCurve] | None = None

    @property
    def shape(self) -> tuple[int, ...]:
        """Of the leading axes: () for one group."""
        return self.counts.women.n.shape[:-2]

    def as_counted(self, consistent_only: bool | None) -> "Population":
        """With the sample of wives that a variant insists on, if it does."""
        if consistent_only in (None, self.assumptions.consistent_only):
            return self
        return replace(self, assumptions=replace(self.assumptions, consistent_only=bool(consistent_only)))

    def kinds_counted(self, consistent_only: bool | None = None) -> list[Kind]:
        is_sampled = self.assumptions.consistent_only if consistent_only is None else consistent_only
        wives = self.assumptions.wives
        return [Kind.MARRIED] if is_sampled and wives == "present" else WIVES_OF[wives]

    @cached_property
    def births(self) -> dict[tuple[bool, range, bool], Any]:
        """What `reverse_survive` has found."""
        return {}

    @cached_property
    def women_by_kind(self) -> Floats:
        """Those aged 15-49. Of a survey, the size of a full count that would be as sure."""
        return self.counts.women.n[..., 15:50].sum(-1) / self.mean_weight[..., None]

    @cached_property
    def kinds_in(self) -> dict[Pool, list[Kind]]:
        wives, sample = WIVES_OF[self.assumptions.wives], self.kinds_counted()
        return {
            Pool.SAMPLE_WIVES: sample,
            Pool.OTHER_WIVES: [kind for kind in wives if kind not in sample],
            Pool.OTHER_WOMEN: _others(wives),
        }

    def women_in(self, pool: Pool) -> NoisyCount:
        return self._women_by_pool[pool]

    @cached_property
    def _women_by_pool(self) -> dict[Pool, NoisyCount]:
        return {pool: _tally(pool, self.counts.women, kinds) for pool, kinds in self.kinds_in.items()}

    @cached_property
    def sample(self) -> NoisyCount:
        """The wives whose children are the numerator of B to E."""
        return self.women_in(Pool.SAMPLE_WIVES)

    @cached_property
    def wives(self) -> NoisyCount:
        return self.sample.plus(self.women_in(Pool.OTHER_WIVES), "wives")

    @cached_property
    def women(self) -> NoisyCount:
        return self.wives.plus(self.women_in(Pool.OTHER_WOMEN), "women")

    @cached_property
    def women_free_to_marry(self) -> NoisyCount:
        if not self.assumptions.without_servants:
            return self.women
        free = np.maximum(self.women.n - self.counts.servants, self.wives.n)
        return replace(self.women, n=free, who="women, other than servants,")

    @cached_property
    def husbands_and_men(self) -> tuple[NoisyCount, NoisyCount]:
        husbands = _tally(Pool.HUSBANDS, self.counts.men, WITH_SPOUSE, "husbands")
        men = husbands.plus(_tally(Pool.OTHER_MEN, self.counts.men, _others(WITH_SPOUSE)), "men")
        if self.assumptions.smooth_men:
            return husbands.smoothed(_SMOOTHER), men.smoothed(_SMOOTHER)
        return husbands, men

    @cached_property
    def standard_wives_and_women(self) -> tuple[NoisyCount, NoisyCount]:
        women, kinds = (self.standard or self.counts).women, WIVES_OF[self.assumptions.wives]
        wives = _tally(Pool.STANDARD_WIVES, women, kinds, "wives of the standard")
        return wives, wives.plus(_tally(Pool.STANDARD_OTHERS, women, _others(kinds)), "women of the standard")

    @cached_property
    def marriage_curve(self) -> MarriageCurve:
        return self.place_curve() if self.place_curve else fit_marriage_curve(self.counts.women)

    @property
    def years_married(self) -> Floats | None:
        """[..., age, years married]: the wives whom variant F need not judge by the marriage curve."""
        return None if self.assumptions.ignore_years_married else self.counts.years_married

    @cached_property
    def mean_weight(self) -> ByGroup:
        """The people that one sampled woman of childbearing age stands for: 1 in a full count."""
        women = self.counts.women
        n, squares = (cells[..., 15:55].sum((-2, -1)) for cells in (women.n, women.squares))
        return ratio(squares, n, otherwise=1)[()]
