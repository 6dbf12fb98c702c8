"""What a census's own children say of illegitimacy: bounds, and Figure 3 of Reid and colleagues."""

import numpy as np

from components import plots
from components.pages.illegitimacy import tables
from components.pages.illegitimacy.places import fitted_line, legend_of, point_labels, scatter_traces
from components.pages.illegitimacy.sexes import sex_ratio_figures
from components.pages.illegitimacy.sources import Births, census_scope
from components.view import Action, Answer, Block, Column, Figure, Provenance, Rows, Text
from data.analysis.cautions import SIMULATED
from data.analysis.illegitimacy import census
from data.analysis.illegitimacy.places import Comparison
from data.selection.resolving import Resolved

_HEIGHT = 380
_MOST_AREAS = 15


def _bounds_in_words(whole: census.Children) -> str:
    return (
        "By the census alone, from {:.1f}% to {:.1f}% of children under five were born outside marriage."
    ).format(*whole.bounds)


def _answer(chosen: Resolved) -> Answer:
    found = census.children_by_place(chosen, "")
    if not found:
        return Answer(title="There are no children under five here.", subtitle=f"{census_scope(chosen)}.")
    whole = found[0]
    return Answer(
        title=_bounds_in_words(whole),
        subtitle=f"{census_scope(chosen)}. These are bounds, not estimates. "
        f"{whole.total - whole.unlinked:,.0f} of "
        f"{whole.total:,.0f} children under five are linked to a mother.",
        cautions=[
            *[SIMULATED] * chosen.dataset.is_simulated,
            *chosen.dataset.manifest.cautions.get(str(chosen.year), ()),
        ],
        people=whole.head_counts,
        sources=[Provenance.of(chosen.dataset)],
    )


def _bounds_figure(chosen: Resolved, comparison: Comparison | None) -> Figure | Text:
    whole, types, areas = (census.children_by_place(chosen, by) for by in ("", "place_type", "area"))
    scope, width = census_scope(chosen), 6 if comparison else 8
    if not whole:
        return Text(id="bounds", title="No bounds", notes=[f"{scope}: no child under five."], width=width)
    groups = types if chosen.selection.place_type else [*whole, *types]
    largest = sorted(areas, key=lambda area: -area.total)[: _MOST_AREAS if len(groups) <= 3 else 0]
    shown = [*groups, *largest]
    bars = plots.bars(
        [place.bounds[1] - place.bounds[0] for place in shown],
        list(range(len(shown))),
        "Bounds",
        [plots.tint(plots.BLUE, 0.6)] * len(groups) + [plots.tint(plots.BLUE, 0.3)] * len(largest),
        base=[place.bounds[0] for place in shown],
        orientation="h",
        width=0.5,
        hover=["{}: {:.1f} to {:.1f}%\n{:,.0f} children".format(p.place, *p.bounds, p.total) for p in shown],
    )
    bars["marker"]["line"] = {"color": bars["marker"]["color"], "width": 1}
    known = (*comparison.places, *comparison.groups) if comparison else ()
    ratios = {place.name: place.measures.ratio.value for place in known}
    registered = [ratios.get(place.place) for place in shown]
    hover = [
        f"{p.place}: {ratio or 0:.1f}% of registered births"
        for p, ratio in zip(shown, registered, strict=True)
    ]
    dots = plots.dots(
        np.array(registered, dtype=float), range(len(shown)), "Registered", plots.INK, hover=hover
    )
    summary = _bounds_in_words(whole[0])
    listed = f" The {len(largest)} largest areas are drawn; the table has them all." * (
        0 < len(largest) < len(areas)
    )
    return Figure(
        id="bounds",
        title="Bounds on illegitimacy from the census alone",
        subtitle=f"{scope}.{listed}" + " Dots: the ratio in registered births." * bool(known),
        plot=tables.ranges_plot(
            [place.place for place in shown],
            [bars, dots],
            "Born outside marriage: bounds",
            max(*(place.bounds[1] for place in shown), *(ratio or 0 for ratio in registered)),
        ),
        summary=summary,
        rows=Rows(
            [Column("Place"), Column("Children under five", ",.0f")]
            + [
                Column(title, ".1f")
                for title in (
                    "Lower bound, %",
                    "Upper bound, %",
                    "Linked to no mother, %",
                    *["Registered ratio, %"] * bool(known),
                )
            ],
            [
                [p.place, p.total, *p.bounds, p.percent_unlinked, *[ratios.get(p.place)] * bool(known)]
                for p in (*groups, *areas)
            ],
        ),
        notes=[census.BOUNDS_NOTE],
        basis=f"From {whole[0].total:,.0f} children under five",
        people=whole[0].head_counts,
        sources=[Provenance.of(chosen.dataset)],
        width=width,
        height=_HEIGHT,
    )


def _births_wanted(births: Births) -> Text:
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


def census_blocks(chosen: Resolved, births: Births) -> list[Block]:
    comparison = births.comparison
    return [
        _answer(chosen),
        _bounds_figure(chosen, comparison),
        _unlinked_figure(chosen, births, comparison) if comparison else _births_wanted(births),
        *sex_ratio_figures(chosen, chosen.selection.place or chosen.selection.area),
    ]


def _unlinked_figure(chosen: Resolved, births: Births, comparison: Comparison) -> Figure:
    result, picked = census.unlinked_against_ratio(chosen, comparison), chosen.selection.place
    ratios, unlinked = ([point[axis] for point in result.points.values()] for axis in (0, 1))
    x_range = plots.from_zero(ratios)
    fit = f"R² is {result.line.correlation**2:.2f}" if result.line else "No line can be fitted"
    summary = f"{fit} across {len(ratios):,} places."
    notes = [
        "Illegitimate children often lived apart from their mothers, or were not recorded as theirs. Reid "
        f"and colleagues (Figure 3) found an R² of {census.PUBLISHED_R_SQUARED} across the counties of 1911."
    ]
    if chosen.dataset.is_simulated:
        notes.append("Here the relation follows from the simulation's assumptions, and is not evidence.")
    hover = "Ratio {:.1f}%\nUnlinked {:.1f}%"
    return Figure(
        id="unlinked",
        title="Children with no mother at home, against the ratio",
        subtitle=f"{tables.scope(births, comparison)}. {summary}",
        plot=plots.plot(
            [
                *fitted_line(result.line, ratios),
                *scatter_traces(births, comparison, result.points, hover, picked),
            ],
            plots.axis(tables.RATIO_AXIS, range=x_range, ticksuffix="%"),
            plots.axis(
                "Under-fives linked to no mother",
                range=plots.from_zero(unlinked, headroom=1.12),
                ticksuffix="%",
            ),
            annotations=point_labels(picked, result.points, result.line),
            **legend_of(births),
        ),
        summary=f"Each point is a place's illegitimacy ratio and its share of unlinked children. {summary}",
        rows=Rows(
            [Column("Place"), Column("Ratio, %", ".1f"), Column("Linked to no mother, %", ".1f")],
            [[name, *point] for name, point in result.points.items()],
        ),
        notes=notes,
        sources=births.sources,
        height=_HEIGHT,
    )
