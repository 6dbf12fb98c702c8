"""Compared groups: their totals in rank, and the differences between them."""

from itertools import pairwise

from components import plots
from components.pages.marital.series import (
    basis_of,
    choosing,
    heading_of,
    is_crowded,
    population_of,
    sources_of,
)
from components.view import Cell, Column, Figure, Rows, Table
from data.analysis.cautions import FEW_WIVES
from data.analysis.comparison import Comparison, Series
from data.analysis.marital.differences import Differences, Gap
from data.analysis.marital.sentences import with_range
from estimators.own_children.differences import excludes_zero


def _is_shaky(series: Series) -> bool:
    return bool(series.total.flag) or series.estimates.counted(series.variant) < FEW_WIVES


def ranked_figure(comparison: Comparison, found: Differences, width: int) -> Figure:
    known = [series for series in comparison.series if series.total.value > 0]
    dots = [
        plots.Ranked(
            series.label,
            series.total.value,
            series.total.lower,
            series.total.upper,
            is_hollow=_is_shaky(series),
            is_picked=series is comparison.focus,
            hover=f"{series.label}\n{with_range(series.total, 'children')}\n{basis_of(comparison, [series])}",
            click=choosing(comparison, series),
        )
        for series in known
    ]
    is_overall = found.measure == "tfr"
    axis = "Children per woman (TFR)" if is_overall else "Children per marriage from 25 (TMFR25)"
    rows: list[list[Cell]] = [
        [series.label, series.total, series.estimates.counted(series.variant)] for series in comparison.series
    ]
    columns = [Column(found.measure.upper(), ".2f"), Column("Women" if is_overall else "Wives", ",.0f")]
    hollow = f"Hollow dots rest on under {FEW_WIVES} wives, or are hard to believe."
    return Figure(
        id="ranked",
        title=f"Children per {'woman' if is_overall else 'marriage'}, by {heading_of(comparison).lower()}",
        subtitle=f"{population_of(comparison)}. Lines: 95% intervals.",
        prompt="Click a dot to see that group's curve and working.",
        plot=plots.ranked_dots(dots, axis, in_order=comparison.by == "year"),
        summary=f"{found.sentence} {found.evidence}".strip(),
        rows=Rows([Column(heading_of(comparison)), *columns], rows),
        basis=basis_of(comparison),
        notes=[hollow] * any(map(_is_shaky, known)),
        sources=sources_of(comparison),
        width=width,
        height=max(plots.ranked_height(len(dots)), 300),
    )


def _shown_gaps(comparison: Comparison, found: Differences) -> tuple[list[Gap], str]:
    """Every pair of a few groups. Of many, each census with the last, or each group with the one in focus."""
    if not is_crowded(comparison):
        return list(found.gaps), ""
    if comparison.by == "year":
        steps = set(pairwise(series.label for series in comparison.series))
        gaps = [gap for gap in found.gaps[::-1] if (gap.second.label, gap.first.label) in steps]
        which = "Each census against the one before."
    else:
        is_picked = comparison.focus.estimates.chosen.selection.group == comparison.focus.label
        focus = comparison.focus.label if is_picked else (found.clearest or found.gaps[0]).first.label
        gaps = [gap for gap in found.gaps if focus in (gap.first.label, gap.second.label)]
        which = f"{focus} against each other group."
    if found.clearest and not any(gap is found.clearest for gap in gaps):
        return [*gaps, found.clearest], f"{which} The last row is the clearest gap of all."
    return gaps, which


def differences_table(comparison: Comparison, found: Differences, width: int) -> Table:
    gaps, which = _shown_gaps(comparison, found)
    rows: list[list[Cell]] = [
        [f"{gap.first.label} minus {gap.second.label}", gap.total, gap.verdict] for gap in gaps
    ]
    is_doubtful = len(found.gaps) > 1 and any(gap.is_judged and excludes_zero(gap.total) for gap in gaps)
    doubt = "Among many pairs, some intervals leave out zero by chance."
    return Table(
        id="differences",
        title="Is the difference real?",
        subtitle=f"{population_of(comparison)}. {found.measure.upper()}, with 95% intervals. {which}".strip(),
        rows=Rows([Column("Pair"), Column("Children", ".2f"), Column("Verdict")], rows),
        notes=list(filter(None, [found.evidence, doubt * is_doubtful])),
        sources=sources_of(comparison),
        width=width,
    )
