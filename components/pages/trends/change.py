"""The change from census to census, in words and as a table."""

from collections.abc import Sequence
from itertools import pairwise

from components.census_words import coverage_notes, measure_words, scope
from components.view import Answer, Cell, Column, Link, Provenance, Rows, Table
from data.analysis.comparison import Compared
from data.analysis.marital.differences import Differences, differences
from data.analysis.marital.sentences import would_have_had
from data.analysis.own_children import Estimates
from data.selection.resolving import Resolved
from estimators.core.verdict import compare_pair
from estimators.core.wording import joined

Censuses = dict[int, Estimates]


def change_of(censuses: Censuses, variant: str, measure: str) -> Differences:
    return differences([Compared(str(year), one, variant) for year, one in censuses.items()], "year", measure)


def change_in_words(change: Differences) -> tuple[str, str]:
    """The finding, and what must be said of it. Both are empty if no census has a figure."""
    known = {year: total for year, total in change.contrasts.estimates.items() if total.is_known}
    if len(known) > 1:
        return change.headline, change.remarks
    if not known:
        return "", ""
    ((year, total),) = known.items()
    return would_have_had(total, change.measure), f"That is at the rates of the five years before {year}."


def change_answer(chosen: Resolved, overall: Differences, marital: Differences) -> Answer:
    title, remarks = change_in_words(overall)
    if not title:
        reason = overall.contrasts.estimates[str(chosen.year)].note
        return Answer(title="There is no figure for these women.", subtitle=f"{scope(chosen)}{reason}")
    more = Link("Add another census to see a longer trend", "/data", chosen.selection.shared())
    cautions = [text for change in (overall, marital) for text in change.cautions]
    return Answer(
        title=title,
        subtitle=joined(scope(chosen).strip() if chosen.groups else "", remarks),
        cautions=list(dict.fromkeys(cautions)),
        notes=[
            *filter(None, change_in_words(marital)[:1]),
            *coverage_notes(chosen),
            *([more] if len(chosen.dataset.years) == 1 else []),
        ],
        sources=[Provenance.of(chosen.dataset)],
    )


def changes_table(chosen: Resolved, changes: Sequence[Differences]) -> list[Table]:
    years = list(changes[0].groups)
    spans = list(pairwise(years)) + ([(years[0], years[-1])] if len(years) > 2 else [])
    columns, cells = [Column("Censuses")], [list[Cell]([f"{earlier} to {later}"]) for earlier, later in spans]
    for change in changes:
        name, totals = change.measure.upper(), change.contrasts.estimates
        columns += [Column(f"Change in {name}", "+.2f"), Column("Verdict", key=f"Verdict on {name}")]
        for row, (earlier, later) in zip(cells, spans, strict=True):
            sides = {later: totals[later], earlier: totals[earlier]}
            pair = change.contrasts.pair(earlier, later) or compare_pair(sides)
            row += [pair.gap, pair.verdict.label]
    table = Table(
        id="changes",
        title="Is the change real?",
        subtitle=f"{scope(chosen)}Children per woman (TFR), and children "
        f"{measure_words(changes[-1].measure)}, at "
        "the rates of the five years before each census.",
        rows=Rows(columns, cells),
        sources=[Provenance.of(chosen.dataset)],
        width=12,
    )
    return [table] if spans else []
