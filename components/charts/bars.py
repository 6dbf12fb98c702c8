"""Bars, upright or sideways, with any line or dots over them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, Literal

from components import plots
from components.charts.chart import Chart, row_axis, whiskers
from components.charts.grey import grey_fills
from components.charts.series import Key, Series
from components.plots import Spec

_HATCHING = {"shape": "/", "fgcolor": "#9aa3ad", "size": 5, "solidity": 0.25}
_ROW_HEIGHT = 28


@dataclass(frozen=True)
class Bars(Chart):
    arranged: Literal["group", "stack", "overlay"] = "group"
    is_sideways: bool = False
    is_numbered: bool = False  # Print each bar's figure, or its series' `texts`.
    starts: Mapping[Key, float] = field(default_factory=dict)  # For bars that float: each runs to its value.

    marks_notes: ClassVar[bool] = False

    @property
    def drawn_height(self) -> int:
        return self.height or (max(70 + _ROW_HEIGHT * len(self.keys), 230) if self.is_sideways else 300)

    @cached_property
    def _barred(self) -> list[Series]:
        return [series for series in self.series if series.drawn_as in ("", "hatching")]

    @cached_property
    def _greys(self) -> dict[str, str]:
        filled = [series for series in self._barred if not series.drawn_as]
        return grey_fills(series.colour_at(key) for series in filled for key in series.points)

    def _placed(self, series: Series, lengths: list[float]) -> tuple[list[Any], list[Any]]:
        if self.is_sideways:
            return lengths, [self.keys.index(key) for key in series.points]
        return [self.scale.in_words(key) if isinstance(key, str) else key for key in series.points], lengths

    def _numbers(self, series: Series) -> dict[Key, str]:
        texts = {key: self.measure.text(one.value) for key, one in series.known.items()}
        return texts | dict(series.texts)

    def _trace(self, series: Series) -> Spec:
        keys = list(series.points)
        settings: Spec = self.reactions(series, keys) | {"showlegend": bool(series.shown_name)}
        if series.drawn_as == "dots":
            return plots.dots(
                *self._placed(series, series.values), series.name, series.style.colour, **settings
            )
        if series.drawn_as.startswith("line"):
            trace = plots.line(*self._placed(series, series.values), series.name, series.style, **settings)
            return plots.in_grey(trace, line={"color": "#000000"})

        lengths = [one.value - self.starts.get(key, 0) for key, one in series.estimates.items()]
        colours = [series.colour_at(key) for key in keys]
        edge = (
            {"color": "white", "width": 0.6} if self.arranged == "stack" else {"color": colours, "width": 0.5}
        )
        settings["marker"] = {"color": colours, "line": edge}
        if series.drawn_as == "hatching":
            settings["marker"] = {"color": "white", "pattern": _HATCHING}
        if self.starts:
            settings["base"] = [self.starts.get(key, 0) for key in keys]
        if series.has_intervals:
            settings["error_x" if self.is_sideways else "error_y"] = whiskers(
                list(series.estimates.values()), plots.INK
            )
        if self.is_numbered and not self.is_sideways:
            numbers = self._numbers(series)
            inside = {"textposition": "inside", "insidetextanchor": "middle", "textangle": 0}
            settings["text"] = [plots.plain(numbers.get(key, "")) for key in keys]
            settings |= inside if self.arranged == "stack" else {"textposition": "outside"}
        orientation = "h" if self.is_sideways else "v"
        x, y = self._placed(series, lengths)
        trace = plots.trace("bar", x, y, series.name, orientation=orientation, **settings)
        if series.drawn_as:
            return trace
        greys = [self._greys[colour] for colour in colours]
        return plots.in_grey(trace, marker={"color": greys, "line": edge | {"color": "white"}})

    @property
    def _notes(self) -> list[str]:
        """A numbered row says for itself that it has no figure."""
        return [] if self.is_sideways and self.is_numbered else super()._notes

    def _numbers_beside(self) -> list[Spec]:
        """To the right of each sideways bar and its interval, where no name can be in the way."""
        series, notes = self._barred[0], []
        numbers = self._numbers(series)
        for row, key in enumerate(self.keys):
            one = series.estimates[key]
            end = max(at for at in (self.starts.get(key, 0), one.value, one.upper) if not math.isnan(at))
            text, colour = (numbers[key], plots.INK) if key in numbers else ("no figure", plots.MUTED)
            notes += [plots.note_at(end, row, text, colour, xanchor="left", xshift=3)] if text else []
        return notes

    @property
    def plot(self) -> Spec:
        stacks = []
        if self.arranged == "stack":
            stacks = [
                sum(one.known[key].value for one in self._barred if key in one.known) for key in self.keys
            ]
        uppers = [one.upper for series in self._barred for one in series.known.values()]
        has_room = not self.is_numbered or self.arranged == "stack"
        low, high = self.measure_range([*stacks, *uppers], 0.04)
        measured = self.measure_axis([low, high if has_room else high + 0.18 * (high - low)], showgrid=True)
        traces = [self._trace(series) for series in self.series]
        layout: Spec = {
            "barmode": self.arranged,
            "showlegend": len(self.series) > 1 and any(series.shown_name for series in self.series),
            "uniformtext": {"mode": "hide", "minsize": 10},
        }
        if self.is_sideways:
            rows = row_axis([self.scale.in_words(key) for key in self.keys])
            numbers = self._numbers_beside() if self.is_numbered else []
            # The whole row answers the pointer, since the shortest bars are too thin to hit.
            return self.assembled(
                traces, measured, rows, True, annotations=numbers, hovermode="y", bargap=0.35, **layout
            )
        is_named = isinstance(self.keys[0], str)
        along = plots.axis(self.scale.title, type="category") if is_named else self.scale_axis(0.6)
        return self.assembled(traces, along, measured, bargap=0.15, **layout)
