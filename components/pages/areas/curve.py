"""The picked area's rates by age, beside those of all the areas."""

from components.census_words import age_scale
from components.charts import Lines, Series
from components.pages.areas.shown import Shown
from components.pages.areas.words import against_the_rest, standing
from components.plots import GREY, ORANGE, Style
from components.view import Action, Block, Link, Text
from data.analysis.areas.every_area import census_areas
from data.analysis.own_children import estimates_for
from data.library import Library
from estimators.core.estimate import Estimate
from estimators.core.measures import Measure
from estimators.core.wording import joined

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
    rates = [
        Estimate(*figure)
        for figure in zip(own.value, own.lower, own.upper, own.notes, own.flags, strict=True)
    ]
    # Wives under 20 are too few to draw.
    drawn = slice(0 if variant == "overall" else 1, None)
    scale = age_scale("Age", own.ages[drawn])
    series = [
        Series.of(area, scale.names, rates[drawn], Style(ORANGE), role="main"),
        Series.of(
            "All areas", scale.names, whole.value[drawn].tolist(), Style(GREY, "dash"), drawn_as="line"
        ),
    ]
    measure = Measure(f"Births a year per 1,000 {'women' if variant == 'overall' else 'wives'}", ".0f")
    chart = Lines(
        series, scale, measure, hollow_means="Hollow points rest on few births.", height=340, names_at="key"
    )
    said = [figures.readings.totals[at].flag, *estimates.cautions(variant)]
    return chart.figure(
        id="area-curve",
        title=title,
        subtitle=joined(standing(shown, at), against_the_rest(shown, at)),
        cautions=[text for text in said if text and text not in figures.cautions],
        notes=[link, LET_GO],
        basis=estimates.basis(variant),
        sources=shown.sources,
        width=width,
    )
