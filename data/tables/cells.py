"""Reading a user's table row by row, so that every refusal names its row and column."""

import unicodedata
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from data.files.grid import TITLE
from data.tables.small import TextTable
from estimators.core.wording import listed
from estimators.errors import InputError, Remedy

CARRIED = "Note on reading: "  # Begins a row that carries a note with a table that travels as text.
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

    def fault(self, column: str | None, cause: str, *remedies: Remedy) -> InputError:
        return self.table.fault(self.index, column, cause, *remedies)

    def text(self, column: str | None) -> str:
        return self.table.text(self.index, column) if column else ""

    def is_percentage(self, column: str | None) -> bool:
        return self.text(column).endswith("%")

    def count(self, column: str | None, out_of: float | None = None) -> float | None:
        """A percentage is that share of `out_of`, and is refused if there is none."""
        value = self.table.number(self.index, column) if column else None
        if value is not None and self.is_percentage(column):
            if out_of is None:
                raise self.fault(column, f"{self.text(column)} is a percentage. Give the number itself.")
            value *= out_of / 100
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


class FirstSpellings:
    """Labels that differ only in case, spaces or a final stop are one, spelt as it first was."""

    def __init__(self) -> None:
        self._first: dict[str, str] = {}

    def of(self, label: str) -> str:
        key = " ".join(unicodedata.normalize("NFKC", label).casefold().rstrip(".").split())
        return self._first.setdefault(key, label)


def rows_of(table: TextTable) -> Iterator[Row]:
    return (Row(table, index) for index in range(len(table.rows)))


def is_carried(text: str) -> bool:
    return text.lstrip('"').startswith(CARRIED)


def reading_notes(table: TextTable, used: Collection[str | None]) -> list[str]:
    """Whatever was assumed in reading a table, or left unread."""
    carried = [row for row in table.skipped if row.cells and is_carried(row.cells[0])]
    notes = [*(row.cells[0].removeprefix(CARRIED) for row in carried), *table.notes]
    others = [row for row in table.skipped if row.reason != TITLE and row not in carried]
    if skipped := [f"{row.row} ({row.reason})" for row in others]:
        notes.append(f"Not read as data: row {listed(skipped)}.")
    if unused := [column for column in table.columns if column not in used and any(table.column(column))]:
        notes.append(f"Columns not used: {listed(unused, 4)}.")
    return notes


def missing_columns(table: TextTable, needed: str) -> InputError:
    return InputError(f"{table.name} needs {needed}. Its columns are: {listed(table.columns, 12)}.")
