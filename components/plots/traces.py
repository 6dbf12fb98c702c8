"""Lines, dots, bars, bands and notes."""

import html
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from components.plots.style import (
    MUTED,
    Spec,
    Style,
    tint,
)


def plain(text: object) -> str:
    return html.escape(str(text), quote=False).replace("%{", "%&#123;")


# Plotly ignores `screenOnly`, `inGrey`, `isInterval` and `isLabel`. The scripts in assets/ read them.
def screen_only(spec: Spec) -> Spec:
    """A trace, shape or annotation that shows what is picked on the page. Reports and images leave it out."""
    return spec | {"screenOnly": True}


def in_grey(spec: Spec, **settings: Any) -> Spec:
    """A trace or shape, with the settings that replace its own in greyscale, where hue can tell nothing."""
    return spec | {"inGrey": settings}


def values(numbers: ArrayLike) -> list[Any]:
    """As a list in which a missing number is a gap."""
    items = np.asarray(numbers).tolist()
    return [None if isinstance(item, float) and math.isnan(item) else item for item in items]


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
        # A point with no value is not drawn, and its text would say "nan".
        texts = [
            "" if None in point else plain(text).replace("\n", "<br>")
            for text, *point in zip(hover, x_values, y_values, strict=False)
        ]
        spec |= {"hovertext": texts, "hoverinfo": "text"}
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
