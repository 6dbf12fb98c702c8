"""Which of a long table's other columns tell its populations apart."""

import re
from collections.abc import Collection, Sequence

from data.tables.small import TextTable

_NAME = re.compile(r"(?i).*(name|location|country|place|parish|geo|area|district|region).*")
_CODE = re.compile(r"(?i).*(code|id|type|(type|indicator|table) ?name)")
_MOST_IN_A_NAME = 3


def label_columns(
    table: TextTable, within: Sequence[str], ignored: Collection[str | None]
) -> tuple[list[str], list[str]]:
    """The columns that hold still within each population, and those that do not, such as codes and flags.

    A population has one row for each value of `within`.
    """
    others = [column for column in table.columns if column not in (*within, *ignored)]
    cells = {column: [text.casefold() for text in table.column(column)] for column in (*within, *others)}
    changing = [column for column in others if len(set(cells[column])) > 1]
    key = _fewest_telling_apart(cells, changing, within)
    populations = _distinct(cells, key)
    varying = [c for c in changing if c not in key and _distinct(cells, [*key, c]) > populations]
    return [column for column in others if column not in varying], varying


def naming_columns(table: TextTable, labels: list[str]) -> list[str]:
    """The few labels that name a population for a reader."""
    if len(labels) <= _MOST_IN_A_NAME:
        return labels
    names = [column for column in labels if _NAME.fullmatch(column) and not _CODE.fullmatch(column)]
    names.sort(key=lambda column: ("name" not in column.casefold(), -len(set(table.column(column)))))
    first = [*names[:1], *(column for column in labels if column == table.fields.get("year"))]
    rows = {tuple(map(str.casefold, row)) for row in set(zip(*map(table.column, labels), strict=True))}
    cells = dict(zip(labels, map(list, zip(*rows, strict=True)), strict=True))
    needed = _fewest_telling_apart(cells, [column for column in labels if column not in first], first)
    return [column for column in labels if column in (*first, *needed)] or labels[:1]


def _distinct(cells: dict[str, list[str]], columns: Sequence[str]) -> int:
    return len(set(zip(*(cells[column] for column in columns), strict=True))) or 1


def _fewest_telling_apart(
    cells: dict[str, list[str]], columns: list[str], beside: Sequence[str]
) -> list[str]:
    """A row's own number would serve alone, so the most various columns are the first to go."""
    needed, rows = list(columns), _distinct(cells, [*beside, *columns])
    for column in sorted(columns, key=lambda column: -len(set(cells[column]))):
        rest = [other for other in needed if other != column]
        if _distinct(cells, [*beside, *rest]) == rows:
            needed = rest
    return needed
