"""The ratios of a dataset's areas, mapped and ranked."""

from dataclasses import replace

from components.charts import AreaMap, Scale, Series
from components.pages.illegitimacy.sources import BirthsShown
from components.pages.illegitimacy.tables import RATIO, scope
from components.view import Block, Cell, Column, Link, Rows, Table
from data.analysis.areas.results import colour_range
from data.analysis.illegitimacy.places import PlaceComparison
from data.geography.stored import layout_of, map_credit
from data.library import Library
from data.selection.resolving import Resolved


def ranked_blocks(
    library: Library, chosen: Resolved, births: BirthsShown, comparison: PlaceComparison
) -> list[Block]:
    ratios, ranks = {place.name: place.measures.ratio for place in comparison.places}, comparison.ratio_ranks
    cells: list[list[Cell]] = [
        [name, ranks[name], ratios[name]] for name in sorted(ranks, key=ranks.__getitem__)
    ]
    table = Table(
        id="ranking",
        title="Every place, ranked by its ratio",
        subtitle=f"{scope(births, comparison)}. Rank 1 is the highest.",
        rows=Rows([Column("Place"), Column("Rank", ",.0f"), Column("Ratio, %", ".1f")], cells),
        notes=[
            "Places whose 95% intervals overlap could change ranks by chance.",
            "A lying-in hospital raises its place's ratio, with mothers from elsewhere.",
        ],
        sources=births.sources,
    )
    if not (layout := layout_of(chosen.dataset, chosen.year)):
        return [table]
    chart = AreaMap(
        [Series("Areas", ratios)],
        Scale("Place"),
        RATIO,
        shapes=layout,
        colour_range=colour_range(library, chosen, "illegitimacy_ratio"),
    )
    on_areas = chosen.selection.shared().but(area_measure="illegitimacy_ratio")
    credit = ". ".join(filter(None, [births.sources[0].credit, map_credit(chosen.dataset)]))
    about = {"sources": [replace(births.sources[0], credit=credit)], "width": 4 if layout.close_up else 6}
    subtitle = f"{scope(births, comparison)}. Raw ratios, on one scale for every census."
    drawn = chart.figure(
        id="map",
        title="Where births were outside marriage",
        subtitle=subtitle,
        notes=[Link("Smooth it, or follow one place, under Areas", "/areas", on_areas)],
        **about,
    )
    closer = chart.close_up_figures(subtitle=subtitle, **about)
    return [drawn, *closer, replace(table, width=4 if closer else 6)]
