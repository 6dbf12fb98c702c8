"""A table of places, each with its latitude and longitude, or its easting and northing."""

import re

import shapely

from data.files.boundaries.layer import Layer, check_size, plain_properties
from data.tables.cells import Row, missing_columns, rows_of
from data.tables.small import TextTable

_LATITUDE = ("latitude", "lat", "lat dd", "decimal latitude")
_LONGITUDE = ("longitude", "long", "lon", "lng", "lon dd", "decimal longitude")
_NORTHING, _EASTING = ("northing", "northings", "y"), ("easting", "eastings", "x")
HEADINGS = (*_LATITUDE, *_LONGITUDE, *_NORTHING, *_EASTING)
_NUMBER = r"(\d+(?:[.,]\d+)?)"
_ANGLE = re.compile(
    rf"([-−+]?){_NUMBER}\s*[°º]?\s*(?:{_NUMBER}\s*['′’]\s*)?(?:{_NUMBER}\s*[\"″”]\s*)?([NSEW]?)"
)


def places_layer(table: TextTable) -> Layer:
    check_size(table.name, len(table.rows))
    north, east = table.find(*_LATITUDE), table.find(*_LONGITUDE)
    in_degrees = bool(north and east)
    if not in_degrees:
        north, east = table.find(*_NORTHING), table.find(*_EASTING)
    if not (north and east):
        raise missing_columns(
            table,
            "the columns 'latitude' and 'longitude', unless it is GeoJSON, TopoJSON, a GeoPackage or a "
            "zipped shapefile",
        )
    shapes, properties = [], []
    for row in rows_of(table):
        if in_degrees:
            x, y = _degrees(row, east, 180), _degrees(row, north, 90)
        else:
            x, y = table.number(row.index, east), table.number(row.index, north)
        # Gazetteers write 0, 0 for a place that they could not find.
        shapes.append(None if x is None or y is None or x == y == 0 else shapely.Point(x, y))
        properties.append(plain_properties({c: row.text(c) for c in table.columns if c not in (north, east)}))
    return Layer(table.name, properties, shapes)


def _degrees(row: Row, column: str, largest: int) -> float | None:
    """From 56.157, 56,157, 1.5 W or 56°09'25"N."""
    if found := _ANGLE.fullmatch(row.text(column).upper()):
        sign, *parts, side = found.groups("0")
        size = sum(float(part.replace(",", ".")) / 60**place for place, part in enumerate(parts))
        value: float | None = -size if sign in ("-", "−") or side in ("S", "W") else size
    else:
        value = row.table.number(row.index, column)
    if value is not None and abs(value) > largest:
        raise row.fault(column, f"{row.text(column)} will not do. Give degrees from -{largest} to {largest}.")
    return value
