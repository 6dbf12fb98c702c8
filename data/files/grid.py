"""Finding the table in a grid of cells: its headings, and the titles, totals and notes around it."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice

from data.files.aligned import Words, are_aligned
from data.files.heading_match import squash, without_brackets, without_number
from data.files.headings import Known, find_headings, is_units, join_headings
from data.files.limits import LIMITS, Limits, check_columns
from data.files.numbers import is_number
from data.files.vocabulary import is_summary, is_total
from estimators.errors import InputError

Expected = Collection[str] | Known  # Headings that help to find the table, or a test for them.

SAMPLE_ROWS = 200
BLANK, TITLE, TOTAL, NOTE = "blank row", "title above the table", "total row", "note"
HEADINGS, TOO_LONG = "row of headings or units", "more cells than there are columns"
CONTINUED = "rest of a cell that began on a line above"
_RULES = "-–—=_:"  # A row of nothing else is a ruled line.

_MOST_NOTES = 5
_NOTE = re.compile(r"[#*†©]|```|(sources?|notes?|page)\b|\S+ \S+ \S", re.IGNORECASE)
_FOOTNOTE = re.compile(r"[(\[]?(\d{1,2}|[a-z]|\*+)[.:)\]]? ([^\W\d]\S* +){4}.+")


class EmptyGridError(InputError):
    pass


@dataclass(frozen=True)
class SkippedRow:
    """A row that is not among a table's data. `row` counts from 1, as a spreadsheet does."""

    row: int
    reason: str
    cells: tuple[str, ...] = ()

    @property
    def is_fault(self) -> bool:
        """Whether it may have held data."""
        return self.reason == TOO_LONG


Item = tuple[int, list[str]] | SkippedRow  # A row of data with its number, or one that is not.


def heading_test(expected: Expected) -> Known:
    if callable(expected):
        return expected
    words = {squash(word) for word in expected}
    return lambda cell: next(
        (form for form in map(squash, (cell, without_brackets(without_number(cell)))) if form in words), ""
    )


def count_expected(cells: Iterable[str], expected: Expected) -> int:
    """How many of the expected words are among the cells."""
    return len(set(map(heading_test(expected), cells)) - {""})


def unique_names(headings: Sequence[str]) -> tuple[str, ...]:
    names: dict[str, str] = {}
    for position, heading in enumerate(headings, start=1):
        name = " ".join(heading.split()) or f"column {position}"
        while name.casefold() in names:
            name += f" ({position})"
        names[name.casefold()] = name
    return tuple(names.values())


