"""Family size by marriage cohort, from a census's years married and children ever born."""

import math
from collections.abc import Sequence
from dataclasses import replace

from components import plots
from components.pages.cohorts.families import childless, sizes_plot, sizes_rows
from components.pages.cohorts.sources import WEDDING_YEAR, dashed
from components.view import Action, Block, Column, Figure, Provenance, Rows, Text
from data.analysis.cohorts import census
from data.analysis.cohorts.census import EVERYONE, Families
from data.analysis.marital.printed import TEACHING_DATASET
from data.library import Library
from data.selection.resolving import Resolved
from estimators.errors import InputError
from estimators.own_children.rates import Total

_HEIGHT = 330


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


def _mean(group: Families) -> Total:
    lower, upper = (math.nan if limit is None else limit for limit in (group.lower, group.upper))
    return Total(group.mean_children, lower, upper, group.note)


def _means_figure(
    chosen: Resolved, groups: Sequence[Families], by: str, order: Sequence[str], scope: str
) -> Figure:
    heading = "Age at marriage" if by == "age_at_marriage" else "Husband's class"
    traces, labels, drawn = [], [], _drawn(groups)
    for index, name in enumerate(order):
        own = [group for group in drawn if getattr(group, by) == name]
        if not own:
            continue
        style, x = plots.group_style(index), [(group.first_cohort + group.last_cohort) / 2 for group in own]
        y = [group.mean_children for group in own]
        hover = [
            f"{name}, married {_cohort(g)}\n{g.mean_children:.2f} children; {g.wives:,.0f} wives" for g in own
        ]
        marker = {
            "color": style.colour,
            "size": 5,
            "symbol": ["circle-open" if g.is_small else "circle" for g in own],
        }
        clicks = [{"married_at" if by == "age_at_marriage" else "social_class": name}] * len(own)
        traces.append(
            plots.line(
                x, y, dashed(name), style, hover=hover, clicks=clicks, mode="lines+markers", marker=marker
            )
        )
        labels.append(plots.label_at_end(x, y, dashed(name), style.colour, end=0))
    y_range, first = (
        plots.from_zero([group.mean_children for group in drawn]),
        min(label.x for label in labels),
    )
    # Classes lie close together, so their names go in the margin and not across one another's lines.
    labels = [replace(label, x=first) if by == "social_class" else label for label in labels]
    names = plots.direct_labels(labels, y_range, _HEIGHT - 60, side="left").annotations
    ends = (pick(drawn, key=lambda group: group.mean_children) for pick in (min, max))
    fewest, most = (f"{g.mean_children:.1f} ({getattr(g, by)}, married {_cohort(g)})" for g in ends)
    return Figure(
        id=by.replace("_", "-"),
        title=f"Children ever born, by {heading.lower()}",
        subtitle=f"Census: {scope}. Click a line to pick it.",
        plot=plots.plot(
            traces,
            plots.axis(WEDDING_YEAR, tickformat="d", range=[first - 1, chosen.year]),
            plots.axis("Children per wife", range=y_range, side="right"),
            annotations=names,
            margin={"l": 14 + round(6.4 * max(len(name["text"]) for name in names))},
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
            [[getattr(g, by), _cohort(g), dashed(g.years_married), g.wives, _mean(g)] for g in groups],
        ),
        notes=_small_note(groups),
        sources=[Provenance.of(chosen.dataset)],
        height=_HEIGHT,
    )


def _lacking(library: Library, chosen: Resolved, problem: str) -> Text:
    years = census.years_with_families(chosen.dataset)
    ways = [Action(f"Show {year}", {"year": year}) for year in years if year != chosen.year]
    if not years and TEACHING_DATASET in library.names():
        everyone = dict.fromkeys(("year", "place_type", "social_class", "area"))
        ways = [
            Action("Show the simulated census of England and Wales", {"dataset": TEACHING_DATASET} | everyone)
        ]
    return Text(id="problem", title="This census cannot give family sizes", notes=[problem, *ways], width=12)


def census_blocks(library: Library, chosen: Resolved, age: str) -> list[Block]:
    try:
        groups = census.families(chosen, age)
    except InputError as error:
        return [_lacking(library, chosen, str(error))]
    own_class, brides = (
        chosen.selection.social_class or EVERYONE,
        f", married at {dashed(age)}" * (age != EVERYONE),
    )
    by_age = [g for g in groups if g.social_class == own_class and g.age_at_marriage != EVERYONE]
    every_class = chosen.but(social_class="")
    by_class = census.families(every_class, age) if chosen.selection.social_class else groups
    by_class = [g for g in by_class if g.social_class != EVERYONE and g.age_at_marriage == age]
    whole = [g for g in groups if (g.social_class, g.age_at_marriage) == (own_class, age)]
    shares = {_cohort(g): g.percent_by_size for g in _drawn(whole)}
    blocks: list[Block] = []
    if by_age:
        blocks.append(
            _means_figure(chosen, by_age, "age_at_marriage", list(census.AGE_GROUPS), chosen.description)
        )
    if by_class:
        classes = chosen.dataset.labels("social_class")
        blocks.append(
            _means_figure(chosen, by_class, "social_class", classes, every_class.description + brides)
        )
    if shares:
        sizes = Figure(
            id="census-sizes",
            title="Family sizes in each marriage cohort",
            subtitle=f"Census: {chosen.description}{brides}. {childless(shares)}",
            plot=sizes_plot(shares, WEDDING_YEAR),
            summary=childless(shares),
            rows=sizes_rows({_cohort(g): g.percent_by_size for g in whole}, "Cohort"),
            notes=_small_note(whole),
            sources=[Provenance.of(chosen.dataset)],
            width=12 if by_class else 6,
            height=_HEIGHT + 40,
        )
        blocks.append(sizes)
    return blocks
