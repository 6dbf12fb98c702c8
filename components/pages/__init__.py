"""The pages, in the order of the menu."""

from importlib import import_module

from components.view import Page

_FOLDERS = (
    "marital",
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
