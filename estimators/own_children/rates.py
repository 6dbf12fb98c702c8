"""Age-specific and total fertility: the numbers of a `Division`, with what must be said of each."""

import math
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from estimators.core.estimate import Estimate, SamplingError
from estimators.core.wording import joined
from estimators.own_children.births import reverse_survive
from estimators.own_children.counts import (
    AGE_LABELS,
    CHILD_AGES,
    FERTILE_AGES,
    At,
    ByGroup,
    of_group,
    pooled,
)
from estimators.own_children.division import Division
from estimators.own_children.notes import (
    FEW_BIRTHS,
    FEW_CHILDREN,
    flag_of_total,
    possible_warnings,
    rate_flag,
    why_missing,
)
from estimators.own_children.population import Population
from estimators.own_children.results import Fertility, Rates, Working
from estimators.own_children.variants import FIRST_AGES, VARIANTS, Variant, overall_exposure

__all__ = ["FIRST_AGES", "Fertilities", "estimate_annual_fertility", "estimate_fertility", "without_figures"]
_ONLY_MODEL = "No wife lived through these ages: the rate is the model's."


@dataclass(frozen=True)
class Fertilities:
    """One variant for all the groups of a population. A group's notes are worded when it is asked for."""

    population: Population
    variant: Variant
    child_age: int | None = None  # Overall fertility in the one year in which these children were born.

    @cached_property
    def obstacles(self) -> ByGroup:
        return np.asarray(self.variant.obstacle(self.population), dtype=object)

    @cached_property
    def division(self) -> Division:
        """The numbers. Those of a group that has an obstacle mean nothing."""
        variant = self.variant
        population = self.population.as_counted(variant.consistent_only)
        if self.child_age is not None:
            year = range(self.child_age, self.child_age + 1)
            births = reverse_survive(population, True, year)
            return Division(population, variant, births, overall_exposure(population, year))
        since_wedding = variant.name == "F" and population.years_married is not None
        births = reverse_survive(population, variant.all_children, since_wedding=since_wedding)
        if variant.name == "A":
            births = births.scaled(population.assumptions.legitimate_share)
        return Division(population, variant, births, variant.exposure(population))

    def __getitem__(self, at: At) -> Fertility:
        if obstacle := self.obstacles[at]:
            return without_figures(self.variant, obstacle)
        births, exposure = self.division.births, self.division.exposure
        return Fertility(
            self.variant,
            {measure: self.total(measure, at) for measure in self.variant.first_ages},
            partial(self._rates, at),
            Working(births.count[at], births.births[at], exposure.count[at], exposure.years.value[at]),
            warnings=self.warnings(at),
            model_share=float(self.division.model_share[at]),
            curve_share=float(self.division.curve_share[at]),
        )

    def warnings(self, at: At) -> tuple[str, ...]:
        if self.obstacles[at] or self.child_age is not None:
            return ()
        return tuple(text for text, holds in self._possible_warnings.items() if holds[at])

    @cached_property
    def _possible_warnings(self) -> dict[str, ByGroup]:
        found = possible_warnings(self.division).items()
        return {text: np.broadcast_to(holds, self.population.shape) for text, holds in found if holds.any()}

    def total(self, measure: str, at: At) -> Estimate:
        if obstacle := self.obstacles[at]:
            return Estimate.missing(obstacle)
        division, first_age = self.division, FIRST_AGES[measure]
        sums, rates = division.totals, division.summed_rates[at].tolist()
        row = (*np.index_exp[at], list(self.variant.first_ages).index(measure))
        value = float(sums.value[row])
        if math.isnan(value):
            width = division.total_width
            ages = range(first_age, 50, width)
            age = next(age for age in ages if math.isnan(rates[(age - 15) // width]))
            return Estimate.missing(why_missing(division, at, age, width))
        if value == 0:
            return Estimate.missing(f"No children born to these women at age {first_age} or over were found.")
        own_variance, shared = float(sums.own_variance[row]), sums.shared[row]
        if self.variant.is_modelled:
            curve = of_group(division.population.marriage_curve.parameters, at, axes=1)
            error, note = SamplingError(own_variance, shared, curve.tobytes()), ""
        else:
            error = SamplingError(own_variance, shared, id(self.population.standard) if shared.size else None)
            is_few = value**2 < FEW_CHILDREN * (own_variance + shared @ shared)
            note = "Rests on few births." if is_few else ""
        total = Estimate(value, float(sums.lower[row]), float(sums.upper[row]), note, error=error)
        return total.flagged(flag_of_total(measure, value, rates))

    def _rates(self, at: At, width: int) -> Rates:
        division, first_ages = self.division, FERTILE_AGES[::width].tolist()
        rates = division.rates(width)
        born, years = pooled(division.born[at], width), pooled(division.years[at], width)
        # With survey weights, it is the children actually sampled who count.
        if self.variant.is_modelled and width == 5:
            children = born / division.births.one_child[at]
        else:
            children = pooled(division.births.count[at].sum((1, 2)), width) / 2
            children /= division.population.mean_weight[at]

        values = rates.value[at].tolist()
        flags = tuple(map(rate_flag, first_ages, values))
        notes = [FEW_BIRTHS if count < FEW_CHILDREN else "" for count in children.tolist()]
        for row in np.flatnonzero(np.isnan(rates.value[at]) | (years == 0)).tolist():
            is_missing = math.isnan(values[row])
            notes[row] = why_missing(division, at, first_ages[row], width) if is_missing else _ONLY_MODEL
        if any(flags):
            notes = list(map(joined, flags, notes))
        figures = (rates.value[at], rates.lower[at], rates.upper[at], born, years)
        return Rates(AGE_LABELS[width], *figures, tuple(notes), flags)


def estimate_fertility(population: Population, variant_name: str) -> Fertility:
    """Fertility of one group in the five years before the census, by one variant.

    A five-year rate is the group's births over its exposure, and a total is five times the sum of the
    rates from its first age to 49.
    """
    return Fertilities(population, VARIANTS[variant_name])[()]


def estimate_annual_fertility(population: Population) -> list[Fertility]:
    """Overall fertility in each of the 15 years before the census, the last year first."""
    return [Fertilities(population, VARIANTS["overall"], age)[()] for age in range(CHILD_AGES)]


def without_figures(variant: Variant, obstacle: str) -> Fertility:
    def missing(width: int) -> Rates:
        ages = AGE_LABELS[width]
        nothing = np.full(len(ages), np.nan)
        notes, flags = (obstacle,) * len(ages), ("",) * len(ages)
        return Rates(ages, nothing, nothing, nothing, nothing, nothing, notes, flags)

    totals = {name: Estimate.missing(obstacle) for name in variant.first_ages}
    return Fertility(variant, totals, missing, obstacle=obstacle)
