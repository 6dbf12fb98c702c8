"""The Python API."""

from estimators.errors import InputError
from fertility_explorer.births import attach_births, illegitimacy
from fertility_explorer.census import compare, datasets, estimate, regress
from fertility_explorer.importing import edit, import_census, merge, undo
from fertility_explorer.maps import areas, attach_map, import_figures
from fertility_explorer.marriages import cohorts, families
from fertility_explorer.publishing import publish
from fertility_explorer.pyramids import pyramid
from fertility_explorer.views import report, tables

__all__ = [
    "InputError",
    "areas",
    "attach_births",
    "attach_map",
    "cohorts",
    "compare",
    "datasets",
    "edit",
    "estimate",
    "families",
    "illegitimacy",
    "import_census",
    "import_figures",
    "merge",
    "publish",
    "pyramid",
    "regress",
    "report",
    "tables",
    "undo",
]
