"""One measure against another, with a dot for each name."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import ClassVar

from components import plots
from components.charts.chart import Chart
from components.charts.grey import SYMBOLS
from components.charts.series import Key, Series
from components.plots import Spec
from components.view import Column, Rows
from estimators.core.measures import Measure
from estimators.core.wording import counted, shortened

_CROWD = 300
_EDGE = "#3d4a57"


@dataclass(frozen=True, kw_only=True)
class Scatter(Chart):
    """The series give each name's height, and `positions` its place along the bottom."""

    across: Measure
    positions: Mapping[Key, float]
    is_logarithmic: bool = False  # Along the bottom.
    trend: tuple[float, float] | None = None  # A fitted line's intercept and slope.
    picked: Key = None
    squares: Collection[Key] = ()
    hovers: Mapping[Key, str] = field(default_factory=dict)  # In place of the two figures.
    behind: Sequence[Spec] = ()  # Traces to draw first.

    marks_notes: ClassVar[bool] = False
    draws_intervals: ClassVar[bool] = False

    @property
    def rows(self) -> Rows:
        measures = (self.across, self.measure)
        columns = [
            Column(measure.title, self.table_format or measure.format, key=measure.heading)
            for measure in measures
        ]
        cells = [[key, self.positions[key], y] for one in self.series for key, y in one.points.items()]
        return Rows([Column(self.scale.title), *columns], cells)

    @property
    def summary(self) -> str:
        dots = counted(sum(len(series.known) for series in self.series), "dot")
        return f"{self.measure.title} against {self.across.words or self.across.title.lower()}, in {dots}."

    def hover(self, series: Series, key: Key) -> str:
        if self.hovers:
            return self.hovers[key]
        figures = ((self.measure, series.estimates[key]), (self.across, self.positions[key]))
        return "\n".join(
            [self.scale.name(key), *(f"{one.title}: {one.text(figure)}" for one, figure in figures)]
        )

    def _trace(self, at: int, series: Series) -> Spec:
        keys, is_crowded = list(series.points), len(self.positions) > _CROWD

        def symbols(usual: str) -> list[str] | str:
            return ["square" if key in self.squares else usual for key in keys] if self.squares else usual

        marker = {
            "color": [series.colour_at(key) for key in keys] if series.colours else series.style.colour,
            "size": 5 if is_crowded else 9,
            "symbol": symbols("circle"),
            "line": {"color": _EDGE if series.colours else "white", "width": 0.3 if is_crowded else 0.7},
        }
        x, settings = [self.positions[key] for key in keys], self.reactions(series, keys)
        trace = plots.dots(x, series.values, series.name, "", marker=marker, cliponaxis=False, **settings)
        others = [symbol for symbol in SYMBOLS if symbol != "square"]
        return plots.in_grey(trace, marker={"symbol": symbols(others[at % len(others)])})

    def _pick(self) -> tuple[list[Spec], list[Spec]]:
        """A ring round the picked dot, and its name on a leader that points away from the crowd."""
        y = next((one.known[self.picked].value for one in self.series if self.picked in one.known), None)
        if y is None:
            return [], []
        x, ring = self.positions[self.picked], {"symbol": "circle-open", "size": 17, "color": plots.ORANGE}
        quiet: Spec = {"hoverinfo": "skip", "cliponaxis": False, "showlegend": False}
        dot = plots.dots([x], [y], "Picked", "", marker=ring | {"line": {"width": 3}}, **quiet)
        is_below = self.trend is not None and y < self.trend[0] + self.trend[1] * x
        is_at_right = x > (min(self.positions.values()) + 2 * max(self.positions.values())) / 3
        leader = {
            "showarrow": True,
            "arrowhead": 0,
            "arrowwidth": 1,
            "standoff": 9,
            "ay": 28 if is_below else -26,
        }
        side = {"ax": 12, "xanchor": "right"} if is_at_right else {"ax": -12, "xanchor": "left"}
        name = plots.note_at(
            math.log10(x) if self.is_logarithmic else x,
            y,
            shortened(str(self.picked), 28),
            plots.INK,
            **leader | side | {"bgcolor": "rgba(255,255,255,0.8)"},
        )
        return [plots.screen_only(dot)], [name]

    def _across_axis(self) -> Spec:
        across = self.across
        title = across.title if across.axis == across.title else f"{across.title}, {across.unit}"
        axis = plots.axis(title, ticksuffix=across.sign, zeroline=False, showgrid=True)
        if not self.is_logarithmic:
            return axis
        least, most = min(self.positions.values()) / 1.25, max(self.positions.values()) * 1.25
        axis |= {"type": "log", "range": [math.log10(least), math.log10(most)], "showgrid": False}
        steps = (1, 2, 5) if most / least < 300 else (1,)
        ticks = [step * 10.0**power for power in range(-2, 10) for step in steps]
        named = {"tickvals": ticks, "ticktext": [f"{tick:,.10g}" for tick in ticks]}
        return axis | named if most / least > 5 else axis

    @property
    def plot(self) -> Spec:
        traces = list(self.behind)
        if self.trend:
            ends = [min(self.positions.values()), max(self.positions.values())]
            heights, style = (
                [self.trend[0] + self.trend[1] * end for end in ends],
                plots.Style(plots.MUTED, "dot"),
            )
            traces.append(plots.line(ends, heights, "", style, 1, hoverinfo="skip", showlegend=False))
        ring, name = self._pick()
        return self.assembled(
            [*traces, *(self._trace(at, series) for at, series in enumerate(self.series)), *ring],
            self._across_axis(),
            self.measure_axis(self.measure_range(headroom=0.1), zeroline=self.from_zero),
            annotations=name,
            showlegend=len({series.style for series in self.series}) > 1,
        )
