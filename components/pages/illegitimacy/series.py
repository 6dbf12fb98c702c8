"""The ratio over time: in England and Wales, and in the births on screen."""

from typing import Any

import numpy as np

from components import plots
from components.pages.illegitimacy.sources import Births
from components.pages.illegitimacy.tables import RATIO_AXIS, cell
from components.pages.trends.common import gap_in_words, with_and
from components.view import Answer, Column, Figure, Provenance, Rows
from data.analysis.illegitimacy.places import Comparison, ratio_by_year
from data.analysis.illegitimacy.windows import period_label
from data.published import goose
from estimators.illegitimacy.measures import Measure
from estimators.own_children.differences import difference
from estimators.own_children.results import Total

_HEIGHT = 380


def _from_first_to_last(periods: list[dict[str, Any]]) -> str:
    known = [period for period in periods if period["illegitimacy_ratio"] is not None]
    ends = (
        f"{p['illegitimacy_ratio']:.1f}% in {period_label(p['first_year'], p['last_year'])}"
        for p in known[:1] + known[1:][-1:]
    )
    return f"The share of births outside marriage was {' and '.join(ends) or 'not known'}."


def series_answer(births: Births, window: int) -> Answer:
    """Of the births on screen if they have years, and otherwise of England and Wales."""
    periods: list[dict[str, Any]] = ratio_by_year(births.comparison, window) if births.comparison else []
    if len(periods) < 2:
        national = [
            {"first_year": y, "last_year": y, "illegitimacy_ratio": r}
            for y, r in goose.national_ratio().items()
        ]
        return Answer(
            title=_from_first_to_last(national),
            subtitle="England and Wales.",
            sources=[Provenance(goose.NATIONAL_CREDIT)],
        )
    ends = [
        Total(*(p[f"illegitimacy_ratio{end}"] for end in ("", "_lower", "_upper")))
        for p in periods
        if p["illegitimacy_ratio_lower"] is not None
    ]
    change = (
        f" The change, in points, is {gap_in_words(difference(ends[-1], ends[0]))}." if len(ends) > 1 else ""
    )
    return Answer(
        title=_from_first_to_last(periods), subtitle=f"{births.name}.{change}", sources=births.sources
    )


def national_figure(width: int) -> Figure:
    ratios = goose.national_ratio()
    years = list(ratios)
    lowest, wartime = min(years, key=ratios.__getitem__), max(range(1939, 1950), key=ratios.__getitem__)
    marks = {years[0]: "left", lowest: "center", wartime: "center", years[-1]: "right"}
    hover = [f"{year}: {ratio:.1f}%" for year, ratio in ratios.items()]
    return Figure(
        id="national",
        title=f"Births outside marriage in England and Wales since {years[0]}",
        subtitle="Live births. From 2009 a birth in a civil partnership counts as within marriage.",
        plot=plots.plot(
            [
                plots.line(
                    years, list(ratios.values()), "England and Wales", plots.Style(plots.BLUE), hover=hover
                )
            ],
            plots.axis("Year of birth"),
            plots.axis(
                RATIO_AXIS, range=plots.from_zero(list(ratios.values()), headroom=1.12), ticksuffix="%"
            ),
            annotations=[
                plots.note_at(
                    year,
                    ratios[year],
                    f"{year}\n{ratios[year]:.1f}%",
                    xanchor=side,
                    yanchor="bottom",
                    yshift=3,
                )
                for year, side in marks.items()
            ],
            hovermode="x",
        ),
        summary="The ratio was " + with_and(f"{ratios[year]:.1f}% in {year}" for year in marks) + ".",
        rows=Rows(
            [Column("Year"), Column("Ratio, %", ".1f")], [[str(y), ratio] for y, ratio in ratios.items()]
        ),
        notes=["A ratio also moves when fewer women marry or wives have fewer children."],
        sources=[Provenance(goose.NATIONAL_CREDIT)],
        width=width,
        height=_HEIGHT,
    )


def own_series_figure(births: Births, comparison: Comparison, window: int) -> Figure:
    periods: list[dict[str, Any]] = ratio_by_year(comparison, window)
    middles = [(period["first_year"] + period["last_year"]) / 2 for period in periods]
    names = [period_label(period["first_year"], period["last_year"]) for period in periods]
    ratio, lower, upper = (
        [p[f"illegitimacy_ratio{end}"] for p in periods] for end in ("", "_lower", "_upper")
    )
    smoothed = [period["ratio_over_window"] for period in periods]
    hover = [
        name if value is None else f"{name}: {value:.1f}%" for name, value in zip(names, ratio, strict=True)
    ]
    above, below = (
        plots.values(abs(np.array(limit, float) - np.array(ratio, float))) for limit in (upper, lower)
    )
    whiskers = {"array": above, "arrayminus": below, "width": 0, "color": plots.tint(plots.BLUE, 0.4)}
    traces = [
        plots.dots(middles, ratio, "Each year or period", plots.BLUE, 5, hover=hover, error_y=whiskers),
        plots.line(middles, smoothed, f"Over {window} years", plots.Style(plots.ORANGE), hoverinfo="skip"),
    ]
    return Figure(
        id="series",
        title="The ratio by year, in all these places together",
        subtitle=f"{births.name}. Whiskers are exact 95% intervals.",
        plot=plots.plot(
            traces if any(smoothed) else traces[:1],
            plots.axis(
                "Year of birth",
                tickformat="d",
                **({"tickvals": middles, "ticktext": names} if len(names) < 6 else {}),
            ),
            plots.axis(RATIO_AXIS, range=plots.from_zero(ratio, upper), ticksuffix="%"),
            showlegend=True,
        ),
        summary=_from_first_to_last(periods),
        rows=Rows(
            [Column("Years"), Column("Ratio, %", ".1f"), Column(f"Over {window} years, %", ".1f")],
            [
                [name, cell(Measure(value, low, high, "No births." * (value is None))), over]
                for name, over, value, low, high in zip(names, smoothed, ratio, lower, upper, strict=True)
            ],
        ),
        sources=births.sources,
        height=_HEIGHT,
    )
