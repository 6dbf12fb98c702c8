"""What a census's own children say of illegitimacy: bounds, and Figure 3 of Reid and colleagues."""

from components import plots
from components.charts import Bars, Scale, Series
from components.pages.illegitimacy import tables
from components.pages.illegitimacy.places import places_scatter
from components.pages.illegitimacy.sexes import sex_ratio_figures
from components.pages.illegitimacy.sources import BirthsShown, census_scope
from components.pages.illegitimacy.tables import RATIO
from components.view import Action, Answer, Block, Column, PlotNote, Provenance, Rows, Text
from data.analysis.cautions import SIMULATED
from data.analysis.illegitimacy import from_dataset
from data.analysis.illegitimacy.places import PlaceComparison
from data.selection.resolving import Resolved
from estimators.core.measures import Measure

_HEIGHT = 380
_MOST_AREAS = 15


def _bounds_in_words(whole: from_dataset.Children) -> str:
    return (
        "By the census alone, from {:.1f}% to {:.1f}% of children under five were born outside marriage."
    ).format(*whole.bounds)


def _answer(chosen: Resolved) -> Answer:
    found = from_dataset.children_by_place(chosen, "")
    if not found:
        return Answer(title="There are no children under five here.", subtitle=f"{census_scope(chosen)}.")
    whole = found[0]
    return Answer(
        title=_bounds_in_words(whole),
        subtitle=f"{census_scope(chosen)}. These are bounds, not estimates. "
        f"{whole.total - whole.unlinked:,.0f} of "
        f"{whole.total:,.0f} children under five are linked to a mother.",
        cautions=[
            *([SIMULATED] if chosen.dataset.is_simulated else []),
            *chosen.dataset.manifest.cautions.get(str(chosen.year), ()),
        ],
        people=whole.head_counts,
        sources=[Provenance.of(chosen.dataset)],
    )


def _bounds_figure(chosen: Resolved, comparison: PlaceComparison | None) -> Block:
    whole, types, areas = (from_dataset.children_by_place(chosen, by) for by in ("", "place_type", "area"))
    scope, width = census_scope(chosen), 6 if comparison else 8
    if not whole:
        return Text(id="bounds", title="No bounds", notes=[f"{scope}: no child under five."], width=width)
    groups = types if chosen.selection.place_type else [*whole, *types]
    largest = sorted(areas, key=lambda area: -area.total)[: _MOST_AREAS if len(groups) <= 3 else 0]
    shown = [*groups, *largest]
    known = (*comparison.places, *comparison.groups) if comparison else ()
    ratios = {place.name: place.measures.ratio.value for place in known}
    series = [
        Series(
            "At most",
            {place.place: place.bounds[1] for place in shown},
            plots.Style(plots.tint(plots.BLUE, 0.3)),
            label="",
            colours={place.place: plots.tint(plots.BLUE, 0.6) for place in groups},
            details={
                place.place: f"At least {place.bounds[0]:.1f}%, of {place.total:,.0f} children"
                for place in shown
            },
        ),
        Series(
            "Registered",
            {place.place: ratios.get(place.place) for place in shown},
            plots.Style(plots.INK),
            drawn_as="dots",
            label="",
        ),
    ]
    measure, lowest = (
        Measure("Born outside marriage: bounds", unit="%"),
        {place.place: place.bounds[0] for place in shown},
    )
    chart = Bars(series, Scale("Place"), measure, height=_HEIGHT, is_sideways=True, starts=lowest)
    summary = _bounds_in_words(whole[0])
    key = []
    if 0 < len(largest) < len(areas):
        key.append(PlotNote(f"The {len(largest)} largest areas are drawn; the table has them all."))
    if known:
        key.append(PlotNote("Dots: the ratio in registered births."))
    return chart.figure(
        id="bounds",
        title="Bounds on illegitimacy from the census alone",
        subtitle=f"{scope}.",
        summary=summary,
        rows=Rows(
            [Column("Place"), Column("Children under five", ",.0f")]
            + [
                Column(title, ".1f")
                for title in (
                    "Lower bound, %",
                    "Upper bound, %",
                    "Linked to no mother, %",
                    *(["Registered ratio, %"] if known else []),
                )
            ],
            [
                [p.place, p.total, *p.bounds, p.percent_unlinked, *([ratios.get(p.place)] if known else [])]
                for p in (*groups, *areas)
            ],
        ),
        notes=[*key, from_dataset.BOUNDS_NOTE],
        basis=f"From {whole[0].total:,.0f} children under five",
        people=whole[0].head_counts,
        sources=[Provenance.of(chosen.dataset)],
        width=width,
    )


def _births_wanted(births: BirthsShown) -> Text:
    invitation = Action("Attach a table of births", {"tab": "own"})
    use = (
        "With them, the census supplies the women at risk, and its unlinked children can be set against "
        "the ratio."
    )
    return Text(
        id="no-births",
        title="Rates need registered births",
        notes=[births.problem, use, invitation],
        width=4,
    )


def census_blocks(chosen: Resolved, births: BirthsShown) -> list[Block]:
    comparison = births.comparison
    return [
        _answer(chosen),
        _bounds_figure(chosen, comparison),
        _unlinked_figure(chosen, births, comparison) if comparison else _births_wanted(births),
        *sex_ratio_figures(chosen, chosen.selection.place or chosen.selection.area),
    ]


def _unlinked_figure(chosen: Resolved, births: BirthsShown, comparison: PlaceComparison) -> Block:
    result, picked = from_dataset.unlinked_against_ratio(chosen, comparison), chosen.selection.place
    fit = f"R² is {result.line.correlation**2:.2f}" if result.line else "No line can be fitted"
    summary = f"{fit} across {len(result.points):,} places."
    notes = [
        "Illegitimate children often lived apart from their mothers, or were not recorded as theirs. Reid "
        f"and colleagues (Figure 3) found an R² of {from_dataset.PUBLISHED_R_SQUARED} "
        "across the counties of 1911."
    ]
    if chosen.dataset.is_simulated:
        notes.append("Here the relation follows from the simulation's assumptions, and is not evidence.")
    unlinked = Measure("Under-fives linked to no mother", unit="%")
    return places_scatter(births, comparison, result.points, result.line, picked, RATIO, unlinked).figure(
        id="unlinked",
        title="Children with no mother at home, against the ratio",
        subtitle=f"{tables.scope(births, comparison)}. {summary}",
        summary=f"Each point is a place's illegitimacy ratio and its share of unlinked children. {summary}",
        rows=Rows(
            [Column("Place"), Column("Ratio, %", ".1f"), Column("Linked to no mother, %", ".1f")],
            [[name, *point] for name, point in result.points.items()],
        ),
        notes=notes,
        sources=births.sources,
    )
