"""Reading a user's table row by row, so that every refusal names its row and column."""

import csv
import io
import re
import unicodedata
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from data.files.grid import TITLE
from data.tables.small import TextTable
from estimators.errors import InputError

_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_LARGEST_COUNT = 1e12
_SMALLEST_COUNT = 1e-6


@dataclass(frozen=True)
class Row:
    """One row of a table. A column of None is one that the table lacks, and reads as blank."""

    table: TextTable
    index: int

    @property
    def number(self) -> int:
        return self.table.row_numbers[self.index]

    def fault(self, column: str | None, cause: str) -> InputError:
        return InputError(f"{self.table.place(self.index, column)}: {cause}")

    def text(self, column: str | None) -> str:
        return self.table.text(self.index, column) if column else ""

    def count(self, column: str | None) -> float | None:
        value = self.table.number(self.index, column) if column else None
        if value is not None and value < 0:
            raise self.fault(column, f"{self.text(column)} is negative. Give zero or more.")
        if value and not _SMALLEST_COUNT <= value <= _LARGEST_COUNT:
            raise self.fault(column, f"{self.text(column)} cannot be a count of people. Check the figure.")
        return value

    def whole(self, column: str | None, lowest: int, highest: int) -> int | None:
        value = self.table.number(self.index, column) if column else None
        if value is not None and (value % 1 or not lowest <= value <= highest):
            raise self.fault(
                column, f"{self.text(column)} will not do. Give a whole number from {lowest} to {highest}."
            )
        return None if value is None else int(value)


class Spellings:
    """Labels that differ only in case, spaces or a final stop are one, spelt as it first was."""

    def __init__(self) -> None:
        self._first: dict[str, str] = {}

    def of(self, label: str) -> str:
        key = " ".join(unicodedata.normalize("NFKC", label).casefold().rstrip(".").split())
        return self._first.setdefault(key, label)


def rows_of(table: TextTable) -> Iterator[Row]:
    return (Row(table, index) for index in range(len(table.rows)))


def table_as_csv(table: TextTable) -> str:
    """For a grid. 1.234 and 1,234 are settled now, since only the file itself shows its decimal mark."""

    def settled(index: int, column: str) -> str:
        text = table.text(index, column)
        if not _EITHER_WAY.fullmatch(text):
            return text
        return f"{table.number(index, column):.4f}".removesuffix(".0000")

    rows = ([settled(index, column) for column in table.columns] for index in range(len(table.rows)))
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([table.columns, *rows])
    return text.getvalue()


def reading_notes(table: TextTable, used: Collection[str | None]) -> list[str]:
    """Whatever was assumed in reading a table, or left unread."""
    notes = list(table.notes)
    if skipped := [f"{row.row} ({row.reason})" for row in table.skipped if row.reason != TITLE]:
        notes.append(f"Not read as data: row {listed(skipped)}.")
    if unused := [column for column in table.columns if column not in used and if_filled(table, column)]:
        notes.append(f"Columns not used: {listed(unused, 4)}.")
    return notes


def if_filled(table: TextTable, column: str | None) -> str | None:
    """A column left blank throughout, as in a grid, is no column."""
    return column if any(row.text(column) for row in rows_of(table)) else None


def missing_columns(table: TextTable, needed: str) -> InputError:
    return InputError(f"{table.name} needs {needed}. Its columns are: {listed(table.columns, 12)}.")


def listed(items: Sequence[object], most: int = 7) -> str:
    more = f" and {len(items) - most} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + more
