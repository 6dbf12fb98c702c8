"""What a census's own children say of illegitimacy: bounds, and Figure 3 of Reid and colleagues."""

from components import plots
from components.pages.illegitimacy import tables
from components.pages.illegitimacy.places import fitted_line, legend_of, point_label, scatter_traces
from components.pages.illegitimacy.sources import Births
from components.view import Action, Column, Figure, Provenance, Rows, Text
from data.analysis import illegitimacy_census as census
from data.analysis.groups import Resolved

_HEIGHT = 340
_MOST_AREAS = 15


def bounds_figure(chosen: Resolved, width: int) -> Figure | Text:
    whole, types, areas = (census.children_by_place(chosen, by) for by in ("", "place_type", "area"))
    scope = chosen.but(area="", social_class="").description
    if not whole:
        return Text(id="bounds", title="No bounds", notes=[f"No child under five in {scope}."], width=width)
    groups = types if chosen.selection.place_type else [*whole, *types]
    largest = sorted(areas, key=lambda area: -area.total)[: _MOST_AREAS if len(groups) <= 3 else 0]
    shown = [*groups, *largest]
    bars = plots.bars(
        [place.bounds[1] - place.bounds[0] for place in shown],
        list(range(len(shown))),
        "Bounds",
        [plots.INK] * len(groups) + [plots.BLUE] * len(largest),
        base=[place.bounds[0] for place in shown],
        orientation="h",
        width=0.5,
        hover=["{}: {:.1f} to {:.1f}%\n{:,.0f} children".format(p.place, *p.bounds, p.total) for p in shown],
    )
    bars["marker"]["line"] = {"color": bars["marker"]["color"], "width": 1}
    summary = "Between {:.1f}% and {:.1f}% of children under five.".format(*whole[0].bounds)
    listed = f" The {len(largest)} largest areas are drawn; the table has them all." * (
        0 < len(largest) < len(areas)
    )
    return Figure(
        id="bounds",
        title="Bounds on illegitimacy from the census alone",
        subtitle=f"{scope}. {summary}{listed}",
        plot=tables.ranges_plot(
            [place.place for place in shown],
            [bars],
            "Under-fives born outside marriage: lower to upper bound",
            max(place.bounds[1] for place in shown),
        ),
        summary=summary,
        rows=Rows(
            [Column("Place"), Column("Children under five", ",.0f")]
            + [
                Column(title, ".1f")
                for title in ("Lower bound, %", "Upper bound, %", "Linked to no mother, %")
            ],
            [[p.place, p.total, *p.bounds, p.percent_unlinked] for p in (*groups, *areas)],
        ),
        notes=[census.BOUNDS_NOTE],
        sources=[Provenance.of(chosen.dataset)],
        width=width,
        height=_HEIGHT,
    )


def births_wanted(births: Births, width: int) -> Text:
    invitation = Action("Attach a table of births", {"tab": "own"})
    use = (
        "With them, the census supplies the women at risk, and its unlinked children can be set against "
        "the ratio."
    )
    return Text(
        id="no-births",
        title="Rates need registered births",
        notes=[births.problem, use, invitation],
        width=width,
    )


def unlinked_figure(chosen: Resolved, births: Births) -> Figure | Text:
    if not births.comparison:
        return births_wanted(births, 6)
    result, picked = census.unlinked_against_ratio(chosen, births.comparison), chosen.selection.place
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
        subtitle=f"{tables.scope(births, births.comparison)}. {summary}",
        plot=plots.plot(
            [
                *fitted_line(result.line, ratios),
                *scatter_traces(births.comparison, result.points, hover, picked),
            ],
            plots.axis(tables.RATIO_AXIS, range=x_range, ticksuffix="%"),
            plots.axis(
                "Under-fives linked to no mother",
                range=plots.from_zero(unlinked, headroom=1.12),
                ticksuffix="%",
            ),
            annotations=[point_label(picked, *result.points[picked], x_range)]
            if picked in result.points
            else [],
            **legend_of(births.comparison),
        ),
        summary=f"Unlinked children against the illegitimacy ratio. {summary}",
        rows=Rows(
            [Column("Place"), Column("Ratio, %", ".1f"), Column("Linked to no mother, %", ".1f")],
            [[name, *point] for name, point in result.points.items()],
        ),
        notes=notes,
        sources=[births.source],
        height=_HEIGHT,
    )
