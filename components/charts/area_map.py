"""A map of one series by area. It is drawn on plain axes, so it needs no tiles, no network and no WebGL."""

import math
import textwrap
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from components import plots
from components.charts.chart import Chart
from components.charts.series import Key, Series
from components.plots import Spec
from components.view import Block
from estimators.core.arrays import Floats
from estimators.core.wording import counted, listed, shortened

if TYPE_CHECKING:
    from data.geography.layout import MapLayout, Outline

# It darkens steadily from yellow to blue, so it keeps its order for the colour-blind and in greyscale.
_RAMP = np.array(
    [(250, 243, 176), (178, 222, 160), (86, 184, 176), (44, 131, 176), (42, 76, 148), (27, 31, 88)]
)
SHADES = [
    "#" + bytes(round(np.interp(at, np.linspace(0, 1, len(_RAMP)), channel)) for channel in _RAMP.T).hex()
    for at in np.linspace(0, 1, 25)
]
_MANY_AREAS = 300
_NAMES_PRINTED = 3
_NARROWEST, _LETTER = 320, (5, 12)  # In pixels: a map on a phone, and a small letter's width and height.
_OVERHANG = 1.3
_HATCHING = {"shape": "/", "bgcolor": "white", "fgcolor": "#8b96a3", "size": 5, "solidity": 0.25}
_KEY = {"x": 1, "y": 0, "xanchor": "right", "yanchor": "top", "yref": "paper", "font": {"size": 11}}


def shades_of(values: Floats, colour_range: tuple[float, float]) -> list[str]:
    """Each value's colour on a map; blank for a missing one."""
    low, high = colour_range
    steps = np.clip((values - low) / (high - low or 1) * len(SHADES), 0, len(SHADES) - 1).tolist()
    return ["" if math.isnan(step) else SHADES[int(step)] for step in steps]


def _surface(
    outlines: Iterable["Outline"], name: str, fill: str, edge: str, width: float, **more: Any
) -> Spec:
    x: list[float | None] = []
    y: list[float | None] = []
    for across, up in outlines:
        x += across
        y += up
    house = {"type": "scatter", "mode": "lines", "fill": "toself", "hoverinfo": "skip", "showlegend": False}
    stroke = {"color": edge, "width": width, "simplify": False}
    return house | {"x": x, "y": y, "name": name, "fillcolor": fill, "line": stroke} | more


def _round_number(most: float) -> float:
    power = 10.0 ** math.floor(math.log10(most))
    return max(step * power for step in (1, 2, 5) if step * power <= most * (1 + 1e-9))


