"""Ages at marriage compared, and every cohort of one age: Taylor's Table X, and Figures 4 and 6."""

import numpy as np

from components import plots
from components.charts import Bars, Lines, Scale, Series
from components.pages.cohorts.completion import fitted_source
from components.pages.cohorts.progress import DURATION, by_duration, cohort_lines
from components.pages.cohorts.sources import FAMILY_SIZE, Cohorts
from components.view import Block, Column, PlotNote, Text
from data.analysis.cohorts import results as analysis
from estimators.cohorts import rates as est
from estimators.core.measures import Measure
from estimators.core.wording import dashed, with_and

_HEIGHT = 320
_YEARS_MARRIED = 10


def every_cohort_figure(shown: Cohorts, result: analysis.Completed) -> Block:
    cumulated, fit = est.cumulate(shown.table.rates[shown.age]) / 1000, result.sizes[shown.age]
    series = cohort_lines(
        shown, {cohort: cumulated[shown.table.cohorts.index(cohort)] for cohort in shown.cohorts}
    )
    if len(fit.curve):
        durations = np.arange(1, int(fit.durations.max()) + 1)
        fitted = np.interp(durations, fit.durations, fit.curve / 1000, left=np.nan)
        series.append(Series("Fitted", by_duration(fitted), plots.Style(plots.INK, "dot"), drawn_as="line"))
    summary = fit.note if fit.size is None else f"The average cohort ends with {fit.size:.2f} children."
    return Lines(series, DURATION, FAMILY_SIZE, "rows", "Cohort", height=_HEIGHT, names_at="key").figure(
        id="every-cohort",
        title="Every cohort, and where they were heading",
        subtitle=f"{shown.scope}. {summary}",
        notes=[PlotNote("A line for each cohort.")],
        prompt="Click a line to pick its cohort.",
        summary=f"Each line gives one cohort's births so far. {summary}",
        sources=[fitted_source(shown)],
    )


def by_age_figure(shown: Cohorts, result: analysis.Completed) -> Block:
    table, title, names = shown.table, "Children by the bride's age", list(map(dashed, shown.table.ages))
    years = min(_YEARS_MARRIED, table.rates[shown.age].shape[1])
    so_far = np.array([table.mean_cumulated(age)[years - 1] / 1000 for age in table.ages])
    if np.isfinite(so_far).sum() < 2:
        return Text(
            id="by-age", title=title, notes=[f"It needs {years} years of marriage at two ages or more."]
        )
    sizes = {
        f"After {years} years": so_far,
        "Completed": np.array([result.sizes[age].size for age in table.ages], dtype=float),
    }
    shares = {name: est.percent_of(size, size[0]) for name, size in sizes.items()}
    series = []
    for (name, size), colour in zip(sizes.items(), (plots.tint(plots.BLUE, 0.4), plots.BLUE), strict=True):
        texts = {
            age: f"{share:.0f}%" for age, share in zip(names, shares[name], strict=True) if np.isfinite(share)
        }
        series.append(Series.of(name, names, size, plots.Style(colour), texts=texts))
    chart = Bars(
        series, Scale("Age at marriage"), FAMILY_SIZE, table_format=".3f", height=_HEIGHT, is_numbered=True
    )
    rows = chart.rows
    for name, share in shares.items():
        rows = rows.with_column(Column(f"{name}, % of the youngest", ".1f"), share.tolist())
    higher = "Taylor's own figures at ten years are a little higher: they match the cohorts of 1939 and 1940."
    return chart.figure(
        id="by-age",
        title=title,
        subtitle=f"{shown.place}, the average cohort.",
        rows=rows,
        notes=[
            PlotNote("Each bar is labelled as a share of the youngest brides'."),
            *([higher] if shown.is_published else []),
        ],
        sources=[fitted_source(shown)],
    )


def relative_figure(shown: Cohorts) -> Block:
    table, row = shown.table, shown.table.cohorts.index(shown.cohort)
    base = est.cumulate(table.rates[table.ages[0]][row])
    every = [
        Series(
            dashed(age),
            by_duration(est.percent_of(est.cumulate(table.rates[age][row]), base)),
            plots.group_style(index),
        )
        for index, age in enumerate(table.ages)
    ]
    if len(series := [one for one in every if one.known]) < 2:
        reason = f"It needs the cohort of {shown.cohort} at the youngest age at marriage and at another."
        return Text(id="relative", title="Ages at marriage cannot be compared", notes=[reason])
    latest = (f"{one.known[max(one.known)].value:.0f}% for brides aged {one.name}" for one in series[1:])
    measure = Measure("Share of the youngest's births", unit="%")
    return Lines(series, DURATION, measure, "rows", "Age at marriage", height=_HEIGHT).figure(
        id="relative",
        title="Older brides against the youngest",
        subtitle=f"{shown.place}, the cohort of {shown.cohort}: births so far, as a share of those of "
        f"brides aged {series[0].name}.",
        summary=f"At the latest duration, the share is {with_and(latest)}.",
        sources=[shown.source("Table VI and Appendix Table A")],
    )
