"""Adding a table of registered births to a dataset, whose census then supplies the women at risk."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from data.analysis.illegitimacy.windows import period_label
from data.files.likeness import close_matches
from data.library import BUNDLED_FOLDER, Library
from data.library.amending import amend_dataset
from data.library.dataset import Dataset
from data.library.format import BIRTHS_SOURCE, Source
from data.readers.births.records import EVERYWHERE, BirthRecord, BirthRecords, read_records
from data.tables.cells import missing_columns
from data.tables.forms import Choices
from data.tables.small import TextTable
from estimators.core.wording import listed
from estimators.errors import InputError, Remedy

if TYPE_CHECKING:
    import pyarrow

_TABLE = "registered_births"


@dataclass(frozen=True)
class AttachedBirths:
    dataset: str
    places: int
    first_year: int
    last_year: int
    notes: tuple[str, ...]

    @property
    def summary(self) -> str:
        places = "one place" if self.places == 1 else f"{self.places:,} places"
        period = period_label(self.first_year, self.last_year)
        return f"'{self.dataset}' now has the births of {period} in {places}."


def attach_births(
    library: Library,
    name: str,
    table: TextTable,
    save_as: str | None = None,
    overwrite: bool = False,
    choices: Choices | None = None,
) -> AttachedBirths:
    """Store the table in the dataset `name`, or in a copy of it named `save_as`."""
    if library.read_only:
        raise InputError("This library is read-only, so births cannot be attached here.")
    dataset = library.open(name)
    if not dataset.has_people:
        raise InputError(f"'{name}' holds published figures, and no women for births to be set against.")
    target = save_as or name
    if target == name and dataset.folder.parent == BUNDLED_FOLDER:
        raise InputError(
            f"'{target}' is bundled and cannot be changed, but a copy under a new name can.",
            Remedy("Give a new name", "name", placeholder="NAME"),
        )
    if target == name and _TABLE in dataset.tables and not overwrite:
        raise InputError(f"'{name}' already has registered births.", Remedy("Ask to replace them", "replace"))
    read = read_records(table, choices)
    births = [record for record in read.records if record.births and record.period]
    if not births:
        raise missing_columns(table, "counts of births and a column 'year', to set them around a census")
    column, labels = _match_places(dataset, read, births)
    years = [year for record in births for year in record.period]
    with amend_dataset(library.folder, name, save_as, overwrite) as amendment:
        amendment.write_table(_TABLE, _by_year(births, column, labels))
        sources = [
            source for source in amendment.manifest.sources if not source.title.startswith(BIRTHS_SOURCE)
        ]
        amendment.manifest = replace(
            amendment.manifest, sources=(*sources, Source(BIRTHS_SOURCE + table.name))
        )
    return AttachedBirths(target, len(labels), min(years), max(years), _notes(dataset, read, column, labels))


def _match_places(
    dataset: Dataset, read: BirthRecords, births: list[BirthRecord]
) -> tuple[str | None, dict[str, str]]:
    """Whether the places are areas or place types, and the dataset's own spelling of each."""
    if {record.place for record in births} == {EVERYWHERE}:
        return None, {EVERYWHERE: EVERYWHERE}
    known = {c: {label.casefold(): label for label in dataset.labels(c)} for c in ("area", "place_type")}
    column = max(known, key=lambda c: sum(record.place.casefold() in known[c] for record in births))
    for record in births:
        if record.place.casefold() not in known[column]:
            close = close_matches(record.place, known[column].values(), 60)
            advice = f"Did you mean '{close[0]}'?" if close else f"It has: {listed(dataset.labels(column))}."
            raise InputError(
                f"{read.name}, row {record.row}, column '{read.columns['place']}': '{dataset.name}' has no "
                f"{column.replace('_', ' ')} named '{record.place}'. "
                + (advice if known[column] else "It names no areas: give its births without that column.")
            )
    return column, {record.place: known[column][record.place.casefold()] for record in births}


def _by_year(births: list[BirthRecord], column: str | None, labels: dict[str, str]) -> "pyarrow.Table":
    import pyarrow as pa

    schema = pa.schema(
        {"year": pa.int16(), "area": pa.string(), "place_type": pa.string()}
        | {"legitimate": pa.float64(), "illegitimate": pa.float64()}
    )
    rows = [
        {
            "year": year,
            "legitimate": record.births[0] / record.years,
            "illegitimate": record.births[1] / record.years,
        }
        | ({column: labels[record.place]} if column else {})
        for record in births
        if record.births
        for year in record.period
    ]
    return pa.Table.from_pylist(rows, schema)


def _notes(
    dataset: Dataset, read: BirthRecords, column: str | None, labels: dict[str, str]
) -> tuple[str, ...]:
    notes = list(read.notes)
    if column and (without := [label for label in dataset.labels(column) if label not in labels.values()]):
        notes.append(f"No births were given for {listed(without)}, which the rates will leave out.")
    if any(record.years > 1 for record in read.records):
        notes.append("A total for several years has been spread evenly over them.")
    if any(record.has_women for record in read.records):
        notes.append("The table's women were not stored: the census supplies them.")
    if marked := list(dict.fromkeys(record.place for record in read.records if record.workhouse)):
        notes.append(f"Workhouses are not stored. Mark {listed(marked)} when you view the results.")
    return tuple(notes)
