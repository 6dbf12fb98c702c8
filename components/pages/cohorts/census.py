"""Family size by marriage cohort, from a census's years married and children ever born."""

import math
from collections.abc import Sequence

from components import plots
from components.pages.cohorts.families import childless, sizes_plot, sizes_rows
from components.pages.cohorts.sources import dashed
from components.view import Action, Block, Column, Figure, Provenance, Rows, Text
from data.analysis import cohorts_census as census
from data.analysis.cohorts_census import EVERYONE, Families
from data.analysis.groups import Resolved
from data.analysis.printed import TEACHING_DATASET
from data.library import Library
from estimators.errors import InputError
from estimators.own_children.rates import Total

_HEIGHT = 330


def _cohort(group: Families) -> str:
    return f"{group.first_cohort}–{group.last_cohort % 100:02}"


def _mean(group: Families) -> Total:
    lower, upper = (math.nan if limit is None else limit for limit in (group.lower, group.upper))
    return Total(group.mean_children, lower, upper, group.note)


def _means_figure(
    chosen: Resolved, groups: Sequence[Families], by: str, order: Sequence[str], scope: str
) -> Figure:
    heading = "Age at marriage" if by == "age_at_marriage" else "Husband's class"
    traces = []
    for index, name in enumerate(order):
        own = [group for group in groups if getattr(group, by) == name]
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
    ends = (pick(groups, key=lambda group: group.mean_children) for pick in (min, max))
    fewest, most = (f"{g.mean_children:.1f} ({getattr(g, by)}, married {_cohort(g)})" for g in ends)
    return Figure(
        id=by.replace("_", "-"),
        title=f"Children ever born, by {heading.lower()}",
        subtitle=f"{scope}. Open circles rest on fewer than {census.FEW_WIVES} wives.",
        plot=plots.plot(
            traces,
            plots.axis("Year of marriage", tickformat="d"),
            plots.axis("Children per wife", range=plots.from_zero([g.mean_children for g in groups])),
            showlegend=True,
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
        groups = census.families(chosen)
    except InputError as error:
        return [_lacking(library, chosen, str(error))]
    own_class, brides = (
        chosen.selection.social_class or EVERYONE,
        f", married at {dashed(age)}" * (age != EVERYONE),
    )
    by_age = [g for g in groups if g.social_class == own_class and g.age_at_marriage != EVERYONE]
    every_class = chosen.but(social_class="")
    by_class = census.families(every_class) if chosen.selection.social_class else groups
    by_class = [g for g in by_class if g.social_class != EVERYONE and g.age_at_marriage == age]
    shares = {
        _cohort(g): g.percent_by_size
        for g in groups
        if (g.social_class, g.age_at_marriage) == (own_class, age)
    }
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
            subtitle=f"{chosen.description}{brides}. {childless(shares)}",
            plot=sizes_plot(shares, "Year of marriage"),
            summary=childless(shares),
            rows=sizes_rows(shares, "Cohort"),
            sources=[Provenance.of(chosen.dataset)],
            width=12 if by_class else 6,
            height=_HEIGHT,
        )
        blocks.append(sizes)
    return blocks
