"""What the two Lexis diagrams share. Time runs from -5 to the census at 0; age runs upwards."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from components import plots
from components.pages.marital.series import place_and_year
from data.analysis.comparison import Compared
from data.analysis.withholding import without_few
from estimators.core.arrays import Floats
from estimators.own_children.counts import FERTILE_AGES
from estimators.own_children.results import Working

HEIGHT = 290
USUAL_AGE = 22
Polygon = Sequence[tuple[float, float]]


def polygons(shapes: Iterable[Polygon], fill: str, edge: str = "white", **settings: Any) -> plots.Spec:
    points = [point for shape in shapes for point in (*shape, shape[0], (None, None))]
    outline = {"mode": "lines", "line": {"color": edge, "width": 1}, "fill": "toself", "fillcolor": fill}
    x, y = [point[0] for point in points], [point[1] for point in points]
    return {"type": "scatter", "x": x, "y": y, "hoverinfo": "skip"} | outline | settings


def texts(points: Polygon, words: Sequence[str], colour: str = plots.INK, **settings: Any) -> plots.Spec:
    x, y = zip(*points, strict=True)
    house: plots.Spec = {
        "mode": "text",
        "text": list(words),
        "textfont": {"color": colour},
        "cliponaxis": False,
    }
    silent: plots.Spec = {} if "hover" in settings else {"hoverinfo": "skip"}
    return plots.trace("scatter", x, y, **(house | silent | settings))


def counted_box(bottom: float) -> plots.Spec:
    """The outline of the experience that the rate describes: one year of age, over five years."""
    outline = {"type": "rect", "line": {"color": plots.INK, "width": 2}}
    return outline | {"x0": -5, "x1": 0, "y0": bottom, "y1": bottom + 1}


def age_axis(title: str, ages: range) -> plots.Spec:
    """One row for each year of age."""
    ticks = {"tickvals": [age + 0.5 for age in ages], "ticktext": list(map(str, ages))}
    return plots.axis(
        title, range=[ages.start - 0.04, ages.stop + 0.04], showgrid=False, zeroline=False, **ticks
    )


def amount(value: float) -> str:
    """A count or a weighted sum, with a decimal only where it matters."""
    if math.isnan(value):
        return "–"
    return f"{value:,.0f}" if value >= 100 or value == round(value) else f"{value:.1f}"


def people_shown(series: Compared, working: Working, age: int) -> tuple[Floats, Floats]:
    """The children and the adults behind one age's rate, with NaN for a count that may not be published."""
    dataset, row = series.estimates.chosen.dataset, age - FERTILE_AGES[0]
    return without_few(dataset, working.children[row]), without_few(dataset, working.adults[row])


def whose(series: Compared) -> str:
    is_rest = series.label.startswith("The rest of")
    place = f"{series.label}, {series.estimates.chosen.year}" if is_rest else place_and_year(series.estimates)
    return f"{place}. {series.result.variant.label}"


def age_shown(series: Compared) -> int:
    """The age that is asked for; or else the usual one, or the nearest at which there are births."""
    asked, births = series.estimates.chosen.selection.age, series.result.single_year.births
    has_working = FERTILE_AGES[(births > 0) & np.isfinite(series.result.single_year.value)].tolist()
    return asked or min(has_working, key=lambda age: (abs(age - USUAL_AGE), -age), default=USUAL_AGE)