@dataclass(frozen=True, kw_only=True)
class AreaMap(Chart):
    """The one series is keyed by area."""

    shapes: "MapLayout"
    colour_range: tuple[float, float]
    picked: Key = None
    largest_first: Sequence[str] = ()  # Areas to name, if the map has no names of its own.
    hovers: Mapping[Key, str] = field(default_factory=dict)  # In place of the figure.

    marks_notes: ClassVar[bool] = False
    draws_intervals: ClassVar[bool] = False

    @property
    def is_empty(self) -> bool:
        """Even with no figure, it shows where the areas lie."""
        return False

    @property
    def is_crowded(self) -> bool:
        return len(self.shapes.outlines) > _MANY_AREAS

    @property
    def is_narrow(self) -> bool:
        """A map stands beside its close-up, so both have their colour bars beneath them."""
        return self.shapes.close_up is not None

    @property
    def drawn_height(self) -> int:
        west, south, east, north = self.shapes.box
        if self.is_narrow:
            return self.height or 430
        return self.height or (480 if self.is_crowded or north - south > 1.3 * (east - west) else 400)

    @property
    def _notes(self) -> list[str]:
        series, (low, high), notes = self.series[0], self.colour_range, []
        if self.shapes.is_approximate:
            notes.append(
                "Approximate: each cell is the ground nearest to an area's centre point, not its boundary."
            )
        if any(value < low or value > high for value in series.values):
            notes.append("Figures beyond the scale take the colours at its ends.")
        if unplaced := [area for area in series.points if area not in self.shapes.outlines]:
            notes.append(f"Not on the map: {listed(unplaced, 5)}.")
        return notes

    def hover(self, series: Series, key: Key) -> str:
        return self.hovers.get(key) or super().hover(series, key)

    def _surfaces(self) -> list[Spec]:
        """One trace for each colour: a trace for each area would take seconds to draw."""
        series = self.series[0]
        colours = dict(zip(series.points, shades_of(np.array(series.values), self.colour_range), strict=True))
        by_colour = defaultdict(list)
        for area, outline in self.shapes.outlines.items():
            by_colour[colours.get(area)].append(outline)
        width = 0.2 if self.is_crowded else 0.7
        traces = [_surface([self.shapes.surroundings], "", "#f6f7f9", "#dde1e6", width)]
        if outside := by_colour.pop(None, None):
            uncounted = _surface(outside, "Not counted", "#e3e6ea", "white", width, showlegend=True)
            traces.append(plots.in_grey(uncounted, fillcolor="white", line={"color": "#999", "width": 0.5}))
        if missing := by_colour.pop("", None):
            traces.append(
                _surface(
                    missing, "No figure", "white", "#8b96a3", width, fillpattern=_HATCHING, showlegend=True
                )
            )
        for step, colour in enumerate(SHADES):
            if colour in by_colour:
                # White edges would vanish beside the palest shades.
                traces.append(
                    _surface(by_colour[colour], "", colour, "white" if step > 3 else "#c9c9a0", width)
                )
        if picked := self.shapes.outlines.get(self.picked):
            traces.append(
                plots.screen_only(_surface([picked], "Picked", "", plots.ORANGE, 3) | {"fill": "none"})
            )
        return traces

    def _colour_bar(self) -> Spec:
        low, high = self.colour_range
        step = _round_number((high - low) / 3)
        ticks = [step * at for at in range(math.ceil(low / step), math.floor(high / step) + 1)]
        bar = {"tickvals": ticks, "ticktext": [f"{tick:,.10g}{self.measure.sign}" for tick in ticks]}
        look = {"thickness": 12, "len": 0.62, "y": 1, "yanchor": "top", "outlinewidth": 0, "ticks": "outside"}
        if self.is_narrow:
            look |= {"orientation": "h", "len": 0.6, "x": 1, "xanchor": "right", "y": 0, "yanchor": "bottom"}
            look |= {"xpad": 4, "ypad": 0}
        scale = [[at / (len(SHADES) - 1), colour] for at, colour in enumerate(SHADES)]
        marker = {"color": [low], "cmin": low, "cmax": high, "colorscale": scale, "opacity": 0}
        marker["colorbar"] = bar | look | {"ticklen": 3}
        x, y = self.shapes.box[:1], self.shapes.box[1:2]
        return plots.dots(x, y, "", "", marker=marker, hoverinfo="skip", showlegend=False)

    def _pointer_targets(self) -> Spec:
        """Unseen points, joined as a line of no width, which costs the browser nothing to draw."""
        series = self.series[0]
        spots = [spot for spot in self.shapes.spots if spot[0] in series.points]
        areas, x, y = ([spot[part] for spot in spots] for part in range(3))
        settings = self.reactions(series, areas)
        return plots.line(x, y, series.name, plots.Style(plots.MUTED), 0, showlegend=False, **settings)

    def _scale_bar(self, y: float) -> tuple[list[Spec], list[Spec]]:
        west, _, east, _ = self.shapes.box
        if not self.shapes.is_in_km or (len(self.shapes.outlines) == 1 and self.shapes.is_approximate):
            return [], []
        length = _round_number((east - west) / 4)
        bar = {"type": "line", "x0": west, "x1": west + length, "y0": y, "y1": y}
        note = plots.note_at(west + length, y, f"{length:,g} km", plots.INK, xanchor="left", xshift=4)
        return [bar | {"line": {"color": plots.INK, "width": 2}}], [note]

    def _names(self) -> tuple[Spec, list[Spec]]:
        """The map's own labels, or else the names of its largest areas where they do not crowd each other."""
        centres, (west, south, east, north) = self.shapes.centres, self.shapes.box
        labels = dict(self.shapes.labels)
        for area in [] if labels else self.largest_first[: 4 * _NAMES_PRINTED]:
            if area in centres and len(labels) < _NAMES_PRINTED:
                gaps = [math.dist(centres[area], centres[other]) for other in labels]
                if min(gaps, default=math.inf) > max(east - west, north - south) / 5:
                    labels[area] = area[:24]
        places = [(text, *centres[area]) for area, text in labels.items() if area in centres]
        look: Spec = {"yanchor": "bottom", "yshift": 4, "bgcolor": "rgba(255,255,255,0.8)", "borderpad": 1}
        font = {"color": plots.INK, "weight": 700, "size": 12}
        notes = [plots.note_at(x, y, text, font=font, **look) for text, x, y in places]
        marker = {"color": plots.INK, "size": 6, "line": {"color": "white", "width": 1}}
        x, y = ([place[side] for place in places] for side in (1, 2))
        return plots.dots(x, y, "", "", marker=marker, hoverinfo="skip", showlegend=False), notes

    def close_up_figures(self, **block: Any) -> list[Block]:
        """One of the areas that are too small to see here, if there is a knot of such."""
        shapes, series = self.shapes.close_up, self.series[0]
        points = {area: value for area, value in series.points.items() if shapes and area in shapes.outlines}
        if not (shapes and points):
            return []
        names = (label for area, label in self.shapes.labels.items() if area in points)
        chart = CloseUp(
            [replace(series, points=points)],
            self.scale,
            self.measure,
            shapes=shapes,
            colour_range=self.colour_range,
            picked=self.picked,
            hovers=self.hovers,
        )
        title = f"{next(names, 'The smallest areas')}, closer"
        summary = f"The map shows the {counted(len(points), 'area')} in the square on the main map."
        return [chart.figure(id="close-up", title=title, summary=summary, **block)]

    def _frame(self) -> list[Spec]:
        if not self.shapes.close_up:
            return []
        corners = dict(zip(("x0", "y0", "x1", "y1"), self.shapes.close_up.box, strict=True))
        return [corners | {"type": "rect", "line": {"color": plots.INK, "width": 1}}]

    @property
    def plot(self) -> Spec:
        west, south, east, north = self.shapes.box
        margin = max(east - west, north - south) / 40
        below = margin * (5 if self.is_narrow else 2)
        (bars, lengths), (towns, names) = self._scale_bar(south - below / 2), self._names()
        hidden: Spec = {"visible": False, "fixedrange": not self.is_crowded}
        plot = self.assembled(
            [*self._surfaces(), self._colour_bar(), towns, self._pointer_targets()],
            plots.axis(range=[west - margin, east + margin], **hidden),
            plots.axis(range=[south - below, north + margin], scaleanchor="x", **hidden),
            annotations=[*names, *lengths],
            shapes=[*bars, *self._frame()],
            margin={"l": 0, "t": 4, "b": 4},
            showlegend=True,
            dragmode="zoom" if self.is_crowded else False,
            hoverdistance=16,
        )
        plot["layout"]["legend"] |= _KEY
        return plot


