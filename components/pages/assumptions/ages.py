"""Children's ages, and the heaping of adults' ages."""

import numpy as np

from components import plots
from components.pages.assumptions.legend import LEGEND
from components.pages.trends.common import place_words
from components.view import Answer, Block, Cell, Column, Figure, Missing, Provenance, Rows, Table, Text
from data.analysis.assumptions.quality import Heaping, age_shift, child_ages, heaping_by_sex
from data.analysis.own_children import Estimates
from data.selection.resolving import Resolved

_STYLES = (plots.Style(plots.PINK), plots.Style(plots.GREEN, "dash"))
_ADULT_AGES = np.arange(15, 71)
_NO_MYERS = "Myers's index needs people in every age group from 10 to 69."
_NO_WHIPPLE = "Whipple's index needs people in every age group from 23 to 62."


def _children(estimates: Estimates) -> Block:
    chosen, children = estimates.chosen, child_ages(estimates.population.counts)
    title, total, smoothed = "Children at each age", children.total, children.smoothed
    if not total[:5].any():
        return Text(id="child-ages", title=title, notes=["This group has no children under five."])
    ages = list(range(len(total)))
    gaps = [count / smooth - 1 if smooth else None for count, smooth in zip(total, smoothed, strict=True)]
    furthest = max(range(5), key=lambda age: abs(gaps[age] or 0))
    colours = [plots.BLUE if age < 5 else plots.tint(plots.BLUE, 0.4) for age in ages]
    hover = [f"Aged {age}: {total[age]:,.0f} counted\n{smoothed[age]:,.0f} when smoothed" for age in ages]
    traces = [
        plots.bars(ages, total, "Counted", colours, hover=hover),
        plots.line(ages, smoothed, "Smoothed", plots.Style(plots.ORANGE), hover=hover),
    ]
    y_range = plots.from_zero(total, smoothed)
    labels = plots.direct_labels([plots.Label("Smoothed", 14.4, smoothed[-1], plots.ORANGE)], y_range)
    return Figure(
        id="child-ages",
        title=title,
        subtitle=f"{place_words(chosen)}. The estimates rest on the dark bars. A dip at 0 or 1 suggests "
        "infants missed, or given the next age up.",
        plot=plots.plot(
            traces,
            plots.axis("Age", dtick=2, range=[-0.6, 14.6], zeroline=False),
            plots.axis("Children", range=y_range),
            labels,
        ),
        summary=f"There are {total[:5].sum():,.0f} children under five. The number aged {furthest} lies "
        f"furthest from the smoothed line, by {abs(gaps[furthest] or 0):.1%}.",
        rows=Rows(
            [
                Column("Age"),
                Column("Counted", ",.0f"),
                Column("Smoothed", ",.0f"),
                Column("Difference", "+.1%"),
            ],
            [[str(age), total[age], smoothed[age], gaps[age]] for age in ages],
        ),
        people=total,
        sources=[Provenance.of(chosen.dataset)],
        height=280,
    )


def _as_written(chosen: Resolved) -> str:
    shift = age_shift(chosen)
    words = f"{'lowered' if shift < 0 else 'raised'} them by {abs(shift)}"
    return f" Ages are as written in the census, before the import {words}." if shift else ""


def _adults(chosen: Resolved, sexes: dict[str, Heaping]) -> Block:
    people = {sex: heaping.people[_ADULT_AGES] for sex, heaping in sexes.items()}
    traces, labels = [], []
    for (sex, counts), style in zip(people.items(), _STYLES, strict=True):
        hover = [f"{sex} aged {age}: {n:,.0f}" for age, n in zip(_ADULT_AGES, counts, strict=True)]
        traces.append(plots.line(_ADULT_AGES, counts, sex, style, 1.5, hover=hover))
        labels.append(plots.label_at_end(_ADULT_AGES, counts, sex, style.colour))
    y_range = plots.from_zero(*people.values())
    indices = [f"{h.whipple:.0f} for {sex.lower()}" for sex, h in sexes.items() if h.whipple == h.whipple]
    return Figure(
        id="adult-ages",
        title="Adults at each age",
        subtitle=f"{place_words(chosen)}. Spikes on round ages are heaping.{_as_written(chosen)}",
        plot=plots.plot(
            traces,
            plots.axis("Age", dtick=10, showgrid=True, range=[15, 70]),
            plots.axis("People", range=y_range),
            plots.direct_labels(labels, y_range, 220),
            margin={"r": 56},
        ),
        summary="The lines give the number at each age from 15 to 70. "
        + (
            f"Whipple's index, where 100 is no heaping, is {' and '.join(indices)}."
            if indices
            else _NO_WHIPPLE
        ),
        rows=Rows(
            [Column("Age"), *(Column(sex, ",.0f") for sex in people)],
            [[str(age), *counts] for age, *counts in zip(_ADULT_AGES, *people.values(), strict=True)],
        ),
        people=list(people.values()),
        sources=[Provenance.of(chosen.dataset)],
        height=280,
    )


