"""Modest tables, read whole: life tables, look-up tables, pyramids, births and the like."""

import io
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby
from pathlib import Path

from data.files.decoding import DecodedLines
from data.files.grid import BLANK, TOTAL, CellGrid, Expected, SkippedRow, count_expected
from data.files.heading_match import matching_columns
from data.files.numbers import NumberError, find_decimal_mark, parse_number
from data.files.options import ReadOptions
from data.files.splitting import split_table
from data.tables.sources import MOST_ROWS, TABLE_LIMITS, SourceGrid, check_size, grids_in, unpacked
from data.tables.sources import Upload as Upload
from estimators.errors import InputError, Remedy

_MOST_FILLED_CELLS = 500_000
_SHORTEST_BLOCK = 5
_DETECT = ReadOptions()


@dataclass(frozen=True)
class Origin:
    """Where a row was written, if the table has been rearranged."""

    name: str
    headings: dict[str, str]  # For the columns whose cells stood under another.


@dataclass(frozen=True)
class TextTable:
    """Stripped text, with a cell for every column in every row."""

    name: str
    columns: tuple[str, ...]
    rows: list[list[str]]
    row_numbers: list[int]  # As a spreadsheet shows them.
    skipped: tuple[SkippedRow, ...] = ()  # Titles, totals and notes.
    decimal: str | None = "."
    notes: tuple[str, ...] = ()  # What was assumed in reading it; show these to the user.
    sheet: str = ""  # The name of its sheet or zipped file, where there are several.
    position: int = 0  # Among them.
    others: tuple["TextTable", ...] = ()  # The rest of them.
    fields: dict[str, str] = field(default_factory=dict)  # The column of each, once `read_form` has read it.
    origins: Sequence[Origin] = ()  # One for each row, or none.

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {column: position for position, column in enumerate(self.columns)}

    def find(self, *aliases: str) -> str | None:
        """The column that matches the earliest alias, ignoring case, punctuation and bracketed units."""
        found = next(matching_columns(self.columns, aliases), [])
        if len(found) > 1:
            raise InputError(
                f"{self.name} has more than one column that could be '{aliases[0]}': {', '.join(found)}. "
                "Remove or rename all but one."
            )
        return found[0] if found else None

    def text(self, row_index: int, column: str) -> str:
        return self.rows[row_index][self._positions[column]]

    def column(self, column: str) -> list[str]:
        at = self._positions[column]
        return [row[at] for row in self.rows]

    def keeping(self, indices: Sequence[int]) -> "TextTable":
        return replace(
            self,
            rows=[self.rows[at] for at in indices],
            row_numbers=[self.row_numbers[at] for at in indices],
            origins=self.origins and [self.origins[at] for at in indices],
        )

    def recoded(self, column: str, texts: Mapping[str, str], note: str) -> "TextTable":
        at = self._positions[column]
        rows = [[*row[:at], texts.get(row[at], row[at]), *row[at + 1 :]] for row in self.rows]
        return replace(self, rows=rows, notes=(*self.notes, note))

    def number(self, row_index: int, column: str) -> float | None:
        """None if the cell is blank or says that the figure is missing."""
        text = self.text(row_index, column)
        try:
            return parse_number(text.removesuffix("%"), self.decimal)
        except NumberError as error:
            raise self.fault(row_index, column, f"'{text[:60]}' {error}.") from None

    def place(self, row_index: int, column: str | None = None) -> str:
        """Where a cell is, to begin a message."""
        origin = self.origins[row_index] if self.origins else Origin(self.name, {})
        heading = f", column '{origin.headings.get(column, column)}'" if column else ""
        return f"{origin.name}, row {self.row_numbers[row_index]}{heading}"

    def fault(self, row_index: int, column: str | None, cause: str, *remedies: Remedy) -> InputError:
        return InputError(f"{self.place(row_index, column)}: {cause}", *remedies)


def read_table(source: Path | Upload, expected: Expected = (), options: ReadOptions = _DETECT) -> TextTable:
    """Read a table. Of several sheets or zipped files, the one with most `expected` headings is taken."""
    tables = read_tables(source, expected, options)
    best = max(tables, key=lambda table: (count_expected(table.columns, expected), len(table.columns) > 1))
    rivals = [table.name for table in tables if table is not best and table.columns == best.columns]
    best = replace(best, others=tuple(table for table in tables if table is not best))
    if rivals:
        note = f"Only {best.name} was read, and not {'; '.join(rivals)}. To read another, save it by itself."
        return replace(best, notes=(*best.notes, note))
    return best


