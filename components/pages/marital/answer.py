"""The main page's lead: the figure in words, what to set it beside, and what to beware of."""

from components.pages.marital.series import basis_of, sources_of
from components.view import Action, Answer, Link, Prose
from data.analysis.cautions import coverage_changes
from data.analysis.comparison import Comparison, Series
from data.analysis.marital.context import Context
from data.analysis.marital.differences import Differences, can_be_judged, cautions_of
from data.analysis.marital.sentences import decimals, headline, with_range
from data.selection import Selection
from estimators.own_children.differences import excludes_zero
from estimators.own_children.schedule import NATURAL_TMFR25
from estimators.own_children.variants import DEFAULT_VARIANT, VARIANTS

WAYS_IN = (
    Link("Explore the example", "/", Selection(compare="social_class")),
    Link("Use my own census", "/data", Selection()),
    Link("Take a lesson", "/lessons", Selection()),
)


def _beside(series: Series, context: Context | None) -> str:
    if context is None:
        is_marital = bool(series.result.five_year.births.any()) and series.measure == "tmfr25"
        standard = f"With no birth control, about {NATURAL_TMFR25:.1f} was typical (Coale and Trussell)."
        return standard * is_marital
    other, gap = context.series, context.gap
    figure = f"{other.total.value:.{decimals(series.total)}f}"
    verdict = "is more than chance" if excludes_zero(gap) else "could be chance"
    judged = f"The difference, {with_range(gap)}, {verdict}."
    if not context.is_census:
        return f"{other.label} had {figure}. {judged}"
    areas = ", in the areas that every census covers," * context.on_common_areas
    return f"In {other.label}{areas} it was {figure}. {judged}"


def _way_out(series: Series) -> list[Prose]:
    """For an area that this census lacks, one that has it; where a variant fails, the one that does not."""
    chosen = series.estimates.chosen
    years = [
        year for year in chosen.dataset.years if chosen.group("area") in chosen.dataset.labels("area", year)
    ]
    if years and chosen.year not in years:
        return [Action(f"Show {years[-1]}, the latest census that covers it", {"year": years[-1]})]
    has_failed = series.total.flag or series.total.value != series.total.value
    if not has_failed or series.variant == DEFAULT_VARIANT or series.estimates.obstacle(DEFAULT_VARIANT):
        return []
    label = f"Use the {VARIANTS[DEFAULT_VARIANT].title}, which suits small places"
    return [Action(label, {"focus": None, "variant": None})]


def single_answer(comparison: Comparison, context: Context | None, is_newcomer: bool) -> Answer:
    series = comparison.focus
    total = series.total
    method = "" if series.variant == DEFAULT_VARIANT else f"{series.result.variant.label}."
    rest = total.note if total.value != total.value else _beside(series, context)
    cautions = cautions_of([series])
    if context:
        # What biases the other figure biases the difference, unless it is said already of this one.
        theirs = [text for text in context.series.estimates.biases(series.variant) if text not in cautions]
        cautions += [f"{context.series.label}: {text}" for text in theirs]
    return Answer(
        title=headline(series),
        subtitle=" ".join(filter(None, [f"{comparison.population}.", method, rest])),
        cautions=cautions,
        notes=[*_way_out(series), *WAYS_IN * is_newcomer],
        sources=sources_of(comparison),
    )


def compared_answer(comparison: Comparison, found: Differences) -> Answer:
    focus, chosen = comparison.focus, comparison.focus.estimates.chosen
    judged = [one for one in comparison.series if can_be_judged(one, found.measure)]
    totals = sorted((one.total.value, one.label) for one in judged)
    measure = "Children per woman" if found.measure == "tfr" else "Children per marriage"
    extent = ""
    if len(totals) > 1:
        (least, lowest), (most, highest) = totals[0], totals[-1]
        extent = f"{measure} range from {least:.1f} ({lowest}) to {most:.1f} ({highest})."
    elif totals:
        extent = f"{judged[0].label}: {headline(judged[0])}"
    method = "" if focus.variant == DEFAULT_VARIANT else f"{focus.result.variant.label}."
    basis = f"{basis_of(comparison)}." * (len(totals) > 1)
    ages = "If married from 25 to 50." * (found.measure == "tmfr25" and len(totals) > 1)
    narrowing = Action("Compare only the areas in every census", {"common_areas": True})
    title = found.sentence
    if len(totals) > 1 and not found.clearest:
        title, extent = f"{extent} {title}", found.evidence
    return Answer(
        title=title,
        subtitle=" ".join(
            filter(None, [f"{comparison.population}.", method, extent, ages, basis, *comparison.omissions])
        ),
        cautions=cautions_of(comparison.series),
        notes=[narrowing] if comparison.by == "year" and coverage_changes(chosen) else [],
        sources=sources_of(comparison),
    )
