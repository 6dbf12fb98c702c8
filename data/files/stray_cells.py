"""A sheet is held in memory as a full rectangle, so one stray cell far from the table could fill it."""

import io
import re
import zipfile
from collections import Counter
from collections.abc import Iterable
from itertools import pairwise

from data.files.containers import UnpackedFile, unpacking
from data.files.limits import Limits, size_text
from estimators.errors import InputError

_SHEET = re.compile(r"xl/worksheets/[^/]+\.xml")
_CORNER = re.compile(rb'<(?:\w+:)?dimension ref="\w+:([A-Z]{1,3})(\d{1,8})"')
# A cell that closes itself has a format and nothing in it.
_CELL = re.compile(rb'<((?:\w+:)?c) [^>]*?(?<= )r="([A-Z]{1,3})(\d{1,8})"[^>]*(?<!/)>.*?</\1>', re.DOTALL)
_EMPTY_ROWS = re.compile(
    rb'(<table:table-row [^>]*?number-rows-repeated=")\d{4,}("[^>]*>'
    rb"(?:<table:table-cell[^>]*/>)*</table:table-row>)"
)
_BYTES_A_CELL = 10  # No sheet that is at all full takes fewer.
_FAR_ROWS, _FAR_COLUMNS = 1000, 50
_MOST_STRAYS = 20
_MOST_IN_A_ROW = 2  # More might be a person.


def without_stray_cells(member: UnpackedFile, limits: Limits) -> tuple[io.BytesIO, tuple[str, ...]]:
    """A workbook's bytes, less any few cells that lie far beyond the rest, with a note of those."""
    original = io.BytesIO(member.path.read_bytes())
    if not original.getvalue().startswith(b"PK"):
        return original, ()
    with unpacking(member.name), zipfile.ZipFile(original) as archive:
        entries = [entry for entry in archive.infolist() if not entry.flag_bits & 1]
        if sum(entry.file_size for entry in entries) > limits.workbook_bytes:
            raise InputError(
                f"{member.name} unpacks to more than the limit of {size_text(limits.workbook_bytes)} for a "
                "workbook. Save it as CSV."
            )
        changed, strays = dict[str, bytes](), list[str]()
        for entry in entries:
            if entry.filename == "content.xml":
                # OpenDocument counts its empty rows, so the gap itself can be closed.
                content, gaps = _EMPTY_ROWS.subn(rb"\g<1>1\2", archive.read(entry))
                changed |= {entry.filename: content} if gaps else {}
            elif _SHEET.fullmatch(entry.filename) and _may_be_sparse(archive, entry, limits):
                content, dropped = _trimmed(archive.read(entry), member.name, limits)
                changed |= {entry.filename: content} if dropped else {}
                strays += dropped
        copy = io.BytesIO() if changed else original
        if changed:
            with zipfile.ZipFile(copy, "w") as target:
                for entry in entries:
                    target.writestr(entry.filename, changed.get(entry.filename) or archive.read(entry))
    copy.seek(0)
    note = (
        f"{member.name}: passed over, as lying far from the table: cell {', '.join(strays[:_MOST_STRAYS])}."
    )
    return copy, (note,) if strays else ()


def _may_be_sparse(archive: zipfile.ZipFile, entry: zipfile.ZipInfo, limits: Limits) -> bool:
    with archive.open(entry) as sheet:
        corner = _CORNER.search(sheet.read(4096))
    most = min(entry.file_size / _BYTES_A_CELL, limits.workbook_cells)
    return not corner or _column_number(corner[1]) * int(corner[2]) > most


def _trimmed(sheet: bytes, name: str, limits: Limits) -> tuple[bytes, list[str]]:
    rows, columns = Counter[int](), Counter[bytes]()
    for cell in _CELL.finditer(sheet):
        columns[cell[2]] += 1
        rows[int(cell[3])] += 1
    numbers = {letters: _column_number(letters) for letters in columns}
    last_row = _last_near(rows.items(), _FAR_ROWS, _MOST_IN_A_ROW)
    last_column = _last_near(((numbers[c], n) for c, n in columns.items()), _FAR_COLUMNS, _MOST_STRAYS)
    if last_row * last_column > limits.workbook_cells:
        corner = f"{max(numbers, key=numbers.__getitem__).decode()}{max(rows)}"
        raise InputError(
            f"{name} has a sheet that reaches cell {corner}, over the limit of {limits.workbook_cells:,} "
            "cells. Delete the rows and columns beyond the table, or save it as CSV."
        )
    dropped = []

    def kept(cell: re.Match[bytes]) -> bytes:
        if int(cell[3]) <= last_row and numbers[cell[2]] <= last_column:
            return cell[0]
        dropped.append((cell[2] + cell[3]).decode())
        return b""

    is_whole = (last_row, last_column) == (max(rows, default=0), max(numbers.values(), default=0))
    return sheet if is_whole else _CELL.sub(kept, sheet), dropped


def _last_near(counts: Iterable[tuple[int, int]], far: int, most_in_one: int) -> int:
    """Of rows or columns with their numbers of cells, the last before a wide gap that few cells follow."""
    falling = sorted(counts, reverse=True)
    last, beyond = falling[0][0] if falling else 0, 0
    for (place, cells), (before, _) in pairwise(falling):
        beyond += cells
        if cells > most_in_one or beyond > _MOST_STRAYS:
            break
        if place - before > far:
            last = before
    return last


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))
