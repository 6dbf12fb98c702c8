"""The page's sentences."""

import math

from components.pages.areas.shown import Shown
from components.view import Answer, Link, Prose
from data.analysis.areas.results import AreaFigures
from data.analysis.areas.verdict import verdict
from estimators.own_children.variants import VARIANTS


def extremes(shown: Shown) -> str:
    figures, measure = shown.figures, shown.figures.measure
    whole = figures.readings.whole.value
    if not figures.known:
        return "No area has a figure."
    if shown.is_flat:
        return f"The best figure for every area is the whole's: {measure.with_unit(whole)}."
    low, high = (pick(figures.known, key=lambda at: shown.values[at]) for pick in (min, max))
    if len(figures.known) == 1:
        return f"{figures.areas[low]} has {measure.with_unit(shown.values[low])}."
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
    if not shown.is_flat:
        return f"{extremes(shown)} All together: {measure.with_unit(whole.value)}."
    raw = figures.readings.values[figures.known]
    return (
        f"Raw figures run from {measure.text(raw.min())} to {measure.text(raw.max())}, but {len(raw):,} "
        "areas this small "
        f"would differ as much if all were alike. {extremes(shown)}"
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
