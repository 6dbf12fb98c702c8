"""Fertility of all women, the ever-married, the married, and wives with a husband present.

Source: Reid and colleagues' abstract on the own-children method, which names the four populations. The
steps between them show what marriage, widowhood and absent husbands each take from fertility.

The census gives a mother's status now, and not at the birth. A widow's young children were nearly all born
while she was a wife, so every birth to an ever-married woman counts for wives too. Intervals come from
drawing the counts afresh, which keeps what the four populations have in common.
"""

from dataclasses import dataclass, replace

import numpy as np

from estimators.core.arrays import Floats, ratio
from estimators.core.estimate import Estimate
from estimators.own_children.births import reverse_survive
from estimators.own_children.counts import AGES, FERTILE_AGES, WIVES_OF, X_PLUS_N, YEARS_AT_AGE, Kind
from estimators.own_children.notes import flag_of_total, rate_flag
from estimators.own_children.population import Population
from estimators.own_children.rates import FIRST_AGES
from estimators.trends.decomposition import split_chain

POPULATIONS = {
    "present": "Wives with husband present",
    "married": "All wives",
    "ever_married": "Ever-married women",
    "all": "All women",
}
PARTS = {
    "marital_fertility": "Fertility within marriage",
    "absent_husbands": "Absent husbands",
    "widowhood": "Widowhood",
    "marriage": "Marriage",
    "unlinked": "Children with no mother found",
    "unsplit": "Ages with too few wives to split",
}
NOBODY = "Some age group has none of these women."
_ROWS = dict(zip(POPULATIONS, (0, 1, 2, 4), strict=True))  # Row 3 is all women, with linked children only.
_DRAWS = 1000
_MOTHERS_AGES = FERTILE_AGES[:, None, None] + np.arange(5)[:, None] + np.arange(2)
_GROUP_STARTS = range(15, 50, 5)


def _summary(draws: Floats, flag: str = "") -> Estimate:
    """The first is what was counted, and the rest give its 95% interval."""
    if np.isnan(draws[0]):
        return Estimate.missing(NOBODY)
    lower, upper = np.quantile(draws[1:], [0.025, 0.975]).tolist()
    return Estimate(float(draws[0]), min(lower, float(draws[0])), max(upper, float(draws[0])), flag, flag)


@dataclass(frozen=True)
class FourPopulations:
    chain: (
        Floats  # [step, age group, draw]: births per woman, from wives with a husband present to all women.
    )

    def rates(self, name: str) -> list[Estimate]:
        """Births a year per 1,000 at 15-19 ... 45-49, for one of POPULATIONS."""
        by_age = zip(_GROUP_STARTS, self.chain[_ROWS[name]] * 1000 / 5, strict=True)
        return [_summary(draws, rate_flag(age, draws[0])) for age, draws in by_age]

    def totals(self, measure: str) -> dict[str, Estimate]:
        """Births over the ages of `measure` at the rates of POPULATIONS, and the steps (PARTS) between."""
        first = _GROUP_STARTS.index(FIRST_AGES[measure])
        sums, totals = self.chain[:, first:].sum(axis=1), {}
        for name, row in _ROWS.items():
            rates = (self.chain[row, :, 0] * 1000 / 5).tolist()
            totals[name] = _summary(sums[row], flag_of_total(measure, sums[row, 0], rates))
        return totals | dict(zip(list(PARTS)[1:5], map(_summary, np.diff(sums, axis=0)), strict=True))


def _scatter(rng: np.random.Generator, size: Floats, variance: Floats) -> Floats:
    """[..., draw]: factors by which chance might have multiplied each number. The first is 1."""
    shape = ratio(size**2, variance, otherwise=0)[..., None]
    factors = ratio(rng.standard_gamma(shape, (*size.shape, _DRAWS)), shape, otherwise=1)
    factors[..., 0] = 1
    return factors


def _in_groups(by_age: Floats) -> Floats:
    """Sum [..., age from 15, draw] to five-year groups."""
    return by_age.reshape(*by_age.shape[:-2], len(_GROUP_STARTS), 5, -1).sum(axis=-2)


