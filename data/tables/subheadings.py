"""What a table says once for many rows: in a subheading, or in the name of a sheet."""

from collections.abc import Sequence
from dataclasses import replace

from data.files.grid import NOTE, TITLE, unique_names
from data.tables.forms import Field, Form, split_words
from data.tables.sexes import BOTH
from data.tables.small import Origin, TextTable
from estimators.core.wording import listed

_MOST_OTHER_WORDS = 3


def with_column(table: TextTable, name: str, texts: Sequence[str], is_field: bool = True) -> TextTable:
    columns = unique_names([*table.columns, name])
    rows = [[*row, text] for row, text in zip(table.rows, texts, strict=True)]
    return replace(
        table, columns=columns, rows=rows, fields=table.fields | ({name: columns[-1]} if is_field else {})
    )


def stack_sheets(table: TextTable, sheets: Sequence[TextTable], form: Form) -> TextTable | None:
    """Sheets with the same headings as one table, if their names tell them apart."""
    whole = replace(
        table,
        name=table.name.partition(", sheet '")[0],
        rows=[row for sheet in sheets for row in sheet.rows],
        row_numbers=[number for sheet in sheets for number in sheet.row_numbers],
        origins=[origin for sheet in sheets for origin in [Origin(sheet.name, {})] * len(sheet.rows)],
    )
    rests, given = [split_words(sheet.sheet) for sheet in sheets], {}
    for field in _lacking(table, form):
        assert field.take
        found = [field.take(rest) for rest in rests]
        if all(found) and len({one[0] for one in found if one}) > 1:
            given[field.name], rests = [one[0] for one in found if one], [one[1] for one in found if one]
    if len(set(zip(*given.values(), strict=True))) < len(sheets):
        name = "sheet" if form.has_labels else form.place
        if not name or name in table.fields:
            return None
        given[name] = rests if given else [sheet.sheet for sheet in sheets]
    for name, values in given.items():
        texts = [value for value, sheet in zip(values, sheets, strict=True) for _ in sheet.rows]
        whole = with_column(whole, name, texts, is_field=name in form.by_name)
    what = " and ".join(given).replace("sheet", "population")
    note = f"The names of the sheets were read as the {what}: {listed([sheet.sheet for sheet in sheets])}."
    return replace(whole, notes=(*whole.notes, note))


def with_subheadings(table: TextTable, form: Form) -> TextTable:
    """A row that says only "Females", a year or a parish speaks for the rows below it."""
    fields = _lacking(table, form)
    if form.place and form.place not in table.fields:
        fields.append(replace(form.by_name[form.place], take=_take_name))
    for field in fields if not table.origins else ():
        table = _with_subheading(table, field)
    return table


def _lacking(table: TextTable, form: Form) -> list[Field]:
    return [field for field in form.fields if field.take and field.repeats and field.name not in table.fields]


def _take_name(text: str) -> tuple[str, str] | None:
    return None if text[0].isdigit() or ":" in text[:-1] else (text.removesuffix(":"), "")


def _with_subheading(table: TextTable, field: Field) -> TextTable:
    assert field.take
    lines = {
        row.row: [cell for cell in row.cells if cell] for row in table.skipped if row.reason in (TITLE, NOTE)
    }
    places = {number: index for index, number in enumerate(table.row_numbers)}
    # The US Census Bureau puts the sexes among the ages, each with its total.
    stub = table.fields.get("age") if field.name == "sex" else None
    current, kept, values = "", [], []
    for number in sorted({*lines, *places}):
        cells = lines.get(number) or [cell for cell in table.rows[places[number]] if cell]
        is_alone = number in lines or len(cells) == 1
        text = " ".join(cells) if is_alone else table.text(places[number], stub) if stub else ""
        found = field.take(split_words(text) if field.take is not _take_name else text) if text else None
        if found and (field.name == "sex" or len(found[1].split()) <= _MOST_OTHER_WORDS):
            current = found[0]
            if is_alone:
                continue
        if number in places:
            kept.append(places[number])
            values.append(current)
    if len(set(values) - {""}) < 2 or ("" in values and field.name != "sex"):
        return table
    note = f"Subheadings were read as the {field.name}: {listed(list(dict.fromkeys(filter(None, values))))}."
    table = replace(table.keeping(kept), notes=(*table.notes, note))
    return with_column(table, field.name, [value or BOTH for value in values])
