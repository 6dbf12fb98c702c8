"""What a dataset holds of geography and of published figures."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from data.files.limits import MB
from data.library.dataset import Dataset
from data.selection.resolving import Resolved

if TYPE_CHECKING:
    from data.geography.layout import Layout

LARGEST_MAP = 150 * MB
MAP_SOURCE = "Map: "


@dataclass(frozen=True)
class PublishedArea:
    place_type: str
    figures: dict[str, float]  # By measure. One that the area lacks is absent.


def _layouts(_: Dataset) -> dict[int | None, "Layout | None"]:
    return {}


def _map_years(dataset: Dataset) -> set[int | None]:
    return {year for (year,) in dataset.query("SELECT DISTINCT year FROM shapes").fetchall()}


def layout_of(dataset: Dataset, year: int) -> "Layout | None":
    """The census's own map, or else the one for every census."""
    years, known = dataset.derived(_map_years), dataset.derived(_layouts)
    key = year if year in years else None
    if key in years and key not in known:
        from data.geography.layout import lay_out

        sql = "SELECT area, label, wkt FROM shapes WHERE year IS NOT DISTINCT FROM ? AND wkt IS NOT NULL"
        known[key] = lay_out(dataset.query(sql, [key]).fetchall())
    return known.get(key)


def map_credit(dataset: Dataset) -> str:
    return "; ".join(
        ", ".join(filter(None, [source.title, source.publisher]))
        for source in dataset.manifest.sources
        if source.title.startswith(MAP_SOURCE)
    )


def published_measures(dataset: Dataset) -> list[str]:
    sql = "SELECT measure FROM area_measures WHERE isfinite(value) GROUP BY 1 ORDER BY min(rowid)"
    return [measure for (measure,) in dataset.query(sql).fetchall()]


def published_areas(chosen: Resolved) -> dict[str, PublishedArea]:
    """Every area of the selected year and place type."""
    rows = chosen.dataset.query(
        """
        SELECT area, coalesce(any_value(place_type), '') AS kind,
            list(measure) FILTER (isfinite(value)), list(value) FILTER (isfinite(value))
        FROM area_measures
        WHERE year = $1 AND area IS NOT NULL AND (NOT $3 OR area IN (
            SELECT area FROM area_measures GROUP BY area HAVING count(DISTINCT year) = $4
        ))
        GROUP BY area HAVING $2 IN ('', kind) ORDER BY area
        """,
        [chosen.year, chosen.selection.place_type, chosen.selection.common_areas, len(chosen.dataset.years)],
    ).fetchall()
    return {
        area: PublishedArea(place_type, dict(zip(measures or (), values or (), strict=True)))
        for area, place_type, measures, values in rows
    }
