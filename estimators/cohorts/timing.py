"""Was a peak in births more children, or the same children at another time?

Only cohorts that have finished can tell. One year's extra births are spread over many cohorts, so a small
excess in each does not show timing; and an unfinished cohort shows earlier births as more births.
"""

import math
from dataclasses import dataclass

import numpy as np

from estimators.cohorts.rates import Rates, average, by_calendar_year
from estimators.core.estimate import Estimate
from estimators.core.verdict import Verdict, cannot_tell, judge

# Childbearing has ended where the last year of the table adds under this share to a family.
_LAST_SHARE = 0.02
_FEWEST_OTHERS = 3
# The cohorts that bore the peak must hold this share of its extra births, and each at least the least.
_MOST_OF_THE_PEAK, _LEAST_OF_THE_PEAK = 0.9, 0.02


@dataclass(frozen=True)
class Timing:
    """`added` is the share of the peak's extra births that made families larger: 0 is pure timing."""

    added: Estimate
    verdict: Verdict  # On whether the families that bore the peak ended at another size than the rest.
    sizes: tuple[float, float] = (math.nan, math.nan)  # Theirs and the others', per 1,000 marriages.

    @property
    def is_mostly_timing(self) -> bool:
        return self.added.upper < 0.5


def excess_on_shared_durations(rates: Rates, year: int, cohort: int) -> tuple[list[int], float, float]:
    """The durations that both reach, and there how far a year and a cohort stand above average, in per cent.

    Both count from the first cohort's row.
    """
    of_year, of_cohort, usual = by_calendar_year(rates)[year], rates[cohort], average(rates)
    shared = np.isfinite(of_year + of_cohort)
    if not usual[shared].sum() > 0:
        return [], math.nan, math.nan
    by_year, by_cohort = (
        float(100 * own[shared].sum() / usual[shared].sum() - 100) for own in (of_year, of_cohort)
    )
    return (np.flatnonzero(shared) + 1).tolist(), by_year, by_cohort


def timing_of_peak(rates: Rates, year: int) -> Timing:
    """Set the finished cohorts that bore the extra births of `year` against the other finished ones."""
    from scipy.special import stdtr, stdtrit

    usual, sizes = np.nanmedian(rates[:, np.isfinite(rates).any(axis=0)], axis=0), rates.sum(axis=1)
    if len(usual) < rates.shape[1] or usual[-1] > _LAST_SHARE * usual.sum():
        return _untold("no cohort is followed until its families were complete")
    extra = np.zeros(len(rates))
    for lag, rate in enumerate(by_calendar_year(rates)[year]):
        if rate > usual[lag]:
            extra[year - lag] = rate - usual[lag]
    is_finished = np.isfinite(sizes)
    bore_it = is_finished & (extra > _LEAST_OF_THE_PEAK * extra.sum())
    if not extra[is_finished].sum() >= _MOST_OF_THE_PEAK * extra.sum() > 0 or not bore_it.any():
        return _untold("the cohorts that bore those children had not all finished")
    theirs, others = sizes[bore_it], sizes[is_finished & ~bore_it]
    if len(others) < _FEWEST_OTHERS:
        return _untold("too few other cohorts had finished to set them against")

    scale = len(theirs) / extra[bore_it].sum()
    added, degrees = scale * (theirs.mean() - others.mean()), len(others) - 1
    # A table with no noise at all still has its rounding.
    error = max(scale * others.std(ddof=1) * math.sqrt(1 / len(theirs) + 1 / len(others)), 0.01)
    margin = error * stdtrit(degrees, 0.975)
    verdict = judge(float(2 * stdtr(degrees, -abs(added) / error)))
    return Timing(Estimate(added, added - margin, added + margin), verdict, (theirs.mean(), others.mean()))


def _untold(reason: str) -> Timing:
    return Timing(Estimate.missing(reason), cannot_tell(reason))
