"""Which views a site holds, found by trying each view's own controls and clicks.

There are far too many combinations to draw. So each choice has a cost and each page an allowance: a reader
can combine a few common choices, or make one rare one. Choices are made in a fixed order, which makes the
views a tree, with none met twice.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from math import prod
from typing import Any

from components.shell.in_sight import shown_value
from components.view import Action, Control, Figure, Table, View
from data.library.dataset import Dataset
from data.selection import SETTINGS, Selection

_GROUPS, _MOST_GROUPS = ("place_type", "social_class", "where", "area"), 2
# A comparison comes first, since it disables the choice of what it compares. Those that change the estimates
# come before those that only change what is shown of them, which can then use the same estimates.
_COMMON = (
    *("compare", "group_by", "year", *_GROUPS),
    *("focus", "area_measure", "raw", "measure", "group"),
)
_RARE_COST = 2
_ALLOWANCE = 2
_FEW_COMBINATIONS = 20  # Of years and groups. With so few, the main page can afford one more choice.
# A longer list, such as a region's parishes, is offered only on these pages, and combines with nothing.
_LONG_LIST, _PAGES_WITH_LONG_LISTS = 12, ("/", "/areas")
_FOLDED_BUT_WANTED = {"area", "raw"}
_NEVER = {"dataset", "standard_dataset", "beside", "among", "sort", "pinned", "tab", "slide", "single_ages"}
_ORDER = {name: place for place, name in enumerate(dict.fromkeys([*_COMMON, *SETTINGS]))}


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
    spent: int = 0
    last: tuple[int, str] = (-1, "")

    @classmethod
    def first(cls, dataset: Dataset, route: str, selection: Selection) -> "Stop":
        lists = [len(dataset.labels(name)) for name in dataset.groups]
        combinations = len(dataset.years) * prod(1 + size for size in lists if size <= _LONG_LIST)
        on_main_page = 2 if combinations <= _FEW_COMBINATIONS else 1
        return cls(route, selection, _ALLOWANCE + (on_main_page if route == "/" else 0))

    @property
    def is_trunk(self) -> bool:
        """Whether nothing is chosen yet but a comparison or a year, so that much lies beyond it."""
        return self.last <= Choice("year").rank

    @property
    def alone(self) -> "Stop":
        """With nothing left to choose."""
        return replace(self, spent=self.allowance, last=(len(_ORDER), ""))

    def cost_of(self, choice: Choice, options: int) -> int:
        if choice.setting == "year":
            return 0
        chosen = self.selection
        if choice.setting == "age" and chosen.group:
            return 1  # One click on a curve chooses both.
        groups = sum(map(bool, [chosen.place_type, chosen.social_class, chosen.area, *chosen.where]))
        if choice.setting in _GROUPS and groups == _MOST_GROUPS:
            return self.allowance + 1
        if options > _LONG_LIST:
            return self.allowance + (self.route not in _PAGES_WITH_LONG_LISTS)
        return 1 if choice.setting in _COMMON else _RARE_COST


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
        if control in view.controls or control.setting in _FOLDED_BUT_WANTED:
            values = offered.get(choice, []) if options is None else options
            offered[choice] = [value for value in values if value != shown_value(control, view.selection)]
    return offered


def next_stops(stop: Stop, view: View, leave_out: frozenset[str]) -> Iterator[Stop]:
    """The views that are one more choice away. `leave_out` names groups that are not to be chosen."""
    if stop.spent >= stop.allowance and stop.last >= Choice("year").rank:  # Only a year costs nothing.
        return
    for choice, values in _offered(view).items():
        declared = SETTINGS[choice.setting]
        is_single = not declared.table and (
            declared.kind is not tuple or choice.key or choice.setting == "hold"
        )
        is_wanted = choice.setting not in _NEVER and (choice.key or choice.setting) not in leave_out
        if not (is_single and is_wanted and choice.rank > stop.last):
            continue
        values = list(dict.fromkeys(values))
        if (spent := stop.spent + stop.cost_of(choice, len(values))) > stop.allowance:
            continue
        for value in values:
            if value not in (None, "", *leave_out, choice.value_in(stop.selection)):
                # Areas are many, and slow to compare.
                total = spent + (value == "area")
                selection = choice.made(stop.selection, value)
                yield replace(stop, selection=selection, spent=total, last=choice.rank)
