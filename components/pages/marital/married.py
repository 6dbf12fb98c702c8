"""Proportions married, by age and sex."""

import numpy as np

from components import plots
from components.view import Cell, Column, Figure, Missing, Provenance, Rows
from data.analysis.own_children import Estimates
from estimators.own_children.nuptiality import marriage_pattern
from estimators.own_children.rates import Total

_AGES = np.arange(15, 55)


def married_figure(estimates: Estimates, width: int) -> Figure:
    counts = estimates.population.counts
    sexes = [
        ("Women", counts.women, plots.Style(plots.PINK)),
        ("Men", counts.men, plots.Style(plots.GREEN, "dash")),
    ]
    sexes = sexes if counts.all_women else sexes[1:]
    traces, annotations, means = [], [], []
    shares: list[list[Cell]] = []
    mean_row: list[Cell] = ["Singulate mean age at marriage"]
    for name, people, style in sexes:
        pattern = marriage_pattern(people.n)
        percent = 100 * pattern.share_married[_AGES]
        hover = [
            f"{name} aged {age}\n{share:.0f}% married"
            for age, share in zip(_AGES, percent.tolist(), strict=True)
        ]
        traces.append(plots.line(_AGES, percent, name, style, hover=hover))
        mean = "unknown" if pattern.note else f"{pattern.mean_age_at_marriage:.1f}"
        means.append(f"{name.lower()} {mean}")
        # Below the curves, where the plot is empty: in nearly every population most have married by 40.
        place = {"xanchor": "right", "yanchor": "bottom", "yshift": 4 + 16 * (name == "Women")}
        annotations.append(
            plots.note_at(54, 0, f"{'—' if name == 'Women' else '- -'} {name}", style.colour, **place)
        )
        shares.append(
            [share if share == share else Missing("Nobody of this age.") for share in percent.tolist()]
        )
        mean_row.append(Total(pattern.mean_age_at_marriage, note=pattern.note))
    mean_ages = f"Mean age at marriage (SMAM): {', '.join(means)}."
    rows: list[list[Cell]] = [[str(age), *cells] for age, *cells in zip(_AGES, *shares, strict=True)]
    return Figure(
        id="married",
        title="Share married, by age",
        subtitle=f"{estimates.chosen.description}. {mean_ages}",
        plot=plots.plot(
            traces,
            plots.axis("Age", range=[15, 54], dtick=10, tick0=20),
            plots.axis("Living with a spouse", range=[0, 101], ticksuffix="%"),
            annotations=annotations,
            margin={"l": 60, "b": 44},
        ),
        summary=f"The share of each age who are married and living with their spouse. {mean_ages}",
        rows=Rows(
            [Column("Age"), *(Column(f"{name} married, %", ".1f") for name, *_ in sexes)], [mean_row, *rows]
        ),
        notes=[] if counts.all_women else ["Men only: unmarried women have no social class."],
        sources=[Provenance.of(estimates.chosen.dataset)],
        width=width,
        height=226,
    )
