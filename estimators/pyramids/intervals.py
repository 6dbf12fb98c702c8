"""80% intervals that allow for the methods' own error, as well as for chance.

Chance alone makes an interval far too narrow for a large population, where nearly all of the error comes
from an unusual age pattern, migration, or children missed. That error is added on the log scale. It is
larger in a county than in a nation, so it slides from one size to the other with the number of women.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from estimators.core.arrays import Floats

COVERAGE = 0.8
TAILS = (0.1, 0.9)
_HALFWAY_WOMEN = 500_000  # Few counties have more women than this, and few nations have fewer.


class MethodError(NamedTuple):
    """Half the width of an 80% interval for log TFR, apart from chance."""

    local: float
    national: float

    def at(self, women: ArrayLike) -> Floats:
        share_local = 1 / (1 + np.asarray(women, dtype=float) / _HALFWAY_WOMEN)
        return self.national + (self.local - self.national) * share_local


# From `python -m rebuild.pyramids errors`, on populations whose TFR is known.
METHOD_ERRORS = {
    "itfr": MethodError(local=0.109, national=0.069),
    "xtfr": MethodError(local=0.074, national=0.048),
    "itfr_plus": MethodError(local=0.108, national=0.071),
    "xtfr_plus": MethodError(local=0.074, national=0.051),
    "btfr": MethodError(local=0.071, national=0.034),
}


def chance_limits(children: float) -> tuple[float, float]:
    """The 80% interval for the children expected, given the number counted (Jeffreys's).

    >>> [round(limit) for limit in chance_limits(100)]
    [88, 114]
    """
    from scipy.special import gammaincinv

    low, high = gammaincinv(children + 0.5, TAILS)
    return min(float(low), children), float(high)


def widened(value: float, low: float, high: float, error: float) -> tuple[float, float]:
    """An interval about `value`, with an independent error added to each side on the log scale.

    >>> [round(limit, 2) for limit in widened(4, 4, 4, math.log(1.25))]
    [3.2, 5.0]
    """
    if low <= 0:
        return 0.0, high * math.exp(error)
    below, above = (math.hypot(math.log(limit / value), error) for limit in (low, high))
    return value * math.exp(-below), value * math.exp(above)
