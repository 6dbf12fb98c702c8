"""The main page: the answer, then one curve, then the variants and the working behind them."""

from components.pages.marital.answer import compared_answer, single_answer
from components.pages.marital.controls import main_controls
from components.pages.marital.curves import curves_figure, lead_figure
from components.pages.marital.groups import differences_table, ranked_figure
from components.pages.marital.lexis_births import births_figure
from components.pages.marital.lexis_exposure import exposure_figure
from components.pages.marital.married import married_figure
from components.pages.marital.series import is_crowded, shows_truth
from components.pages.marital.totals import lead_table, printed_table, totals_table
from components.pages.marital.words import method_text, methods_paragraph, reproduction
from components.view import Action, Block, Notice, Page, Text, View
from data.analysis.comparison import Comparison, compare
from data.analysis.marital.context import context_of
from data.analysis.marital.differences import Differences, differences
from data.analysis.truth import has_truth
from data.library import Library
from data.selection import Selection
from data.selection.resolving import resolve


def _one_group(library: Library, comparison: Comparison, selection: Selection) -> list[Block]:
    context = context_of(library, comparison.focus)
    answer = single_answer(comparison, context, is_newcomer=not selection.changed())
    if comparison.focus.result.obstacle:
        return [answer]
    wide = shows_truth(comparison) or any(series.variant == "overall" for series in comparison.series)
    variants = [curves_figure(comparison, 7 - wide), totals_table(library, comparison, 5 + wide)]
    if selection.variant or shows_truth(comparison):
        return [answer, *variants]
    return [answer, lead_figure(comparison, context, 8), lead_table(comparison, 4), *variants]


def _groups(library: Library, comparison: Comparison, found: Differences) -> list[Block]:
    answer = compared_answer(comparison, found)
    if comparison.focus.result.obstacle:
        return [answer]
    wide = shows_truth(comparison)
    totals = totals_table(library, comparison, 5 + wide)
    if not found.gaps:
        return [answer, curves_figure(comparison, 7 - wide), totals]
    if is_crowded(comparison):
        top = [ranked_figure(comparison, found, 7 - wide), totals]
        return [answer, *top, curves_figure(comparison, 6), differences_table(comparison, found, 6)]
    return [answer, curves_figure(comparison, 7 - wide), totals, differences_table(comparison, found, 12)]


def _working(comparison: Comparison, selection: Selection) -> list[Block]:
    focus = comparison.focus
    with_curve = any(one.result.variant.is_modelled for one in comparison.series)
    married = focus.estimates.kept(married_figure, 6, with_curve)
    if (working := focus.result.working) is None:
        title = f"No estimate for {focus.estimates.chosen.description}"
        reasons = list(dict.fromkeys(series.result.obstacle for series in comparison.series))
        return [Text(id="problem", title=title, notes=reasons), *[married] * (not focus.estimates.withheld)]
    return [
        births_figure(focus, working, selection.age),
        exposure_figure(focus, working, selection.age, selection.single_ages),
        married,
        printed_table(comparison, 6)
        if has_truth(focus.estimates.chosen.dataset.manifest)
        else method_text(comparison, 6),
    ]


def view(library: Library, selection: Selection) -> View:
    chosen = resolve(library, selection, forgiving=True)
    comparison = compare(library, chosen)
    focus = comparison.focus
    if comparison.by == "variant":
        lead = _one_group(library, comparison, selection)
    else:
        lead = _groups(library, comparison, differences(comparison.series, comparison.by))
    controls, more_controls = main_controls(library, chosen, comparison)
    subject = "Fertility" if focus.variant == "overall" else "Marital fertility"
    pin = focus.estimates.chosen.selection.but(focus=focus.variant).as_pin()
    return View(
        selection=chosen.selection,
        title=f"{subject} in {comparison.population}",
        blocks=[*lead, *_working(comparison, chosen.selection)],
        controls=controls,
        more_controls=more_controls,
        notices=[Notice(text) for text in (*chosen.notices, *comparison.notices)],
        uses_census=True,
        actions=[
            Action("Unpin", {"pinned": None})
            if selection.pinned
            else Action("Pin to compare", {"pinned": pin})
        ],
        methods=methods_paragraph(comparison, lead[0].cautions),
        papers=["reid"],
        reproduction=reproduction(
            comparison, chosen.selection, "differences" in (block.id for block in lead)
        ),
    )


PAGE = Page(route="/", name="Marital fertility", question="How fertile were marriages here?", view=view)
