"""The Families page: its two sections, and the controls that they share."""

from dataclasses import replace
from functools import partial

from components.census_controls import area_controls, dataset_control, group_control, year_control
from components.census_words import report_title
from components.pages.families.children import children
from components.pages.families.cohort_tables import cohort_tables
from components.pages.families.marriage_and_births import marriage_and_births
from components.view import Control, Notice, Option, Page, View, current_tab
from data.analysis.comparison import groups_of, why_not_by
from data.analysis.families.results import Families, families_of
from data.library import Library
from data.library.groups import group_name
from data.selection import Selection
from data.selection.resolving import resolve

_TABS = {"births": "Marriage and births", "children": "Children ever born"}
_METHODS = {
    "births": "The mean age at marriage is Hajnal's singulate mean. Where any five-year age group has "
    "under 400 people, its shares single come from a fitted Coale-McNeil curve. The share never married is "
    "that of people aged 45–54, with Wilson's interval. Each child aged 5–12 who was born to a wife at "
    "25–39 is followed to its next younger sibling at home, up to five years on. The gaps are corrected "
    "for siblings who died, and averaged equally over the mother's three five-year age groups.",
    "children": "Children ever born are from wives whose husbands were at home and whose answers hold "
    "together. Groups are compared at equal years married and age at marriage, by a Poisson model whose "
    "exposure is the wives (for deaths, the children born), scaled by its dispersion. Intervals are of 95%.",
}


def _controls(library: Library, found: Families) -> tuple[list[Control], list[Control]]:
    chosen, compared = found.whole.chosen, {found.by: "All are compared."}
    dataset = chosen.dataset
    ways = {by: dataset.group_title(by) for by in (*dataset.group_names, "area")} | {"year": "Year"}
    options = [
        Option(by, label, "" if len(groups_of(chosen, by)) > 1 else "nothing to compare", f"By {label}")
        for by, label in ways.items()
    ]
    in_view = [
        dataset_control(library),
        year_control(chosen, compared.get("year", "")),
        *(
            group_control(chosen, name, compared.get(name, ""))
            for name in dataset.groups
            if dataset.labels(name)
        ),
        Control(
            "compare",
            options=[Option("variant", "Nothing", alone=""), *options],
            value=found.by or "variant",
            resets=["among", "group_by"],
        ),
    ]
    folded = [area_controls(chosen)[-1]]
    if found.by:
        labels = [Option(str(label), str(label)) for label in groups_of(chosen, found.by)]
        among = Control("among", "dropdown", labels, value=list(found.groups))
        (in_view if len(found.groups) < len(labels) else folded).append(among)
    return in_view, folded


def _view_of(library: Library, selection: Selection, tab: str, by: str) -> View:
    chosen = resolve(library, selection, forgiving=True)
    by = "" if by == "variant" else group_name(by)
    problem = by and why_not_by(chosen, by)
    found = families_of(library, chosen, "" if problem else by)
    controls, more_controls = _controls(library, found)
    blocks, own_controls = children(library, found) if tab == "children" else (marriage_and_births(found), [])
    return View(
        selection=chosen.selection,
        title=report_title(
            _TABS[tab], found.whole.chosen, [one.chosen.year for one in found.groups.values()]
        ),
        blocks=blocks,
        unshown=partial(cohort_tables, chosen) if tab == "children" else tuple,
        controls=[*controls, *own_controls],
        more_controls=more_controls,
        notices=[Notice(text) for text in (*chosen.notices, problem) if text],
        uses_census=True,
        methods=_METHODS[tab],
        papers=["reid"],
    )


def view(library: Library, selection: Selection) -> View:
    return replace(_view_of(library, selection, current_tab(selection, _TABS), selection.compare), tabs=_TABS)


def children_view(library: Library, selection: Selection) -> View:
    """For links to the Cohorts page, which once held this section and chose its groups with `group_by`."""
    return _view_of(library, selection, "children", selection.group_by or selection.compare)


PAGE = Page(
    route="/families",
    name="Families",
    question="When did they marry, and did couples stop or space their births?",
    view=view,
)
