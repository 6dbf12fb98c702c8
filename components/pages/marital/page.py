"""The main page: the answer, then one curve, then the variants and the working behind them."""

from components.pages.marital.controls import main_controls
from components.pages.marital.holding import held_view
from components.pages.marital.lead import lead_of
from components.pages.marital.lexis import age_shown
from components.pages.marital.lexis_births import births_figure
from components.pages.marital.lexis_exposure import exposure_figure
from components.pages.marital.lexis_sum import sum_table
from components.pages.marital.married import married_figure
from components.pages.marital.series import BESIDE, PINNED
from components.pages.marital.totals import printed_table
from components.pages.marital.words import method_text, methods_paragraph, reproduction
from components.view import Action, Block, Notice, Page, Text, View
from data.analysis.comparison import Comparison, compare
from data.analysis.marital.context import Context
from data.analysis.truth import has_truth
from data.library import Library
from data.selection import Selection
from data.selection.resolving import resolve
from estimators.errors import InputError


def _working(comparison: Comparison, context: Context | None, selection: Selection) -> list[Block]:
    """Of the curve that was clicked."""
    others = {PINNED: comparison.pinned, BESIDE: context.series if context else None}
    focus, age = others.get(selection.group) or comparison.focus, age_shown(comparison.focus)
    with_curve = any(one.result.variant.is_modelled for one in comparison.series)
    married = comparison.focus.estimates.kept(married_figure, 6, with_curve, selection.single_ages)
    if (working := focus.result.working) is None:
        title = f"No estimate for {focus.estimates.chosen.description}"
        reasons = list(dict.fromkeys(series.result.obstacle for series in comparison.series))
        return [
            Text(id="problem", title=title, notes=reasons),
            *([married] if not focus.estimates.withheld else []),
        ]
    return [
        births_figure(focus, working, age),
        exposure_figure(focus, working, age),
        *([] if selection.single_ages else [sum_table(focus, working, age)]),
        married,
        printed_table(comparison, 6 if selection.single_ages else 12)
        if has_truth(focus.estimates.chosen.dataset.manifest)
        else method_text(comparison, 6 if selection.single_ages else 12),
    ]


def view(library: Library, selection: Selection) -> View:
    chosen = resolve(library, selection, forgiving=True)
    comparison = compare(library, chosen)
    focus, notices = comparison.focus, [*chosen.notices, *comparison.notices]
    if selection.hold:
        try:
            return held_view(library, chosen, comparison, notices)
        except InputError as error:
            notices.append(f"{error} Nothing is held equal.")
    context, lead = lead_of(library, chosen, comparison, is_newcomer=not selection.changed())
    controls, more_controls = main_controls(library, chosen, comparison)
    subject = "Fertility" if focus.variant == "overall" else "Marital fertility"
    pin = focus.estimates.chosen.selection.but(focus=focus.variant).as_pin()
    return View(
        selection=chosen.selection,
        title=f"{subject} in {comparison.population}",
        blocks=[*lead, *_working(comparison, context, chosen.selection)],
        controls=controls,
        more_controls=more_controls,
        notices=[Notice(text) for text in notices],
        uses_census=True,
        obeys=["pinned", *([] if comparison.by == "variant" else ["variant"])],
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
