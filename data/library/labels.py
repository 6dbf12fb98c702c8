"""A group's labels as they were imported, beside those that are shown for them."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import duckdb

from data.files.paths import literal_path
from data.library.format import Manifest
from data.library.groups import column_of
from estimators.errors import InputError

_LISTED = 12


@dataclass(frozen=True)
class StoredLabel:
    stored: str
    shown: str
    persons: float
    wives: float  # Aged 15-49.


def _rows(folder: Path, table: str, select: str, rest: str = "") -> list[tuple[Any, ...]]:
    path = folder / f"{table}.parquet"
    if not path.exists():
        return []
    with duckdb.connect() as connection:
        return connection.execute(f"{select} FROM read_parquet(?) {rest}", [literal_path(path)]).fetchall()


def stored_years(folder: Path) -> list[int]:
    tables = ("people", "area_measures")
    return sorted({year for table in tables for (year,) in _rows(folder, table, "SELECT DISTINCT year")})


def stored_labels(folder: Path, manifest: Manifest, name: str) -> list[StoredLabel]:
    """Those with most wives come first."""
    column, shown = column_of(name), manifest.relabelled.get(name, {})
    wives = "sum(if(sex = 'F' AND status = 'married' AND age BETWEEN 15 AND 49, n, 0))"
    rest = f"WHERE {column} IS NOT NULL GROUP BY 1 ORDER BY 3 DESC, 2 DESC, 1"
    rows = _rows(folder, "people", f"SELECT {column}, sum(n), {wives}", rest)
    if not rows and column in manifest.cross_tab("area_measures").columns:
        rows = _rows(folder, "area_measures", f"SELECT {column}, 0::DOUBLE, 0::DOUBLE", rest)
    return [StoredLabel(label, shown.get(label, label), *counts) for label, *counts in rows]


def find_label(text: str, shown: Mapping[str, str], name: str) -> str:
    """The stored or shown label that a user means. `shown` is by stored label."""
    labels = list(dict.fromkeys(filter(None, (*shown.values(), *shown))))
    if text in labels:
        return text
    for label in labels:
        if label.casefold() == text.strip().casefold():
            return label
    listed = ", ".join(labels[:_LISTED]) + (", …" if len(labels) > _LISTED else "")
    raise InputError(f"There is no {name.replace('_', ' ')} '{text[:60]}'. There are: {listed or 'none'}.")


def check_area_figures(folder: Path, manifest: Manifest) -> None:
    """Counts add up when labels are merged, but figures by area, published or computed, do not."""
    areas, types = (manifest.relabelled.get(name, {}) for name in ("area", "place_type"))
    rows = _rows(folder, "area_measures", "SELECT DISTINCT year, area, if(area IS NULL, place_type, NULL)")
    shown = Counter((year, areas.get(area, area), types.get(kind, kind)) for year, area, kind in rows)
    if any(count > 1 or "" in labels for labels, count in shown.items()):
        raise InputError(
            f"'{manifest.name}' keeps figures and not counts, so its areas and place types cannot be "
            "merged or left out. Change your tables, and import them again."
        )


def check_life_tables(folder: Path, manifest: Manifest) -> None:
    """Counts add up when labels are merged, but life tables do not."""
    places, classes = (manifest.relabelled.get(name, {}) for name in ("place_type", "social_class"))
    tables = Counter(
        (year, places.get(place, place), classes.get(social_class, social_class))
        for year, place, social_class in _rows(
            folder, "survival", "SELECT DISTINCT year, place_type, social_class"
        )
    )
    if any(count > 1 or "" in labels for labels, count in tables.items()):
        raise InputError(
            "Groups that have life tables of their own cannot be merged or left out, since no table would "
            "fit. Give the dataset another source of mortality first."
        )
