"""The map. It is drawn on plain axes, so it needs no tiles, no network and no WebGL."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from components.pages.areas.shown import COLOURS, Shown
from components.pages.areas.words import extremes
from components.plots import INK, MUTED, ORANGE, Spec, axis, in_grey, note_at, plot, screen_only, trace
from components.view import Action, Figure, Prose
from data.geography.stored import map_credit
from data.tables.cells import listed

if TYPE_CHECKING:
    from data.geography.layout import Layout, Outline

_MANY_AREAS = 300
_NAMES_PRINTED = 3
_HATCHING = {"shape": "/", "bgcolor": "white", "fgcolor": "#8b96a3", "size": 5, "solidity": 0.25}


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


def _surfaces(shown: Shown, layout: "Layout") -> list[Spec]:
    """One trace for each colour: a trace for each area would take seconds to draw."""
    colours = dict(zip(shown.figures.areas, shown.colours, strict=True))
    by_colour = defaultdict(list)
    for area, outline in layout.outlines.items():
        by_colour[colours.get(area)].append(outline)
    width = 0.7 if len(layout.outlines) <= _MANY_AREAS else 0.2
    traces = [_surface([layout.surroundings], "", "#f6f7f9", "#dde1e6", width)]
    if outside := by_colour.pop(None, None):
        uncounted = _surface(outside, "Not counted", "#e3e6ea", "white", width, showlegend=True)
        traces.append(in_grey(uncounted, fillcolor="white", line={"color": "#999", "width": 0.5}))
    if missing := by_colour.pop("", None):
        traces.append(
            _surface(missing, "No figure", "white", "#8b96a3", width, fillpattern=_HATCHING, showlegend=True)
        )
    for shade, colour in enumerate(COLOURS):
        # White edges would vanish beside the palest shades.
        edge = "white" if shade > 3 else "#c9c9a0"
        if colour in by_colour:
            traces.append(_surface(by_colour[colour], "", colour, edge, width))
    if picked := layout.outlines.get(shown.selection.area):
        traces.append(screen_only(_surface([picked], "Picked", "", ORANGE, 3) | {"fill": "none"}))
    return traces


def _key(shown: Shown, layout: "Layout") -> Spec:
    (low, high), measure = shown.colour_range, shown.figures.measure
    step = _round_number((high - low) / 3)
    ticks = [step * at for at in range(math.ceil(low / step), math.floor(high / step) + 1)]
    bar = {
        "tickvals": ticks,
        "ticktext": [f"{tick:,.10g}" + "%" * measure.unit.startswith("%") for tick in ticks],
        "thickness": 12,
        "len": 0.62,
        "y": 1,
        "yanchor": "top",
        "outlinewidth": 0,
        "ticks": "outside",
        "ticklen": 3,
    }
    scale = [[at / (len(COLOURS) - 1), colour] for at, colour in enumerate(COLOURS)]
    marker = {"color": [low], "cmin": low, "cmax": high, "colorscale": scale, "colorbar": bar, "opacity": 0}
    x, y = layout.box[:1], layout.box[1:2]
    return trace("scatter", x, y, mode="markers", marker=marker, hoverinfo="skip", showlegend=False)


def _pointer_targets(shown: Shown, layout: "Layout") -> Spec:
    """Unseen points, joined as a line of no width, which costs the browser nothing to draw."""
    positions = {area: at for at, area in enumerate(shown.figures.areas)}
    spots = [(positions[area], x, y) for area, x, y in layout.spots if area in positions]
    return trace(
        "scatter",
        [x for _, x, _ in spots],
        [y for *_, y in spots],
        "Areas",
        hover=[shown.hovers[at] for at, *_ in spots],
        clicks=[shown.click(at) for at, *_ in spots],
        mode="lines",
        line={"width": 0, "color": MUTED},
        showlegend=False,
    )


def _round_number(most: float) -> float:
    power = 10.0 ** math.floor(math.log10(most))
    return max(step * power for step in (1, 2, 5) if step * power <= most * (1 + 1e-9))


def _scale_bar(layout: "Layout", y: float) -> tuple[list[Spec], list[Spec]]:
    west, _, east, _ = layout.box
    if not layout.is_in_km or (len(layout.outlines) == 1 and layout.is_approximate):
        return [], []
    length = _round_number((east - west) / 4)
    bar = {
        "type": "line",
        "x0": west,
        "x1": west + length,
        "y0": y,
        "y1": y,
        "line": {"color": INK, "width": 2},
    }
    return [bar], [note_at(west + length, y, f"{length:,g} km", INK, xanchor="left", xshift=4)]


def _names(shown: Shown, layout: "Layout") -> tuple[Spec, list[Spec]]:
    """The map's own labels, or else the names of its largest areas where they do not crowd each other."""
    figures, (west, south, east, north) = shown.figures, layout.box
    labels = dict(layout.labels)
    largest = sorted(
        ((w, a) for w, a in zip(figures.wives, figures.areas, strict=True) if w > 0), reverse=True
    )
    for _, area in [] if labels else largest[: 4 * _NAMES_PRINTED]:
        if area in layout.centres and len(labels) < _NAMES_PRINTED:
            gaps = [math.dist(layout.centres[area], layout.centres[other]) for other in labels]
            if min(gaps, default=math.inf) > max(east - west, north - south) / 5:
                labels[area] = area[:24]
    places = [(text, *layout.centres[area]) for area, text in labels.items() if area in layout.centres]
    font = {"color": INK, "weight": 700, "size": 12}
    notes = [
        note_at(
            x, y, text, font=font, yanchor="bottom", yshift=4, bgcolor="rgba(255,255,255,0.8)", borderpad=1
        )
        for text, x, y in places
    ]
    marker = {"color": INK, "size": 6, "line": {"color": "white", "width": 1}}
    x, y = ([place[side] for place in places] for side in (1, 2))
    return trace("scatter", x, y, mode="markers", marker=marker, hoverinfo="skip", showlegend=False), notes


