"""The same births stacked two ways, and laid out on a Lexis diagram."""

from typing import Any

import numpy as np

from components import plots
from components.pages.cohorts.sources import RATE, WEDDING_YEAR, Cohorts, number, year_axis_step
from components.view import Action, Answer, Column, Figure, Rows
from data.analysis.cohorts import results as analysis
from estimators.cohorts.rates import calendar_year, cohort_of

_HEIGHT = 380
_HATCHED = "Hatching makes the columns comparable, but evens them out: the true swings may be wider."
_MOST_NUMBERED_CELLS = 200


def boom_answer(shown: Cohorts) -> Answer:
    (year, by_year), (cohort, by_cohort) = (
        analysis.peak(shown.table, shown.age, way) for way in (True, False)
    )
    if len(shown.cohorts) < 2 or not by_year > 0:
        return Answer(title="These births show no peak to explain.", subtitle="It takes several cohorts.")
    return Answer(
        title=f"Births in {year} stood {by_year:.0f}% above the average year, and those of the highest "
        f"cohort ({cohort}) {by_cohort:.0f}% above the average cohort.",
        subtitle=f"{shown.scope}. If the peak were only the same children at a different time, the second "
        "figure would be 0.",
        cautions=["Cohorts that are not yet finished are filled in with average rates, which evens them out."]
        * bool(analysis.stacks(shown.table, shown.age, by_year=False)[1].unobserved.any()),
        sources=[shown.source("Table VI")],
    )


def stack_figure(shown: Cohorts, by_year: bool, born_in: int) -> Figure:
    years, stacks = analysis.stacks(shown.table, shown.age, by_year)
    durations = range(1, stacks.rates.shape[1] + 1)
    traces = []
    for duration, rates in zip(durations, stacks.rates.T, strict=True):
        births = [year if by_year else calendar_year(year, duration) for year in years]
        shade = plots.tint(plots.BLUE, 0.9 - 0.6 * (duration - 1) / len(durations))
        marker = {"color": [plots.ORANGE if year == born_in else shade for year in births]}
        hover = [
            f"Married {cohort_of(year, duration)}, born {year}\nYear {duration} of marriage: {rate:.0f}"
            for year, rate in zip(births, rates, strict=True)
        ]
        traces.append(
            plots.trace(
                "bar",
                list(years),
                rates,
                f"Year {duration}",
                hover,
                [{"born_in": year} for year in births],
                marker=marker | {"line": {"color": "white", "width": 0.6}},
                showlegend=False,
            )
        )
    hatched = {"color": "white", "pattern": {"shape": "/", "fgcolor": "#9aa3ad", "size": 5, "solidity": 0.25}}
    hover = [
        f"Not observed: {rate:.0f}, at the average\nfor those years of marriage" for rate in stacks.unobserved
    ]
    traces.append(
        plots.trace(
            "bar", list(years), stacks.unobserved, "Not observed: average shown", hover, marker=hatched
        )
    )
    traces.append(plots.bars([years[0]], [0], f"Born in {born_in}", plots.ORANGE, hoverinfo="skip"))

    # One scale for both stackings, so that the switch moves only the blocks.
    other = analysis.stacks(shown.table, shown.age, not by_year)[1]
    peak, excess = analysis.peak(shown.table, shown.age, by_year)
    unit = "year" if by_year else "cohort"
    summary = f"The highest {unit}, {peak}, stands {excess:.0f}% above the average {unit}."
    rate_columns = [Column(f"Duration {duration}", ".0f") for duration in durations]
    other_way = ("marriage cohort", "cohort") if by_year else ("calendar year", None)
    switch = Action(f"Restack by {other_way[0]}", {"stack": other_way[1]})
    return Figure(
        id="stacks",
        title="Births, stacked by the year "
        + ("in which they happened" if by_year else "of the parents' wedding"),
        subtitle=f"{shown.scope}. Each block is one year of marriage, the first at the bottom. {summary}",
        plot=plots.plot(
            traces,
            plots.axis(
                "Calendar year" if by_year else WEDDING_YEAR,
                dtick=year_axis_step(len(years)),
                tickformat="d",
            ),
            plots.axis(RATE, range=plots.from_zero(stacks.heights, other.heights), tickformat=",d"),
            barmode="stack",
            bargap=0.15,
            showlegend=True,
        ),
        summary=summary,
        rows=Rows(
            [Column(unit.title()), *rate_columns, Column("Not observed", ",.0f"), Column("Height", ",.0f")],
            [
                [str(year), *map(number, rates), float(unobserved), float(height)]
                for year, rates, unobserved, height in zip(
                    years, stacks.rates, stacks.unobserved, stacks.heights, strict=True
                )
            ],
        ),
        notes=[*[_HATCHED] * bool(stacks.unobserved.any()), switch],
        sources=[shown.source("Table VI")],
        width=7,
        height=_HEIGHT,
    )


