"""The Trends page's tabs."""

from dataclasses import replace

from components.pages.trends.annual import annual_view
from components.pages.trends.groups import groups_view
from components.pages.trends.indices import indices_view
from components.pages.trends.marriage import marriage_view
from components.pages.trends.variants import variants_view
from components.view import Page, View, current_tab
from data.library import Library
from data.selection import Selection
from data.selection.resolving import resolve

TABS = {
    "annual": "Year by year",
    "groups": "Places and groups",
    "marriage": "Marriage or fertility?",
    "indices": "Standard indices",
    "variants": "Every variant",
}
_VIEWS = {
    "annual": annual_view,
    "groups": groups_view,
    "marriage": marriage_view,
    "indices": indices_view,
    "variants": variants_view,
}


def view(library: Library, selection: Selection) -> View:
    shown = _VIEWS[current_tab(selection, TABS)](library, resolve(library, selection, forgiving=True))
    # The page's own choice of common areas must not follow the user to other pages.
    asked = shown.selection.but(common_areas=selection.common_areas)
    return replace(shown, selection=asked, tabs=TABS, uses_census=True, papers=["reid", *shown.papers])


PAGE = Page(route="/trends", name="Trends", question="How did fertility change, and why?", view=view)
