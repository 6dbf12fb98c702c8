"""Years married, overall and by group: the paper's Figures 6 and 7."""

from dataclasses import replace

from components import plots
from components.census_words import place_words, style_of
from components.charts import Bars, Lines, Scale, Series
from components.view import Answer, Block, Link, Prose, Provenance, Text
from data.analysis.assumptions.wives import durations_by_group, indexed_to_newly_wed
from data.analysis.cautions import few_wives
from data.analysis.own_children import Estimates
from data.analysis.trends.results import grouping, simulated_example
from data.library import Library
from data.selection import Selection
from data.selection.resolving import Resolved
from estimators.core.arrays import Floats
from estimators.core.estimate import Estimate
from estimators.core.measures import Measure

_YEARS_COMPARED = list(range(11))
_HEIGHT = 360
_SCALE = Scale("Completed years married", "Years married", word="year", step=5)


def _newly_wed(couples: Floats) -> str:
    return (
        f"The couples who say that they married under a year ago number {couples[0]:,.0f}, against "
        f"{couples[1]:,.0f} at one year."
    )


def _couples(chosen: Resolved, couples: Floats) -> Block:
    series = Series("Couples", dict(enumerate(couples.tolist())), colours={0: plots.ORANGE})
    return Bars([series], _SCALE, Measure("Couples", ",.0f"), height=_HEIGHT).figure(
        id="durations",
        title="Couples by years married",
        subtitle=f"{place_words(chosen)}. Death thins out marriages, so with steady weddings the first year "
        "would hold the most couples. Look too for spikes at 10 and 20.",
        summary=f"{_newly_wed(couples)} The commonest answer is {couples.argmax()}.",
        people=couples,
        notes=["Couples with consistent answers. Overstated durations add exposure, and so lower variant B."],
        sources=[Provenance.of(chosen.dataset)],
    )


def _by_group(chosen: Resolved, name: str, couples: dict[str, Floats]) -> Block:
    title, picked = f"Years married, by {chosen.dataset.group_title(name).lower()}", chosen.group(name)
    indices = {label: indexed_to_newly_wed(n)[_YEARS_COMPARED] for label, n in couples.items() if label}
    drawn = {label: index for label, index in indices.items() if couples[label][0]}
    if not drawn:
        reason = (
            "No group has a couple married for under a year." if indices else "These couples are in no group."
        )
        return Text(id="durations-by-class", title=title, notes=[reason])
    no_base = [Estimate.missing("No couple of one group had been married for under a year.")] * len(
        _YEARS_COMPARED
    )
    series = [
        Series.of(
            label,
            _YEARS_COMPARED,
            index if label in drawn else no_base,
            style_of(chosen, name, label),
            role="main" if label == picked else "usual",
            drawn_as="line",
        )
        for label, index in indices.items()
    ]
    highest, measure = (
        max(drawn, key=lambda label: drawn[label][1]),
        Measure("Couples per 100 married under a year", ".0f"),
    )
    return Lines(series, replace(_SCALE, step=1), measure, from_zero=False, height=_HEIGHT).figure(
        id="durations-by-class",
        title=title,
        subtitle=f"{place_words(chosen.within(name, ''))}. The further a figure is above 100, the more "
        "newly-weds are missing, or have overstated their years married.",
        summary=f"For every 100 couples married under a year, the group with most at one year is {highest}, "
        f"with {drawn[highest][1]:.0f}.",
        people=[couples[label][_YEARS_COMPARED] for label in indices],
        sources=[Provenance.of(chosen.dataset)],
    )


def duration_blocks(library: Library, estimates: Estimates) -> list[Block]:
    chosen = estimates.chosen
    name = grouping(chosen, "social_class")
    couples = durations_by_group(chosen, name)
    if (own := couples.get(chosen.group(name))) is not None:
        answer = Answer(
            title=_newly_wed(own),
            subtitle=f"{place_words(chosen)}. With steady weddings and true answers, the first would be "
            "the larger.",
            cautions=few_wives(estimates.counted("A")),
            people=own[:2],
            sources=[Provenance.of(chosen.dataset)],
        )
        return [answer, _couples(chosen, own), _by_group(chosen, name, couples)]
    notes: list[Prose] = ["No couple in this group gave its years married."]
    if estimates.population.counts.durations is None:
        notes = [
            f"The census of {chosen.year} does not say how long couples had been married, so variant B "
            "cannot be used. The other variants are made for just this case."
        ]
        if example := simulated_example(library):
            notes.append(
                Link(
                    "See years married in the simulated census",
                    "/assumptions",
                    Selection(dataset=example, tab="durations"),
                )
            )
    return [Answer(id="durations", title="There are no years married to show.", notes=notes)]
