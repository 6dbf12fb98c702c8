"""What really happened, counted from the simulated events. Women who died before the census are included."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from data.library.format import OLDEST_CHILD
from data.simulation.births import OUTSIDE_MARRIAGE, SimulatedBirths
from data.simulation.lives import Lives
from data.simulation.parameters import PLACE_TYPES, SOCIAL_CLASSES
from data.simulation.world import YEARS_AFTER, YEARS_BEFORE, World

FERTILE_AGES = range(15, 50)
RECENT_YEARS = 5
ALL_YEARS = OLDEST_CHILD + 1
_REGISTERED_YEARS = YEARS_BEFORE + 1 + YEARS_AFTER


@dataclass(frozen=True)
class LexisGrid:
    """Sums by group, year before the census (0 is the last) and completed age from 15 to 49."""

    groups: int
    years: int

    def events(self, group: np.ndarray, born: np.ndarray, time: np.ndarray) -> np.ndarray:
        """Events at `time` to women born at `born`."""
        return self._sum(group, np.floor(-time), np.floor(time - born), np.ones(len(time)))

    def years_lived(
        self, group: np.ndarray, born: np.ndarray, start: np.ndarray, end: np.ndarray
    ) -> np.ndarray:
        """The time between `start` and `end`, cut at every birthday and every anniversary of the census."""
        counts = (start < np.minimum(end, 0)) & (end > -self.years) & (born > -self.years - FERTILE_AGES.stop)
        group, born, start, end = group[counts], born[counts], start[counts], end[counts]
        total = np.zeros((self.groups, self.years, len(FERTILE_AGES)))
        for back in range(self.years):
            age = np.floor(-back - born)
            birthday = born + age
            for aged, opens, closes in ((age - 1, -back - 1, birthday), (age, birthday, -back)):
                lived = np.maximum(np.minimum(end, closes) - np.maximum(start, opens), 0)
                total += self._sum(group, np.full(len(age), back), aged, lived)
        return total

    def _sum(self, group: np.ndarray, back: np.ndarray, age: np.ndarray, amount: np.ndarray) -> np.ndarray:
        inside = (back >= 0) & (back < self.years) & (age >= FERTILE_AGES.start) & (age < FERTILE_AGES.stop)
        cell = (group * self.years + back) * len(FERTILE_AGES) + age - FERTILE_AGES.start
        size = self.groups * self.years * len(FERTILE_AGES)
        return np.bincount(cell[inside].astype(np.intp), amount[inside], size).reshape(
            self.groups, self.years, -1
        )


class Truth:
    """Running totals over the chunks of one census. A birth is counted in its mother's home area."""

    def __init__(self, world: World) -> None:
        self.world = world
        areas = len(world.areas.names)
        # The first axis is births and exposure; for the last two, all births and then a part of them.
        self._marital = np.zeros((2, areas, len(SOCIAL_CLASSES), len(FERTILE_AGES)))
        self._overall = np.zeros((2, areas, ALL_YEARS, len(FERTILE_AGES)))
        self._registered = np.zeros((2, areas, _REGISTERED_YEARS))
        self._infants = np.zeros((2, len(PLACE_TYPES)))

    def add(self, lives: Lives, births: SimulatedBirths) -> None:
        self._add_marital(lives, births)
        self._add_overall(lives, births)
        self._add_registered(lives, births)

    def tables(self) -> dict[str, pa.Table]:
        """By their names in the dataset format."""
        year, ages = self.world.year, np.array(FERTILE_AGES)
        calendar_years = np.arange(year - YEARS_BEFORE, year + YEARS_AFTER + 1)
        births, illegitimate = self._registered
        return {
            "true_marital": self._table(
                {"social_class": np.array(SOCIAL_CLASSES), "age": ages},
                {"births": self._marital[0], "exposure": self._marital[1]},
            ),
            "true_overall": self._table(
                {"years_back": np.arange(ALL_YEARS), "age": ages},
                {"births": self._overall[0], "exposure": self._overall[1]},
            ),
            "registered_births": self._table(
                {"year": calendar_years}, {"legitimate": births - illegitimate, "illegitimate": illegitimate}
            ),
        }

    def infant_mortality(self) -> dict[str, float]:
        """Infant deaths per 1,000 births in the five years before the census: in all, and by place type."""
        births, deaths = np.column_stack([self._infants.sum(axis=1), self._infants])
        return dict(zip(("All", *PLACE_TYPES), (1000 * deaths / np.maximum(births, 1)).tolist(), strict=True))

    def _add_marital(self, lives: Lives, births: SimulatedBirths) -> None:
        group = lives.area * len(SOCIAL_CLASSES) + lives.social_class
        grid = LexisGrid(len(self.world.areas.names) * len(SOCIAL_CLASSES), RECENT_YEARS)
        legitimate = births.union != OUTSIDE_MARRIAGE
        mother = births.mother[legitimate]
        born = grid.events(group[mother], lives.she_born[mother], births.born[legitimate])
        lived = sum(grid.years_lived(group, lives.she_born, *spell) for spell in lives.marriages())
        self._marital += np.stack([born, lived]).sum(axis=2).reshape(self._marital.shape)

    def _add_overall(self, lives: Lives, births: SimulatedBirths) -> None:
        grid = LexisGrid(len(self.world.areas.names), ALL_YEARS)
        self._overall[0] += grid.events(lives.area[births.mother], lives.she_born[births.mother], births.born)
        leaves = np.minimum(lives.service_starts, lives.she_dies)
        returns = np.clip(lives.wedding, leaves, lives.she_dies)
        for area, start, end in (
            (lives.area, lives.she_born, leaves),
            (lives.service_area, leaves, returns),
            (lives.area, returns, lives.she_dies),
        ):
            self._overall[1] += grid.years_lived(area, lives.she_born, start, end)

    def _add_registered(self, lives: Lives, births: SimulatedBirths) -> None:
        area = lives.area[births.mother]
        year = np.floor(self.world.date + births.born).astype(np.intp) - (self.world.year - YEARS_BEFORE)
        registered = (year >= 0) & (year < _REGISTERED_YEARS)
        for row, counted in enumerate([registered, registered & (births.union == OUTSIDE_MARRIAGE)]):
            np.add.at(self._registered[row], (area[counted], year[counted]), 1)
        recent_births = (births.born >= -RECENT_YEARS) & (births.born < 0)
        recent_deaths = (births.dies >= -RECENT_YEARS) & (births.dies < 0) & (births.dies < births.born + 1)
        for row, counted in enumerate([recent_births, recent_deaths]):
            self._infants[row] += np.bincount(
                self.world.areas.place[area[counted]], minlength=len(PLACE_TYPES)
            )

    def _table(self, axes: dict[str, np.ndarray], measures: dict[str, np.ndarray]) -> pa.Table:
        """One row for each area and each cell of `axes` in which anything happened."""
        areas = self.world.areas
        area, *positions = cells = np.nonzero(np.any(list(measures.values()), axis=0))
        columns = {
            "year": np.full(len(area), self.world.year),
            "area": np.array(areas.names)[area],
            "place_type": np.array(PLACE_TYPES)[areas.place[area]],
        }
        columns |= {name: labels[at] for (name, labels), at in zip(axes.items(), positions, strict=True)}
        # Three decimals are under a day, and make the files much smaller.
        return pa.table(columns | {name: values[cells].round(3) for name, values in measures.items()})
