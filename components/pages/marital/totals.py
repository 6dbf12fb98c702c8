"""Total marital fertility, with the simulated truth and the paper's figures beside it."""

from dataclasses import replace

from components.pages.marital.series import (
    every_series,
    heading_of,
    population_of,
    row_name,
    shows_truth,
    sources_of,
)
from components.view import Action, Cell, Column, Link, Prose, Provenance, Rows, Table, Text
from data.analysis.comparison import Compared, Comparison
from data.analysis.marital.printed import PRINTED_YEAR, printed_tmfr
from data.analysis.truth import has_truth, true_fertility
from data.library import Library
from data.published.papers import PAPERS
from data.selection import SETTINGS, Selection
from estimators.core.estimate import Estimate
from estimators.core.wording import with_and
from estimators.own_children.rates import FIRST_AGES
from estimators.own_children.truth import TrueFertility
from estimators.own_children.variants import VARIANTS

_PAPER = Provenance("Reid and others, Tables 3–5", "published", PAPERS["reid"].text)


def _total(series: Compared, measure: str) -> Cell:
    return series.estimates.total(series.variant, measure) if measure in series.result.totals else None


def _true_total(truth: TrueFertility | None, measure: str, selection: Selection) -> float | None:
    total = truth.total(FIRST_AGES[measure], 1 if selection.single_year_totals else 5) if truth else 0
    return total if total > 0 else None


def _error(estimate: Cell, true_total: float | None) -> Cell:
    if not isinstance(estimate, Estimate):
        return None
    return (
        estimate.value / true_total - 1
        if true_total
        else Estimate.missing("No truth is recorded for this group.")
    )


def lead_table(comparison: Comparison, width: int) -> Table:
    """The totals of the large curve, in words."""
    focus = comparison.focus
    estimates, totals = focus.estimates, focus.result.totals
    names = {"tmfr25": "Married from 25 to 50", "tmfr20": "Married from 20 to 50"}
    rows: list[list[Cell]] = [
        [name, _total(focus, measure)] for measure, name in names.items() if measure in totals
    ]
    if not estimates.obstacle("overall"):
        rows.append(["All women, married or not", _total(replace(focus, variant="overall"), "tfr")])
    surer = "The total from 25 is the surer, since fewer women are wives at 20."
    return Table(
        id="total",
        title="Children in a lifetime",
        subtitle=f"{comparison.population}. At the rates of the five years before.",
        rows=Rows([Column("Woman"), Column("Children", ".1f")], rows),
        notes=[surer] if "tmfr25" in totals else [],
        intervals="the 95% interval, which allows for chance but not for faults in the census",
        sources=sources_of(comparison),
        width=width,
    )


def totals_table(library: Library, comparison: Comparison, width: int) -> Table:
    all_series, selection = every_series(comparison), comparison.focus.estimates.chosen.selection
    measures = [
        measure for measure in FIRST_AGES if any(measure in series.result.totals for series in all_series)
    ]
    with_truth, unsupported = shows_truth(comparison), [one.label for one in comparison.unsupported]
    truths: dict[tuple[int, bool], TrueFertility | None] = {}

    def true_total(series: Compared, measure: str) -> float | None:
        key = (id(series.estimates), measure == "tfr")
        if key not in truths:
            truths[key] = true_fertility(series.estimates.chosen, overall=measure == "tfr")
        return _true_total(truths[key], measure, selection)

    columns = [Column(heading_of(comparison))]
    for measure in measures:
        columns += [
            Column(measure.upper(), ".2f"),
            *([Column(f"Error, {FIRST_AGES[measure]}+", "+.1%")] if with_truth else []),
        ]
    rows: list[list[Cell]] = []
    for series in all_series:
        row: list[Cell] = [row_name(comparison, series)]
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
        title="Children per woman" if measures == ["tfr"] else "Children that a wife would have had",
        subtitle=f"{population_of(comparison)}. Total fertility."
        if measures == ["tfr"]
        else f"{population_of(comparison)}. If married from 20 (TMFR20) or 25 (TMFR25) until 50.",
        rows=Rows(columns, rows, [at for at, one in enumerate(all_series) if one.label in unsupported]),
        notes=_notes(library, comparison),
        sources=sources_of(comparison),
        width=width,
    )


def _notes(library: Library, comparison: Comparison) -> list[Prose]:
    estimates = comparison.focus.estimates
    wives, left_out = estimates.wives_and_left_out
    notes: list[Prose] = []
    if unsupported := [one.result.variant.label for one in comparison.unsupported]:
        notes.append(f"Not shown, since this place is too small for them: {with_and(unsupported)}.")
        notes.append(Action("Show them anyway", {"variant": [one.variant for one in comparison.series]}))
    if pinned := comparison.pinned:
        chosen = pinned.estimates.chosen
        changed = chosen.selection.changed(lambda declared: declared.assumption)
        words = [f"{chosen.dataset.manifest.title}, {chosen.description}, {VARIANTS[pinned.variant].label}"]
        words += [SETTINGS[name].describe(value) for name, value in changed.items()]
        notes.append(f"Pinned: {'; '.join(words)}.")
    if left_out and comparison.by == "variant":
        notes.append(
            f"Variants B to E leave out {left_out / wives:.1%} of wives, for missing or faulty answers."
        )
    if comparison.by != "variant":
        return notes
    if any(series.result.variant.is_modelled for series in comparison.series):
        notes.append(
            "Variant F is this project's own. On a large population it comes close to the best of the others."
        )
    with_truth = [entry.name for entry in library.catalogue() if entry.manifest and has_truth(entry.manifest)]
    if with_truth and not estimates.chosen.dataset.is_simulated:
        truth_view = Selection(dataset=with_truth[0], truth=True)
        notes.append(Link("Which variant is right? Test them on a simulated census", "/", truth_view))
    return notes


def printed_table(comparison: Comparison, width: int) -> Table | Text:
    # The paper has no F. Its default is D, or for a class E.
    variant = comparison.focus.variant
    if comparison.focus.result.variant.is_modelled:
        variant = "D" if comparison.focus.estimates.population.counts.all_women else "E"
    found = [
        (s, printed)
        for s in comparison.series
        if (printed := printed_tmfr(s.estimates.chosen, s.variant if comparison.by == "variant" else variant))
    ]
    title = f"The real {PRINTED_YEAR}"
    if not found:
        scope = (
            f"The paper prints nothing for this selection. It covers {PRINTED_YEAR}: the whole country; "
            "mining, professional and textile places; and the classes, by B, E and E.std."
        )
        return Text(id="printed", title=title, notes=[scope], width=width)
    columns = [
        Column(heading_of(comparison)),
        Column("TMFR20", ".2f"),
        Column("TMFR25", ".2f"),
    ]
    rows: list[list[Cell]] = [
        [row_name(comparison, s), printed.tmfr20, Estimate(printed.tmfr25, note=printed.note)]
        for s, printed in found
    ]
    subtitle = "The simulation was fitted to variant B, so agreement proves nothing."
    if comparison.by != "variant":
        subtitle = f"{VARIANTS[variant].label}. {subtitle}"
    return Table(
        id="printed", title=title, subtitle=subtitle, rows=Rows(columns, rows), sources=[_PAPER], width=width
    )