def read_tables(
    source: Path | Upload, expected: Expected = (), options: ReadOptions = _DETECT
) -> list[TextTable]:
    """Every sheet or zipped file that holds a table."""
    tables: list[TextTable] = []
    errors = []
    with unpacked(source) as (members, workdir):
        for member in members:
            for grid in grids_in(member, workdir, options):
                try:
                    table = _table(grid, expected, options, member.path.stat().st_size)
                    tables.append(
                        replace(table, sheet=grid.sheet or Path(grid.name).stem, position=len(tables))
                    )
                except InputError as error:
                    errors.append(error)
    is_missed = expected and not any(count_expected(table.columns, expected) for table in tables)
    if not tables or (errors and is_missed):
        raise errors[-1] if errors else InputError(f"{members[0].name} is empty. Give a table with headings.")
    return tables


def parse_table(text: str, name: str, expected: Expected = ()) -> TextTable:
    """Read a table that was typed or pasted."""
    content = text.encode("utf-8", "replace")
    check_size(name, len(content))
    return _table(
        SourceGrid(name, lines=DecodedLines(io.BytesIO(content), name, "utf-8")),
        expected,
        _DETECT,
        len(content),
    )


def _with_blocks_of_totals(grid: CellGrid) -> Iterator[tuple[int, list[str]] | SkippedRow]:
    """A run of rows labelled "Total" is a table for everyone, and not a sum of the rows above."""
    for is_total, items in groupby(grid, lambda item: isinstance(item, SkippedRow) and item.reason == TOTAL):
        if not is_total:
            yield from items
            continue
        totals = [item for item in items if isinstance(item, SkippedRow)]
        is_block = len(totals) >= _SHORTEST_BLOCK and {len(row.cells) for row in totals} == {
            len(grid.columns)
        }
        yield from ((row.row, list(row.cells)) if is_block else row for row in totals)


def _table(source: SourceGrid, expected: Expected, options: ReadOptions, size: int) -> TextTable:
    name, cells, lines = source.name, source.cells, source.lines
    # Short rows are filled out to the headings, so a small text could otherwise become a vast table.
    most_cells = size + _MOST_FILLED_CELLS if lines else TABLE_LIMITS.workbook_cells
    separator = ","
    if lines:
        splitter, cells = split_table(lines)
        separator = splitter.separator
    grid = CellGrid(cells, name, expected)
    rows, numbers, skipped = [], [], []
    for item in _with_blocks_of_totals(grid):
        if not isinstance(item, SkippedRow):
            numbers.append(item[0])
            rows.append(item[1])
        elif item.is_fault:
            raise InputError(
                f"{name}, row {item.row}, has {len(item.cells)} cells under {len(grid.columns)} headings. "
                "Give every column a heading, and put quotation marks round any cell that holds the "
                "separator."
            )
        elif item.reason != BLANK:
            skipped.append(item)
        if len(rows) > MOST_ROWS:
            raise InputError(f"{name} has over {MOST_ROWS:,} rows. Keep only those that you need.")
        if len(rows) * len(grid.columns) > most_cells:
            raise InputError(
                f"{name} has {len(grid.columns):,} headings over a great many short rows. "
                "Keep only the columns that you need."
            )
    if not rows:
        raise InputError(f"{name} has no rows under its headings. Give a table with both.")
    kept = [at for at, heading in enumerate(grid.headings) if heading or any(row[at] for row in rows)]
    if len(kept) < len(grid.columns):
        rows = [[row[at] for at in kept] for row in rows]
        skipped = [
            replace(row, cells=tuple(row.cells[at] for at in kept))
            if row.reason == TOTAL and len(row.cells) == len(grid.columns)
            else row
            for row in skipped
        ]
    decimal = options.decimal or find_decimal_mark(rows, separator)
    columns = tuple(grid.columns[at] for at in kept)
    return TextTable(
        name,
        columns,
        rows,
        numbers,
        tuple(skipped),
        decimal,
        (*(lines.notes if lines else source.notes), *grid.notes),
    )
