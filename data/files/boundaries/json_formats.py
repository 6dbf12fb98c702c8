"""GeoJSON and TopoJSON."""

import json
from collections.abc import Callable
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely import Geometry

from data.files.boundaries.layer import Layer, check_size, drawable, from_rings, plain_properties, union_of
from estimators.core.arrays import Floats
from estimators.errors import InputError

Record = dict[str, Any]
_NUMBERS_AS_ZEROS = bytes.maketrans(b"-123456789", b"0" * 10)


def read_json(content: bytes, name: str) -> list[Layer]:
    # Parsing takes many times the file's size in memory, so first count the lists that begin with a number.
    check_size(name, points=content.translate(_NUMBERS_AS_ZEROS, b" \t\r\n").count(b"[0"))
    record = _parsed(content, name)
    if record.get("type") == "Topology":
        return _topojson(record, name)
    features = [record] if record.get("type") == "Feature" else record.get("features")
    if not isinstance(features, list):
        raise InputError(f"{name} is JSON, but neither GeoJSON with named features nor TopoJSON.")
    check_size(name, len(features))
    shapes = [_shape(feature.get("geometry"), "coordinates", _flat, np.asarray) for feature in features]
    return [Layer(name, list(map(_properties, features)), shapes, _crs(record))]


def _parsed(content: bytes, name: str) -> Record:
    try:
        text = content.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode("cp1252", "replace")
    try:
        return json.loads(text)  # Unlike stricter readers, it takes the NaN that some programs write.
    except json.JSONDecodeError as error:
        raise InputError(
            f"{name} is damaged or cut short at line {error.lineno}, column {error.colno}. Download it again."
        ) from None


def _flat(points: list[list[float]]) -> Floats:
    """Some points may have a height, and others none."""
    try:
        return np.array(points, dtype=float)
    except ValueError:
        return np.array([point[:2] for point in points], dtype=float)


def _properties(feature: Record) -> dict[str, str]:
    properties = feature.get("properties") or {}
    return plain_properties(properties | {"id": properties.get("id", feature.get("id"))})


def _crs(record: Record) -> str:
    stated = (record.get("crs") or {}).get("properties") or {}
    return str(stated.get("name") or stated.get("code") or "")


def _shape(
    geometry: Any, key: str, ring: Callable[[Any], ArrayLike], point: Callable[[Any], Any]
) -> Geometry | None:
    """The two formats nest their shapes alike, and differ in how they give a ring or a point."""
    match geometry:
        case {"type": "Polygon"}:
            return from_rings(map(ring, geometry[key]))
        case {"type": "MultiPolygon"}:
            return union_of([from_rings(map(ring, polygon)) for polygon in geometry[key]])
        case {"type": "Point" | "MultiPoint", "coordinates": [_, *_] as places}:
            return drawable(shapely.multipoints(point(np.atleast_2d(_flat(places))[:, :2])))
        case {"type": "GeometryCollection"}:
            return union_of([_shape(part, key, ring, point) for part in geometry["geometries"]])
    return None


def _topojson(topology: Record, name: str) -> list[Layer]:
    transform = topology.get("transform")

    def placed(points: Any) -> Any:
        return points * transform["scale"] + transform["translate"] if transform else points

    arcs = [np.array([point[:2] for point in arc], dtype=float).reshape(-1, 2) for arc in topology["arcs"]]
    arcs = [placed(arc.cumsum(axis=0) if transform else arc) for arc in arcs]
    points = 0

    def ring(numbers: list[int]) -> ArrayLike:
        nonlocal points
        parts = [arcs[number] if number >= 0 else arcs[~number][::-1] for number in numbers]
        # An arc can be used any number of times, so a small file could stand for a vast one.
        points += sum(map(len, parts))
        check_size(name, points=points)
        return np.concatenate(parts) if parts else []

    layers = []
    for title, item in topology["objects"].items():
        members = item.get("geometries", [item])
        check_size(name, len(members))
        shapes = [_shape(member, "arcs", ring, placed) for member in members]
        label = name if len(topology["objects"]) == 1 else f"{name}, layer '{title[:60]}'"
        layers.append(Layer(label, list(map(_properties, members)), shapes, _crs(item) or _crs(topology)))
    return layers
