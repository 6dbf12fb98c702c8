"""Each cohort's progress: births so far against a benchmark, and change from year to year."""

from typing import Any

import numpy as np

from components import plots
from components.pages.cohorts.boom import heat_map, lexis_rows, outline
from components.pages.cohorts.sources import Cohorts, number, year_axis_step, years_in_words
from components.view import Answer, Block, Column, Figure, Rows, Text
from data.analysis.cohorts import results as analysis
from estimators.cohorts import rates as est

_HEIGHT = 380
_MOST_LABELLED_COHORTS = 15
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


def cohort_lines(shown: Cohorts, curves: dict[int, est.Rates], number_format: str) -> list[plots.Spec]:
    traces = []
    # The picked cohort is drawn last, and so on top.
    for cohort in sorted(curves, key=lambda cohort: cohort == shown.cohort):
        is_picked, years = cohort == shown.cohort, range(1, len(curves[cohort]) + 1)
        style = plots.Style(plots.ORANGE) if is_picked else _OTHERS
        look: plots.Spec = {
            "hover": [
                f"Married {cohort}, by year {y}: {curves[cohort][y - 1]:{number_format}}" for y in years
            ],
            "clicks": [{"cohort": cohort}] * len(years),
            "mode": "lines+markers",
            "marker": {"color": style.colour, "size": 6 if is_picked else 4},
        }
        traces.append(plots.line(years, curves[cohort], str(cohort), style, 3 if is_picked else 1, **look))
    return traces


def curve_rows(curves: dict[Any, est.Rates], durations: range, number_format: str) -> Rows:
    return Rows(
        [Column("Cohort"), *(Column(f"Duration {duration}", number_format) for duration in durations)],
        [[str(name), *map(number, curve)] for name, curve in curves.items()],
    )


def _duration_axis(durations: range) -> plots.Spec:
    return plots.axis(DURATION, range=[0.6, len(durations) + 0.2], dtick=year_axis_step(len(durations)))


def cumulated_figures(shown: Cohorts, parity: int | None) -> list[Block]:
    """The answer, births so far, and the same less those of one fixed set of cohorts."""
    rates = shown.table.births(shown.age, parity)
    cumulated, (members, average) = est.cumulate(rates), est.benchmark(rates)
    durations = range(1, cumulated.shape[1] + 1)
    benchmark = (
        f"the cohort{'s' * (len(members) > 1)} of {years_in_words([shown.table.cohorts[m] for m in members])}"
    )
    curves = {
        c: curve for c, curve in zip(shown.table.cohorts, cumulated, strict=True) if np.isfinite(curve[0])
    }
    if shown.cohort not in curves:
        reason = (
            f"The cohort of {shown.cohort} is not observed from its first year of marriage. Choose another."
        )
        return [Answer(id="cumulated", title="Births so far cannot be summed.", subtitle=reason)]
    own = plots.label_at_end(durations, curves[shown.cohort], str(shown.cohort), plots.ORANGE)
    summary = (
        f"By year {own.x}, the cohort of {shown.cohort} had {own.y:,.0f} "
        f"{parity_name(parity).lower().removeprefix('all ')} "
        f"per 1,000 marriages, against {average[own.x - 1]:,.0f} for {benchmark}."
    )
    mean_line = plots.line(durations, average, "Average", plots.Style(plots.INK, "dash"), hoverinfo="skip")
    lines = [
        trace | {"showlegend": trace["name"] == own.text} for trace in cohort_lines(shown, curves, ",.0f")
    ]
    so_far = Figure(
        id="cumulated",
        title=f"{parity_name(parity)} so far",
        subtitle=f"{shown.scope}. The average is of {benchmark}.",
        plot=plots.plot(
            [*lines, mean_line],
            _duration_axis(durations),
            plots.axis(
                "Births so far per 1,000 marriages", range=plots.from_zero(cumulated.ravel()), tickformat=",d"
            ),
            showlegend=True,
        ),
        summary=f"Each line gives one cohort's births so far. The average reaches {np.nanmax(average):,.0f} "
        "per 1,000 marriages.",
        rows=curve_rows({**curves, "Average": average}, durations, ",.0f"),
        prompt="Click a line to pick its cohort.",
        sources=[shown.source(_source_tables(parity))],
        height=_HEIGHT,
    )
    answer = Answer(
        title=summary,
        subtitle=f"{shown.scope}. The benchmark holds only the cohorts that are followed to the end of the "
        "table, so its members never change.",
        sources=so_far.sources,
    )
    leads = {cohort: curve - average for cohort, curve in curves.items()}
    return [answer, so_far, _lead_figure(shown, leads, benchmark, so_far)]


