"""Death rates by sex, age and calendar year, followed along each birth cohort.

Times are in years from the census, so a birth at -30.5 belongs to someone aged 30.
"""

import numpy as np
from numpy.typing import ArrayLike

from data.simulation.parameters import Parameters

ADULT = 15
LONGEST_LIFE = 105
_FIRST_COHORT, _LAST_COHORT = -125, 20
# Larger than any cumulated death rate, so that all cohorts can lie end to end on one rising curve.
_COHORT_STRIDE = 100.0


class Mortality:
    """A group's `factor` multiplies its death rates in childhood only."""

    def __init__(self, parameters: Parameters, census_date: float) -> None:
        infant_ages, _ = parameters.points("mortality/infant_by_age")
        self._ages = np.concatenate([infant_ages, np.arange(1, LONGEST_LIFE + 1)])
        starts, widths = self._ages[:-1], np.diff(self._ages)
        cohorts = np.arange(_FIRST_COHORT, _LAST_COHORT + 1) + 0.5
        years = census_date + cohorts[:, None] + starts + widths / 2

        def rates(stage: str) -> np.ndarray:
            by_age = parameters.curve(f"mortality/{stage}_by_age", starts)
            return by_age * parameters.curve(f"mortality/{stage}_by_year", years)

        infant = rates("infant") * parameters["mortality/infant_level"]
        both_sexes = np.select([starts < 1, starts < ADULT], [infant, rates("child")], rates("adult"))
        excess = parameters["mortality/male_excess"]
        by_sex = np.concatenate([both_sexes * (1 - excess), both_sexes * (1 + excess)])
        self._hazard = np.pad(np.cumsum(by_sex * widths, axis=1), ((0, 0), (1, 0)))
        self._childhood = self._hazard[:, np.searchsorted(self._ages, ADULT)]
        self._cohorts = len(cohorts)
        self._all_hazards = (self._hazard + _COHORT_STRIDE * np.arange(len(by_sex))[:, None]).ravel()
        self._all_ages = np.tile(self._ages, len(by_sex))

    def child_deaths(
        self, rng: np.random.Generator, born: np.ndarray, male: np.ndarray, factor: np.ndarray
    ) -> np.ndarray:
        """Times of death, drawn at birth."""
        row = self._row(born, male)
        draw, childhood = rng.standard_exponential(len(born)), self._childhood[row]
        hazard = np.where(draw < factor * childhood, draw / factor, draw - (factor - 1) * childhood)
        return born + self._age_at(row, hazard)

    def adult_deaths(
        self, rng: np.random.Generator, born: np.ndarray, male: bool, alive_at: ArrayLike = ADULT
    ) -> np.ndarray:
        """Times of death of people known to reach the age `alive_at`."""
        row = self._row(born, male)
        hazard = self._hazard_at(row, alive_at) + rng.standard_exponential(len(born))
        return born + self._age_at(row, hazard)

    def survival(self, born: ArrayLike, age: ArrayLike, male: bool, factor: ArrayLike = 1.0) -> np.ndarray:
        """The chance of living from birth to an exact age."""
        row = self._row(np.asarray(born), male)
        hazard = self._hazard_at(row, age)
        return np.exp(-hazard - (np.asarray(factor) - 1) * np.minimum(hazard, self._childhood[row]))

    def _row(self, born: np.ndarray, male: np.ndarray | bool) -> np.ndarray:
        cohort = np.clip(np.floor(born), _FIRST_COHORT, _LAST_COHORT).astype(np.intp) - _FIRST_COHORT
        return cohort + self._cohorts * male

    def _hazard_at(self, row: np.ndarray, age: ArrayLike) -> np.ndarray:
        position = np.interp(np.asarray(age, dtype=float), self._ages, np.arange(len(self._ages)))
        step = np.minimum(position.astype(np.intp), len(self._ages) - 2)
        before, after = self._hazard[row, step], self._hazard[row, step + 1]
        return before + (position - step) * (after - before)

    def _age_at(self, row: np.ndarray, hazard: np.ndarray) -> np.ndarray:
        capped = np.minimum(hazard, self._hazard[row, -1])
        return np.interp(capped + _COHORT_STRIDE * row, self._all_hazards, self._all_ages)
