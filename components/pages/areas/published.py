"""Blocks for a dataset of figures by area, which has no rates by age."""

import math
from dataclasses import replace

import numpy as np

from components.census_words import census_scale
from components.charts import Guide, Lines, Scale, Scatter, Series
from components.pages.areas.curve import LET_GO
from components.pages.areas.shown import Shown
from components.pages.areas.words import standing
from components.plots import BLUE, GREY, INK, ORANGE, Style, line, plain
from components.view import Block, PlotNote, Provenance
from data.analysis.areas.beside import Beside
from data.analysis.areas.results import figures_for
from data.geography.stored import computed_figures, published_areas
from data.library import Library
from data.selection.resolving import Resolved
from estimators.core.estimate import Estimate
from estimators.core.measures import Measure
from estimators.core.story import story
from estimators.core.wording import joined, shortened

_GOLDEN_RATIO = (1 + 5**0.5) / 2
_MOST_ROWS = 12
_TYPE_STYLES = (Style(BLUE), Style(GREY), Style(ORANGE))


def strip_figure(shown: Shown, beside: Beside | None, width: int) -> Block:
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
    middle, rows, sources = float(np.median(shown.values[figures.known])), shown.rows, shown.sources
    series, positions = [shown.series(heights, figures.known)], shown.by_area(shown.values, figures.known)
    ticks, hovers, intervals = dict(enumerate(labels)), dict(shown.hovers), []
    summary = f"The middle area has {measure.with_unit(middle)}."
    if beside and (own := beside.total).is_known:
        ticks[-1], sources = beside.name, [*sources, Provenance.of(beside.dataset)]
        series.append(Series(beside.name, {beside.name: -1}, Style(ORANGE)))
        positions[beside.name], hovers[beside.name] = own.value, f"{beside.name}: {measure.text(own)}"
        intervals = [
            line([own.lower, own.upper], [-1, -1], "", Style(ORANGE), hoverinfo="skip", isInterval=True)
        ]
        below = float(np.mean(shown.values[figures.known] < own.value))
        summary = f"{beside.name} has {measure.text(own.value)}, which is above {below:.0%} of these areas."
        rows = replace(rows, cells=[[beside.name, own], *rows.cells])
    names = {"tickvals": list(ticks), "ticktext": [plain(shortened(text)) for text in ticks.values()]}
    chart = Scatter(
        series,
        Scale("Area"),
        Measure(""),
        from_zero=False,
        guides=[Guide(middle, f"Middle: {measure.text(middle)}", on="scale", colour=INK)],
        height=380,
        layout={
            "yaxis": names | {"range": [len(labels) - 0.4, min(ticks) - 0.6], "showgrid": False},
            "showlegend": False,
        },
        across=measure,
        positions=positions,
        picked=shown.selection.area,
        hovers=hovers,
        behind=intervals,
    )
    return chart.figure(
        id="strip",
        title=f"How the areas are spread: {shown.place}",
        subtitle=summary,
        cautions=beside.cautions if beside else (),
        notes=[PlotNote("Line: its 95% interval.")] if intervals and own.has_interval else [],
        summary=summary,
        rows=rows,
        basis=shown.basis,
        sources=sources,
        width=width,
    )


def area_history(library: Library, shown: Shown, at: int, width: int) -> Block:
    """The picked area in each year, beside the middle area."""
    figures, area = shown.figures, shown.figures.areas[at]
    years = figures.chosen.dataset.years
    each = [figures_for(library, figures.chosen.within("year", year), figures.measure.name) for year in years]
    own = [
        float(one.readings.values[one.areas.index(area)]) if area in one.areas else math.nan for one in each
    ]
    series = [
        Series.of(area, years, own, Style(ORANGE), role="main"),
        Series.of("Middle area", years, [one.readings.whole.value for one in each], Style(GREY, "dash")),
    ]
    chart = Lines(
        series, census_scale(years), figures.measure, table_format=".2f", height=340, names_at="key"
    )
    followed = ["An area is followed by its name; its boundaries may have changed."] if len(years) > 1 else []
    return chart.figure(
        id="area-curve",
        title=f"{area}, census by census",
        subtitle=f"In {figures.chosen.year}: {standing(shown, at)}",
        notes=[*followed, LET_GO],
        sources=shown.sources,
        width=width,
    )


def _place_type_series(chosen: Resolved, measure: str) -> list[Series]:
    """None where there are too many to tell apart."""
    years, types = chosen.dataset.years, chosen.dataset.labels("place_type")
    series = []
    for kind, style in zip(types, _TYPE_STYLES, strict=False):
        each = (computed_figures(chosen.but(year=year, place_type=kind), measure).get(None) for year in years)
        series.append(Series.of(kind, years, [whole.estimate if whole else None for whole in each], style))
    return series if len(series) == len(types) else []


def _course(series: Series, place: str, measure: Measure) -> str:
    # Successive changes share a census, so they cannot be tested against each other.
    if not series.known or measure.name.endswith("_change"):
        return ""
    found = story({str(year): one for year, one in series.known.items()}, measure.format, measure.sign)
    return joined(
        f"In {place}, {measure.words} {found.course}.", found.remark if series.has_intervals else ""
    )


def computed_history(library: Library, shown: Shown, width: int) -> Block:
    """All the areas together at each census, beside the picked one, or else beside each type of place."""
    chosen, measure = shown.figures.chosen, shown.figures.measure
    years = chosen.dataset.years
    each = [figures_for(library, chosen.but(year=year), measure.name) for year in years]
    kind = chosen.selection.place_type
    name = joined("All", kind, "areas")
    together = Series.of(name, years, [one.readings.whole for one in each], Style(INK, "dash"))
    is_same_ground = len({frozenset(one.areas[at] for at in one.known) for one in each if one.known}) < 2
    if shown.picked is None:
        series = [*([] if kind else _place_type_series(chosen, measure.name)), together]
        subject, course = (
            together.name,
            _course(together, joined("all", kind, "areas together"), measure) if is_same_ground else "",
        )
    else:
        subject, absent = shown.selection.area, Estimate.missing("The census does not have this area.")
        own = [dict(zip(one.areas, one.readings.totals, strict=True)).get(subject, absent) for one in each]
        series = [Series.of(subject, years, own, Style(ORANGE), role="main"), together]
        course = _course(series[0], subject, measure)
    chart = Lines(series, census_scale(years), measure, from_zero=False, height=340, names_at="key")
    return chart.figure(
        id="area-curve",
        title=f"{subject}, census by census",
        subtitle=course,
        cautions=[] if is_same_ground else [f"'{name}' is not the same areas at every census."],
        notes=[] if shown.picked is None else [LET_GO],
        sources=shown.sources,
        width=width,
    )