def heat_map(
    years: range, cells: np.ndarray, label: str, hover: str, scale: dict[str, Any], **layout: Any
) -> plots.Spec:
    """`cells` has a row for each calendar year and a column for each duration. A click picks both years."""
    durations = range(1, cells.shape[1] + 1)
    numbered = cells.size <= _MOST_NUMBERED_CELLS
    trace = {
        "type": "heatmap",
        "x": list(years),
        "y": list(durations),
        "z": [plots.values(row.round() + 0) for row in cells.T],
        "customdata": [[{"born_in": y, "cohort": cohort_of(y, d)} for y in years] for d in durations],
        "hovertext": [[f"Married {cohort_of(y, d)}, born {y}" for y in years] for d in durations],
        "hovertemplate": f"%{{hovertext}}<br>%{{z:{label}}}{hover}<extra></extra>",
        "hoverongaps": False,
        "texttemplate": f"%{{z:{label}}}" if numbered else "",
        "textfont": {"size": 10, "color": plots.INK},
        "showscale": not numbered,
        "colorbar": {"thickness": 10},
        "xgap": int(numbered),
        "ygap": int(numbered),
    }
    return plots.plot(
        [trace | scale],
        plots.axis("Calendar year", dtick=year_axis_step(2 * len(years)), tickformat="d", tick0=0),
        plots.axis("Duration of marriage (1 is the first year)", showgrid=False)
        | {"dtick": year_axis_step(len(durations)), "zeroline": False},
        **layout,
    )


def outline(
    year: int, duration: int, years: int = 1, durations: int = 1, colour: str = plots.ORANGE
) -> plots.Spec:
    corners = {
        "x0": year - 0.5,
        "x1": year + years - 0.5,
        "y0": duration - 0.5,
        "y1": duration + durations - 0.5,
    }
    return {"type": "rect", "line": {"color": colour, "width": 2}} | corners


def lexis_rows(years: range, cells: np.ndarray, number_format: str) -> Rows:
    return Rows(
        [
            Column("Calendar year"),
            *(Column(f"Duration {d + 1}", number_format) for d in range(cells.shape[1])),
        ],
        [[str(year), *map(number, row)] for year, row in zip(years, cells, strict=True)],
    )


def lexis_figure(shown: Cohorts, born_in: int) -> Figure:
    years, stacks = analysis.stacks(shown.table, shown.age, by_year=True)
    scale = {"colorscale": [[0, "#f3f8fb"], [1, "#4fa3d6"]], "zmin": 0}
    year, lag = np.unravel_index(np.nanargmax(stacks.rates), stacks.rates.shape)
    shapes = [plots.screen_only(outline(born_in, 1, durations=stacks.rates.shape[1]))]
    return Figure(
        id="lexis",
        title="Every rate, by year and duration",
        subtitle=f"{shown.scope}. {RATE}. A cohort climbs a diagonal; a boom darkens a column.",
        prompt="Click to pick out a year.",
        plot=heat_map(years, stacks.rates, ".0f", " per 1,000", scale, shapes=shapes),
        summary=(
            f"The highest rate is {stacks.rates[year, lag]:.0f}, in {years[int(year)]} at duration {lag + 1}."
        ),
        rows=lexis_rows(years, stacks.rates, ".0f"),
        notes=[analysis.MAPPING],
        sources=[shown.source("Table VI")],
        width=5,
        height=_HEIGHT - 30,
    )
