"""Family size by marriage cohort, from a census's years married and children ever born."""

from collections.abc import Sequence
from dataclasses import replace

from components import plots
from components.pages.cohorts.census_progression import census_answer, progression_blocks
from components.pages.cohorts.families import childless, sizes_plot, sizes_rows
from components.pages.cohorts.sources import WEDDING_YEAR, dashed
from components.pages.trends.common import place_words
from components.pages.trends.controls import choosing, grouping_control
from components.view import Action, Answer, Block, Column, Control, Figure, Option, Provenance, Rows
from data.analysis.cautions import wives_in_words
from data.analysis.cohorts import census
from data.analysis.cohorts.census import EVERYONE, Families
from data.analysis.comparison import MOST_GROUPS
from data.analysis.trends.results import grouping, simulated_example
from data.library import Library
from data.selection.resolving import Resolved
from estimators.errors import InputError

_HEIGHT = 330
_BY_AGE = "age_at_marriage"
_HEADINGS = {_BY_AGE: "Age at marriage", "social_class": "Husband's class"}


def _cohort(group: Families) -> str:
    return f"{group.first_cohort}–{group.last_cohort}"


def _drawn(groups: Sequence[Families]) -> Sequence[Families]:
    """The oldest cohorts have few survivors, whose noise would fill the figure. A small census keeps them."""
    solid = [group for group in groups if not group.is_small]
    return solid if 2 * len(solid) > len(groups) else groups


def _small_note(groups: Sequence[Families]) -> list[str]:
    if not any(group.is_small for group in groups):
        return []
    treatment = (
        "are in the table only" if len(_drawn(groups)) < len(groups) else "are drawn, and are unreliable"
    )
    return [f"Cohorts of fewer than {census.FEW_WIVES} wives {treatment}."]


def _means_figure(
    chosen: Resolved, groups: Sequence[Families], name: str, order: Sequence[str], scope: str
) -> Figure:
    """By `age_at_marriage`, or by one of the dataset's groups."""
    by = name if name == _BY_AGE else "group"
    heading = _HEADINGS.get(name) or chosen.dataset.group_title(name)
    traces, labels, drawn = [], [], _drawn(groups)
    for index, label in enumerate(order):
        own = [group for group in drawn if getattr(group, by) == label]
        if not own:
            continue
        style, x = plots.group_style(index), [(group.first_cohort + group.last_cohort) / 2 for group in own]
        y = [group.mean_children for group in own]
        hover = [
            f"{label}, married {_cohort(g)}\n{g.mean_children:.2f} children; {g.wives:,.0f} wives"
            for g in own
        ]
        marker = {
            "color": style.colour,
            "size": 5,
            "symbol": ["circle-open" if g.is_small else "circle" for g in own],
        }
        clicks = [
            {"married_at": label} if name == _BY_AGE else choosing(chosen.within(name, label), name)
        ] * len(own)
        traces.append(
            plots.line(
                x, y, dashed(label), style, hover=hover, clicks=clicks, mode="lines+markers", marker=marker
            )
        )
        labels.append(plots.label_at_end(x, y, dashed(label), style.colour, end=0))
    y_range, first = (
        plots.from_zero([group.mean_children for group in drawn]),
        min(label.x for label in labels),
    )
    # Groups lie close together, so their names go in the margin and not across one another's lines.
    labels = [replace(label, x=first) if by == "group" else label for label in labels]
    names = plots.direct_labels(labels, y_range, _HEIGHT - 60, side="left").annotations
    ends = (pick(drawn, key=lambda group: group.mean_children) for pick in (min, max))
    fewest, most = (f"{g.mean_children:.1f} ({getattr(g, by)}, married {_cohort(g)})" for g in ends)
    return Figure(
        id=name.replace("_", "-") if name in _HEADINGS else "by-group",
        title="Children ever born, by "
        f"{(heading if name == _BY_AGE else chosen.dataset.group_title(name)).lower()}",
        subtitle=f"{scope}.",
        prompt="Click a line to pick it.",
        basis=f"From {wives_in_words(sum(group.wives for group in groups))}",
        plot=plots.plot(
            traces,
            plots.axis(WEDDING_YEAR, tickformat="d", range=[first - 1, chosen.year]),
            plots.axis("Children per wife", range=y_range, side="right"),
            annotations=names,
            margin={"l": 14 + 7 * max(len(note["text"]) for note in names)},
        ),
        summary=f"Mean family size runs from {fewest} to {most}.",
        rows=Rows(
            [
                Column(heading),
                Column("Cohort"),
                Column("Years married"),
                Column("Wives", ",.0f"),
                Column("Children", ".2f"),
            ],
            [[getattr(g, by), _cohort(g), dashed(g.years_married), g.wives, g.mean] for g in groups],
        ),
        notes=_small_note(groups),
        sources=[Provenance.of(chosen.dataset)],
        height=_HEIGHT,
    )


