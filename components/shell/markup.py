"""The HTML that the live page and the report share. Jinja escapes every string that it is given."""

import math
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import orjson
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from components.glossary import explained
from components.view import Action, Cell, Column, Link, Missing, Rows
from estimators.own_children.rates import Total

MOST_ROWS_SHOWN = 500
_MARKS = "abcdefghijklmnopqrstuvwxyz"


class ShownCell(NamedTuple):
    text: str
    is_number: bool = False
    interval: str = ""
    mark: str = ""
    action: Action | None = None
    is_doubtful: bool = False


@dataclass(frozen=True)
class ShownTable:
    columns: list[tuple[Column, bool]]  # With whether each holds numbers.
    rows: list[list[ShownCell]]
    footnotes: dict[str, str]  # Note to mark.
    rows_left_out: int


def number_text(value: float, column: Column) -> str:
    if not math.isfinite(value):
        return "–"
    return format(value, column.format or ("" if isinstance(value, int) else ".4g")).replace("-", "−")


def shown_table(rows: Rows, most: int | None = MOST_ROWS_SHOWN) -> ShownTable:
    footnotes: dict[str, str] = {}

    def mark(note: str) -> str:
        count = len(footnotes)
        return footnotes.setdefault(note, _MARKS[count % 26] * (count // 26 + 1)) if note else ""

    def shown(cell: Cell, column: Column) -> ShownCell:
        match cell:
            case None | str():
                return ShownCell(cell or "")
            case Action():
                return ShownCell(cell.label, action=cell)
            case Missing():
                return ShownCell("–", True, mark=mark(cell.reason))
            case Total():
                bounds = [number_text(bound, column) for bound in (cell.lower, cell.upper)]
                between = " to " if any(bound.startswith(("−", "+")) for bound in bounds) else "–"
                interval = between.join(bounds) if math.isfinite(cell.lower + cell.upper) else ""
                text = number_text(cell.value, column)
                return ShownCell(text, True, interval, mark(cell.note), is_doubtful=bool(cell.flag))
        return ShownCell(number_text(cell, column), True)

    kept = {index: column for index, column in enumerate(rows.columns) if column.is_shown}
    body = [[shown(row[index], column) for index, column in kept.items()] for row in rows.cells[:most]]
    columns = [(column, any(row[i].is_number for row in body)) for i, column in enumerate(kept.values())]
    return ShownTable(columns, body, footnotes, len(rows.cells) - len(body))


_environment = Environment(
    loader=FileSystemLoader(Path(__file__).parent.parent / "templates"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
_environment.filters |= {
    "prose": explained,
    "shown_table": shown_table,
    "json": lambda value: orjson.dumps(dict(value), option=orjson.OPT_SERIALIZE_NUMPY).decode(),
}
_environment.globals["no_terms"] = set
_environment.tests |= {
    "link": lambda item: isinstance(item, Link),
    "action": lambda item: isinstance(item, Action),
}


@cache
def macros(template: str) -> Any:
    return _environment.get_template(template).module


def render(template: str, **context: Any) -> str:
    return _environment.get_template(template).render(context)
