"""A cell for each registration district: the land that is nearest to its centre."""

from pathlib import Path

import numpy as np
import pandas as pd
import shapely
from pyproj import Transformer

from data.geography.matching import read_layers
from data.geography.projection import Shapes

# Model-labelled, and good to a few kilometres: latitude and longitude, for the centres that the source gives
# to a namesake or to a neighbour.
CORRECTED_CENTRES = {
    "Aston": (52.51, -1.84),  # Beside Birmingham, and not in Oxfordshire.
    "Bootle": (54.28, -3.35),  # In Cumberland, and not at Liverpool.
    "Downham": (52.60, 0.39),  # In Norfolk, and not in Essex.
    "Glendale": (55.56, -2.07),  # Round Wooler, and not on Skye.
    "Henstead": (52.55, 1.28),  # South of Norwich, and not in Suffolk.
    "Kendal": (54.33, -2.75),  # In Westmorland, and not at Liverpool.
    "Milton": (51.35, 0.72),  # At Sittingbourne, and not at Cambridge.
    "Nottingham etc.": (52.96, -1.17),  # Not in Leicestershire.
    "Bradford etc.": (53.80, -1.80),  # So that its cell holds Bradford.
    "Greater Leeds": (53.88, -1.57),  # So that its cell holds Leeds.
    "Dover": (51.13, 1.30),  # It shared Eastry's.
    "Ormskirk": (53.58, -2.91),  # It shared Prescot's.
    "Thingoe": (52.27, 0.65),  # It surrounds Bury St Edmunds, and shared its centre.
}
_SHORE_KM = 0.4  # The land is widened by this, which closes the rivers and leaves the Solent open.
_FINEST_KM = 0.7
_FARTHEST_ISLAND_KM = 15
_SMALLEST_ISLAND_KM = 4  # The radius at which Scilly can be seen and clicked.
_TO_GRID = Transformer.from_crs("EPSG:4326", "+proj=laea +lat_0=52.5 +lon_0=-2 +units=km", always_xy=True)


def centres_of(districts: pd.DataFrame, is_corrected: bool = True) -> Shapes:
    """On a flat grid of kilometres."""
    places = districts[["lat", "lon"]].astype(float)
    if is_corrected:
        places.loc[list(CORRECTED_CENTRES)] = list(CORRECTED_CENTRES.values())
    return shapely.points(np.column_stack(_TO_GRID.transform(places["lon"], places["lat"])))


def _land(counties: Path, centres: Shapes) -> shapely.Geometry:
    """England and Wales, as the counties that hold a district's centre, with a generalised coast."""
    (layer,) = read_layers(counties, counties.name)
    shapes = shapely.make_valid(shapely.transform(layer.shapes, _TO_GRID.transform, interleaved=False))
    held = shapes[shapely.intersects(shapes, shapely.multipoints(centres))]
    closed = shapely.union_all(shapely.buffer(held, _SHORE_KM)).buffer(-_SHORE_KM / 2)
    parts = shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(closed)))
    parts = parts[shapely.dwithin(parts, shapely.multipoints(centres), _FINEST_KM)]
    land = shapely.union_all(shapely.simplify(parts, _FINEST_KM))
    small = [one for one in centres if land.intersection(one.buffer(_FARTHEST_ISLAND_KM)).area < 50]
    return shapely.union_all([land, *shapely.buffer(small, _SMALLEST_ISLAND_KM, quad_segs=4)])


def _cells(centres: Shapes, land: shapely.Geometry) -> Shapes:
    """A piece that the sea cuts off from its centre goes to the neighbour on its own shore."""
    nearest = shapely.voronoi_polygons(shapely.multipoints(centres), extend_to=land, ordered=True)
    cells, cut_off = np.full(len(centres), None), []
    for at, cell in enumerate(shapely.intersection(shapely.get_parts(nearest), land, grid_size=0.001)):
        pieces = [piece for piece in shapely.get_parts(cell) if piece.area]
        cells[at], *others = sorted(pieces, key=centres[at].distance)
        cut_off += others
    while cut_off:
        shared = [shapely.area(shapely.intersection(cells, piece.buffer(0.01))) for piece in cut_off]
        piece, cell = np.unravel_index(np.argmax(shared), np.shape(shared))
        cells[cell] = shapely.union(cells[cell], cut_off.pop(piece), grid_size=0.001)
    return cells


def district_cells(districts: pd.DataFrame, counties: Path) -> dict[str, str]:
    """Each district's cell, as well-known text in degrees."""
    centres = centres_of(districts)
    cells = _cells(centres, _land(counties, centres))
    in_degrees = shapely.transform(
        cells, lambda x, y: _TO_GRID.transform(x, y, direction="INVERSE"), interleaved=False
    )
    texts = shapely.to_wkt(shapely.set_precision(in_degrees, 0.0005), rounding_precision=4)
    return dict(zip(districts.index, texts.tolist(), strict=True))
