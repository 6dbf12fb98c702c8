"""From a census: the family size and parity progression of wives married for one length of time."""

from collections.abc import Sequence

from components import plots
from components.pages.cohorts import progression
from components.pages.cohorts.sources import dashed
from components.pages.trends.common import place_words
from components.view import Answer, Block, Figure, Provenance, Table
from data.analysis.cautions import SIMULATED, few_wives, wives_in_words
from data.analysis.cohorts.census import Families
from data.analysis.marital.sentences import with_range
from data.selection.resolving import Resolved
from estimators.own_children.differences import spread

_STEPS = 8
_MOST_NAMED = 4


def census_answer(chosen: Resolved, whole: Families, parts: Sequence[Families], brides: str) -> Answer:
    """`parts` are the groups of the same wives."""
    mean, context = whole.mean, ""
    figure = with_range(mean, "children") if mean.lower == mean.lower else f"{mean.value:.1f} children"
    tested = [part for part in parts if part.mean.upper > part.mean.lower]
    if test := spread([part.mean for part in tested]):
        low, *_, high = sorted(tested, key=lambda part: part.mean_children)
        ends = f"from {low.mean_children:.1f} ({low.group}) to {high.mean_children:.1f} ({high.group})"
        context = f" By group it ran {ends}." if test.is_real else " The gaps between groups could be chance."
    return Answer(
        title=f"Wives who had been married for {dashed(whole.years_married)} years had borne {figure}.",
        subtitle=f"{place_words(chosen)}{brides}. From {wives_in_words(whole.wives)}.{context}",
        cautions=[*[SIMULATED] * chosen.dataset.is_simulated, *few_wives(whole.sampled)],
        people=[whole.wives],
        sources=[Provenance.of(chosen.dataset)],
    )


def progression_blocks(
    chosen: Resolved, name: str, cohorts: Sequence[Families], parts: Sequence[Families], band: str
) -> list[Block]:
    """`cohorts` are all the wives of one age at marriage, and `parts` the groups of those married `band`."""
    whole = next((one for one in cohorts if one.years_married == band), None)
    if whole is None:
        return []
    lines = [whole, *(part for part in parts if not part.is_small and part.group != whole.group)]
    ratios = {one.group: one.progression[:_STEPS] for one in lines}
    labels = chosen.dataset.labels(name)
    by_size = sorted(lines[1:], key=lambda one: one.mean_children)
    named = by_size if len(by_size) <= _MOST_NAMED else [by_size[0], by_size[-1]]
    styles = {one.group: plots.group_style(labels.index(one.group)) for one in named}
    brides = f"{place_words(chosen)}. Wives who married at {dashed(whole.age_at_marriage)}"
    sources = [Provenance.of(chosen.dataset)]
    figure = Figure(
        id="census-progression",
        title="Did couples stop?",
        subtitle=f"{brides}, {dashed(band)} years before. {progression.MEANING} Shaded: 95% interval.",
        plot=progression.progression_plot(
            ratios, whole.group, styles | {whole.group: plots.Style(plots.INK)}
        ),
        summary=f"Of these wives, {progression.in_words(ratios[whole.group])}.",
        rows=progression.progression_rows(ratios, chosen.dataset.group_title(name)),
        notes=["Without control the line falls slowly. A drop after two or three children marks stopping."],
        cautions=few_wives(whole.sampled),
        basis=f"From {wives_in_words(whole.wives)}",
        people=[one.wives_by_size for one in lines],
        sources=sources,
        width=12,
        height=360,
    )
    by_cohort = {
        f"{one.first_cohort}–{one.last_cohort}": one.progression[: _STEPS - 2]
        for one in cohorts
        if not one.is_small
    }
    if len(by_cohort) < 2:
        return [figure]
    table = Table(
        id="progression-by-cohort",
        title="The share who had another child, in each cohort",
        subtitle=f"{brides}. Recent cohorts had not finished, so their shares are bound to be lower.",
        rows=progression.progression_rows(by_cohort, "Cohort"),
        people=[one.wives_by_size for one in cohorts if not one.is_small],
        sources=sources,
        width=12,
    )
    return [figure, table]
