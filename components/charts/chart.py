"""What every kind of chart shares: its table, its hover text, its summary and its notes."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, ClassVar, Literal

from components import plots
from components.charts.series import Guide, Key, Scale, Series
from components.plots import Labels, Spec
from components.view import Block, Cell, Column, Figure, PlotNote, Rows, Text
from estimators.core.estimate import Estimate
from estimators.core.measures import Measure
from estimators.core.wording import capitalised, joined, shortened

FAINT = plots.Style("#aab3bc")
_MOST_SUMMARISED = 4
_MOST_NAMED_TICKS = 12
# An implausible figure may run off the plot, so that it does not flatten the others.
_ROOM_FOR_FLAGGED = 1.7
_KEY_BELOW = {
    "yref": "container",
    "y": 0,
    "traceorder": "normal",
    "itemclick": False,
    "itemdoubleclick": False,
}


@dataclass(frozen=True)
class Chart:
    series: Sequence[Series]
    scale: Scale
    measure: Measure
    # A column for each series, a row for each series, or a row for each point.
    table: Literal["columns", "rows", "points"] = "columns"
    series_heading: str = "Series"
    table_format: str = ""  # If not the measure's.
    from_zero: bool = True
    reach: Sequence[float] = ()  # More values that the measure's axis must hold.
    guides: Sequence[Guide] = ()
    hollow_means: str = "Hollow points have a note in the table."
    height: int = 0  # By default, what suits the kind.
    layout: Spec = field(default_factory=dict)  # Plotly's own settings, laid over the rest.

    marks_notes: ClassVar[bool] = True  # A point with a note is hollow, and one with a flag is a cross.
    draws_intervals: ClassVar[bool] = True

    @property
    def plot(self) -> Spec:
        raise NotImplementedError

    @property
    def drawn_height(self) -> int:
        return self.height or 300

    @property
    def interval_marks(self) -> str:
        """A reader's word for how the intervals are drawn; empty if none is."""
        return "Lines" if self.draws_intervals and any(one.has_intervals for one in self.series) else ""

    @property
    def is_empty(self) -> bool:
        return not any(series.known for series in self.series)

    def figure(self, **block: Any) -> Block:
        """`block` is the figure's id, title and so on. It may give a `summary` or `rows` of its own.

        With nothing to draw, it is a text that says why.
        """
        if self.is_empty:
            why = self._reasons_for_gaps[-1:] or ["There is no figure to draw."]
            return Text(id=block["id"], title=block["title"], notes=why, width=block.get("width", 6))
        key = self.interval_marks and f"{self.interval_marks}: {block.get('intervals', Block.intervals)}."
        block["notes"] = [*map(PlotNote, filter(None, [key, *self._notes])), *block.get("notes", ())]
        block["summary"] = block.get("summary") or self.summary
        block["rows"] = block.get("rows") or self.rows
        return Figure(plot=self.plot, height=self.drawn_height, **block)

    @cached_property
    def keys(self) -> list[Key]:
        return list(dict.fromkeys(key for series in self.series for key in series.points))

    @property
    def rows(self) -> Rows:
        tabled, format = (
            [one for one in self.series if one.is_tabled],
            self.table_format or self.measure.format,
        )
        keys = list(dict.fromkeys(key for series in tabled for key in series.points))
        of_keys, name = Column(self.scale.heading or self.scale.title), self.scale.name
        cells: list[list[Cell]]
        if self.table == "columns":
            columns = [of_keys, *(Column(str(one.heading or one.name), format) for one in tabled)]
            cells = [[name(key), *(one.points.get(key) for one in tabled)] for key in keys]
        elif self.table == "rows":
            titles = (joined(self.scale.heading, name(key)) for key in keys)
            columns = [Column(self.series_heading), *(Column(title, format) for title in titles)]
            cells = [[one.heading or one.name, *map(one.points.get, keys)] for one in tabled]
        else:
            columns = [Column(self.series_heading), of_keys, Column(self.measure.title, format)]
            cells = [[one.heading or one.name, name(k), v] for one in tabled for k, v in one.points.items()]
        return Rows(columns, cells)

    @property
    def summary(self) -> str:
        """The lowest and the highest point of each leading series, or of many series together."""
        named = [one for one in self.series if one.known and one.role != "faint"] or list(self.series)
        leading = [one for one in named if one.role == "main"] or named
        if len(leading) > _MOST_SUMMARISED:
            sentences = [self._extremes(leading)]
        else:
            sentences = [
                joined(f"{one.label or one.name}:" if len(self.series) > 1 else "", self._extremes([one]))
                for one in leading
            ]
        return f"{self.measure.axis}. {' '.join(map(capitalised, sentences))}"

    def _extremes(self, among: Sequence[Series]) -> str:
        points = [
            (
                estimate,
                joined(f"{one.label or one.name}," if len(among) > 1 else "", self.scale.in_words(key)),
            )
            for one in among
            for key, estimate in one.known.items()
        ]
        sound = [point for point in points if not point[0].flag]
        if not sound:
            return "every figure is implausible."
        sound.sort(key=lambda point: point[0].value)
        low, high = (f"{self.measure.text(estimate.value)} ({at})" for estimate, at in (sound[0], sound[-1]))
        words = low if len(sound) == 1 else f"from {low} to {high}"
        if len(sound) < len(points):
            return f"{words}, apart from implausible figures."
        is_whole = all(len(one.known) == len(one.points) for one in among)
        return f"{words}." if is_whole else f"{words}, where there is a figure."

    @cached_property
    def _reasons_for_gaps(self) -> list[str]:
        gaps = (one for series in self.series for one in series.estimates.values() if one.is_missing)
        return list(dict.fromkeys(gap.note for gap in gaps if gap.note))

    @property
    def _notes(self) -> list[str]:
        notes = []
        marked = [one for series in self.series if self.has_markers(series) for one in series.known.values()]
        if self.hollow_means and any(one.note and not one.flag for one in marked):
            notes.append(self.hollow_means)
        if any(one.flag for one in marked):
            notes.append("A cross marks an implausible figure.")
        if len(self._reasons_for_gaps) == 1:
            notes.append(f"Some figures are not drawn. {self._reasons_for_gaps[0]}")
        elif self._reasons_for_gaps:
            notes.append("Some figures are not drawn: the table's footnotes say why.")
        return notes

    def has_markers(self, series: Series) -> bool:
        return self.marks_notes

    def hover(self, series: Series, key: Key) -> str:
        estimate, where = series.estimates[key], self.scale.in_words(key)
        subject = f"{series.label or series.name}, {where}" if len(self.series) > 1 else where
        lines = [f"{capitalised(subject)}: {self.measure.text(estimate)}"]
        return "\n".join([*lines, *filter(None, [series.details.get(key), shortened(estimate.note, 70)])])

    def reactions(self, series: Series, keys: Sequence[Key]) -> Spec:
        """A trace's hover text and clicks, at these keys."""
        clicks = [series.clicks.get(key, {}) for key in keys] if series.clicks else None
        return {"hover": [self.hover(series, key) for key in keys], "clicks": clicks}

    def markers(self, series: Series, keys: Sequence[Key], size: float, symbol: str = "circle") -> Spec:
        colours = [series.colour_at(key) for key in keys] if series.colours else series.style.colour
        marker: Spec = {
            "color": colours,
            "symbol": symbol,
            "size": size,
            "line": {"color": colours, "width": 1.3},
        }
        estimates = [series.estimates[key] for key in keys]
        if any(one.note and not one.flag for one in estimates):
            pairs = zip(keys, estimates, strict=True)
            marker["color"] = [
                "white" if one.note and not one.flag else series.colour_at(k) for k, one in pairs
            ]
        if any(one.flag for one in estimates):
            marker["symbol"] = ["x" if one.flag else symbol for one in estimates]
            marker["size"] = [10 if one.flag else size for one in estimates]
        return marker | {"opacity": 1}

    def measure_range(self, more: Iterable[float] = (), headroom: float = 0.06) -> list[float]:
        """It holds every sound figure, and as much of its interval as leaves the rest readable."""
        sound = [*self.reach, *more]
        flagged: list[float] = []
        for series in self.series:
            for one in series.known.values():
                (flagged if one.flag else sound).append(one.value)
                if series.shows_interval and one.has_interval and not one.flag:
                    sound += [one.lower, min(one.upper, 2 * one.value) if one.lower > 0 else one.upper]
        for guide in self.guides:
            sound += [guide.at, guide.at if guide.end is None else guide.end] if guide.on == "measure" else []
        ends = [end for end in sound if math.isfinite(end)] or flagged or [0]
        ends += [min(value, _ROOM_FOR_FLAGGED * max(ends)) for value in flagged]
        low, high = (min(0, *ends), max(0, *ends)) if self.from_zero else (min(ends), max(ends))
        spare = headroom * (high - low or abs(high) or 1)
        return [low - spare if low < 0 else max(low - spare, 0), high + spare]

    def measure_axis(self, extent: Sequence[float], **settings: Any) -> Spec:
        if self.measure.format.endswith("%"):
            settings["tickformat"] = "~%"
        return plots.axis(self.measure.axis, range=list(extent), ticksuffix=self.measure.sign, **settings)

    def scale_axis(self, spare: float) -> Spec:
        """For keys that are numbers. `spare` is the room at either end."""
        places = [*self.keys, *(guide.at for guide in self.guides if guide.on == "scale" and guide.label)]
        first, last = min(places), max(places)
        axis = plots.axis(self.scale.title, range=[first - spare, last + spare], zeroline=False)
        named = [key for key in self.keys if key in self.scale.names]
        if 0 < len(named) <= _MOST_NAMED_TICKS:
            names = [plots.plain(replace(self.scale, word="").in_words(key)) for key in named]
            return axis | {"tickvals": named, "ticktext": names}
        step = self.scale.step or (1 if last - first <= _MOST_NAMED_TICKS else None)
        return axis | {"tickformat": "d"} | ({"dtick": step, "tick0": 0} if step else {})

    def assembled(
        self,
        traces: Sequence[Spec],
        x: Spec,
        y: Spec,
        is_sideways: bool = False,
        labels: Labels | None = None,
        **layout: Any,
    ) -> Spec:
        """The plot, with its guides. In one that `is_sideways`, the measure runs along the bottom."""
        shapes, notes = list(layout.pop("shapes", ())), list(layout.pop("annotations", ()))
        margin = layout.pop("margin", {})
        for guide in self.guides:
            side = "x" if (guide.on == "measure") == is_sideways else "y"
            shapes.append(_shape_of(guide, side))
            if guide.label and side == "x":
                notes.append(
                    plots.note_at(guide.at, 1, guide.label, guide.colour, yref="paper", yanchor="bottom")
                )
                margin = {"t": 22} | margin
            elif guide.label:
                corner = {"xref": "paper", "xanchor": "right", "yanchor": "bottom"}
                notes.append(plots.note_at(1, guide.at, guide.label, guide.colour, **corner))
        plot = plots.plot(traces, x, y, labels, shapes=shapes, annotations=notes, margin=margin, **layout)
        if plot["layout"]["showlegend"]:
            plot["layout"]["legend"] |= _KEY_BELOW
        for name, setting in self.layout.items():
            own = plot["layout"].get(name)
            is_list, is_dict = isinstance(own, list), isinstance(own, dict)
            plot["layout"][name] = own + setting if is_list else own | setting if is_dict else setting
        return plot


