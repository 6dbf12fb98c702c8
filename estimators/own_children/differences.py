"""Whether the totals of groups with no one in common differ by more than chance."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from estimators.own_children.counts import Floats
from estimators.own_children.noise import Z_95
from estimators.own_children.results import SamplingError, Total

SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class Spread:
    """Cochran's Q for several totals, and the chance of one as large if they were all truly equal."""

    q: float
    degrees: int
    chance: float

    @property
    def is_real(self) -> bool:
        return self.chance < SIGNIFICANCE


def _error_of(total: Total) -> SamplingError:
    return total.error or SamplingError(((total.upper - total.lower) / (2 * Z_95)) ** 2, np.zeros(0), None)


def _variance(error: SamplingError) -> float:
    return float(error.own_variance + error.shared @ error.shared)


def _shared(first: SamplingError, second: SamplingError) -> float:
    is_common = first.source is not None and first.source == second.source
    return float(first.shared @ second.shared) if is_common else 0.0


def _covariance(totals: Sequence[Total]) -> Floats:
    """Variances add, but for the noise of a marriage curve or a standard that the groups share."""
    errors = [_error_of(total) for total in totals]
    shared = [[_shared(first, second) for second in errors] for first in errors]
    np.fill_diagonal(covariance := np.array(shared), [*map(_variance, errors)])
    return covariance


def difference(first: Total, second: Total) -> Total:
    """The first less the second, with a 95% interval. It is missing if either is, with the reason."""
    for total in (first, second):
        if total.value != total.value:
            return Total(note=total.note)
    one, other = _error_of(first), _error_of(second)
    gap = first.value - second.value
    margin = Z_95 * (_variance(one) + _variance(other) - 2 * _shared(one, other)) ** 0.5
    flag = first.flag or second.flag
    return Total(gap, gap - margin, gap + margin, flag, flag)


def excludes_zero(gap: Total) -> bool:
    return gap.lower > 0 or gap.upper < 0


def spread(totals: Sequence[Total]) -> Spread | None:
    """Test first whether any differ, so that the widest of many gaps is not taken for a finding.

    Missing totals are passed over. None if fewer than two remain. For two, it agrees with `difference`.
    """
    from scipy.special import chdtrc

    known = [total for total in totals if not np.isnan(total.value)]
    if len(known) < 2:
        return None
    values, covariance = np.array([total.value for total in known]), _covariance(known)
    if len(known) > 2:
        # A total that is low by chance seems surer than it is, which among many small groups doubles the
        # false alarms. The variance of a square root does not depend on its size.
        values = np.sqrt(values)
        covariance /= 4 * np.outer(values, values)
    contrasts = np.diff(np.eye(len(known)), axis=0)
    gaps = contrasts @ values
    q = float(gaps @ np.linalg.solve(contrasts @ covariance @ contrasts.T, gaps))
    return Spread(q, len(gaps), float(chdtrc(len(gaps), q)))
