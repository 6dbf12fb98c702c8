"""What sets one place apart from another: the rows of Reid and colleagues' Table 1."""

import numpy as np

from estimators.core.arrays import Floats
from estimators.core.estimate import Estimate
from estimators.core.intervals import Z_95
from estimators.mortality.life_tables import years_lived


def men_per_100_women(men: Floats, women: Floats) -> Estimate:
    """With a 95% interval. Each holds a number of people, and the sum of their squared weights.

    >>> round(men_per_100_women(np.array([69, 69]), np.array([100, 100])).value)
    69
    """
    if not (men[0] and women[0]):
        return Estimate.missing("It needs both men and women of these ages.")
    value, spread = (
        100 * men[0] / women[0],
        np.exp(Z_95 * np.sqrt(men[1] / men[0] ** 2 + women[1] / women[0] ** 2)),
    )
    return Estimate(float(value), float(value / spread), float(value * spread))


def infant_mortality(infants_alive: float) -> float:
    """Deaths before age 1 per 1,000 births, from the share of the last year's births still alive (L0).

    >>> round(infant_mortality(0.931))
    100
    """
    lived_by_those_who_die = years_lived(np.array([1.0, 0.0]))[0]
    return float(1000 * (1 - infants_alive) / (1 - lived_by_those_who_die))
