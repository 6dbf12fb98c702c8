"""Drawing curves of fertility by age, with their names at the young end, where they lie apart."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from components import plots
from components.view import Cell
from data.selection import Selection
from estimators.own_children.results import Total

HEIGHT = 330
_TOP = 1300  # An impossible rate may run off the plot, so that it does not flatten the others.


@dataclass(frozen=True)
class Curve:
    key: str
    name: Cell  # In the table of its numbers.
    label: str  # On the plot; empty for one in the background.
    style: plots.Style
    x: list[int]
    ages: Sequence[str]
    rates: list[Total]
    click: Mapping[str, Any] = field(default_factory=dict)
    is_focus: bool = False
    has_band: bool = False


def _in_words(rate: Total) -> str:
    bounds = f" ({rate.lower:.0f} to {rate.upper:.0f})" * (rate.lower == rate.lower)
    return f"{rate.value:.0f} per 1,000{bounds}\n{rate.note}".strip()


def _line(curve: Curve, is_dense: bool) -> plots.Spec:
    colour, has_points = curve.style.colour, bool(curve.label) and curve.style is not plots.TRUTH_STYLE
    marker = {
        "color": ["white" if rate.note and not rate.flag else colour for rate in curve.rates],
        "symbol": ["x" if rate.flag else "circle" for rate in curve.rates],
        "size": [10 if rate.flag else 4 if is_dense else 6 + 2 * curve.is_focus for rate in curve.rates],
        "line": {"color": colour, "width": 1},
        "opacity": 1,
    }
    title = getattr(curve.name, "label", curve.name)
    return plots.line(
        curve.x,
        [rate.value for rate in curve.rates],
        curve.key,
        curve.style,
        3 if curve.is_focus else 1.6,
        hover=[
            f"{title}, age {age}\n{_in_words(rate)}"
            for age, rate in zip(curve.ages, curve.rates, strict=True)
        ],
        clicks=[{"age": age} | dict(curve.click) for age in curve.x],
        **({"mode": "lines+markers", "marker": marker} if has_points else {}),
    )


def curves_plot(curves: list[Curve], selection: Selection) -> plots.Spec:
    bands, labels, tops = [], [], []
    for curve in curves:
        value, lower, upper = np.array([(rate.value, rate.lower, rate.upper) for rate in curve.rates]).T
        # A rate on a handful of births has an interval that would flatten everything else.
        tops.append(np.fmin(np.fmin(upper, 2 * value) if curve.has_band else value, _TOP))
        if curve.has_band:
            bands.append(plots.band(curve.x, lower, upper, curve.style.colour, 0.09 + 0.06 * curve.is_focus))
        if curve.label:
            labels.append(plots.label_at_end(curve.x, value, curve.label, curve.style.colour, end=0))
    y_range = plots.from_zero(*(np.where(np.isnan(top), 0, top) for top in tops))
    first_age = min(curve.x[0] for curve in curves)
    labels = [plots.Label(label.text, first_age, label.y, label.colour) for label in labels]
    # The names stand between the scale and the lines, on ticks long enough to look like the grid.
    label_width = 12 + round(5.8 * min(max((len(label.text) for label in labels), default=0), 24))
    long_ticks = {"ticks": "outside", "ticklen": label_width, "tickcolor": plots.GRID, "ticklabelstandoff": 2}
    ticks = range(first_age, 50, 5)
    tick_text = [str(tick) if selection.single_ages else f"{tick - 2}–{tick + 2}" for tick in ticks]
    marked_age = selection.age if selection.single_ages else selection.age // 5 * 5 + 2
    marker = {"type": "line", "x0": marked_age, "x1": marked_age, "yref": "paper", "y0": 0, "y1": 1}
    return plots.plot(
        [
            *bands,
            *(_line(one, selection.single_ages) for one in sorted(curves, key=lambda one: one.is_focus)),
        ],
        plots.axis(
            "Mother's age",
            range=[first_age - 0.8, curves[0].x[-1] + 1],
            tickvals=list(ticks),
            ticktext=tick_text,
        ),
        plots.axis("Births per 1,000 a year", range=y_range, automargin=False, **long_ticks),
        plots.direct_labels(labels, y_range, HEIGHT - 70, side="left"),
        # Fixed margins save Plotly from drawing twice.
        margin={"l": label_width + 62, "b": 48},
        shapes=[plots.screen_only(marker | {"line": {"color": plots.GRID, "width": 8}, "layer": "below"})],
    )
