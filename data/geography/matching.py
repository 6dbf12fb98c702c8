"""Setting a map file against a dataset's areas."""

import zipfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from data.files.boundaries import read_boundaries
from data.files.boundaries.layer import Layer, union_of
from data.geography.figures import coded_years
from data.geography.names import likeliest, same_names
from data.geography.pairing import naming_property, pair_up, properties_of
from data.geography.places import HEADINGS, places_layer
from data.geography.projection import Shapes, extent, flattened, is_in_degrees, to_degrees
from data.geography.simplifying import as_text, simplified
from data.geography.stored import LARGEST_MAP
from data.library.dataset import Dataset
from data.tables.small import Upload, read_table
from estimators.core.wording import listed
from estimators.errors import InputError, Remedy

_MOST_SUGGESTIONS = 300
# Other shapes are suggested, and kept as a background, out to this share of the map's width.
_MARGIN = 0.5
_STRAY = 10


@dataclass(frozen=True)
class MapOptions:
    names: str = ""  # The property or column that names the areas; found if blank.
    crs: str = ""  # The projection, if the file does not say or is wrong.
    year: int | None = None  # The one census that the map is for; by default all.
    pairs: Mapping[str, str] = field(default_factory=dict)  # Area to its name on the map; blank for none.
    credit: str = ""
    earlier_pairs: Mapping[str, str] = field(default_factory=dict)  # Like `pairs`, but only those that fit.


@dataclass(frozen=True)
class Match:
    """A map file set against a dataset's areas."""

    file: str
    year: int | None  # The one census that it is for.
    names: str
    properties: tuple[str, ...]
    paired: dict[str, str]  # Area to its name on the map.
    by_hand: dict[str, str]  # The pairs that the user made, now or earlier.
    doubts: dict[str, str]  # By area: why its pairing deserves a look.
    areas_left: dict[str, str]  # With the likeliest name on the map, if there is one.
    places_left: tuple[str, ...]
    notes: tuple[str, ...]
    rows: list[dict[str, Any]] = field(repr=False)  # For the table `shapes`.

    @property
    def summary(self) -> str:
        areas = len(self.paired) + len(self.areas_left)
        found = f"{len(self.paired):,} of {areas:,} areas" + (f" of {self.year}" if self.year else "")
        return f"{found} were found in {self.file}, by its '{self.names}'."


