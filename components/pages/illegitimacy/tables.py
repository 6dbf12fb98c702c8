"""Places as tables, and their ratios as a dot plot."""

from collections.abc import Sequence

from components import plots
from components.charts import Dots, Scale, Series
from components.pages.illegitimacy.sources import BirthsShown
from components.view import CHANCE_INTERVALS, Block, Cell, Column, PlotNote, Rows, Table
from data.analysis.illegitimacy.places import PlaceBirths, PlaceComparison
from data.published import goose
from estimators.core.measures import Measure
from estimators.core.wording import joined

RATIO = Measure("Ratio: births outside marriage", unit="%")
MOST_NAMED = 60

_EXACT = f"exact {CHANCE_INTERVALS}"


def name_of(place: PlaceBirths) -> str:
    return f"{place.name} (workhouse)" if place.workhouse else place.name


def scope(births: BirthsShown, comparison: PlaceComparison) -> str:
    """Such as "Your table, births of 1847–1855"."""
    return f"{births.name}, births of {comparison.period}" if comparison.period else births.name


def place_rows(places: Sequence[PlaceBirths], heading: str = "Place") -> Rows:
    columns = [Column(heading), Column("Ratio, %", ".1f")]
    cells: list[list[Cell]] = [[name_of(place), place.measures.ratio] for place in places]
    if any(p.measures.illegitimate_rate.is_known or p.measures.marital_rate.is_known for p in places):
        columns += [Column("Illegitimate rate", ".1f"), Column("Marital rate", ".0f")]
        columns.append(Column("Unmarried per 100 married", ".0f"))
        for row, place in zip(cells, places, strict=True):
            row += [place.measures.illegitimate_rate, place.measures.marital_rate]
            row.append(place.measures.unmarried_per_100_married)
    if all(place.counts for place in places):
        columns += [Column("Legitimate births", ",.0f"), Column("Illegitimate births", ",.0f")]
        for row, counts in zip(cells, filter(None, (place.counts for place in places)), strict=True):
            row += [counts.legitimate, counts.illegitimate]
    return Rows(columns, cells)


def _units(comparison: PlaceComparison) -> str:
    ages = comparison.ages.replace("-", "–")
    rates = (
        f"Rates are births a year per 1,000 unmarried or married {joined('women', ages and f'aged {ages}')}."
    )
    return rates if comparison.points else ""


def groups_table(births: BirthsShown, comparison: PlaceComparison, width: int) -> Table:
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
        subtitle=joined(f"{scope(births, comparison)}.", _units(comparison)),
        intervals=_EXACT,
        rows=rows,
        notes=[how],
        sources=births.sources,
        width=width,
    )


def places_table(births: BirthsShown, comparison: PlaceComparison, width: int) -> Table:
    return Table(
        id="places",
        title="Every place",
        subtitle=joined(f"{scope(births, comparison)}.", _units(comparison)),
        intervals=_EXACT,
        rows=place_rows([*comparison.places, *comparison.groups]),
        sources=births.sources,
        width=width,
    )


def ratios_figure(births: BirthsShown, comparison: PlaceComparison, width: int) -> Block:
    known = [place for place in comparison.places if place.measures.ratio.is_known]
    places = sorted(known, key=lambda place: -place.measures.ratio.value)[:MOST_NAMED]
    series = Series(
        "Ratio",
        {name_of(place): place.measures.ratio for place in (*places, *comparison.groups)},
        colours={name_of(place): plots.ORANGE for place in places if place.workhouse}
        | {group.name: plots.INK for group in comparison.groups},
    )
    notes = (
        [] if comparison.points else ["With no count of the women at risk, a register gives only the ratio."]
    )
    if len(known) > len(places):
        drawn = f"The highest {len(places)} of {len(known):,} places are drawn; the table has them all."
        notes.append(PlotNote(drawn))
    return Dots([series], Scale("Place"), RATIO, from_zero=True, hollow_means="", height=230).figure(
        id="ratios",
        title="The share of births outside marriage",
        subtitle=f"{scope(births, comparison)}.",
        intervals=_EXACT,
        rows=place_rows([*comparison.places, *comparison.groups]),
        notes=notes,
        sources=births.sources,
        width=width,
    )
