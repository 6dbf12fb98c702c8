"""A zipped shapefile: shapes in .shp, their names in .dbf, the projection in .prj."""

import codecs
import io
import warnings
from collections.abc import Mapping

import numpy as np
import shapefile
import shapely
from shapely import Geometry

from data.files.boundaries.layer import Layer, check_size, drawable, from_rings, texts
from estimators.errors import InputError

_SURFACES = (shapefile.POLYGON, shapefile.POLYGONZ, shapefile.POLYGONM)
_LINES = (shapefile.POLYLINE, shapefile.POLYLINEZ, shapefile.POLYLINEM)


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
        kept = [(shape, record.as_dict()) for shape, record in pairs if record is not None]
    stated = parts.get("cpg", b"").decode("ascii", "ignore").strip()
    properties = [
        texts(
            {
                _decoded(key, stated): _decoded(v, stated) if isinstance(v, str) else v
                for key, v in row.items()
            }
        )
        for _, row in kept
    ]
    crs = parts.get("prj", b"").decode("utf-8-sig", "replace").strip()
    return Layer(name, properties, [_shape(shape) for shape, _ in kept], crs)


def _decoded(text: str, stated: str) -> str:
    content = text.encode("latin-1")
    for encoding in (stated.replace("8859", "iso8859-").removeprefix("ANSI "), stated, "utf-8"):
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
