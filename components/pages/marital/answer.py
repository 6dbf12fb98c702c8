"""The main page's lead: the figure in words, what to set it beside, and what to beware of."""

from collections.abc import Sequence
from dataclasses import replace

from components.pages.marital.series import basis_of, every_series, place_and_year, sources_of
from components.pages.marital.words import CURVE_ASSUMES, leans_on_curve
from components.view import Action, Answer, Link, Prose
from data.analysis.cautions import coverage_changes
from data.analysis.comparison import Compared, Comparison
from data.analysis.marital.context import Context
from data.analysis.marital.differences import Differences, cautions_of
from data.analysis.marital.sentences import headline
from data.analysis.regression.confounding import Confounder
from data.selection import Selection
from estimators.core.wording import estimate_text, fitting_format, joined, number_text
from estimators.own_children.schedule import NATURAL_TMFR25
from estimators.own_children.variants import DEFAULT_VARIANT, VARIANTS

WAYS_IN = (
    Link("Explore the example", "/", Selection(compare="social_class", group="Farmers")),
    Link("Use my own census", "/data", Selection()),
    Link("Take a lesson", "/lessons", Selection()),
)


def _beside(series: Compared, context: Context | None) -> str:
    if context is None:
        is_marital = series.measure == "tmfr25"
        standard = f"With no birth control, about {NATURAL_TMFR25:.1f} was typical (Coale and Trussell)."
        return standard if is_marital else ""
    other, gap = context.series, context.gap
    figure = number_text(other.total.value, fitting_format(series.total))
    judged = joined(context.verdict.sentence(f"the difference, {estimate_text(gap)},"), context.remark)
    if other.label == "Pinned":
        return f"The pinned selection, {place_and_year(other.estimates)}, gives {figure}. {judged}"
    if not context.is_census:
        return f"{other.label} gives {figure}. {judged}"
    areas = ", in the areas that every census covers," * context.on_common_areas
    return f"In {other.label}{areas} it was {figure}. {judged}"


def curve_assumes(shown: Sequence[Compared]) -> list[Prose]:
    return [CURVE_ASSUMES] if any(leans_on_curve(one) for one in shown) else []


def _way_out(series: Compared) -> list[Prose]:
    """For an area that this census lacks, one that has it; where a variant fails, the one that does not."""
    chosen = series.estimates.chosen
    years = [
        year for year in chosen.dataset.years if chosen.group("area") in chosen.dataset.labels("area", year)
    ]
    if years and chosen.year not in years:
        return [Action(f"Show {years[-1]}, the latest census that covers it", {"year": years[-1]})]
    has_failed = series.total.flag or series.total.is_missing
    if not has_failed or series.variant == DEFAULT_VARIANT or series.estimates.obstacle(DEFAULT_VARIANT):
        return []
    label = f"Use the {VARIANTS[DEFAULT_VARIANT].title}, which suits small places"
    return [Action(label, {"focus": None, "variant": None})]


def single_answer(comparison: Comparison, context: Context | None, is_newcomer: bool) -> Answer:
    series = comparison.focus
    total = series.total
    method = "" if series.variant == DEFAULT_VARIANT else f"{series.result.variant.label}."
    title = headline(series)
    rest = _beside(series, context) if total.is_known else total.note.removeprefix(title)
    cautions = cautions_of([series])
    if comparison.pinned:
        cautions = cautions_of([replace(series, label="This selection"), comparison.pinned])
    elif context:
        # What biases the other figure biases the difference, unless it is said already of this one.
        theirs = [text for text in context.series.estimates.biases(series.variant) if text not in cautions]
        cautions += [f"{context.series.label}: {text}" for text in theirs]
    return Answer(
        title=title,
        subtitle=" ".join(filter(None, [f"{comparison.population}.", method, rest])),
        cautions=cautions,
        notes=[*curve_assumes([series]), *_way_out(series), *(WAYS_IN if is_newcomer else ())],
        sources=sources_of(comparison),
    )


def compared_answer(comparison: Comparison, found: Differences, confounder: Confounder | None) -> Answer:
    focus, chosen = comparison.focus, comparison.focus.estimates.chosen
    known = [one for one in comparison.series if one.total.is_known]
    basis = (
        f"{known[0].label}: {headline(known[0])}"
        if len(known) == 1
        else f"{basis_of(comparison)}."
        if known
        else ""
    )
    method = "" if focus.variant == DEFAULT_VARIANT else f"{focus.result.variant.label}."
    narrowing = Action("Compare only the areas in every census, as Trends does", {"common_areas": True})
    ways = [narrowing] if comparison.by == "year" and coverage_changes(chosen) else []
    clearest = found.contrasts.clearest
    if clearest and focus.label not in (clearest.first, clearest.second):
        ways.append(Action(f"Show the curve of {clearest.first}", {"group": clearest.first}))
    warning, doubt = "", ""
    if confounder:
        warning, doubt = (confounder.sentence, "") if confounder.is_sure else ("", confounder.sentence)
        ways.insert(0, Action(f"See it with {confounder.title} held equal", {"hold": confounder.group}))
    return Answer(
        title=joined(found.headline, warning),
        subtitle=joined(doubt, f"{comparison.population}.", method, found.remarks, basis),
        cautions=[*cautions_of(every_series(comparison)), *comparison.omissions],
        notes=[*curve_assumes(comparison.series), *ways],
        sources=sources_of(comparison),
    )
