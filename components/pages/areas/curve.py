"""The picked area's rates by age, beside those of all the areas."""

import math

from components.pages.areas.shown import Shown
from components.pages.areas.words import standing
from components.plots import GREY, ORANGE, Style, axis, band, from_zero, line, plot
from components.view import Action, Block, Column, Figure, Link, Missing, Rows, Text
from data.analysis.areas.census import census_areas
from data.analysis.own_children import estimates_for
from data.library import Library
from estimators.own_children.results import Total

LET_GO = Action("Close", {"area": None})


def area_curve(library: Library, shown: Shown, at: int, width: int) -> Block:
    figures = shown.figures
    area, census = figures.areas[at], census_areas(library, figures.chosen)
    variant = figures.variant or census.variant
    estimates = estimates_for(library, figures.chosen.within("area", area))
    link = Link(f"Open the main page for {area}", "/", estimates.chosen.selection.shared())
    title = f"{area}: {shown.place}"
    if obstacle := estimates.obstacle(variant):
        notes = list(dict.fromkeys([standing(shown, at), obstacle]))
        return Text(id="area-curve", title=title, notes=[*notes, link, LET_GO], width=width)

    own, whole = estimates[variant].five_year, census.whole[variant].five_year
    # Wives under 20 are too few to draw.
    drawn = slice(variant != "overall", None)
    ages = own.ages[drawn]
    spec = plot(
        [
            band(ages, own.lower[drawn], own.upper[drawn], ORANGE),
            line(
                ages,
                whole.value[drawn],
                "All areas",
                Style(GREY, "dash"),
                hovertemplate="All areas, %{x}: %{y:.0f}<extra></extra>",
            ),
            line(
                ages,
                own.value[drawn],
                area,
                Style(ORANGE),
                3,
                mode="lines+markers",
                hovertemplate="%{x}: %{y:.0f}<extra></extra>",
            ),
        ],
        axis("Age", type="category", categoryarray=list(ages)),
        axis(
            f"Births a year per 1,000 {'women' if variant == 'overall' else 'wives'}",
            range=from_zero(own.value[drawn], whole.value[drawn], headroom=1.4),
        ),
        showlegend=True,
    )
    rates = [
        Missing(note) if math.isnan(value) else Total(value, lower, upper, note)
        for value, lower, upper, note in zip(own.value, own.lower, own.upper, own.notes, strict=True)
    ]
    said = [figures.readings.totals[at].flag, *estimates.cautions(variant)]
    return Figure(
        id="area-curve",
        title=title,
        subtitle=standing(shown, at),
        cautions=[text for text in said if text and text not in figures.cautions],
        notes=[link, LET_GO],
        plot=spec,
        summary=f"The curves show fertility by age in {area} and in all areas together.",
        rows=Rows(
            [Column("Age"), Column(area, ".0f"), Column("All areas", ".0f")],
            list(zip(own.ages, rates, whole.value.tolist(), strict=True))[drawn],
        ),
        basis=estimates.basis(variant),
        sources=shown.sources,
        width=width,
        height=340,
    )
