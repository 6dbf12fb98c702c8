"""Plotly figures in the house style.

They are plain dictionaries, since `graph_objects` spends more time checking a figure than we spend computing
it. Plotly reads a little HTML in its text: pass anything a user wrote through `plain`, as these helpers do.
"""

import html
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

Spec = dict[str, Any]

INK, MUTED, GRID = "#1d2733", "#5b6672", "#e6e9ed"
FONT = "'Helvetica Neue', Arial, sans-serif"
# After Okabe and Ito's colour-blind-safe set, darkened so that each can also be read as text on white.
PALETTE = ("#0065a3", "#c04a00", "#00795a", "#a8437c", "#8a6500", "#2a7f9e", "#5d3a9b", "#4d4d4d")
BLUE, ORANGE, GREEN, PINK, GOLD, SKY, PURPLE, GREY = PALETTE
WINE = "#7a1f2b"
_DASHES = ("solid", "dash", "dot", "dashdot", "longdash")
_LONGEST_LABEL = 24
_RANK_HEIGHT = 26
_FONT_SIZE = 13


@dataclass(frozen=True)
class Style:
    colour: str
    dash: str = "solid"


VARIANT_STYLES = {
    "overall": Style(GREY, "longdashdot"),
    "A": Style(PINK, "dashdot"),
    "B": Style(GOLD, "longdash"),
    "B.exact": Style(PURPLE, "2px,2px,8px,2px,2px,6px"),
    "C": Style(ORANGE, "dot"),
    "D": Style(WINE, "14px,3px,3px,3px"),
    "E": Style(GREEN, "dash"),
    "E.std": Style(SKY, "4px,3px"),
    "F": Style(BLUE),
}
TRUTH_STYLE = Style("#000000")


