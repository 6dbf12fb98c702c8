"""What a chart is made from: series of figures, the scale that they lie along, and guides for the eye."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from components.plots import BLUE, MUTED, Style
from components.view import Cell
from estimators.core.estimate import Estimate
from estimators.core.wording import dashed, joined

Key = Any  # A place on the scale: a number such as a year, or a name.
Value = Estimate | float | None
Changes = Mapping[str, Any]
_USUAL = Style(BLUE)


@dataclass(frozen=True)
class Series:
    """One line, or one set of dots or bars. An estimate brings its interval, note and flag with it."""

    name: str
    points: Mapping[Key, Value]
    style: Style = _USUAL
    role: Literal["main", "usual", "faint"] = "usual"  # A faint one is grey, thin and unnamed.
    drawn_as: Literal["", "line", "line and dots", "dots", "hatching"] = ""  # By default, the chart's way.
    shows_interval: bool = True
    label: str | None = None  # On the plot, if not its name. Empty for none.
    heading: Cell = None  # In the table, if not its name.
    is_tabled: bool = True
    colours: Mapping[Key, str] = field(default_factory=dict)  # For the points that differ from its style.
    details: Mapping[Key, str] = field(default_factory=dict)  # One more line of hover text.
    texts: Mapping[Key, str] = field(default_factory=dict)  # Printed on a bar, in place of its number.
    clicks: Mapping[Key, Changes] = field(default_factory=dict)  # The settings that a click changes.

    @classmethod
    def of(
        cls, name: str, keys: Iterable[Key], values: Iterable[Value], style: Style = _USUAL, **more: Any
    ) -> "Series":
        return cls(name, dict(zip(keys, values, strict=True)), style, **more)

    @cached_property
    def estimates(self) -> dict[Key, Estimate]:
        return {key: Estimate.of(value) for key, value in self.points.items()}

    @cached_property
    def known(self) -> dict[Key, Estimate]:
        return {key: estimate for key, estimate in self.estimates.items() if estimate.is_known}

    @property
    def values(self) -> list[float]:
        return [estimate.value for estimate in self.estimates.values()]

    @property
    def has_intervals(self) -> bool:
        return self.shows_interval and any(estimate.has_interval for estimate in self.known.values())

    @property
    def shown_name(self) -> str:
        """Empty for one that is not named on the plot."""
        if self.label is not None:
            return self.label
        return "" if self.role == "faint" else self.name

    def colour_at(self, key: Key) -> str:
        return self.colours.get(key, self.style.colour)


@dataclass(frozen=True)
class Scale:
    """What the series run along, such as years, ages or groups."""

    title: str  # On the axis.
    heading: str = ""  # In the table, if not the title; or before each key, where the keys head the columns.
    names: Mapping[Key, str] = field(
        default_factory=dict
    )  # For keys that stand for something, such as "20-24".
    word: str = ""  # Before a key in a sentence, as in "age 20–24".
    step: float | None = None  # Between ticks.

    def name(self, key: Key) -> str:
        return self.names.get(key) or str(key)

    def in_words(self, key: Key) -> str:
        return joined(self.word, dashed(self.name(key)))


@dataclass(frozen=True)
class Guide:
    """A rule across the plot, or with an `end` a shaded span."""

    at: float
    label: str = ""
    end: float | None = None
    on: Literal["scale", "measure"] = "measure"
    colour: str = MUTED
    is_pick: bool = False  # It marks what is picked on the page, so it is not printed.
