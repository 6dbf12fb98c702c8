"""Who lives with whom, from the identifiers, the addresses or the order of the lines."""

from dataclasses import dataclass, field

import numpy as np

from data.importing.reading.arrays import (
    Array,
    count_in,
    digest,
    firsts,
    latest,
    numbered,
    runs,
    starts,
)
from data.importing.reading.households import REUSED_IDS, SortedError
from data.importing.reading.typed.copies import is_named
from data.importing.reading.typed.lines import Lines
from data.importing.reading.typed.repeats import fill

_FEW = 0.1  # The share of members who may differ from their head in a column that says where they live.
_MOST_CROWDED = 1 / 3  # A key that more people share with a second head does not identify households.


@dataclass
class Grouping:
    """Finds `households`, a number for each line. `is_housed` is false for a line that belongs to none."""

    lines: Lines
    sorting: str  # What shows that the lines have been sorted, or "".
    warnings: list[str] = field(default_factory=list)
    # The fields that turn out not to say where people live.
    of_birth: list[str] = field(default_factory=list)
    # Numbers that a pasted household shares with its original.
    identities: Array | None = None

    def __post_init__(self) -> None:
        self.is_housed = np.ones(len(self.lines), bool)
        ways = {"id": self._by_ids, "run": self._by_runs, "head": self._by_heads}
        self.households = numbered(ways[self.lines.plan.households]())

    def _by_runs(self) -> Array:
        if self.sorting:
            raise SortedError(self.sorting)
        households = runs(digest(self.lines.key(*self.lines.columns_of("household")), self._years()))
        self.identities = households
        return households

    def _by_ids(self) -> Array:
        lines, columns = self.lines, self.lines.columns_of("household")
        unnumbered = np.logical_and.reduce([lines.key(column) == 0 for column in columns])
        carries_down = lines.plan.as_written and not self.sorting
        if self.sorting and unnumbered.mean() > 1 / 3:
            raise SortedError(self.sorting)
        for column in columns if carries_down else ():
            fill(lines, column, lines.key(column) == 0)
        self.is_housed = ~unnumbered | carries_down
        ids = lines.key(*columns, *lines.plan.scope)
        key = self._with_places(ids, numbered(ids) if self.sorting else runs(ids), lines.plan.clues.dwellings)
        if carries_down and unnumbered.any():
            head = latest(unnumbered & lines["is_head"])
            key = digest(key, np.where(head > latest(starts(key)), head, 0))
            self.warnings.append(
                f"{unnumbered.sum():,} lines have no household identifier. Each was put in the household "
                "above it, or began a new one if it is a head."
            )
        self.identities = key = numbered(key)
        if self.sorting:
            return self._with_one_head(key)
        scattered = count_in(key, starts(key)) > 1
        reused = (scattered & self._is_crowded(key) & firsts(key)).sum()
        if reused > (scattered & firsts(key)).sum() / 2:
            self.warnings.append(REUSED_IDS.format(reused))
            self.identities = key = runs(key)
        return key

    def _by_heads(self) -> Array:
        lines = self.lines
        dwellings = lines.plan.clues.dwellings
        if self.sorting:
            if not dwellings:
                raise SortedError(self.sorting)
            self.is_housed = np.logical_or.reduce([lines.key(column) > 0 for column in dwellings])
            homes = lines.key(*dwellings)
            self.identities = key = numbered(self._with_places(homes, numbered(homes), ()))
            if (~self.is_housed | (count_in(key, lines["is_head"]) == 0)).mean() > 1 / 3:
                raise SortedError(self.sorting)
            named = " and ".join(f"'{column}'" for column in dwellings)
            self.warnings.append(f"Households were found from {named}, since the lines have been sorted.")
            return self._with_one_head(key)
        under_head = np.cumsum(lines["is_head"])
        shared = [column for column in dwellings if self._strays(self._place(column), under_head) <= _FEW]
        homes = digest(self._with_places(lines.key(), under_head, (), _FEW), *map(self._place, shared))
        # Within a run of one address, each head after the first starts another household.
        is_later_head = lines["is_head"] & ~firsts(numbered(runs(homes), lines["is_head"]))
        households = np.cumsum(starts(homes) | is_later_head) - 1
        if shared and is_named(lines) and self._is_crowded(numbered(homes)).mean() < _MOST_CROWDED:
            self.identities = numbered(homes)
        return households

    def _years(self) -> Array:
        years = self.lines.key() if "year" in self.of_birth else self.lines.values("year", 0)
        # Where there is one year, a line with none is of that year.
        return years if years[years > 0].min(initial=years.max()) < years.max() else self.lines.key()

    def _place(self, column: str) -> Array:
        """In a list in its own order, a blank place is the one above."""
        key = self.lines.key(column)
        return key if self.sorting else key[latest(key > 0)]

    def _with_places(
        self, key: Array, homes: Array, last_resort: tuple[str, ...], most_strays: float = 0
    ) -> Array:
        """Add to the key the columns that say where people live. `homes` are the households so far."""
        lines = self.lines
        doubted = {name: lines.columns_of(name) for name in ("area", "year") if name not in lines.plan.chosen}
        columns = {*lines.plan.clues.places, *lines.columns_of("area", "year")}
        places = {column: self._place(column) for column in sorted(columns)}
        # The surest first: until the key tells households apart, a birthplace can pass for a home.
        for column in sorted(places, key=lambda column: self._strays(places[column], homes)):
            strays = self._strays(places[column], homes)
            if strays > _FEW:
                self.of_birth += [name for name in doubted if doubted[name] == (column,)]
            elif strays <= most_strays or self._relieved(key, places[column]) > strays:
                key = digest(key, places[column])
                homes = numbered(homes, places[column]) if self.sorting else homes
        for column in last_resort:
            if (
                self._relieved(key, self._place(column)) > _FEW
                and self._strays(self._place(column), homes) <= _FEW
            ):
                key = digest(key, self._place(column))
        return digest(key, self._years())

    def _strays(self, place: Array, homes: Array) -> float:
        """The parts of households that the place would cut off from their head, for each other member."""
        if not self.sorting:
            is_member = ~starts(homes) & ~self.lines["is_head"]
            return (starts(place) & is_member).sum() / max(1, is_member.sum())
        leads = self._leads(homes)
        headless = [(np.bincount(groups, leads) == 0).sum() for groups in (homes, numbered(homes, place))]
        return (headless[1] - headless[0]) / max(1, (~leads).sum())

    def _leads(self, homes: Array) -> Array:
        return self.lines["is_head"] if self.lines["is_head"].any() else starts(homes)

    def _is_crowded(self, key: Array) -> Array:
        """Whether each line's key is shared by different heads."""
        leads = self._leads(key)
        is_new = np.zeros(len(key), bool)
        people = digest(
            self.lines.key(*self.lines.plan.clues.names), self.lines["age"], self.lines["surname"]
        )
        is_new[leads] = firsts(numbered(key[leads], people[leads]))
        return count_in(key, is_new) > 1

    def _relieved(self, key: Array, place: Array) -> float:
        """The share of people who would no longer share their key with a second head, if it had the place."""
        before = self._is_crowded(numbered(key)).mean()
        return before and before - self._is_crowded(numbered(key, place)).mean()

    def _with_one_head(self, key: Array) -> Array:
        """Where sorted households share a key, only their surnames can part them."""
        is_crowded = self._is_crowded(key) & self.is_housed
        if is_crowded.mean() > _MOST_CROWDED:
            raise SortedError(self.sorting)
        if is_crowded.any():
            self.warnings.append(
                f"{is_crowded.sum():,} persons share an address or number with more than one head. They were "
                "parted by surname, and a child whose mother is still in doubt is not linked."
            )
        return digest(key, self.lines["surname"] * is_crowded)


def identifying_column(lines: Lines, spare: list[str]) -> str | None:
    """The column, under whatever heading, that with the known ones leaves nearly everyone with one head."""
    known = lines.key(*lines.columns_of("household", "area"), *lines.plan.clues.dwellings)
    shares = {c: (count_in(numbered(known, lines.key(c)), lines["is_head"]) == 1).mean() for c in spare}
    return max(
        (column for column in spare if shares[column] > 1 - _FEW), key=shares.__getitem__, default=None
    )
