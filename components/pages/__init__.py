"""The pages, in the order of the menu."""

from importlib import import_module
from importlib.util import find_spec

from components.view import Page

_NAMES = ("marital", "trends", "assumptions", "illegitimacy", "pyramids", "cohorts", "data", "lessons")
PAGES: dict[str, Page] = {}
for _name in _NAMES:
    try:
        if find_spec(f"{__name__}.{_name}.page"):
            _page = import_module(f"{__name__}.{_name}.page").PAGE
            PAGES[_page.route] = _page
    except Exception as error:
        if getattr(error, "name", "") != f"{__name__}.{_name}":
            print(f"page {_name} failed to import: {error!r}")
