"""The counts of many areas, stacked so that they are estimated in one pass."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from estimators.own_children.births import births_per_child
from estimators.own_children.counts import (
    AGE_GROUPS,
    FERTILE_AGES,
    WIVES_OF,
    Counts,
    Floats,
    Survival,
    Weighted,
)
from estimators.own_children.marriage_curve import MarriageCurve, fit_marriage_curve
from estimators.own_children.noise import ratio
from estimators.own_children.notes import holds_flagged_rate, rate_flag, total_flag
from estimators.own_children.population import Population
from estimators.own_children.rates import FIRST_AGES
from estimators.own_children.results import Total

UNDER_FIVE = np.arange(5)[:, None]
MOTHER_AGES = UNDER_FIVE + np.arange(15, 51)
GROUP_STARTS = FERTILE_AGES[::5]


@dataclass(frozen=True)
class Batch:
    """Every array of `counts` has a leading axis, of areas. They share the assumptions of the `whole`."""

    counts: Counts
    place_women: Weighted  # For the marriage curves: a class has no unmarried women of its own.
    survivals: Sequence[Survival]
    whole: Population

    @cached_property
    def curves(self) -> MarriageCurve:
        return fit_marriage_curve(self.place_women)

    @cached_property
    def populations(self) -> list[Population]:
        counts = self.counts
        gaps = np.broadcast_to(counts.age_gap, len(self.survivals))
        return [
            replace(
                self.whole,
                counts=Counts(
                    Weighted(counts.women.n[at], counts.women.squares[at]),
                    Weighted(counts.men.n[at], counts.men.squares[at]),
                    Weighted(counts.children.n[at], counts.children.squares[at]),
                    counts.unlinked[at],
                    counts.servants[at],
                    None if counts.durations is None else counts.durations[at],
                    float(gaps[at]),
                    counts.all_women,
                ),
                survival=survival,
                place_curve=None,
            )
            for at, survival in enumerate(self.survivals)
        ]

    @cached_property
    def per_child(self) -> Floats:
        """[area, child's age]"""
        return np.array([births_per_child(population)[:5] for population in self.populations])

    @cached_property
    def weights(self) -> Floats:
        women = self.counts.women
        return ratio(women.squares[..., 15:55].sum((1, 2)), women.n[..., 15:55].sum((1, 2)), otherwise=1)

    @cached_property
    def children(self) -> Floats:
        """[area, mother's kind, child's age, difference in age]"""
        return self.counts.children.n[:, :, UNDER_FIVE, MOTHER_AGES]

    @cached_property
    def wives(self) -> Floats:
        return self.counts.women.n[:, WIVES_OF[self.whole.assumptions.wives]].sum(1)


def at_birth(by_difference: Floats) -> Floats:
    return (by_difference[..., :-1] + by_difference[..., 1:]) / 2


def pooled(by_age: Floats, width: int = 5) -> Floats:
    return by_age.reshape(len(by_age), -1, width).sum(-1)


def flagged(measure: str, total: Total, rates: list[float], warnings: Sequence[str] = ()) -> Total:
    """With the warnings that the area's own page gives. `rates` are per 1,000, in five-year groups."""
    impossible = [
        (rate, ages)
        for first, ages, rate in zip(GROUP_STARTS.tolist(), AGE_GROUPS, rates, strict=True)
        if first >= FIRST_AGES[measure] and rate_flag(first, rate)
    ]
    flag = holds_flagged_rate(*max(impossible)[::-1]) if impossible else total_flag(measure, total.value)
    if total.note or not (flag or warnings):
        return total
    return replace(total, flag=flag, note=" ".join([flag, *warnings]).strip())