def _lead_figure(shown: Cohorts, leads: dict[int, est.Rates], benchmark: str, so_far: Figure) -> Figure:
    durations = range(1, len(leads[shown.cohort]) + 1)
    reach = 1.1 * max(float(np.nanmax(np.abs(lead))) for lead in leads.values()) or 1
    ends = [
        plots.label_at_end(
            durations, lead, str(cohort), plots.ORANGE if cohort == shown.cohort else plots.MUTED
        )
        for cohort, lead in leads.items()
        if cohort == shown.cohort or len(leads) <= _MOST_LABELLED_COHORTS
    ]
    # Only lines that end at the same duration can have labels that collide.
    labels = [
        plots.direct_labels([e for e in ends if e.x == x], [-reach, reach], _HEIGHT - 50) for x in durations
    ]
    own = next(end for end in ends if end.text == str(shown.cohort))
    return Figure(
        id="lead",
        title="Ahead or behind",
        subtitle=f"{shown.scope}. Births so far, less those of {benchmark}.",
        plot=plots.plot(
            cohort_lines(shown, leads, "+,.0f"),
            _duration_axis(durations),
            plots.axis("Births per 1,000 marriages", range=[-reach, reach], zerolinecolor=plots.INK),
            annotations=[
                note | {"bgcolor": "rgba(255,255,255,0.7)"} for some in labels for note in some.annotations
            ],
            margin={"r": 40},
        ),
        summary=f"By year {own.x}, the cohort of {shown.cohort} had {abs(own.y):,.0f} "
        f"{'fewer' if own.y < 0 else 'more'} births per 1,000 marriages than {benchmark}.",
        rows=curve_rows(leads, durations, "+,.0f"),
        sources=so_far.sources,
        height=_HEIGHT,
    )


def change_figure(shown: Cohorts, parity: int | None) -> Figure | Text:
    years, cells = analysis.change_by_year(shown.table, shown.age, parity)
    if np.isnan(cells).all():
        reason = "No cohort has births in one year and is observed in the next."
        return Text(id="change", title="No yearly change can be given", notes=[reason], width=12)
    scale = {"colorscale": _CHANGE_SCALE, "zmin": -60, "zmax": 60}
    path = [
        (est.calendar_year(shown.cohort, duration), duration) for duration in range(2, cells.shape[1] + 1)
    ]
    shapes = [outline(year, duration) for year, duration in path if year in years]
    rises = np.sum(cells > 0, axis=1)
    summary = f"Most rises came in {years[int(np.argmax(rises))]}." if rises.any() else "No rate rose."
    return Figure(
        id="change",
        title="Change on the year before",
        subtitle=(
            f"{shown.scope}. {parity_name(parity)}, per cent, within each cohort. {summary} The cohort of "
            f"{shown.cohort} is outlined."
        ),
        plot=heat_map(years, cells, "+.0f", "%", scale, shapes=shapes),
        summary=f"Each cohort's rate is set against its own a year earlier. {summary}",
        rows=lexis_rows(years, cells, "+.0f"),
        notes=[
            "Rates usually fall as marriages age, so a column that rises marks an event that reached every "
            "cohort."
        ],
        sources=[shown.source(_source_tables(parity))],
        width=12,
        height=_HEIGHT - 60,
    )
