"""Each cohort's progress: births so far against the average, and change from year to year."""

import numpy as np

from components import plots
from components.pages.cohorts.boom import heat_map, lexis_rows, outline
from components.pages.cohorts.sources import Cohorts, number, year_axis_step
from components.view import Column, Figure, Rows, Text
from data.analysis import cohorts as analysis
from estimators import cohorts as est

_HEIGHT = 370
_OTHERS = plots.Style("#aab3bc")
_ORDINALS = ("First", "Second", "Third", "Fourth", "Fifth", "Sixth")
_CHANGE_SCALE = [[0, "#5fa8d3"], [0.5, "#ffffff"], [1, "#e8904f"]]
DURATION = "Years since the wedding"


def parity_name(parity: int | None) -> str:
    if parity is None:
        return "All births"
    return f"{_ORDINALS[parity - 1]} births" if parity <= len(_ORDINALS) else f"Births of order {parity}"


def _source_tables(parity: int | None) -> str:
    return "Table VIII and Appendix Table A" if parity else "Table VI"


def cumulated_figure(shown: Cohorts, parity: int | None) -> Figure | Text:
    cumulated = est.cumulate(shown.table.births(shown.age, parity))
    if np.isnan(cumulated).all():
        reason = "No cohort is observed from its first year of marriage."
        return Text(id="cumulated", title="Births so far cannot be summed", notes=[reason])
    average, durations = est.average(cumulated), list(range(1, cumulated.shape[1] + 1))
    curves = {cohort: cumulated[shown.table.cohorts.index(cohort)] for cohort in shown.cohorts}
    traces = []
    for cohort in sorted(curves, key=lambda cohort: cohort == shown.cohort):
        is_picked = cohort == shown.cohort
        hover = [
            f"Married {cohort}, by year {duration}: {births:,.0f}\n{births - mean:+,.0f} on the average"
            for duration, births, mean in zip(durations, curves[cohort], average, strict=True)
        ]
        look: plots.Spec = {
            "width": 3 if is_picked else 1,
            "mode": "lines+markers",
            "clicks": [{"cohort": cohort}] * len(hover),
        }
        style = plots.Style(plots.ORANGE) if is_picked else _OTHERS
        marker = {"color": style.colour, "size": 6 if is_picked else 3}
        traces.append(
            plots.line(durations, curves[cohort], str(cohort), style, hover=hover, marker=marker, **look)
        )
    traces.append(plots.line(durations, average, "Average", plots.Style(plots.INK, "dash"), hoverinfo="skip"))
    y_range = plots.from_zero(cumulated.ravel())
    own, mean = (
        plots.label_at_end(durations, curve, text, colour)
        for curve, text, colour in (
            (curves[shown.cohort], str(shown.cohort), plots.ORANGE),
            (average, "Average", plots.INK),
        )
    )
    summary = f"The cohort of {shown.cohort} is not observed from its first year."
    if own.x:
        summary = (
            f"By year {own.x}, the cohort of {shown.cohort} had {own.y:,.0f}, against an average of "
            f"{average[own.x - 1]:,.0f}."
        )
    labels = plots.direct_labels([own, mean] if own.x == mean.x else [mean], y_range, _HEIGHT - 50)
    inside = [plots.note_at(own.x, own.y, own.text, own.colour, xanchor="right", yanchor="bottom", xshift=-2)]
    return Figure(
        id="cumulated",
        title=f"{parity_name(parity)} so far, against the average cohort",
        subtitle=f"{shown.scope}. {summary}",
        plot=plots.plot(
            traces,
            plots.axis(DURATION, range=[0.5, len(durations) + 0.1], dtick=year_axis_step(len(durations))),
            plots.axis("Births so far per 1,000 marriages", range=y_range, tickformat=",d"),
            labels,
            annotations=inside if own.x and own.x != mean.x else [],
        ),
        summary=summary,
        rows=Rows(
            [Column("Cohort"), *(Column(f"Duration {duration}", ",.0f") for duration in durations)],
            [[str(name), *map(number, curve)] for name, curve in [*curves.items(), ("Average", average)]],
        ),
        notes=[
            "Click a line to pick its cohort. The average at each duration is of the cohorts that reached it."
        ],
        sources=[shown.source(_source_tables(parity))],
        height=_HEIGHT,
    )


def change_figure(shown: Cohorts, parity: int | None) -> Figure | Text:
    years, cells = analysis.change_by_year(shown.table, shown.age, parity)
    if np.isnan(cells).all():
        reason = "No cohort has births in one year and is observed in the next."
        return Text(id="change", title="No yearly change can be given", notes=[reason])
    scale = {"colorscale": _CHANGE_SCALE, "zmin": -60, "zmax": 60}
    path = [
        (est.calendar_year(shown.cohort, duration), duration) for duration in range(2, cells.shape[1] + 1)
    ]
    shapes = [outline(year, duration) for year, duration in path if year in years]
    rises = np.sum(cells > 0, axis=1)
    summary = f"Most rises came in {years[int(np.argmax(rises))]}." if rises.any() else "No rate rose."
    return Figure(
        id="change",
        title=f"{parity_name(parity)}: change on the year before",
        subtitle=f"Per cent, within each cohort. {summary} The cohort of {shown.cohort} is outlined.",
        plot=heat_map(years, cells, "+.0f", "%", scale, shapes=shapes),
        summary=f"Each cohort's rate against its own a year earlier. {summary}",
        rows=lexis_rows(years, cells, "+.0f"),
        notes=[
            "Rates usually fall as marriages age, so a column that rises marks an event that reached every "
            "cohort."
        ],
        sources=[shown.source(_source_tables(parity))],
        height=_HEIGHT,
    )
