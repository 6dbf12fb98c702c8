"""Proportions married, by age and sex, and the curve that variant F fits to them."""

from typing import Literal

import numpy as np

from components import plots
from components.pages.marital.series import place_and_year
from components.view import Cell, Column, Figure, Missing, Provenance, Rows
from data.analysis.own_children import Estimates
from data.analysis.withholding import FEW_PEOPLE, few_people
from estimators.own_children.counts import Floats
from estimators.own_children.marriage_curve import CURVE_AGES
from estimators.own_children.nuptiality import pooled_shares, steady_width
from estimators.own_children.results import Total

_STYLES: dict[Literal["women", "men"], plots.Style] = {
    "women": plots.Style(plots.PINK),
    "men": plots.Style(plots.GREEN, "dash"),
}
_FITTED = plots.VARIANT_STYLES["F"]


def _cells(percent: Floats, is_withheld: list[bool]) -> list[Cell]:
    return [
        Missing(FEW_PEOPLE) if withheld else share if share == share else Missing("Nobody of this age.")
        for share, withheld in zip(percent.tolist(), is_withheld, strict=True)
    ]


def married_figure(estimates: Estimates, width: int, with_curve: bool = False) -> Figure:
    dataset, has_women = estimates.chosen.dataset, estimates.population.counts.all_women
    patterns = {sex: estimates.marriage(sex) for sex in _STYLES if has_women or sex == "men"}
    people = [pattern.people[CURVE_AGES] / estimates.population.mean_weight for pattern in patterns.values()]
    span = steady_width(people)
    x = CURVE_AGES[span // 2 :: span]
    ages = [str(age) if span == 1 else f"{age}-{age + span - 1}" for age in CURVE_AGES[::span]]
    traces, key, columns, counted = [], [], {}, []

    def add(name: str, title: str, shares: Floats, of: Floats, style: plots.Style, **looks: object) -> None:
        percent, totals = pooled_shares(100 * shares, of, span)
        is_withheld = few_people(dataset, totals)
        percent[is_withheld] = np.nan
        hover = [
            f"{name}, aged {age}\n{share:.0f}%" for age, share in zip(ages, percent.tolist(), strict=True)
        ]
        traces.append(plots.line(x, percent, name, style, 2, hover=hover, **looks))
        columns[title] = _cells(percent, is_withheld.tolist())
        counted.extend(totals[~is_withheld].tolist())

    for sex, pattern in patterns.items():
        name, style = sex.capitalize(), _STYLES[sex]
        add(name, f"{name} married, %", pattern.share_married[CURVE_AGES], pattern.people[CURVE_AGES], style)
        key.append((f"{'—' if sex == 'women' else '- -'} {name} living with a spouse", style.colour))
    if with_curve and not estimates.obstacle("F"):
        curve = estimates.population.marriage_curve
        add(
            "Women ever married",
            "Women ever married, %",
            curve.observed_share,
            curve.women,
            _FITTED,
            mode="markers",
        )
        hover = [
            f"Fitted curve, age {age}\n{share:.0%}"
            for age, share in zip(CURVE_AGES, curve.share, strict=True)
        ]
        traces.append(plots.line(CURVE_AGES, 100 * curve.share, "Fitted curve", _FITTED, 2.5, hover=hover))
        columns["Fitted curve, %"] = list(100 * curve.share[span // 2 :: span])
        key.insert(0, ("• Women ever married, with F's fitted curve", _FITTED.colour))

    means = [Total(one.mean_age_at_marriage, note=one.note or one.caution) for one in patterns.values()]
    named = list(zip(patterns, means, strict=True))
    in_words = [f"{sex} {mean.value:.1f}" for sex, mean in named if mean.value > 0]
    mean_ages = f" Mean age at marriage (SMAM): {', '.join(in_words)}." * bool(in_words)
    notes = [
        f"Mean age at marriage of {sex}{' not given' * (not mean.value > 0)}. {mean.note}"
        for sex, mean in named
        if mean.note
    ]
    notes += ["Ages are grouped in fives, since single years hold too few people."] * (span > 1)
    if not has_women:
        borrowed = " The curve is that of all the women of the place." * ("Fitted curve, %" in columns)
        notes.append(f"Unmarried women do not belong to a group that goes by the husband.{borrowed}")
    # Below the curves, where the plot is empty: in nearly every population most have married by 40.
    corner = {"xanchor": "right", "yanchor": "bottom"}
    annotations = [
        plots.note_at(54, 0, *entry, yshift=4 + 17 * row, **corner) for row, entry in enumerate(key[::-1])
    ]
    mean_row: list[Cell] = ["Singulate mean age at marriage", *means, *[None] * (len(columns) - len(means))]
    return Figure(
        id="married",
        title="Share married, by age",
        subtitle=f"{place_and_year(estimates)}.{mean_ages}",
        plot=plots.plot(
            traces,
            plots.axis("Age", range=[15, 54], dtick=5, tick0=15),
            plots.axis("Share of each age", range=[0, 103], ticksuffix="%"),
            annotations=annotations,
            margin={"l": 66, "b": 48},
        ),
        summary=f"The lines give the share of each age who live with a spouse.{mean_ages}",
        rows=Rows(
            [Column("Age"), *(Column(title, ".1f") for title in columns)],
            [mean_row, *zip(ages, *columns.values(), strict=True)],
        ),
        notes=notes,
        people=counted,
        sources=[Provenance.of(dataset)],
        width=width,
        height=300,
    )
