"""Marshall's (1991) global empirical Bayes estimator, and the test of whether areas differ at all."""

from dataclasses import dataclass

import numpy as np

from estimators.core.arrays import Floats, ratio
from estimators.core.differences import SIGNIFICANCE
from estimators.core.verdict import Outcome, Verdict, judge

LEAST_AREAS = 3
# Estimated variances can be a tenth too low, and more in the tails, so tests allow for that.
VARIANCE_ALLOWANCE = 1.15
# Of the spread: less is no pattern to speak of, though a thousand areas can make it significant.
LEAST_SHARE = 0.15


@dataclass(frozen=True)
class Shrinkage:
    """How the ratios of some areas vary."""

    mean: float  # Marshall's b.
    real: float  # His a: the variance that is left once chance is taken out.
    observed: float  # The variance of the ratios, weighted by size.
    weights: Floats  # How much of its distance from the mean each area keeps.
    variances: Floats  # Each area's, from chance alone.
    p_value: float  # Of so wide a spread among areas that are all alike.

    @property
    def share_real(self) -> float:
        return self.real / self.observed if self.real else 0.0

    @property
    def is_beyond_chance(self) -> bool:
        return self.share_real >= LEAST_SHARE and self.p_value < SIGNIFICANCE

    @property
    def verdict(self) -> Verdict:
        verdict = judge(self.p_value)
        if verdict.differs and not self.is_beyond_chance:
            return Verdict(Outcome.CHANCE, "the spread is hardly wider than chance would make it")
        return verdict

    def smoothed(self, ratios: Floats) -> Floats:
        return self.mean + (ratios - self.mean) * self.weights


def marshall(observed: Floats, expected: Floats, variances: Floats | None = None) -> Shrinkage:
    """With r = O / E, and v the variance of r by chance (b / E unless given):

        b = sum O / sum E        a = max(0, sum E (r - b)^2 / sum E - sum E v / sum E)
        smoothed r = b + (r - b) a / (a + v)

    An area that is NaN, or in which nothing is expected, takes no part and has a weight of NaN.

    >>> deaths, children = np.array([10.0, 30.0, 20.0]), np.full(3, 100.0)
    >>> marshall(deaths, children).smoothed(deaths / children).round(2).tolist()
    [0.13, 0.27, 0.2]
    """
    counts = (expected > 0) & np.isfinite(observed)
    if variances is not None:
        counts &= np.isfinite(variances)
    nothing = np.full(len(expected), np.nan)
    if not counts.any():
        return Shrinkage(np.nan, 0.0, 0.0, nothing, nothing, 1.0)
    sizes, ratios = expected[counts], observed[counts] / expected[counts]
    mean = float(np.average(ratios, weights=sizes))
    chance = np.where(counts, ratio(np.asarray(mean), expected) if variances is None else variances, np.nan)
    spread = float(np.average((ratios - mean) ** 2, weights=sizes))
    real = max(0.0, spread - float(np.average(chance[counts], weights=sizes)))
    chi_squared = float(ratio((ratios - mean) ** 2, chance[counts], otherwise=0).sum())
    if variances is not None:
        chi_squared /= VARIANCE_ALLOWANCE
    weights = ratio(np.asarray(real), real + chance, otherwise=0)
    return Shrinkage(mean, real, spread, weights, chance, _upper_tail(chi_squared, len(sizes) - 1))


def _upper_tail(chi_squared: float, degrees: int) -> float:
    from scipy.special import chdtrc

    return float(chdtrc(degrees, chi_squared)) if degrees else 1.0
