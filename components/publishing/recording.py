"""A view as the site's script replays it: the dashboard's own components, with the downloads beside them."""

from dataclasses import replace
from typing import Any

import orjson

from components.publishing.choices import actions_of, shown_value
from components.publishing.parts import Parts, as_json
from components.publishing.plan import Drawn
from components.sharing.captions import caption_of
from components.sharing.tables import table_csv, tabular_blocks
from components.shell.cards import render_card
from components.shell.frame import render_page
from components.view import Figure, View, current_tab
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
        elif not SETTINGS[control.setting].table and (value := shown_value(control, view)) not in (None, ""):
            pairs += _pairs(control.setting, value, control.key)
    for action in actions_of(view):
        for name, value in action.changes.items() if action.is_current else ():
            pairs += _pairs(name, value)
    return sorted(set(pairs))


class Recorder:
    def __init__(self, parts: Parts, dataset: str) -> None:
        self._parts, self._dataset = parts, dataset
        self.views: dict[str, list[list[Any]]] = {}  # By route: settings, implied settings and content.
        self._tables: dict[tuple[str, ...], dict[str, str]] = {}  # Figures as tables, by numbers and words.

    def _shared(self, node: Any, kind: str) -> Any:
        """A component, with a reference in place of each card, large trace and other piece of the page."""
        if isinstance(node, list):
            return [self._shared(child, f"{kind}.{place}") for place, child in enumerate(node)]
        if not isinstance(node, dict):
            return node
        properties = node["props"]
        kind = properties.get("id", kind)
        if "children" in properties:
            properties["children"] = self._shared(properties["children"], kind)
        if figure := properties.get("plot"):
            figure["data"] = [
                self._parts.add(kind, trace) if len(as_json(trace)) > _SHARED_TRACE_BYTES else trace
                for trace in figure["data"]
            ]
        return node if "children" in properties else self._parts.add(kind, node)

    def record(self, drawn: Drawn) -> None:
        page, view, parts = drawn.page, drawn.view, self._parts
        frame, state = orjson.loads(as_json(render_page(page, view, drawn.banner)))
        frame, tables, downloads = self._shared(frame, page.route), {}, {}
        for name, block in tabular_blocks(view).items():
            # The numbers recur in other views. What follows them names this one.
            numbers, gap, about = table_csv(page, view, block).decode().partition("\n\n")
            downloads[name] = [parts.add(f"csv {name}", numbers + gap), parts.add(f"about {name}", about)]
            if isinstance(block, Figure):
                key = (downloads[name][0]["$part"], block.summary, *caption_of(block, view).values())
                if key not in self._tables:
                    as_table = replace(view, selection=view.selection.but(as_table=[name]))
                    self._tables[key] = parts.add(f"table {name}", render_card(block, as_table))
                tables[name] = self._tables[key]
        content = {"frame": frame, "tables": tables, "downloads": downloads} | state
        changed = drawn.selection.changed()
        if changed.get("dataset") == self._dataset:
            del changed["dataset"]
        settings = sorted(pair for name, value in changed.items() for pair in _pairs(name, value))
        entry = [settings, _implied(view), parts.add(f"view {page.route}", content)]
        self.views.setdefault(page.route, []).append(entry)
