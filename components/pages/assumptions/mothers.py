"""Children by their mother's marital status, and those with no mother: the paper's Table 2."""

from components.census_words import place_words
from components.charts import Scale
from components.pages.assumptions.shares import stacked_shares
from components.view import Answer, Block, Cell, Column, Provenance, Rows, Table, Text
from data.analysis.assumptions import quality
from data.analysis.cautions import low_link_rate
from data.analysis.marital.printed import PRINTED_YEAR
from data.analysis.own_children import Estimates
from data.analysis.truth import has_truth
from data.published.papers import PAPERS
from estimators.core.arrays import Floats
from estimators.core.estimate import Estimate
from estimators.own_children.counts import WITH_SPOUSE

_COLUMNS = [
    Column("Mother"),
    Column("Children", ",.0f"),
    Column("Share", ".1%"),
    Column("Her mean age", ".1f"),
]
_NOT_LINKED, _ILLEGITIMATE = "Not linked to a mother", "Illegitimate, estimated from births"
_ONLY_WIVES = "A child is in this group only through a mother who lives with her husband, so all are linked."


def _rows(mothers: dict[str, tuple[float, float]], unlinked: float, illegitimate: float | None) -> Rows:
    total = unlinked + sum(children for children, _ in mothers.values())
    cells: list[list[Cell]] = [
        [status, children, children / total, age if children else Estimate.missing("No such mothers.")]
        for status, (children, age) in mothers.items()
    ]
    cells += [[_NOT_LINKED, unlinked, unlinked / total, None], ["All children", total, 1.0, None]]
    if illegitimate is not None:
        cells.append([_ILLEGITIMATE, illegitimate, illegitimate / total, None])
    return Rows(_COLUMNS, cells)


def _by_mother(estimates: Estimates) -> Table:
    counts, illegitimate = estimates.population.counts, quality.surviving_illegitimate(estimates)
    notes = ["Mean ages are in completed years at the census, and count a mother once for each child."]
    if illegitimate is not None:
        notes.append(
            "The last row is the registered illegitimate births of five years, survived like other births. "
            "It overlaps the rows above."
        )
    return Table(
        id="mothers",
        title="Children under five, by their mother's marital status",
        subtitle=f"{place_words(estimates.chosen)}. The marital variants count only the children of wives; "
        "overall fertility and variant A count them all.",
        rows=_rows(quality.children_by_mother(counts), float(counts.unlinked[:5].sum()), illegitimate),
        notes=notes,
        people=[counts.unlinked[:5].sum(), *(n for n, _ in quality.children_by_mother(counts).values())],
        sources=[Provenance.of(estimates.chosen.dataset)],
    )


def _printed() -> Table:
    return Table(
        id="printed-mothers",
        title=f"The same in the real {PRINTED_YEAR}",
        subtitle="All of England and Wales. The shares are worked out from the printed counts.",
        rows=_rows(quality.PRINTED_MOTHERS, quality.PRINTED_UNLINKED, quality.PRINTED_ILLEGITIMATE),
        sources=[Provenance("Reid and others, Table 2", "published", PAPERS["reid"].text)],
    )


def _unlinked(estimates: Estimates, total: Floats) -> Block:
    chosen, ages = estimates.chosen, list(range(len(total)))
    causes = quality.unlinked_by_cause(chosen)
    unlinked = estimates.population.counts.unlinked
    chart, rows = stacked_shares(
        causes, total, ages, Scale("Child's age", "Age", word="age", step=2), "children"
    )
    return chart.figure(
        id="unlinked",
        title="Children not linked to a mother, and why",
        subtitle=f"{place_words(chosen)}. Older children leave home or lose their mothers, which is why the "
        "marital variants use only those under five.",
        summary=f"{unlinked[:5].sum() / total[:5].sum():.1%} of children under five are not linked to a "
        f"mother, and {unlinked.sum() / total.sum():.1%} of all under 15.",
        rows=rows,
        people=[total, *causes.values()],
        sources=[Provenance.of(chosen.dataset)],
    )


def _answer(estimates: Estimates, children: quality.ChildAges) -> Answer:
    """The link rate as the import report has it, and why any other count of children differs from it."""
    chosen, population = estimates.chosen, estimates.population
    linked, total = children.linked[:5].sum(), children.total[:5].sum()
    of_wives = population.counts.children.n[WITH_SPOUSE, :5].sum()
    title = (
        f"{linked:,.0f} of {total:,.0f} children under five ({linked / total:.1%}) are linked to a mother."
    )
    context = (
        f"Of those, {of_wives:,.0f} are children of wives with a husband present, whom the marital "
        "variants count."
    )
    if chosen.is_wives_only:
        title, context = f"These wives have {linked:,.0f} children under five.", _ONLY_WIVES
    elif (reported := quality.import_link_counts(chosen)) and reported != (round(linked), round(total)):
        how = "the whole census" + (", without weights" if population.mean_weight != 1 else "")
        context += " The import report has {:,} of {:,}, since it counts {}.".format(*reported, how)
    return Answer(
        title=title,
        subtitle=f"{place_words(chosen)}. {context}",
        cautions=low_link_rate(linked / total, 1, allows_for_unlinked=False),
        people=[linked, total - linked, linked - of_wives],
        sources=[Provenance.of(chosen.dataset)],
    )


def mother_blocks(estimates: Estimates) -> list[Block]:
    chosen, children = estimates.chosen, quality.child_ages(estimates.population.counts)
    if not children.total[:5].any():
        return [Answer(id="mothers", title="This group has no children under five.")]
    blocks: list[Block] = [_answer(estimates, children), _by_mother(estimates)]
    if has_truth(chosen.dataset.manifest) and chosen.year == PRINTED_YEAR:
        blocks.append(_printed())
    if chosen.is_wives_only:
        return [*blocks, Text(id="unlinked", title="Children not linked to a mother", notes=[_ONLY_WIVES])]
    return [*blocks, _unlinked(estimates, children.total)]
