"""Making a dataset of figures by area.

Its kind is `published` if tables or maps give the figures, and `computed` if they give pyramids or births.
"""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from data.files.containers import kind_of
from data.files.heading_match import squash
from data.files.limits import LIMITS, MB
from data.geography.computing import AreaCalculation
from data.geography.counts import CountReader, is_heading_of_counts, kind_of_counts
from data.geography.figures import HEADINGS, AreaYear, FigureReader, coded_years, holds_figures
from data.geography.stored import LARGEST_MAP
from data.library.amending import Amendment
from data.library.format import Manifest, Source, write_manifest
from data.library.store import check_name, new_dataset
from data.tables.small import TextTable, Upload, parse_table, read_tables
from estimators.core.wording import counted, listed
from estimators.errors import InputError

if TYPE_CHECKING:
    from data.files.boundaries.layer import Layer

# The rows, the notes, and the places of each file that has shapes.
_Found = tuple[list[dict[str, Any]], tuple[str, ...], list[tuple["Layer", list[AreaYear]]]]
_NO_FIGURE: list[tuple[Any, Any]] = [(None, None)]
_FIGURE_HEADINGS = set(map(squash, HEADINGS))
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
    kind: str = "published"

    @property
    def summary(self) -> str:
        return (
            f"'{self.dataset}' holds {self.kind} figures for {counted(self.areas, 'area')} in "
            f"{listed(self.years)}: {listed(self.measures)}."
        )


def is_figures(path: Path, name: str = "") -> bool:
    """Whether a file holds measures, pyramids or births by area. It never raises, and reads little."""
    name = name or path.name
    try:
        if kind_of(path, name) != "text":
            is_small = path.stat().st_size <= _LARGEST_TO_OPEN
            return is_small and any(_is_by_area(table) for table, _ in _tables(path, name))
        with path.open("rb") as file:
            start = file.read(_PEEK_BYTES).decode("utf-8-sig", "replace")
        if start.lstrip().startswith("{"):
            return '"Feature' in start and holds_figures(re.findall(r'"([^"]+)"\s*:', start))
        return _is_by_area(parse_table("\n".join(start.splitlines()[:30]), name, _heading))
    except InputError:
        return False


def _is_by_area(table: TextTable) -> bool:
    return holds_figures(table.columns) or bool(kind_of_counts(table))


def _heading(text: str) -> str:
    """For finding the headings among other rows."""
    return squash(text) if squash(text) in _FIGURE_HEADINGS or is_heading_of_counts(text) else ""


def _tables(path: Path, name: str) -> list[tuple[TextTable, "Layer | None"]]:
    from data.files.boundaries import read_boundaries
    from data.geography.pairing import properties_of

    found: list[tuple[TextTable, Layer | None]] = []
    for layer in read_boundaries(path, name, LARGEST_MAP):
        columns = tuple(properties_of(layer))
        rows = [[properties.get(column, "") for column in columns] for properties in layer.properties]
        found.append((TextTable(layer.name, columns, rows, list(range(1, len(rows) + 1))), layer))
    source = path if path.name == name else Upload(name, path.read_bytes())
    found = found or [(table, None) for table in read_tables(source, _heading)]
    of_figures = [pair for pair in found if holds_figures(pair[0].columns)]
    return of_figures or [pair for pair in found if kind_of_counts(pair[0], is_certain=True)] or found[:1]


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
    of_counts = [
        table
        for table, _ in tables
        if not holds_figures(table.columns) and kind_of_counts(table, is_certain=True)
    ]
    if of_counts and (others := [table.name for table, _ in tables if table not in of_counts]):
        raise InputError(
            f"{of_counts[0].name} holds pyramids or births by area, and {others[0]} does not. Import them "
            "separately."
        )
    rows, notes, layers = _computed(of_counts, year) if of_counts else _as_published(tables, year)
    measures = tuple(dict.fromkeys(row["measure"] for row in rows if row["value"] is not None))
    areas = len({row["area"] for row in rows} - {None})
    if not measures:
        lack = "births alone. Add the illegitimate ones, or a table of the people by age and sex"
        lack = lack if of_counts else "headings for figures, but every figure is blank"
        raise InputError(f"{files[0][0]} has {lack}.")
    if areas > LIMITS.areas:
        raise InputError(f"{files[0][0]} has {areas:,} areas, and the limit is {LIMITS.areas:,}.")

    is_atlas = any(coded_years(table.columns) for table, _ in tables)
    sources = (_ATLAS,) if is_atlas else tuple(Source(file) for file, _ in files)
    credit = listed([source.title for source in sources], 3)
    kind: Literal["computed", "published"] = "computed" if of_counts else "published"
    manifest = Manifest(name, title or name, kind, credit=credit, sources=sources, notes=notes)
    with new_dataset(library_folder, name, replace_existing) as folder:
        amendment = Amendment(
            folder, replace(manifest, **{key: value for key, value in (about or {}).items() if value})
        )
        figures = pyarrow.Table.from_pylist(rows)
        amendment.write_table("area_measures", figures)
        if of_counts:
            amendment.write_table("area_estimates", figures)
        _add_shapes(amendment, layers)
        write_manifest(folder, amendment.manifest)
    return Published(name, areas, tuple(sorted({row["year"] for row in rows})), measures, notes, kind)


def _computed(tables: Sequence[TextTable], year: int | None) -> _Found:
    reader = CountReader(tables, year)
    calculation = AreaCalculation(reader.areas)
    return calculation.rows(), (*reader.notes, *calculation.notes), []


def _as_published(tables: Sequence[tuple[TextTable, "Layer | None"]], year: int | None) -> _Found:
    reader = FigureReader()
    by_table = [reader.read(table, year) for table, _ in tables]
    rows = [
        {"year": place.year, "area": place.area, "measure": measure, "value": value}
        | {label: getattr(place, label) or None for label in ("code", "district", "county", "place_type")}
        for place in reader.places()
        # An area with no figures keeps one row, so that the map shows it as having none.
        for measure, value in list(place.figures.items()) or _NO_FIGURE
    ]
    notes = (*(note for table, _ in tables for note in table.notes), *reader.notes)
    return rows, notes, [(layer, found) for (_, layer), found in zip(tables, by_table, strict=True) if layer]


def _add_shapes(amendment: Amendment, layers: Sequence[tuple["Layer", list[AreaYear]]]) -> None:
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
