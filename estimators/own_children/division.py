"""Births over exposure, with sampling error: the numbers of the method, for one group or for many."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from estimators.core.arrays import Floats, filled, ratio
from estimators.core.intervals import gamma_interval
from estimators.own_children.births import Births
from estimators.own_children.counts import FERTILE_AGES, YEARS_AT_AGE, ByGroup, pooled
from estimators.own_children.noise import STANDARD_POOLS
from estimators.own_children.population import Population
from estimators.own_children.schedule import Modelled, Schedule, curve_noise, fit_schedule, total_weights
from estimators.own_children.variants import Exposure, Variant

# [age at birth, age difference]: how each difference's children split between two ages at birth.
_HALVES = (np.eye(len(FERTILE_AGES), 36) + np.eye(len(FERTILE_AGES), 36, k=1)) / 2


@dataclass(frozen=True)
class RateSums:
    """Weighted sums of rates [..., sum], with 95% intervals."""

    value: Floats
    lower: Floats
    upper: Floats
    own_variance: Floats
    shared: Floats  # [..., sum, source]: deviations that come from a standard or a marriage curve.


@dataclass(frozen=True)
class Division:
    """One variant's births and exposure. Each figure is computed when it is first asked for."""

    population: Population
    variant: Variant
    births: Births
    exposure: Exposure

    @cached_property
    def born(self) -> Floats:
        """[..., age at birth]"""
        return self.births.births.sum((-2, -1))

    @cached_property
    def years(self) -> Floats:
        """[..., age at birth]"""
        return self.exposure.years.value.sum(-1)

    @cached_property
    def is_modelled(self) -> ByGroup:
        """The model cannot stand in for a life table that falls short."""
        return self.variant.is_modelled & np.isfinite(self.born).all(-1)

    @cached_property
    def schedule(self) -> Schedule:
        population, by_curve, years = self.population, self.exposure.by_curve, pooled(self.years)
        assert by_curve is not None
        # A wife's years married say whether she was married in each year. The curve gives only a chance.
        chance = ratio(years, pooled(self.exposure.count @ YEARS_AT_AGE), otherwise=0)
        married = 1 - (1 - chance) * ratio(pooled(by_curve.sum(-1)), years, otherwise=1)
        return fit_schedule(
            filled(pooled(self.born)),
            years,
            married,
            ratio(curve_noise(population.marriage_curve, by_curve), years[..., None], otherwise=0),
            filled(self.births.per_child, 1),
            population.mean_weight,
        )

    @cached_property
    def curve_share(self) -> ByGroup:
        """Of the exposure, the share that a marriage curve gives."""
        if self.exposure.by_curve is None:
            return np.zeros(self.population.shape)
        return ratio(self.exposure.by_curve.sum(-1).sum(-1), self.years.sum(-1), otherwise=0)

    @property
    def total_width(self) -> int:
        """Of the age groups whose rates a total sums."""
        return 1 if self.population.assumptions.single_year_totals and not self.variant.is_modelled else 5

    @cached_property
    def summed_rates(self) -> Floats:
        """[..., age group]: per 1,000, the rates that the totals sum."""
        if self.variant.is_modelled:
            return np.where(self.is_modelled[..., None], 1000 * self.schedule.rates, np.nan)
        return 1000 * ratio(pooled(self.born, self.total_width), pooled(self.years, self.total_width))

    @cached_property
    def totals(self) -> RateSums:
        """A sum for each of the variant's totals."""
        if self.variant.is_modelled:
            return self._from_model(self._modelled_totals)
        return self._counted(total_weights(*self.variant.first_ages.values(), width=self.total_width))

    @property
    def model_share(self) -> ByGroup:
        """How much of TMFR25 the model supplies: all, if no child was counted."""
        if not self.variant.is_modelled:
            return np.zeros(self.population.shape)
        share = np.where(self.born.any(-1), self._modelled_totals.model_share[..., -1], 1)
        return np.where(self.is_modelled, share, 0)

    def rates(self, width: int) -> RateSums:
        """Per 1,000, in age groups of 1 or 5 years."""
        each = 1000 * np.eye(len(FERTILE_AGES) // width)
        if self.variant.is_modelled and width == 5:
            return self._from_model(self.schedule.summed(each))
        return self._counted(each)

    @cached_property
    def _modelled_totals(self) -> Modelled:
        return self.schedule.summed(total_weights(*self.variant.first_ages.values()))

    def _from_model(self, sums: Modelled) -> RateSums:
        value, lower, upper = np.where(self.is_modelled[..., None], [sums.value, *sums.interval], np.nan)
        return RateSums(value, lower, upper, value**2 * sums.from_births, value[..., None] * sums.from_curve)

    def _counted(self, weights: Floats) -> RateSums:
        """One sum of births over exposure for each row of `weights` [sum, age group]."""
        width = len(FERTILE_AGES) // weights.shape[-1]
        born, years = pooled(self.born, width)[..., None, :], pooled(self.years, width)[..., None, :]
        rates = ratio(born, years)
        value = np.where(weights > 0, weights * rates, 0).sum(-1)

        # What one more birth, or one more year at risk, at each age does to each sum.
        of_birth = filled(ratio(weights, years)).repeat(width, axis=-1)
        of_year = -of_birth * filled(rates).repeat(width, axis=-1)
        moved = self.exposure.years.deviations(of_year)
        for term in self.births.by_pool:
            for pool, deviations in term.deviations(of_birth).items():
                moved[pool] = moved.get(pool, 0) + deviations
        of_standard = [moved.pop(pool) for pool in STANDARD_POOLS if pool in moved]
        shared = np.concatenate([np.zeros((*value.shape, 0)), *of_standard], axis=-1)
        own = ((of_birth @ _HALVES) ** 2 * self.births.variance[..., None, :]).sum(-1)
        own += sum(np.einsum("...i,...i", deviations, deviations) for deviations in moved.values())

        one_child = self.births.one_child[..., None] * of_birth.max(-1)
        return RateSums(value, *gamma_interval(value, own + (shared**2).sum(-1), one_child), own, shared)
