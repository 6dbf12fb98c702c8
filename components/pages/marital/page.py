"""The main page's controls and layout."""

from components.census_controls import (
    area_controls,
    census_notices,
    dataset_control,
    group_control,
    variant_options,
    year_control,
)
from components.pages.marital.curves import curves_figure
from components.pages.marital.lexis_births import births_figure
from components.pages.marital.lexis_exposure import exposure_figure
from components.pages.marital.married import married_figure
from components.pages.marital.totals import printed_table, totals_table
from components.pages.marital.words import methods_paragraph, reproduction
from components.view import Action, Block, Control, Notice, Option, Page, Text, View
from data.analysis.comparison import Comparison, compare, groups_of
from data.analysis.marital.printed import TEACHING_DATASET
from data.library import Library
from data.selection import Selection
from data.selection.resolving import Resolved, resolve
from data.selection.settings.census import COMPARISONS

_FEW_WIVES = 50


def _controls(library: Library, chosen: Resolved, comparison: Comparison) -> list[Control]:
    def compared(column: str) -> str:
        return "All are compared." if comparison.by == column else ""

    ways = [
        Option(by, label, "" if by == "variant" or len(groups_of(chosen, by)) > 1 else "nothing to compare.")
        for by, label in COMPARISONS.items()
    ]
    options = variant_options(comparison.focus.estimates)
    if comparison.by == "variant":
        shown = [series.variant for series in comparison.series if not series.result.obstacle]
        variants = Control("variant", options=options, value=shown)
    else:
        variants = Control("focus", "radio", options, value=comparison.focus.variant)
    return [
        dataset_control(library),
        year_control(chosen, compared("year")),
        group_control(chosen, "place_type", compared("place_type")),
        group_control(chosen, "social_class", compared("social_class")),
        Control("compare", "radio", ways, value=comparison.by, resets=["group"]),
        variants,
        Control("age"),
        *[Control("truth")] * ("true_marital" in chosen.dataset.tables),
    ]


def _blocks(comparison: Comparison, selection: Selection) -> list[Block]:
    focus = comparison.focus
    working = focus.result.working
    if working is None:
        title = f"No estimate for {focus.estimates.chosen.description}"
        reasons = [f"Variant {series.variant}: {series.result.obstacle}" for series in comparison.series]
        problem = Text(id="problem", title=title, notes=list(dict.fromkeys(reasons)), width=6)
        return [problem, married_figure(focus.estimates, 6)]

    lexis = [
        births_figure(focus, working, selection.age),
        exposure_figure(focus, working, selection.age, selection.single_ages),
    ]
    with_errors = selection.truth and "true_marital" in focus.estimates.chosen.dataset.tables
    if selection.dataset == TEACHING_DATASET and comparison.by == "variant":
        curves = curves_figure(comparison, selection, 5 - with_errors)
        top = [curves, totals_table(comparison, selection, 4 + with_errors), printed_table(comparison, 3)]
        return [*top, *lexis, married_figure(focus.estimates, 6)]
    if selection.dataset == TEACHING_DATASET:
        top = [totals_table(comparison, selection, 7), printed_table(comparison, 5)]
        return [curves_figure(comparison, selection, 8), married_figure(focus.estimates, 4), *top, *lexis]
    if comparison.by == "social_class" or with_errors or "overall" in selection.variant:
        top = [curves_figure(comparison, selection, 6), totals_table(comparison, selection, 6)]
        return [*top, *lexis, married_figure(focus.estimates, 6)]
    top = [curves_figure(comparison, selection, 5), totals_table(comparison, selection, 4)]
    return [*top, married_figure(focus.estimates, 3), *lexis]


def _too_few_wives(comparison: Comparison) -> list[Notice]:
    estimates = comparison.focus.estimates
    wives, _ = estimates.wives_and_left_out
    if not 0 < wives < _FEW_WIVES:
        return []
    counted = "1 wife" if round(wives) == 1 else f"{wives:.0f} wives"
    group = estimates.chosen.description
    return [Notice(f"{group} has only {counted} aged 15–54, too few for steady rates.")]


def view(library: Library, selection: Selection) -> View:
    chosen = resolve(library, selection, forgiving=True)
    comparison = compare(library, chosen)
    focus = comparison.focus
    notices = [Notice(text) for text in (*chosen.notices, *comparison.notices)]
    notices += [notice for notice in census_notices(focus.estimates) if notice not in notices]
    notices += _too_few_wives(comparison)
    pin = focus.estimates.chosen.selection.but(focus=focus.variant).as_pin()
    return View(
        selection=chosen.selection,
        blocks=_blocks(comparison, chosen.selection),
        controls=_controls(library, chosen, comparison),
        more_controls=[Control("single_ages"), Control("teens"), *area_controls(chosen)],
        notices=notices,
        uses_census=True,
        actions=[
            Action("Unpin", {"pinned": None})
            if selection.pinned
            else Action("Pin to compare", {"pinned": pin})
        ],
        methods=methods_paragraph(comparison),
        papers=["reid"],
        reproduction=reproduction(comparison),
    )


PAGE = Page(route="/", name="Marital fertility", question="How fertile were marriages here?", view=view)
