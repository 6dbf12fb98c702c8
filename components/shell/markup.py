"""The HTML that the live page and the report share. Jinja escapes every string that it is given."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import orjson
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from components.glossary import explained
from components.view import Action, Cell, Column, Link, PlotNote, Rows
from estimators.core.estimate import Estimate
from estimators.core.wording import interval_text, number_text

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

    @property
    def has_intervals(self) -> bool:
        return any(cell.interval for row in self.rows for cell in row)


def cell_text(value: float, column: Column) -> str:
    return number_text(value, column.format or ("" if isinstance(value, int) else ".4g"))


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
            case Estimate():
                interval = interval_text(cell, column.format or ".4g")
                text = cell_text(cell.value, column)
                return ShownCell(text, True, interval, mark(cell.note), is_doubtful=bool(cell.flag))
        return ShownCell(cell_text(cell, column), True)

    kept = {index: column for index, column in enumerate(rows.columns) if column.is_shown}
    cells = [row for index, row in enumerate(rows.cells) if index not in rows.hidden]
    body = [[shown(row[index], column) for index, column in kept.items()] for row in cells[:most]]
    columns = [(column, any(row[i].is_number for row in body)) for i, column in enumerate(kept.values())]
    return ShownTable(columns, body, footnotes, len(cells) - len(body))


def _not_terms(columns: Sequence[Column]) -> set[str]:
    """A lone M is Coale and Trussell's only in a heading beside their m. Elsewhere it may well be "male"."""
    letters = {"M", "m"}
    return set() if letters <= {column.title for column in columns} else letters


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
_environment.globals["not_terms"] = _not_terms
_environment.tests |= {
    "link": lambda item: isinstance(item, Link),
    "plot_note": lambda item: isinstance(item, PlotNote),
    "action": lambda item: isinstance(item, Action),
}


@cache
def macros(template: str) -> Any:
    return _environment.get_template(template).module


def render(template: str, **context: Any) -> str:
    return _environment.get_template(template).render(context)
