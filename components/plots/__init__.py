"""The parts of a Plotly figure, in the house style. `components.charts` is built on them.

They are plain dictionaries, since `graph_objects` spends more time checking a figure than we spend computing
it. Plotly reads a little HTML in its text: pass anything a user wrote through `plain`, as these helpers do.
"""

from components.plots.labels import Label, Labels, direct_labels
from components.plots.layout import axis, from_zero, plot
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
    "TRUTH_STYLE", "VARIANT_STYLES", "Label", "Labels", "Spec", "Style", "axis", "band", "bars",
    "direct_labels", "dots", "from_zero", "group_style", "in_grey", "line", "note_at",
    "plain", "plot", "screen_only", "tint", "trace", "values",
]  # fmt: skip
