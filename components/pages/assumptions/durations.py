"""Years married, overall and by group: the paper's Figures 6 and 7."""

from components import plots
from components.pages.trends.common import place_words
from components.view import Answer, Block, Cell, Column, Figure, Link, Missing, Prose, Provenance, Rows, Text
from data.analysis.assumptions.wives import durations_by_group, indexed_to_newly_wed
from data.analysis.cautions import few_wives
from data.analysis.own_children import Estimates
from data.analysis.trends.results import grouping, simulated_example
from data.library import Library
from data.selection import Selection
from data.selection.resolving import Resolved
from estimators.own_children.counts import Floats

_YEARS_COMPARED = list(range(11))
_HEIGHT = 360


def _newly_wed(couples: Floats) -> str:
    return (
        f"The couples who say that they married under a year ago number {couples[0]:,.0f}, against "
        f"{couples[1]:,.0f} at one year."
    )


def _couples(chosen: Resolved, couples: Floats) -> Figure:
    years = list(range(len(couples)))
    hover = [f"Married {year} years: {couples[year]:,.0f} couples" for year in years]
    colours = [plots.ORANGE if year == 0 else plots.BLUE for year in years]
    return Figure(
        id="durations",
        title="Couples by years married",
        subtitle=f"{place_words(chosen)}. Death thins out marriages, so with steady weddings the first bar "
        "would be the tallest. Look too for spikes at 10 and 20.",
        plot=plots.plot(
            [plots.bars(years, couples, "Couples", colours, hover=hover)],
            plots.axis("Completed years married", dtick=5, zeroline=False),
            plots.axis("Couples"),
        ),
        summary=f"{_newly_wed(couples)} The commonest answer is {couples.argmax()}.",
        rows=Rows(
            [Column("Years married"), Column("Couples", ",.0f")], [[str(y), couples[y]] for y in years]
        ),
        people=couples,
        notes=["Couples with consistent answers. Overstated durations add exposure, and so lower variant B."],
        sources=[Provenance.of(chosen.dataset)],
        height=_HEIGHT,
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
    traces, labels = [], []
    for label, index in drawn.items():
        style = plots.group_style(chosen.dataset.labels(name).index(label))
        hover = [f"{label}\n{year} years: {index[year]:.0f}" for year in _YEARS_COMPARED]
        traces.append(
            plots.line(_YEARS_COMPARED, index, label, style, 4 if label == picked else 2, hover=hover)
        )
        labels.append(plots.label_at_end(_YEARS_COMPARED, index, label, style.colour))
    y_range = [
        min(index.min() for index in drawn.values()) - 5,
        max(index.max() for index in drawn.values()) + 5,
    ]
    highest = max(drawn, key=lambda label: drawn[label][1])
    no_base = Missing("No couple of this group has been married for under a year.")
    rows: list[list[Cell]] = [
        [str(year), *(index[year] if label in drawn else no_base for label, index in indices.items())]
        for year in _YEARS_COMPARED
    ]
    return Figure(
        id="durations-by-class",
        title=title,
        subtitle=f"{place_words(chosen.within(name, ''))}. The further a line climbs above 100, the more "
        "newly-weds are missing, or have overstated their years married.",
        plot=plots.plot(
            traces,
            plots.axis("Completed years married", dtick=1, range=[0, _YEARS_COMPARED[-1]], tickangle=0),
            plots.axis("Couples per 100 married under a year", range=y_range),
            plots.direct_labels(labels, y_range, _HEIGHT - 60),
        ),
        summary=f"For every 100 couples married under a year, the group with most at one year is {highest}, "
        f"with {drawn[highest][1]:.0f}.",
        rows=Rows([Column("Years married"), *(Column(label, ".0f") for label in indices)], rows),
        people=[couples[label][_YEARS_COMPARED] for label in indices],
        sources=[Provenance.of(chosen.dataset)],
        height=_HEIGHT,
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
