"""Who lives with whom, from the identifiers, the addresses or the order of the lines."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from data.importing.planning.layout import Reading
from data.importing.reading.arrays import (
    Array,
    count_in,
    digest,
    is_first_of,
    latest,
    numbered,
    runs,
    starts,
)
from data.importing.reading.households import SortedError, reused_ids
from data.importing.reading.typed.copies import is_named
from data.importing.reading.typed.lines import TypedLines
from data.importing.reading.typed.repeats import fill
from data.library.format import OLDEST_CHILD
from estimators.errors import InputWarning

_FEW = 0.1  # The share of members who may differ from their head in a column that says where they live.
_LARGEST_MEAN = 10  # Persons to an address that stands for a household.
_LINES_BACK = 4
_MOST_CROWDED = 1 / 3  # A key that more people share with a second head does not identify households.


@dataclass
class Grouping:
    """Finds `households`, a number for each line. `is_housed` is false for a line that belongs to none."""

    lines: TypedLines
    gaps: Sequence[int]  # The records that follow a blank row.
    sorting: str  # What shows that the lines have been sorted, or "".
    warnings: list[str | InputWarning] = field(default_factory=list)
    # The fields that turn out not to say where people live.
    of_birth: list[str] = field(default_factory=list)
    divider: str = ""  # An unread column that was found to part households.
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
        reused = (scattered & self._is_crowded(key) & is_first_of(key)).sum()
        if reused > (scattered & is_first_of(key)).sum() / 2:
            self.warnings.append(reused_ids(reused))
            self.identities = key = runs(key)
        is_later_head = lines["is_head"] & ~is_first_of(numbered(key, lines["is_head"]))
        if is_later_head.any() and (
            column := self._divider(digest(key, np.cumsum(lines["is_head"])), is_later_head)
        ):
            parted = latest(starts(lines.carried(column)) & (lines["is_head"] | self._is_lone_wife()))
            key = digest(key, np.where(parted > latest(starts(key)), parted, 0))
        return key

    def _divider(self, homes: Array, is_start: Array) -> str:
        """An unread column that changes at most of these starts, and hardly ever within `homes`."""
        for column in self.lines.read_rest():
            place = self.lines.carried(column)
            changes = starts(place)
            # A religion or a birthplace runs in families too, but comes back to the same few words.
            is_identifier = len(np.unique(place)) > changes.sum() / 4 or self._is_numeric(column)
            if is_identifier and changes[is_start].mean() > 0.8 and self._strays(place, homes) <= _FEW:
                self.divider = column
                return column
        return ""

    def _is_numeric(self, column: str) -> bool:
        return self.lines.each(column, str.isdigit).mean() > 0.5

    def _is_lone_wife(self) -> Array:
        """Whether each line is a wife's, and does not follow a man who might be her husband."""
        lines = self.lines
        is_namesake = lines["surname"] == np.roll(lines["surname"], -1)
        is_man = (lines["age"] > OLDEST_CHILD) & ~lines["is_female"] & (is_namesake | ~lines["surname"].any())
        return lines["is_spouse"] & ~np.roll(lines["is_head"] | is_man, 1)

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
        if "relationship" not in lines.plan.fields:
            return self._by_surnames()
        if lines["is_head"].sum() < lines["is_spouse"].sum() / 2:
            # The heads go by their occupations, or by nothing, but their wives and children follow them.
            leads_family = np.roll(lines["is_spouse"] | lines["is_child"], -1) & (lines["age"] > OLDEST_CHILD)
            lines.marks["is_head"] = lines["is_head"] | (leads_family & (lines["rank"] == 3))
        under_head = np.cumsum(lines["is_head"])
        if lines["is_head"].sum() > 1 and "household" not in lines.plan.chosen:
            self._divider(under_head, lines["is_head"])
        # A count of rooms changes at most heads too, but a household's number does at all.
        if (
            self.divider
            and self._is_numeric(self.divider)
            and starts(lines.carried(self.divider))[lines["is_head"]].all()
        ):
            numbers = lines.plan.fields | {"household": Reading((self.divider,))}
            lines.plan = replace(lines.plan, fields=numbers, households="id")
            return self._by_ids()
        shared = [column for column in dwellings if self._strays(self._place(column), under_head) <= _FEW]
        homes = digest(self._with_places(lines.key(), under_head, (), _FEW), *map(self._place, shared))
        # Within a run of one address, each head after the first starts another household.
        is_later_head = lines["is_head"] & ~is_first_of(numbered(runs(homes), lines["is_head"]))
        households = np.cumsum(starts(homes) | is_later_head | self._starts_without_head()) - 1
        if shared and is_named(lines) and self._is_crowded(numbered(homes)).mean() < _MOST_CROWDED:
            self.identities = numbered(homes)
        return households

    def _starts_without_head(self) -> Array:
        """A blank row, an unread column or a wife of another name may show a household whose head is away."""
        lines, is_head, surname = self.lines, self.lines["is_head"], self.lines["surname"]
        is_after_gap = np.isin(lines["record"], self.gaps)
        if (
            is_head[1:].sum() >= 2
            and is_after_gap[1:][is_head[1:]].mean() > 0.8
            and is_after_gap.mean() < 0.6
        ):
            self.divider = ""
            return is_after_gap
        heads_surname = surname[latest(is_head)]
        is_stranger = (surname != heads_surname) & (surname > 0) & (heads_surname > 0)
        is_lone = self._is_lone_wife()
        if self.divider:
            is_parted = is_lone & starts(lines.carried(self.divider))
            self.divider = self.divider if (is_parted & ~is_stranger).any() else ""
            is_stranger |= is_parted
        return is_lone & is_stranger

    def _by_surnames(self) -> Array:
        """With no number and no head, a household lasts as long as its address, or else its surname."""
        lines = self.lines
        places = [
            self._place(column) for column in (*lines.plan.clues.dwellings, *lines.columns_of("area", "year"))
        ]
        is_start = starts(digest(lines.key(), *places)) | np.isin(lines["record"], self.gaps)
        if is_start.mean() >= 1 / _LARGEST_MEAN:
            return np.cumsum(is_start)
        surname, place = lines["surname"][latest(lines["surname"] > 0)], np.cumsum(is_start)
        # Each line goes with the nearest above of its surname. A child with none goes with the line above.
        line = np.arange(len(lines))
        joins = np.where((lines["age"] <= OLDEST_CHILD) & ~is_start, line - 1, line)
        for above in (np.maximum(line - distance, 0) for distance in range(_LINES_BACK, 0, -1)):
            joins = np.where((surname == surname[above]) & (place == place[above]), above, joins)
        while (joins != joins[joins]).any():
            joins = joins[joins]
        return joins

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
        if self.sorting and self.lines.plan.lacks_kinship:
            families = numbered(homes, self.lines["surname"])
            return (numbered(families, place).max() - families.max()) / max(1, len(homes) - families.max())
        if not self.sorting:
            is_member = ~starts(homes) & ~self.lines["is_head"]
            return (starts(place) & is_member).sum() / max(1, is_member.sum())
        leads = self._leads(homes)
        headless = [(np.bincount(groups, leads) == 0).sum() for groups in (homes, numbered(homes, place))]
        return (headless[1] - headless[0]) / max(1, (~leads).sum())

    def _leads(self, homes: Array) -> Array:
        """The heads. A man on a first line, above a wife, is one too, though he goes by his occupation."""
        is_head = self.lines["is_head"]
        if not is_head.any():
            return starts(homes) & ((self.lines["age"] > OLDEST_CHILD) | (self.lines["age"] < 0))
        if self.sorting:
            return is_head
        is_husband = np.roll(self.lines["is_spouse"], -1) & (self.lines["rank"] == 3)
        return is_head | (starts(homes) & is_husband)

    def _is_crowded(self, key: Array) -> Array:
        """Whether each line's key is shared by different heads."""
        leads = self._leads(key)
        is_new = np.zeros(len(key), bool)
        people = digest(
            self.lines.key(*self.lines.plan.clues.names), self.lines["age"], self.lines["surname"]
        )
        is_new[leads] = is_first_of(numbered(key[leads], people[leads]))
        return count_in(key, is_new) > 1

    def _relieved(self, key: Array, place: Array) -> float:
        """The share of people who would no longer share their key with a second head, if it had the place."""
        before = self._is_crowded(numbered(key)).mean()
        return before and before - self._is_crowded(numbered(key, place)).mean()

    def _with_one_head(self, key: Array) -> Array:
        """Where sorted households share a key, only their surnames can part them."""
        if self.lines.plan.lacks_kinship:
            return key  # Nobody is known to be a head, and families will be found by surname.
        is_crowded = self._is_crowded(key) & self.is_housed
        if is_crowded.mean() > _MOST_CROWDED:
            raise SortedError(self.sorting)
        if is_crowded.any():
            self.warnings.append(
                f"{is_crowded.sum():,} persons share an address or number with more than one head. They were "
                "parted by surname, and a child whose mother is still in doubt is not linked."
            )
        return digest(key, np.where(is_crowded, self.lines["surname"], 0))


def identifying_column(lines: TypedLines, spare: list[str]) -> str | None:
    """The column, under whatever heading, that with the known ones leaves nearly everyone with one head."""
    known = lines.key(*lines.columns_of("household", "area"), *lines.plan.clues.dwellings)
    shares = {c: (count_in(numbered(known, lines.key(c)), lines["is_head"]) == 1).mean() for c in spare}
    return max(
        (column for column in spare if shares[column] > 1 - _FEW), key=shares.__getitem__, default=None
    )
