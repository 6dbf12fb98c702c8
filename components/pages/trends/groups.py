"""TFR and TMFR at each census, for places, classes and a dataset's own groups."""

import math
from dataclasses import replace

from components import comparing_controls as controls
from components.census_words import (
    PER_WOMAN,
    basis_of,
    beyond,
    cautions_of,
    coverage_notes,
    everyone,
    heading,
    measure_words,
    methods_paragraph,
    notices_of,
    report_title,
    scope,
    total_of,
    variant_sentence,
)
from components.group_charts import ByGroup, group_chart
from components.pages.trends.change import Censuses, change_in_words, change_of
from components.pages.trends.profile import profile_table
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
from data.analysis.comparison import Compared
from data.analysis.marital.differences import Differences, differences
from data.analysis.own_children import Estimates
from data.analysis.trends.results import (
    census_years,
    each_census,
    group_labels,
    grouping,
    like_for_like,
    marital_variant,
)
from data.library import Library
from data.selection.resolving import Resolved
from estimators.core.differences import difference
from estimators.core.measures import MEASURES
from estimators.core.verdict import VERDICT_METHOD
from estimators.core.wording import joined
from estimators.own_children.variants import VARIANTS

_MOST_PAIRS = 6
_NO_TFR = (
    "Total fertility counts all women, married or not. These groups go by the husband, so the unmarried are "
    "in none of them, and they have only marital fertility."
)


def groups_view(library: Library, asked: Resolved) -> View:
    chosen = like_for_like(asked)
    name, measure = grouping(chosen), chosen.selection.measure
    groups = {
        label: each_census(library, chosen.within(name, label))
        for label in group_labels(chosen, name, census_years(chosen))
    }
    every = [estimates for censuses in groups.values() for estimates in censuses.values()]
    variant, now = marital_variant(every), {label: own[chosen.year] for label, own in groups.items()}
    compared = [Compared(label, one, variant) for label, one in now.items() if label]
    found = differences(compared, name, measure) if len(compared) > 1 else None
    answer = _answer(chosen, name, groups[""], variant, found)

    def blocks(block: str, variant: str, measure: str, title: str, words: str) -> tuple[Block, Table]:
        totals = {
            label: {year: total_of(one, variant, measure) for year, one in own.items()}
            for label, own in groups.items()
        }
        cautions = cautions_of({label or everyone(name): one for label, one in now.items()}, variant, measure)
        figure = group_chart(chosen, name, totals, MEASURES[measure]).figure(
            id=block,
            title=title,
            subtitle=f"{scope(chosen, ('year', name))}{words}",
            cautions=beyond(cautions, answer.cautions),
            basis=basis_of(groups[""], variant),
            sources=answer.sources,
        )
        return figure, replace(
            _table(chosen, name, totals, measure, f"{block}-table"), cautions=figure.cautions
        )

    words = variant_sentence(variant)
    marital, marital_table = blocks("marital", variant, measure, MEASURES[measure].axis, words)
    if any(one.chosen.is_wives_only for one in now.values()):
        shown = [
            replace(marital, width=12),
            marital_table,
            Text(id="overall", title="Why there is no TFR", notes=[_NO_TFR]),
        ]
    else:
        words = "All women, married or not, in the five years before each census."
        overall, overall_table = blocks("overall", "overall", "tfr", PER_WOMAN, words)
        shown = [marital, overall, marital_table, overall_table]
    if found and found.contrasts.pairs:
        shown += [_ranked_figure(chosen, name, now, variant)] if len(groups[""]) > 1 else []
        shown.append(_gaps_table(chosen, found))

    in_view, folded = controls.area_choices(chosen)
    return View(
        selection=chosen.selection,
        title=report_title(f"Fertility by {chosen.dataset.group_title(name).lower()}", chosen, groups[""]),
        blocks=[answer, *shown, profile_table(chosen, name, now)],
        controls=[
            *controls.census_controls(library, chosen, {name: controls.COMPARED}),
            controls.grouping_control(chosen),
            Control("measure", "radio"),
            *in_view,
        ],
        more_controls=[controls.variant_control(every, variant), *controls.among_controls(chosen), *folded],
        notices=notices_of(chosen, every, name),
        methods=methods_paragraph(
            f"Rates are for the five years before each census. Variant {variant}: "
            f"{VARIANTS[variant].sentence} {VERDICT_METHOD}",
            every,
        ),
    )


def _answer(chosen: Resolved, name: str, whole: Censuses, variant: str, found: Differences | None) -> Answer:
    change = change_of(whole, variant, chosen.selection.measure)
    if found and found.contrasts.pairs:
        title, remarks = found.headline, found.remarks
    else:
        title, remarks = change_in_words(change)
        remarks = (
            joined(remarks, "There are no groups to compare.")
            if title
            else change.contrasts.estimates[str(chosen.year)].note
        )
    return Answer(
        title=title or "There is no figure for these wives.",
        subtitle=f"{scope(chosen, [name])}{remarks}",
        cautions=change.cautions,
        notes=coverage_notes(chosen),
        sources=[Provenance.of(chosen.dataset)],
    )


def _table(chosen: Resolved, name: str, totals: ByGroup, measure: str, block: str) -> Table:
    years = list(totals[""])
    columns = [Column(heading(chosen, name)), *(Column(str(year), ".2f") for year in years)]
    cells: list[list[Cell]] = []
    for label, own in totals.items():
        # More intervals would not fit; the figure's own table and download have them all.
        shown = [
            one if len(years) <= 3 else replace(one, lower=math.nan, upper=math.nan) for one in own.values()
        ]
        change = [difference(own[years[-1]], own[years[0]])] if len(years) > 1 else []
        cells.append([label or everyone(name), *shown, *change])
    if len(years) > 1:
        columns.append(Column(f"Change since {years[0]}", "+.2f"))
    return Table(
        id=block,
        title=f"{measure.upper()} at each census",
        subtitle=scope(chosen, ["year", name]).strip(),
        intervals=CHANCE_INTERVALS,
        rows=Rows(columns, cells),
        sources=[Provenance.of(chosen.dataset)],
        width=12 if len(years) > 2 else 6,
    )


def _ranked_figure(chosen: Resolved, name: str, groups: dict[str, Estimates], variant: str) -> Block:
    measure = chosen.selection.measure
    totals = {label: {chosen.year: total_of(one, variant, measure)} for label, one in groups.items()}
    return group_chart(chosen, name, totals, MEASURES[measure]).figure(
        id="ranked",
        title=f"The groups ranked, in {chosen.year}",
        subtitle=f"{scope(chosen, [name])}Children {measure_words(measure)}.",
        basis=groups[""].basis(variant),
        sources=[Provenance.of(chosen.dataset)],
    )


def _gaps_table(chosen: Resolved, found: Differences) -> Table:
    """Every pair of a few groups. Of many, the highest against each of the others."""
    every = found.contrasts.pairs
    pairs = [pair for pair in every if len(every) <= _MOST_PAIRS or pair.first == every[0].first]
    cells = [(f"{pair.first} less {pair.second}", pair.gap, pair.verdict.label) for pair in pairs]
    return Table(
        id="gaps",
        title=f"Are the gaps real, in {chosen.year}?",
        subtitle=joined(found.contrasts.evidence, found.unstated.sentence),
        rows=Rows(
            [Column("Groups"), Column(f"Gap in {found.measure.upper()}", "+z.2f"), Column("Verdict")], cells
        ),
        sources=[Provenance.of(chosen.dataset)],
    )
