"""Map files, told apart by their content. Importing this loads the geometry libraries."""

import re
import sqlite3
import struct
import tempfile
from dataclasses import replace
from pathlib import Path

import shapefile
import shapely

from data.files.boundaries.geopackage import read_geopackage
from data.files.boundaries.json_formats import read_json
from data.files.boundaries.layer import Layer, check_size
from data.files.boundaries.shapefiles import read_shapefile
from data.files.containers import UnpackedFile, Unpacker
from data.files.limits import LIMITS, size_text
from estimators.errors import InputError

_FAULTS = (
    *(
        ValueError,
        TypeError,
        LookupError,
        AttributeError,
        ArithmeticError,
        RecursionError,
        NotImplementedError,
    ),
    *(struct.error, sqlite3.Error, shapefile.ShapefileException, shapely.errors.ShapelyError),
)


def _check_bytes(name: str, size: int, largest: int) -> None:
    if size > largest:
        raise InputError(
            f"{name} is {size_text(size)}, and the limit for a map is {size_text(largest)}. "
            "Keep only the region that you need, or use the publisher's generalised version."
        )


def read_boundaries(path: Path, name: str, largest: int) -> list[Layer]:
    """The layers of a GeoJSON, TopoJSON, GeoPackage or shapefile, packed or not. Any other file has none."""
    if path.is_file():
        _check_bytes(name, path.stat().st_size, largest)
    with tempfile.TemporaryDirectory() as folder:
        members = Unpacker(Path(folder), replace(LIMITS, unpacked_bytes=largest)).members(path, name)
        layers: list[Layer] = []
        faults: list[InputError] = []
        for member in members:
            try:
                layers += _layers(member, members)
            except InputError as error:
                faults.append(error)
            except _FAULTS:
                faults.append(
                    InputError(
                        f"{member.name} is damaged: its shapes cannot be read. Export or download it again."
                    )
                )
    if faults and not layers:
        raise faults[0]
    check_size(
        name, points=sum(int(shapely.get_num_coordinates(layer.shapes or None).sum()) for layer in layers)
    )
    return layers


def _layers(member: UnpackedFile, others: list[UnpackedFile]) -> list[Layer]:
    with member.path.open("rb") as file:
        start = file.read(200)
    stem, _, ending = member.name.lower().rpartition(".")
    if re.match(rb"(\xef\xbb\xbf)?\s*\{(?!\\rtf)", start):
        return read_json(member.path.read_bytes(), member.name)
    if start.startswith(b"SQLite format 3"):
        return read_geopackage(member.path.read_bytes(), member.name)
    if start.startswith(b"\x00\x00\x27\x0a") and ending != "shx":
        beside = {m.name.lower(): m.path for m in others}
        if not member.is_from_zip and member.path.name == member.name:
            beside = {path.name.lower(): path for path in member.path.parent.iterdir()}
        parts = {
            part: beside[f"{stem}.{part}"].read_bytes()
            for part in ("shx", "dbf", "prj", "cpg")
            if f"{stem}.{part}" in beside
        }
        return [read_shapefile(parts | {"shp": member.path.read_bytes()}, member.name)]
    return []