def _lacking(library: Library, chosen: Resolved, problem: str) -> Answer:
    years = census.years_with_families(chosen.dataset)
    ways = [Action(f"Show {year}", {"year": year}) for year in years if year != chosen.year]
    if not years and (example := simulated_example(library)):
        everyone = dict.fromkeys(("year", "place_type", "social_class", "area", "where"))
        ways = [Action("Show the simulated census of England and Wales", {"dataset": example} | everyone)]
    return Answer(id="problem", title="This census cannot give family sizes.", notes=[problem, *ways])


def _all_wives_figure(chosen: Resolved, whole: Sequence[Families], brides: str) -> Figure:
    """For a census too small to divide: each cohort as a whole, with its interval."""
    dots = [
        plots.Ranked(_cohort(g), g.mean.value, g.mean.lower, g.mean.upper, is_hollow=g.is_small)
        for g in whole
    ]
    return Figure(
        id="all-wives",
        title="Children ever born, by the year of the wedding",
        subtitle=f"{place_words(chosen)}{brides}. With 95% intervals. Finer groups, below, are "
        "mostly chance.",
        plot=plots.ranked_dots(dots, "Children per wife", in_order=True),
        summary=f"The latest cohort, of {dots[-1].label}, had borne {dots[-1].value:.1f} children so far.",
        rows=Rows(
            [Column("Cohort"), Column("Wives", ",.0f"), Column("Children", ".2f")],
            [[_cohort(g), g.wives, g.mean] for g in whole],
        ),
        basis=f"From {wives_in_words(sum(group.wives for group in whole))}",
        sources=[Provenance.of(chosen.dataset)],
        width=12,
        height=plots.ranked_height(len(dots)),
    )


def _sizes_figure(chosen: Resolved, whole: Sequence[Families], brides: str) -> Figure:
    shares = {_cohort(g): g.percent_by_size for g in _drawn(whole)}
    return Figure(
        id="census-sizes",
        title="Family sizes in each marriage cohort",
        subtitle=f"{place_words(chosen)}{brides}. {childless(shares)}",
        plot=sizes_plot(shares, WEDDING_YEAR),
        summary=childless(shares),
        rows=sizes_rows({_cohort(g): g.percent_by_size for g in whole}, "Cohort"),
        notes=_small_note(whole),
        basis=f"From {wives_in_words(sum(group.wives for group in whole))}",
        people=[group.wives_by_size for group in whole],
        sources=[Provenance.of(chosen.dataset)],
        width=12,
        height=_HEIGHT + 40,
    )


def census_parts(library: Library, chosen: Resolved, age: str) -> tuple[list[Block], list[Control]]:
    name = grouping(chosen, "social_class")
    own, wider = chosen.group(name) or EVERYONE, chosen.within(name, "")
    try:
        groups = census.families(chosen, (), name)
        if not (whole := [g for g in groups if g.age_at_marriage == age]):
            raise InputError(f"Too few wives of that age at marriage answered in {chosen.description}.")
    except InputError as error:
        return [_lacking(library, chosen, str(error))], []
    brides = f", married at {dashed(age)}" * (age != EVERYONE)
    band, by_age = (
        census.usual_band(whole, chosen.selection.duration),
        [g for g in groups if g.age_at_marriage != EVERYONE],
    )
    # Progression needs one age at marriage: the chosen one, or else the commonest.
    candidates = [g for g in (by_age if age == EVERYONE else whole) if g.years_married == band]
    one_age = max(candidates, key=lambda g: g.wives).age_at_marriage if candidates else age
    labels = chosen.compared(name, MOST_GROUPS)
    parts = [g for g in census.families(wider, {age, one_age}, name) if g.group in labels]
    by_group = [g for g in parts if g.age_at_marriage == age]

    lead = next(g for g in whole if g.years_married == band)
    blocks: list[Block] = [
        census_answer(
            chosen, lead, [g for g in by_group if g.years_married == band and own == EVERYONE], brides
        )
    ]
    if any(g.is_small for g in _drawn(by_age)):
        blocks.append(_all_wives_figure(chosen, whole, brides))
    if by_age:
        blocks.append(_means_figure(chosen, by_age, _BY_AGE, list(census.AGE_GROUPS), place_words(chosen)))
    if by_group:
        blocks.append(
            _means_figure(chosen, by_group, name, chosen.dataset.labels(name), place_words(wider) + brides)
        )
    blocks += progression_blocks(
        chosen,
        name,
        [g for g in groups if g.age_at_marriage == one_age],
        [g for g in parts if (g.age_at_marriage, g.years_married) == (one_age, band)],
        band,
    )
    options = {
        g.years_married: Option(census.shortest_marriage(g) + 1, dashed(g.years_married))
        for g in whole[::-1]
        if census.shortest_marriage(g) <= 50
    }
    duration = Control("duration", options=list(options.values()), value=census.shortest_marriage(lead) + 1)
    return [*blocks, _sizes_figure(chosen, whole, brides)], [
        duration,
        grouping_control(chosen, "social_class"),
    ]
