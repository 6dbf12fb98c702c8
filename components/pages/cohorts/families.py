"""Family sizes: cohorts compared at one duration, and ages at marriage within one cohort."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from components import plots
from components.charts import Bars, Changes, Scale, Series
from components.pages.cohorts import progression
from components.pages.cohorts.sources import WEDDING_YEAR, Cohorts, number
from components.view import Answer, Block, Column, PlotNote, Rows, Table
from data.analysis.cohorts import results as analysis
from estimators.cohorts.progression import GRADES
from estimators.core.estimate import Estimate
from estimators.core.measures import Measure
from estimators.core.wording import counted, dashed

_HEIGHT = 360
_TABLES = "Table VIII and Appendix Table A"
_MOST_LABELLED_BARS = 14
_SMALLEST_LABELLED_SHARE = 6


def _size_names(count: int) -> list[str]:
    return ["None", *map(str, range(1, count - 1)), f"{count - 1} or more"]


def sizes_chart(
    shares: Mapping[str, Sequence[float]], scale: Scale, clicks: Mapping[str, Changes] | None = None
) -> Bars:
    """A column of 100% for each key, divided by number of children."""
    names, series = _size_names(len(next(iter(shares.values())))), []
    for size, name in enumerate(names):
        own = {key: row[size] for key, row in shares.items()}
        has_room = len(shares) <= _MOST_LABELLED_BARS
        texts = {
            key: f"{share:.0f}" if has_room and share >= _SMALLEST_LABELLED_SHARE else ""
            for key, share in own.items()
        }
        colour = plots.tint(plots.BLUE, 0.12 + 0.6 * size / (len(names) - 1)) if size else "#f0c9ab"
        series.append(
            Series(name, own, plots.Style(colour), heading=f"{name}, %", texts=texts, clicks=clicks or {})
        )
    return Bars(
        series,
        scale,
        Measure("Share of marriages", unit="%"),
        height=_HEIGHT,
        layout={"legend": {"title": {"text": "Children"}}},
        arranged="stack",
        is_numbered=True,
    )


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

    table, after = shown.table, f"after {counted(duration, 'year')}"
    by_cohort = known({cohort: table.family_sizes(shown.age, cohort, duration) for cohort in shown.cohorts})
    by_age = known({age: table.family_sizes(age, shown.cohort, duration) for age in table.ages})
    clicks = {cohort: {"cohort": int(cohort), "duration": duration} for cohort in by_cohort}
    cohorts = sizes_chart(by_cohort, Scale(WEDDING_YEAR, "Cohort"), clicks).figure(
        id="sizes-by-cohort",
        title=f"Family size {after} of marriage",
        subtitle=f"{shown.scope}. {childless(by_cohort)}",
        summary=childless(by_cohort),
        notes=["Live births of the present marriage."],
        prompt="Choose fewer years married to bring in later cohorts.",
        sources=[shown.source(_TABLES)],
    )
    ages = sizes_chart(by_age, Scale("Bride's age", "Age at marriage")).figure(
        id="sizes-by-age",
        title=f"The cohort of {shown.cohort} {after}, by age at marriage",
        subtitle=f"{shown.place}. {childless(by_age)}",
        summary=childless(by_age),
        notes=(
            ["Birth orders are known at other ages for 1939 alone."]
            if shown.is_published and len(by_age) < len(table.ages)
            else []
        ),
        sources=[shown.source(_TABLES)],
    )
    ratios = {
        name: list(map(Estimate, analysis.progression_of(shares).tolist()))
        for name, shares in by_cohort.items()
    }
    own = str(shown.cohort)
    finding = f"Of the couples of {own}, {after}, {progression.in_words(ratios[own])}."
    onward = progression.progression_chart(ratios, own, {own: plots.Style(plots.ORANGE)}, "Cohort").figure(
        id="progression",
        title=f"Who went on to another child, {after}",
        subtitle=f"{shown.scope}. {progression.MEANING}",
        summary=f"Each line gives one cohort's shares. In that of {own}, "
        f"{progression.in_words(ratios[own])}.",
        notes=[
            PlotNote("Grey: the other cohorts."),
            "A sharp drop after two or three children is the mark of couples choosing to stop.",
        ],
        sources=cohorts.sources,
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
