"""The assumptions page's tabs."""

from components.census_words import report_title
from components.comparing_controls import grouping_control
from components.pages.assumptions.ages import age_blocks
from components.pages.assumptions.controls import controls
from components.pages.assumptions.durations import duration_blocks
from components.pages.assumptions.mothers import mother_blocks
from components.pages.assumptions.provenance import provenance_blocks
from components.pages.assumptions.ranking import ranking_blocks, untested_table
from components.pages.assumptions.unadjusted import mortality_blocks
from components.pages.assumptions.wives import wife_blocks
from components.view import Answer, Block, Control, Notice, Page, Table, View, current_tab
from data.analysis.assumptions.sensitivity import sensitivity
from data.analysis.own_children import estimates_for, standard_of
from data.analysis.trends.results import grouping
from data.library import Library
from data.selection import Selection
from data.selection.resolving import resolve

_TABS = {
    "sensitivity": "Sensitivity",
    "mortality": "Child deaths",
    "ages": "Ages",
    "mothers": "Mothers",
    "durations": "Years married",
    "wives": "Wives left out",
    "notes": "Life table and notes",
}
_QUALITY = {
    "ages": age_blocks,
    "mothers": mother_blocks,
    "wives": wife_blocks,
    "notes": provenance_blocks,
}
_GROUPED_BY = {"mortality": "place_type", "durations": "social_class"}
_METHODS = {
    "mortality": "Marital fertility was estimated with each group's life table and with none, as in Appendix "
    "2 of Reid and others.",
    "sensitivity": "Fertility was estimated by the own-children method (Reid and others), and then again "
    "with one assumption changed at a time. Each change is given as a share of the first estimate.",
    "ages": "Children's ages were smoothed by local linear regression over ages 0–14. Whipple's index covers "
    "ages 23–62. Myers's blended index covers ages 10–89, and is half the sum of the deviations from 10%.",
    "mothers": "Children under five were counted by the marital status of the mother linked to them, as in "
    "Table 2 of Reid and others.",
    "durations": "Couples with consistent answers were counted by completed years of marriage, as in Figures "
    "6 and 7 of Reid and others.",
    "wives": "As in Reid and others, a wife is in the sample if her husband is present and her answers on "
    "her marriage and children hold together.",
    "notes": "The children counted at each age are divided by the share of births still alive, to give "
    "births.",
}


def view(library: Library, selection: Selection) -> View:
    chosen = resolve(library, selection, forgiving=True)
    estimates, standard = estimates_for(library, chosen), standard_of(library, chosen, forgiving=True)
    tab = current_tab(selection, _TABS)
    notices = [
        *map(Notice, chosen.notices),
        *(Notice(f"For the standard: {text}") for text in standard.notices),
    ]
    unshown: list[Table] = []
    if estimates.withheld:
        blocks: list[Block] = [Answer(title=estimates.withheld)]
    elif tab in _QUALITY:
        blocks = _QUALITY[tab](estimates)
    elif tab in _GROUPED_BY:
        blocks = (mortality_blocks if tab == "mortality" else duration_blocks)(library, estimates)
    else:
        result = sensitivity(library, estimates)
        blocks, unshown = ranking_blocks(estimates, result), [untested_table(estimates, result)]
        if selection.focus not in ("", estimates.focus):
            reason = estimates.obstacle(selection.focus)
            notices.append(
                Notice(f"Variant {selection.focus} cannot be used. {reason} Showing {estimates.focus}.")
            )
    compared = grouping(chosen) if tab == "mortality" else ""
    in_view, folded = controls(library, estimates, standard, tab == "sensitivity", compared)
    if tab in _GROUPED_BY:
        in_view += [
            grouping_control(chosen, _GROUPED_BY[tab]),
            *([Control("measure", "radio")] if tab == "mortality" else []),
        ]
    return View(
        selection=chosen.selection,
        title=report_title(f"Assumptions and data quality ({_TABS[tab].lower()})", chosen),
        blocks=blocks,
        unshown=lambda: unshown,
        controls=in_view,
        more_controls=folded,
        tabs=_TABS,
        notices=notices,
        uses_census=True,
        methods=f"{_METHODS[tab]} {estimates.mortality.description}",
        papers=["reid"],
    )


PAGE = Page(route="/assumptions", name="Assumptions", question="How far can I trust it?", view=view)
