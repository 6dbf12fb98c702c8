"""Well-known binary with curved surfaces, which QGIS writes and Shapely does not read."""

import struct
from io import BytesIO

import numpy as np
from shapely import Geometry

from data.files.boundaries.layer import from_rings, union_of
from estimators.core.arrays import Floats

_LINE, _POLYGON, _ARCS, _COMPOUND_CURVE, _CURVE_POLYGON = 2, 3, 8, 9, 10
_COLLECTIONS = (6, 7, 12)
_POINTS_IN_AN_ARC = 17


def read_curved(content: bytes) -> Geometry | None:
    """The surfaces, with each arc as short straight lines."""
    return _surface(BytesIO(content))


def _start(file: BytesIO) -> tuple[str, int, int]:
    """A part's byte order, its kind, and how many numbers each of its points has."""
    order = "<" if file.read(1) == b"\x01" else ">"
    extras, kind = divmod(_whole_number(file, order), 1000)
    return order, kind, (2, 3, 3, 4)[extras]


def _whole_number(file: BytesIO, order: str) -> int:
    return struct.unpack(f"{order}I", file.read(4))[0]


def _points(file: BytesIO, order: str, width: int) -> Floats:
    count = _whole_number(file, order)
    return np.frombuffer(file.read(8 * width * count), f"{order}f8").reshape(count, width)[:, :2]


def _surface(file: BytesIO) -> Geometry | None:
    order, kind, width = _start(file)
    parts = range(_whole_number(file, order))
    if kind == _POLYGON:
        return from_rings([_points(file, order, width) for _ in parts])
    if kind == _CURVE_POLYGON:
        return from_rings([_curve(file) for _ in parts])
    return union_of([_surface(file) for _ in parts]) if kind in _COLLECTIONS else None


def _curve(file: BytesIO) -> Floats:
    order, kind, width = _start(file)
    if kind == _COMPOUND_CURVE:
        return np.concatenate([_curve(file) for _ in range(_whole_number(file, order))])
    points = _points(file, order, width)
    if kind == _LINE:
        return points
    if kind != _ARCS:
        raise ValueError("not a curve")
    return np.concatenate([_arc(points[at : at + 3]) for at in range(0, len(points) - 2, 2)])


def _arc(points: Floats) -> Floats:
    """Along the circle from the first point, through the second, to the third."""
    start, middle, end = points[:, 0] + 1j * points[:, 1]
    if start == end:
        centre, turn = (start + middle) / 2, 2 * np.pi
    else:
        bend = (middle - start) / (end - start)
        if abs(bend.imag) < 1e-9:
            return points
        centre = start + (end - start) * (bend - abs(bend) ** 2) / (2j * bend.imag)
        turn = np.angle((end - centre) / (start - centre)) % (2 * np.pi)
        if bend.imag > 0:
            turn -= 2 * np.pi
    along = centre + (start - centre) * np.exp(1j * np.linspace(0, turn, _POINTS_IN_AN_ARC))
    return np.vstack([points[0], np.column_stack([along.real, along.imag])[1:-1], points[2]])
