"""Every group by every variant."""

from dataclasses import replace

from components.census_controls import area_controls
from components.pages.trends import common, controls
from components.pages.trends.variant_dots import dot_plot
from components.view import Answer, Block, Cell, Column, Control, Provenance, Rows, Table, Text, View
from data.analysis.marital.printed import PRINTED_YEAR, printed_tmfr
from data.analysis.marital.sentences import with_range
from data.analysis.own_children import Estimates
from data.analysis.trends.results import each_group, grouping
from data.analysis.truth import true_fertility
from data.library import Library
from data.published.papers import PAPERS
from data.selection.resolving import Resolved
from estimators.own_children.rates import FIRST_AGES, Total
from estimators.own_children.variants import DEFAULT_VARIANT, MARITAL_VARIANTS, VARIANTS

_PAPER = Provenance("Reid and others, Tables 3–5", "published", PAPERS["reid"].text)


def variants_view(library: Library, chosen: Resolved) -> View:
    column, measure = grouping(chosen), chosen.selection.measure
    groups = {
        label or common.everyone(column): one for label, one in each_group(library, chosen, column).items()
    }
    variants = [name for name in MARITAL_VARIANTS if any(not one.obstacle(name) for one in groups.values())]
    grid = {
        label: {name: common.total_of(one, name, measure) for name in variants}
        for label, one in groups.items()
    }
    truths = {label: total for label, one in groups.items() if (total := _true_total(one, measure)) > 0}
    everyone = next(iter(groups.values()))
    lacking: dict[str, list[str]] = {}
    for name in MARITAL_VARIANTS:
        if name not in variants:
            lacking.setdefault(everyone.obstacle(name), []).append(name)
    reasons = [f"There is no variant {' or '.join(names)}. {reason}" for reason, names in lacking.items()]

    subtitle = f"{common.scope(chosen, [column])}Children {common.measure_words(measure)}."
    cells: list[list[Cell]] = [
        [label, *totals.values(), *[truths.get(label)] * bool(truths)] for label, totals in grid.items()
    ]
    rows = Rows(
        [
            Column(common.heading(chosen, column)),
            *(Column(name, ".2f") for name in [*variants, *["Truth"] * bool(truths)]),
        ],
        cells,
    )
    table = Table(
        id="variants",
        title="Every group by every variant",
        subtitle=f"{subtitle} With 95% intervals, for chance alone.",
        rows=rows,
        notes=reasons,
        sources=[Provenance.of(chosen.dataset)],
        width=12,
    )
    answer = _answer(chosen, everyone, next(iter(grid.values())), subtitle)
    dots = dot_plot(chosen, grid, truths, subtitle, rows, everyone.basis(DEFAULT_VARIANT))
    blocks: list[Block] = [
        answer,
        replace(dots, cautions=common.beyond(common.cautions_of(groups, "E"), answer.cautions)),
        _key(variants),
        table,
        *_printed(chosen, groups, column, measure),
    ]
    method = " ".join(f"Variant {name}: {VARIANTS[name].sentence}" for name in variants)
    return View(
        selection=chosen.selection,
        blocks=blocks
        if variants
        else [Answer(id="problem", title=f"There is no estimate for {chosen.description}.", notes=reasons)],
        title=common.report_title("Marital fertility by every variant", chosen),
        controls=[
            *controls.census_controls(library, chosen, {column: controls.COMPARED}),
            controls.grouping_control(chosen),
            Control("measure", "radio"),
        ],
        more_controls=[*controls.among_controls(chosen), *area_controls(chosen)],
        notices=common.notices_of(chosen, groups.values(), column),
        methods=common.methods_paragraph(method, groups.values()),
    )


def _answer(chosen: Resolved, everyone: Estimates, totals: dict[str, Total], subtitle: str) -> Answer:
    """Variants that are known to be biased, and totals that are flagged, do not set the range."""
    lead = everyone[DEFAULT_VARIANT].totals[chosen.selection.measure]
    fair = [
        t.value
        for name, t in totals.items()
        if t.value > 0 and not (t.flag or VARIANTS[name].caution or everyone[name].warnings)
    ]
    title = f"Marriages had about {with_range(lead, 'children')}"
    title += (
        f"; the variants give from {min(fair):.1f} to {max(fair):.1f}."
        if len(fair) > 1 and not lead.flag
        else common.ending(lead)
    )
    return Answer(
        title=title if lead.value > 0 else "There is no figure for these wives.",
        subtitle=f"{subtitle} The first figure is by variant {DEFAULT_VARIANT}. The range of the variants "
        "leaves out those that are flagged or known to be biased.",
        cautions=[*filter(None, [lead.flag]), *everyone.cautions(DEFAULT_VARIANT)],
        sources=[Provenance.of(chosen.dataset)],
    )


def _true_total(estimates: Estimates, measure: str) -> float:
    truth = None if estimates.withheld else true_fertility(estimates.chosen)
    return (
        truth.total(FIRST_AGES[measure], 1 if estimates.chosen.selection.single_year_totals else 5)
        if truth
        else 0
    )


def _key(variants: list[str]) -> Text:
    notes = [f"{VARIANTS[name].label}: {VARIANTS[name].sentence}" for name in variants]
    return Text(id="key", title="The variants", notes=notes, width=4)


def _printed(chosen: Resolved, groups: dict[str, Estimates], column: str, measure: str) -> list[Table]:
    """The paper's own table, beside the dataset that imitates its census."""
    found = {
        label: {name: printed_tmfr(one.chosen, name) for name in MARITAL_VARIANTS}
        for label, one in groups.items()
    }
    variants = [name for name in MARITAL_VARIANTS if any(row[name] for row in found.values())]
    cells: list[list[Cell]] = [
        [label, *(Total(getattr(p, measure), note=p.note) if (p := row[name]) else None for name in variants)]
        for label, row in found.items()
        if any(row.values())
    ]
    table = Table(
        id="printed",
        title=f"The real {PRINTED_YEAR}, as the paper prints it",
        subtitle=f"{measure.upper()}. The simulation was fitted to variant B, so agreement proves nothing.",
        rows=Rows(
            [Column(common.heading(chosen, column)), *(Column(name, ".2f") for name in variants)], cells
        ),
        sources=[_PAPER],
        width=12,
    )
    return [table] if cells else []
