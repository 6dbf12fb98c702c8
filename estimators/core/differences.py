"""Whether the totals of groups with no one in common differ by more than chance."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from estimators.core.arrays import Floats
from estimators.core.estimate import Estimate, SamplingError
from estimators.core.intervals import Z_95

SIGNIFICANCE = 0.05
_ENOUGH_EXPECTED, _DRAWS = 5, 1999


def _error_of(total: Estimate) -> SamplingError:
    return total.error or SamplingError(((total.upper - total.lower) / (2 * Z_95)) ** 2, np.zeros(0), None)


def _variance(error: SamplingError) -> float:
    return float(error.own_variance + error.shared @ error.shared)


def _shared(first: SamplingError, second: SamplingError) -> float:
    is_common = first.source is not None and first.source == second.source
    return float(first.shared @ second.shared) if is_common else 0.0


def _covariance(totals: Sequence[Estimate]) -> Floats:
    """Variances add, but for the noise of a marriage curve or a standard that the groups share."""
    errors = [_error_of(total) for total in totals]
    shared = [[_shared(first, second) for second in errors] for first in errors]
    np.fill_diagonal(covariance := np.array(shared), [*map(_variance, errors)])
    return covariance


def difference(first: Estimate, second: Estimate) -> Estimate:
    """The first less the second, with a 95% interval. It is missing if either is, with the reason."""
    for total in (first, second):
        if total.is_missing:
            return Estimate.missing(total.note)
    one, other = _error_of(first), _error_of(second)
    gap = first.value - second.value
    margin = Z_95 * (_variance(one) + _variance(other) - 2 * _shared(one, other)) ** 0.5
    flag = first.flag or second.flag
    return Estimate(gap, gap - margin, gap + margin, flag, flag)


def chance_of_gap(gap: Estimate) -> float:
    """The chance of a difference this far from zero, either way, if the truth were none."""
    deviation = (gap.upper - gap.lower) / (2 * Z_95)
    return math.erfc(abs(gap.value) / deviation / math.sqrt(2)) if deviation > 0 else math.nan


def chance_of_spread(totals: Sequence[Estimate]) -> float:
    """The chance of so large a Cochran's Q if they were all truly equal. For two, it is `chance_of_gap`."""
    from scipy.special import chdtrc

    values, covariance = np.array([total.value for total in totals]), _covariance(totals)
    if len(totals) > 2 and values.min() >= 0:
        # A total that is low by chance seems surer than it is, which among many small groups doubles the
        # false alarms. The variance of a square root does not depend on its size. A zero takes its
        # interval's.
        sizes = np.where(values > 0, values, [total.upper / 4 for total in totals])
        values, covariance = np.sqrt(values), covariance / (4 * np.sqrt(np.outer(sizes, sizes)))
    contrasts = np.diff(np.eye(len(totals)), axis=0)
    gaps, variances = contrasts @ values, contrasts @ covariance @ contrasts.T
    if not np.isfinite(variances).all() or np.linalg.matrix_rank(variances) < len(gaps):
        return math.nan
    return float(chdtrc(len(gaps), gaps @ np.linalg.solve(variances, gaps)))


def chance_of_counts(events: ArrayLike, trials: ArrayLike) -> float:
    """The chance of shares this uneven if every group had the same, by Pearson's statistic.

    Where a group expects few events the distribution is drawn, so that a zero is data like any other.
    """
    from scipy.special import chdtrc

    counts, sizes = np.round(np.array([events, trials], dtype=float)).astype(np.int64)
    counts, sizes = counts[sizes > 0], sizes[sizes > 0]
    if len(sizes) < 2:
        return math.nan
    share = counts.sum() / sizes.sum()
    if share in (0, 1):
        return 1.0

    def statistic(drawn: NDArray[np.int64]) -> Floats:
        return np.asarray(((drawn - sizes * share) ** 2 / (sizes * share * (1 - share))).sum(axis=-1))

    if sizes.min() * min(share, 1 - share) >= _ENOUGH_EXPECTED:
        return float(chdtrc(len(sizes) - 1, statistic(counts)))
    drawn = np.random.default_rng(0).multivariate_hypergeometric(sizes, counts.sum(), _DRAWS)
    return float((1 + (statistic(drawn) >= statistic(counts) * (1 - 1e-9)).sum()) / (1 + _DRAWS))
