"""A zipped shapefile: shapes in .shp, their names in .dbf, the projection in .prj."""

import codecs
import io
import warnings
from collections.abc import Mapping

import numpy as np
import shapefile
import shapely
from shapely import Geometry

from data.files.boundaries.layer import Layer, check_size, drawable, from_rings, plain_properties
from estimators.errors import InputError

_SURFACES = (shapefile.POLYGON, shapefile.POLYGONZ, shapefile.POLYGONM)
_LINES = (shapefile.POLYLINE, shapefile.POLYLINEZ, shapefile.POLYLINEM)
# Byte 29 of a .dbf names its code page. 3 and 87 are left out: programs write them whatever the text is.
_CODE_PAGES = {
    1: "cp437", 2: "cp850", 4: "mac_roman", 8: "cp865", 9: "cp437", 10: "cp850", 11: "cp437", 13: "cp437",
    14: "cp850", 15: "cp437", 16: "cp850", 17: "cp437", 18: "cp850", 19: "cp932", 20: "cp850", 21: "cp437",
    22: "cp850", 23: "cp865", 24: "cp437", 25: "cp437", 26: "cp850", 27: "cp437", 28: "cp863", 29: "cp850",
    31: "cp852", 34: "cp852", 35: "cp852", 36: "cp860", 37: "cp850", 38: "cp866", 55: "cp850", 64: "cp852",
    77: "cp936", 78: "cp949", 79: "cp950", 80: "cp874", 100: "cp852", 101: "cp866", 102: "cp865",
    103: "cp861", 106: "cp737", 107: "cp857", 200: "cp1250", 201: "cp1251", 202: "cp1254", 203: "cp1253",
    204: "cp1257",
}  # fmt: skip


def read_shapefile(parts: Mapping[str, bytes], name: str) -> Layer:
    """`parts` holds the content of each file, by its ending."""
    if "dbf" not in parts:
        raise InputError(
            f"{name} is only part of a shapefile. Zip it with the .dbf and .prj files of the same name."
        )
    files = {ending: io.BytesIO(parts[ending]) for ending in ("shp", "shx", "dbf") if ending in parts}
    # Latin-1 keeps every byte, so the real encoding can be chosen once the text has been seen.
    with warnings.catch_warnings(action="ignore"), shapefile.Reader(**files, encoding="latin-1") as reader:
        check_size(name, len(reader))
        pairs = zip(reader.iterShapes(), reader.iterRecords(deleted_as_None=True), strict=True)
        kept, points = [], 0
        for shape, record in pairs:
            points += len(shape.points)
            check_size(name, points=points)
            if record is not None:
                kept.append((_shape(shape), record.as_dict()))
    stated = parts.get("cpg", b"").decode("ascii", "ignore").strip()
    encodings = _encodings(stated, parts["dbf"])
    properties = [
        plain_properties(
            {
                _decoded(key, encodings): _decoded(v, encodings) if isinstance(v, str) else v
                for key, v in row.items()
            }
        )
        for _, row in kept
    ]
    crs = parts.get("prj", b"").decode("utf-8-sig", "replace").strip()
    return Layer(name, properties, [shape for shape, _ in kept], crs)


def _encodings(stated: str, table: bytes) -> tuple[str, ...]:
    """To be tried in turn. Text that reads as UTF-8 is seldom anything else."""
    standard = stated.replace("8859", "iso8859-").removeprefix("ANSI ")
    return standard, stated, "utf-8", _CODE_PAGES.get(table[29], "cp1252")


def _decoded(text: str, encodings: tuple[str, ...]) -> str:
    content = text.encode("latin-1")
    for encoding in encodings:
        try:
            return content.decode(codecs.lookup(encoding).name)
        except (LookupError, ValueError):
            continue
    return content.decode("cp1252", "replace")


def _shape(shape: shapefile.Shape) -> Geometry | None:
    if not shape.points or shape.shapeType in _LINES:
        return None
    points = np.array(shape.points, dtype=float)[:, :2]
    if shape.shapeType in _SURFACES:
        return from_rings(np.split(points, shape.parts[1:]))
    return drawable(shapely.multipoints(points))
