"""The Princeton indices, and Coale and Trussell's M and m. docs/trends.md gives the constants' sources."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from estimators.own_children.noise import ratio

Floats = NDArray[np.float64]

# Births a year to a married Hutterite woman at 15-19 ... 45-49, as Coale set them for the Princeton project.
HUTTERITE_RATES = np.array([0.300, 0.550, 0.502, 0.447, 0.406, 0.222, 0.061])
# Coale and Trussell's n(a) and v(a) at 20-24 ... 45-49.
NATURAL_FERTILITY = np.array([0.460, 0.431, 0.395, 0.322, 0.167, 0.024])
CONTROL_PATTERN = np.array([0, -0.279, -0.667, -1.042, -1.414, -1.671])
_WIDEST_CONTROL = 10


@dataclass(frozen=True)
class Princeton:
    """NaN marks an index with nobody at risk."""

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
