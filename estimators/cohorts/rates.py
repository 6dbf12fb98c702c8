"""Births by marriage cohort and duration, and the ways to rearrange them.

A table of rates has a row for each of a run of consecutive cohorts and a column for each duration, the
first year of marriage being duration 1. It holds births per 1,000 marriages, and NaN where none was observed.

Source: Taylor (1952), "Cohort analysis of fertility in England and Wales, 1939-50", British Journal of
Social Medicine 6.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

Rates = NDArray[np.float64]


@dataclass(frozen=True)
class Stacks:
    """Columns of rates by duration. `unobserved` is the average rate at the durations that each lacks."""

    rates: Rates
    unobserved: Rates

    @property
    def heights(self) -> Rates:
        return np.nansum(self.rates, axis=1) + self.unobserved


def calendar_year(cohort: int, duration: int) -> int:
    """The year to which Taylor assigns a duration's births.

    >>> calendar_year(1939, 9)
    1947
    """
    return cohort + duration - 1


def cohort_of(year: int, duration: int) -> int:
    return year - duration + 1


def rates_from_counts(births: ArrayLike, marriages: ArrayLike, straddle: bool = False) -> Rates:
    """1,000 x births / the marriages of their cohort. Cohorts are the first axis of both.

    A calendar year's births at one duration really come from the weddings of two years. `straddle` divides
    by the mean of the cohort's marriages and those of the year before, so the first cohort has no rates.
    """
    births, marriages = np.asarray(births, dtype=float), np.asarray(marriages, dtype=float)
    if straddle:
        marriages = (marriages + np.append(np.nan, marriages[:-1])) / 2
    return (1000 * _divide(births.T, marriages)).T


def by_calendar_year(rates: Rates) -> Rates:
    """The same cells with a row for each calendar year, starting from the first cohort's (Figure 2)."""
    cohorts, durations = rates.shape
    years = np.full((cohorts + durations - 1, durations), np.nan)
    for lag in range(durations):
        years[lag : lag + cohorts, lag] = rates[:, lag]
    return years


def stack(rates: Rates) -> Stacks:
    """Make rows comparable in height, though the earliest years and the latest cohorts are incomplete."""
    return Stacks(rates, np.isnan(rates) @ np.nan_to_num(average(rates)))


def cumulate(rates: ArrayLike) -> Rates:
    """Births so far at each duration (Table V); missing from the first gap on.

    >>> cumulate([232, 232, 166]).tolist()
    [232.0, 464.0, 630.0]
    """
    return np.cumsum(np.asarray(rates, dtype=float), axis=-1)


def average(rates: Rates) -> Rates:
    """Taylor's norm: the simple mean, at each duration, of the cohorts that have reached it."""
    return _divide(np.nansum(rates, axis=0), np.sum(~np.isnan(rates), axis=0))


def benchmark(rates: Rates) -> tuple[NDArray[np.intp], Rates]:
    """The rows of the cohorts that are followed longest, and their mean births so far.

    Its members are the same at every duration. Against `average`, a cohort would seem to catch up merely
    because more fertile ones drop out.

    >>> benchmark(np.array([[1, 2], [3, 4], [9, np.nan]]))[1].tolist()
    [2.0, 5.0]
    """
    cumulated = cumulate(rates)
    followed = np.isfinite(cumulated).sum(axis=1)
    members = np.flatnonzero(followed == followed.max())
    return members, cumulated[members].mean(axis=0)


def yearly_change(rates: ArrayLike) -> Rates:
    """Per cent change on the same cohort's rate a year earlier (Table IV). First births of 1939:

    >>> yearly_change([227, 197, 97]).round().tolist()
    [nan, -13.0, -51.0]
    """
    rates = np.asarray(rates, dtype=float)
    change = np.full_like(rates, np.nan)
    change[..., 1:] = percent_of(rates[..., 1:], rates[..., :-1]) - 100
    return change


def percent_of(rates: ArrayLike, base: ArrayLike) -> Rates:
    """One group against another (Tables X and XI). Brides of 21-25 against those of 16-20:

    >>> percent_of([232, 464], [465, 748]).round(1).tolist()
    [49.9, 62.0]
    """
    return 100 * _divide(rates, base)


def family_sizes(cumulated_by_parity: ArrayLike) -> Rates:
    """Per cent of marriages with 0, 1, 2... children; the last share is of that many or more.

    With F[k] the k-th births so far per marriage and F[0] = 1, the share with exactly k is F[k] - F[k+1].
    The 1939 cohort, married at 21-25, after ten years (Table VIII):

    >>> family_sizes([792, 497, 188]).round(1).tolist()
    [20.8, 29.5, 30.9, 18.8]
    """
    at_least = np.concatenate([[1000], np.asarray(cumulated_by_parity, dtype=float), [0]])
    return (at_least[:-1] - at_least[1:]) / 10


def births_from_family_sizes(percentages: ArrayLike) -> Rates:
    """The inverse of `family_sizes`: first, second... births so far per 1,000 marriages."""
    return 10 * np.cumsum(np.asarray(percentages, dtype=float)[:0:-1])[::-1]


def mean_family_size(
    children: ArrayLike, weights: ArrayLike, squared_weights: ArrayLike
) -> tuple[float, float | None]:
    """The weighted mean of children ever born, and the half-width of its 95% interval (Student's t).

    `weights` sums the wives' weights at each number of `children`. There is no interval for a single wife.
    """
    from scipy.special import stdtrit

    children, weights, squared = (np.asarray(x, dtype=float) for x in (children, weights, squared_weights))
    mean = float(children @ weights / weights.sum())
    wives = weights.sum() ** 2 / squared.sum()
    if wives < 2:
        return mean, None
    variance = squared @ (children - mean) ** 2 / weights.sum() ** 2 * wives / (wives - 1)
    return mean, float(stdtrit(wives - 1, 0.975) * np.sqrt(variance))


def _divide(above: ArrayLike, below: ArrayLike) -> Rates:
    below = np.asarray(below, dtype=float)
    return np.asarray(above, dtype=float) / np.where(below == 0, np.nan, below)
