"""Places as tables, and their ratios as a dot plot."""

import math
from collections.abc import Sequence

from components import plots
from components.pages.illegitimacy.sources import Births
from components.view import Cell, Column, Figure, Missing, Rows, Table
from data.analysis.illegitimacy.places import Comparison, Place
from data.published import goose
from estimators.illegitimacy.measures import Measure
from estimators.own_children.rates import Total

RATIO_AXIS = "Ratio: births outside marriage, % of all"
MOST_NAMED = 60
_LONGEST_NAME = 28


def name_of(place: Place) -> str:
    return f"{place.name} (workhouse)" if place.workhouse else place.name


def shortened(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"


def cell(measure: Measure) -> Cell:
    if measure.value is None:
        return Missing(measure.note)
    lower, upper = (math.nan if limit is None else limit for limit in (measure.lower, measure.upper))
    return Total(measure.value, lower, upper, measure.note)


def scope(births: Births, comparison: Comparison) -> str:
    """Such as "Your table, births of 1847–1855"."""
    return f"{births.name}, births of {comparison.period}" if comparison.period else births.name


def place_rows(places: Sequence[Place], heading: str = "Place") -> Rows:
    columns = [Column(heading), Column("Ratio, %", ".1f")]
    cells: list[list[Cell]] = [[name_of(place), cell(place.measures.ratio)] for place in places]
    if any(p.measures.illegitimate_rate.value is not None or p.measures.marital_rate.value for p in places):
        columns += [Column("Illegitimate rate", ".1f"), Column("Marital rate", ".0f")]
        columns.append(Column("Unmarried per 100 married", ".0f"))
        for row, place in zip(cells, places, strict=True):
            row += [cell(place.measures.illegitimate_rate), cell(place.measures.marital_rate)]
            row.append(place.measures.unmarried_per_100_married)
    if all(place.counts for place in places):
        columns += [Column("Legitimate births", ",.0f"), Column("Illegitimate births", ",.0f")]
        for row, counts in zip(cells, filter(None, (place.counts for place in places)), strict=True):
            row += [counts.legitimate, counts.illegitimate]
    return Rows(columns, cells)


def _units(comparison: Comparison) -> str:
    ages = comparison.ages.replace("-", "–")
    rates = f"Rates are births a year per 1,000 unmarried or married women{f' aged {ages}' * bool(ages)}."
    intervals = " Intervals are exact, at 95%, and allow for chance alone."
    return (rates if comparison.points else "") + (intervals if comparison.places[0].counts else "")


def groups_table(births: Births, comparison: Comparison, width: int) -> Table:
    rows, how = place_rows(comparison.groups, "Group"), "Pooled by summing counts, never by averaging rates."
    if births.kind == "hertfordshire":
        counted = (float(row["unmarried_per_100_married"]) for row in goose.group_rows())
        rows = Rows(rows.columns, [[*row[:-1], n] for row, n in zip(rows.cells, counted, strict=True)])
        how = (
            "As printed in Table 1 and note 18, which give no counts to pool again. The figure above "
            "infers the unmarried from the rounded rates, so it can differ by one or two."
        )
    return Table(
        id="groups",
        title="Places taken together",
        subtitle=f"{scope(births, comparison)}. {_units(comparison)}",
        rows=rows,
        notes=[how],
        sources=births.sources,
        width=width,
    )


def places_table(births: Births, comparison: Comparison, width: int) -> Table:
    return Table(
        id="places",
        title="Every place",
        subtitle=f"{scope(births, comparison)}. {_units(comparison)}",
        rows=place_rows([*comparison.places, *comparison.groups]),
        sources=births.sources,
        width=width,
    )


def ranges_plot(names: Sequence[str], traces: list[plots.Spec], title: str, highest: float) -> plots.Spec:
    """A row for each name, from the top. Traces give their rows by number."""
    labels = [plots.plain(shortened(name)) for name in names]
    return plots.plot(
        traces,
        plots.axis(title, range=plots.from_zero([highest]), ticksuffix="%", showgrid=True),
        plots.axis(tickvals=list(range(len(names))), ticktext=labels, range=[len(names) - 0.5, -0.5])
        | {"zeroline": False, "showgrid": False},
    )


def ranges_height(rows: int) -> int:
    return max(230, 60 + 16 * rows)


def ratios_figure(births: Births, comparison: Comparison, width: int) -> Figure:
    known = [place for place in comparison.places if place.measures.ratio.value is not None]
    places = sorted(known, key=lambda place: -(place.measures.ratio.value or 0))[:MOST_NAMED]
    shown = [*places, *(group for group in comparison.groups if group.measures.ratio.value is not None)]
    traces, highest = [], 0.0
    for row, place in enumerate(shown):
        ratio = place.measures.ratio
        colour = plots.ORANGE if place.workhouse else plots.BLUE if row < len(places) else plots.INK
        hover = f"{name_of(place)}: {ratio.value:.1f}%"
        if ratio.lower is not None and ratio.upper is not None:
            hover += f" ({ratio.lower:.1f} to {ratio.upper:.1f})"
            traces.append(
                plots.line([ratio.lower, ratio.upper], [row, row], "", plots.Style(colour), hoverinfo="skip")
            )
        traces.append(plots.dots([ratio.value or 0], [row], place.name, colour, hover=[hover]))
        highest = max(highest, ratio.upper or ratio.value or 0)
    notes = (
        [] if comparison.points else ["With no count of the women at risk, a register gives only the ratio."]
    )
    if len(known) > len(places):
        notes.append(f"The highest {len(places)} of {len(known):,} places are drawn; the table has them all.")
    ends = [f"{p.measures.ratio.value:.1f}% in {p.name}" for p in (*places[:1], *places[1:][-1:])]
    return Figure(
        id="ratios",
        title="The share of births outside marriage",
        subtitle=scope(births, comparison)
        + (", with exact 95% intervals." if comparison.places[0].counts else "."),
        plot=ranges_plot([name_of(place) for place in shown], traces, "Share of all births", highest),
        summary=f"The ratio {'runs from' if len(ends) > 1 else 'is'} {' to '.join(ends[::-1])}."
        if ends
        else "No place has any births.",
        rows=place_rows([*comparison.places, *comparison.groups]),
        notes=notes,
        sources=births.sources,
        width=width,
        height=ranges_height(len(shown)),
    )
