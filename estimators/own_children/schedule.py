"""Variant F's rates: five-year groups that lean on Coale and Trussell's schedule as far as they are thin.

    ln rate[g] = ln M + ln n[g] + m v[g] + e[g]      ln M ~ N(0, 1)   m ~ N(0.5, 1.1)   e[g] ~ N(0, 0.25)

Every array may have leading axes, for a batch of populations.
"""

from dataclasses import dataclass

import numpy as np

from estimators.core.arrays import Floats
from estimators.core.intervals import Z_95
from estimators.own_children.counts import X_PLUS_N, YEARS_AT_AGE, ByGroup, X, pooled
from estimators.own_children.marriage_curve import CURVE_AGES, MarriageCurve
from estimators.own_children.mode import Evaluation, posterior_mode

# Coale and Trussell's n and v at 15-19 ... 45-49.
NATURAL_FERTILITY = np.array([0.411, 0.460, 0.431, 0.395, 0.322, 0.167, 0.024])
CONTROL_PATTERN = np.array([0, 0, -0.279, -0.667, -1.042, -1.414, -1.671])
NATURAL_TMFR25 = float(5 * NATURAL_FERTILITY[2:].sum())
_GROUPS = len(NATURAL_FERTILITY)
_PRIOR_MEAN = np.log(NATURAL_FERTILITY) + 0.5 * CONTROL_PATTERN
_PRIOR_PRECISION = np.linalg.inv(
    1 + 1.1**2 * np.outer(CONTROL_PATTERN, CONTROL_PATTERN) + 0.25**2 * np.eye(_GROUPS)
)
_THEN, _NOW = X - CURVE_AGES[0], X_PLUS_N - CURVE_AGES[0]
_LEAST_DISPERSION = 0.5


def married_years(curve: MarriageCurve) -> Floats:
    """[..., x, n]: the years lived married at age x, in the last five, by a wife now aged x + n."""
    return YEARS_AT_AGE * curve.share[..., _THEN] / curve.share[..., _NOW]


def curve_noise(curve: MarriageCurve, years: Floats) -> Floats:
    """[..., group, 3]: how far the curve's three errors move the `years` [..., x, n] that it gave."""
    errors = curve.noise.swapaxes(-1, -2)
    moved = years[..., None, :, :] * (errors.take(_THEN, -1) - errors.take(_NOW, -1))
    return pooled(moved.sum(-1)).swapaxes(-1, -2)


@dataclass(frozen=True)
class Modelled:
    """Sums of rates [..., sum], with three kinds of error in their logarithms."""

    value: Floats
    from_births: Floats  # The variance that the chance of births brings.
    from_model: Floats  # The variance from leaning on the model.
    from_curve: Floats  # [..., sum, 3]: deviations, which groups with one marriage curve have in common.
    model_share: Floats  # How much of the value the model supplies, where 0 is none.

    @property
    def interval(self) -> tuple[Floats, Floats]:
        spread = np.exp(Z_95 * np.sqrt(self.from_births + self.from_model + (self.from_curve**2).sum(-1)))
        return self.value / spread, self.value * spread


@dataclass(frozen=True)
class Schedule:
    rates: Floats  # [..., group]: births a year to one wife.
    exposure: Floats  # [..., group]: years lived married.
    covariance: Floats  # [..., group, group]: of ln rates, given the exposure.
    expected: Floats  # [..., group]: the children that the rates imply, in the effective sample.
    dispersion: Floats  # [..., group]: the variance of their number, over its mean.
    exposure_noise: Floats  # [..., group, 3]: deviations of ln exposure, from the marriage curve.

    def summed(self, weights: Floats) -> Modelled:
        """One weighted sum of the rates for each row of `weights` [sum, group]."""
        parts = weights * self.rates[..., None, :]
        value = parts.sum(-1)
        shares = parts / value[..., None]
        pull = shares @ self.covariance  # Of one more child in each group, on the sum's logarithm.
        own = self.covariance.diagonal(axis1=-2, axis2=-1) * self.expected
        return Modelled(
            value,
            from_births=(pull**2 * (self.expected * self.dispersion)[..., None, :]).sum(-1),
            from_model=(pull @ _PRIOR_PRECISION * pull).sum(-1),
            from_curve=-(pull * self.expected[..., None, :]) @ self.exposure_noise,
            model_share=1 - (shares * own[..., None, :]).sum(-1),
        )


def total_weights(*first_ages: int, width: int = 5) -> Floats:
    """[total, age group]: the weights that sum rates into the total from each first age to 49."""
    return np.where(np.arange(15, 50, width) >= np.array(first_ages)[:, None], float(width), 0.0)


def dispersion_of(rates: Floats, married: Floats, per_child: Floats | float) -> Floats:
    """The variance of the children counted, over their mean, if wives were `married` that share of the time.

    Twins aside, a wife has at most one child of each age, so their number is binomial.
    """
    return np.maximum(1 - rates * married / np.asarray(per_child)[..., None], _LEAST_DISPERSION)


def fit_schedule(
    births: Floats,
    exposure: Floats,
    married: Floats,
    exposure_noise: Floats,
    per_child: ByGroup,
    weight: ByGroup,
) -> Schedule:
    """The posterior mode, with a likelihood that is Poisson in the children actually counted.

    The arrays are by five-year group, and `married` is as in `dispersion_of`. A counted child stands for
    `per_child` births, through mortality, times its survey `weight`.
    """
    one_child = np.asarray(per_child * weight)[..., None]
    children, years = births / one_child, exposure / one_child

    def evaluate(log_rates: Floats) -> Evaluation:
        expected, gap = years * np.exp(log_rates), log_rates - _PRIOR_MEAN
        pull = gap @ _PRIOR_PRECISION
        return (
            (children * log_rates - expected - gap * pull / 2).sum(-1),
            children - expected - pull,
            _PRIOR_PRECISION + expected[..., None] * np.eye(_GROUPS),
        )

    log_rates, covariance = posterior_mode(np.log((children + 1) / (years + np.exp(-_PRIOR_MEAN))), evaluate)
    rates = np.exp(log_rates)
    dispersion = dispersion_of(rates, married, per_child)
    return Schedule(rates, exposure, covariance, years * rates, dispersion, exposure_noise)
