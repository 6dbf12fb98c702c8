"""Total marital fertility, with the simulated truth and the paper's figures beside it."""

from dataclasses import replace

from components.pages.marital.series import (
    choosing,
    every_series,
    label_of,
    population_of,
    sources_of,
    style_of,
    variant_words,
)
from components.view import Action, Cell, Column, Link, Missing, Prose, Provenance, Rows, Table, Text
from data.analysis.comparison import Comparison, Series
from data.analysis.marital.printed import PRINTED_YEAR, TEACHING_DATASET, printed_tmfr
from data.analysis.truth import true_fertility
from data.published.papers import PAPERS
from data.selection import SETTINGS, Selection
from data.selection.settings.census import COMPARISONS
from estimators.own_children.rates import FIRST_AGES, Total
from estimators.own_children.truth import TrueFertility

_PAPER = Provenance("Reid and others, Tables 3–5", "published", PAPERS["reid"].text)


def _total(series: Series, measure: str) -> Cell:
    result = series.result
    if measure not in result.totals:
        return None
    total = result.totals[measure]
    remarks = [total.note] if result.obstacle else [total.note, result.variant.caution, *result.warnings]
    return replace(total, note=" ".join(filter(None, remarks)))


def _true_total(truth: TrueFertility | None, measure: str, selection: Selection) -> float | None:
    total = truth.total(FIRST_AGES[measure], 1 if selection.single_year_totals else 5) if truth else 0
    return total if total > 0 else None


def _error(estimate: Cell, true_total: float | None) -> Cell:
    if not isinstance(estimate, Total):
        return None
    return estimate.value / true_total - 1 if true_total else Missing("No truth is recorded for this group.")


def totals_table(comparison: Comparison, selection: Selection, width: int) -> Table:
    all_series = every_series(comparison)
    measures = [
        measure for measure in FIRST_AGES if any(measure in series.result.totals for series in all_series)
    ]
    with_truth = selection.truth and "true_marital" in comparison.focus.estimates.chosen.dataset.tables
    truths: dict[tuple[int, bool], TrueFertility | None] = {}

    def true_total(series: Series, measure: str) -> float | None:
        key = (id(series.estimates), measure == "tfr")
        if key not in truths:
            truths[key] = true_fertility(series.estimates.chosen, overall=measure == "tfr")
        return _true_total(truths[key], measure, selection)

    first_title = COMPARISONS[comparison.by]
    columns = [Column(first_title)]
    for measure in measures:
        columns += [
            Column(measure.upper(), ".2f"),
            *[Column(f"Error, {FIRST_AGES[measure]}+", "+.1%")] * with_truth,
        ]
    rows: list[list[Cell]] = []
    for series in all_series:
        colour, is_focus = style_of(comparison, series).colour, series is comparison.focus
        row: list[Cell] = [
            Action(label_of(comparison, series), choosing(comparison, series), colour, is_focus)
        ]
        for measure in measures:
            total = _total(series, measure)
            row += [total, _error(total, true_total(series, measure))] if with_truth else [total]
        rows.append(row)
    if with_truth and comparison.by == "variant":
        rows.append(
            ["Truth", *(c for measure in measures for c in (true_total(comparison.focus, measure), None))]
        )

    return Table(
        id="totals",
        title="Children per woman" if measures == ["tfr"] else "Children per marriage",
        subtitle=f"{population_of(comparison)}. Total fertility, with 95% intervals."
        if measures == ["tfr"]
        else "If married from 20 (TMFR20) or 25 (TMFR25) until 50. With 95% intervals, for chance alone.",
        rows=Rows(columns, rows),
        notes=_notes(comparison),
        sources=sources_of(comparison),
        width=width,
    )


def _notes(comparison: Comparison) -> list[Prose]:
    estimates = comparison.focus.estimates
    wives, left_out = estimates.wives_and_left_out
    notes: list[Prose] = []
    if pinned := comparison.pinned:
        chosen = pinned.estimates.chosen
        changed = chosen.selection.changed(lambda declared: declared.assumption)
        words = [f"{chosen.dataset.manifest.title}, {chosen.description}, {variant_words(pinned.variant)}"]
        words += [SETTINGS[name].describe(value) for name, value in changed.items()]
        words += ["not adjusted for mortality"] * (not pinned.estimates.mortality.is_adjusted)
        notes.append(f"Pinned: {'; '.join(words)}.")
    if left_out:
        notes.append(f"B to E leave out {left_out / wives:.1%} of wives, for missing or faulty answers.")
    if not estimates.chosen.dataset.is_simulated:
        truth_view = Selection(dataset=TEACHING_DATASET, truth=True)
        notes.append(Link("Which variant is right? Test them on a simulated census", "/", truth_view))
    return notes


def printed_table(comparison: Comparison, width: int) -> Table | Text:
    found = [
        (s, printed) for s in comparison.series if (printed := printed_tmfr(s.estimates.chosen, s.variant))
    ]
    title = f"The real {PRINTED_YEAR}"
    if not found:
        scope = (
            f"The paper prints nothing for this selection. It covers {PRINTED_YEAR}: the whole country; "
            "mining, professional and textile places; and the classes, by B, E and E.std."
        )
        return Text(id="printed", title=title, notes=[scope], width=width)
    columns = [
        Column(COMPARISONS[comparison.by]),
        Column("TMFR20", ".2f"),
        Column("TMFR25", ".2f"),
    ]
    rows: list[list[Cell]] = [
        [s.label, printed.tmfr20, Total(printed.tmfr25, note=printed.note)] for s, printed in found
    ]
    subtitle = "The simulation was fitted to B, so agreement proves nothing."
    if comparison.by != "variant":
        subtitle = f"Variant {comparison.focus.variant}. {subtitle}"
    return Table(
        id="printed", title=title, subtitle=subtitle, rows=Rows(columns, rows), sources=[_PAPER], width=width
    )
