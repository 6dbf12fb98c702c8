"""Fertility of all women, the ever-married, the married, and wives with a husband present.

Source: Reid and colleagues' abstract on the own-children method, which names the four populations. The
steps between them show what marriage, widowhood and absent husbands each take from fertility.
"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from estimators.own_children.counts import WIVES_OF, Floats
from estimators.own_children.noise import ratio
from estimators.own_children.population import Population
from estimators.own_children.rates import Fertility, estimate_fertility
from estimators.trends.decomposition import split_chain
from estimators.trends.indices import Princeton, princeton_indices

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
_GROUP_YEARS_PER_1000 = 5 / 1000


@dataclass(frozen=True)
class FourPopulations:
    fertility: dict[str, Fertility]  # By the keys of POPULATIONS, narrowest first.
    linked_only: Fertility  # All women again, with no allowance for the children whose mother is not found.

    @property
    def chain(self) -> Floats:
        """[step, age group]: births per woman, from wives with a husband present to all women."""
        *wives, everyone = self.fertility.values()
        rates = [result.five_year.value for result in (*wives, self.linked_only, everyone)]
        return np.array(rates) * _GROUP_YEARS_PER_1000

    def totals(self, first_age: int) -> dict[str, float]:
        """Births from `first_age` to 49 at the rates of POPULATIONS, and the steps (PARTS) between."""
        sums = self.chain[:, (first_age - 15) // 5 :].sum(axis=1)
        levels = dict(zip(POPULATIONS, sums[[0, 1, 2, 4]].tolist(), strict=True))
        return levels | dict(zip(list(PARTS)[1:5], np.diff(sums).tolist(), strict=True))


@dataclass(frozen=True)
class Difference:
    """Two total fertility rates, and the PARTS that add up to the second less the first."""

    first: float
    second: float
    parts: dict[str, float]


def four_populations(population: Population) -> FourPopulations:
    """Overall fertility, and variant D with each meaning of 'wife'. No wife is left out for her answers."""

    def of_wives(wives: Literal["present", "married", "ever_married"]) -> Fertility:
        assumptions = replace(population.assumptions, wives=wives, consistent_only=False)
        return estimate_fertility(replace(population, assumptions=assumptions), "D")

    fertility = {
        "present": of_wives("present"),
        "married": of_wives("married"),
        "ever_married": of_wives("ever_married"),
        "all": estimate_fertility(population, "overall"),
    }
    return FourPopulations(fertility, estimate_fertility(_linked_only(population), "overall"))


def _linked_only(population: Population) -> Population:
    counts = population.counts
    return replace(population, counts=replace(counts, unlinked=np.zeros_like(counts.unlinked)))


def decompose(first: FourPopulations, second: FourPopulations) -> Difference:
    """Split the difference in TFR. At each age, the rate of all women is the product of five factors.

    They are the rate of wives with a husband present, the three ratios from each population to the next,
    and the allowance for unlinked children. That last is kept apart so that a change in how well a census
    links is not read as a change in marriage.
    """
    chains = first.chain, second.chain
    parts, unsplit = split_chain(*chains)
    totals = [float(chain[-1].sum()) for chain in chains]
    return Difference(totals[0], totals[1], dict(zip(PARTS, [*parts.tolist(), unsplit], strict=True)))


def princeton_from_census(population: Population, all_women: Fertility) -> Princeton:
    """The indices for the five years before a census, given its overall fertility.

    A birth counts as in marriage if its mother has ever married, and unlinked children are shared out in
    proportion. Wives include those whose husband is away.
    """
    overall = all_women.single_year
    children, women = population.counts.children.n[:, :5], population.counts.women.n[:, 15:50]
    in_marriage = ratio(children[WIVES_OF["ever_married"]].sum(), children.sum())
    married = ratio(women[WIVES_OF["married"]].sum(axis=0), women.sum(axis=0), otherwise=0)
    births = float(overall.births.sum())
    by_group = [years.reshape(7, 5).sum(axis=1) for years in (overall.exposure, overall.exposure * married)]
    return princeton_indices(births, births * float(in_marriage), *by_group)
