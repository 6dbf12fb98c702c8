"""Parity progression, and how cohorts rank on family size."""

import numpy as np
from numpy.typing import ArrayLike

from estimators.cohorts.rates import Rates
from estimators.core.arrays import ratio
from estimators.core.intervals import wilson_interval

GRADES = 12


def at_least(by_size: ArrayLike) -> Rates:
    """From the numbers with exactly 0, 1, 2... children to the numbers with that many or more."""
    return np.cumsum(np.asarray(by_size, dtype=float)[::-1])[::-1]


def parity_progression(by_size: ArrayLike) -> Rates:
    """F[k+1] / F[k]: of the couples with at least k children, the share who had another. NaN if none had k.

    `by_size` holds numbers or shares, the last being of that many children or more. Taylor's brides of 1939,
    married at 21-25, after ten years:

    >>> parity_progression([20.8, 29.5, 30.9, 18.8]).round(3).tolist()
    [0.792, 0.628, 0.378]
    """
    reached = at_least(by_size)
    return ratio(reached[1:], reached[:-1])


def progression_limits(by_size: ArrayLike, squared_weights: ArrayLike) -> tuple[Rates, Rates]:
    """Wilson's 95% interval for each ratio, on the effective number of wives who reached its first parity."""
    share = parity_progression(by_size)
    wives = ratio(at_least(by_size) ** 2, at_least(squared_weights))[:-1]
    return wilson_interval(share, wives)


def grades(shares: ArrayLike) -> Rates:
    """Taylor's (1952) Table IX: ranks stretched to run from 1, the highest share, to 12. Ties share a rank.

    >>> grades([30, 10, 20, float("nan")]).tolist()
    [1.0, 12.0, 6.0, nan]
    """
    shares = np.round(np.asarray(shares, dtype=float), 6)
    known = shares[~np.isnan(shares)]
    if len(known) < 2 or not np.ptp(known):
        return np.full(len(shares), np.nan)
    ahead = (known > shares[:, None]).sum(axis=1) + ((known == shares[:, None]).sum(axis=1) - 1) / 2
    return np.where(np.isnan(shares), np.nan, np.round(1 + ahead * (GRADES - 1) / (len(known) - 1)))
