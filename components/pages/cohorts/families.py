"""Family sizes: cohorts compared at one duration, and ages at marriage within one cohort."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from components import plots
from components.pages.cohorts import progression
from components.pages.cohorts.sources import WEDDING_YEAR, Cohorts, dashed, number
from components.view import Answer, Block, Column, Figure, Rows, Table
from data.analysis.cohorts import results as analysis
from estimators.cohorts.progression import GRADES
from estimators.own_children.rates import Total

_HEIGHT = 360
_TABLES = "Table VIII and Appendix Table A"
_MOST_LABELLED_BARS = 14
_SMALLEST_LABELLED_SHARE = 6


def _size_names(count: int) -> list[str]:
    return ["None", *map(str, range(1, count - 1)), f"{count - 1} or more"]


def sizes_plot(
    shares: Mapping[str, Sequence[float]], axis: str, clicks: Sequence[Mapping[str, Any]] | None = None
) -> plots.Spec:
    """A column of 100% for each key, divided by number of children."""
    names = _size_names(len(next(iter(shares.values()))))
    traces = []
    for size, name in enumerate(names):
        own, depth = [row[size] for row in shares.values()], 0.12 + 0.88 * size / (len(names) - 1)
        is_labelled = len(shares) <= _MOST_LABELLED_BARS
        traces.append(
            plots.trace(
                "bar",
                list(shares),
                own,
                name,
                [
                    f"{key}\nChildren: {name.lower()}, {share:.1f}%"
                    for key, share in zip(shares, own, strict=True)
                ],
                clicks,
                marker={
                    "color": plots.tint(plots.BLUE, depth) if size else "#f0c9ab",
                    "line": {"color": "white", "width": 0.6},
                },
                text=[
                    f"{share:.0f}" if is_labelled and share >= _SMALLEST_LABELLED_SHARE else ""
                    for share in own
                ],
                textfont={"color": "white" if depth > 0.75 else plots.INK, "size": 11},
                textposition="inside",
                insidetextanchor="middle",
                textangle=0,
            )
        )
    return plots.plot(
        traces,
        plots.axis(axis, type="category"),
        plots.axis("Share of marriages", range=[0, 100], ticksuffix="%"),
        barmode="stack",
        uniformtext={"mode": "hide", "minsize": 10},
        showlegend=True,
        legend={"title": {"text": "Children"}, "traceorder": "reversed"},
    )


def sizes_rows(shares: Mapping[str, Sequence[float]], heading: str) -> Rows:
    names = _size_names(len(next(iter(shares.values()))))
    columns = [Column(heading), *(Column(f"{name}, %", ".1f") for name in names)]
    return Rows(columns, [[key, *row] for key, row in shares.items()])


def childless(shares: Mapping[str, Sequence[float]]) -> str:
    ends = dict.fromkeys(pick(shares, key=lambda key: shares[key][0]) for pick in (min, max))
    span = " to ".join(f"{shares[key][0]:.1f}% ({key})" for key in ends)
    return f"The share with no children {'runs from' if len(ends) > 1 else 'is'} {span}."


def durations_with_sizes(shown: Cohorts) -> list[int]:
    durations = range(1, shown.table.rates[shown.age].shape[1] + 1)
    return [d for d in durations if shown.table.family_sizes(shown.age, shown.cohort, d) is not None]


def family_blocks(shown: Cohorts, duration: int | None, children: int) -> list[Block]:
    if duration is None:
        title = f"There are no family sizes for the cohort of {shown.cohort}."
        printed = "Taylor prints birth orders for every cohort at 21–25, and at other ages for 1939 alone."
        return [
            Answer(
                id="problem", title=title, notes=[printed if shown.is_published else analysis.NO_FAMILY_SIZES]
            )
        ]

    def known(found: Mapping[Any, np.ndarray | None]) -> dict[str, list[float]]:
        return {dashed(str(key)): shares.tolist() for key, shares in found.items() if shares is not None}

    table, after = shown.table, f"after {duration} year{'s' * (duration > 1)}"
    by_cohort = known({cohort: table.family_sizes(shown.age, cohort, duration) for cohort in shown.cohorts})
    by_age = known({age: table.family_sizes(age, shown.cohort, duration) for age in table.ages})
    cohorts = Figure(
        id="sizes-by-cohort",
        title=f"Family size {after} of marriage",
        subtitle=f"{shown.scope}. {childless(by_cohort)}",
        plot=sizes_plot(
            by_cohort, WEDDING_YEAR, [{"cohort": int(c), "duration": duration} for c in by_cohort]
        ),
        summary=childless(by_cohort),
        rows=sizes_rows(by_cohort, "Cohort"),
        notes=["Live births of the present marriage. Choose fewer years married to bring in later cohorts."],
        sources=[shown.source(_TABLES)],
        height=_HEIGHT,
    )
    ages = Figure(
        id="sizes-by-age",
        title=f"The cohort of {shown.cohort} {after}, by age at marriage",
        subtitle=f"{shown.place}. {childless(by_age)}",
        plot=sizes_plot(by_age, "Bride's age"),
        summary=childless(by_age),
        rows=sizes_rows(by_age, "Age at marriage"),
        notes=["Birth orders are known at other ages for 1939 alone."]
        * (shown.is_published and len(by_age) < len(table.ages)),
        sources=[shown.source(_TABLES)],
        height=_HEIGHT,
    )
    ratios = {
        name: list(map(Total, analysis.progression_of(shares).tolist())) for name, shares in by_cohort.items()
    }
    own = str(shown.cohort)
    finding = f"Of the couples of {own}, {after}, {progression.in_words(ratios[own])}."
    onward = Figure(
        id="progression",
        title=f"Who went on to another child, {after}",
        subtitle=f"{shown.scope}. {progression.MEANING} Grey: the other cohorts.",
        plot=progression.progression_plot(ratios, own, {own: plots.Style(plots.ORANGE)}),
        summary=f"Each line gives one cohort's shares. In that of {own}, "
        f"{progression.in_words(ratios[own])}.",
        rows=progression.progression_rows(ratios, "Cohort"),
        notes=["A sharp drop after two or three children is the mark of couples choosing to stop."],
        sources=cohorts.sources,
        height=_HEIGHT,
    )
    answer = Answer(
        title=finding,
        subtitle=f"{shown.scope}. Some of these couples would have more children later.",
        sources=cohorts.sources,
    )
    return [answer, cohorts, onward, ages, *_positions(shown, children)]


def _positions(shown: Cohorts, children: int) -> list[Table]:
    grades = analysis.size_grades(shown.table, shown.age, children)
    lags = np.flatnonzero(np.isfinite(grades).any(axis=0))
    table = Table(
        id="positions",
        title=f"How the cohorts rank on the share with {children} {'child' if children == 1 else 'children'}",
        subtitle=f"After each year of marriage, 1 is the cohort with the highest share and {GRADES} "
        "the lowest.",
        rows=Rows(
            [Column("Cohort"), *(Column(str(lag + 1), ".0f") for lag in lags)],
            [
                [str(cohort), *map(number, row[lags])]
                for cohort, row in zip(shown.table.cohorts, grades, strict=True)
                if np.isfinite(row).any()
            ],
        ),
        sources=[shown.source(_TABLES)],
    )
    return [table] if len(lags) else []
