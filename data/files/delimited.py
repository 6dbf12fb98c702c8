"""Large grids of text: passed on as they are if they look clean, and otherwise written out clean."""

import csv
import io
from array import array
from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from data.files.blocks import line_blocks, map_ahead
from data.files.containers import UnpackedFile, scratch_file
from data.files.decoding import SAMPLE_BYTES, DecodedLines, tidy_text
from data.files.grid import BLANK, CONTINUED, HEADINGS, CellGrid, SkippedRow
from data.files.headings import side_by_side
from data.files.limits import MB, Limits
from data.files.numbers import find_decimal_mark
from data.files.options import ReadOptions
from data.files.prepared import SAMPLE_ROWS, PreparedTable
from data.files.splitting import SEPARATORS, split_rows, split_table

# Up to this size, looking at every row costs too little to be worth saving.
ALWAYS_CHECKED_BYTES = 8 * MB
_COUNTED_BYTES = MB
_LOWER_CASE = 0x20
_MOST_SKIPPED_KEPT = 100_000


def pass_through(
    member: UnpackedFile, expected: Collection[str], limits: Limits, options: ReadOptions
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
    lines = DecodedLines(io.BytesIO(head), member.name, options.encoding, limits)
    splitter, cells = split_table(lines)
    separator = splitter.separator
    if lines.encoding != "utf-8" or separator not in SEPARATORS:
        return None
    grid = CellGrid(cells, member.name, expected, limits, options.unnamed_after)
    if grid.header_rows != 1 or side_by_side(grid.headings):
        return None
    first, last = (_plain_rows(end, separator, len(grid.columns)) for end in (head, tail))
    if not first or not last or any(map(grid.reason_to_skip, first[1:] + last)):
        return None
    if grid.reason_to_skip(first[min(1, len(first) - 1)], is_first=True):
        return None
    if not (counted := _count_lines(member.path, separator, grid)):
        return None
    count, gaps = counted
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
        lines=count,
        heading_lines=1,
        first_row=2,
        gaps=gaps,
        skipped_counts={BLANK: len(gaps)} if gaps else {},
    )


def _count_lines(path: Path, separator: str, grid: CellGrid) -> tuple[int, list[int]] | None:
    """The number of lines, and the `gaps` that empty ones leave, since DuckDB passes over those.

    None if there are subtotals, ditto marks or more headings, which DuckDB would misread without complaint,
    or faults that it would find only after reading that far.
    """
    count, gaps = 1, list[int]()
    with path.open("rb") as file:
        file.readline()
        for found in map_ahead(partial(_count_block, separator, grid), line_blocks(file, _COUNTED_BYTES)):
            if not found:
                return None
            lines, empty = found
            for at in empty:
                gaps.append(count - 1 + at - len(gaps))
            count += lines
    return count, gaps


def _count_block(separator: str, grid: CellGrid, block: bytes) -> tuple[int, list[int]] | None:
    """The number of lines, and the positions of the empty ones."""
    content = np.frombuffer(block, np.uint8)
    starts = np.concatenate([[0], np.flatnonzero(content[:-1] == ord("\n")) + 1])
    firsts, empty = content[starts], list[int]()
    # A line that begins with a figure is data, and in most large files they all do.
    if firsts.min() < ord("0") or firsts.max() > ord("9"):
        if _has_totals(content, starts) or _has_headings(block, separator, grid):
            return None
        empty = np.flatnonzero((firsts == ord("\n")) | (firsts == ord("\r"))).tolist()
    if _has_faults(block, separator, (len(starts) - len(empty)) * (len(grid.columns) - 1)):
        return None
    return len(starts), empty


def _has_faults(block: bytes, separator: str, separators: int) -> bool:
    """Whether there are ragged rows, lone quotation marks or untidy text. Two faults can hide each other."""
    content = np.frombuffer(block, np.uint8)
    found = np.count_nonzero(content == ord(separator))
    if b'"' in block:
        dittos = (f'{separator}"{after}'.encode() for after in (separator, "\n", "\r"))
        if np.count_nonzero(content == ord('"')) % 2 or any(mark in block for mark in dittos):
            return True
    if found < separators or (found > separators and b'"' not in block):
        return True
    try:
        text = block.decode()
    except UnicodeDecodeError:
        return True
    return tidy_text(text) != text


def _has_totals(content: np.ndarray, starts: np.ndarray) -> bool:
    for at, letter in enumerate(b"total"):
        starts = starts[content.take(starts + at, mode="clip") | _LOWER_CASE == letter]
    return bool(len(starts))


def _has_headings(block: bytes, separator: str, grid: CellGrid) -> bool:
    """Whether a line repeats the headings, as where files have been joined."""
    if (at := block.find(max(grid.headings, key=len).encode())) < 0:
        return False
    line = block[block.rfind(b"\n", 0, at) + 1 :].partition(b"\n")[0].decode(errors="replace")
    return grid.reason_to_skip(next(split_rows([line], separator))) == HEADINGS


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
    member: UnpackedFile,
    workdir: Path,
    expected: Collection[str],
    limits: Limits,
    options: ReadOptions,
    most_rows: int | None,
) -> list[PreparedTable]:
    with member.path.open("rb") as file:
        lines = DecodedLines(file, member.name, options.encoding, limits)
        splitter, cells = split_table(lines)
        grids = grids_of(cells, member.name, expected, limits, options.unnamed_after)
        tables = [write_grid(grid, workdir, most_rows) for grid in grids]
    continued = {CONTINUED: splitter.continued} if splitter.continued else {}
    return [
        replace(
            table,
            decimal=options.decimal or find_decimal_mark(table.sample, splitter.separator),
            lines=lines.count,
            skipped_counts=table.skipped_counts | continued,
            notes=(*lines.notes, *table.notes),
        )
        for table in tables
    ]


def grids_of(
    rows: Iterable[list[str]],
    name: str,
    expected: Collection[str],
    limits: Limits,
    unnamed_after: Collection[str] = (),
) -> list[CellGrid]:
    """One, or one for each of the tables that stand side by side."""
    rest = iter(rows)
    whole = CellGrid(rest, name, expected, limits, unnamed_after)
    lowest = whole.sample[whole.header_rows - 1]
    # A title over each table looks like part of its headings, but an empty column parts the tables.
    parts = side_by_side(whole.headings) or (side_by_side(lowest) if "" in lowest[1:-1] else [])
    if not parts:
        return [whole]
    every_row = [*whole.sample, *rest]
    grids = [
        CellGrid([row[part] for row in every_row], f"{name}, from column {part.start + 1}", expected, limits)
        for part in [*parts[:-1], slice(parts[-1].start, None)]
    ]
    grids[0].notes.append(f"{name} holds {len(parts)} tables side by side. Each was read.")
    return grids


def write_grid(grid: CellGrid, workdir: Path, most_rows: int | None) -> PreparedTable:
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
            else:
                writer.writerow(item[1])
                written += 1
                if written <= SAMPLE_ROWS:
                    sample.append(item[1])
            if most_rows and written >= most_rows:
                break
    heading_lines = grid.header_rows - grid.title_rows
    return PreparedTable(
        grid.name,
        target,
        "csv",
        grid.columns,
        sample,
        lines=heading_lines + written + counts.total(),
        heading_lines=heading_lines,
        first_row=grid.header_rows + 1,
        gaps=gaps,
        skipped_counts=dict(counts),
        skipped=tuple(skipped),
        notes=tuple(grid.notes),
    )
