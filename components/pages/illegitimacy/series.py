"""The ratio over time: in England and Wales, and in the births on screen."""

import math

from components import plots
from components.charts import Lines, Scale, Series
from components.pages.illegitimacy.sources import BirthsShown
from components.pages.illegitimacy.tables import RATIO
from components.view import Answer, Block, Provenance
from data.analysis.illegitimacy.places import PlaceComparison, ratio_by_year
from data.analysis.illegitimacy.windows import period_label
from data.analysis.withholding import FEW_PEOPLE
from data.published import goose
from estimators.core.estimate import Estimate
from estimators.core.story import story
from estimators.core.verdict import doubt_about
from estimators.core.wording import joined, with_and
from estimators.illegitimacy.measures import BirthCounts, judge_ratios, measures_from_counts, pool

_HEIGHT = 380
_MOST_STRETCHES = 5


def _ratios(comparison: PlaceComparison) -> dict[range, Estimate]:
    return {
        period: measures_from_counts(counts).ratio for period, counts in comparison.births_by_period.items()
    }


def _name(period: range) -> str:
    return period_label(period[0], period[-1])


def _stretches(comparison: PlaceComparison) -> dict[str, BirthCounts]:
    """The periods, pooled if there are many: the first and last of many single years are mostly chance."""
    periods = list(comparison.births_by_period)
    size = math.ceil(len(periods) / _MOST_STRETCHES)
    runs = [periods[start : start + size] for start in range(0, len(periods), size)]
    return {
        period_label(run[0][0], run[-1][-1]): pool([comparison.births_by_period[one] for one in run])
        for run in runs
    }


def series_answer(births: BirthsShown) -> Answer:
    """Of the births on screen if they have years, and otherwise of England and Wales."""
    subject, comparison = "The share of births outside marriage", births.comparison
    if not comparison or sum(ratio.is_known for ratio in _ratios(comparison).values()) < 2:
        ratios = goose.national_ratio()
        first, lowest, last = min(ratios), min(ratios, key=ratios.__getitem__), max(ratios)
        told = with_and(f"{RATIO.text(ratios[year])} in {year}" for year in (first, lowest, last))
        return Answer(
            title=f"{subject} was {told}.",
            subtitle="England and Wales.",
            sources=[Provenance(goose.NATIONAL_CREDIT)],
        )
    counts = _stretches(comparison)
    figures = {name: measures_from_counts(one).ratio for name, one in counts.items()}
    judged = [counts[name] for name, ratio in figures.items() if not doubt_about(name, ratio)]
    tale = story(figures, unit="%", chance=judge_ratios(judged).chance)
    return Answer(
        title=f"{subject} {tale.course}.",
        subtitle=joined(f"{births.name}.", tale.remark),
        cautions=comparison.cautions,
        sources=births.sources,
    )


def national_figure(width: int) -> Block:
    ratios = goose.national_ratio()
    lowest, wartime = min(ratios, key=ratios.__getitem__), max(range(1939, 1950), key=ratios.__getitem__)
    marked = {min(ratios): "left", lowest: "center", wartime: "center", max(ratios): "right"}
    notes = [
        plots.note_at(
            year,
            ratios[year],
            f"{year}\n{RATIO.text(ratios[year])}",
            xanchor=side,
            yanchor="bottom",
            yshift=3,
        )
        for year, side in marked.items()
    ]
    chart = Lines(
        [Series("England and Wales", ratios, heading="Ratio, %")],
        Scale("Year of birth", "Year"),
        RATIO,
        reach=[1.06 * max(ratios.values())],
        height=_HEIGHT,
        layout={"annotations": notes, "hovermode": "x"},
    )
    return chart.figure(
        id="national",
        title=f"Births outside marriage in England and Wales since {min(ratios)}",
        subtitle="Live births. From 2009 a birth in a civil partnership counts as within marriage.",
        summary=f"The ratio was {with_and(f'{RATIO.text(ratios[year])} in {year}' for year in marked)}.",
        notes=["A ratio also moves when fewer women marry or wives have fewer children."],
        sources=[Provenance(goose.NATIONAL_CREDIT)],
        width=width,
    )


def own_series_figure(births: BirthsShown, comparison: PlaceComparison, window: int) -> Block:
    ratios = _ratios(comparison)
    smoothed = {
        period: row["ratio_over_window"]
        for period, row in zip(ratios, ratio_by_year(comparison, window), strict=True)
    }
    ratios |= dict.fromkeys(comparison.withheld_periods, Estimate.missing(FEW_PEOPLE))
    periods = sorted(ratios, key=lambda period: (period.start, period.stop))
    names = {(period[0] + period[-1]) / 2: _name(period) for period in periods}
    series = [
        Series.of(
            "Each year or period", names, map(ratios.get, periods), drawn_as="dots", heading="Ratio, %"
        ),
        Series.of(
            f"Over {window} years",
            names,
            map(smoothed.get, periods),
            plots.Style(plots.ORANGE),
            drawn_as="line",
            heading=f"Over {window} years, %",
        ),
    ]
    chart = Lines(
        series, Scale("Year of birth", "Years", names), RATIO, hollow_means="", height=_HEIGHT, names_at="key"
    )
    return chart.figure(
        id="series",
        title="The ratio by year, in all these places together",
        subtitle=f"{births.name}.",
        intervals="exact 95% intervals",
        sources=births.sources,
    )
