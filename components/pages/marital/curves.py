"""Fertility by age: the one large curve, and the curves of variants or groups side by side."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from components import plots
from components.census_words import age_scale
from components.charts import Changes, Lines, Scale, Series, Value, with_pick
from components.pages.marital.lexis import age_shown
from components.pages.marital.series import (
    BESIDE,
    MOST_LINES,
    PINNED,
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
from components.view import Block, Figure, PlotNote
from data.analysis.comparison import Compared, Comparison
from data.analysis.marital.context import Context
from data.analysis.own_children import Estimates
from data.analysis.truth import true_fertility
from data.analysis.withholding import FEW_PEOPLE, few_people
from data.selection import Selection
from estimators.core.estimate import Estimate
from estimators.core.measures import MEASURES
from estimators.own_children.counts import AGE_GROUPS, FERTILE_AGES
from estimators.own_children.notes import HIGHEST_RATE
from estimators.own_children.variants import DEFAULT_VARIANT

_HEIGHT = 330


def _scale(selection: Selection) -> Scale:
    return age_scale("Mother's age", [*map(str, FERTILE_AGES)] if selection.single_ages else AGE_GROUPS)


def _by_age(rates: Sequence[Value], variant: str, selection: Selection) -> dict[int, Value]:
    """Wives under 20 are too few to draw, unless they are asked for."""
    first_age = 15 if selection.teens or variant == "overall" else 20
    return {age: rate for age, rate in zip(_scale(selection).names, rates, strict=True) if age >= first_age}


def _rates(estimates: Estimates, variant: str, single_ages: bool) -> list[Estimate]:
    rates = estimates[variant].single_year if single_ages else estimates[variant].five_year
    figures = (rates.value.tolist(), rates.lower.tolist(), rates.upper.tolist(), rates.notes, rates.flags)
    population = estimates.population
    people = (population.women if variant == "overall" else population.wives).n[15:50]
    hidden = few_people(estimates.chosen.dataset, people.reshape(len(rates.ages), -1).sum(axis=1))
    return [
        Estimate.missing(FEW_PEOPLE) if few else Estimate(*cell)
        for few, *cell in zip(hidden, *figures, strict=True)
    ]


def _curve(
    name: str,
    one: Compared,
    selection: Selection,
    style: plots.Style,
    click: Changes | None = None,
    **looks: Any,
) -> Series:
    points = _by_age(one.estimates.kept(_rates, one.variant, selection.single_ages), one.variant, selection)
    clicks = {age: {"age": age, **(click or {})} for age in points}
    return Series(name, points, style, drawn_as="line and dots", clicks=clicks, **looks)


def _truths(comparison: Comparison, selection: Selection) -> list[Series]:
    """The truth for the series in focus, and for all women where they are drawn beside the wives."""
    focus, curves = comparison.focus, []
    name = "Truth" if comparison.by == "variant" else f"Truth: {focus.label}"
    for overall in sorted({series.variant == "overall" for series in comparison.series}):
        if truth := true_fertility(focus.estimates.chosen, overall):
            points = _by_age(
                truth.rates(1 if selection.single_ages else 5).tolist(), focus.variant, selection
            )
            curves.append(
                Series(f"{name}, all women" if overall else name, points, plots.TRUTH_STYLE, drawn_as="line")
            )
    return curves


def _figure(
    comparison: Comparison,
    curves: list[Series],
    notes: Sequence[str] = (),
    undrawn: Collection[str] = (),
    **block: Any,
) -> Block:
    """The curves named in `undrawn` are only in its table."""
    selection, every = comparison.focus.estimates.chosen.selection, curves
    curves = [one for one in every if one.name not in undrawn]
    flagged = [one.label or one.name for one in curves if any(rate.flag for rate in one.known.values())]
    crosses = f"{', '.join(flagged)}: implausible rates. Over {HIGHEST_RATE} is all but impossible."
    if selection.single_ages and comparison.focus.result.variant.is_modelled:
        notes = [*notes, "Single years are as counted: F's model steadies only five-year rates and totals."]
    chart = Lines(
        curves,
        _scale(selection),
        MEASURES["age_rate"],
        table="points",
        table_format=".1f",
        hollow_means="Hollow points rest on few births.",
        height=_HEIGHT,
        names_at="start",
    )
    return chart.figure(
        rows=replace(chart, series=every).rows,
        basis=basis_of(comparison),
        prompt="Click a point to see its working below.",
        opens="lexis-births",
        notes=notes,
        cautions=[crosses] if flagged else [],
        sources=sources_of(comparison),
        **block,
    )


def with_age_marked(block: Block, comparison: Comparison) -> Block:
    """A figure of curves gets a mark at the age whose working is shown."""
    if not (isinstance(block, Figure) and block.id in ("curve", "curves")):
        return block
    age, selection = age_shown(comparison.focus), comparison.focus.estimates.chosen.selection
    return with_pick(block, age if selection.single_ages else age // 5 * 5 + 2)


def _title(shown: Sequence[Compared]) -> str:
    who = dict.fromkeys("women" if series.variant == "overall" else "wives" for series in shown)
    return f"Births per 1,000 {' or '.join(who)}, by age"


def lead_figure(comparison: Comparison, context: Context | None, width: int) -> Block:
    """The variant in focus alone, beside what the answer sets it against."""
    focus, chosen = comparison.focus, comparison.focus.estimates.chosen
    selection, is_census = chosen.selection, bool(context and context.is_census)
    name = str(chosen.year) if is_census else next(reversed(chosen.groups.values()), str(chosen.year))
    curves = [
        _curve(name, focus, selection, style_of(comparison, focus), {"group": None}, role="main", label=name)
    ]
    notes = []
    if pinned := comparison.pinned:
        looks = {"label": label_of(comparison, pinned), "shows_interval": False}
        curves.append(
            _curve("Pinned", pinned, selection, style_of(comparison, pinned), {"group": PINNED}, **looks)
        )
    elif context:
        other = context.series.label + (", common areas" if context.on_common_areas else "")
        looks = {"label": context.series.label if is_census else "The rest", "shows_interval": False}
        curves.append(
            _curve(
                other, context.series, selection, plots.Style("#6b7682", "dot"), {"group": BESIDE}, **looks
            )
        )
        theirs = context.series.estimates.mortality.cautions
        notes = [
            f"{looks['label']}: {text}" for text in theirs if text not in focus.estimates.mortality.cautions
        ]
    variant = focus.result.variant
    method = variant.label + (", this project's own" if variant.name == DEFAULT_VARIANT else "")
    subtitle = f"{comparison.population}. {method}."
    return _figure(
        comparison,
        curves,
        notes,
        id="curve",
        title=_title([focus, *filter(None, [pinned])]),
        subtitle=subtitle,
        width=width,
    )


def curves_figure(comparison: Comparison, width: int) -> Block:
    selection, shown = comparison.focus.estimates.chosen.selection, every_series(comparison)
    curves = []
    for series in shown:
        is_focus = series is comparison.focus
        is_faint = is_crowded(comparison) and not is_focus and series is not comparison.pinned
        curve = _curve(
            key_of(comparison, series),
            series,
            selection,
            style_of(comparison, series),
            choosing(comparison, series),
            role="main" if is_focus else "faint" if is_faint else "usual",
            shows_interval=is_focus or len(shown) <= MOST_LINES,
            label="" if is_faint else label_of(comparison, series),
            heading=row_name(comparison, series),
        )
        curves.append(curve)
    curves += _truths(comparison, selection) if shows_truth(comparison) else []

    title, subtitle = _title(shown), f"{population_of(comparison)}."
    notes = []
    if comparison.by == "variant" and len(comparison.series) > 1:
        title, subtitle = "How much does the variant matter?", f"{title}. {subtitle}"
        others = [series.result.variant for series in comparison.series if series is not comparison.focus]
        notes = [f"{variant.label}. {variant.caution}" for variant in others if variant.caution]
    elif is_crowded(comparison):
        notes = [PlotNote("The faint lines are the other groups.")]
    undrawn = [key_of(comparison, series) for series in comparison.unsupported]
    return _figure(
        comparison, curves, notes, undrawn, id="curves", title=title, subtitle=subtitle, width=width
    )