def _shape_of(guide: Guide, side: str) -> Spec:
    other = "y" if side == "x" else "x"
    place = {f"{side}0": guide.at, f"{side}1": guide.at if guide.end is None else guide.end}
    shape = place | {f"{other}ref": "paper", f"{other}0": 0, f"{other}1": 1, "layer": "below"}
    if guide.end is not None:
        return shape | {"type": "rect", "fillcolor": plots.tint(guide.colour, 0.13), "line": {"width": 0}}
    if guide.is_pick:
        return plots.screen_only(shape | {"type": "line", "line": {"color": plots.GRID, "width": 8}})
    return shape | {
        "type": "line",
        "layer": "between",
        "line": {"color": guide.colour, "width": 1, "dash": "dot"},
    }


def with_pick(figure: Figure, at: float) -> Figure:
    """A finished figure, with a place marked on the scale along its bottom."""
    layout, mark = figure.plot["layout"], _shape_of(Guide(at, on="scale", is_pick=True), "x")
    return replace(figure, plot=figure.plot | {"layout": layout | {"shapes": [*layout["shapes"], mark]}})


def whiskers(estimates: Sequence[Estimate], colour: str, thickness: float = 1.5) -> Spec:
    """Plotly's error bars for these intervals."""
    above = plots.values([one.upper - one.value for one in estimates])
    below = plots.values([one.value - one.lower for one in estimates])
    return {"array": above, "arrayminus": below, "color": colour, "thickness": thickness, "width": 0}


def row_axis(names: Sequence[str]) -> Spec:
    """A row for each name, from the top. Traces give their rows by number."""
    ticks: Spec = {
        "tickvals": list(range(len(names))),
        "ticktext": [plots.plain(shortened(name, 29)) for name in names],
    }
    return plots.axis(
        range=[len(names) - 0.5, -0.5], showgrid=False, zeroline=False, ticklabelstandoff=6, **ticks
    )
