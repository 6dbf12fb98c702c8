"""TFR and TMFR at each census, for places, classes and a dataset's own groups."""

from dataclasses import replace

from components.pages.trends import common, controls
from components.pages.trends.change import Censuses, change_in_words
from components.pages.trends.lines import Lines, group_figure, ranked_figure
from components.pages.trends.profile import profile_table
from components.view import Answer, Block, Cell, Column, Control, Provenance, Rows, Table, Text, View
from data.analysis.comparison import Series
from data.analysis.marital.differences import Differences, differences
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
from estimators.own_children.differences import difference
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
    compared = [Series(label, one, variant) for label, one in now.items() if label]
    found = differences(compared, name, measure) if len(compared) > 1 else None
    answer = _answer(chosen, name, groups[""], variant, found)

    def blocks(block: str, variant: str, measure: str, title: str, words: str) -> tuple[Block, Table]:
        lines = Lines.of_fertility(
            chosen,
            name,
            {
                label: {y: common.total_of(one, variant, measure) for y, one in own.items()}
                for label, own in groups.items()
            },
            measure,
        )
        cautions = common.cautions_of(
            {label or common.everyone(name): one for label, one in now.items()}, variant, measure
        )
        figure = group_figure(
            lines,
            id=block,
            title=title,
            subtitle=f"{common.scope(chosen, ('year', name))}{words}",
            cautions=common.beyond(cautions, answer.cautions),
            basis=common.basis_of(groups[""], variant),
        )
        return figure, _table(lines, f"{block}-table")

    words = f"Children {common.measure_words(measure)}. {common.variant_sentence(variant)}"
    marital, marital_table = blocks("marital", variant, measure, common.PER_MARRIAGE, words)
    if any(one.chosen.is_wives_only for one in now.values()):
        shown = [
            replace(marital, width=12),
            marital_table,
            Text(id="overall", title="Why there is no TFR", notes=[_NO_TFR]),
        ]
    else:
        words = "All women, married or not, in the five years before each census."
        overall, overall_table = blocks("overall", "overall", "tfr", common.PER_WOMAN, words)
        shown = [marital, overall, marital_table, overall_table]
    if found and found.gaps:
        shown += [ranked_figure(chosen, name, now, variant, found)] * (len(groups[""]) > 1)
        shown.append(_gaps_table(chosen, found))

    in_view, folded = controls.area_choices(chosen)
    return View(
        selection=chosen.selection,
        title=common.report_title(
            f"Fertility by {chosen.dataset.group_title(name).lower()}", chosen, groups[""]
        ),
        blocks=[answer, *shown, profile_table(chosen, name, now)],
        controls=[
            *controls.census_controls(library, chosen, {name: controls.COMPARED}),
            controls.grouping_control(chosen),
            Control("measure", "radio"),
            *in_view,
        ],
        more_controls=[controls.variant_control(every, variant), *controls.among_controls(chosen), *folded],
        notices=common.notices_of(chosen, every, name),
        methods=common.methods_paragraph(
            f"Rates are for the five years before each census. Variant {variant}: "
            f"{VARIANTS[variant].sentence}",
            every,
        ),
    )


def _answer(chosen: Resolved, name: str, whole: Censuses, variant: str, found: Differences | None) -> Answer:
    measure, kind = chosen.selection.measure, chosen.dataset.group_title(name).lower()
    definition = f"{common.scope(chosen, [name])}Children {common.measure_words(measure)}."
    if found and found.clearest:
        title, context = found.sentence, found.evidence
    elif found and found.gaps:
        values = [one.result.totals[measure].value for gap in found.gaps for one in (gap.first, gap.second)]
        title = (
            f"By {kind}, marriages had from {min(values):.1f} to {max(values):.1f} children. {found.sentence}"
        )
        context = found.evidence
    else:
        title, size = change_in_words(whole, variant, measure)
        context = (
            f"{size} There are no groups to compare."
            if title
            else whole[chosen.year][variant].totals[measure].note
        )
    return Answer(
        title=title or "There is no figure for these wives.",
        subtitle=f"{definition} {context.strip()}",
        cautions=common.census_cautions(whole, variant, measure),
        notes=common.coverage_notes(chosen),
        sources=[Provenance.of(chosen.dataset)],
    )


def _table(lines: Lines, block: str) -> Table:
    years = lines.years
    # More intervals would not fit; the figure's own table and download have them all.
    rows = lines.rows(with_intervals=len(years) <= 3)
    if len(years) > 1:
        changes = [difference(totals[years[-1]], totals[years[0]]) for totals in lines.totals.values()]
        rows = Rows(
            [*rows.columns, Column(f"Change since {years[0]}", "+z.2f")],
            [[*row, change] for row, change in zip(rows.cells, changes, strict=True)],
        )
    return Table(
        id=block,
        title=f"{lines.quantity} at each census",
        subtitle=f"{common.scope(lines.chosen, ['year', lines.name])}Intervals are at 95%, for chance alone.",
        rows=rows,
        sources=[Provenance.of(lines.chosen.dataset)],
        width=12 if len(years) > 2 else 6,
    )


def _gaps_table(chosen: Resolved, found: Differences) -> Table:
    """Every pair of a few groups. Of many, the highest against each of the others."""
    highest = found.gaps[0].first
    gaps = [gap for gap in found.gaps if len(found.gaps) <= _MOST_PAIRS or gap.first is highest]
    cells: list[list[Cell]] = [
        [f"{gap.first.label} less {gap.second.label}", gap.total, gap.verdict] for gap in gaps
    ]
    return Table(
        id="gaps",
        title=f"Are the gaps real, in {chosen.year}?",
        subtitle=found.evidence,
        rows=Rows(
            [Column("Groups"), Column(f"Gap in {found.measure.upper()}", "+z.2f"), Column("Verdict")], cells
        ),
        sources=[Provenance.of(chosen.dataset)],
    )
