"""The Pyramids page's tabs."""

from dataclasses import replace

from components.pages.pyramids.accuracy import accuracy_view
from components.pages.pyramids.national import national_view
from components.pages.pyramids.own_census import census_view
from components.pages.pyramids.own_table import own_table_view
from components.pages.pyramids.population import interval_record
from components.pages.pyramids.small_areas import small_areas_view
from components.pages.pyramids.species import species_view
from components.view import Page, View, current_tab
from data.library import Library
from data.readers.pyramids.reading import table_for_grid
from data.selection import Selection

TABS = {
    "england-wales": "Three countries",
    "census": "A census",
    "own": "Your own table",
    "species": "Other species",
    "accuracy": "How accurate?",
    "small-areas": "Small areas",
}
_VIEWS = {
    "england-wales": national_view,
    "own": own_table_view,
    "species": species_view,
    "accuracy": accuracy_view,
}
_METHODS = (
    "Total fertility in the five years before each count was estimated from its age structure (Hauer and "
    "Schmertmann 2020). With C children under 5, W women aged 15–49 and p the share of them aged 25–34, iTFR "
    "is 7 C/W and xTFR is (10.65 − 12.55 p) C/W. iTFR+ and xTFR+ divide these by 1 − 0.75 q5, where q5 is "
    "under-five mortality. bTFR is the median of a Bayesian model that also allows for uncertainty in "
    "mortality and in the age pattern of fertility. Each 80% interval adds the method's own error, sized on "
    "nations and counties whose fertility is known, to that of chance."
)


def view(library: Library, selection: Selection) -> View:
    tab = current_tab(selection, TABS)
    of_library = {"census": census_view, "small-areas": small_areas_view}
    shown = of_library[tab](library, selection) if tab in of_library else _VIEWS[tab](selection)
    papers = ["hauer", "reid"] if tab == "census" else ["hauer"]
    return replace(shown, tabs=TABS, methods=f"{_METHODS} {interval_record()}", papers=papers)


PAGE = Page(
    route="/pyramids",
    name="Pyramids",
    question="What does an age structure alone tell me?",
    view=view,
    uploads={"pyramid_table": table_for_grid},
)
