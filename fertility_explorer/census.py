"""Own-children estimates from the datasets in a library."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from data.analysis import own_children
from data.analysis.catalogue import catalogue_frame
from data.library import shared_library
from data.selection import Selection
from data.selection.settings.estimate import ESTIMATE_SETTINGS
from estimators.errors import InputError

if TYPE_CHECKING:
    import pandas as pd


def datasets(*, library: Path | str | None = None) -> "pd.DataFrame":
    """Each dataset's name, kind, years, title and licence, and its problem if it cannot be read."""
    return catalogue_frame(shared_library(library))


def estimate(dataset: str, *, library: Path | str | None = None, **settings: Any) -> "pd.DataFrame":
    """Own-children rates (per 1,000) and totals with 95% intervals, one to a row.

    The settings are those of the `estimate` command, such as `year`, `place_type`, `social_class`, `variant`
    and `mortality`. A figure that cannot be computed is NaN, and its `note` says why.

        estimate("aarhus", year=1801, place_type="Town", variant=["C", "D"])
    """
    if unknown := sorted(settings.keys() - set(ESTIMATE_SETTINGS)):
        raise InputError(
            f"There is no setting '{unknown[0]}'. The settings are: {', '.join(ESTIMATE_SETTINGS)}."
        )
    return own_children.tidy(
        own_children.estimate(shared_library(library), Selection(dataset=dataset, **settings))
    )
