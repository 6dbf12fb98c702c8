"""From unfinished marriages to completed family size and replacement (Taylor 1952, section 5)."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from estimators.cohorts.rates import Rates

END_OF_FERTILE_LIFE = 45
FEMALE_SHARE = 0.4852
_FITTED_DURATIONS = 4
_YEARS_NEEDED = 10


@dataclass(frozen=True)
class Completion:
    """Children per marriage at the end of fertile life. `note` says how it was found, or why it was not."""

    size: float | None
    note: str
    durations: Rates = field(default_factory=lambda: np.empty(0))
    curve: Rates = field(default_factory=lambda: np.empty(0))  # Births so far per 1,000 at `durations`.


def fertile_years(youngest_age_at_marriage: int) -> int:
    """Taylor's length of fertile marriage: 29 years for brides of 16-20, 24 for those of 21-25."""
    return max(END_OF_FERTILE_LIFE - youngest_age_at_marriage, 1)


def completed_size(mean_cumulated: ArrayLike, span: int) -> Completion:
    """Fit size - c (span - duration)^2 by least squares to the last four durations observed.

    `mean_cumulated` holds births so far per 1,000 marriages from duration 1, and `span` is the length of
    fertile marriage. Taylor's last four are 7-10. He does not give his fit exactly; for brides of 26-30 he
    prints 1.605:

    >>> round(completed_size([207, 442, 622, 774, 900, 1007, 1112, 1197, 1265, 1326], 19).size, 2)
    1.6
    """
    observed = np.asarray(mean_cumulated, dtype=float)
    observed = observed[~np.isnan(np.cumsum(observed))]
    last = len(observed)
    if last >= span:
        return Completion(float(observed[-1]) / 1000, "Observed to the end of fertile life.")
    if last < _YEARS_NEEDED:
        return Completion(None, f"Needs the first {_YEARS_NEEDED} years of marriage, and has {last}.")
    durations = np.arange(last - _FITTED_DURATIONS + 1, span + 1, dtype=float)
    to_go = (span - durations) ** 2
    slope, top = np.polyfit(to_go[:_FITTED_DURATIONS], observed[-_FITTED_DURATIONS:], 1)
    fitted = f"durations {durations[0]:.0f}–{last}"
    if slope > 1e-9:
        return Completion(None, f"The average falls over {fitted}, because the cohorts in it change.")
    return Completion(float(top) / 1000, f"Extrapolated from {fitted}.", durations, top + slope * to_go)


def replacement_index(sizes: ArrayLike, marriages: ArrayLike, female_share: float = FEMALE_SHARE) -> float:
    """Daughters per marriage: completed sizes weighted by the marriages at each age, x the share of girls.

    It allows neither for women who never marry nor for daughters who die young. Table VII:

    >>> sizes = [3.309, 2.259, 1.605, 1.006, 0.450, 0.075]
    >>> round(replacement_index(sizes, [19.7, 46.6, 19.3, 7.7, 4.2, 2.5]), 3)
    1.025
    """
    return float(np.average(np.asarray(sizes, float), weights=np.asarray(marriages, float))) * female_share
