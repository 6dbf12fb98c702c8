"""Finding the table in a grid of cells: its headings, and the titles, totals and notes around it."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice, pairwise, zip_longest
from statistics import median_high

from data.files.limits import LIMITS, Limits, check_columns
from data.files.numbers import is_number
from estimators.errors import InputError

SAMPLE_ROWS = 200
BLANK, TITLE, TOTAL, NOTE = "blank row", "title above the table", "total row", "note"
HEADINGS, TOO_LONG = "row of headings or units", "more cells than there are columns"

_LAST_HEADER_ROW = 60
_TOTAL = re.compile(r"((grand|sub|page)[ -]?)?total[st]?([ :(.].*)?", re.IGNORECASE)
# These can be a person's or a place's name, so they mark a total only beside figures alone.
_SUM = re.compile(r"(sum|summa|summe|i ?alt|gesamt)[:.]?", re.IGNORECASE)
_NOTE = re.compile(r"[#*†©]|```|(sources?|notes?|page)\b|\S+ \S+ \S", re.IGNORECASE)
_UNIT = re.compile(r"[(\[].*[)\]]|-|years?|yrs|%|per [\d, ]+|number|count|text|units?", re.IGNORECASE)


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


def squash(name: str) -> str:
    """A name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", name).casefold())


def without_brackets(name: str) -> str:
    """A heading without the units or footnote marks that follow it."""
    # It never goes back over text, however long a run of spaces or opening brackets is.
    return re.sub(r"(?<!\s)\s*+[(\[（][^)\]）]*+[)\]）]?", "", name)


def count_expected(cells: Iterable[str], expected: Collection[str]) -> int:
    """How many of the expected words are among the cells."""
    found = {squash(form) for cell in cells for form in (cell, without_brackets(cell))}
    return len(found & {squash(word) for word in expected} - {""})


def unique_names(headings: Sequence[str]) -> tuple[str, ...]:
    names: dict[str, str] = {}
    for position, heading in enumerate(headings, start=1):
        name = " ".join(heading.split()) or f"column {position}"
        while name.casefold() in names:
            name += f" ({position})"
        names[name.casefold()] = name
    return tuple(names.values())


class Grid:
    """Iterating gives each row, once: a (row number, cells) pair of data, or a `SkippedRow`."""

    def __init__(
        self, rows: Iterable[list[str]], name: str, expected: Collection[str] = (), limits: Limits = LIMITS
    ) -> None:
        self._rest = iter(rows)
        self._sample: list[list[str]] = []
        for row in islice(self._rest, SAMPLE_ROWS):
            check_columns(name, max((at for at, cell in enumerate(row, 1) if cell), default=0), limits)
            self._sample.append(row)
        if not any(map(any, self._sample)):
            raise EmptyGridError(f"{name} is empty. Give a table with a row of headings and rows under it.")
        header = _find_header(self._sample, expected)
        self._first_header, self.header_rows, self.headings = _join_headings(self._sample, header)
        self.headings = self.headings[: limits.columns]
        self.columns = unique_names(self.headings)
        self._folded = [cell.casefold() for cell in self._sample[header] if cell]

    def __iter__(self) -> Iterator[tuple[int, list[str]] | SkippedRow]:
        width = len(self.columns)
        for number, cells in enumerate(chain(self._sample, self._rest), start=1):
            if number <= self.header_rows:
                if number <= self._first_header:
                    yield SkippedRow(number, TITLE if any(cells) else BLANK, tuple(filter(None, cells)))
            elif reason := self.reason_to_skip(cells, is_first=number == self.header_rows + 1):
                yield SkippedRow(number, reason, tuple(cells) if reason != BLANK else ())
            else:
                yield number, cells if len(cells) == width else (cells + [""] * width)[:width]

    def reason_to_skip(self, cells: list[str], is_first: bool = False) -> str | None:
        filled = [cell for cell in cells if cell]
        if not filled:
            return BLANK
        first, width = filled[0], len(self.columns)
        if not first[0].isdigit():
            if width > 1 and not any(cell.strip("-–—=_:") for cell in filled):
                return BLANK
            if first.casefold() == self._folded[0] and [cell.casefold() for cell in filled] == self._folded:
                return HEADINGS
            if _TOTAL.fullmatch(first) or (_SUM.fullmatch(first) and all(map(is_number, filled[1:]))):
                return TOTAL
            if is_first and width > 1 and all(_UNIT.fullmatch(cell) for cell in filled):
                return HEADINGS
            if len(filled) == 1 < width and (_NOTE.match(first) or (len(cells) == 1 and width > 2)):
                return NOTE
            if len(cells) < width and re.match(r"#|(sources?|notes?):", first, re.IGNORECASE):
                return NOTE
        return TOO_LONG if len(cells) > width and any(cells[width:]) else None


