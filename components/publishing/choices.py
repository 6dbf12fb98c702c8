"""Which views a site holds, found by trying each view's own controls and clicks.

There are far too many combinations to draw. So each choice has a cost and each page an allowance: a reader
can combine a few common choices, or make one rare one. Choices are made in a fixed order, which makes the
views a tree, with none met twice.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from components.view import Action, Control, Figure, Table, View
from data.selection import SETTINGS, Selection

# A comparison comes first, since it disables the choice of what it compares.
_COSTS = {
    **{"compare": 1, "group_by": 1, "year": 0, "place_type": 1, "social_class": 1, "where": 1, "area": 3},
    **{"area_measure": 1, "raw": 1, "measure": 1, "focus": 1, "group": 1, "age": 1},
}
_RARE_COST = 2
_ALLOWANCES = {"/": 3, "/areas": 3}
_USUAL_ALLOWANCE = 2
_NEVER = {"dataset", "standard_dataset", "beside", "among", "sort", "pinned", "tab", "slide", "single_ages"}
_ORDER = {name: place for place, name in enumerate(dict.fromkeys([*_COSTS, *SETTINGS]))}


@dataclass(frozen=True)
class Choice:
    """A setting; or with a `key`, one of the dataset's own groups within `where`."""

    setting: str
    key: str = ""

    @property
    def rank(self) -> tuple[int, str]:
        return _ORDER[self.setting], self.key

    def value_in(self, selection: Selection) -> Any:
        value = getattr(selection, self.setting)
        return dict(entry.split("=", 1) for entry in value).get(self.key, "") if self.key else value

    def made(self, selection: Selection, value: Any) -> Selection:
        if self.key:
            value = (*getattr(selection, self.setting), f"{self.key}={value}")
        return selection.but(**{self.setting: value})


@dataclass(frozen=True)
class Stop:
    """A view to draw, and what is left to choose from it."""

    route: str
    selection: Selection
    allowance: int
    last: tuple[int, str] = (-1, "")

    @classmethod
    def first(cls, route: str, selection: Selection) -> "Stop":
        return cls(route, selection, _ALLOWANCES.get(route, _USUAL_ALLOWANCE))


def shown_value(control: Control, view: View) -> Any:
    chosen = Choice(control.setting, control.key).value_in(view.selection)
    return chosen if control.value is None else control.value


def actions_of(view: View) -> Iterator[Action]:
    for block in view.blocks:
        cells = [cell for row in block.rows.cells for cell in row] if isinstance(block, Table) else []
        yield from (item for item in (*block.notes, *cells) if isinstance(item, Action))


def _clicks(view: View) -> Iterator[Mapping[str, Any]]:
    yield from (action.changes for action in actions_of(view) if not action.is_current)
    for block in view.blocks:
        for trace in block.plot["data"] if isinstance(block, Figure) else ():
            yield from (click for click in trace.get("customdata") or () if isinstance(click, dict))


def _options(control: Control) -> list[Any] | None:
    """None for a number, whose values must come from clicks."""
    declared = SETTINGS[control.setting]
    if control.disabled_because:
        return []
    if control.options is not None:
        return [option.value for option in control.options if not option.disabled_because]
    return [False, True] if declared.kind is bool else list(declared.choices or ()) or None


def _offered(view: View) -> dict[Choice, list[Any]]:
    offered: dict[Choice, list[Any]] = {}
    for changes in _clicks(view):
        for name, value in changes.items():
            offered.setdefault(Choice(name), []).append(value)
    for control in (*view.controls, *view.more_controls):
        choice, options = Choice(control.setting, control.key), _options(control)
        if control in view.controls or control.setting in _COSTS:
            values = offered.get(choice, []) if options is None else options
            offered[choice] = [value for value in values if value != shown_value(control, view)]
    return offered


def next_stops(stop: Stop, view: View, leave_out: frozenset[str]) -> Iterator[Stop]:
    """The views that are one more choice away. `leave_out` names groups that are not to be chosen."""
    for choice, values in _offered(view).items():
        declared, cost = SETTINGS[choice.setting], _COSTS.get(choice.setting, _RARE_COST)
        is_single = not declared.table and (declared.kind is not tuple or choice.key)
        is_wanted = choice.setting not in _NEVER and (choice.key or choice.setting) not in leave_out
        if not (is_single and is_wanted and choice.rank > stop.last and cost <= stop.allowance):
            continue
        for value in dict.fromkeys(values):
            if value not in (None, "", *leave_out, choice.value_in(stop.selection)):
                yield Stop(stop.route, choice.made(stop.selection, value), stop.allowance - cost, choice.rank)
