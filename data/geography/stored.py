"""What a dataset holds of geography and of published figures."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, Any, TypeVar

from data.files.limits import MB
from data.library.dataset import Dataset
from data.selection.resolving import Resolved
from estimators.core.estimate import Estimate

if TYPE_CHECKING:
    from data.geography.layout import MapLayout

T = TypeVar("T")
_MOST_KEPT = 64
LARGEST_MAP = 150 * MB
MAP_SOURCE = "Map: "


@dataclass(frozen=True)
class PublishedArea:
    place_type: str
    figures: dict[str, float]  # By measure. One that the area lacks is absent.


@dataclass(frozen=True)
class ComputedFigure:
    estimate: Estimate
    expected: float  # Events, at the rates of all areas. NaN if chance cannot be judged.
    period: str = ""  # For the areas together: the years of the births, or the two censuses compared.


def _memory(dataset: Dataset) -> Callable[..., Any]:
    return lru_cache(_MOST_KEPT)(lambda read, *key: read(dataset, *key))


def _kept(dataset: Dataset, read: Callable[..., T], *key: object) -> T:
    """`read(dataset, *key)`, kept for the next click. Do not change it."""
    return dataset.derived(_memory)(read, *key)


def _map_years(dataset: Dataset) -> set[int | None]:
    return {year for (year,) in dataset.query("SELECT DISTINCT year FROM shapes").fetchall()}


def layout_of(dataset: Dataset, year: int) -> "MapLayout | None":
    """The census's own map, or else the one for every census."""
    years = dataset.derived(_map_years)
    key = year if year in years else None
    return _kept(dataset, _read_layout, key) if key in years else None


def _read_layout(dataset: Dataset, year: int | None) -> "MapLayout | None":
    from data.geography.layout import lay_out

    sql = "SELECT area, label, wkt, name FROM shapes WHERE year IS NOT DISTINCT FROM ? AND wkt IS NOT NULL"
    rows = dataset.query(sql, [year]).fetchall()
    # A shape that had no name in any file is a cell, drawn round a point beforehand.
    return lay_out([row[:3] for row in rows], are_cells=all(name is None for *_, name in rows))


def map_credit(dataset: Dataset) -> str:
    return "; ".join(
        ", ".join(filter(None, [source.title, source.publisher]))
        for source in dataset.manifest.sources
        if source.title.startswith(MAP_SOURCE)
    )


def is_computed(dataset: Dataset) -> bool:
    """Whether its figures by area were worked out here, and so come with their intervals."""
    return "area_estimates" in dataset.tables


def published_measures(dataset: Dataset) -> list[str]:
    sql = "SELECT measure FROM area_measures WHERE isfinite(value) GROUP BY 1 ORDER BY min(rowid)"
    return [measure for (measure,) in dataset.query(sql).fetchall()]


def published_areas(chosen: Resolved) -> dict[str, PublishedArea]:
    """Every area of the selected year and place type."""
    selection = chosen.selection
    return _kept(chosen.dataset, _read_areas, chosen.year, selection.place_type, selection.common_areas)


def _read_areas(dataset: Dataset, year: int, place_type: str, is_common: bool) -> dict[str, PublishedArea]:
    rows = dataset.query(
        """
        SELECT area, coalesce(any_value(place_type), '') AS kind,
            list(measure) FILTER (isfinite(value)), list(value) FILTER (isfinite(value))
        FROM area_measures
        WHERE year = $1 AND area IS NOT NULL AND (NOT $3 OR area IN (
            SELECT area FROM area_measures GROUP BY area HAVING count(DISTINCT year) = $4
        ))
        GROUP BY area HAVING $2 IN ('', kind) ORDER BY area
        """,
        [year, place_type, is_common, len(dataset.years)],
    ).fetchall()
    return {
        area: PublishedArea(place_type, dict(zip(measures or (), values or (), strict=True)))
        for area, place_type, measures, values in rows
    }


def computed_figures(chosen: Resolved, measure: str) -> dict[str | None, ComputedFigure]:
    """By area in the selected year, with the selected place type's areas together under None."""
    return _kept(chosen.dataset, _read_computed, chosen.year, measure, chosen.selection.place_type)


def _read_computed(
    dataset: Dataset, year: int, measure: str, place_type: str
) -> dict[str | None, ComputedFigure]:
    rows = dataset.query(
        """
        SELECT figures.area, coalesce(value, 'nan'), coalesce(lower, 'nan'), coalesce(upper, 'nan'),
            coalesce(note, ''), coalesce(flag, ''), coalesce(expected, 'nan'), coalesce(period, '')
        FROM area_measures figures JOIN area_estimates estimates
            ON figures.year = estimates.year AND figures.measure = estimates.measure
            AND figures.area IS NOT DISTINCT FROM estimates.area
            AND figures.place_type IS NOT DISTINCT FROM estimates.place_type
        WHERE figures.year = $1 AND figures.measure = $2
            AND (figures.area IS NOT NULL OR coalesce(figures.place_type, '') = $3)
        """,
        [year, measure, place_type],
    ).fetchall()
    return {area: ComputedFigure(Estimate(*parts), size, period) for area, *parts, size, period in rows}
