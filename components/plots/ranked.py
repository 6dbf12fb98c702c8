"""A ranked list of values with their intervals."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from components.plots.labels import shortened
from components.plots.layout import axis, plot
from components.plots.style import BLUE, INK, MUTED, Spec, Style, tint
from components.plots.traces import dots, line, note_at, plain, screen_only

_RANK_HEIGHT = 26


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
    names: Spec = {"tickvals": places, "ticktext": [plain(shortened(row.label)) for row in shown]}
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
