"""The Python API."""

from estimators.errors import InputError
from fertility_explorer.births import attach_births, illegitimacy
from fertility_explorer.census import datasets, estimate
from fertility_explorer.importing import edit, import_census, merge
from fertility_explorer.marriages import cohorts
from fertility_explorer.publishing import publish
from fertility_explorer.pyramids import pyramid
from fertility_explorer.views import report, tables

__all__ = [
    "InputError",
    "attach_births",
    "cohorts",
    "datasets",
    "edit",
    "estimate",
    "illegitimacy",
    "import_census",
    "merge",
    "publish",
    "pyramid",
    "report",
    "tables",
]
