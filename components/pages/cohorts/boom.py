"""The same births stacked two ways, and laid out on a Lexis diagram."""

from typing import Any

import numpy as np

from components import plots
from components.charts import Bars, Scale, Series
from components.pages.cohorts.sources import (
    RATE,
    WEDDING_YEAR,
    Cohorts,
    number,
    year_axis_step,
    years_in_words,
)
from components.view import Action, Answer, Block, Column, Figure, PlotNote, Rows
from data.analysis.cohorts import results as analysis
from estimators.cohorts.rates import calendar_year, cohort_of
from estimators.cohorts.timing import Timing, excess_on_shared_durations, timing_of_peak
from estimators.core.measures import Measure
from estimators.core.wording import joined, plural

_HEIGHT = 380
_FILLED_IN = "Rates that were not observed are filled in with averages, which evens the totals out."
_MOST_NUMBERED_CELLS = 200


def timing_in_words(found: Timing) -> str:
    if found.added.is_missing:
        return (
            f"We cannot tell whether that meant more children or the same children sooner, because "
            f"{found.verdict.reason}."
        )
    theirs, others = (size / 1000 for size in found.sizes)
    ended = f"the cohorts that bore them ended with {theirs:.2f} children, and the others with {others:.2f}."
    if found.is_mostly_timing:
        return f"They were mostly the same children at another time: {ended}"
    if found.verdict.differs and found.added.value > 0:
        return f"They made families larger: {ended}"
    return (
        f"We cannot tell whether they made families larger, because cohorts vary too much by chance: {ended}"
    )


def boom_answer(shown: Cohorts) -> Answer:
    (year, by_year), (cohort, _) = (analysis.peak(shown.table, shown.age, way) for way in (True, False))
    if len(shown.cohorts) < 2 or not by_year > 0:
        return Answer(title="These births show no peak to explain.", subtitle="It takes several cohorts.")
    rates, first = shown.table.births(shown.age), shown.table.cohorts.start
    durations, of_year, of_cohort = excess_on_shared_durations(rates, year - first, cohort - first)
    alike = (
        f"Counting only {plural(len(durations), 'year')} {years_in_words(durations)} of marriage, births in "
        f"{year} were {_above(of_year)} average. The most fertile cohort, the couples of {cohort}, were "
        f"{_above(of_cohort)}. That alone does not show timing, since one year's births come from "
        "many cohorts."
        if durations
        else ""
    )
    return Answer(
        title=f"Births peaked in {year}. {timing_in_words(timing_of_peak(rates, year - first))}",
        subtitle=joined(f"{shown.scope}.", alike),
        sources=[shown.source("Table VI")],
    )


def _above(percent: float) -> str:
    return f"{abs(percent):.0f}% {'below' if percent < 0 else 'above'}"


def stack_figure(shown: Cohorts, by_year: bool, born_in: int) -> Block:
    years, stacks = analysis.stacks(shown.table, shown.age, by_year)
    series = []
    for duration, rates in enumerate(stacks.rates.T, start=1):
        births = {year: year if by_year else calendar_year(year, duration) for year in years}
        block = Series.of(
            f"Year {duration}",
            years,
            rates,
            plots.Style(plots.tint(plots.BLUE, 0.9 - 0.6 * (duration - 1) / stacks.rates.shape[1])),
            label="",
            heading=f"Duration {duration}",
            colours={year: plots.ORANGE for year, born in births.items() if born == born_in},
            details={
                year: f"Married {cohort_of(born, duration)}, born {born}" for year, born in births.items()
            },
            clicks={year: {"born_in": born} for year, born in births.items()},
        )
        series.append(block)
    series += [
        Series.of(
            "Not observed: average shown",
            years,
            stacks.unobserved,
            drawn_as="hatching",
            heading="Not observed",
        ),
        # It draws nothing, and is there for the key.
        Series(f"Born in {born_in}", {years[0]: 0}, plots.Style(plots.ORANGE), is_tabled=False),
    ]
    # One scale for both stackings, so that the switch moves only the blocks.
    other = analysis.stacks(shown.table, shown.age, not by_year)[1]
    peak, excess = analysis.peak(shown.table, shown.age, by_year)
    unit = "year" if by_year else "cohort"
    summary = f"The highest {unit}, {peak}, stands {excess:.0f}% above the average {unit}."
    scale = Scale("Calendar year" if by_year else WEDDING_YEAR, unit.title(), step=year_axis_step(len(years)))
    chart = Bars(
        series, scale, Measure(RATE, ",.0f"), reach=other.heights.tolist(), height=_HEIGHT, arranged="stack"
    )
    other_way = ("marriage cohort", "cohort") if by_year else ("calendar year", None)
    switch = Action(f"Restack by {other_way[0]}", {"stack": other_way[1]})
    return chart.figure(
        id="stacks",
        title="Births, stacked by the year "
        + ("in which they happened" if by_year else "of the parents' wedding"),
        subtitle=f"{shown.scope}. {summary}",
        summary=summary,
        rows=chart.rows.with_column(Column("Height", ",.0f"), stacks.heights.tolist()),
        cautions=[_FILLED_IN] if stacks.unobserved.any() else [],
        notes=[PlotNote("Each block is one year of marriage, the first at the bottom."), switch],
        sources=[shown.source("Table VI")],
        width=7,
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
        # A heat map is a picture, which must be redrawn in grey. Its darkest still shows the numbers on it.
        [plots.in_grey(trace | scale, colorscale=[[0, "#fafafa"], [1, "#828282"]])],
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
        subtitle=f"{shown.scope}. {RATE}.",
        prompt="Click to pick out a year.",
        plot=heat_map(years, stacks.rates, ".0f", " per 1,000", scale, shapes=shapes),
        summary=(
            f"The highest rate is {stacks.rates[year, lag]:.0f}, in {years[int(year)]} at duration {lag + 1}."
        ),
        rows=lexis_rows(years, stacks.rates, ".0f"),
        notes=[PlotNote("A cohort climbs a diagonal; a boom darkens a column."), analysis.MAPPING],
        sources=[shown.source("Table VI")],
        width=5,
        height=_HEIGHT - 30,
    )
