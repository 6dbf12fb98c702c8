"""Taylor's (1952) Tables I-III: every couple has two children, and yet annual births swing."""

from dataclasses import dataclass

import numpy as np

from estimators.cohorts.rates import Rates
from estimators.errors import InputError

USUAL_MARRIAGES = 100
USUAL_SECOND_BIRTH = 5
_FIRST_BIRTH = 2
_YEARS = 21
_START = 6
_RUSH_YEARS = 2
_LULL_YEARS = 4
MOST_MARRIAGES = USUAL_MARRIAGES * (_RUSH_YEARS + _LULL_YEARS) // _RUSH_YEARS


@dataclass(frozen=True)
class Experiment:
    """Events in each year from year 0. Marriages ran at the usual level before it."""

    marriages: Rates
    first_births: Rates
    second_births: Rates

    @property
    def births(self) -> Rates:
        return self.first_births + self.second_births


def thought_experiment(
    rush_marriages: float = 200, second_birth_year: int = 3, cohorts_affected: int = 3
) -> Experiment:
    """Shift weddings and second births in time, and change the number of neither.

    Years 6 and 7 see `rush_marriages` each in place of 100, and the next four make up the difference.
    First births come in the second year of marriage. Second births come in the fifth, but in
    `second_birth_year` for `cohorts_affected` cohorts from year 6. The defaults give Table III:

    >>> thought_experiment().births[6:13].tolist()
    [200.0, 300.0, 500.0, 350.0, 100.0, 50.0, 50.0]
    """
    if not 0 <= rush_marriages <= MOST_MARRIAGES:
        raise InputError(f"Marriages in the rush must lie between 0 and {MOST_MARRIAGES} a year.")
    if second_birth_year <= _FIRST_BIRTH or cohorts_affected < 0:
        raise InputError("Second births must come in the third year of marriage or later.")
    cohorts = np.arange(1 - USUAL_SECOND_BIRTH, _YEARS)
    since_start = cohorts - _START
    extra = rush_marriages - USUAL_MARRIAGES
    marriages = USUAL_MARRIAGES + np.select(
        [since_start < 0, since_start < _RUSH_YEARS, since_start < _RUSH_YEARS + _LULL_YEARS],
        [0, extra, -extra * _RUSH_YEARS / _LULL_YEARS],
    )
    affected = (since_start >= 0) & (since_start < cohorts_affected)
    second = np.where(affected, second_birth_year, USUAL_SECOND_BIRTH)

    def events(year_of_marriage: int | np.ndarray) -> Rates:
        return (cohorts + year_of_marriage - 1 == np.arange(_YEARS)[:, None]) @ marriages

    return Experiment(events(1), events(_FIRST_BIRTH), events(second))