def group_style(index: int) -> Style:
    """The style of a dataset's nth place type, class or year."""
    return Style(PALETTE[index % len(PALETTE)], _DASHES[(index // 4) % len(_DASHES)])


def plain(text: object) -> str:
    return html.escape(str(text), quote=False).replace("%{", "%&#123;")


# Plotly ignores `screenOnly`, `inGrey`, `isInterval` and `isLabel`. The scripts in assets/ read them.
def screen_only(spec: Spec) -> Spec:
    """A trace, shape or annotation that shows what is picked on the page. Reports and images leave it out."""
    return spec | {"screenOnly": True}


def in_grey(spec: Spec, **settings: Any) -> Spec:
    """A trace or shape, with the settings that replace its own in greyscale, where hue can tell nothing."""
    return spec | {"inGrey": settings}


def tint(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour.lstrip("#"))
    return f"rgba({red},{green},{blue},{opacity:.2f})"


def values(numbers: ArrayLike) -> list[Any]:
    """As a list in which a missing number is a gap."""
    return [None if item != item else item for item in np.asarray(numbers).tolist()]


def axis(title: str = "", **settings: Any) -> Spec:
    """Any Plotly axis settings may follow. Zooming is off, so that a phone can scroll past the figure."""
    label = {"text": plain(title), "standoff": 6, "font": {"color": MUTED, "size": _FONT_SIZE}}
    house = {
        "title": label,
        "gridcolor": GRID,
        "zerolinecolor": "#b8bfc7",
        "automargin": True,
        "ticklabelstandoff": 3,
        "fixedrange": True,
    }
    return house | settings


def plot(traces: Sequence[Spec], x: Spec, y: Spec, labels: "Labels | None" = None, **layout: Any) -> Spec:
    """A figure. Any Plotly layout settings may follow; `annotations` and `margin` add to the house's own."""
    margin = {"l": 8, "r": 12, "t": 8, "b": 8} | (labels.margin if labels else {}) | layout.pop("margin", {})
    annotations = [*(labels.annotations if labels else ()), *layout.pop("annotations", ())]
    house = {
        "xaxis": {"showgrid": False} | x,
        "yaxis": y,
        "margin": margin,
        "annotations": annotations,
        "font": {"family": FONT, "size": _FONT_SIZE, "color": INK},
        "showlegend": False,
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": "white", "font": {"family": FONT, "color": INK}},
        "dragmode": False,
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
    }
    return {"data": list(traces), "layout": house | layout}


def trace(
    kind: str,
    x: ArrayLike,
    y: ArrayLike,
    name: str = "",
    hover: Sequence[str] | None = None,
    clicks: Sequence[Mapping[str, Any]] | None = None,
    **settings: Any,
) -> Spec:
    """Any trace. For each point, `hover` is its text and `clicks` the settings that a click changes."""
    x_values, y_values = ([plain(v) if isinstance(v, str) else v for v in values(side)] for side in (x, y))
    spec: Spec = {"type": kind, "x": x_values, "y": y_values, "name": plain(name)}
    if hover is not None:
        spec |= {"hovertext": [plain(text).replace("\n", "<br>") for text in hover], "hoverinfo": "text"}
    if clicks is not None:
        spec["customdata"] = list(clicks)
    return spec | settings


def line(x: ArrayLike, y: ArrayLike, name: str, style: Style, width: float = 2, **settings: Any) -> Spec:
    stroke = {"color": style.colour, "dash": style.dash, "width": width}
    house: Spec = {"mode": "lines", "line": stroke, "marker": {"color": style.colour, "size": 5}}
    return trace("scatter", x, y, name, **(house | settings))


def dots(x: ArrayLike, y: ArrayLike, name: str, colour: str, size: float = 9, **settings: Any) -> Spec:
    house: Spec = {"mode": "markers", "marker": {"color": colour, "size": size}}
    return trace("scatter", x, y, name, **(house | settings))


def bars(x: ArrayLike, y: ArrayLike, name: str, colour: str | Sequence[str], **settings: Any) -> Spec:
    house: Spec = {"marker": {"color": colour}}
    return trace("bar", x, y, name, **(house | settings))


def band(x: ArrayLike, lower: ArrayLike, upper: ArrayLike, colour: str, opacity: float = 0.15) -> Spec:
    """An interval, broken where it is missing."""
    across, low, high = np.asarray(x), np.asarray(lower, dtype=float), np.asarray(upper, dtype=float)
    known = np.flatnonzero(np.isfinite(low + high))
    outline_x: list[Any] = []
    outline_y: list[Any] = []
    for run in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1):
        outline_x += [*across[run].tolist(), *across[run[::-1]].tolist(), None]
        outline_y += [*high[run].tolist(), *low[run[::-1]].tolist(), None]
    fill = {"fill": "toself", "fillcolor": tint(colour, opacity), "mode": "none"}
    return {
        "type": "scatter",
        "x": outline_x,
        "y": outline_y,
        "hoverinfo": "skip",
        "showlegend": False,
        "isInterval": True,
    } | fill


def note_at(x: Any, y: Any, text: str, colour: str = MUTED, **settings: Any) -> Spec:
    """An annotation."""
    words = plain(text).replace("\n", "<br>")
    return {"x": x, "y": y, "text": words, "showarrow": False, "font": {"color": colour}} | settings


@dataclass(frozen=True)
class Label:
    text: str
    x: Any
    y: float
    colour: str


@dataclass(frozen=True)
class Labels:
    annotations: list[Spec]
    margin: dict[str, int]


def label_at_end(x: ArrayLike, y: ArrayLike, text: str, colour: str, end: int = -1) -> Label:
    """A label for the last known point of a line, or with `end=0` the first."""
    points = [(a, b) for a, b in zip(values(x), values(y), strict=True) if b is not None]
    across, up = points[end] if points else (None, math.nan)
    return Label(text, across, up, colour)


def direct_labels(
    labels: Sequence[Label], y_range: Sequence[float], plot_height: int = 220, side: str = "right"
) -> Labels:
    """Names beside lines, in place of a legend, nudged apart so that none overlap.

    Give the y axis this same `y_range`. Labels on the right get a margin; on the left, widen the x range.
    """
    shown = sorted((label for label in labels if label.y == label.y), key=lambda label: label.y)
    low, high = y_range
    gap = (high - low) * min(15 / plot_height, 1 / max(len(shown), 1))
    heights = _spread([label.y for label in shown], gap, low + gap / 2, high - gap / 2)
    texts = [_shortened(label.text) for label in shown]
    anchor = {"xanchor": "left", "xshift": 5} if side == "right" else {"xanchor": "right", "xshift": -5}
    annotations = [
        note_at(label.x, height, text, label.colour, isLabel=True, **anchor)
        for label, height, text in zip(shown, heights, texts, strict=True)
    ]
    width = 14 + round(7 * max(map(len, texts), default=0))
    return Labels(annotations, {"r": width} if side == "right" else {})


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…"


def _spread(wanted: list[float], gap: float, low: float, high: float) -> list[float]:
    """The nearest heights to the rising `wanted` that lie `gap` apart. A crowd centres on its mean."""
    runs: list[list[float]] = []
    for rank, height in enumerate(wanted):
        runs.append([height - rank * gap])
        while len(runs) > 1 and sum(runs[-2]) / len(runs[-2]) > sum(runs[-1]) / len(runs[-1]):
            runs[-2:] = [runs[-2] + runs[-1]]
    bases = [min(max(sum(run) / len(run), low), high - (len(wanted) - 1) * gap) for run in runs for _ in run]
    return [base + rank * gap for rank, base in enumerate(bases)]


def from_zero(*series: ArrayLike, headroom: float = 1.06) -> list[float]:
    """An axis range that holds every series."""
    known = [value for numbers in series for value in values(numbers) if value is not None]
    return [0, (max(known, default=0) or 1) * headroom]


@dataclass(frozen=True)
class Ranked:
    """One row of `ranked_dots`."""

    label: str
    value: float
    lower: float = math.nan
    upper: float = math.nan
    colour: str = BLUE
    is_hollow: bool = False  # Rests on too little to trust.
    is_picked: bool = False
    hover: str = ""
    click: Mapping[str, Any] | None = None


def ranked_dots(
    rows: Sequence[Ranked],
    title: str,
    reference: tuple[str, float] | None = None,
    format: str = ".1f",
    in_order: bool = False,
) -> Spec:
    """A dot and an interval for each row, highest first unless `in_order`. Draw it `ranked_height` high.

    `reference` names a value to rule down the plot, such as the mean. A row with no value is left out.
    """
    shown = [row for row in rows if math.isfinite(row.value)]
    if not in_order:
        shown.sort(key=lambda row: -row.value)
    places, figures = list(range(len(shown))), [row.value for row in shown]
    # One trace for each colour, since Plotly's time goes by traces.
    intervals = []
    for colour in dict.fromkeys(row.colour for row in shown):
        own = [(place, row) for place, row in enumerate(shown) if row.colour == colour]
        across = [end for _, row in own for end in (row.lower, row.upper, math.nan)]
        down = [place for place, _ in own for _ in range(3)]
        intervals.append(
            line(across, down, "", Style(tint(colour, 0.45)), 3, hoverinfo="skip", isInterval=True)
        )
    marker = {
        "color": ["white" if row.is_hollow else row.colour for row in shown],
        "line": {"color": [row.colour for row in shown], "width": 1.5},
        "size": 10,
    }
    hover = [row.hover or f"{row.label}: {row.value:{format}}" for row in shown]
    clicks = [row.click or {} for row in shown] if any(row.click for row in shown) else None
    points = dots(figures, places, title, INK, marker=marker, hover=hover, clicks=clicks)
    beside = {"xref": "paper", "xanchor": "left", "xshift": 6}
    numbers = [note_at(1, place, f"{row.value:{format}}", INK, **beside) for place, row in enumerate(shown)]
    stripe = {"type": "rect", "xref": "paper", "x0": 0, "x1": 1, "layer": "below", "line": {"width": 0}}
    shapes = [
        screen_only(stripe | {"y0": place - 0.5, "y1": place + 0.5, "fillcolor": tint(BLUE, 0.08)})
        for place, row in enumerate(shown)
        if row.is_picked
    ]
    margin = {"r": 14 + 8 * max((len(note["text"]) for note in numbers), default=0)}
    if reference and math.isfinite(reference[1]):
        name, at = reference
        rule = {"type": "line", "x0": at, "x1": at, "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
        shapes.append(rule | {"line": {"color": MUTED, "width": 1, "dash": "dot"}})
        numbers.append(note_at(at, 1, f"{name}: {at:{format}}", yref="paper", yanchor="bottom"))
        margin["t"] = 20
    names = {"tickvals": places, "ticktext": [plain(_shortened(row.label)) for row in shown]}
    ends = [*figures, *(end for row in shown for end in (row.lower, row.upper)), *(reference or ())[1:]]
    known = [end for end in ends if math.isfinite(end)] or [0]
    spare = 0.04 * (max(known) - min(known)) or 1
    return plot(
        [*intervals, points],
        axis(title, range=[min(known) - spare, max(known) + spare], showgrid=True, zeroline=False),
        axis(range=[len(shown) - 0.5, -0.5], showgrid=False, zeroline=False, **names),
        annotations=numbers,
        shapes=shapes,
        margin=margin,
    )


def ranked_height(rows: int) -> int:
    return max(70 + _RANK_HEIGHT * rows, 170)
