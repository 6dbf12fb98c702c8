"""The sheets of an Excel or OpenDocument workbook, as rows of text."""

import datetime
import re
import zipfile
from collections.abc import Iterator
from typing import Any

from data.files.containers import Member, unpacking
from data.files.decoding import tidy_text
from data.files.limits import Limits, check_columns, size_text
from estimators.errors import InputError


def cell_text(cell: object) -> str:
    if isinstance(cell, str):
        return (cell if cell.isascii() else tidy_text(cell)).strip().replace("\r", "").replace("\n", " ")
    if isinstance(cell, float):
        return "" if cell != cell else str(int(cell)) if cell.is_integer() else f"{cell:.15g}"
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return cell.date().isoformat()
    return "" if cell is None else str(cell)


def read_sheets(
    member: Member, limits: Limits, only: str | None = None
) -> Iterator[tuple[str, Iterator[list[str]]]]:
    """The name and rows of each sheet that holds anything, or of the sheet named `only`."""
    from python_calamine import CalamineError, CalamineWorkbook

    _check_size(member, limits)
    try:
        with member.path.open("rb") as file:
            workbook = CalamineWorkbook.from_filelike(file)
        names = [name for name in workbook.sheet_names if not only or name.casefold() == only.casefold()]
        if not names:
            listed = ", ".join(workbook.sheet_names)
            raise InputError(f"{member.name} has no sheet named '{only}'. Its sheets are: {listed}.")
        for name in names:
            sheet = workbook.get_sheet_by_name(name)
            if sheet.start is not None:
                check_columns(member.name, sheet.width, limits)
                yield name, _rows(sheet)
    except CalamineError as error:
        raise InputError(
            f"{member.name} cannot be read as a workbook: it is damaged or has a password. "
            "Open it in a spreadsheet and save it again, or save it as CSV."
        ) from error


def _rows(sheet: Any) -> Iterator[list[str]]:
    for row in sheet.iter_rows():
        yield [_float_text(cell) if type(cell) is float else cell_text(cell) for cell in row]


def _float_text(number: float) -> str:
    """A fourth place keeps the number 1.234 apart from the text 1.234, which may count thousands."""
    text = cell_text(number)
    return text + "0" if text[-4:-3] == "." and 1 <= abs(number) < 1000 else text


def _check_size(member: Member, limits: Limits) -> None:
    """A sheet is held in memory as a full rectangle, so one stray cell far from the table can fill it."""
    if not zipfile.is_zipfile(member.path):
        return
    with unpacking(member.name), zipfile.ZipFile(member.path) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > limits.workbook_bytes:
            raise InputError(
                f"{member.name} unpacks to more than the limit of {size_text(limits.workbook_bytes)} for a "
                "workbook. Save it as CSV."
            )
        for entry in archive.infolist():
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml", entry.filename) and not entry.flag_bits & 1:
                with archive.open(entry) as sheet:
                    corner = re.search(rb'<dimension ref="\w+:([A-Z]{1,3})(\d{1,8})"', sheet.read(4096))
                if corner and _column_number(corner[1]) * int(corner[2]) > limits.workbook_cells:
                    raise InputError(
                        f"{member.name} has a sheet that reaches cell {(corner[1] + corner[2]).decode()}, "
                        f"over the limit of {limits.workbook_cells:,} cells. Delete the rows and columns "
                        "beyond the table, or save it as CSV."
                    )


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))
