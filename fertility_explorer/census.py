"""Own-children estimates from the datasets in a library."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from data.analysis import own_children
from data.analysis.catalogue import catalogue_frame
from data.analysis.marital.differences import compare_groups, tidy_differences
from data.analysis.marital.tidy import tidy
from data.analysis.regression import study as studies
from data.analysis.regression.confounding import find_confounder
from data.analysis.regression.explanation import compare_holding
from data.analysis.regression.tidy import tidy_changes, tidy_gaps, tidy_ratios
from data.library import shared_library
from data.selection import Selection
from data.selection.settings.estimate import COMPARE_SETTINGS, ESTIMATE_SETTINGS, REGRESS_SETTINGS
from estimators.errors import InputError

if TYPE_CHECKING:
    import pandas as pd


def datasets(*, library: Path | str | None = None) -> "pd.DataFrame":
    """Each dataset's name, kind, years, title and licence, and its problem if it cannot be read."""
    return catalogue_frame(shared_library(library))


def estimate(dataset: str, *, library: Path | str | None = None, **settings: Any) -> "pd.DataFrame":
    """Own-children rates (per 1,000) and totals with 95% intervals, one to a row.

    The settings are those of the `estimate` command, such as `year`, `place_type`, `social_class`, `variant`
    and `mortality`; `where` takes {"religion": "Catholic"}. A figure that cannot be computed is NaN, and its
    `note` says why.

        estimate("aarhus", year=1801, place_type="Town", variant=["C", "D"])
    """
    selection = selection_from(dataset, settings, ESTIMATE_SETTINGS)
    return tidy(own_children.estimate(shared_library(library), selection))


def compare(
    dataset: str, by: str, *, measure: str = "tmfr25", library: Path | str | None = None, **settings: Any
) -> "pd.DataFrame":
    """The difference in TMFR25 between each pair of groups, with its 95% interval, one pair to a row.

    `by` is "place_type", "social_class", "area", "year" or one of the dataset's own groups. `p_any` is the
    chance of gaps so wide if no groups differed, and `finding` says the result in a sentence. The settings
    are those of `estimate`, with `among` to choose the groups, and `hold` for those to hold equal.

        compare("aarhus", "social_class", year=1801)
    """
    selection = selection_from(dataset, settings, COMPARE_SETTINGS).but(compare=by, measure=measure)
    if selection.hold:
        return tidy_gaps(compare_holding(shared_library(library), selection))
    comparison, found = compare_groups(shared_library(library), selection)
    confounder = find_confounder(shared_library(library), comparison, found)
    return tidy_differences(comparison, found, confounder.sentence if confounder else "")


def regress(
    dataset: str,
    on: str | Sequence[str],
    *,
    year: int | Sequence[int] | None = None,
    changes: bool = False,
    library: Path | str | None = None,
    **settings: Any,
) -> "pd.DataFrame":
    """Each group's ratios of marital fertility, alone and with the others held equal, one value to a row.

    `adjusted` is the TMFR25 that all wives would have with that value, and `p` tests the whole group. Several
    years are pooled; `changes` then gives the ratios census by census. `attrs["findings"]` has the sentences.

        regress("aarhus", ["place_type", "social_class"], year=1801)
    """
    selection = selection_from(dataset, settings, REGRESS_SETTINGS)
    years = [] if year is None else np.ravel(year).tolist()
    study = studies.regress(shared_library(library), selection, [on] if isinstance(on, str) else on, years)
    return tidy_changes(study) if changes else tidy_ratios(study)


def selection_from(dataset: str, settings: dict[str, Any], allowed: Sequence[str]) -> Selection:
    if unknown := sorted(settings.keys() - set(allowed)):
        raise InputError(f"There is no setting '{unknown[0]}'. The settings are: {', '.join(allowed)}.")
    if isinstance(where := settings.get("where"), Mapping):
        settings = settings | {"where": [f"{name}={label}" for name, label in where.items()]}
    return Selection(dataset=dataset, **settings)
