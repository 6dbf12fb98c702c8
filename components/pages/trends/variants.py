"""Every group by every variant."""

from components import comparing_controls as controls
from components import plots
from components.census_controls import area_controls
from components.census_words import (
    beyond,
    cautions_of,
    everyone,
    heading,
    measure_words,
    methods_paragraph,
    notices_of,
    report_title,
    scope,
    total_of,
)
from components.charts import Dots, Scale, Series
from components.view import (
    CHANCE_INTERVALS,
    Answer,
    Block,
    Cell,
    Column,
    Control,
    Provenance,
    Rows,
    Table,
    Text,
    View,
)
from data.analysis.marital.printed import PRINTED_YEAR, printed_tmfr
from data.analysis.marital.sentences import would_have_had
from data.analysis.own_children import Estimates
from data.analysis.trends.results import each_group, grouping
from data.analysis.truth import true_fertility
from data.library import Library
from data.published.papers import PAPERS
from data.selection.resolving import Resolved
from estimators.core.estimate import Estimate
from estimators.core.measures import MEASURES
from estimators.core.wording import joined
from estimators.own_children.rates import FIRST_AGES
from estimators.own_children.variants import DEFAULT_VARIANT, MARITAL_VARIANTS, VARIANTS

_PAPER = Provenance("Reid and others, Tables 3–5", "published", PAPERS["reid"].text)


def variants_view(library: Library, chosen: Resolved) -> View:
    column, measure = grouping(chosen), chosen.selection.measure
    groups = {label or everyone(column): one for label, one in each_group(library, chosen, column).items()}
    variants = [name for name in MARITAL_VARIANTS if any(not one.obstacle(name) for one in groups.values())]
    grid = {label: {name: total_of(one, name, measure) for name in variants} for label, one in groups.items()}
    truths = {label: total for label, one in groups.items() if (total := _true_total(one, measure)) > 0}
    whole = next(iter(groups.values()))
    lacking: dict[str, list[str]] = {}
    for name in MARITAL_VARIANTS:
        if name not in variants:
            lacking.setdefault(whole.obstacle(name), []).append(name)
    reasons = [f"There is no variant {' or '.join(names)}. {reason}" for reason, names in lacking.items()]

    subtitle = f"{scope(chosen, [column])}Children {measure_words(measure)}."
    answer = _answer(chosen, whole, next(iter(grid.values())), subtitle)
    own_cautions = beyond(cautions_of(groups, "E"), answer.cautions)
    chart = _chart(heading(chosen, column), grid, truths, measure)
    table = Table(
        id="variants",
        title="Every group by every variant",
        subtitle=subtitle,
        intervals=CHANCE_INTERVALS,
        rows=chart.rows,
        cautions=own_cautions,
        notes=reasons,
        sources=[Provenance.of(chosen.dataset)],
        width=12,
    )
    dots = chart.figure(
        id="dots",
        title="Does the variant change how the groups rank?",
        subtitle=subtitle,
        cautions=own_cautions,
        basis=whole.basis(DEFAULT_VARIANT),
        sources=table.sources,
        width=8,
    )
    blocks: list[Block] = [
        answer,
        dots,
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
        title=report_title("Marital fertility by every variant", chosen),
        controls=[
            *controls.census_controls(library, chosen, {column: controls.COMPARED}),
            controls.grouping_control(chosen),
            Control("measure", "radio"),
        ],
        more_controls=[*controls.among_controls(chosen), *area_controls(chosen)],
        notices=notices_of(chosen, groups.values(), column),
        methods=methods_paragraph(method, groups.values()),
    )


def _chart(title: str, grid: dict[str, dict[str, Estimate]], truths: dict[str, float], measure: str) -> Dots:
    series = [
        Series(
            name,
            {label: totals[name] for label, totals in grid.items()},
            plots.VARIANT_STYLES[name],
            shows_interval=False,
            label=VARIANTS[name].label,
        )
        for name in next(iter(grid.values()))
    ]
    series += [Series("Truth", truths, plots.TRUTH_STYLE)] if truths else []
    return Dots(series, Scale(title), MEASURES[measure], table_format=".2f", height=260)


def _answer(chosen: Resolved, whole: Estimates, totals: dict[str, Estimate], subtitle: str) -> Answer:
    """Variants that are known to be biased, and totals that are flagged, do not set the range."""
    lead = whole.total(DEFAULT_VARIANT, chosen.selection.measure)
    fair = [
        t.value
        for name, t in totals.items()
        if t.value > 0 and not (t.flag or VARIANTS[name].caution or whole[name].warnings)
    ]
    extent = ""
    if len(fair) > 1 and not lead.flag:
        extent = f"The variants give from {min(fair):.1f} to {max(fair):.1f}."
    if lead.is_missing:
        return Answer(title="There is no figure for these wives.", subtitle=lead.note)
    return Answer(
        title=joined(would_have_had(lead, chosen.selection.measure), extent),
        subtitle=f"{subtitle} The first figure is by {VARIANTS[DEFAULT_VARIANT].label}. The range of the "
        f"variants "
        "leaves out those that are flagged or known to be biased.",
        cautions=[*filter(None, [lead.flag]), *whole.cautions(DEFAULT_VARIANT)],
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
        [
            label,
            *(Estimate(getattr(p, measure), note=p.note) if (p := row[name]) else None for name in variants),
        ]
        for label, row in found.items()
        if any(row.values())
    ]
    table = Table(
        id="printed",
        title=f"The real {PRINTED_YEAR}, as the paper prints it",
        subtitle=f"{measure.upper()}. The simulation was fitted to variant B, so agreement proves nothing.",
        rows=Rows([Column(heading(chosen, column)), *(Column(name, ".2f") for name in variants)], cells),
        sources=[_PAPER],
        width=12,
    )
    return [table] if cells else []
