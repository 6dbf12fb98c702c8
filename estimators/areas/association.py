"""Whether two measures go together from area to area."""

from dataclasses import dataclass

import numpy as np

from estimators.own_children.counts import Floats
from estimators.own_children.differences import SIGNIFICANCE

_LEAST_AREAS = 5


@dataclass(frozen=True)
class Association:
    correlation: float
    p_value: float

    @property
    def is_beyond_chance(self) -> bool:
        return self.p_value < SIGNIFICANCE


def association(x: Floats, y: Floats) -> Association | None:
    """Pearson's correlation and its two-sided test. None with too few areas, or if either does not vary."""
    from scipy.special import betainc

    if len(x) < _LEAST_AREAS or not (np.ptp(x) and np.ptp(y)):
        return None
    correlation = float(np.corrcoef(x, y)[0, 1])
    return Association(correlation, float(betainc((len(x) - 2) / 2, 0.5, max(1 - correlation**2, 0))))
