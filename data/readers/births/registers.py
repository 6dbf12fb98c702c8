"""The habits of tables from parish registers: decades, old-style years, and a dash or a blank for none."""

import re
from dataclasses import replace

from data.files.heading_match import squash
from data.files.numbers import is_number
from data.tables.periods import read_period, take_period
from data.tables.small import TextTable
from estimators.core.wording import listed

_NONE = {"-", "–", "—", "nil", "none"}
_MOST_EXPECTED_IN_A_BLANK = 5


def with_register_habits(table: TextTable) -> TextTable:
    """The table with each of those written out, and a note of how it was read."""
    fields = table.fields
    if "year" not in fields and "years" in fields and all(map(take_period, table.column(fields["years"]))):
        fields = {"year" if name == "years" else name: column for name, column in fields.items()}
    table = replace(table, fields=fields)
    if year := fields.get("year"):
        table = _with_periods(table, year)
    if column := fields.get("illegitimate"):
        texts = set(table.column(column))
        # A table that writes 0 means something else by a dash.
        if "0" not in texts and (dashes := {text: "0" for text in texts if text.casefold() in _NONE}):
            table = table.recoded(column, dashes, f"A dash under '{column}' was read as none.")
        table = _with_blanks_as_none(table, column)
    return table


def _with_blanks_as_none(table: TextTable, column: str) -> TextTable:
    """In a column that never writes 0, a blank is none where so few were to be expected that it could be."""
    others = [table.fields[name] for name in ("births", "legitimate") if name in table.fields]
    texts = table.column(column)
    if len(others) != 1 or not all(
        is_number(text) and table.number(at, column) for at, text in enumerate(texts) if text
    ):
        return table
    given = [at for at, text in enumerate(table.column(others[0])) if is_number(text)]
    births = {at: table.number(at, others[0]) or 0 for at in given}
    share = sum(table.number(at, column) or 0 for at in given) / (sum(births.values()) or 1)
    blanks = {at for at in births if not texts[at] and 0 < share * births[at] <= _MOST_EXPECTED_IN_A_BLANK}
    if len(blanks) < 2:  # One blank is no habit.
        return table
    place = table.columns.index(column)
    rows = [
        [*row[:place], "0", *row[place + 1 :]] if at in blanks else row for at, row in enumerate(table.rows)
    ]
    numbers = listed(sorted({table.row_numbers[at] for at in blanks}))
    note = f"A blank under '{column}' was read as none, in row {numbers}. Write ? where it is not known."
    return replace(table, rows=rows, notes=(*table.notes, note))


def _with_periods(table: TextTable, year: str) -> TextTable:
    texts = list(dict.fromkeys(table.column(year)))
    starts = [re.fullmatch(r"(\d{3}[01])(['’]?s)?", text) for text in texts]
    if all(starts) and "years" not in table.fields:
        is_centuries = len(texts) > 1 and all(re.fullmatch(r"\d\d00['’]?s", text) for text in texts)
        if is_centuries or squash(year) in ("decade", "decades"):
            length = 100 if is_centuries else 10
            spans = {text: f"{text[:4]}-{int(text[:4]) + length - 1}" for text in texts}
            return table.recoded(year, spans, f"'{texts[0]}' was read as {spans[texts[0]]}, and so on.")
    notes = {}
    for text in reversed(texts):
        if (period := read_period(text)) and period[0] == period[1] and "/" in text:
            notes["/"] = f"'{text}' was read as an old-style year, {period[0]}, and so on."
        elif period and text.endswith("s"):
            notes["s"] = f"'{text}' was read as the ten years {period[0]}-{period[1]}, and so on."
    return replace(table, notes=(*table.notes, *notes.values()))
