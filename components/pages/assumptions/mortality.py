"""Child mortality from the census's own answers."""

from components.charts import Dots, Guide, Scale, Series
from components.view import Answer, Block, Column, Provenance
from data.analysis.assumptions.child_mortality import GapFromDeaths, MortalityByGroup, mortality_by_group
from data.library import Library
from data.mortality.surviving_children import caution_on
from data.selection.resolving import Resolved
from estimators.core.differences import chance_of_gap
from estimators.core.estimate import Estimate
from estimators.core.measures import MEASURES
from estimators.core.verdict import judge
from estimators.core.wording import estimate_text, joined
from estimators.mortality.surviving_children import ChildMortality

_METHOD = (
    "From the children born and living of wives under 45, married less than 15 years (Preston and Palloni's "
    "method). Deaths that parents left out make it too low."
)


def _per_1000(found: ChildMortality) -> Estimate:
    return Estimate(1000 * found.q5, 1000 * found.lower, 1000 * found.upper)


def _explained(found: GapFromDeaths) -> str:
    gap, part = found.gap.value, found.from_mortality
    start = f"The clearest gap in fertility is {gap:.1f} children, between {found.higher} and {found.lower}."
    if not judge(chance_of_gap(part)).differs:
        return f"{start} Child mortality explains no clear part of that."
    size = estimate_text(part.scaled(-1) if part.value < 0 else part, ".2f", "children")
    if part.value < 0:
        return f"{start} The second lost more, so one mortality for all would widen it by {size}."
    return f"{start} Children who died account for {size}, or {part.value / gap:.0%} of it."


def mortality_in_words(found: MortalityByGroup) -> str:
    if len(found.groups) < 2:
        return ""
    deaths = found.of_mortality.verdict.sentence("the differences in mortality", is_plural=True)
    if found.of_mortality.verdict.differs:
        judged = [group for group in found.groups if group.label in found.of_mortality.judged]
        low, *_, high = sorted(judged, key=lambda group: group.mortality.q5)
        deaths = (
            f"Mortality ran from {1000 * low.mortality.q5:.0f} ({low.label}) to "
            f"{1000 * high.mortality.q5:.0f} ({high.label}), which is more than chance."
        )
    fertility = found.of_fertility.verdict.sentence("the differences in fertility", is_plural=True)
    return joined(
        deaths,
        found.of_mortality.not_judged,
        _explained(found.explanation) if found.explanation else fertility,
    )


def _figure(found: MortalityByGroup, heading: str, sources: list[Provenance]) -> Block:
    measure, whole = MEASURES["child_mortality"], 1000 * found.whole.q5
    series = Series(
        "Deaths under five per 1,000 births", {one.label: _per_1000(one.mortality) for one in found.groups}
    )
    chart = Dots(
        [series],
        Scale(heading),
        measure,
        guides=[Guide(whole, f"All: {measure.text(whole)}")],
        is_ranked=True,
    )
    rows = chart.rows.with_column(
        Column("Births reported", ",.0f"), (one.mortality.births for one in found.groups)
    )
    rows = rows.with_column(Column("TMFR25, own mortality", ".2f"), (one.with_own for one in found.groups))
    return chart.figure(
        id="child-mortality",
        title="Children who died before five",
        subtitle="A small group is drawn towards the figure for the whole census.",
        summary=mortality_in_words(found),
        rows=rows.with_column(
            Column("TMFR25, one mortality for all", ".2f"), (one.with_common for one in found.groups)
        ),
        basis=f"From {found.whole.births:,.0f} births",
        sources=sources,
        width=12,
    )


def census_mortality_blocks(library: Library, chosen: Resolved, by: str) -> list[Block]:
    """The selection's child mortality, and that of each group of `by`. Nothing if the census did not ask."""
    found = mortality_by_group(library, chosen, by)
    if found is None:
        return []
    whole, sources = _per_1000(found.whole), [Provenance.of(chosen.dataset)]
    answer = Answer(
        title=f"About {estimate_text(whole, '.0f', 'children in 1,000 died before they were five')}.",
        subtitle=f"From {found.whole.births:,.0f} births. {mortality_in_words(found)}".strip(),
        cautions=list(filter(None, [caution_on(found.whole)])),
        notes=[_METHOD],
        sources=sources,
    )
    if len(found.groups) < 2:
        return [answer]
    return [answer, _figure(found, chosen.dataset.group_title(by), sources)]
