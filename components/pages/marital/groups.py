"""Compared groups: their totals in rank, and the differences between them."""

from itertools import pairwise

from components.census_words import total_of
from components.charts import Dots, Scale, Series
from components.pages.marital.series import (
    basis_of,
    choosing,
    heading_of,
    is_crowded,
    population_of,
    sources_of,
)
from components.view import Block, Column, Rows, Table
from data.analysis.comparison import Comparison
from data.analysis.marital.differences import Differences
from estimators.core.measures import MEASURES
from estimators.core.verdict import Contrasts, Pair
from estimators.core.wording import joined


def ranked_figure(comparison: Comparison, found: Differences, width: int) -> Block:
    groups, measure = {one.label: one for one in comparison.series}, MEASURES[found.measure]
    series = Series(
        measure.title,
        {label: total_of(one.estimates, one.variant, found.measure) for label, one in groups.items()},
        details={label: one.estimates.basis(one.variant) for label, one in groups.items()},
        clicks={label: choosing(comparison, one) for label, one in groups.items()},
    )
    is_overall, by = found.measure == "tfr", heading_of(comparison)
    columns = [
        Column(by),
        Column(found.measure.upper(), ".2f"),
        Column("Women" if is_overall else "Wives", ",.0f"),
    ]
    cells = [
        (label, series.points[label], one.estimates.counted(one.variant)) for label, one in groups.items()
    ]
    chart = Dots(
        [series],
        Scale(by),
        measure,
        height=300,
        is_ranked=comparison.by != "year",
        picked=comparison.focus.label,
    )
    return chart.figure(
        id="ranked",
        title=f"{measure.axis}, by {by.lower()}",
        subtitle=f"{population_of(comparison)}.",
        prompt="Click a dot to see that group's curve and working.",
        summary=joined(found.headline, found.remarks),
        rows=Rows(columns, cells),
        basis=basis_of(comparison),
        sources=sources_of(comparison),
        width=width,
    )


def _shown_pairs(comparison: Comparison, found: Contrasts) -> tuple[list[Pair], str]:
    """Every pair of a few groups. Of many, each census with the last, or each group with the one in focus."""
    if not is_crowded(comparison):
        return list(found.pairs), ""
    if comparison.by == "year":
        steps = set(pairwise(series.label for series in comparison.series))
        pairs = [pair for pair in found.pairs[::-1] if (pair.second, pair.first) in steps]
        which = "Each census against the one before."
    else:
        is_picked = comparison.focus.estimates.chosen.selection.group == comparison.focus.label
        focus = comparison.focus.label if is_picked else (found.clearest or found.pairs[0]).first
        pairs = [pair for pair in found.pairs if focus in (pair.first, pair.second)]
        which = f"{focus} against each other group."
    if found.clearest and found.clearest not in pairs:
        return [*pairs, found.clearest], f"{which} The last row is the clearest gap of all."
    return pairs, which


def differences_table(comparison: Comparison, found: Differences, width: int) -> Table:
    pairs, which = _shown_pairs(comparison, found.contrasts)
    cells = [(f"{pair.first} minus {pair.second}", pair.gap, pair.verdict.label) for pair in pairs]
    return Table(
        id="differences",
        title="Is the difference real?",
        subtitle=joined(f"{population_of(comparison)}. {found.measure.upper()}.", which),
        rows=Rows([Column("Pair"), Column("Children", ".2f"), Column("Verdict")], cells),
        notes=list(filter(None, [found.contrasts.evidence, found.unstated.sentence])),
        sources=sources_of(comparison),
        width=width,
    )