class CellGrid:
    """Iterating gives each row, once: a (row number, cells) pair of data, or a `SkippedRow`."""

    def __init__(
        self,
        rows: Iterable[list[str]],
        name: str,
        expected: Expected = (),
        limits: Limits = LIMITS,
        unnamed_after: Collection[str] = (),
    ) -> None:
        self.name = name
        self.notes: list[str] = []
        self._known = heading_test(expected)
        self._rest = iter(rows)
        self.sample: list[list[str]] = []
        for row in islice(self._rest, SAMPLE_ROWS):
            check_columns(name, max((at for at, cell in enumerate(row, 1) if cell), default=0), limits)
            self.sample.append(row)
        if not any(map(any, self.sample)):
            raise EmptyGridError(f"{name} is empty. Give a table with a row of headings and rows under it.")
        self.title_rows, self.header_rows = find_headings(self.sample, self._known)
        self._written = self.sample[self.title_rows : self.header_rows]
        self._unnamed = self._find_unnamed(unnamed_after)
        self.headings = self._headings_of(self._written)[: limits.columns]
        self.columns = unique_names(self.headings)
        self._words = [{cell.casefold() for cell in row if cell} for row in self._written]
        self._heading_words = {word for words in self._words for word in words if not is_number(word)}
        self._given_again = 0  # The row at which the headings were last repeated, until data follow.
        self._headings_now = self.headings
        self._order: tuple[int | None, ...] = ()  # Where each column has been since then, if it moved.
        top = self._written[0] if len(self._written) == 1 and not self._unnamed[1] else None
        self._is_aligned = isinstance(top, Words) and are_aligned(top, self.sample[self.header_rows :])
        self._has_doubted = False

    def __iter__(self) -> Iterator[Item]:
        for number, cells in enumerate(chain(self.sample, self._rest), start=1):
            if item := self._read(number, cells):
                yield item

    def _read(self, number: int, cells: list[str]) -> Item | None:
        """What a row is, or None for the headings themselves."""
        if number <= self.title_rows:
            return SkippedRow(number, TITLE if any(cells) else BLANK, tuple(filter(None, cells)))
        if number <= self.header_rows:
            return None
        reason = self.reason_to_skip(
            cells, is_first=number - max(self.header_rows, self._given_again) in (1, 2)
        )
        if reason == HEADINGS and (at := self._repeated_row(cells)) is not None:
            self._written[at], self._given_again = cells, number
        elif reason in (None, TOO_LONG) and (self._order or self._given_again or isinstance(cells, Words)):
            cells = self._in_order(self._placed(number, cells) if isinstance(cells, Words) else cells)
            reason = self.reason_to_skip(cells)
        if reason:
            return SkippedRow(number, reason, tuple(cells) if reason != BLANK else ())
        width = len(self.columns)
        return number, cells if len(cells) == width else (cells + [""] * width)[:width]

    def reason_to_skip(self, cells: list[str], is_first: bool = False) -> str | None:
        filled = [cell for cell in cells if cell]
        if not filled:
            return BLANK
        first, width = filled[0], len(self.columns)
        if is_first and width > 1 and is_units(filled) and any(cell.strip(_RULES) for cell in filled):
            return HEADINGS
        if not first[0].isdigit():
            if width > 1 and not any(cell.strip(_RULES) for cell in filled):
                return BLANK
            is_heading = not self._heading_words.isdisjoint(map(str.casefold, filled[:3]))
            if is_heading and self._repeated_row(cells) is not None:
                return HEADINGS
            if is_total(first) or (is_summary(first) and all(map(is_number, filled[1:]))):
                return TOTAL
            if len(filled) == 1 < width and (_NOTE.match(first) or (len(cells) == 1 and width > 2)):
                return NOTE
            if len(cells) < width and re.match(r"#|(sources?|notes?):", first, re.IGNORECASE):
                return NOTE
        if len(filled) <= 2 < width and _FOOTNOTE.fullmatch(" ".join(filled)) and len(filled[-1]) > 20:
            return NOTE
        if len(filled) == 1 < width and not any(self.headings[cells.index(first) :]):
            return NOTE
        return TOO_LONG if len(cells) > width and any(cells[width:]) else None

    def _repeated_row(self, cells: list[str]) -> int | None:
        """Which row of the headings this is again, in any order and with a few changed."""
        given = {cell.casefold() for cell in cells if cell}
        for at, words in enumerate(self._words):
            shared = len(given & words & self._heading_words)
            if given == words or (shared > 1 and 2 * shared > len(given)):
                return at
        return None

    def _headings_of(self, rows: list[list[str]]) -> list[str]:
        headings = join_headings(rows, self._known)
        at, count = self._unnamed
        return headings[:at] + [""] * count + headings[at:]

    def _find_unnamed(self, after: Collection[str]) -> tuple[int, int]:
        """Where columns lack a heading, and how many, if every row is longer than the line of headings."""
        headings = join_headings(self._written, self._known)
        rows = [row for row in self.sample[self.header_rows :] if sum(map(bool, row)) > 1]
        lengths = Counter(map(len, rows)).most_common(1)
        count = lengths[0][0] - len(headings) if lengths and lengths[0][1] >= 0.9 * len(rows) else 0
        overflowing = sum(any(row[len(headings) :]) for row in rows)
        if count < 1 or not overflowing:
            return 0, 0
        shortfall = (
            f"{self.name} has {len(headings) + count} cells in its rows under {len(headings)} headings"
        )
        if marks := [at for at, heading in enumerate(headings) if squash(heading) in map(squash, after)]:
            at, where = marks[0] + 1, f"after '{headings[marks[0]]}', as in other such downloads"
        elif overflowing < len(rows) / 2:
            at, where = len(headings), "last, where most rows are blank"
        elif count == 1 and len(rows) > 2 and all(row[0] == str(n) for n, row in enumerate(rows, start=1)):
            at, where = 0, "first, where the rows are numbered"
        else:
            raise InputError(
                f"{shortfall}, so the headings may stand over the wrong columns. Give every column a "
                "heading, and put quotation marks round any cell that holds the separator."
            )
        self.notes.append(f"{shortfall}. The columns with no heading were taken to come {where}.")
        return at, count

    def _placed(self, number: int, words: Words) -> list[str]:
        top = self._written[0]
        if self._is_aligned and isinstance(top, Words) and (cells := words.under(top)):
            return cells
        if not self._has_doubted and len(words) < len(top) + self._unnamed[1]:
            self._has_doubted = True
            self.notes.append(
                f"{self.name}, row {number}, is the first with fewer cells than headings. Spaces do not show "
                "which are blank, so some may have been read in the wrong column. Save the table as CSV."
            )
        return words

    def _in_order(self, cells: list[str]) -> list[str]:
        if self._given_again:
            self._order, self._given_again = self._new_order(), 0
        if not self._order:
            return cells
        surplus = cells[len(self._headings_now) :]
        return [cells[at] if at is not None and at < len(cells) else "" for at in self._order] + surplus

    def _new_order(self) -> tuple[int | None, ...]:
        self._headings_now = self._headings_of(self._written)
        old, new = (
            unique_names([squash(h) or h for h in row]) for row in (self.headings, self._headings_now)
        )
        places = {name: at for at, name in enumerate(new)}
        order = tuple(map(places.get, old))
        lost = [self.columns[at] for at, place in enumerate(order) if place is None and self.headings[at]]
        added = [heading for at, heading in enumerate(self._headings_now) if heading and at not in order]
        where = f"{self.name}, row {self._given_again}, gives the headings again"
        if lost and added:
            raise InputError(
                f"{where}, but with {', '.join(added[:5])} in place of {', '.join(lost[:5])}. Make the two "
                "rows of headings agree, or save the parts as separate files."
            )
        if not added and all(place == at for at, place in enumerate(order) if self.headings[at]):
            return ()
        change = (
            f"without {', '.join(lost)}"
            if lost
            else f"with {', '.join(added)}, which was not read"
            if added
            else "in another order"
        )
        if len(self.notes) < _MOST_NOTES:
            self.notes.append(f"{where}, {change}. The rows below it were read by those headings.")
        return order
