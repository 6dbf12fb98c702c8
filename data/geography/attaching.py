"""Storing a map in a dataset."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pyarrow

from data.files.boundaries.layer import Layer
from data.geography.matching import MapOptions, Match, match_map, read_layers
from data.geography.names import same_names
from data.geography.stored import MAP_SOURCE
from data.library import BUNDLED_FOLDER, Entry, Library
from data.library.amending import Amendment, amend_dataset
from data.library.format import CROSS_TABS, Source
from estimators.core.wording import listed
from estimators.errors import InputError, Remedy

_COPY = "{}-with-map"


@dataclass(frozen=True)
class AttachedMap:
    dataset: str  # The one that holds the map.
    match: Match


def best_dataset(library: Library, layers: Sequence[Layer]) -> str:
    """The dataset to offer first: the one that has most of these names, the user's own before the bundled."""
    names = {text for layer in layers for properties in layer.properties for text in properties.values()}

    def merit(entry: Entry) -> tuple[bool, bool, int]:
        try:
            found = len(same_names(library.open(entry.name).labels("area"), names))
        except InputError:
            return False, False, -1
        return found > 0, not entry.is_bundled, found

    return max(library.catalogue(), key=merit).name


def write_shapes(amendment: Amendment, rows: Sequence[dict[str, Any]], *sources: Source) -> None:
    """Make these the dataset's only shapes, and the sources of its map."""
    amendment.write_table("shapes", pyarrow.Table.from_pylist(list(rows)))
    others = [source for source in amendment.manifest.sources if not source.title.startswith(MAP_SOURCE)]
    credited = [replace(source, title=MAP_SOURCE + source.title) for source in dict.fromkeys(sources)]
    amendment.manifest = replace(amendment.manifest, sources=(*others, *credited))


def store_map(
    library: Library, name: str, match: Match, options: MapOptions, save_as: str | None = None
) -> AttachedMap:
    """It replaces every earlier map, or with a year only that census's. A bundled dataset is copied."""
    if library.read_only:
        raise InputError("This library is read-only, so a map cannot be attached here.")
    if not match.paired:
        raise InputError(
            f"No name in {match.file} is an area of '{name}'. Its '{match.names}' has "
            f"{listed(match.places_left, 4)}; the dataset has {listed(list(match.areas_left), 4)}. Choose "
            "another property, or pair them yourself.",
            Remedy("Name the property", "names", placeholder="PROPERTY"),
            Remedy("Pair an area", "pair", "AREA", placeholder="NAME"),
        )
    if save_as is None and library.folder_of(name).parent == BUNDLED_FOLDER:
        save_as = _COPY.format(name)
        if save_as in library.names():
            return store_map(library, save_as, match, options)
    with amend_dataset(library.folder, name, save_as) as amendment:
        dataset, kept = library.open(name), []
        if match.year is not None:
            columns = CROSS_TABS["shapes"].columns
            sql = f"SELECT {', '.join(columns)} FROM shapes WHERE year IS DISTINCT FROM ?"
            kept = [
                dict(zip(columns, row, strict=True)) for row in dataset.query(sql, [match.year]).fetchall()
            ]
        credits = [
            replace(source, title=source.title.removeprefix(MAP_SOURCE))
            for source in dataset.manifest.sources
            if source.title.startswith(MAP_SOURCE)
        ]
        # The same map, attached again, keeps the credit that it was given.
        if options.credit or not credits or list(dataset.manifest.map_pairs)[-1:] != [match.file]:
            credits = [*(credits if kept else ()), Source(options.credit or match.file)]
        write_shapes(amendment, [*kept, *match.rows], *credits)
        _remember_pairs(amendment, match.file, {**options.earlier_pairs, **match.by_hand})
        if amendment.manifest.name != name:
            amendment.manifest = replace(amendment.manifest, title=f"{amendment.manifest.title}, with a map")
    return AttachedMap(save_as or name, match)


def _remember_pairs(amendment: Amendment, file: str, pairs: dict[str, str]) -> None:
    """By stored label, so that they follow an area that is renamed. The latest map comes last."""
    stored = {shown: label for label, shown in amendment.manifest.relabelled.get("area", {}).items()}
    by_file = dict(amendment.manifest.map_pairs)
    by_file[file] = by_file.pop(file, {}) | {stored.get(area, area): place for area, place in pairs.items()}
    amendment.manifest = replace(amendment.manifest, map_pairs=by_file)


def attach_map(
    library: Library, name: str, path: Path, options: MapOptions, save_as: str | None = None
) -> AttachedMap:
    match = match_map(library.open(name), read_layers(path, path.name), options)
    return store_map(library, name, match, options, save_as)