def _notes(shown: Shown, layout: "Layout") -> Sequence[Prose]:
    figures = shown.figures
    notes: list[Prose] = []
    if figures.spread:
        notes.append(
            Action(
                "Show smoothed values" if shown.is_raw else "Show raw values",
                {"raw": None if shown.is_raw else True},
            )
        )
    if layout.is_approximate:
        notes.append(
            "Approximate: each cell is the ground nearest to an area's centre point, not its boundary."
        )
    low, high = shown.colour_range
    if ((shown.values < low) | (shown.values > high)).any():
        notes.append("Figures beyond the scale take the colours at its ends.")
    if unplaced := [area for area in figures.areas if area not in layout.outlines]:
        notes.append(f"Not on the map: {listed(unplaced, 5)}.")
    return notes


def map_figure(shown: Shown, layout: "Layout", width: int) -> Figure:
    figures, (west, south, east, north) = shown.figures, layout.box
    margin, is_crowded = max(east - west, north - south) / 40, len(layout.outlines) > _MANY_AREAS
    bars, lengths = _scale_bar(layout, south - margin)
    towns, names = _names(shown, layout)
    hidden: Spec = {"visible": False, "fixedrange": not is_crowded}
    spec = plot(
        [*_surfaces(shown, layout), _key(shown, layout), towns, _pointer_targets(shown, layout)],
        axis(range=[west - margin, east + margin], **hidden),
        axis(range=[south - 2 * margin, north + margin], scaleanchor="x", **hidden),
        annotations=[*names, *lengths],
        shapes=bars,
        margin={"l": 0, "t": 4, "b": 4},
        showlegend=True,
        legend={
            "x": 1,
            "y": 0,
            "xanchor": "right",
            "yanchor": "top",
            "orientation": "h",
            "itemclick": False,
            "itemdoubleclick": False,
            "font": {"size": 11},
        },
        dragmode="zoom" if is_crowded else False,
        hoverdistance=16,
    )
    measure, source = figures.measure, shown.sources[0]
    subtitle = f"{shown.kind.capitalize()} figures." + " Every census has this same scale." * (
        len(figures.chosen.dataset.years) > 1
    )
    if shown.is_flat:
        subtitle = "One colour for all areas, since the differences could be chance."
    is_noise = shown.is_raw and figures.is_chance
    return Figure(
        id="map",
        title=f"{measure.title}: {shown.place}",
        subtitle=f"{measure.axis}. " * (measure.axis != measure.title) + subtitle,
        prompt="Click an area to see it closer." + " Drag to zoom; double-click to go back." * is_crowded,
        cautions=["Do not read a pattern here: chance alone could have made it."] * is_noise,
        plot=spec,
        summary=f"The map shows {measure.words} by area. {extremes(shown)}",
        rows=shown.rows,
        basis=shown.basis,
        notes=_notes(shown, layout),
        sources=[
            replace(
                source, credit=". ".join(filter(None, [source.credit, map_credit(figures.chosen.dataset)]))
            )
        ],
        width=width,
        height=480 if is_crowded or north - south > 1.3 * (east - west) else 400,
    )
