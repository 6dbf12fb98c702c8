"""A table as the text that a page's grid edits and a link carries, and the choices of columns made there."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from data.files.grid import NOTE, TITLE, TOTAL
from data.files.numbers import NumberError, parse_number
from data.tables.cells import CARRIED, reading_notes
from data.tables.forms import ARROW, UNUSED, Form, chosen_names
from data.tables.reader import find_fields, read_form
from data.tables.sexes import read_sex
from data.tables.small import TextTable, parse_table
from data.tables.units import is_share, multiple_in
from estimators.errors import InputError

MOST_COLUMNS = 60
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_DECIMAL_COMMA = re.compile(r"[+-]?\d+,\d+")


@dataclass(frozen=True)
class Matching:
    """Which column of a typed table each field is read from."""

    headings: tuple[str, ...]
    columns: dict[str, str]
    is_enough: bool


def table_as_csv(table: TextTable) -> str:
    """Its rows in their order, with any titles and notes that may give a unit or a subheading."""
    rows = {
        number: [_settled(table, cell) for cell in cells]
        for number, cells in zip(table.row_numbers, table.rows, strict=True)
    }
    for row in table.skipped:
        text = " ".join(filter(None, row.cells))
        if row.reason == NOTE:
            rows[row.row] = [text]
        elif row.reason == TITLE and (multiple_in(text) or is_share(text) or read_sex(text)):
            rows[row.row] = [f"Note: {text}"]
        elif row.reason == TOTAL and len(row.cells) == len(table.columns):
            rows[row.row] = [_settled(table, cell) for cell in row.cells]
    return with_notes([table.columns, *(rows[number] for number in sorted(rows))], table.notes)


def _settled(table: TextTable, text: str) -> str:
    """1.234 and 1,234 are settled now, since only the file itself shows its decimal mark."""
    if _EITHER_WAY.fullmatch(text):
        try:
            return f"{parse_number(text, table.decimal):.4f}".removesuffix(".0000")
        except NumberError as error:
            raise InputError(f"{table.name}: '{text}' {error}.") from None
    return text.replace(",", ".") if _DECIMAL_COMMA.fullmatch(text) else text


def with_notes(rows: Iterable[Sequence[str]], notes: Iterable[str]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([*rows, *([CARRIED + note] for note in notes)])
    return text.getvalue()


def editable(table: TextTable, form: Form, most_rows: int) -> str | None:
    """The table as it was written, or None if the grid cannot hold all that it says."""
    is_one_sheet = not table.others or all(other.columns != table.columns for other in table.others)
    if table.others:
        with suppress(InputError):
            is_one_sheet = read_form(table, form).name == table.name
    fits = len(table.rows) <= most_rows and len(table.columns) <= MOST_COLUMNS
    return table_as_csv(table) if fits and is_one_sheet else None


def for_grid(table: TextTable, form: Form) -> str:
    """The table as it was written, or else as it was read: long, and with its sheets joined."""
    if text := editable(table, form, len(table.rows)):
        return text
    read = read_form(table, form)
    columns = [column for column in read.columns if column in read.fields.values()]
    names = {column: name for name, column in read.fields.items()}
    if not form.is_enough(read.fields):
        raise InputError(f"{table.name} has over {MOST_COLUMNS} columns. Keep only those that you need.")
    headings = [c if form.field_of(c) == names[c] else c + ARROW + names[c] for c in columns]
    rows = ([_settled(read, read.text(at, column)) for column in columns] for at in range(len(read.rows)))
    return with_notes([headings, *rows], reading_notes(read, columns))


def matching(text: str, form: Form) -> Matching | None:
    """None if there is no table to speak of."""
    try:
        table = parse_table(text, "Your table", form.known)
    except InputError:
        return None
    names = chosen_names(table, form, {})
    try:
        fields, _ = find_fields(table, form, names)
        is_enough = form.is_enough(read_form(table, form).fields)
    except InputError:
        fields, is_enough = {name: column for column, name in names.items()}, False
    return Matching(table.columns, fields, is_enough)


def with_choice(text: str, field: str, column: str, was: str) -> str:
    """The text with `field` read from a column, or from none, and no longer from the one that it `was`."""
    marks = {was: UNUSED, column: field}
    marks.pop("", None)
    try:
        table = parse_table(text, "Your table", marks)
    except InputError:
        return text
    headings = tuple(f"{h.partition(ARROW)[0]}{ARROW}{marks[h]}" if h in marks else h for h in table.columns)
    return table_as_csv(replace(table, columns=headings))
