"""Ditto marks, and the blanks that merged cells leave."""

from collections.abc import Collection
from dataclasses import replace
from itertools import pairwise

from data.files.vocabulary import is_ditto
from data.tables.small import TextTable
from estimators.core.wording import listed


def with_repeats_filled(table: TextTable, merged: Collection[str]) -> TextTable:
    """A ditto mark in any column repeats the row above. So does a blank in `merged`, if it looks merged."""
    filled = {}
    for at, column in enumerate(table.columns):
        texts = table.column(column)
        marks = set(filter(is_ditto, set(texts)))
        # Among two-letter codes, DO is the Dominican Republic.
        if all(len(text) in (0, 2) and text == text.upper() for text in texts):
            marks -= {"DO"}
        if (
            column in merged
            and texts[0]
            and "" in texts
            and not any(a == b != "" for a, b in pairwise(texts))
        ):
            marks |= {""}
        if marks:
            if texts[0] in marks:
                raise table.fault(0, column, "a ditto mark needs a row above it. Write the value out.")
            filled[at] = marks
    if not filled:
        return table
    rows = [list(row) for row in table.rows]
    for above, row in pairwise(rows):
        for at, marks in filled.items():
            if row[at] in marks:
                row[at] = above[at]
    columns = listed([f"'{table.columns[at]}'" for at in filled])
    what = "Blanks and ditto marks" if any("" in marks for marks in filled.values()) else "Ditto marks"
    return replace(table, rows=rows, notes=(*table.notes, f"{what} in {columns} repeat the row above."))
