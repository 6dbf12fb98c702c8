"""The one reader of small tables: from a table as it was written to one with a column for each field."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from data.files.grid import TOTAL, SkippedRow, unique_names
from data.files.vocabulary import is_whole
from data.tables.across import wide_to_long
from data.tables.forms import UNUSED, Choices, Form, chosen_names, match_fields
from data.tables.periods import take_period
from data.tables.repeats import with_repeats_filled
from data.tables.sexes import read_sex
from data.tables.small import TextTable
from data.tables.subheadings import stack_sheets, with_subheadings
from estimators.core.wording import listed
from estimators.errors import InputError, Remedy


def read_form(table: TextTable, form: Form, choices: Choices | None = None) -> TextTable:
    """The table with its `fields` found, its dittos filled, its totals set aside, and long if it was wide.

    `choices` name the columns of fields, as `--map` does. Every guess is in the result's `notes`. Of a
    workbook, another sheet is read if this one will not do. The caller checks that the fields are enough.
    """
    sheets = sorted([table, *table.others], key=lambda sheet: sheet.position)
    first = _read(table, sheets, form, choices or {})
    if form.is_enough(first.fields):
        return first
    readable = []
    for sheet in {sheet.columns: sheet for sheet in table.others if sheet.columns != table.columns}.values():
        with suppress(InputError):
            readable.append(_read(sheet, sheets, form, choices or {}))
    readable = [sheet for sheet in readable if form.is_enough(sheet.fields)]
    return max(readable, key=lambda sheet: len(sheet.rows), default=first)


def _read(table: TextTable, sheets: Sequence[TextTable], form: Form, choices: Choices) -> TextTable:
    alike = [sheet for sheet in sheets if sheet.columns == table.columns]
    table = _unpacked(table)
    names = chosen_names(table, form, choices)
    fields, notes = find_fields(table, form, names)
    # A column left blank throughout, as in a grid, is no column.
    needed = {name for names in form.enough for name in names}
    fields = {
        name: c
        for name, c in fields.items()
        if name in needed or form.by_name[name].is_count or any(table.column(c))
    }
    parts = [_whole(replace(_unpacked(sheet), fields=fields), form) for sheet in alike]
    table = parts[[sheet.name for sheet in alike].index(table.name)]
    if len(parts) > 1 and (whole := stack_sheets(table, parts, form)):
        table = replace(whole, notes=tuple(note for note in whole.notes if not note.startswith("Only ")))
    elif len(sheets) > len(alike):
        notes.append(f"Of the tables in the file, {table.name} was read.")
    table = wide_to_long(replace(table, notes=(*table.notes, *notes)), form, names)
    if unused := [column for column in table.columns if names.get(column) == UNUSED]:
        places = [at for at, column in enumerate(table.columns) if column not in unused]
        columns = tuple(table.columns[at] for at in places)
        table = replace(table, columns=columns, rows=[[row[at] for at in places] for row in table.rows])
    return table


def find_fields(table: TextTable, form: Form, names: Mapping[str, str]) -> tuple[dict[str, str], list[str]]:
    """As `match_fields`. An unknown first column gives the years, if it holds them, or else the places."""
    fields, notes = match_fields(table, form, names)
    first, texts = table.columns[0], set(table.column(table.columns[0]))
    if (
        not form.place
        or first in (*names, *fields.values())
        or form.known(first)
        or all(map(form.known, texts))
    ):
        return fields, notes
    if "year" not in fields and all((take_period(text) or "??")[1] == "" for text in texts):
        return fields | {"year": first}, [
            *notes,
            f"'{first}' was taken to give the year, from what it holds.",
        ]
    return {form.place: first} | fields, notes


def _unpacked(table: TextTable) -> TextTable:
    """Eurostat packs several columns into the first, under the likes of sex,age,geo\\TIME_PERIOD."""
    names = table.columns[0].partition("\\")[0].split(",")
    if len(names) < 3 or any(row[0].count(",") != len(names) - 1 for row in table.rows):
        return table
    rows = [[*row[0].split(","), *row[1:]] for row in table.rows]
    return replace(table, columns=unique_names([*names, *table.columns[1:]]), rows=rows)


def _whole(table: TextTable, form: Form) -> TextTable:
    """One sheet, with every row saying all that is true of it."""
    table = with_subheadings(_without_totals(_with_totals_that_are_data(table, form), form), form)
    if not table.rows:
        raise InputError(f"{table.name} has only totals under its headings. Give the rows that they sum.")
    merged = [column for name, column in table.fields.items() if form.by_name[name].repeats]
    if form.has_labels:
        merged += [
            column
            for column in table.columns
            if column not in table.fields.values() and not _has_figure(table, column)
        ]
    # A label is left blank only where something else changes from row to row.
    has_series = any(form.by_name[name].take for name in table.fields)
    return with_repeats_filled(table, merged if has_series else ())


def _has_figure(table: TextTable, column: str) -> bool:
    return table.text(0, column)[:1].isdigit() or not any(map(str.isalpha, table.text(0, column)))


def _with_totals_that_are_data(table: TextTable, form: Form) -> TextTable:
    """A row may begin "Total" because it is of both sexes, or of all baptisms."""

    def is_data(row: SkippedRow) -> bool:
        if row.reason != TOTAL or len(row.cells) != len(table.columns):
            return False
        at, text = next((at, cell) for at, cell in enumerate(row.cells) if cell)
        column = table.columns[at]
        if column == table.fields.get("sex") or (form.has_labels and "age" in table.fields):
            return column != table.fields.get("sex") or bool(read_sex(text))
        return (
            column not in table.fields.values()
            and form.field_of(text) in form.measures
            and not form.has_labels
        )

    restored = [row for row in table.skipped if is_data(row)]
    if not restored:
        return table
    rows = sorted(
        [*zip(table.row_numbers, table.rows, strict=True), *((r.row, list(r.cells)) for r in restored)]
    )
    return replace(
        table,
        rows=[cells for _, cells in rows],
        row_numbers=[number for number, _ in rows],
        skipped=tuple(row for row in table.skipped if not is_data(row)),
    )


def _without_totals(table: TextTable, form: Form) -> TextTable:
    """Set aside the rows that say "Total" in place of a year, a duration or a place."""
    columns = [
        c for name, c in table.fields.items() if form.by_name[name].take and name not in ("age", "sex")
    ]
    totals = {at for column in columns for at, text in enumerate(table.column(column)) if is_whole(text)}
    if age := table.fields.get("age"):
        ageless = [at for at, text in enumerate(table.column(age)) if not text]
        totals.update(at for at in ageless if any(map(is_whole, table.rows[at])))
    places = table.column(table.fields[form.place]) if form.place in table.fields else []
    if not all(map(is_whole, places)):
        totals.update(at for at, text in enumerate(places) if is_whole(text))
    if not totals:
        return table
    skipped = [*table.skipped, *(SkippedRow(table.row_numbers[at], TOTAL) for at in totals)]
    kept = table.keeping([at for at in range(len(table.rows)) if at not in totals])
    return replace(kept, skipped=tuple(sorted(skipped, key=lambda row: row.row)))


def too_few_columns(table: TextTable, needed: str, field: str) -> InputError:
    """The refusal of a table whose fields are not enough."""
    return InputError(
        f"{table.name} needs {needed}. Its columns are: {listed(table.columns, 12)}.",
        Remedy.column("If it has them under other headings, say which is which", field),
    )
