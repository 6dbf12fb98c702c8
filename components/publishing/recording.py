"""A view as the site's script replays it: the dashboard's own components, with the downloads beside them."""

from dataclasses import replace
from typing import Any, NamedTuple

import orjson
from dash.development.base_component import Component

from components.plots import Spec
from components.publishing.choices import actions_of
from components.publishing.parts import NewParts, Part, Reference, as_json
from components.publishing.plan import Drawn
from components.sharing.captions import caption_of
from components.sharing.tables import about_block, about_view, numbers_csv, tabular_blocks
from components.shell.cards import card_top, render_card
from components.shell.frame import render_page
from components.shell.in_sight import shown_value
from components.view import Figure, Rows, Table, View, current_tab
from data.files.spreadsheets import csv_text
from data.selection import SETTINGS

_SHARED_TRACE_BYTES = 600


def _pairs(name: str, value: Any, key: str = "") -> list[str]:
    """A setting as "name=text", once for each of its values."""
    return [f"{name}={key}={value}"] if key else [f"{name}={text}" for text in SETTINGS[name].texts(value)]


def _implied(view: View) -> list[str]:
    """Settings that would ask for what the view shows anyway. "name=*" is one that makes no difference."""
    pairs = _pairs("year", view.selection.year) if view.selection.year else []
    pairs += _pairs("tab", current_tab(view.selection, view.tabs)) if view.tabs else []
    if not (view.controls or view.more_controls):
        pairs += [f"{name}=*" for name, declared in SETTINGS.items() if declared.shared]
    for control in (*view.controls, *view.more_controls):
        if control.disabled_because:
            pairs.append("=".join(filter(None, [control.setting, control.key, "*"])))
        elif not SETTINGS[control.setting].table and (value := shown_value(control, view.selection)) not in (
            None,
            "",
        ):
            pairs += _pairs(control.setting, value, control.key)
    for action in actions_of(view):
        for name, value in action.changes.items() if action.is_current else ():
            pairs += _pairs(name, value)
    return sorted(set(pairs))


class Recording(NamedTuple):
    route: str
    entry: list[Any]  # For the site's index: the settings, the implied settings and the content.
    parts: list[Part]  # Those that its recorder had not met before.


class Recorder:
    """Each view is much like the one before, so a table whose numbers are the same is not written again."""

    def __init__(self, dataset: str) -> None:
        self._parts, self._dataset = NewParts(), dataset
        self._last_numbers: dict[str, tuple[Rows, Reference]] = {}  # By block.
        self._tables: dict[tuple[str, ...], Reference] = {}  # By a figure's numbers and the words above them.
        self._cards: dict[tuple[str, ...], Reference] = {}  # By such a table and what is around it.

    def _shared(self, node: Any, kind: str) -> Any:
        """A component, with a reference in place of each card, large trace and other piece of the page."""
        if isinstance(node, list):
            return [self._shared(child, f"{kind}.{place}") for place, child in enumerate(node)]
        if not isinstance(node, Component):
            return node
        described = node.to_plotly_json()
        properties = described["props"]
        kind = properties.get("id", kind)
        if "children" in properties:
            properties["children"] = self._shared(properties["children"], kind)
            return described
        if plot := properties.get("plot"):
            properties["plot"] = plot | {"data": [self._trace(trace, kind) for trace in plot["data"]]}
        return self._parts.add(kind, described)

    def _trace(self, trace: Spec, kind: str) -> object:
        written = orjson.Fragment(text := as_json(trace))
        return self._parts.add(kind, written) if len(text) > _SHARED_TRACE_BYTES else written

    def _numbers(self, block: Figure | Table) -> Reference:
        if block.id not in self._last_numbers or self._last_numbers[block.id][0] != block.rows:
            self._last_numbers[block.id] = block.rows, self._parts.add(f"csv {block.id}", numbers_csv(block))
        return self._last_numbers[block.id][1]

    def _as_table(self, figure: Figure, view: View, numbers: Reference) -> Reference:
        """The card that takes a figure's place when a reader asks for its table."""
        words = (figure.title, figure.subtitle, figure.summary, figure.intervals, *figure.marks)
        above = (numbers["$part"], figure.id, *words)
        if above not in self._tables:
            self._tables[above] = self._parts.add(f"table {figure.id}", card_top(figure, is_plotted=False))
        around = (str(figure.width), repr(figure.notes), *caption_of(figure, view).values())
        key = (self._tables[above]["$part"], *around)
        if key not in self._cards:
            as_table = replace(view, selection=view.selection.but(as_table=[figure.id]))
            card = render_card(replace(figure, rows=Rows([], [])), as_table).to_plotly_json()
            card["props"]["top"] = self._tables[above]
            self._cards[key] = self._parts.add(f"card {figure.id}", card)
        return self._cards[key]

    def record(self, drawn: Drawn) -> Recording:
        page, view, parts = drawn.page, drawn.view, self._parts
        frame, state = render_page(page, view, drawn.banner)
        tables, downloads = {}, {}
        ending = parts.add(f"about {page.route}", csv_text(about_view(page, view)))
        for name, block in tabular_blocks(view).items():
            numbers = self._numbers(block)
            downloads[name] = [
                numbers,
                parts.add(f"about {name}", csv_text(about_block(view, block))),
                ending,
            ]
            if isinstance(block, Figure):
                tables[name] = self._as_table(block, view, numbers)
        content = {"frame": self._shared(frame, page.route), "tables": tables, "downloads": downloads} | state
        changed = drawn.selection.changed()
        if changed.get("dataset") == self._dataset:
            del changed["dataset"]
        settings = sorted(pair for name, value in changed.items() for pair in _pairs(name, value))
        entry = [settings, _implied(view), parts.add(f"view {page.route}", content)]
        return Recording(page.route, entry, parts.take())
