"""Which areas stand out from the rest, and whether the rest differ.

One exceptional area inflates Marshall's `a`, and a map would then colour the others' noise.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from estimators.areas.smoothing import LEAST_AREAS, VARIANCE_ALLOWANCE, Shrinkage, marshall
from estimators.core.arrays import Floats, filled, ratio
from estimators.core.verdict import judge

Flags = NDArray[np.bool_]
# Beyond these, exceptions are the rule.
_MOST_EXCEPTIONS, _AREAS_PER_EXCEPTION = 10, 4


@dataclass(frozen=True)
class Pattern:
    is_tested: Flags
    is_exception: Flags
    rest: Shrinkage  # Of those that are tested, and are no exception.
    chances: Floats  # Of each area's distance from the rest, as if it were the only one looked at.

    @property
    def areas(self) -> int:
        """How many were tested."""
        return int(self.is_tested.sum())


@dataclass(frozen=True)
class AreaEvidence:
    """Unbiased figures, and their variances by chance at the level of all the areas together."""

    figures: Floats
    sizes: Floats
    variances: Floats
    is_percentage: bool

    @property
    def is_usable(self) -> Flags:
        return (self.sizes > 0) & np.isfinite(self.figures) & np.isfinite(self.variances)

    @property
    def mean(self) -> float:
        return self._mean_of(self.is_usable)

    def _mean_of(self, among: Flags) -> float:
        return float(np.average(self.figures[among], weights=self.sizes[among]))

    def _variance_at(self, level: float) -> float:
        """Up to a factor: a count is Poisson, and a percentage binomial."""
        return level * (1 - level / 100) if self.is_percentage else level

    def _spread_of(self, among: Flags) -> Shrinkage:
        of_all = self._variance_at(self.mean)
        scale = self._variance_at(self._mean_of(among)) / of_all if of_all else 1
        return marshall(self.figures * self.sizes, np.where(among, self.sizes, 0), scale * self.variances)

    def _chances(self, is_rest: Flags, real: float) -> Floats:
        """Each area against the others of the rest, who truly vary by `real`.

        It is a likelihood-ratio test of two counts, which unlike a normal one holds far out in the tail of a
        small area, and for a count of zero.
        """
        from scipy.special import kl_div, stdtr

        # The exposure at which a count would vary as much.
        variances = VARIANCE_ALLOWANCE * self.variances + real
        own = ratio(np.asarray(self._variance_at(self.mean)), variances, otherwise=0)
        in_rest, figures = np.where(is_rest, own, 0), filled(self.figures)
        others = in_rest.sum() - in_rest
        theirs = np.maximum(ratio(in_rest @ figures - in_rest * figures, others), 0)
        half_a_count = ratio(np.asarray(0.5), own)
        ours = figures - np.clip(figures - theirs, -half_a_count, half_a_count)
        both = ratio(own * ours + others * theirs, own + others)
        deviance = own * kl_div(ours, both) + others * kl_div(theirs, both)
        if self.is_percentage:
            left = np.maximum(100 - np.array([ours, theirs, both]), 0)
            deviance += own * kl_div(left[0], left[2]) + others * kl_div(left[1], left[2])
        # `real` is itself uncertain: Satterthwaite's degrees of freedom.
        degrees = (is_rest.sum() - 1) * ratio(variances, np.asarray(real), otherwise=1000) ** 2
        return filled(2 * stdtr(degrees, -np.sqrt(2 * np.maximum(deviance, 0))), 1)

    def pattern(self, has_figure: Flags) -> Pattern | None:
        """None if too few of the areas that have a figure can be compared.

        The furthest are set aside together, so that none hides another. Those that do not stand out from
        the rest then go back, until all that remain do.
        """
        is_tested = has_figure & self.is_usable
        areas = int(is_tested.sum())
        if areas < LEAST_AREAS:
            return None
        furthest = np.argsort(np.where(is_tested, self._chances(is_tested, 0), np.inf), kind="stable")
        exceptions = furthest[: min(_MOST_EXCEPTIONS, areas // _AREAS_PER_EXCEPTION)].tolist()
        while True:
            is_rest = is_tested.copy()
            is_rest[exceptions] = False
            rest = self._spread_of(is_rest)
            chances = self._chances(is_rest, rest.real if rest.is_beyond_chance else 0)
            standing = [at for at in exceptions if judge(chances[at], among=areas).differs]
            if standing == exceptions:
                return Pattern(is_tested, is_tested & ~is_rest, rest, np.where(is_tested, chances, np.nan))
            exceptions = standing
