"""Axes, and the whole figure."""

from collections.abc import Sequence
from typing import Any

from numpy.typing import ArrayLike

from components.plots.labels import Labels
from components.plots.style import FONT, FONT_SIZE, GRID, INK, MUTED, Spec
from components.plots.traces import plain, values


def axis(title: str = "", **settings: Any) -> Spec:
    """Any Plotly axis settings may follow. Zooming is off, so that a phone can scroll past the figure."""
    label = {"text": plain(title), "standoff": 6, "font": {"color": MUTED, "size": FONT_SIZE}}
    house = {
        "title": label,
        "gridcolor": GRID,
        "zerolinecolor": "#b8bfc7",
        "automargin": True,
        "ticklabelstandoff": 3,
        "ticklabeloverflow": "allow",  # Or Plotly measures every label again.
        "fixedrange": True,
    }
    return house | settings


def plot(traces: Sequence[Spec], x: Spec, y: Spec, labels: Labels | None = None, **layout: Any) -> Spec:
    """A figure. Any Plotly layout settings may follow; `annotations` and `margin` add to the house's own."""
    margin = {"l": 8, "r": 12, "t": 8, "b": 8} | (labels.margin if labels else {}) | layout.pop("margin", {})
    annotations = [*(labels.annotations if labels else ()), *layout.pop("annotations", ())]
    house = {
        "xaxis": {"showgrid": False} | x,
        "yaxis": y,
        "margin": margin,
        "annotations": annotations,
        "font": {"family": FONT, "size": FONT_SIZE, "color": INK},
        "showlegend": False,
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": "white", "font": {"family": FONT, "color": INK}},
        "dragmode": False,
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
    }
    return {"data": list(traces), "layout": house | layout}


def from_zero(*series: ArrayLike, headroom: float = 1.06) -> list[float]:
    """An axis range that holds every series."""
    known = [value for numbers in series for value in values(numbers) if value is not None]
    return [0, (max(known, default=0) or 1) * headroom]
