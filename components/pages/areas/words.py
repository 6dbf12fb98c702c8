"""The page's sentences."""

import math

import numpy as np

from components.pages.areas.shown import Shown
from components.view import Answer, Link, Prose
from data.analysis.areas.results import AreaFigures
from data.analysis.areas.verdict import verdict
from estimators.own_children.variants import VARIANTS


def standing(shown: Shown, at: int) -> str:
    """An area's figure for the measure on the map."""
    measure, readings = shown.figures.measure, shown.figures.readings
    total, smoothed = readings.totals[at], readings.smoothed[at]
    if math.isnan(total.value):
        return total.note
    also = f"; smoothed, {measure.text(smoothed)}" * math.isfinite(smoothed)
    return f"{measure.with_unit(total.value)}{measure.interval(total)}{also}."


def extremes(shown: Shown) -> str:
    figures, measure = shown.figures, shown.figures.measure
    whole = figures.readings.whole.value
    if not figures.known:
        return "No area has a figure."
    if len(figures.known) == 1:
        return f"{figures.areas[figures.known[0]]} has {standing(shown, figures.known[0])}"
    if not np.ptp(raw := figures.readings.values[figures.known]):
        return f"Every area has {measure.with_unit(raw[0])}."
    if shown.is_flat:
        return (
            f"Raw figures run from {measure.text(raw.min())} to {measure.text(raw.max())}, but {len(raw):,} "
            "areas "
            "this small could differ as much if all were alike. The best figure for each is that of all "
            "together: "
            f"{measure.with_unit(whole)}."
        )
    low, high = (pick(figures.known, key=lambda at: shown.values[at]) for pick in (min, max))
    return (
        f"{shown.kind.capitalize()} figures run from {measure.text(shown.values[low])} in "
        f"{figures.areas[low]} to "
        f"{measure.text(shown.values[high])} in {figures.areas[high]}."
    )


def _context(shown: Shown) -> str:
    figures, measure = shown.figures, shown.figures.measure
    whole = figures.readings.whole
    if len(figures.known) < 2 or math.isnan(whole.value):
        return extremes(shown) if figures.known else whole.note
    if shown.kind == "published":
        return f"The middle area has {measure.with_unit(whole.value)}."
    return extremes(shown) + f" All areas together have {measure.with_unit(whole.value)}." * (
        not shown.is_flat
    )


def answer(shown: Shown) -> Answer:
    figures = shown.figures
    notes: list[Prose] = []
    if len(figures.areas) == 1 and figures.chosen.dataset.has_people:
        notes.append(Link("See its main page", "/", shown.selection.shared()))
    return Answer(
        title=verdict(figures),
        subtitle=_context(shown),
        cautions=figures.cautions,
        notes=notes,
        sources=shown.sources,
    )


def methods(figures: AreaFigures) -> str:
    if not figures.chosen.dataset.has_people:
        return "The figures are shown as published. They come with no counts, so they are not smoothed."
    method = f" by the own-children method ({VARIANTS[figures.variant].label})" if figures.variant else ""
    return (
        f"Each area's figure for {figures.measure.words} was estimated{method}, and drawn towards that of "
        "all the "
        "areas together by Marshall's (1991) global empirical Bayes estimator, with the sampling variance "
        "that "
        "the area would have at the whole's rates. The share of the spread that is beyond chance is the "
        "variance "
        "left between areas over the variance observed, and a chi-squared test at 5% decides whether they "
        "differ at all."
    )
