"""A dataset's map, laid flat and ready to draw."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from data.geography.projection import Shapes, extent, flattened, is_in_degrees
from estimators.core.arrays import Floats

Outline = tuple[list[float | None], list[float | None]]  # Across and up, with None after each ring.
_SPOTS_ACROSS = 44
_MOST_AREAS_WITH_SPOTS = 600
# As shares of the map's width: an area of under six pixels, and how near such areas lie in a knot.
_SMALLEST_SEEN, _KNOT_REACH = 1 / 80, 1 / 40
_FEWEST_IN_A_KNOT, _KNOT_MARGIN = 8, 1.25


@dataclass(frozen=True)
class MapLayout:
    outlines: dict[str, Outline]  # By area.
    centres: dict[str, tuple[float, float]]
    # Points strewn over the areas. The one nearest to the pointer tells which area it is over.
    spots: list[tuple[str, float, float]]
    labels: dict[str, str]  # By area: the names that the map's maker wants printed.
    surroundings: Outline  # Shapes that are no area of the dataset.
    box: tuple[float, float, float, float]  # West, south, east, north.
    is_in_km: bool
    is_approximate: bool  # Some areas are cells round a point.
    close_up: "MapLayout | None" = None  # Of a knot of areas too small to see here, such as a capital's.


def lay_out(rows: Sequence[tuple[str | None, str | None, str]], are_cells: bool = False) -> MapLayout | None:
    """From the stored area, label and well-known text of each shape."""
    # The text may come from a stranger's zip.
    texts = [text if text.startswith(("POINT", "POLYGON", "MULTIPOLYGON")) else None for *_, text in rows]
    shapes = shapely.from_wkt(np.array(texts, dtype=object), on_invalid="ignore")
    is_sound = np.isfinite(shapely.bounds(shapes)).all(axis=1)
    is_area = is_sound & np.array([area is not None for area, *_ in rows], dtype=bool)
    if not is_area.any():
        return None
    areas = [str(rows[row][0]) for row in np.flatnonzero(is_area).tolist()]
    flat = np.full(len(rows), None)
    flat[is_sound] = flattened(shapes[is_sound], shapes[is_area])
    is_point = shapely.get_dimensions(flat) == 0
    centres = np.full(len(rows), None)
    centres[is_area & ~is_point] = _inner_points(flat[is_area & ~is_point])
    if is_point.any():
        centres[is_point], flat[is_point] = cells(flat[is_point], extent(flat[is_area]))

    own, middles = flat[is_area], shapely.get_coordinates(centres[is_area])
    digits = 4 - int(np.floor(np.log10(extent(own) or 1)))
    west, south, east, north = shapely.total_bounds(own).tolist()
    around = _outlines(flat[is_sound & ~is_area], digits)
    whole = MapLayout(
        outlines=dict(zip(areas, _outlines(own, digits), strict=True)),
        centres={area: (x, y) for area, (x, y) in zip(areas, middles.round(digits).tolist(), strict=True)},
        spots=[(areas[at], round(x, digits), round(y, digits)) for at, x, y in _spots(own, middles)],
        labels={area: label for area, label, _ in rows if area and label},
        surroundings=([x for xs, _ in around for x in xs], [y for _, ys in around for y in ys]),
        box=(west, south, east, north),
        is_in_km=is_in_degrees(shapes[is_sound]),
        is_approximate=are_cells or bool((is_point & is_area).any()),
    )
    return replace(whole, close_up=_close_up(whole, own, middles, digits + 1))


def _close_up(whole: MapLayout, shapes: Shapes, middles: Floats, digits: int) -> MapLayout | None:
    sides = np.sqrt(shapely.area(shapes))
    specks = middles[sides < min(extent(shapes) * _SMALLEST_SEEN, np.median(sides) / 2)]
    if len(specks) < _FEWEST_IN_A_KNOT:
        return None
    points = shapely.points(specks)
    one, other = shapely.STRtree(points).query(points, "dwithin", extent(shapes) * _KNOT_REACH)
    knot = specks[other[one == np.bincount(one).argmax()]]
    if len(knot) < _FEWEST_IN_A_KNOT:
        return None
    middle, reach = (knot.min(axis=0) + knot.max(axis=0)) / 2, _KNOT_MARGIN * np.ptp(knot, axis=0).max() / 2
    west, south, east, north = np.concatenate([middle - reach, middle + reach]).tolist()
    cut = shapely.clip_by_rect(shapes, west, south, east, north)
    is_in = shapely.area(cut) > 0
    areas, cut = [area for area, kept in zip(whole.outlines, is_in, strict=True) if kept], cut[is_in]
    inner = shapely.get_coordinates(_inner_points(shapely.make_valid(cut))).round(digits)
    return replace(
        whole,
        outlines=dict(zip(areas, _outlines(cut, digits), strict=True)),
        centres={area: (x, y) for area, (x, y) in zip(areas, inner.tolist(), strict=True)},
        spots=[(areas[at], round(x, digits), round(y, digits)) for at, x, y in _spots(cut, inner)],
        labels={},
        surroundings=([], []),
        box=(west, south, east, north),
    )


def _inner_points(shapes: Shapes) -> Shapes:
    middles = shapely.centroid(shapes)
    return np.where(shapely.contains(shapes, middles), middles, shapely.point_on_surface(shapes))


def cells(points: Shapes, span: float) -> tuple[Shapes, Shapes]:
    """The points, and the ground nearest to each, as far out as its neighbours suggest that it reaches."""
    gaps = shapely.STRtree(points).query_nearest(points, exclusive=True, return_distance=True)[1]
    gap = float(np.median(gaps)) if len(gaps) else (span / 20 or 1.0)
    places = _parted(shapely.get_coordinates(points), gap / 3)
    points = shapely.points(places)
    reach = max(1.25 * gap, span / 60)
    # Grown and then shrunk, to close the holes between neighbours and round off the edge.
    land = shapely.buffer(
        shapely.union_all(shapely.buffer(points, 1.3 * reach, quad_segs=6)), -0.7 * reach, quad_segs=6
    )
    if len(points) == 1:
        return points, np.array([land])
    nearest = shapely.get_parts(
        shapely.voronoi_polygons(shapely.multipoints(points), extend_to=land, ordered=True)
    )
    shapely.prepare(land)
    is_on_edge = ~shapely.contains(land, nearest)
    nearest[is_on_edge] = shapely.intersection(nearest[is_on_edge], land)
    return points, nearest


def _parted(places: Floats, distance: float) -> Floats:
    """Points that coincide are set on a small circle, so that each gets a cell."""
    _, group, sizes = np.unique((places / distance).round(2), axis=0, return_inverse=True, return_counts=True)
    for number in np.flatnonzero(sizes > 1):
        angles = np.linspace(0, 2 * np.pi, sizes[number], endpoint=False)
        places[group == number] += distance * np.column_stack([np.cos(angles), np.sin(angles)])
    return places


def _outlines(shapes: Shapes, digits: int) -> list[Outline]:
    # A hole stays unpainted only if it is wound against its outer ring.
    parts, owners = shapely.get_parts(shapely.orient_polygons(shapes), return_index=True)
    rings, part_of = shapely.get_rings(parts, return_index=True)
    outlines: list[Outline] = [([], []) for _ in shapes]
    for ring, owner in zip(rings, owners[part_of], strict=True):
        for side, numbers in zip(
            outlines[owner], shapely.get_coordinates(ring).round(digits).T.tolist(), strict=True
        ):
            side += [*numbers, None]
    return outlines


def _spots(shapes: Shapes, middles: Floats) -> list[tuple[int, float, float]]:
    spots = [(at, x, y) for at, (x, y) in enumerate(middles.tolist())]
    if len(shapes) > _MOST_AREAS_WITH_SPOTS:
        return spots
    west, south, east, north = shapely.total_bounds(shapes)
    step = extent(shapes) / _SPOTS_ACROSS
    grid = np.stack(np.meshgrid(np.arange(west, east, step), np.arange(south, north, step)), axis=-1).reshape(
        -1, 2
    )
    inside, owners = shapely.STRtree(shapes).query(shapely.points(grid), "within")
    return spots + [(at, x, y) for at, (x, y) in zip(owners.tolist(), grid[inside].tolist(), strict=True)]
