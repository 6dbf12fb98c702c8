"""Survival from life tables, and a model life table for when only child mortality is known.

Tables here are Lx columns with radix 1: the share of births alive at each completed age. NaN is unknown.
"""

import numpy as np
from numpy.typing import ArrayLike

from estimators.core.arrays import Floats

CHILD_AGES = 15
OLDEST_WOMAN = 65
MOST_YEARS_BACK = 15
LOWEST_Q5, HIGHEST_Q5 = 0.001, 0.7

# Wilmoth, Zureick, Canudas-Romo, Inoue and Sawyer (2012), females, as Hauer and Schmertmann (2020) use them.
# The columns are a, b, c and v; the rows are ages 0, 5-9, 10-14 ... 45-49.
_COEFFICIENTS = np.array(
    [
        [-0.6619, 0.7684, -0.0277, 0.0],
        [-2.5608, 1.7937, 0.1082, 0.2788],
        [-3.2435, 1.6653, 0.1088, 0.3423],
        [-3.1099, 1.5797, 0.1147, 0.4007],
        [-2.9789, 1.5053, 0.1011, 0.4133],
        [-3.0185, 1.3729, 0.0815, 0.3884],
        [-3.0201, 1.2879, 0.0778, 0.3391],
        [-3.1487, 1.1071, 0.0637, 0.2829],
        [-3.2690, 0.9339, 0.0533, 0.2246],
        [-3.5202, 0.6642, 0.0289, 0.1774],
    ]
)
# The model is silent on these. They are round means of the Human Mortality Database's tables for Sweden,
# Denmark, and England and Wales, in years with q5 over 0.1.
_SHARES_OF_HAZARD_AT_1_TO_4 = np.array([0.45, 0.25, 0.17, 0.13])
_YEAR_LIVED_BY_INFANTS_WHO_DIE = 0.31
_YEARLY_RISE_AFTER_49 = 0.06


def log_quadratic_rates(q5: ArrayLike, k: ArrayLike = 0.0) -> Floats:
    """Death rates at ages 0, 5-9, 10-14 ... 45-49, along a new last axis.

    ln mu = a + b h + c h^2 + v k, where h = ln q5 (Wilmoth et al. 2012).

    >>> log_quadratic_rates(0.1)[:3].round(4).tolist()
    [0.0759, 0.0022, 0.0015]
    """
    h = np.log(np.asarray(q5, dtype=float))[..., None]
    a, b, c, v = _COEFFICIENTS.T
    return np.exp(a + b * h + c * h**2 + v * np.asarray(k, dtype=float)[..., None])


def infant_mortality_given(q5: ArrayLike) -> Floats:
    """The model's chance of dying before age 1: 1 - exp(-mu0)."""
    return -np.expm1(-log_quadratic_rates(q5)[..., 0])


def q5_given(infant_mortality: float) -> float:
    """The under-five mortality at which the model has this infant mortality."""
    candidates = np.geomspace(LOWEST_Q5, HIGHEST_Q5, 4000)
    return float(np.interp(infant_mortality, infant_mortality_given(candidates), candidates))


def model_life_table(q5: float, infant_mortality: float | None = None) -> Floats:
    """Lx at ages 0-65 by the log-quadratic model, with its own infant mortality unless one is given."""
    rates = log_quadratic_rates(q5)
    infant_hazard = rates[0] if infant_mortality is None else -np.log1p(-infant_mortality)
    hazards = np.concatenate(
        [
            [infant_hazard],
            (-np.log1p(-q5) - infant_hazard) * _SHARES_OF_HAZARD_AT_1_TO_4,
            np.repeat(rates[1:], 5),
            rates[-1] * np.exp(_YEARLY_RISE_AFTER_49 * (np.arange(50, OLDEST_WOMAN + 1) - 47)),
        ]
    )
    return years_lived(np.exp(-np.append(0, hazards.cumsum())))


def years_lived(survivors: Floats) -> Floats:
    """Lx from lx, the share alive on each birthday. The result is one age shorter."""
    lived = np.full(len(survivors) - 1, 0.5)
    lived[0] = _YEAR_LIVED_BY_INFANTS_WHO_DIE
    return survivors[1:] + lived * (survivors[:-1] - survivors[1:])


def survival_in_table(table: Floats) -> Floats:
    """[x, n]: the chance that someone aged x survived the last n years, L[x] / L[x-n]."""
    earlier = np.arange(len(table))[:, None] - np.arange(MOST_YEARS_BACK + 1)
    return np.where(earlier >= 0, table[:, None] / table[earlier.clip(0)], np.nan)


def survival_along_diagonals(tables: Floats) -> tuple[Floats, Floats]:
    """The share of births alive at ages 0-14, and survival as in `survival_in_table`, for real cohorts.

    `tables[n]` is the period table of n years before the census, for n = 0-15. In any year, a cohort passes
    from age x-1 to x with that year's L[x] / L[x-1]. The census is taken to fall at mid-year, so each year
    before it takes the geometric mean of the two calendar years that it spans.
    """
    entering = tables / np.hstack([np.ones((len(tables), 1)), tables[:, :-1]])
    entering = np.sqrt(entering[:-1] * entering[1:])
    back = np.arange(MOST_YEARS_BACK)
    age_then = np.arange(tables.shape[1])[:, None] - back
    survived = np.where(age_then >= 0, entering[back, age_then.clip(0)], np.nan).cumprod(axis=1)
    return survived.diagonal()[:CHILD_AGES], np.hstack([np.ones((len(survived), 1)), survived])