def _digits(chosen: Resolved, sexes: dict[str, Heaping]) -> Block:
    title, digits = "Favourite final digits", list(range(10))
    known = {sex: heaping for sex, heaping in sexes.items() if heaping.myers == heaping.myers}
    if not known:
        return Text(id="digits", title=title, notes=[_NO_MYERS])
    traces = [
        plots.bars(
            digits,
            known[sex].digit_shares,
            sex,
            style.colour,
            hover=[
                f"{sex}: {share:.1f}% end in {digit}" for digit, share in enumerate(known[sex].digit_shares)
            ],
        )
        for sex, style in zip(sexes, _STYLES, strict=True)
        if sex in known
    ]
    even = {
        "type": "line",
        "xref": "paper",
        "x0": 0,
        "x1": 1,
        "y0": 10,
        "y1": 10,
        "line": {"width": 1, "dash": "dot"},
    }
    favourites = [
        f"{h.digit_shares.argmax()} ({h.digit_shares.max():.1f}% of {sex.lower()})"
        for sex, h in known.items()
    ]
    return Figure(
        id="digits",
        title=title,
        subtitle=f"{place_words(chosen)}. Ages 10–89. With true ages every bar would reach the dotted line.",
        plot=plots.plot(
            traces,
            plots.axis("Final digit of age", dtick=1, zeroline=False),
            plots.axis("Blended share", ticksuffix="%"),
            shapes=[even],
            **LEGEND,
        ),
        summary=f"Ages most often end in {' and '.join(favourites)}.",
        rows=Rows(
            [Column("Final digit"), *(Column(f"{sex}, %", ".1f") for sex in known)],
            [[str(digit), *(h.digit_shares[digit] for h in known.values())] for digit in digits],
        ),
        sources=[Provenance.of(chosen.dataset)],
        height=280,
    )


def _indices(chosen: Resolved, by_year: dict[int, dict[str, Heaping]]) -> Block:
    def known(value: float, otherwise: str) -> Cell:
        return value if value == value else Missing(otherwise)

    sexes = list(by_year[chosen.year])
    columns = [
        Column(f"{name}, {sex.lower()}", form)
        for name, form in (("Whipple", ".0f"), ("Myers", ".1f"))
        for sex in sexes
    ]
    rows: list[list[Cell]] = [
        [
            str(year),
            *(known(heaping.whipple, _NO_WHIPPLE) for heaping in found.values()),
            *(known(heaping.myers, _NO_MYERS) for heaping in found.values()),
        ]
        for year, found in by_year.items()
    ]
    chance = [h.myers_by_chance for h in by_year[chosen.year].values() if h.myers == h.myers]
    notes = (
        [
            f"In a population the size of {chosen.year}'s, chance alone gives a Myers index of about "
            f"{max(chance):.1f}."
        ]
        if chance
        else []
    )
    return Table(
        id="heaping",
        title="Age heaping at each census",
        subtitle=f"{place_words(chosen, ['year'])}. With no heaping, Whipple's index is 100 and "
        "Myers's is 0.",
        rows=Rows([Column("Census"), *columns], rows),
        notes=[
            *notes,
            "Heaping moves births between single ages. Five-year rates and totals feel it much less.",
        ],
        sources=[Provenance.of(chosen.dataset)],
    )


def _answer(chosen: Resolved, sexes: dict[str, Heaping]) -> Answer:
    sex, heaping = next(iter(sexes.items()))
    title, context = "There are too few people to measure the rounding of ages.", _NO_WHIPPLE
    if heaping.whipple == heaping.whipple:
        title = (
            f"For every 100 {sex.lower()} expected at ages ending in 0 or 5, the census has "
            f"{heaping.whipple:.0f}."
        )
        verdict = (
            "ages were rounded"
            if heaping.whipple - 100 > heaping.whipple_by_chance
            else "there is no clear sign of rounding"
        )
        context = (
            f"This is Whipple's index. Chance alone could move it by {heaping.whipple_by_chance:.0f}, so "
            f"{verdict}."
        )
    return Answer(
        title=title, subtitle=f"{place_words(chosen)}. {context}", sources=[Provenance.of(chosen.dataset)]
    )


def age_blocks(estimates: Estimates) -> list[Block]:
    chosen = estimates.chosen
    by_year = {year: heaping_by_sex(chosen.but(year=year)) for year in chosen.dataset.years}
    sexes = by_year[chosen.year]
    return [
        _answer(chosen, sexes),
        _children(estimates),
        _adults(chosen, sexes),
        _digits(chosen, sexes),
        _indices(chosen, by_year),
    ]
