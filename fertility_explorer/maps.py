"""Figures by area, and the maps that show them."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from data.analysis.areas.results import area_figures, tidy
from data.analysis.areas.verdict import remarks, verdict
from data.library import shared_library
from data.selection.settings.estimate import ESTIMATE_SETTINGS
from estimators.core.wording import joined
from fertility_explorer.census import selection_from

if TYPE_CHECKING:
    import pandas as pd

    from data.geography.attaching import AttachedMap
    from data.geography.published import Published

AREA_SETTINGS = (
    *(name for name in ESTIMATE_SETTINGS if name not in ("area", "variant", "single_ages")),
    *("window", "women_aged"),
)


def areas(
    dataset: str, *, measure: str = "", variant: str = "", library: Path | str | None = None, **settings: Any
) -> "pd.DataFrame":
    """One row an area: its wives, its own `value` with a 95% interval, and that value `smoothed`.

    The measure is TMFR25, by variant F, unless others are named. The settings are those of `estimate`.
    The frame's `attrs["finding"]` says how much of the spread is beyond chance.

        areas("aarhus", year=1801, measure="age_at_marriage")
    """
    selection = selection_from(dataset, settings, AREA_SETTINGS).but(area_measure=measure, focus=variant)
    figures = area_figures(shared_library(library), selection)
    frame = tidy(figures)
    frame.attrs |= {"finding": joined(verdict(figures), remarks(figures)), "cautions": list(figures.cautions)}
    return frame


def attach_map(
    dataset: str,
    file: Path | str,
    *,
    names: str = "",
    crs: str = "",
    year: int | None = None,
    pairs: Mapping[str, str] | None = None,
    credit: str = "",
    name: str | None = None,
    library: Path | str | None = None,
) -> "AttachedMap":
    """Give a dataset a map, from boundaries or from a table of places with latitude and longitude.

    `names` is the property that names the areas, if the one found is wrong. `pairs` gives an area its name
    on the map. `name` stores the result as a copy. The result's `match` lists `areas_left` and `places_left`.
    """
    from data.geography import attaching
    from data.geography.matching import MapOptions

    options = MapOptions(names, crs, year, pairs or {}, credit)
    return attaching.attach_map(shared_library(library), dataset, Path(file), options, name)


def import_figures(
    files: Path | str | Sequence[Path | str],
    name: str,
    *,
    year: int | None = None,
    title: str = "",
    replace: bool = False,
    library: Path | str | None = None,
) -> "Published":
    """Make a dataset of kind `published` from tables of measures by area and year."""
    from data.geography import published

    paths = [Path(files)] if isinstance(files, Path | str) else [Path(file) for file in files]
    return published.import_figures(paths, name, shared_library(library).folder, year, title, replace)
