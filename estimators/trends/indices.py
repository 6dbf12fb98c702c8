"""The Princeton indices, and Coale and Trussell's M and m. docs/trends.md gives the constants' sources."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from estimators.core.arrays import Floats, ratio
from estimators.core.estimate import Estimate
from estimators.core.intervals import Z_95, gamma_interval
from estimators.own_children import schedule
from estimators.own_children.counts import WIVES_OF
from estimators.own_children.population import Population
from estimators.own_children.rates import Fertilities
from estimators.own_children.results import Fertility

# Births a year to a married Hutterite woman at 15-19 ... 45-49, as Coale set them for the Princeton project.
HUTTERITE_RATES = np.array([0.300, 0.550, 0.502, 0.447, 0.406, 0.222, 0.061])
# Coale and Trussell's n(a) and v(a) at 20-24 ... 45-49.
NATURAL_FERTILITY, CONTROL_PATTERN = schedule.NATURAL_FERTILITY[1:], schedule.CONTROL_PATTERN[1:]
_WIDEST_CONTROL = 10


@dataclass(frozen=True)
class Princeton:
    """NaN marks an index with nobody at risk, or one that cannot be known."""

    overall: float  # If
    marital: float  # Ig
    non_marital: float  # Ih
    married: float  # Im


@dataclass(frozen=True)
class CoaleTrussell:
    level: float  # M
    control: float  # m

    @property
    def rates(self) -> Floats:
        """The fitted births a year at 20-24 ... 45-49."""
        return self.level * NATURAL_FERTILITY * np.exp(self.control * CONTROL_PATTERN)


def princeton_indices(births: float, marital_births: float, women: ArrayLike, wives: ArrayLike) -> Princeton:
    """Births over those that Hutterite rates would give: to all women, to wives, and to the unmarried.

    `women` and `wives` are years lived at 15-19 ... 45-49. Im is the wives' share of the Hutterite births, so
    If = Im Ig + (1 - Im) Ih. Source: Office of Population Research, "Definition of Fertility Indices".
    The Hutterite total of 12.44 births a woman scores one:

    >>> round(princeton_indices(12.44, 12.44, [5] * 7, [5] * 7).marital, 3)
    1.0
    """
    to_women, to_wives = HUTTERITE_RATES @ np.asarray(women), HUTTERITE_RATES @ np.asarray(wives)
    tops = np.array([births, marital_births, births - marital_births, to_wives])
    return Princeton(*ratio(tops, np.array([to_women, to_wives, to_women - to_wives, to_women])).tolist())


def princeton_from_census(
    population: Population, all_women: Fertility, illegitimate: float | None
) -> Princeton:
    """The indices for the five years before a census, given its overall fertility.

    A census cannot give the share r of births that were `illegitimate`, since those children mostly live
    apart from their mothers or pass as a relative's. With r, Ig = If (1 - r) / Im and Ih = If r / (1 - Im).
    Without it there is no Ih, and Ig gives every birth to wives. They include those whose husband is away.
    """
    overall, women = all_women.single_year, population.counts.women.n[:, 15:50]
    married = ratio(women[WIVES_OF["married"]].sum(axis=0), women.sum(axis=0))
    # An age with no women takes the share of those around it.
    known = np.flatnonzero(np.isfinite(married))
    married = np.interp(np.arange(len(married)), known, married[known])
    births = float(overall.births.sum())
    by_group = [years.reshape(7, 5).sum(axis=1) for years in (overall.exposure, overall.exposure * married)]
    indices = princeton_indices(births, births * (1 - (illegitimate or 0)), *by_group)
    return replace(indices, non_marital=np.nan) if illegitimate is None else indices


def with_chance(index: float, population: Population) -> Estimate:
    """If or Ig with a 95% interval, taking the children under five who were counted as Poisson."""
    children = (
        population.counts.children.n[:, :5].sum() + population.counts.unlinked[:5].sum()
    ) / population.mean_weight
    lower, upper = gamma_interval(np.array(index), np.array(index**2 / children), np.array(index))
    return Estimate(index, float(lower), float(upper))


def fit_coale_trussell(births: ArrayLike, exposure: ArrayLike) -> CoaleTrussell | None:
    """Fit rate(a) = M n(a) exp(m v(a)) to wives aged 20-24 ... 45-49, by Poisson maximum likelihood.

    None if the counts cannot fix both figures. Broström's (1985) example, as G. Rodríguez refits it:

    >>> fit = fit_coale_trussell([109, 250, 280, 157, 60, 4], [261.5, 643.9, 897.7, 746.7, 628.7, 350.0])
    >>> round(fit.level, 3), round(fit.control, 3)
    (0.973, 0.358)
    """
    from scipy.optimize import brentq

    born, natural = np.asarray(births, dtype=float), np.asarray(exposure) * NATURAL_FERTILITY
    if not np.isfinite(born + natural).all() or np.count_nonzero(born * natural) < 2:
        return None

    def expected(control: float) -> Floats:
        return natural * np.exp(control * CONTROL_PATTERN)

    def score(control: float) -> float:
        """At the best fit, v(a) has the same mean over the expected births as over the observed."""
        return float(
            np.average(CONTROL_PATTERN, weights=expected(control)) - CONTROL_PATTERN @ born / born.sum()
        )

    if score(-_WIDEST_CONTROL) * score(_WIDEST_CONTROL) > 0:
        return None
    control = brentq(score, -_WIDEST_CONTROL, _WIDEST_CONTROL)
    return CoaleTrussell(float(born.sum() / expected(control).sum()), control)


def _birth_noise(population: Population, marital: Fertility) -> Floats:
    """The covariance of the births at 20-24 ... 45-49, with the exposure's noise."""
    groups = marital.five_year
    if not marital.variant.is_modelled:
        deviations = (groups.upper - groups.lower) / (2 * Z_95) * groups.exposure / 1000
        return np.diag(np.nan_to_num(deviations[1:]) ** 2)
    # Variant F's own intervals are narrowed by its model, which this fit does not use.
    division = Fertilities(population, marital.variant).division
    fitted, one_child = division.schedule, division.births.one_child
    expected = (fitted.rates * fitted.exposure)[1:]
    from_curve = expected[:, None] * fitted.exposure_noise[1:]
    return np.diag(expected * one_child * fitted.dispersion[1:]) + from_curve @ from_curve.T


def with_intervals(
    fit: CoaleTrussell, population: Population, marital: Fertility
) -> tuple[Estimate, Estimate]:
    """M and m with 95% intervals for chance, by the sandwich formula for a fit to `marital`'s counts."""
    expected = fit.rates * marital.five_year.exposure[1:]
    design = np.array([np.ones(len(expected)), CONTROL_PATTERN])
    pull = np.linalg.solve(design * expected @ design.T, design)
    level, control = (Z_95 * np.sqrt(np.diag(pull @ _birth_noise(population, marital) @ pull.T))).tolist()
    return (
        Estimate(fit.level, fit.level * float(np.exp(-level)), fit.level * float(np.exp(level))),
        Estimate(fit.control, fit.control - control, fit.control + control),
    )
