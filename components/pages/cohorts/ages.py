"""Ages at marriage compared, and every cohort of one age: Taylor's Table X, and Figures 4 and 6."""

import numpy as np

from components import plots
from components.pages.cohorts.completion import fitted_source
from components.pages.cohorts.progress import DURATION, cohort_lines, curve_rows
from components.pages.cohorts.sources import Cohorts, dashed, number, year_axis_step
from components.pages.trends.common import with_and
from components.view import Column, Figure, Rows, Text
from data.analysis.cohorts import results as analysis
from estimators.cohorts import rates as est

_HEIGHT = 320
_YEARS_MARRIED = 10


def every_cohort_figure(shown: Cohorts, result: analysis.Completed) -> Figure:
    cumulated, fit = est.cumulate(shown.table.rates[shown.age]) / 1000, result.sizes[shown.age]
    curves = {c: cumulated[shown.table.cohorts.index(c)] for c in shown.cohorts}
    durations = range(1, max(cumulated.shape[1], int(fit.durations.max(initial=0))) + 1)
    fitted = (
        {"Fitted": np.interp(durations, fit.durations, fit.curve / 1000, left=np.nan)}
        if len(fit.curve)
        else {}
    )
    lines = [t | {"showlegend": t["name"] == str(shown.cohort)} for t in cohort_lines(shown, curves, ".2f")]
    lines += [
        plots.line(durations, y, name, plots.Style(plots.INK, "dot"), hoverinfo="skip")
        for name, y in fitted.items()
    ]
    padded = {c: np.append(curve, [np.nan] * (len(durations) - len(curve))) for c, curve in curves.items()}
    summary = fit.note if fit.size is None else f"The average cohort ends with {fit.size:.2f} children."
    return Figure(
        id="every-cohort",
        title="Every cohort, and where they were heading",
        subtitle=f"{shown.scope}. A line for each cohort. {summary}",
        prompt="Click a line to pick its cohort.",
        plot=plots.plot(
            lines,
            plots.axis(DURATION, range=[0, len(durations) + 0.5]),
            plots.axis("Children per marriage", range=plots.from_zero(cumulated.ravel(), *fitted.values())),
            showlegend=True,
        ),
        summary=f"Each line gives one cohort's births so far. {summary}",
        rows=curve_rows(padded | fitted, durations, ".2f"),
        sources=[fitted_source(shown)],
        height=_HEIGHT,
    )


def by_age_figure(shown: Cohorts, result: analysis.Completed) -> Figure | Text:
    table, title = shown.table, "Children by the bride's age"
    years = min(_YEARS_MARRIED, table.rates[shown.age].shape[1])
    series = {
        f"After {years} years": np.array([table.mean_cumulated(age)[years - 1] / 1000 for age in table.ages]),
        "Completed": np.array([result.sizes[age].size for age in table.ages], dtype=float),
    }
    so_far, names = next(iter(series.values())), list(map(dashed, table.ages))
    if len(known := np.flatnonzero(np.isfinite(so_far))) < 2:
        return Text(
            id="by-age", title=title, notes=[f"It needs {years} years of marriage at two ages or more."]
        )
    shares = {f"{name}, % of the youngest": est.percent_of(y, y[0]) for name, y in series.items()}
    bars = [
        plots.bars(
            names,
            y,
            name,
            colour,
            hover=[f"{name}: {n:.2f} children" for n in y],
            textposition="outside",
            text=[f"{share:.0f}%" if share == share else "" for share in relative],
        )
        for (name, y), relative, colour in zip(
            series.items(), shares.values(), (plots.tint(plots.BLUE, 0.4), plots.BLUE), strict=True
        )
    ]
    first, last = known[0], known[-1]
    return Figure(
        id="by-age",
        title=title,
        subtitle=f"{shown.place}, the average cohort. Each bar is labelled as a share of the youngest "
        "brides'.",
        plot=plots.plot(
            bars,
            plots.axis("Age at marriage", type="category"),
            plots.axis("Children per marriage", range=plots.from_zero(*series.values(), headroom=1.12)),
            showlegend=True,
        ),
        summary=f"After {years} years, brides aged {names[first]} had {so_far[first]:.2f} children, and "
        f"those aged {names[last]} had {so_far[last]:.2f}.",
        rows=Rows(
            [
                Column("Age at marriage"),
                *(Column(n, ".3f") for n in series),
                *(Column(n, ".1f") for n in shares),
            ],
            [
                [name, *map(number, row)]
                for name, *row in zip(names, *series.values(), *shares.values(), strict=True)
            ],
        ),
        notes=[
            "Taylor's own figures at ten years are a little higher: they match the cohorts of 1939 and 1940."
        ]
        * shown.is_published,
        sources=[fitted_source(shown)],
        height=_HEIGHT,
    )


def relative_figure(shown: Cohorts) -> Figure | Text:
    table, row = shown.table, shown.table.cohorts.index(shown.cohort)
    youngest, *older = table.ages
    base = est.cumulate(table.rates[youngest][row])
    curves = {age: est.percent_of(est.cumulate(table.rates[age][row]), base) for age in older}
    curves = {age: curve for age, curve in curves.items() if np.isfinite(curve).any()}
    if not curves:
        reason = f"It needs the cohort of {shown.cohort} at the youngest age at marriage and at another."
        return Text(id="relative", title="Ages at marriage cannot be compared", notes=[reason])
    curves = {youngest: est.percent_of(base, base)} | curves
    durations, traces, ends = list(range(1, len(base) + 1)), [], []
    for age, curve in curves.items():
        style = plots.group_style(table.ages.index(age))
        hover = [
            f"Married at {dashed(age)}, by year {d}: {share:.1f}%"
            for d, share in zip(durations, curve, strict=True)
        ]
        traces.append(
            plots.line(durations, curve, age, plots.Style(style.colour), hover=hover, mode="lines+markers")
        )
        ends.append(plots.label_at_end(durations, curve, dashed(age), style.colour))
    y_range = plots.from_zero(*curves.values())
    return Figure(
        id="relative",
        title="Older brides against the youngest",
        subtitle=(
            f"{shown.place}, the cohort of {shown.cohort}: births so far, as a share of those of brides aged "
            f"{dashed(youngest)}."
        ),
        plot=plots.plot(
            traces,
            plots.axis(
                DURATION, range=[0.7, max(end.x for end in ends) + 0.1], dtick=year_axis_step(len(durations))
            ),
            plots.axis("Share of the youngest's births", range=y_range, ticksuffix="%"),
            plots.direct_labels(ends, y_range, _HEIGHT - 50),
        ),
        summary="At the latest duration, the share is "
        + with_and(f"{end.y:.0f}% for brides aged {end.text}" for end in ends[1:])
        + ".",
        rows=Rows(
            [Column("Age at marriage"), *(Column(f"Duration {duration}", ".1f") for duration in durations)],
            [[dashed(age), *map(number, curve)] for age, curve in curves.items()],
        ),
        sources=[shown.source("Table VI and Appendix Table A")],
        height=_HEIGHT,
    )