def _is_kml(path: Path, name: str) -> bool:
    names = [name]
    with suppress(OSError, zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
        names = archive.namelist()
    endings = {Path(one).suffix.lower() for one in names}
    return bool(endings & {".kml", ".kmz"}) and endings.isdisjoint({".shp", ".gpkg", ".geojson", ".json"})


def read_layers(path: Path, name: str) -> list[Layer]:
    if _is_kml(path, name):
        raise InputError(
            f"{name} is a Google Earth map (KML), which cannot be read here. Open it at mapshaper.org or in "
            "QGIS, save it as GeoJSON, and use that."
        )
    layers = read_boundaries(path, name, LARGEST_MAP)
    if not layers:
        source = path if path.name == name else Upload(name, path.read_bytes())
        layers = [places_layer(read_table(source, HEADINGS))]
    if not (drawn := [layer for layer in layers if any(shape is not None for shape in layer.shapes)]):
        raise InputError(f"{name} holds no areas or points to draw. Lines, such as roads, cannot make a map.")
    return drawn


def match_map(dataset: Dataset, layers: Sequence[Layer], options: MapOptions) -> Match:
    # The atlas has other boundaries at each census, and names the year only in the heading of its codes.
    stated = {*coded_years(properties_of(layers[0])).values()} & {*dataset.years}
    if options.year is None and len(stated) == 1:
        options = replace(options, year=stated.pop())
    if options.year not in (None, *dataset.years):
        raise InputError(f"'{dataset.name}' has no census of {options.year}; it has {listed(dataset.years)}.")
    areas = dataset.labels("area", options.year)
    if not areas:
        raise InputError(
            f"'{dataset.name}' names no areas, so a map has nothing to show. Import it with a column for "
            "the parish or district.",
            Remedy.column("Name that column", "area"),
        )
    sql = "SELECT DISTINCT code, area FROM area_measures WHERE code <> '' AND year = coalesce(?, year)"
    coded = dataset.query(sql, [options.year]).fetchall()
    # Codes that mean different areas in different years can match nothing.
    codes = dict(coded) if len(dict(coded)) == len(coded) else {}
    shown = dataset.manifest.relabelled.get("area", {})
    kept = {
        shown.get(area, area): place
        for file, pairs in dataset.manifest.map_pairs.items()
        for area, place in pairs.items()
        if place or file == layers[0].name  # That an area has no place is true of one map only.
    }
    return match_areas(
        areas, codes, layers, replace(options, earlier_pairs={**kept, **options.earlier_pairs})
    )


def match_areas(
    areas: Sequence[str], codes: Mapping[str, str], layers: Sequence[Layer], options: MapOptions
) -> Match:
    layer, key = naming_property(layers, areas, codes, options.names)
    shapes = to_degrees(layer, options.crs)
    pairing = pair_up(layer, key, shapes, areas, codes, options.pairs)
    places = {*pairing.places, *(properties.get(key, "") for properties in layer.properties)}
    by_hand = _fitting(options.earlier_pairs, options.pairs, areas, places) | dict(options.pairs)
    if by_hand != options.pairs:
        pairing = pair_up(layer, key, shapes, areas, codes, by_hand)
    places_of: dict[str, list[str]] = {}
    for place, area in pairing.area_of.items():
        places_of.setdefault(area, []).append(place)
    paired = {area: " + ".join(places_of[area]) for area in areas if area in places_of}
    places_left = sorted(pairing.places.keys() - pairing.area_of.keys())

    def shape_of(places: Sequence[str]) -> shapely.Geometry:
        return union_of([shapes[number] for place in places for number in pairing.places[place]])

    own = np.array([shape_of(places_of[area]) for area in paired], dtype=object)
    others = np.array([shape_of([place]) for place in places_left], dtype=object)
    is_near = _lie_near(others, own) if paired else np.ones(len(others), dtype=bool)
    near = [places_left[at] for at in np.flatnonzero(is_near)]
    left = [area for area in areas if area not in paired]
    return Match(
        file=layer.name,
        year=options.year,
        names=key,
        properties=tuple(dict.fromkeys(key for one in layers for key in properties_of(one))),
        paired=paired,
        by_hand={area: by_hand[given] for given, area in same_names(by_hand, areas).items()},
        doubts=pairing.doubts,
        areas_left={a: likeliest(a, near) if at < _MOST_SUGGESTIONS else "" for at, a in enumerate(left)},
        places_left=tuple(places_left),
        notes=tuple(_notes(layer, key, own, list(paired))) if paired else (),
        rows=_rows(paired, own, near, others[is_near], options.year) if paired else [],
    )


def _fitting(
    earlier: Mapping[str, str], given: Mapping[str, str], areas: Sequence[str], places: set[str]
) -> dict[str, str]:
    """The earlier pairs whose area and place are both here, and both still free."""
    spelt = same_names({*earlier.values(), *given.values()} - {""}, places - {""})
    free = set(areas) - set(same_names(given, areas).values())
    taken, fitting = {spelt.get(place) for place in given.values()}, {}
    for area, place in reversed(list(earlier.items())):
        if area in free and (not place or (place in spelt and spelt[place] not in taken)):
            fitting[area] = place
            taken.add(spelt.get(place))
    return fitting


def _lie_near(others: Shapes, own: Shapes) -> NDArray[np.bool_]:
    return shapely.dwithin(shapely.box(*shapely.total_bounds(own)), others, _MARGIN * extent(own))


def _rows(
    paired: Mapping[str, str], own: Shapes, near: Sequence[str], others: Shapes, year: int | None
) -> list[dict[str, Any]]:
    names = [*paired.items(), *((None, place) for place in near)]
    shapes = simplified(np.concatenate([own, others]), extent(own))
    return [
        {"year": year, "name": name, "area": area, "label": None, "wkt": as_text(shape)}
        for (area, name), shape in zip(names, shapes, strict=True)
    ]


def _notes(layer: Layer, key: str, own: Shapes, areas: Sequence[str]) -> list[str]:
    notes = []
    drawn = {p.get(key) for p, shape in zip(layer.properties, layer.shapes, strict=True) if shape is not None}
    if empty := sorted({p[key] for p in layer.properties if p.get(key)} - drawn):
        notes.append(f"These have a name and nothing to draw: {listed(empty)}.")
    if not is_in_degrees(own):
        notes.append(
            "The file does not name its projection, so the map has no scale bar. To get one, say which "
            "it is, such as the British National Grid."
        )
    middles = shapely.get_coordinates(shapely.centroid(flattened(own, own)))
    distances = np.hypot(*(middles - np.median(middles, axis=0)).T)
    usual = np.percentile(distances, 75, method="lower")
    if usual and (strays := [areas[at] for at in np.flatnonzero(distances > _STRAY * usual).tolist()]):
        notes.append(f"Far from all the others, so check the position of: {listed(strays)}.")
    return notes
