"""Proportions married, by age and sex, and the curve that variant F fits to them."""

from dataclasses import replace
from typing import Any

from components import plots
from components.census_words import age_scale
from components.charts import Lines, Series
from components.pages.marital.series import place_and_year
from components.view import Block, Cell, Provenance
from data.analysis.families.marriage import Sex, age_at_marriage
from data.analysis.own_children import Estimates
from data.analysis.withholding import FEW_PEOPLE, few_people
from estimators.core.arrays import Floats
from estimators.core.estimate import Estimate
from estimators.core.measures import Measure
from estimators.core.wording import estimate_text, joined
from estimators.own_children.marriage_curve import CURVE_AGES
from estimators.own_children.nuptiality import pooled_shares, steady_width

_STYLES: dict[Sex, plots.Style] = {
    "women": plots.Style(plots.PINK),
    "men": plots.Style(plots.GREEN, "dash"),
}
_FITTED = plots.VARIANT_STYLES["F"]


def _pooled(estimates: Estimates, shares: Floats, people: Floats, span: int) -> tuple[list[Estimate], Floats]:
    """Per cent in groups of `span` ages, and the numbers of people behind those that are shown."""
    percent, totals = pooled_shares(100 * shares, people, span)
    is_withheld = few_people(estimates.chosen.dataset, totals)
    cells = [
        Estimate.missing(FEW_PEOPLE) if withheld else Estimate.of(share, "Nobody is of that age.")
        for share, withheld in zip(percent.tolist(), is_withheld.tolist(), strict=True)
    ]
    return cells, totals[~is_withheld]


def married_figure(estimates: Estimates, width: int, with_curve: bool, single_ages: bool) -> Block:
    has_women = estimates.population.counts.all_women
    patterns = {sex: estimates.marriage(sex) for sex in _STYLES if has_women or sex == "men"}
    people = [pattern.people[CURVE_AGES] / estimates.population.mean_weight for pattern in patterns.values()]
    span = 1 if single_ages else steady_width(people)
    scale = age_scale(
        "Age", [str(age) if span == 1 else f"{age}-{age + span - 1}" for age in CURVE_AGES[::span]]
    )
    series, counted = [], []

    def add(name: str, shares: Floats, of: Floats, style: plots.Style, **looks: Any) -> None:
        cells, totals = _pooled(estimates, shares, of, span)
        series.append(Series.of(name, scale.names, cells, style, **looks))
        counted.extend(totals.tolist())

    for sex, pattern in patterns.items():
        name, shares = f"{sex.capitalize()} living with a spouse", pattern.share_married[CURVE_AGES]
        heading = f"{sex.capitalize()} married, %"
        add(name, shares, pattern.people[CURVE_AGES], _STYLES[sex], heading=heading, drawn_as="line")
    if has_curve := with_curve and not estimates.obstacle("F"):
        curve = estimates.population.marriage_curve
        add(
            "Women ever married",
            curve.observed_share,
            curve.women,
            _FITTED,
            heading="Women ever married, %",
            drawn_as="dots",
        )
        fitted = 100 * curve.share[span // 2 :: span]
        series.append(
            Series.of(
                "Fitted curve", scale.names, fitted, _FITTED, heading="Fitted curve, %", drawn_as="line"
            )
        )

    means = {sex: age_at_marriage(estimates, sex) for sex in patterns}
    known = ", ".join(f"{sex} {estimate_text(mean, '.1f')}" for sex, mean in means.items() if mean.is_known)
    notes = [
        f"Mean age at marriage of {sex}{'' if mean.is_known else ' not given'}. {mean.note}"
        for sex, mean in means.items()
        if mean.note
    ]
    if span > 1:
        notes.append("Ages are grouped in fives, since single years hold too few people.")
    if not has_women:
        borrowed = "The curve is that of all the women of the place." if has_curve else ""
        notes.append(joined("Unmarried women do not belong to a group that goes by the husband.", borrowed))
    measure = Measure("Share of each age", ".0f", "%")
    chart = Lines(series, scale, measure, table_format=".1f", reach=[97], height=330, names_at="key")
    unsmoothed = [one.unsmoothed_age for one in patterns.values()]
    mean_row: list[Cell] = [
        "Singulate mean age at marriage",
        *unsmoothed,
        *[None] * (len(series) - len(means)),
    ]
    return chart.figure(
        id="married",
        title="Share married, by age",
        subtitle=joined(f"{place_and_year(estimates)}.", known and f"Mean age at marriage (SMAM): {known}."),
        rows=replace(chart.rows, cells=[mean_row, *chart.rows.cells], hidden=[0]),
        notes=notes,
        people=counted,
        sources=[Provenance.of(estimates.chosen.dataset)],
        width=width,
    )
