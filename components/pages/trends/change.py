"""The change from census to census, in words and as a table."""

from itertools import pairwise

from components.pages.trends import common
from components.view import Answer, Column, Provenance, Rows, Table
from data.analysis.comparison import Series
from data.analysis.marital.differences import differences
from data.analysis.marital.sentences import with_range
from data.analysis.own_children import Estimates
from data.selection.resolving import Resolved
from estimators.own_children.differences import difference

Censuses = dict[int, Estimates]


def change_in_words(censuses: Censuses, variant: str, measure: str) -> tuple[str, str]:
    """The finding, and the size of its change. Both are empty if no census has a figure."""
    totals = {year: one[variant].totals[measure] for year, one in censuses.items()}
    known = {year: total for year, total in totals.items() if total.value == total.value}
    if not known:
        return "", ""
    subject, unit = ("Fertility", "woman") if variant == "overall" else ("Marital fertility", "marriage")
    found = differences([Series(str(year), censuses[year], variant) for year in known], "year", measure)
    if gap := found.clearest:
        after, before = (known[int(one.label)].value for one in (gap.first, gap.second))
        # The rest of the story, in case the clearest change is not the whole of it.
        ends = dict.fromkeys([min(known), *list(known)[1:2] * (len(known) == 3), max(known)])
        rest = [year for year in ends if str(year) not in (gap.first.label, gap.second.label)]
        others = " and ".join(f"{known[year].value:.1f} in {year}" for year in rest)
        return (
            f"{subject} {'rose' if after > before else 'fell'} from {before:.1f} children per {unit} in "
            f"{gap.second.label} to {after:.1f} in {gap.first.label}{common.ending(gap.total)}",
            f"The change is {common.gap_in_words(gap.total)}." + f" The figure was {others}." * bool(others),
        )
    year, total = list(known.items())[-1]
    return (
        f"{subject} in the five years before {year} was about "
        f"{with_range(total, f'children per {unit}')}{common.ending(total)}",
        "The changes between censuses could be chance." if len(known) > 1 else "",
    )


def change_answer(chosen: Resolved, censuses: Censuses, variant: str) -> Answer:
    """Overall fertility first, and then marital."""
    measure = chosen.selection.measure
    title, size = change_in_words(censuses, "overall", "tfr")
    if not title:
        reason = censuses[chosen.year]["overall"].totals["tfr"].note
        return Answer(title="There is no figure for these women.", subtitle=f"{common.scope(chosen)}{reason}")
    marital, its_size = change_in_words(censuses, variant, measure)
    marital = marital and f"{marital} That is {common.measure_words(measure)}."
    is_chance = its_size.endswith("could be chance.")
    alone = "Add another census under Data to see a longer trend." * (len(chosen.dataset.years) == 1)
    sentences = [
        common.scope(chosen).strip() * bool(chosen.groups),
        size,
        marital,
        "Any change in it could be chance." * is_chance,
        alone,
    ]
    cautions = [
        *common.census_cautions(censuses, "overall", "tfr"),
        *common.census_cautions(censuses, variant, measure),
    ]
    return Answer(
        title=title,
        subtitle=" ".join(filter(None, sentences)),
        cautions=list(dict.fromkeys(cautions)),
        notes=common.coverage_notes(chosen),
        sources=[Provenance.of(chosen.dataset)],
    )


def changes_table(chosen: Resolved, censuses: Censuses, variant: str) -> list[Table]:
    measures = {"tfr": "overall", chosen.selection.measure: variant}
    pairs = list(pairwise(censuses))
    pairs += [(pairs[0][0], pairs[-1][1])] if len(pairs) > 1 else []
    table = Table(
        id="changes",
        title="Is the change real?",
        subtitle=f"{common.scope(chosen)}Children per woman (TFR) and per marriage, over the five years "
        "before each census. A change whose 95% interval takes in zero could be chance.",
        rows=Rows(
            [Column("Censuses"), *(Column(f"Change in {measure.upper()}", "+z.2f") for measure in measures)],
            [
                [
                    f"{earlier} to {later}",
                    *(
                        difference(*(censuses[y][name].totals[measure] for y in (later, earlier)))
                        for measure, name in measures.items()
                    ),
                ]
                for earlier, later in pairs
            ],
        ),
        sources=[Provenance.of(chosen.dataset)],
    )
    return [table] if pairs else []
