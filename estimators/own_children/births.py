"""Children at the census, survived back to births."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from estimators.core.arrays import Floats, filled, ratio
from estimators.own_children.counts import CHILD_AGES, FERTILE_AGES, ByGroup, Kind, Weighted
from estimators.own_children.noise import Pool, Term
from estimators.own_children.population import Population

# A mother's age less her child's. A birth at age x shows as x or x + 1, with equal chance.
_AGE_DIFFERENCES = np.arange(15, 51)
_EITHER_DIFFERENCE = np.arange(len(FERTILE_AGES))[:, None] + np.arange(2)
_SMOOTHING_REACH = 7.5


@dataclass(frozen=True)
class Births:
    """The cells are [..., age at birth, child's age, mother's extra year (0 or 1)]."""

    count: Floats
    births: Floats
    by_pool: tuple[Term, ...]  # The births to each pool of mothers, which vary with their number.
    variance: Floats  # [..., age difference]: from the number of children that they have.
    per_child: ByGroup  # The births that a typical child stands for, through mortality.
    one_child: ByGroup  # The same, times the survey's weight: what one counted child stands for.

    def scaled(self, share: float) -> "Births":
        by_pool = tuple(Term(term.value * share, term.factors) for term in self.by_pool)
        return replace(self, births=self.births * share, by_pool=by_pool, variance=self.variance * share**2)


def smoothing_factors(children: Floats) -> Floats:
    """Smoothed over observed numbers at ages 0-14, by local linear regression with tricube weights."""
    offsets = np.subtract.outer(np.arange(CHILD_AGES), np.arange(CHILD_AGES))
    weights = np.maximum(1 - np.abs(offsets / _SMOOTHING_REACH) ** 3, 0) ** 3
    first, second = ((weights * offsets**power).sum(axis=1, keepdims=True) for power in (1, 2))
    weights *= second - first * offsets
    smoothed = children @ weights.T / weights.sum(axis=1)
    return ratio(np.maximum(smoothed, 0), children, otherwise=1)


def births_per_child(population: Population) -> Floats:
    """By child's age: how many births each counted child stands for."""
    counts, assumptions = population.counts, population.assumptions
    counted = np.ones(CHILD_AGES)
    counted[0] -= assumptions.missed_infants
    counted[1:5] -= assumptions.missed_children
    factors = ratio(np.ones(CHILD_AGES), population.survival.children * counted)
    if assumptions.smooth_child_ages:
        return factors * smoothing_factors(counts.children.n.sum((-3, -1)) + counts.unlinked)
    return factors


def _allowance_for_unlinked(population: Population, ages: NDArray[np.int_], linked: Floats) -> Floats:
    """[..., child's age, age difference]: the unlinked, given mothers' ages. NaN if none can be given."""
    children = population.counts.children.n
    if population.assumptions.unlinked_to_single:
        # Single mothers are few, so their ages at birth are pooled over all ages of child.
        of_single = _by_difference(children[..., Kind.SINGLE, :, :], np.arange(CHILD_AGES)[:, None])
        pattern = of_single.sum(-2, keepdims=True)
        whole = pattern.sum(-1, keepdims=True)
    else:
        # A ready-made cross-tab may link children to mothers outside the fertile ages. They take their share.
        pattern, whole = linked, children[..., : ages.max() + 1, :].sum((-3, -1))[..., ages]
    unlinked = population.counts.unlinked[..., ages]
    return np.where(unlinked > 0, unlinked * ratio(pattern, whole), 0)


def _by_difference(children: Floats, ages: NDArray[np.int_]) -> Floats:
    """From [..., child's age, mother's age] to [..., child's age, age difference], at these `ages`."""
    return children[..., ages, ages + _AGE_DIFFERENCES]


def _cells(by_difference: NDArray[Any]) -> NDArray[Any]:
    # Copied into row order, on which the last digit of a sum depends.
    return by_difference.take(_EITHER_DIFFERENCE, axis=-1).swapaxes(-3, -2).copy()


def by_age_at_birth(children: Floats) -> Floats:
    """From those under five [..., child's age, mother's age] to [..., age at birth], as `Births` has them."""
    by_difference = _by_difference(children, np.arange(5)[:, None]).sum(-2)
    return by_difference.take(_EITHER_DIFFERENCE, axis=-1).mean(-1)


def _rows(by_difference: NDArray[Any]) -> NDArray[Any]:
    """As a `Term` has its cells: [..., age at birth, cell]."""
    cells = _cells(by_difference)
    return cells.reshape(*cells.shape[:-2], -1)


def reverse_survive(
    population: Population, all_children: bool, child_ages: range = range(5), since_wedding: bool = False
) -> Births:
    """B[x] = sum over a of (C[a, x+a] + C[a, x+a+1]) / (2 L[a]), from Reid and colleagues.

    `since_wedding` leaves out the children who are known to be older than their mother's marriage.
    """
    # Most variants differ only in their denominators.
    if (key := (all_children, child_ages, since_wedding)) not in population.births:
        population.births[key] = _reverse_survive(population, *key)
    births: Births = population.births[key]
    return births


def _reverse_survive(
    population: Population, all_children: bool, child_ages: range, since_wedding: bool
) -> Births:
    children, ages = population.counts.children, np.array(child_ages)[:, None]
    mother_ages = ages + _AGE_DIFFERENCES
    kinds_in = population.kinds_in
    pools = list(kinds_in) if all_children else [Pool.SAMPLE_WIVES]

    def of_mothers_in(pool: Pool, cells: Floats) -> Floats:
        each = (_by_difference(cells[..., kind, :, :], ages) for kind in kinds_in[pool])
        return sum(each, np.zeros((*population.shape, *mother_ages.shape)))

    by_pool = {pool: of_mothers_in(pool, children.n) for pool in pools}
    linked = squares = np.sum(list(by_pool.values()), axis=0)
    if children.squares is not children.n:
        squares = np.sum([of_mothers_in(pool, children.squares) for pool in pools], axis=0)
    if since_wedding and (earlier := population.counts.before_marriage):
        kept = Weighted(linked, squares).without(
            Weighted(_by_difference(earlier.n, ages), _by_difference(earlier.squares, ages))
        )
        by_pool, linked, squares = {Pool.SAMPLE_WIVES: kept.n}, kept.n, kept.squares

    unlinked = _allowance_for_unlinked(population, ages, linked) if all_children else 0
    per_child = births_per_child(population)[..., ages]
    births = (linked + unlinked) * per_child
    weight = filled(ratio(births, linked, otherwise=0))

    mothers, mean_weight = {pool: population.women_in(pool) for pool in pools}, population.mean_weight
    # Twins aside, a woman has at most one child of each age, so the count is binomial. One more woman
    # keeps a cell uncertain when every woman in it has a child.
    at_risk = sum((tally.n for tally in mothers.values()), mean_weight[..., None])[..., mother_ages]
    childless = np.clip(1 - ratio(linked, at_risk, otherwise=0), 0, 1)
    typical = per_child.mean((-2, -1))
    return Births(
        count=_cells(linked),
        births=_cells(births) / 2,
        by_pool=tuple(
            Term(_rows(by_pool[pool] * weight / 2), mothers[pool].at(_rows(mother_ages)).factors)
            for pool in pools
        ),
        variance=(squares * weight**2 * childless).sum(-2),
        per_child=typical,
        one_child=typical * mean_weight,
    )
