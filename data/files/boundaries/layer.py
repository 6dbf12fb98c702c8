"""What every kind of map file comes to, and the repair of its shapes."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely import Geometry

from estimators.errors import InputError

MOST_SHAPES = 100_000
MOST_POINTS = 10_000_000
LONGEST_NAME = 200


@dataclass(frozen=True)
class Layer:
    """One set of shapes, each a valid MultiPolygon or a Point, or None if it has nothing to draw."""

    name: str
    properties: list[dict[str, str]]
    shapes: list[Geometry | None]
    crs: str = ""  # The projection, in any form that PROJ reads. Blank if the file does not say.


def check_size(name: str, shapes: int = 0, points: int = 0) -> None:
    for count, limit, what in ((shapes, MOST_SHAPES, "shapes"), (points, MOST_POINTS, "points")):
        if count > limit:
            raise InputError(
                f"{name} has over {limit:,} {what}, which is the limit. Keep only the region that you need."
            )


def plain_properties(properties: Mapping[str, object]) -> dict[str, str]:
    """A shape's plain properties. A code stored as 8013.0 reads as 8013."""
    return {
        str(key): " ".join(
            str(int(value) if isinstance(value, float) and value.is_integer() else value).split()
        )[:LONGEST_NAME]
        for key, value in properties.items()
        if isinstance(value, str | int | float)
    }


def from_rings(rings: Iterable[ArrayLike]) -> Geometry | None:
    """What lies inside an odd number of rings, however they are wound or ordered."""
    corners = [np.asarray(ring, dtype=float) for ring in rings]
    parts = [
        shapely.polygons(ring[:, :2]) for ring in corners if len(ring) > 2 and np.isfinite(ring[:, :2]).all()
    ]
    return drawable(shapely.multipolygons(parts)) if parts else None


def drawable(geometry: Geometry | None) -> Geometry | None:
    """A geometry's surfaces, mended; failing those, the middle of its points."""
    if geometry is None or not np.isfinite(shapely.get_coordinates(geometry)).all():
        return None
    if shapely.get_dimensions(geometry) == 0:
        return None if geometry.is_empty else shapely.centroid(geometry)
    parts = shapely.get_parts(shapely.get_parts(shapely.make_valid(shapely.force_2d(geometry))))
    surfaces = parts[shapely.area(parts) > 0]
    return shapely.multipolygons(surfaces) if len(surfaces) else None


def union_of(shapes: Sequence[Geometry | None]) -> Geometry | None:
    present = [shape for shape in shapes if shape is not None]
    return present[0] if len(present) == 1 else drawable(shapely.union_all(present))
