"""Children's ages, and the heaping of adults' ages."""

import math

import numpy as np

from components import plots
from components.census_words import place_words
from components.charts import Bars, Guide, Lines, Scale, Series
from components.view import Answer, Block, Cell, Column, Provenance, Rows, Table, Text
from data.analysis.assumptions.quality import Heaping, age_shift, child_ages, heaping_by_sex
from data.analysis.own_children import Estimates
from data.selection.resolving import Resolved
from estimators.core.differences import chance_of_gap
from estimators.core.estimate import Estimate
from estimators.core.measures import Measure
from estimators.core.verdict import judge
from estimators.core.wording import with_and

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
    older = {age: plots.tint(plots.BLUE, 0.4) for age in ages[5:]}
    series = [
        Series.of("Counted", ages, total, colours=older),
        Series.of("Smoothed", ages, smoothed, plots.Style(plots.ORANGE), drawn_as="line"),
    ]
    chart = Bars(series, Scale("Age", word="age", step=2), Measure("Children", ",.0f"))
    return chart.figure(
        id="child-ages",
        title=title,
        subtitle=f"{place_words(chosen)}. The estimates rest on those under five. A dip at 0 or 1 suggests "
        "infants missed, or given the next age up.",
        summary=f"There are {total[:5].sum():,.0f} children under five. The number aged {furthest} lies "
        f"furthest from the smoothed line, by {abs(gaps[furthest] or 0):.1%}.",
        rows=chart.rows.with_column(Column("Difference", "+.1%"), gaps),
        people=total,
        sources=[Provenance.of(chosen.dataset)],
    )


def _as_written(chosen: Resolved) -> str:
    shift = age_shift(chosen)
    words = f"{'lowered' if shift < 0 else 'raised'} them by {abs(shift)}"
    return f" Ages are as written in the census, before the import {words}." if shift else ""


def _adults(chosen: Resolved, sexes: dict[str, Heaping]) -> Block:
    people = {sex: heaping.people[_ADULT_AGES] for sex, heaping in sexes.items()}
    series = [
        Series.of(sex, _ADULT_AGES.tolist(), n, style)
        for (sex, n), style in zip(people.items(), _STYLES, strict=True)
    ]
    indices = [
        f"{one.whipple:.0f} for {sex.lower()}" for sex, one in sexes.items() if math.isfinite(one.whipple)
    ]
    whipple = f"Whipple's index, where 100 is no heaping, is {with_and(indices)}." if indices else _NO_WHIPPLE
    return Lines(series, Scale("Age", word="age", step=10), Measure("People", ",.0f")).figure(
        id="adult-ages",
        title="Adults at each age",
        subtitle=f"{place_words(chosen)}. Spikes on round ages are heaping.{_as_written(chosen)}",
        summary=f"The lines give the number at each age from 15 to 70. {whipple}",
        people=list(people.values()),
        sources=[Provenance.of(chosen.dataset)],
    )


def _digits(chosen: Resolved, sexes: dict[str, Heaping]) -> Block:
    title, digits = "Favourite final digits", list(range(10))
    known = {sex: heaping for sex, heaping in sexes.items() if math.isfinite(heaping.myers)}
    if not known:
        return Text(id="digits", title=title, notes=[_NO_MYERS])
    series = [
        Series.of(sex, digits, known[sex].digit_shares, style, heading=f"{sex}, %")
        for sex, style in zip(sexes, _STYLES, strict=True)
        if sex in known
    ]
    scale = Scale("Final digit of age", "Final digit", word="ending in")
    favourites = [
        f"{h.digit_shares.argmax()} ({h.digit_shares.max():.1f}% of {sex.lower()})"
        for sex, h in known.items()
    ]
    return Bars(
        series, scale, Measure("Blended share", unit="%"), guides=[Guide(10, colour=plots.INK)]
    ).figure(
        id="digits",
        title=title,
        subtitle=f"{place_words(chosen)}. Ages 10–89. With true ages every digit would have 10%.",
        summary=f"Ages most often end in {with_and(favourites)}.",
        sources=[Provenance.of(chosen.dataset)],
    )


def _indices(chosen: Resolved, by_year: dict[int, dict[str, Heaping]]) -> Block:
    def known(value: float, otherwise: str) -> Cell:
        return Estimate.missing(otherwise) if math.isnan(value) else value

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
    chance = [h.myers_by_chance for h in by_year[chosen.year].values() if math.isfinite(h.myers)]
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


def heaping_answer(chosen: Resolved, sexes: dict[str, Heaping]) -> Answer:
    sex, heaping = next(iter(sexes.items()))
    title, context = "There are too few people to measure the rounding of ages.", _NO_WHIPPLE
    if math.isfinite(heaping.whipple):
        title = (
            f"For every 100 {sex.lower()} expected at ages ending in 0 or 5, the census has "
            f"{heaping.whipple:.0f}."
        )
        excess, margin = heaping.whipple - 100, heaping.whipple_by_chance
        verdict = judge(chance_of_gap(Estimate(excess, excess - margin, excess + margin)))
        rounded = (
            "So ages were rounded."
            if verdict.differs and excess > 0
            else "There is no clear sign of rounding."
        )
        context = f"This is Whipple's index. {verdict.sentence('its distance from 100')} {rounded}"
    return Answer(
        title=title, subtitle=f"{place_words(chosen)}. {context}", sources=[Provenance.of(chosen.dataset)]
    )


def age_blocks(estimates: Estimates) -> list[Block]:
    chosen = estimates.chosen
    by_year = {year: heaping_by_sex(chosen.but(year=year)) for year in chosen.dataset.years}
    sexes = by_year[chosen.year]
    return [
        heaping_answer(chosen, sexes),
        _children(estimates),
        _adults(chosen, sexes),
        _digits(chosen, sexes),
        _indices(chosen, by_year),
    ]
