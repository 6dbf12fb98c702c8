"""Fertility by age."""

import numpy as np

from components import plots
from components.pages.marital.series import (
    choosing,
    every_series,
    label_of,
    population_of,
    sources_of,
    style_of,
)
from components.view import Cell, Column, Figure, Rows
from data.analysis.comparison import Comparison, Series
from data.analysis.truth import true_fertility
from data.selection import Selection
from estimators.own_children.counts import AGE_GROUPS, FERTILE_AGES, Floats
from estimators.own_children.rates import Rates, Total

_HEIGHT = 242
_MOST_BANDS = 4


def _shown(series: Series, selection: Selection) -> tuple[Rates, slice]:
    rates = series.result.single_year if selection.single_ages else series.result.five_year
    first = 0 if selection.teens or series.variant == "overall" else len(rates.ages) // len(AGE_GROUPS)
    return rates, slice(first, None)


def _cells(rates: Rates, shown: slice) -> list[Total]:
    figures = (rates.value[shown].tolist(), rates.lower[shown].tolist(), rates.upper[shown].tolist())
    return list(map(Total, *figures, rates.notes[shown]))


def _in_words(rate: Total) -> str:
    return f"{rate.value:.0f} per 1,000 ({rate.lower:.0f} to {rate.upper:.0f})\n{rate.note}".strip()


def _truths(comparison: Comparison, width: int) -> dict[str, Floats]:
    """The truth for the series in focus, and for all women where they are drawn beside the wives."""
    focus = comparison.focus
    kinds = {series.variant == "overall" for series in comparison.series}
    name = "Truth" if comparison.by == "variant" else f"Truth: {focus.label}"
    truths = {overall: true_fertility(focus.estimates.chosen, overall) for overall in sorted(kinds)}
    return {name + ", all women" * overall: truth.rates(width) for overall, truth in truths.items() if truth}


def curves_figure(comparison: Comparison, selection: Selection, width: int) -> Figure:
    group_width = 1 if selection.single_ages else 5
    ages = FERTILE_AGES[group_width // 2 :: group_width]
    all_series = every_series(comparison)
    bands, labels, tops = [], [], []
    lines: list[plots.Spec] = []
    rows: list[list[Cell]] = []
    for series in all_series:
        (rates, shown), style = _shown(series, selection), style_of(comparison, series)
        name, x, y, cells = (
            label_of(comparison, series),
            ages[shown],
            rates.value[shown],
            _cells(rates, shown),
        )
        is_focus, groups = series is comparison.focus, rates.ages[shown]
        rows += [[name, group, cell] for group, cell in zip(groups, cells, strict=True)]
        if is_focus or len(all_series) <= _MOST_BANDS:
            bands.append(
                plots.band(x, rates.lower[shown], rates.upper[shown], style.colour, 0.09 + 0.07 * is_focus)
            )
            # A rate on a handful of births has an interval that would flatten everything else.
            tops.append(np.fmin(rates.upper[shown], 1.25 * y))
        hover = [f"{name}, age {group}\n{_in_words(cell)}" for group, cell in zip(groups, cells, strict=True)]
        clicks = [{"age": age} | choosing(comparison, series) for age in x.tolist()]
        fills = ["white" if cell.note else style.colour for cell in cells]
        marker = {
            "color": fills,
            "size": 4 if selection.single_ages else 6,
            "line": {"color": style.colour, "width": 1},
        }
        settings = {"mode": "lines+markers", "marker": marker, "hover": hover, "clicks": clicks}
        lines.insert(
            len(lines) if is_focus else 0, plots.line(x, y, name, style, 3 if is_focus else 1.7, **settings)
        )
        caution = " (too low)" if series.variant == "C" and comparison.by == "variant" else ""
        labels.append(plots.label_at_end(x, y, name + caution, style.colour, end=0))
        tops.append(y)

    rates, shown = _shown(comparison.focus, selection)
    for name, truth in (_truths(comparison, group_width) if selection.truth else {}).items():
        points: list[tuple[str, Cell]] = list(zip(rates.ages[shown], truth[shown].tolist(), strict=True))
        hover = [f"{name}, age {group}\n{rate:.0f} per 1,000" for group, rate in points]
        lines.append(plots.line(ages[shown], truth[shown], name, plots.TRUTH_STYLE, 1.3, hover=hover))
        labels.append(plots.label_at_end(ages[shown], truth[shown], name, plots.TRUTH_STYLE.colour, end=0))
        rows += [[name, *point] for point in points]
        tops.append(truth[shown])

    y_range = plots.from_zero(*tops)
    usual_start = 20 if selection.single_ages else 22
    first_age = min([usual_start, *(label.x for label in labels if label.x is not None)])
    # The names stand between the scale and the lines, on ticks long enough to look like the grid.
    label_width = 10 + round(6.1 * min(max(len(label.text) for label in labels), 24))
    long_ticks = {"ticks": "outside", "ticklen": label_width, "tickcolor": plots.GRID, "ticklabelstandoff": 2}
    x_range = [first_age - 0.8, ages[-1] + 1]
    ticks = range(first_age, 50, 5)
    tick_text = [str(tick) if selection.single_ages else f"{tick - 2}–{tick + 2}" for tick in ticks]
    marked_age = selection.age if selection.single_ages else selection.age // 5 * 5 + 2
    marker_line = {"type": "line", "x0": marked_age, "x1": marked_age, "yref": "paper", "y0": 0, "y1": 1}
    has_thin_rates = any(isinstance(row[2], Total) and row[2].note and row[2].value >= 0 for row in rows)
    is_overall = all(series.variant == "overall" for series in comparison.series)
    return Figure(
        id="curves",
        title=f"Births per 1,000 {'women' if is_overall else 'wives'}, by age",
        subtitle=f"{population_of(comparison)}. Shaded: 95% interval.",
        plot=plots.plot(
            bands + lines,
            plots.axis(
                "Mother's age", range=x_range, tickvals=list(ticks), ticktext=tick_text, tickfont={"size": 11}
            ),
            plots.axis("Births per 1,000 a year", range=y_range, automargin=False, **long_ticks),
            plots.direct_labels(labels, y_range, _HEIGHT - 55, side="left"),
            # Fixed margins save Plotly from drawing twice.
            margin={"l": label_width + 56, "b": 44},
            shapes=[marker_line | {"line": {"color": plots.GRID, "width": 8}, "layer": "below"}],
        ),
        summary=_summary(comparison, rates, shown),
        rows=Rows([Column("Series"), Column("Age"), Column("Births per 1,000", ".1f")], rows),
        notes=["Click a point to see its working." + " Hollow points rest on few births." * has_thin_rates],
        sources=sources_of(comparison),
        width=width,
        height=_HEIGHT,
    )


def _summary(comparison: Comparison, rates: Rates, shown: slice) -> str:
    known = [
        (rate, age) for rate, age in zip(rates.value[shown], rates.ages[shown], strict=True) if rate == rate
    ]
    if not known:
        return f"No rate can be computed. {rates.notes[-1]}"
    (peak, peak_age), (last, last_age) = max(known), known[-1]
    return (
        f"Fertility in the five years before the census. For {label_of(comparison, comparison.focus)} it "
        f"peaks at {peak:.0f} per 1,000 at age {peak_age}, and is {last:.0f} at age {last_age}."
    )