@dataclass(frozen=True, kw_only=True)
class CloseUp(AreaMap):
    @property
    def is_narrow(self) -> bool:
        return True

    def _names(self) -> tuple[Spec, list[Spec]]:
        """The picked area's, and then from the widest down each that fits its area and covers no other."""
        import shapely

        west, _, east, _ = self.shapes.box
        pixel, series = (east - west) / _NARROWEST, self.series[0]
        shades = dict(zip(series.points, shades_of(np.array(series.values), self.colour_range), strict=True))
        widths = {
            area: np.ptp([x for x in self.shapes.outlines[area][0] if x is not None]) for area in shades
        }
        taken, notes = shapely.Polygon(), []
        for area in sorted(shades, key=lambda area: (area != self.picked, -widths[area])):
            lines = textwrap.wrap(shortened(area, 22), 10, break_long_words=False)
            x, y = self.shapes.centres[area]
            across, up = pixel * _LETTER[0] * max(map(len, lines)), pixel * _LETTER[1] * len(lines)
            box = shapely.box(x - across / 2, y - up / 2, x + across / 2, y + up / 2)
            if area == self.picked or (across < _OVERHANG * widths[area] and not taken.intersects(box)):
                taken = taken.union(box)
                is_dark = shades[area] in SHADES[len(SHADES) // 2 :]
                note = plots.note_at(x, y, "", font={"color": "white" if is_dark else plots.INK, "size": 10})
                if area == self.picked:
                    note |= {"font": {"color": plots.INK, "size": 11}, "bgcolor": "white", "yshift": -22}
                notes.append(note | {"text": "<br>".join(map(plots.plain, lines))})
        return super()._names()[0], notes
