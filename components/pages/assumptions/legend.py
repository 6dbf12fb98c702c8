"""The legend of a chart of grouped or stacked bars, which have no ends to label."""

from components.plots import Spec

# Raised clear of the mark that a simulated figure carries in its top corner.
LEGEND: Spec = {
    "showlegend": True,
    "legend": {"orientation": "h", "traceorder": "normal", "x": 0, "y": 1.09, "yanchor": "bottom"},
}
