"""One small map, written in each format."""

import io
import json
import sqlite3
import struct
import zipfile
from contextlib import closing

import shapefile
import shapely
from pyproj import CRS

# Three squares of 2 km on the National Grid, at the Ordnance Survey's worked example near Caister.
EAST, NORTH = 651_409.903, 313_177.270
NAMES = ("Caister", "Ormesby St Margaret", "Møllby")
SQUARES = [
    shapely.box(EAST - 1000 - 2000 * n, NORTH - 1000, EAST + 1000 - 2000 * n, NORTH + 1000) for n in range(3)
]


def geojson(shapes=SQUARES, names=NAMES, crs="urn:ogc:def:crs:EPSG::27700"):
    features = [
        {
            "type": "Feature",
            "properties": {"code": n, "name": name},
            "geometry": shapely.geometry.mapping(shape),
        }
        for n, (name, shape) in enumerate(zip(names, shapes, strict=True))
    ]
    stated = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
    return json.dumps({"type": "FeatureCollection", "features": features} | stated).encode()


def topojson():
    """Quantised, with each square made of two arcs, of which one is walked backwards."""
    arcs = [arc for n in range(3) for arc in ([[-n, 0], [1, 0], [0, 1]], [[-n, 0], [0, 1], [1, 0]])]
    members = [
        {"type": "Polygon", "properties": {"name": name}, "arcs": [[2 * n, ~(2 * n + 1)]]}
        for n, name in enumerate(NAMES)
    ]
    return json.dumps(
        {
            "type": "Topology",
            "crs": {"type": "name", "properties": {"name": "EPSG:27700"}},
            "transform": {"scale": [2000, 2000], "translate": [EAST - 1000, NORTH - 1000]},
            "arcs": arcs,
            "objects": {"parishes": {"type": "GeometryCollection", "geometries": members}},
        }
    ).encode()


def zipped_shapefile(encoding="cp1252", endings=("shp", "shx", "dbf", "prj")):
    parts = {ending: io.BytesIO() for ending in ("shp", "shx", "dbf")}
    with shapefile.Writer(**parts, encoding=encoding) as writer:
        writer.field("PAR_NAME", "C", 40)
        for name, square in zip(NAMES, SQUARES, strict=True):
            writer.poly([list(square.exterior.coords)])
            writer.record(name)
    parts["prj"] = io.BytesIO(CRS.from_epsg(27700).to_wkt("WKT1_ESRI").encode())
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for ending in endings:
            archive.writestr(f"maps/Parishes.{ending.upper()}", parts[ending].getvalue())
    return content.getvalue()


def geopackage():
    """With a second layer, of something else."""
    with closing(sqlite3.connect(":memory:")) as database:
        database.executescript(
            """
            CREATE TABLE gpkg_spatial_ref_sys (srs_id, organization, organization_coordsys_id, definition);
            CREATE TABLE gpkg_geometry_columns (table_name, column_name, srs_id);
            INSERT INTO gpkg_spatial_ref_sys VALUES (27700, 'EPSG', 27700, '');
            INSERT INTO gpkg_geometry_columns
                VALUES ('lakes', 'geom', 27700), ('the "parishes"', 'geom', 27700);
            CREATE TABLE lakes (geom, name); CREATE TABLE 'the "parishes"' (geom, name);
            """
        )
        for name, square in zip(NAMES, SQUARES, strict=True):
            blob = b"GP\x00\x03" + struct.pack("<i4d", 27700, *square.bounds) + square.wkb
            database.execute("INSERT INTO 'the \"parishes\"' VALUES (?, ?)", (blob, name))
            database.execute("INSERT INTO lakes VALUES (?, 'Broad')", (blob,))
        return database.serialize()
