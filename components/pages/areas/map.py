"""The map of the areas."""

from dataclasses import replace
from typing import TYPE_CHECKING

from components.charts import AreaMap, Scale
from components.pages.areas.shown import Shown
from components.pages.areas.words import extremes
from components.view import Action, Block, PlotNote, Provenance
from data.geography.stored import map_credit
from estimators.core.wording import joined, listed

if TYPE_CHECKING:
    from data.geography.layout import MapLayout


def _chart(shown: Shown, layout: "MapLayout") -> AreaMap:
    figures, measure = shown.figures, shown.figures.measure
    largest = sorted(
        ((w, area) for w, area in zip(figures.wives, figures.areas, strict=True) if w > 0), reverse=True
    )
    return AreaMap(
        [shown.series(shown.mapped, range(len(figures.areas)))],
        Scale("Area"),
        measure,
        shapes=layout,
        colour_range=shown.colour_range,
        picked=shown.selection.area,
        largest_first=[area for _, area in largest],
        hovers=shown.hovers,
    )


def _sources(shown: Shown) -> list[Provenance]:
    source = shown.sources[0]
    credit = ". ".join(filter(None, [source.credit, map_credit(shown.figures.chosen.dataset)]))
    return [replace(source, credit=credit)]


def close_up_figures(shown: Shown, layout: "MapLayout") -> list[Block]:
    figures = shown.figures
    return _chart(shown, layout).close_up_figures(
        subtitle=f"{figures.measure.title}: {shown.place}, {shown.kind} figures.",
        sources=_sources(shown),
        width=4,
    )


def map_figure(shown: Shown, layout: "MapLayout", width: int) -> Block:
    figures, measure, chart = shown.figures, shown.figures.measure, _chart(shown, layout)
    key = "Every census has this same scale." if len(figures.chosen.dataset.years) > 1 else ""
    subtitle = f"{shown.kind.capitalize()} figures."
    apart = (
        f" but {listed([figures.areas[at] for at in figures.exceptions], 3)}" if figures.exceptions else ""
    )
    if shown.is_flat:
        subtitle = f"The differences among all areas{apart} could be chance."
        key = f"One colour for all areas{apart}, since they cannot be told apart."
    other = (
        Action("Show smoothed values", {"raw": None})
        if shown.is_raw
        else Action("Show raw values", {"raw": True})
    )
    is_noise = shown.is_raw and figures.is_chance
    return chart.figure(
        id="map",
        title=f"{measure.title}: {shown.place}",
        subtitle=joined(f"{measure.axis}." if measure.axis != measure.title else "", subtitle),
        prompt=joined(
            "Click an area to see it closer.",
            "Drag to zoom; double-click to go back." if chart.is_crowded else "",
        ),
        cautions=[f"Do not read a pattern here: chance alone could have made all of it{apart}."]
        if is_noise
        else [],
        summary=f"The map shows {measure.words} by area. {extremes(shown)}",
        rows=shown.rows,
        basis=shown.basis,
        notes=[*([PlotNote(key)] if key else []), *([other] if figures.spread else [])],
        sources=_sources(shown),
        width=width,
    )
