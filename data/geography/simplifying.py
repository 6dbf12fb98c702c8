"""Making shapes small enough to draw at once."""

import math

import numpy as np
import shapely

from data.files.boundaries.layer import drawable
from data.geography.projection import Shapes, extent

# Under a pixel, even on a printed map.
_FINEST = 1 / 2000
MOST_POINTS_DRAWN = 50_000
_LEAST_POINTS_EACH = 12


def simplified(shapes: Shapes, span: float) -> Shapes:
    """Without the detail that a map `span` wide cannot show. No shape vanishes, however small."""
    budget = max(MOST_POINTS_DRAWN, _LEAST_POINTS_EACH * len(shapes))
    # A city's small districts keep their form, for a reader who zooms in.
    tolerances = np.array([min(span * _FINEST, extent(shape) / 30) for shape in shapes])
    while True:
        shapes = np.array(list(map(_simpler, shapes, tolerances)), dtype=object)
        if shapely.get_num_coordinates(shapes).sum() <= budget or tolerances.max() > span / 10:
            return shapes
        tolerances *= 1.6


def _simpler(shape: shapely.Geometry, tolerance: float) -> shapely.Geometry:
    if not tolerance:
        return shape
    parts = shapely.get_parts(shape)
    sizes = shapely.area(parts)
    kept = shapely.multipolygons(parts[(sizes > 4 * tolerance**2) | (sizes == sizes.max())])
    return drawable(shapely.simplify(kept, tolerance, preserve_topology=False)) or shapely.convex_hull(kept)


def as_text(shape: shapely.Geometry) -> str:
    """Well-known text, to a thousandth of the shape's own size."""
    size = extent(shape)
    return shapely.to_wkt(shape, rounding_precision=max(0, 3 - math.floor(math.log10(size))) if size else 5)
