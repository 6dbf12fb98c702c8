"""A census table in a form that DuckDB scans directly."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from data.files.columnar import ValueLabels
from data.files.grid import SkippedRow
from data.files.paths import literal_path

SAMPLE_ROWS = 1000


@dataclass(frozen=True)
class PreparedTable:
    name: str  # As the user knows it.
    path: Path
    format: Literal["csv", "parquet"]
    columns: tuple[str, ...]  # Unique, whatever their case.
    sample: list[list[str]]  # The first rows, as stripped text.
    separator: str = ","
    lines_before_data: int = 0
    decimal: str | None = "."  # For `numbers.parse_number`; None if the table leaves it in doubt.
    is_checked: bool = True  # False for a large CSV of which only the ends were read: see `prepare.repair`.
    lines: int = 0  # In the user's file, counted apart from the reading of its rows.
    heading_lines: int = 0
    first_row: int = 1
    gaps: Sequence[int] = ()  # For each row left out under the headings, the rows of data before it.
    skipped_counts: dict[str, int] = field(default_factory=dict)  # Reason to rows left out.
    skipped: tuple[SkippedRow, ...] = ()  # Those rows, blank ones aside, up to a limit.
    value_labels: ValueLabels = field(default_factory=dict)
    about: dict[str, str] = field(default_factory=dict)  # A code book's title, publisher, citation, licence.
    notes: tuple[str, ...] = ()  # What was assumed or passed over in reading it.
    sheet: str = ""  # Its sheet's name, if it is from a workbook.

    @property
    def scan(self) -> str:
        """SQL to follow FROM. Its columns are c0, c1 ... in the order of `columns`, so no heading is SQL.

        CSV columns are text, unstripped, and NULL if empty. Parquet columns keep their types.
        """
        path = _quoted(literal_path(self.path))
        names = [f"c{position}" for position in range(len(self.columns))]
        if self.format == "parquet":
            return f"(FROM read_parquet({path}, hive_partitioning = false) AS source({', '.join(names)}))"
        columns = ", ".join(f"{name}: 'VARCHAR'" for name in names)
        return (
            f"read_csv({path}, columns = {{{columns}}}, delim = {_quoted(self.separator)}, quote = '\"', "
            f"escape = '\"', skip = {self.lines_before_data}, header = false, auto_detect = false, "
            "strict_mode = true, compression = 'none', hive_partitioning = false)"
        )

    def row_numbers(self, positions: Sequence[int]) -> list[int]:
        """The rows that a spreadsheet would show, for positions in `scan` counted from 0."""
        return [self.first_row + position + bisect_right(self.gaps, position) for position in positions]

    def accounts_for(self, rows: int) -> bool:
        """Whether so many rows from `scan` leave no line of the user's file unexplained."""
        return self.heading_lines + rows + sum(self.skipped_counts.values()) == self.lines


def _quoted(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"
