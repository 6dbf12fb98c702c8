"""From a file's coordinates to degrees, and from degrees to a flat page."""

import re

import numpy as np
import shapely
from numpy.typing import NDArray

from data.files.boundaries.layer import Layer
from estimators.core.arrays import Floats
from estimators.errors import InputError, Remedy

Shapes = NDArray[np.object_]
EARTH_RADIUS_KM = 6371.0
# The ways in which a file says that its grid is tied to no place on Earth.
_NO_PROJECTION = re.compile(r"\s*($|undefined|unknown|LOCAL_CS|ENG(INEERING)?CRS)", re.IGNORECASE)
_NAME_THE_GRID = Remedy("Give its code, such as the British National Grid's", "crs", placeholder="EPSG:27700")


def is_in_degrees(shapes: Shapes) -> bool:
    west, south, east, north = shapely.total_bounds(shapes)
    return bool(max(-west, east) <= 360 and max(-south, north) <= 90)


def to_degrees(layer: Layer, crs: str = "") -> Shapes:
    """Longitude and latitude. Shapes on a grid that nobody has named are left as they are."""
    shapes = np.array(layer.shapes, dtype=object)
    # Files are often converted to degrees and left with their old label.
    if _NO_PROJECTION.match(crs or layer.crs) or is_in_degrees(shapes):
        return shapes
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    try:
        transformer = Transformer.from_crs(crs or layer.crs, "EPSG:4326", always_xy=True)
    except ProjError:
        raise InputError(
            f"The projection '{(crs or layer.crs)[:60]}' of {layer.name} is not known. "
            "Say which grid it uses.",
            _NAME_THE_GRID,
        ) from None
    moved = shapely.transform(shapes, transformer.transform, interleaved=False)
    if not np.isfinite(shapely.get_coordinates(moved)).all() or not is_in_degrees(moved):
        raise InputError(
            f"The coordinates of {layer.name} do not fit the projection '{(crs or layer.crs)[:60]}'. "
            "Say which grid it uses.",
            _NAME_THE_GRID,
        )
    return moved


def flattened(shapes: Shapes, around: Shapes) -> Shapes:
    """Kilometres east and north of the middle of `around`, by Lambert's azimuthal equal-area projection."""
    if not is_in_degrees(shapes):
        return shapes
    east, north = np.radians(shapely.get_coordinates(shapely.centroid(around))).T
    # Averaged as directions, so that a map can cross the date line.
    middle_east, middle_north = np.arctan2(np.sin(east).mean(), np.cos(east).mean()), north.mean()

    def project(degrees: Floats) -> Floats:
        across, up = np.radians(degrees[:, 0]) - middle_east, np.radians(degrees[:, 1])
        nearness = np.sin(middle_north) * np.sin(up) + np.cos(middle_north) * np.cos(up) * np.cos(across)
        scale = EARTH_RADIUS_KM * np.sqrt(2 / np.maximum(1 + nearness, 1e-9))
        rise = np.cos(middle_north) * np.sin(up) - np.sin(middle_north) * np.cos(up) * np.cos(across)
        return np.column_stack([scale * np.cos(up) * np.sin(across), scale * rise])

    return shapely.transform(shapes, project)


def extent(shapes: Shapes) -> float:
    """The longer side of the box around them."""
    west, south, east, north = shapely.total_bounds(shapes)
    return float(max(east - west, north - south))
