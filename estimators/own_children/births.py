"""Children at the census, survived back to births."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from estimators.own_children.counts import AGES, CHILD_AGES, FERTILE_AGES, Floats, Kind
from estimators.own_children.noise import Pool, filled, ratio, sum_into
from estimators.own_children.population import Population

# A mother's age less her child's. A birth at age x shows as x or x + 1, with equal chance.
_AGE_DIFFERENCES = np.arange(15, 51)
_EITHER_DIFFERENCE = np.arange(len(FERTILE_AGES))[:, None] + np.arange(2)
_SMOOTHING_REACH = 7.5


@dataclass(frozen=True)
class Births:
    """The cells are [age at birth, child's age, mother's extra year (0 or 1)]."""

    count: Floats
    births: Floats
    deviations: dict[Pool, Floats]  # [age at birth, mother's census age]: from the number of mothers.
    variance: Floats  # [age difference]: from the number of children that they have.
    one_child: float  # The births that a typical counted child stands for.


def smoothing_factors(children: Floats) -> Floats:
    """Smoothed over observed numbers at ages 0-14, by local linear regression with tricube weights."""
    offsets = np.subtract.outer(np.arange(CHILD_AGES), np.arange(CHILD_AGES))
    weights = np.maximum(1 - np.abs(offsets / _SMOOTHING_REACH) ** 3, 0) ** 3
    first, second = ((weights * offsets**power).sum(axis=1, keepdims=True) for power in (1, 2))
    weights *= second - first * offsets
    smoothed = weights @ children / weights.sum(axis=1)
    return ratio(np.maximum(smoothed, 0), children, otherwise=1)


def births_per_child(population: Population) -> Floats:
    """By child's age: how many births each counted child stands for."""
    counts, assumptions = population.counts, population.assumptions
    counted = np.ones(CHILD_AGES)
    counted[0] -= assumptions.missed_infants
    counted[1:5] -= assumptions.missed_children
    factors = ratio(np.ones(CHILD_AGES), population.survival.children * counted)
    if assumptions.smooth_child_ages:
        factors *= smoothing_factors(counts.children.n.sum(axis=(0, 2)) + counts.unlinked)
    return factors


def _allowance_for_unlinked(population: Population, ages: NDArray[np.int_], linked: Floats) -> Floats:
    """[child's age, age difference]: the unlinked children, given mothers' ages. NaN if none can be given."""
    counts = population.counts
    # A ready-made cross-tab may link children to mothers outside the fertile ages. They take their share too.
    pattern, whole = linked, counts.children.n.sum(axis=(0, 2))[ages]
    if population.assumptions.unlinked_to_single:
        # Single mothers are few, so their ages at birth are pooled over all ages of child.
        every_age = np.arange(CHILD_AGES)[:, None]
        pattern = counts.children.n[Kind.SINGLE, every_age, every_age + _AGE_DIFFERENCES].sum(
            0, keepdims=True
        )
        whole = pattern.sum()
    unlinked = counts.unlinked[ages]
    return np.where(unlinked > 0, unlinked * ratio(pattern, whole), 0)


def _cells(by_difference: NDArray[Any]) -> NDArray[Any]:
    # Copied into row order, on which the last digit of a sum depends.
    return by_difference[:, _EITHER_DIFFERENCE].swapaxes(0, 1).copy()


def reverse_survive(population: Population, all_children: bool, child_ages: range = range(5)) -> Births:
    """B[x] = sum over a of (C[a, x+a] + C[a, x+a+1]) / (2 L[a]), from Reid and colleagues."""
    # Most variants differ only in their denominators.
    if (key := (all_children, child_ages)) not in population.births:
        population.births[key] = _reverse_survive(population, all_children, child_ages)
    births: Births = population.births[key]
    return births


def _reverse_survive(population: Population, all_children: bool, child_ages: range) -> Births:
    children = population.counts.children
    ages = np.array(child_ages)[:, None]
    mother_ages = ages + _AGE_DIFFERENCES
    pools = list(population.kinds_in) if all_children else [Pool.SAMPLE_WIVES]
    by_kind, squares_by_kind = children.n[:, ages, mother_ages], children.squares[:, ages, mother_ages]
    by_pool = {pool: by_kind[population.kinds_in[pool]].sum(axis=0) for pool in pools}
    linked = np.sum(list(by_pool.values()), axis=0)
    squares = squares_by_kind[[kind for pool in pools for kind in population.kinds_in[pool]]].sum(axis=0)

    unlinked = _allowance_for_unlinked(population, ages, linked) if all_children else 0
    per_child = births_per_child(population)[ages]
    births = (linked + unlinked) * per_child
    weight = filled(ratio(births, linked, otherwise=0))

    deviations = {}
    places = np.arange(len(FERTILE_AGES))[:, None, None] * AGES + _cells(mother_ages)
    for pool, pool_children in by_pool.items():
        mothers = population.women_in(pool)
        by_age = sum_into(places, _cells(pool_children * weight / 2), len(FERTILE_AGES) * AGES)
        deviations[pool] = by_age.reshape(-1, AGES) * ratio(mothers.deviation[pool], mothers.n, otherwise=0)

    mean_weight = population.mean_weight
    # Twins aside, a woman has at most one child of each age, so the count is binomial. One more woman
    # keeps a cell uncertain when every woman in it has a child.
    at_risk = np.sum([population.women_in(pool).n for pool in pools], axis=0)[mother_ages] + mean_weight
    childless = np.clip(1 - ratio(linked, at_risk, otherwise=0), 0, 1)
    return Births(
        count=_cells(linked),
        births=_cells(births) / 2,
        deviations=deviations,
        variance=(squares * weight**2 * childless).sum(axis=0),
        one_child=float(per_child.mean() * mean_weight),
    )
