"""The sheets of an Excel or OpenDocument workbook, as rows of text."""

import datetime
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from data.files.containers import UnpackedFile
from data.files.decoding import tidy_text
from data.files.limits import Limits, check_columns
from data.files.stray_cells import without_stray_cells
from estimators.errors import InputError


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: Iterator[list[str]]
    notes: tuple[str, ...]


def cell_text(cell: object) -> str:
    if isinstance(cell, str):
        return (cell if cell.isascii() else tidy_text(cell)).strip().replace("\r", "").replace("\n", " ")
    if isinstance(cell, float):
        return "" if math.isnan(cell) else str(int(cell)) if cell.is_integer() else f"{cell:.15g}"
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return cell.date().isoformat()
    return "" if cell is None else str(cell)


def read_sheets(member: UnpackedFile, limits: Limits, only: str | None = None) -> Iterator[Sheet]:
    """Each sheet that holds anything, or the sheet named `only`."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    content, strays = without_stray_cells(member, limits)
    try:
        workbook = CalamineWorkbook.from_filelike(content)
        hidden = [
            sheet.name for sheet in workbook.sheets_metadata if sheet.visible != SheetVisibleEnum.Visible
        ]
        names = [name for name in workbook.sheet_names if not only or name.casefold() == only.casefold()]
        if not names:
            listed = ", ".join(workbook.sheet_names)
            raise InputError(f"{member.name} has no sheet named '{only}'. Its sheets are: {listed}.")
        for name in names:
            sheet = workbook.get_sheet_by_name(name)
            if sheet.start is not None:
                check_columns(member.name, sheet.width, limits)
                notes = (
                    [f"{member.name}: the sheet '{name}' is hidden, and was read."] if name in hidden else []
                )
                yield Sheet(name, _rows(sheet), (*strays, *notes))
    except CalamineError as error:
        raise InputError(
            f"{member.name} cannot be read as a workbook: it is damaged or has a password. "
            "Open it in a spreadsheet and save it again, or save it as CSV."
        ) from error


def _rows(sheet: Any) -> Iterator[list[str]]:
    """A cell that is merged down over several rows belongs to each of them that holds anything else."""
    merges: dict[int, list[tuple[int, int]]] = {}
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        if bottom > top and 0 <= left - sheet.start[1] < sheet.width:
            merges.setdefault(top, []).append((left - sheet.start[1], bottom))
    carried: dict[int, tuple[str, int]] = {}
    for at, row in enumerate(sheet.iter_rows()):
        cells = [_float_text(cell) if type(cell) is float else cell_text(cell) for cell in row]
        if carried and any(cells):
            for column, (text, bottom) in carried.items():
                if at <= bottom:
                    cells[column] = text
        carried.update((column, (cells[column], bottom)) for column, bottom in merges.get(at, ()))
        yield cells


def _float_text(number: float) -> str:
    """A fourth place keeps the number 1.234 apart from the text 1.234, which may count thousands."""
    text = cell_text(number)
    return text + "0" if text[-4:-3] == "." and 1 <= abs(number) < 1000 else text