def _filled(row: Sequence[str]) -> int:
    return sum(map(bool, row))


def _has_figures(row: Sequence[str]) -> bool:
    return any(cell[:1].isdigit() or is_number(cell) for cell in row)


def _find_header(sample: list[list[str]], expected: Collection[str]) -> int:
    """The row with the most expected words, or else the first that is as full as the rows of data."""
    used = [row for row in sample if any(row)]
    with_figures = [row for row in used if _has_figures(row) and _filled(row) > 1]
    usual = median_high(_filled(row) for row in with_figures or used)
    repeats = Counter(item for row in used for item in enumerate(row))
    words = {squash(word) for word in expected} - {""}

    def merit(index: int) -> tuple[int, bool, bool]:
        row = sample[index]
        # "Male" and "Married" may be expected as headings, but as data they recur down their columns.
        rare = [cell for at, cell in enumerate(row) if repeats[at, cell] <= max(2, len(used) / 12)]
        forms = {squash(form) for cell in rare for form in (cell, without_brackets(cell))}
        is_full = _filled(row) >= max(usual - 1, min(usual, 2))
        matches = len(forms & words) if is_full or len(forms & words) > 1 else 0
        above = sample[max(0, index - 3) : index]
        is_amid_data = len(above) == 3 and all(_filled(other) >= max(2, _filled(row)) for other in above)
        if matches == 1 and (is_amid_data or _has_figures(row)):
            matches = 0
        return matches, is_full, index + 1 < len(sample) and any(sample[index + 1])

    candidates = [index for index, row in enumerate(sample[:_LAST_HEADER_ROW]) if any(row)]
    if not candidates:
        return next(index for index, row in enumerate(sample) if any(row))
    merits = {index: merit(index) for index in candidates}
    best = max(candidates, key=lambda index: merits[index][:2])
    if merits[best][0] == 0 and not merits[best][2]:
        # A title with commas in it looks like headings, but a gap and the real ones follow.
        later = next((index for index in candidates if index > best), best)
        if merits[later][1] and not _has_figures(sample[later]):
            return later
    return best


def _join_headings(sample: list[list[str]], header: int) -> tuple[int, int, list[str]]:
    """Where the headings start and end, and their text. "Age" may span "Males" and "Females" below it."""
    for top in (header, header - 1):
        if 0 <= top < len(sample) - 2 and _is_split_heading(sample[top], sample[top + 1], sample[top + 2 :]):
            headings, spanning = [], ""
            for upper, lower in zip_longest(sample[top], sample[top + 1], fillvalue=""):
                spanning = upper or (spanning if lower else "")
                headings.append(f"{spanning} {lower}".strip())
            return top, top + 2, headings
    return header, header + 1, sample[header]


def _is_split_heading(upper: list[str], lower: list[str], data: list[list[str]]) -> bool:
    pairs = [(bool(above), bool(below)) for above, below in zip_longest(upper, lower, fillvalue="")]
    has_span = ((True, True), (False, True)) in pairwise(pairs)
    is_text = not _has_figures(upper) and not _has_figures(lower)
    return has_span and (True, False) in pairs and is_text and any(map(_has_figures, data[:5]))
