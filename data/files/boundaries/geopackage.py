"""GeoPackage: an SQLite database whose shapes are well-known binary behind a short header."""

import sqlite3
from contextlib import closing

import shapely
from shapely import Geometry

from data.files.boundaries.curves import read_curved
from data.files.boundaries.layer import MOST_SHAPES, Layer, check_size, drawable, plain_properties

_ENVELOPE_BYTES = (0, 32, 48, 48, 64)
# Views are left out: one could run for ever.
_LAYERS = """
    SELECT table_name, column_name, srs_id, organization, organization_coordsys_id, definition
    FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id)
    WHERE table_name COLLATE NOCASE IN (SELECT name FROM sqlite_master WHERE type = 'table')
"""
_MOST_STEPS = 200_000_000


def read_geopackage(content: bytes, name: str) -> list[Layer]:
    with closing(sqlite3.connect(":memory:")) as database:
        # Bytes 18 and 19 may ask for a write-ahead log, which a database in memory cannot have.
        database.deserialize(content[:18] + b"\x01\x01" + content[20:])
        database.text_factory = lambda text: text.decode("utf-8", "replace")
        database.set_progress_handler(lambda: 1, _MOST_STEPS)
        found = database.execute(_LAYERS).fetchall()
        layers = []
        for table, column, srs_id, organisation, code, definition in found:
            quoted = table.replace('"', '""')
            cursor = database.execute(f'SELECT * FROM "{quoted}" LIMIT {MOST_SHAPES + 1}')
            rows = [dict(zip([d[0] for d in cursor.description], row, strict=True)) for row in cursor]
            check_size(name, len(rows))
            crs = f"EPSG:{code}" if str(organisation).upper() == "EPSG" else definition or ""
            label = name if len(found) == 1 else f"{name}, layer '{table[:60]}'"
            shapes = [_shape(row[column]) for row in rows]
            layers.append(Layer(label, list(map(plain_properties, rows)), shapes, crs if srs_id > 0 else ""))
        return layers


def _shape(blob: bytes | None) -> Geometry | None:
    if not blob:
        return None
    start = 8 + _ENVELOPE_BYTES[blob[3] >> 1 & 7]
    try:
        return drawable(shapely.from_wkb(blob[start:], on_invalid="fix"))
    except NotImplementedError:
        return read_curved(blob[start:])
