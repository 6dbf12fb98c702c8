"""Plotly figures in the house style.

They are plain dictionaries, since `graph_objects` spends more time checking a figure than we spend computing
it. Plotly reads a little HTML in its text: pass anything a user wrote through `plain`, as these helpers do.
"""

from components.plots.labels import Label, Labels, direct_labels, label_at_end
from components.plots.layout import axis, from_zero, plot
from components.plots.ranked import Ranked, ranked_dots, ranked_height
from components.plots.style import (
    BLUE,
    GOLD,
    GREEN,
    GREY,
    GRID,
    INK,
    MUTED,
    ORANGE,
    PALETTE,
    PINK,
    PURPLE,
    SKY,
    TRUTH_STYLE,
    VARIANT_STYLES,
    Spec,
    Style,
    group_style,
    tint,
)
from components.plots.traces import (
    band,
    bars,
    dots,
    in_grey,
    line,
    note_at,
    plain,
    screen_only,
    trace,
    values,
)

__all__ = [
    "BLUE", "GOLD", "GREEN", "GREY", "GRID", "INK", "MUTED", "ORANGE", "PALETTE", "PINK", "PURPLE", "SKY",
    "TRUTH_STYLE", "VARIANT_STYLES", "Label", "Labels", "Ranked", "Spec", "Style", "axis", "band", "bars",
    "direct_labels", "dots", "from_zero", "group_style", "in_grey", "label_at_end", "line", "note_at",
    "plain", "plot", "ranked_dots", "ranked_height", "screen_only", "tint", "trace", "values",
]  # fmt: skip
