"""The page's sentences."""

import math

import numpy as np

from components.pages.areas.shown import Shown
from components.view import Answer, Link, Prose
from data.analysis.areas.results import AreaFigures
from data.analysis.areas.verdict import remarks, verdict
from estimators.areas.smoothing import LEAST_SHARE
from estimators.core.wording import joined
from estimators.own_children.variants import VARIANTS

_COMPUTED = (
    "iTFR and xTFR are Hauer and Schmertmann's (2020), from children under five and women aged 15–49. The "
    "general fertility rate is the yearly births of the five years around the census per 1,000 of those "
    "women. Children per 100 births sets the under-fives against the births of the five calendar years "
    "before it. Illegitimacy is over the nine years around it. A window is shorter where births are lacking."
)


def standing(shown: Shown, at: int) -> str:
    """An area's figure for the measure on the map."""
    measure, readings = shown.figures.measure, shown.figures.readings
    total, smoothed = readings.totals[at], readings.smoothed[at]
    if math.isnan(total.value):
        return total.note
    also = f"; smoothed, {measure.text(smoothed)}" if math.isfinite(smoothed) else ""
    return f"{measure.with_unit(total)}{also}."


def against_the_rest(shown: Shown, at: int) -> str:
    """Where the rest differ among themselves, most areas differ from them, and that is no finding."""
    figures = shown.figures
    if not figures.is_chance or figures.readings.totals[at].is_missing:
        return ""
    return figures.verdict_on(at).sentence("its difference from the other areas")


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
        rest = [at for at in figures.known if at not in figures.exceptions]
        if not np.ptp(raw := figures.readings.values[rest or figures.known]):
            return ""
        whose = "Their own" if figures.exceptions else "The areas' own"
        span = f"{whose} figures run from {measure.text(raw.min())} to {measure.text(raw.max())}"
        best = f"The best guess for each is the figure for all together: {measure.with_unit(whole)}."
        return joined(
            f"{span}, but areas this small could differ that much by chance.",
            "" if figures.exceptions else best,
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
    return extremes(shown) + (
        f" All areas together have {measure.with_unit(whole.value)}." if not shown.is_flat else ""
    )


def answer(shown: Shown) -> Answer:
    figures = shown.figures
    notes: list[Prose] = []
    if len(figures.areas) == 1 and figures.chosen.dataset.has_people:
        notes.append(Link("See its main page", "/", shown.selection.shared()))
    return Answer(
        title=verdict(figures),
        subtitle=joined(_context(shown), remarks(figures)),
        cautions=figures.cautions,
        notes=notes,
        sources=shown.sources,
    )


def methods(figures: AreaFigures) -> str:
    if figures.chosen.dataset.manifest.kind == "published":
        return "The figures are shown as published. They come with no counts, so they are not smoothed."
    if not figures.chosen.dataset.has_people:
        return joined(_COMPUTED, _smoothing(figures) if figures.spread else "")
    return _smoothing(figures)


def _smoothing(figures: AreaFigures) -> str:
    method = f" by the own-children method ({VARIANTS[figures.variant].label})" if figures.variant else ""
    return (
        f"Each area's figure for {figures.measure.words} was estimated{method}. An area is said to stand out "
        "if a likelihood-ratio test against the rest passes at 5%, allowing for the number of areas; it "
        "keeps its own figure. The others are drawn towards their common figure by Marshall's (1991) global "
        "empirical Bayes estimator, with the sampling variance that each would have at the whole's rates. "
        "They are said to differ if a chi-squared test passes at 5% and at least "
        f"{LEAST_SHARE:.0%} of their variance is left once chance is taken out."
    )
