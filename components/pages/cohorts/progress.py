"""Each cohort's progress: births so far against a benchmark, and change from year to year."""

import numpy as np

from components import plots
from components.charts import Guide, Lines, Scale, Series
from components.pages.cohorts.boom import heat_map, lexis_rows, outline
from components.pages.cohorts.sources import RATE, Cohorts, years_in_words
from components.view import Answer, Block, Figure, PlotNote, Text
from data.analysis.cohorts import results as analysis
from estimators.cohorts import rates as est
from estimators.core.measures import Measure
from estimators.core.wording import plural

_HEIGHT = 380
_MOST_LABELLED_COHORTS = 15
_ORDINALS = ("First", "Second", "Third", "Fourth", "Fifth", "Sixth")
_CHANGE_SCALE = [[0, "#5fa8d3"], [0.5, "#ffffff"], [1, "#e8904f"]]
DURATION = Scale("Years since the wedding", "Duration", word="year")


def parity_name(parity: int | None) -> str:
    if parity is None:
        return "All births"
    return f"{_ORDINALS[parity - 1]} births" if parity <= len(_ORDINALS) else f"Births of order {parity}"


def _source_tables(parity: int | None) -> str:
    return "Table VIII and Appendix Table A" if parity else "Table VI"


def by_duration(curve: est.Rates) -> dict[int, float]:
    return dict(enumerate(curve.tolist(), start=1))


def cohort_lines(shown: Cohorts, curves: dict[int, est.Rates], are_named: bool = False) -> list[Series]:
    """The picked cohort stands out, and a click on any other picks it."""
    return [
        Series(
            str(cohort),
            by_duration(curve),
            plots.Style(plots.ORANGE),
            role="main" if cohort == shown.cohort else "faint",
            label=str(cohort) if are_named else None,
            clicks={duration: {"cohort": cohort} for duration in by_duration(curve)},
        )
        for cohort, curve in curves.items()
    ]


def cumulated_figures(shown: Cohorts, parity: int | None) -> list[Block]:
    """The answer, births so far, and the same less those of one fixed set of cohorts."""
    rates = shown.table.births(shown.age, parity)
    cumulated, (members, average) = est.cumulate(rates), est.benchmark(rates)
    years = years_in_words([shown.table.cohorts[member] for member in members])
    benchmark = f"the {plural(len(members), 'cohort')} of {years}"
    curves = {
        c: curve for c, curve in zip(shown.table.cohorts, cumulated, strict=True) if np.isfinite(curve[0])
    }
    if shown.cohort not in curves:
        reason = (
            f"The cohort of {shown.cohort} is not observed from its first year of marriage. Choose another."
        )
        return [Answer(id="cumulated", title="Births so far cannot be summed.", subtitle=reason)]
    year = int(np.isfinite(curves[shown.cohort]).sum())
    summary = (
        f"By year {year}, the cohort of {shown.cohort} had {curves[shown.cohort][year - 1]:,.0f} "
        f"{parity_name(parity).lower().removeprefix('all ')} "
        f"per 1,000 marriages, against {average[year - 1]:,.0f} for {benchmark}."
    )
    mean = Series("Average", by_duration(average), plots.Style(plots.INK, "dash"), drawn_as="line")
    measure = Measure("Births so far per 1,000 marriages", ",.0f")
    chart = Lines(
        [*cohort_lines(shown, curves), mean],
        DURATION,
        measure,
        "rows",
        "Cohort",
        height=_HEIGHT,
        names_at="key",
    )
    so_far = chart.figure(
        id="cumulated",
        title=f"{parity_name(parity)} so far",
        subtitle=f"{shown.scope}. The average is of {benchmark}.",
        summary=f"Each line gives one cohort's births so far. {summary}",
        prompt="Click a line to pick its cohort.",
        sources=[shown.source(_source_tables(parity))],
    )
    answer = Answer(
        title=summary,
        subtitle=f"{shown.scope}. The benchmark holds only the cohorts that are followed to the end of the "
        "table, so its members never change.",
        sources=so_far.sources,
    )
    leads = {cohort: curve - average for cohort, curve in curves.items()}
    return [answer, so_far, _lead_figure(shown, leads, year, benchmark, so_far)]


def _lead_figure(
    shown: Cohorts, leads: dict[int, est.Rates], year: int, benchmark: str, so_far: Block
) -> Block:
    series, lead = (
        cohort_lines(shown, leads, len(leads) <= _MOST_LABELLED_COHORTS),
        leads[shown.cohort][year - 1],
    )
    chart = Lines(
        series,
        DURATION,
        Measure(RATE, "+,.0f"),
        "rows",
        "Cohort",
        guides=[Guide(0, colour=plots.INK)],
        height=_HEIGHT,
    )
    return chart.figure(
        id="lead",
        title="Ahead or behind",
        subtitle=f"{shown.scope}. Births so far, less those of {benchmark}.",
        summary=f"By year {year}, the cohort of {shown.cohort} had {abs(lead):,.0f} "
        f"{'fewer' if lead < 0 else 'more'} births per 1,000 marriages than {benchmark}.",
        sources=so_far.sources,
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
        subtitle=f"{shown.scope}. {parity_name(parity)}, per cent, within each cohort. {summary}",
        plot=heat_map(years, cells, "+.0f", "%", scale, shapes=shapes),
        summary=f"Each cohort's rate is set against its own a year earlier. {summary}",
        rows=lexis_rows(years, cells, "+.0f"),
        notes=[
            PlotNote(f"The cohort of {shown.cohort} is outlined."),
            "Rates usually fall as marriages age, so a year in which all rise marks an event that reached "
            "every cohort.",
        ],
        sources=[shown.source(_source_tables(parity))],
        width=12,
        height=_HEIGHT - 60,
    )
