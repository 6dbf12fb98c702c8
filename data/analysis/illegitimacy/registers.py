"""The habits of tables made from parish registers: decades, old-style years, and a dash for none."""

import re
from dataclasses import replace

from data.files.grid import squash
from data.tables.periods import read_period, take_period
from data.tables.small import TextTable

_NONE = {"-", "–", "—", "nil", "none"}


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
    return table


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
