"""Blocks for figures that someone else computed, which have no counts and no rates by age."""

import math
from dataclasses import replace

import numpy as np

from components.pages.areas.curve import LET_GO
from components.pages.areas.shown import Shown
from components.pages.areas.words import standing
from components.plots import GREY, INK, ORANGE, Spec, Style, axis, dots, line, note_at, plain, plot
from components.view import Column, Figure, Provenance, Rows
from data.analysis.areas.beside import Beside
from data.analysis.areas.results import figures_for
from data.geography.stored import published_areas
from data.library import Library

_GOLDEN_RATIO = (1 + 5**0.5) / 2
_MOST_ROWS = 12


def strip_figure(shown: Shown, beside: Beside | None, width: int) -> Figure:
    """A dot for each area, in a row for each type of place, and the user's own figure above them."""
    figures, measure = shown.figures, shown.figures.measure
    types = [area.place_type or "Areas" for area in published_areas(figures.chosen).values()]
    labels = sorted({types[at] for at in figures.known})
    if len(labels) > _MOST_ROWS:
        types, labels = ["Areas"] * len(types), ["Areas"]
    # Spread evenly and always alike, so that a dot does not jump when another is picked.
    heights = np.array(
        [
            labels.index(kind) + 0.6 * (at * _GOLDEN_RATIO % 1 - 0.5) if kind in labels else math.nan
            for at, kind in enumerate(types)
        ]
    )
    traces = shown.area_dots(figures.known, shown.values, heights)
    middle = figures.readings.whole.value
    rule = {"type": "line", "x0": middle, "x1": middle, "yref": "paper", "y0": 0, "y1": 1}
    ticks, rows, sources = dict(enumerate(labels)), shown.rows, shown.sources
    summary = f"The middle area has {measure.with_unit(middle)}."
    if beside and math.isfinite((own := beside.total).value):
        ticks[-1], sources = beside.name, [*sources, Provenance.of(beside.dataset)]
        reach = {"array": [own.upper - own.value], "arrayminus": [own.value - own.lower], "color": ORANGE}
        error = {"error_x": reach} if math.isfinite(own.lower + own.upper) else {}
        traces.append(
            dots(
                [own.value],
                [-1],
                beside.name,
                ORANGE,
                12,
                hover=[f"{beside.name}: {measure.text(own.value)}"],
                **error,
            )
        )
        below = float(np.mean(shown.values[figures.known] < own.value))
        summary = f"{beside.name} has {measure.text(own.value)}, which is above {below:.0%} of these areas."
        rows = replace(rows, cells=[[beside.name, own], *rows.cells])
    names: Spec = {"tickvals": list(ticks), "ticktext": [plain(text[:24]) for text in ticks.values()]}
    return Figure(
        id="strip",
        title=f"How the areas are spread: {shown.place}",
        subtitle=summary,
        cautions=beside.cautions if beside else (),
        plot=plot(
            traces,
            axis(measure.axis, showgrid=True, zeroline=False),
            axis(range=[len(labels) - 0.4, min(ticks) - 0.6], showgrid=False, zeroline=False, **names),
            shapes=[rule | {"line": {"color": INK, "width": 1, "dash": "dot"}}],
            annotations=[
                note_at(middle, 1, f"Middle: {measure.text(middle)}", yref="paper", yanchor="bottom")
            ],
            margin={"t": 20},
        ),
        summary=summary,
        rows=rows,
        basis=shown.basis,
        sources=sources,
        width=width,
        height=380,
    )


def area_history(library: Library, shown: Shown, at: int, width: int) -> Figure:
    """The picked area in each year, beside the middle area."""
    figures, area = shown.figures, shown.figures.areas[at]
    years = figures.chosen.dataset.years
    each = [figures_for(library, figures.chosen.within("year", year), figures.measure.name) for year in years]
    own = [
        float(one.readings.values[one.areas.index(area)]) if area in one.areas else math.nan for one in each
    ]
    middles = [one.readings.whole.value for one in each]
    traces = [
        line(years, values, name, style, mode="lines+markers", hovertemplate="%{x}: %{y}<extra></extra>")
        for name, values, style in (("Middle area", middles, Style(GREY, "dash")), (area, own, Style(ORANGE)))
    ]
    return Figure(
        id="area-curve",
        title=f"{area}, census by census",
        subtitle=f"In {figures.chosen.year}: {standing(shown, at)}",
        notes=[
            *["An area is followed by its name; its boundaries may have changed."] * (len(years) > 1),
            LET_GO,
        ],
        plot=plot(
            traces,
            axis("Census", tickvals=list(years)),
            axis(figures.measure.axis, rangemode="tozero"),
            showlegend=True,
        ),
        summary=f"The lines follow {figures.measure.words} in {area} and in the middle area.",
        rows=Rows(
            [Column("Census", "d"), Column(area, ".2f"), Column("Middle area", ".2f")],
            list(zip(years, own, middles, strict=True)),
        ),
        sources=shown.sources,
        width=width,
        height=340,
    )
