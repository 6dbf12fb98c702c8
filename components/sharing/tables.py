"""A block's numbers, unrounded, for a spreadsheet or a script."""

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING

from components.sharing.captions import sentences
from components.sharing.text import address_of, settings_in_words
from components.view import Action, Answer, Cell, Figure, Grid, Page, Rows, Table, View
from data.files.spreadsheets import csv_text, xlsx_bytes
from data.published.papers import software_reference
from estimators.core.estimate import Estimate

if TYPE_CHECKING:
    import pandas as pd

Record = list[object]
_LONGEST_ADDRESS = 30_000  # A spreadsheet's cell holds 32,767 characters.


def tabular_blocks(view: View) -> dict[str, Figure | Table]:
    return {block.id: block for block in view.blocks if isinstance(block, Figure | Table)}


def _plain(cell: Cell) -> object:
    match cell:
        case Action():
            return cell.key or cell.label
        case Estimate():
            return _plain(cell.value)
        case None:
            return None
        case str():
            return str(cell)
    number = cell.item() if hasattr(cell, "item") else cell
    return number if math.isfinite(number) else None


def _note(cell: Cell) -> str:
    return cell.note if isinstance(cell, Estimate) else ""


def records(rows: Rows) -> list[Record]:
    """A header and rows. An interval gets two columns of its own, and the footnotes one more."""
    columns: list[Record] = []
    for index, column in enumerate(rows.columns):
        cells = [row[index] for row in rows.cells]
        name = column.key or column.title
        columns.append([name, *map(_plain, cells)])
        if any(isinstance(cell, Estimate) and math.isfinite(cell.lower) for cell in cells):
            for side in ("lower", "upper"):
                columns.append([f"{name}, {side}", *(_plain(getattr(cell, side, None)) for cell in cells)])
    notes = [" ".join(dict.fromkeys(filter(None, map(_note, row)))) for row in rows.cells]
    # Scripts count on the column, so it does not come and go with the data.
    if any(isinstance(cell, Estimate) for row in rows.cells for cell in row):
        columns.append(["Footnote", *notes])
    return [list(record) for record in zip(*columns, strict=True)]


def frames_of(view: View) -> dict[str, "pd.DataFrame"]:
    import pandas as pd

    frames = {}
    shown = tabular_blocks(view)
    for name, block in (
        shown | {block.id: block for block in view.unshown() if block.id not in shown}
    ).items():
        header, *rows = records(block.rows)
        frame = frames[name] = pd.DataFrame(rows, columns=list(map(str, header)))
        marks = list(dict.fromkeys(source.mark for source in block.sources if source.mark))
        if marks:
            frame["Marked as"] = "; ".join(marks)
        remarks = list(dict.fromkeys([*marks, *view.cautions, *block.cautions]))
        frame.attrs = {"title": block.title, "sources": [s.credit for s in block.sources], "remarks": remarks}
    return frames


def why_no_tables(view: View) -> str:
    """In the page's own words, if something went wrong."""
    reasons = list(view.cautions)
    for block in view.blocks:
        if isinstance(block, Grid):
            reasons += block.problems
        elif block.id == "problem" or isinstance(block, Answer):
            reasons += [block.title, block.subtitle, *(note for note in block.notes if type(note) is str)]
    return sentences(["This view has no numbers to print", *reasons])


def _stated(lines: Iterable[tuple[str, str]]) -> list[Record]:
    return [list(line) for line in dict.fromkeys(lines) if line[1]]


def about_block(view: View, block: Figure | Table) -> list[Record]:
    """What follows a download's numbers. `about_view` comes after it."""
    lines = [
        ("Title", block.title),
        ("Description", block.subtitle),
        ("Lower and upper", block.intervals if block.rows.has_intervals else ""),
        ("Basis", block.basis if isinstance(block, Figure) else ""),
        *(("Marked as", source.mark) for source in block.sources),
        *(("Source", source.citation or source.credit) for source in block.sources),
        *(("Caution", text) for text in (*(view.answer.cautions if view.answer else ()), *block.cautions)),
        *(("Note", str(note)) for note in block.notes if type(note) is str),
    ]
    return _stated(lines)


def about_view(page: Page, view: View) -> list[Record]:
    lines = [
        *(("Notice", notice.text) for notice in view.notices),
        *(("Setting", text) for text in settings_in_words(view)),
        ("Method", view.methods),
        ("Address", address if len(address := address_of(page, view)) < _LONGEST_ADDRESS else ""),
        ("Software", software_reference().text),
    ]
    return _stated(lines)


def numbers_csv(block: Figure | Table) -> str:
    """The table comes first, so that it opens as a table. The byte-order mark tells Excel it is UTF-8."""
    return "\N{BYTE ORDER MARK}" + csv_text([*records(block.rows), []])


def table_csv(page: Page, view: View, block: Figure | Table) -> bytes:
    return (numbers_csv(block) + csv_text([*about_block(view, block), *about_view(page, view)])).encode()


def table_xlsx(page: Page, view: View, block: Figure | Table) -> bytes:
    marks: list[Record] = [[mark] for mark in dict.fromkeys(source.mark for source in block.sources) if mark]
    cautions: list[Record] = [[text] for text in dict.fromkeys([*view.cautions, *block.cautions])]
    table = [*records(block.rows), [], *marks, *cautions]
    about = [*about_block(view, block), *about_view(page, view)]
    return xlsx_bytes({"Table": table, "Settings and sources": about})
