"""The Python API."""

from fertility_explorer.births import attach_births, illegitimacy
from fertility_explorer.marriages import cohorts

__all__ = ["attach_births", "cohorts", "illegitimacy"]
