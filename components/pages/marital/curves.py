"""Fertility by age: the one large curve, and the curves of variants or groups side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from components import plots
from components.pages.marital.series import (
    MOST_LINES,
    basis_of,
    choosing,
    every_series,
    is_crowded,
    key_of,
    label_of,
    population_of,
    row_name,
    shows_truth,
    sources_of,
    style_of,
)
from components.view import Cell, Column, Figure, Rows
from data.analysis.comparison import Comparison, Series
from data.analysis.marital.context import Context
from data.analysis.truth import true_fertility
from data.analysis.withholding import FEW_PEOPLE, few_people
from data.selection import Selection
from estimators.own_children.counts import AGE_GROUPS, FERTILE_AGES, Floats
from estimators.own_children.notes import HIGHEST_RATE
from estimators.own_children.results import Total
from estimators.own_children.variants import DEFAULT_VARIANT

_HEIGHT = 330
_TOP = 1300  # An impossible rate may run off the plot, so that it does not flatten the others.
_FAINT = plots.Style("#b9c1ca")
_COLUMNS = (Column("Series"), Column("Age"), Column("Births per 1,000", ".1f"))


@dataclass(frozen=True)
class Curve:
    key: str
    name: Cell  # In the table of its numbers.
    label: str  # On the plot; empty for one in the background.
    style: plots.Style
    x: list[int]
    ages: Sequence[str]
    rates: list[Total]
    click: Mapping[str, Any] = field(default_factory=dict)
    is_focus: bool = False
    has_band: bool = False


def _first_row(variant: str, selection: Selection) -> int:
    return 0 if selection.teens or variant == "overall" else 5 if selection.single_ages else 1


def _axis_ages(selection: Selection) -> list[int]:
    return (FERTILE_AGES if selection.single_ages else FERTILE_AGES[2::5]).tolist()


def _curve(series: Series, selection: Selection, **looks: Any) -> Curve:
    rates = series.result.single_year if selection.single_ages else series.result.five_year
    figures = (rates.value.tolist(), rates.lower.tolist(), rates.upper.tolist(), rates.notes, rates.flags)
    population = series.estimates.population
    people = (population.women if series.variant == "overall" else population.wives).n[15:50]
    hidden = few_people(series.estimates.chosen.dataset, people.reshape(len(rates.ages), -1).sum(axis=1))
    cells = [
        Total(note=FEW_PEOPLE) if few else Total(*cell) for few, *cell in zip(hidden, *figures, strict=True)
    ]
    first = _first_row(series.variant, selection)
    return Curve(x=_axis_ages(selection)[first:], ages=rates.ages[first:], rates=cells[first:], **looks)


def _truths(comparison: Comparison, selection: Selection) -> list[Curve]:
    """The truth for the series in focus, and for all women where they are drawn beside the wives."""
    focus, curves = comparison.focus, []
    name = "Truth" if comparison.by == "variant" else f"Truth: {focus.label}"
    ages = tuple(map(str, FERTILE_AGES)) if selection.single_ages else AGE_GROUPS
    shown = slice(_first_row(focus.variant, selection), None)
    for overall in sorted({series.variant == "overall" for series in comparison.series}):
        if truth := true_fertility(focus.estimates.chosen, overall):
            rates: Floats = truth.rates(1 if selection.single_ages else 5)[shown]
            text, x = name + ", all women" * overall, _axis_ages(selection)[shown]
            curves.append(
                Curve(text, text, text, plots.TRUTH_STYLE, x, ages[shown], [*map(Total, rates.tolist())])
            )
    return curves


def _in_words(rate: Total) -> str:
    bounds = f" ({rate.lower:.0f} to {rate.upper:.0f})" * (rate.lower == rate.lower)
    return f"{rate.value:.0f} per 1,000{bounds}\n{rate.note}".strip()


def _line(curve: Curve, is_dense: bool) -> plots.Spec:
    colour, has_points = curve.style.colour, bool(curve.label) and curve.style is not plots.TRUTH_STYLE
    marker = {
        "color": ["white" if rate.note and not rate.flag else colour for rate in curve.rates],
        "symbol": ["x" if rate.flag else "circle" for rate in curve.rates],
        "size": [10 if rate.flag else 4 if is_dense else 6 + 2 * curve.is_focus for rate in curve.rates],
        "line": {"color": colour, "width": 1},
        "opacity": 1,
    }
    title = getattr(curve.name, "label", curve.name)
    return plots.line(
        curve.x,
        [rate.value for rate in curve.rates],
        curve.key,
        curve.style,
        3 if curve.is_focus else 1.6,
        hover=[
            f"{title}, age {age}\n{_in_words(rate)}"
            for age, rate in zip(curve.ages, curve.rates, strict=True)
        ],
        clicks=[{"age": age} | dict(curve.click) for age in curve.x],
        **({"mode": "lines+markers", "marker": marker} if has_points else {}),
    )


def _plot(curves: list[Curve], selection: Selection) -> plots.Spec:
    bands, labels, tops = [], [], []
    for curve in curves:
        value, lower, upper = np.array([(rate.value, rate.lower, rate.upper) for rate in curve.rates]).T
        # A rate on a handful of births has an interval that would flatten everything else.
        tops.append(np.fmin(np.fmin(upper, 2 * value) if curve.has_band else value, _TOP))
        if curve.has_band:
            bands.append(plots.band(curve.x, lower, upper, curve.style.colour, 0.09 + 0.06 * curve.is_focus))
        if curve.label:
            labels.append(plots.label_at_end(curve.x, value, curve.label, curve.style.colour, end=0))
    y_range = plots.from_zero(*(np.where(np.isnan(top), 0, top) for top in tops))
    first_age = min(curve.x[0] for curve in curves)
    labels = [plots.Label(label.text, first_age, label.y, label.colour) for label in labels]
    # The names stand between the scale and the lines, on ticks long enough to look like the grid.
    label_width = 8 + round(6.5 * min(max((len(label.text) for label in labels), default=0), 24))
    long_ticks = {"ticks": "outside", "ticklen": label_width, "tickcolor": plots.GRID, "ticklabelstandoff": 2}
    ticks = range(first_age, 50, 5)
    tick_text = [str(tick) if selection.single_ages else f"{tick - 2}–{tick + 2}" for tick in ticks]
    marked_age = selection.age if selection.single_ages else selection.age // 5 * 5 + 2
    marker = {"type": "line", "x0": marked_age, "x1": marked_age, "yref": "paper", "y0": 0, "y1": 1}
    return plots.plot(
        [
            *bands,
            *(_line(one, selection.single_ages) for one in sorted(curves, key=lambda one: one.is_focus)),
        ],
        plots.axis(
            "Mother's age",
            range=[first_age - 0.8, curves[0].x[-1] + 1],
            tickvals=list(ticks),
            ticktext=tick_text,
        ),
        plots.axis("Births per 1,000 a year", range=y_range, automargin=False, **long_ticks),
        plots.direct_labels(labels, y_range, _HEIGHT - 70, side="left"),
        # Fixed margins save Plotly from drawing twice.
        margin={"l": label_width + 62, "b": 48},
        shapes=[plots.screen_only(marker | {"line": {"color": plots.GRID, "width": 8}, "layer": "below"})],
    )


def _figure(comparison: Comparison, curves: list[Curve], notes: Sequence[str] = (), **block: Any) -> Figure:
    selection = comparison.focus.estimates.chosen.selection
    flagged = [curve.label or curve.key for curve in curves if any(rate.flag for rate in curve.rates)]
    crosses = f"{', '.join(flagged)}: implausible rates, marked ×. Over {HIGHEST_RATE} is all but impossible."
    has_thin = any(rate.note and rate.value >= 0 for curve in curves if curve.label for rate in curve.rates)
    rows = [[curve.name, *point] for curve in curves for point in zip(curve.ages, curve.rates, strict=True)]
    return Figure(
        plot=_plot(curves, selection),
        summary=_summary(next(curve for curve in curves if curve.is_focus)),
        rows=Rows(_COLUMNS, rows),
        basis=basis_of(comparison),
        prompt="Click a point to see its working below.",
        notes=[*notes, *["Hollow points rest on few births."] * has_thin],
        cautions=[crosses] * bool(flagged),
        sources=sources_of(comparison),
        height=_HEIGHT,
        **block,
    )


def _title(comparison: Comparison) -> str:
    return f"Births per 1,000 {'women' if comparison.focus.variant == 'overall' else 'wives'}, by age"


def lead_figure(comparison: Comparison, context: Context | None, width: int) -> Figure:
    """The variant in focus alone, beside what the answer sets it against."""
    focus, chosen = comparison.focus, comparison.focus.estimates.chosen
    is_census = bool(context and context.is_census)
    name = str(chosen.year) if is_census else next(reversed(chosen.groups.values()), str(chosen.year))
    looks = {"style": style_of(comparison, focus), "is_focus": True, "has_band": True}
    curves = [_curve(focus, chosen.selection, key=name, name=name, label=name, **looks)]
    if pinned := comparison.pinned:
        style = style_of(comparison, pinned)
        curves.append(
            _curve(pinned, chosen.selection, key="Pinned", name="Pinned", label="Pinned", style=style)
        )
    elif context:
        other = context.series.label + ", common areas" * context.on_common_areas
        label, style = context.series.label if is_census else "The rest", plots.Style("#6b7682", "dot")
        curves.append(
            _curve(context.series, chosen.selection, key=other, name=other, label=label, style=style)
        )
    variant = focus.result.variant
    method = variant.label + ", this project's own" * (variant.name == DEFAULT_VARIANT)
    subtitle = f"{comparison.population}. {method}. Shaded: 95% interval."
    return _figure(comparison, curves, id="curve", title=_title(comparison), subtitle=subtitle, width=width)


def curves_figure(comparison: Comparison, width: int) -> Figure:
    selection, shown = comparison.focus.estimates.chosen.selection, every_series(comparison)
    curves = []
    for series in shown:
        is_focus = series is comparison.focus
        is_faint = is_crowded(comparison) and not is_focus and series is not comparison.pinned
        looks = {
            "key": key_of(comparison, series),
            "name": row_name(comparison, series),
            "label": "" if is_faint else label_of(comparison, series),
            "style": _FAINT if is_faint else style_of(comparison, series),
            "click": choosing(comparison, series),
            "has_band": is_focus or len(shown) <= MOST_LINES,
        }
        curves.append(_curve(series, selection, is_focus=is_focus, **looks))
    curves += _truths(comparison, selection) if shows_truth(comparison) else []

    title, subtitle = _title(comparison), f"{population_of(comparison)}. Shaded: 95% interval."
    notes = []
    if comparison.by == "variant" and len(comparison.series) > 1:
        title, subtitle = "How much does the method matter?", f"{title}. {subtitle}"
        others = [series.result.variant for series in comparison.series if series is not comparison.focus]
        notes = [f"{variant.label}. {variant.caution}" for variant in others if variant.caution]
    elif is_crowded(comparison):
        subtitle += " The faint lines are the other groups."
    return _figure(comparison, curves, id="curves", title=title, subtitle=subtitle, notes=notes, width=width)


def _summary(curve: Curve) -> str:
    known = [(rate.value, age) for rate, age in zip(curve.rates, curve.ages, strict=True) if rate.value >= 0]
    if not known:
        return f"No rate can be given. {curve.rates[-1].note}"
    (peak, peak_age), (last, last_age) = max(known), known[-1]
    return (
        f"Fertility in the five years before the census. For {curve.label} it peaks at {peak:.0f} per 1,000 "
        f"at age {peak_age}, and is {last:.0f} at age {last_age}."
    )
