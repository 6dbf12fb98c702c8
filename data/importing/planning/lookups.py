"""A user's look-up table, which gives an area, type of place or class from other columns."""

from pathlib import Path

from data.importing.planning.layout import FIELDS, GROUPS, Header, Reading, is_group
from data.importing.planning.values import Unreadable, match_key, parse_label
from data.tables.small import TextTable, read_table
from estimators.errors import InputError, Remedy

_HEADINGS = {
    "area": ("area",),
    "place_type": ("place_type", "type of place", "type"),
    "social_class": ("social_class", "class"),
}


def read_lookup(
    path: Path, name: str, header: Header, fields: dict[str, Reading], is_mapped: bool
) -> Reading:
    """The labels are in the column named for the field, or else the last.

    The keys are in the columns that share a heading with the census or a field, or else in the first columns,
    which then stand for those that the field is mapped to.
    """
    if not is_group(name):
        raise InputError(
            f"A look-up table can give {', '.join(GROUPS)} or a group of yours, but not '{name}'."
        )
    headings = _HEADINGS.get(name, (name,))
    table = read_table(path, (*headings, *header.columns, *FIELDS))
    label_column = table.find(*headings) or table.columns[-1]
    others = [column for column in table.columns if column != label_column]
    keys = {column: found for column in others if (found := _census_column(column, header, fields))}
    if is_mapped and name in fields:
        mapped = fields[name].columns
        keys = {column: found for column, found in keys.items() if found in mapped}
        if len(keys) < len(mapped) <= len(others):
            keys = dict(zip(others, mapped, strict=False))
    if not keys:
        raise InputError(
            f"{table.name} needs a column headed like one in {header.name}, beside its column of labels. "
            "Rename its first column.",
            Remedy.column("Or say which column that stands for", name),
        )
    labels = _labels(table, list(keys), label_column)

    def parse(*texts: str) -> str | None:
        key = tuple(map(match_key, texts))
        if any(key) and key not in labels:
            raise Unreadable(f"not in {table.name}")
        return labels.get(key)

    return Reading(tuple(keys.values()), parse)


def _census_column(heading: str, header: Header, fields: dict[str, Reading]) -> str | None:
    field = Header("", [name for name in fields if len(fields[name].columns) == 1]).find(heading)
    return header.find(heading) or (fields[field].columns[0] if field else None)


def _labels(table: TextTable, key_columns: list[str], label_column: str) -> dict[tuple[str, ...], str | None]:
    labels: dict[tuple[str, ...], str | None] = {}
    for row in range(len(table.rows)):
        texts = [table.text(row, column) for column in key_columns]
        label = parse_label(table.text(row, label_column))
        earlier = labels.setdefault(tuple(map(match_key, texts)), label)
        if match_key(earlier or "") != match_key(label or ""):
            raise InputError(
                f"{table.place(row)}: '{' / '.join(texts)}' is given '{label or ''}' here and "
                f"'{earlier or ''}' above. Keep one of the two."
            )
    return labels