def _by_status(nested: list[Floats]) -> Floats:
    """From the four populations to the women whom each adds."""
    return np.maximum(np.diff(nested, axis=0, prepend=0), 0)


def _on_census_ages(cells: Floats, ages: np.ndarray) -> Floats:
    """From Lexis cells [age at birth, ...] to [age at birth, census age]."""
    summed = np.zeros((len(FERTILE_AGES), AGES))
    np.add.at(summed, (np.indices(ages.shape)[0], ages), cells)
    return summed


def four_populations(population: Population, seed: int = 0) -> FourPopulations:
    """Overall fertility, and variant D's exposure for each meaning of 'wife'. No wife is left out.

    Two populations that are to be compared need different seeds.
    """
    counts, rng = population.counts, np.random.default_rng(seed)
    wives = [replace(population.assumptions, wives=name, consistent_only=False) for name in WIVES_OF]  # type: ignore[arg-type]
    linked_only = replace(population, counts=replace(counts, unlinked=0 * counts.unlinked))
    nested = [reverse_survive(replace(population, assumptions=one), False) for one in wives]
    nested.append(reverse_survive(linked_only, True))
    cells, children = _by_status([one.births for one in nested]), _by_status([one.count for one in nested])
    kinds = [*WIVES_OF.values(), list(Kind)]
    women, squares = (
        _by_status([n[k].sum(axis=0) for k in kinds]) for n in (counts.women.n, counts.women.squares)
    )

    of_women = _scatter(rng, women, squares)
    # Twins aside, a mother has at most one child of each age, so their number is binomial.
    childless = np.clip(1 - ratio(children, women[:, _MOTHERS_AGES] + population.mean_weight), 0, 1)
    born, variance = (_in_groups(n.sum(axis=(2, 3))[..., None])[..., 0] for n in (cells, cells * childless))
    by_mother = _in_groups(np.array([_on_census_ages(one, _MOTHERS_AGES) for one in cells]))
    births = (by_mother @ of_women * _scatter(rng, born, variance * nested[0].one_child)).cumsum(axis=0)
    unlinked = _in_groups(
        (reverse_survive(population, True).births - nested[3].births).sum(axis=(1, 2))[:, None]
    )
    number = counts.unlinked[:5].sum(keepdims=True)
    unlinked = unlinked * _scatter(rng, number, number * population.mean_weight)
    unlinked = unlinked * ratio(births[3], births[3, :, :1], otherwise=1)

    living = (women[..., None] * of_women).cumsum(axis=0)
    weights = np.broadcast_to(YEARS_AT_AGE, X_PLUS_N.shape)
    years = _on_census_ages(weights, X_PLUS_N) @ living[3]
    survived = population.survival.women[X_PLUS_N, np.arange(len(YEARS_AT_AGE))]
    all_years = _in_groups(_on_census_ages(weights / survived, X_PLUS_N) @ living[3])
    at_age = living[:, FERTILE_AGES]
    # An age with no women takes the shares of its five-year group.
    pooled = np.repeat(_in_groups(at_age), 5, axis=1)
    at_age = np.where(at_age[3] > 0, at_age, pooled)
    exposure = _in_groups(years * ratio(at_age[:3], at_age[3]))

    present = births[0] * ratio(births[2], births[1], otherwise=1)
    numerators = np.array([present, births[2], births[2], births[3], births[3] + unlinked])
    return FourPopulations(5 * ratio(numerators, np.array([*exposure, all_years, all_years])))


def decompose(first: FourPopulations, second: FourPopulations) -> dict[str, Estimate]:
    """The PARTS of the second TFR less the first. At each age, the rate of all women has five factors.

    They are the rate of wives with a husband present, the three ratios from each population to the next,
    and the allowance for unlinked children. That last is kept apart so that a change in how well a census
    links is not read as a change in marriage.
    """
    parts, unsplit = split_chain(first.chain, second.chain)
    return dict(zip(PARTS, map(_summary, [*parts, unsplit]), strict=True))
