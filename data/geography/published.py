"""Making a dataset of kind `published` from tables of figures, or from maps that carry them."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from data.files.containers import kind_of
from data.files.limits import LIMITS, MB
from data.geography.figures import HEADINGS, FigureReader, Place, coded_years, holds_figures
from data.geography.stored import LARGEST_MAP
from data.library.amending import Amendment
from data.library.format import Manifest, Source, write_manifest
from data.library.store import check_name, new_dataset
from data.tables.cells import listed
from data.tables.small import TextTable, Upload, parse_table, read_tables
from estimators.errors import InputError

if TYPE_CHECKING:
    from data.files.boundaries.layer import Layer

_NO_FIGURE: list[tuple[Any, Any]] = [(None, None)]
_PEEK_BYTES = 64_000
_LARGEST_TO_OPEN = 5 * MB
_ATLAS = Source(
    "Populations Past",
    "Cambridge Group for the History of Population and Social Structure",
    url="https://www.populationspast.org",
)


@dataclass(frozen=True)
class Published:
    dataset: str
    areas: int
    years: tuple[int, ...]
    measures: tuple[str, ...]
    notes: tuple[str, ...]

    @property
    def summary(self) -> str:
        return (
            f"'{self.dataset}' holds published figures for {self.areas:,} area{'s' * (self.areas != 1)} in "
            f"{listed(self.years)}: {listed(self.measures)}."
        )


def is_figures(path: Path, name: str = "") -> bool:
    """Whether a file holds measures by area. It reads only the start of a text file, and never raises."""
    name = name or path.name
    try:
        if kind_of(path, name) != "text":
            is_small = path.stat().st_size <= _LARGEST_TO_OPEN
            return is_small and any(holds_figures(table.columns) for table, _ in _tables(path, name))
        with path.open("rb") as file:
            start = file.read(_PEEK_BYTES).decode("utf-8-sig", "replace")
        if start.lstrip().startswith("{"):
            return '"Feature' in start and holds_figures(re.findall(r'"([^"]+)"\s*:', start))
        return holds_figures(parse_table("\n".join(start.splitlines()[:30]), name, HEADINGS).columns)
    except InputError:
        return False


def _tables(path: Path, name: str) -> list[tuple[TextTable, "Layer | None"]]:
    from data.files.boundaries import read_boundaries
    from data.geography.pairing import properties_of

    found: list[tuple[TextTable, Layer | None]] = []
    for layer in read_boundaries(path, name, LARGEST_MAP):
        columns = tuple(properties_of(layer))
        rows = [[properties.get(column, "") for column in columns] for properties in layer.properties]
        found.append((TextTable(layer.name, columns, rows, list(range(1, len(rows) + 1))), layer))
    source = path if path.name == name else Upload(name, path.read_bytes())
    found = found or [(table, None) for table in read_tables(source, HEADINGS)]
    return [pair for pair in found if holds_figures(pair[0].columns)] or found[:1]


def import_figures(
    paths: Sequence[Path] | Mapping[str, Path],
    name: str,
    library_folder: Path,
    year: int | None = None,
    title: str = "",
    replace_existing: bool = False,
    about: Mapping[str, Any] | None = None,
) -> Published:
    """`paths` may be keyed by their owner's names for them. `about` holds other fields of the Manifest."""
    import pyarrow

    check_name(library_folder, name, replace_existing)
    files = list(paths.items()) if isinstance(paths, Mapping) else [(path.name, path) for path in paths]
    tables = [pair for file, path in files for pair in _tables(path, file)]
    reader = FigureReader()
    by_table = [reader.read(table, year) for table, _ in tables]
    places = reader.places()
    rows = [
        {"year": place.year, "area": place.area, "measure": measure, "value": value}
        | {label: getattr(place, label) or None for label in ("code", "district", "county", "place_type")}
        for place in places
        # An area with no figures keeps one row, so that the map shows it as having none.
        for measure, value in list(place.figures.items()) or _NO_FIGURE
    ]
    measures = tuple(dict.fromkeys(measure for place in places for measure in place.figures))
    areas = len({place.area for place in places})
    if not measures:
        raise InputError(f"{files[0][0]} has headings for figures, but every figure is blank.")
    if areas > LIMITS.areas:
        raise InputError(f"{files[0][0]} has {areas:,} areas, and the limit is {LIMITS.areas:,}.")

    is_atlas = any(coded_years(table.columns) for table, _ in tables)
    sources = (_ATLAS,) if is_atlas else tuple(Source(file) for file, _ in files)
    credit = listed([source.title for source in sources], 3)
    notes = (*(note for table, _ in tables for note in table.notes), *reader.notes)
    manifest = Manifest(name, title or name, "published", credit=credit, sources=sources, notes=notes)
    with new_dataset(library_folder, name, replace_existing) as folder:
        amendment = Amendment(
            folder, replace(manifest, **{key: value for key, value in (about or {}).items() if value})
        )
        amendment.write_table("area_measures", pyarrow.Table.from_pylist(rows))
        for_map = [(layer, found) for (_, layer), found in zip(tables, by_table, strict=True) if layer]
        _add_shapes(amendment, for_map)
        write_manifest(folder, amendment.manifest)
    return Published(name, areas, tuple(sorted({place.year for place in places})), measures, notes)


def _add_shapes(amendment: Amendment, layers: Sequence[tuple["Layer", list[Place]]]) -> None:
    """A file that holds both figures and shapes needs no matching of names."""
    from data.geography.attaching import write_shapes
    from data.geography.matching import MapOptions, match_areas

    rows = []
    for layer, places in layers:
        by_year: dict[int, list[tuple[dict[str, str], Any]]] = defaultdict(list)
        for place, shape in zip(places, layer.shapes, strict=True):
            if shape is not None:
                by_year[place.year].append(({"area": place.area}, shape))
        for year, pairs in by_year.items():
            named = replace(
                layer, properties=[name for name, _ in pairs], shapes=[shape for _, shape in pairs]
            )
            areas = list(dict.fromkeys(name["area"] for name, _ in pairs))
            rows += match_areas(areas, {}, [named], MapOptions(year=year)).rows
    if rows:
        write_shapes(amendment, rows)
