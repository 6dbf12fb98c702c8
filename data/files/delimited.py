"""Large grids of text: passed on as they are if they look clean, and otherwise written out clean."""

import csv
import io
from array import array
from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from data.files.blocks import line_blocks
from data.files.containers import Member, scratch_file
from data.files.decoding import SAMPLE_BYTES, Lines
from data.files.grid import BLANK, Grid, SkippedRow
from data.files.limits import MB, Limits
from data.files.numbers import find_decimal_mark
from data.files.options import ReadOptions
from data.files.prepared import SAMPLE_ROWS, PreparedTable
from data.files.splitting import SPACES, split_rows, split_table

# Up to this size, looking at every row costs too little to be worth saving.
ALWAYS_CHECKED_BYTES = 8 * MB
# No file with subtotals typed into it is larger than this.
_SEARCHED_FOR_TOTALS_BYTES = 100 * MB
_MOST_SKIPPED_KEPT = 100_000


def pass_through(
    member: Member, expected: Collection[str], limits: Limits, options: ReadOptions
) -> PreparedTable | None:
    """The file itself, if it is large and both its ends are plain UTF-8 CSV."""
    if member.path.stat().st_size <= ALWAYS_CHECKED_BYTES:
        return None
    with member.path.open("rb") as file:
        head = file.read(SAMPLE_BYTES).rpartition(b"\n")[0]
        file.seek(-SAMPLE_BYTES // 8, io.SEEK_END)
        tail = file.read().partition(b"\n")[2].rstrip(b"\r\n")
    if not head or not tail:
        return None
    lines = Lines(io.BytesIO(head), member.name, options.encoding, limits)
    separator, cells = split_table(lines)
    if lines.encoding != "utf-8" or separator == SPACES:
        return None
    grid = Grid(cells, member.name, expected, limits)
    if grid.header_rows != 1:
        return None
    first, last = (_plain_rows(end, separator, len(grid.columns)) for end in (head, tail))
    if not first or not last or any(map(grid.reason_to_skip, first[1:] + last)):
        return None
    if grid.reason_to_skip(first[min(1, len(first) - 1)], is_first=True):
        return None
    if _has_typed_marks(member.path, separator):
        return None
    sample = first[1 : SAMPLE_ROWS + 1]
    decimal = options.decimal or find_decimal_mark(sample, separator)
    return PreparedTable(
        member.name,
        member.path,
        "csv",
        grid.columns,
        sample,
        separator,
        1,
        decimal,
        is_checked=False,
        first_row=2,
    )


def _has_typed_marks(path: Path, separator: str) -> bool:
    """Subtotals and ditto marks are valid CSV, so DuckDB would misread them without complaint."""
    dittos = [f'{separator}"{after}'.encode() for after in (separator, "\n", "\r")]
    totals = [b"Total", b"TOTAL"] if path.stat().st_size <= _SEARCHED_FOR_TOTALS_BYTES else []
    with path.open("rb") as file:
        for lines in line_blocks(file, MB // 4):
            if b'"' in lines and any(mark in lines for mark in dittos):
                return True
            if any(lines.startswith(word) or b"\n" + word in lines for word in totals):
                return True
    return False


def _plain_rows(content: bytes, separator: str, width: int) -> list[list[str]] | None:
    """The rows, if the rules of CSV and our more forgiving ones agree on them."""
    try:
        text = content.decode("utf-8-sig")
        strict = list(csv.reader(io.StringIO(text, newline=""), delimiter=separator, strict=True))
    except (UnicodeDecodeError, csv.Error):
        return None
    rows = list(split_rows(text.replace("\r\n", "\n").removesuffix("\r").split("\n"), separator))
    if '"' in text and rows != [[cell.strip() for cell in row] for row in strict]:
        return None
    return rows if all(len(row) == width for row in rows) else None


def rewrite_text(
    member: Member,
    workdir: Path,
    expected: Collection[str],
    limits: Limits,
    options: ReadOptions,
    most_rows: int | None,
) -> PreparedTable:
    with member.path.open("rb") as file:
        lines = Lines(file, member.name, options.encoding, limits)
        separator, cells = split_table(lines)
        table = write_grid(Grid(cells, member.name, expected, limits), member.name, workdir, most_rows)
    decimal = options.decimal or find_decimal_mark(table.sample, separator)
    return replace(table, decimal=decimal, notes=lines.notes)


def write_grid(grid: Grid, name: str, workdir: Path, most_rows: int | None) -> PreparedTable:
    """Write the rows of data as UTF-8 CSV, and account for all the others."""
    target = scratch_file(workdir, ".csv")
    sample: list[list[str]] = []
    skipped: list[SkippedRow] = []
    counts: Counter[str] = Counter()
    gaps, written = array("q"), 0
    with target.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        for item in grid:
            if isinstance(item, SkippedRow):
                counts[item.reason] += 1
                if item.row > grid.header_rows:
                    gaps.append(written)
                if item.reason != BLANK and len(skipped) < _MOST_SKIPPED_KEPT:
                    skipped.append(item)
                continue
            writer.writerow(item[1])
            written += 1
            if written <= SAMPLE_ROWS:
                sample.append(item[1])
            if written == most_rows:
                break
    return PreparedTable(
        name,
        target,
        "csv",
        grid.columns,
        sample,
        first_row=grid.header_rows + 1,
        gaps=gaps,
        skipped_counts=dict(counts),
        skipped=tuple(skipped),
    )
