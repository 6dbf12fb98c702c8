"""Fertility by age: the one large curve, and the curves of variants or groups side by side."""

from collections.abc import Sequence
from typing import Any

from components import plots
from components.pages.marital.drawing import HEIGHT, Curve, curves_plot
from components.pages.marital.series import (
    MOST_LINES,
    basis_of,
    choosing,
    every_series,
    is_crowded,
    key_of,
    label_of,
    place_and_year,
    population_of,
    row_name,
    shows_truth,
    sources_of,
    style_of,
)
from components.view import Column, Figure, Rows
from data.analysis.comparison import Comparison, Series
from data.analysis.marital.context import Context
from data.analysis.own_children import Estimates
from data.analysis.truth import true_fertility
from data.analysis.withholding import FEW_PEOPLE, few_people
from data.selection import Selection
from estimators.own_children.counts import AGE_GROUPS, FERTILE_AGES, Floats
from estimators.own_children.notes import HIGHEST_RATE
from estimators.own_children.results import Total
from estimators.own_children.variants import DEFAULT_VARIANT

_FAINT = plots.Style("#b9c1ca")
_COLUMNS = (Column("Series"), Column("Age"), Column("Births per 1,000", ".1f"))


def _first_row(variant: str, selection: Selection) -> int:
    return 0 if selection.teens or variant == "overall" else 5 if selection.single_ages else 1


def _axis_ages(selection: Selection) -> list[int]:
    return (FERTILE_AGES if selection.single_ages else FERTILE_AGES[2::5]).tolist()


def _points(estimates: Estimates, variant: str, single_ages: bool) -> tuple[Sequence[str], list[Total]]:
    rates = estimates[variant].single_year if single_ages else estimates[variant].five_year
    figures = (rates.value.tolist(), rates.lower.tolist(), rates.upper.tolist(), rates.notes, rates.flags)
    population = estimates.population
    people = (population.women if variant == "overall" else population.wives).n[15:50]
    hidden = few_people(estimates.chosen.dataset, people.reshape(len(rates.ages), -1).sum(axis=1))
    return rates.ages, [
        Total(note=FEW_PEOPLE) if few else Total(*cell) for few, *cell in zip(hidden, *figures, strict=True)
    ]


def _curve(series: Series, selection: Selection, **looks: Any) -> Curve:
    ages, rates = series.estimates.kept(_points, series.variant, selection.single_ages)
    first = _first_row(series.variant, selection)
    return Curve(x=_axis_ages(selection)[first:], ages=ages[first:], rates=rates[first:], **looks)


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


def _figure(comparison: Comparison, curves: list[Curve], notes: Sequence[str] = (), **block: Any) -> Figure:
    selection = comparison.focus.estimates.chosen.selection
    flagged = [curve.label or curve.key for curve in curves if any(rate.flag for rate in curve.rates)]
    crosses = f"{', '.join(flagged)}: implausible rates, marked ×. Over {HIGHEST_RATE} is all but impossible."
    has_thin = any(rate.note and rate.value >= 0 for curve in curves if curve.label for rate in curve.rates)
    rows = [[curve.name, *point] for curve in curves for point in zip(curve.ages, curve.rates, strict=True)]
    if selection.single_ages and comparison.focus.result.variant.is_modelled:
        notes = [*notes, "Single years are as counted: F's model steadies only five-year rates and totals."]
    return Figure(
        plot=curves_plot(curves, selection),
        summary=_summary(comparison, curves),
        rows=Rows(_COLUMNS, rows),
        basis=basis_of(comparison),
        prompt="Click a point to see its working below.",
        notes=[*notes, *["Hollow points rest on few births."] * has_thin],
        cautions=[crosses] * bool(flagged),
        sources=sources_of(comparison),
        height=HEIGHT,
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
    notes = []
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
        theirs = context.series.estimates.mortality.cautions
        notes = [f"{label}: {text}" for text in theirs if text not in focus.estimates.mortality.cautions]
    variant = focus.result.variant
    method = variant.label + ", this project's own" * (variant.name == DEFAULT_VARIANT)
    subtitle = f"{comparison.population}. {method}. Shaded: 95% interval."
    return _figure(
        comparison, curves, notes, id="curve", title=_title(comparison), subtitle=subtitle, width=width
    )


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
        title, subtitle = "How much does the variant matter?", f"{title}. {subtitle}"
        others = [series.result.variant for series in comparison.series if series is not comparison.focus]
        notes = [f"{variant.label}. {variant.caution}" for variant in others if variant.caution]
    elif is_crowded(comparison):
        subtitle += " The faint lines are the other groups."
    return _figure(comparison, curves, id="curves", title=title, subtitle=subtitle, notes=notes, width=width)


def _summary(comparison: Comparison, curves: list[Curve]) -> str:
    focus = next(curve for curve in curves if curve.is_focus)
    ages = [f"age{'s' * ('-' in age)} {age.replace('-', '–')}" for age in focus.ages]
    known = [(rate.value, row) for row, rate in enumerate(focus.rates) if rate.value >= 0]
    if not known:
        return f"No rate can be given. {focus.rates[-1].note}"
    (peak, peak_row), (last, last_row) = max(known), known[-1]
    who = "women" if comparison.focus.variant == "overall" else "wives"
    text = (
        f"In {place_and_year(comparison.focus.estimates)}, births per 1,000 {who} peak at {peak:,.0f} at "
        f"{ages[peak_row]}, and are {last:,.0f} at {ages[last_row]}."
    )
    at_peak = sorted(
        (rate.value, curve.label or curve.key)
        for curve in curves
        for age, rate in zip(curve.ages, curve.rates, strict=True)
        if age == focus.ages[peak_row] and rate.value >= 0
    )
    if len(at_peak) < 2:
        return text
    (least, lowest), (most, highest) = at_peak[0], at_peak[-1]
    return f"{text} At the peak, the curves run from {least:,.0f} ({lowest}) to {most:,.0f} ({highest})."
