"""Lines along a scale of numbers, with their intervals as bands."""

from dataclasses import dataclass, replace
from typing import Literal

from components import plots
from components.charts.chart import FAINT, Chart, whiskers
from components.charts.grey import dashes_and_symbols, grey_lines
from components.charts.series import Series
from components.plots import Label, Labels, Spec

_WIDTHS = {"main": 3, "usual": 1.8, "faint": 1}
_MOST_DOTTED = 16  # A longer line has no dot at each point, unless it asks.
_FOR_AXES = 65  # Pixels of the height.


@dataclass(frozen=True)
class Lines(Chart):
    names_at: Literal["end", "start", "key"] = "end"

    def _way(self, series: Series) -> str:
        return series.drawn_as or ("line and dots" if len(series.points) <= _MOST_DOTTED else "line")

    def has_markers(self, series: Series) -> bool:
        return self._way(series) != "line" and series.role != "faint"

    def _is_banded(self, series: Series) -> bool:
        return series.has_intervals and series.role != "faint" and self._way(series) != "dots"

    @property
    def interval_marks(self) -> str:
        if any(map(self._is_banded, self.series)):
            return "Shaded"
        return (
            "Whiskers" if any(one.has_intervals and self._way(one) == "dots" for one in self.series) else ""
        )

    def _trace(self, series: Series, in_grey: tuple[str, str] | None) -> Spec:
        keys, way, is_faint = list(series.points), self._way(series), series.role == "faint"
        style = FAINT if is_faint else series.style
        settings = self.reactions(series, keys) | {"showlegend": bool(series.shown_name and series.known)}
        if way != "line":
            size = 4 if is_faint or len(keys) > 2 * _MOST_DOTTED else 8 if series.role == "main" else 6
            settings["mode"] = "markers" if way == "dots" else "lines+markers"
            settings["marker"] = (
                {"color": style.colour, "size": size} if is_faint else self.markers(series, keys, size)
            )
        if way == "dots" and series.has_intervals:
            settings["error_y"] = whiskers(list(series.estimates.values()), plots.tint(style.colour, 0.45))
        trace = plots.line(keys, series.values, series.name, style, _WIDTHS[series.role], **settings)
        if in_grey is None:
            return trace
        dash, symbol = in_grey
        if grey := grey_lines(self.series).get(style.colour):
            return plots.in_grey(trace, line={"color": grey}, marker={"color": grey})
        symbols = self.markers(series, keys, 8, symbol) if way != "line" else {}
        return plots.in_grey(trace, line={"dash": dash}, marker=symbols)

    def _band(self, series: Series) -> Spec:
        lower, upper = zip(*((one.lower, one.upper) for one in series.estimates.values()), strict=True)
        opacity = 0.15 if series.role == "main" else 0.1
        return plots.band(list(series.points), lower, upper, series.style.colour, opacity)

    def _labels(self, extent: list[float]) -> Labels:
        labels = []
        for series in self.series:
            if series.shown_name and series.known:
                key = min(series.known) if self.names_at == "start" else max(series.known)
                colour = plots.MUTED if series.role == "faint" else series.style.colour
                height = min(max(series.known[key].value, extent[0]), extent[1])
                labels.append(Label(series.shown_name, key, height, colour))
        room = self.drawn_height - _FOR_AXES
        if self.names_at == "start":
            # A line that begins late is named where it begins.
            first, early = min(self.keys), 0.7 * min(self.keys) + 0.3 * max(self.keys)
            labels = [replace(one, x=first) if one.x < early else one for one in labels]
            return plots.direct_labels(labels, extent, room, "left")
        # Only lines that end at the same place can have names that collide.
        ends = sorted({label.x for label in labels})
        crowds = [plots.direct_labels([one for one in labels if one.x == x], extent, room) for x in ends]
        backed = [
            note | {"bgcolor": "rgba(255,255,255,0.7)"} for crowd in crowds for note in crowd.annotations
        ]
        return Labels(backed, crowds[-1].margin if crowds else {})

    @property
    def plot(self) -> Spec:
        in_grey = dashes_and_symbols(self.series)
        # The main series is drawn last, and so on top.
        order = sorted(enumerate(self.series), key=lambda pair: _WIDTHS[pair[1].role])
        banded = [one for _, one in order if self._is_banded(one)]
        traces = [*map(self._band, banded), *(self._trace(one, in_grey.get(at)) for at, one in order)]
        extent = self.measure_range()
        x = self.scale_axis(0.025 * (max(self.keys) - min(self.keys)) or 0.5)
        y = self.measure_axis(extent)
        if self.names_at == "key" or (len(self.series) == 1 and not self.series[0].label):
            return self.assembled(traces, x, y, showlegend=len(self.series) > 1)
        labels = self._labels(extent)
        if self.names_at == "end":
            return self.assembled(traces, x, y, labels=labels)
        # The names stand between the scale and the lines, on ticks long enough to look like the grid.
        width = 12 + round(5.8 * max((len(note["text"]) for note in labels.annotations), default=0))
        y |= {"ticks": "outside", "ticklen": width, "tickcolor": plots.GRID, "automargin": False}
        # Fixed margins save Plotly from drawing twice.
        return self.assembled(traces, x, y, labels=labels, margin={"l": width + 62, "b": 48})
