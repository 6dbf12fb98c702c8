"""Child mortality from the census's own answers."""

from components.plots import Ranked, ranked_dots, ranked_height
from components.view import Answer, Block, Column, Figure, Provenance, Rows
from data.analysis.assumptions.child_mortality import Explanation, MortalityByGroup, mortality_by_group
from data.library import Library
from data.mortality.census import caution_on
from data.selection.resolving import Resolved
from estimators.mortality.surviving_children import ChildMortality
from estimators.own_children.differences import excludes_zero
from estimators.own_children.results import Total

_METHOD = (
    "From the children born and living of wives under 45, married less than 15 years (Preston and Palloni's "
    "method). Deaths that parents left out make it too low."
)


def _per_1000(found: ChildMortality) -> Total:
    return Total(1000 * found.q5, 1000 * found.lower, 1000 * found.upper)


def _explained(found: Explanation) -> str:
    gap, part = found.gap.value, found.from_mortality
    start = f"The widest gap in fertility is {gap:.1f} children, between {found.higher} and {found.lower}."
    if not excludes_zero(part):
        return f"{start} Child mortality explains no clear part of that."
    low, high = sorted(abs(end) for end in (part.lower, part.upper))
    size = f"{abs(part.value):.2f} children ({low:.2f} to {high:.2f})"
    if part.value < 0:
        return f"{start} The second lost more, so one mortality for all would widen it by {size}."
    return f"{start} Children who died account for {size}, or {part.value / gap:.0%} of it."


def _context(found: MortalityByGroup) -> str:
    if len(found.groups) < 2:
        return ""
    low, *_, high = sorted(found.groups, key=lambda group: group.mortality.q5)
    deaths = "The differences in mortality between the groups could be chance."
    if found.differ:
        deaths = (
            f"Mortality ran from {1000 * low.mortality.q5:.0f} ({low.label}) to "
            f"{1000 * high.mortality.q5:.0f} ({high.label})."
        )
    explanation = found.explanation
    return (
        f"{deaths} {_explained(explanation) if explanation else 'Their gaps in fertility could be chance.'}"
    )


def _figure(found: MortalityByGroup, heading: str, sources: list[Provenance]) -> Figure:
    dots = [
        Ranked(group.label, shown.value, shown.lower, shown.upper)
        for group in found.groups
        for shown in [_per_1000(group.mortality)]
    ]
    columns = [
        Column(heading),
        Column("Deaths under five per 1,000 births", ".0f"),
        Column("Births reported", ",.0f"),
        Column("TMFR25, own mortality", ".2f"),
        Column("TMFR25, one mortality for all", ".2f"),
    ]
    cells = [
        (one.label, _per_1000(one.mortality), one.mortality.births, one.with_own, one.with_common)
        for one in found.groups
    ]
    return Figure(
        id="child-mortality",
        title="Children who died before five",
        subtitle="With 95% intervals. A small group is drawn towards the figure for the whole census.",
        plot=ranked_dots(dots, columns[1].title, ("All", 1000 * found.whole.q5), format=".0f"),
        height=ranked_height(len(dots)),
        summary=_context(found),
        rows=Rows(columns, cells),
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
        title=f"About {whole.value:.0f} children in 1,000 died before they were five "
        f"({whole.lower:.0f} to {whole.upper:.0f}).",
        subtitle=f"From {found.whole.births:,.0f} births. {_context(found)}".strip(),
        cautions=list(filter(None, [caution_on(found.whole)])),
        notes=[_METHOD],
        sources=sources,
    )
    if len(found.groups) < 2:
        return [answer]
    return [answer, _figure(found, chosen.dataset.group_title(by), sources)]
