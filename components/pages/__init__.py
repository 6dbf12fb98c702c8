"""The pages, in the order of the menu: those on your census, then those on other sources, then the rest."""

from importlib import import_module

from components.view import Page

_FOLDERS = (
    "marital",
    "families",
    "areas",
    "trends",
    "assumptions",
    "illegitimacy",
    "pyramids",
    "cohorts",
    "data",
    "lessons",
)
PAGES: dict[str, Page] = {
    page.route: page for page in (import_module(f"{__name__}.{folder}.page").PAGE for folder in _FOLDERS)
}
