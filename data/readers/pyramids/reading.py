"""Reading a file of pyramids in any of its layouts, and giving its populations their child mortality."""

import math
from dataclasses import replace
from pathlib import Path
from statistics import fmean

from data.files.options import ReadOptions
from data.files.paths import reachable
from data.mortality.life_table_files import EVERYONE, Series, read_life_tables
from data.readers.pyramids import long, persons, wide
from data.readers.pyramids.codes import with_codes_as_words
from data.readers.pyramids.form import FORM
from data.readers.pyramids.records import WOMEN_COLUMNS, PyramidRecord, PyramidRecords, check_q5
from data.tables.across import is_derived, is_figures
from data.tables.cells import is_carried
from data.tables.editing import MOST_COLUMNS, editable, with_notes
from data.tables.forms import Choices
from data.tables.hmd import is_hmd, read_hmd
from data.tables.periods import year_of
from data.tables.reader import read_form, too_few_columns
from data.tables.small import TextTable, Upload, parse_table, read_table
from data.tables.units import is_share
from estimators.core.wording import listed
from estimators.errors import InputError
from estimators.pyramids.closed_forms import CHILD_YEARS, q5_from_survival

MOST_ROWS_ON_PAGE = 500


def read_pyramids(written: TextTable, choices: Choices | None = None) -> PyramidRecords:
    table = read_form(written, FORM, choices)
    if "C" in table.fields and not table.fields.keys().isdisjoint(("W", *WOMEN_COLUMNS)):
        return wide.read_wide(table)
    if {"age", "sex"} <= table.fields.keys():
        if "count" in table.fields:
            return long.read_long(with_codes_as_words(table))
        figures = [c for c in table.columns if c not in table.fields.values() and is_figures(table, c)]
        counts = [column for column in figures if not is_derived(column)]
        counts = counts or list(filter(is_share, figures))
        if persons.is_of_persons(table, figures):
            return long.read_long(*persons.count_people(table))
        if len(counts) == 1:
            notes = (
                *table.notes,
                f"'{counts[0]}' was taken to give the count, as no other column could.",
            )
            return long.read_long(
                with_codes_as_words(replace(table, fields=table.fields | {"count": counts[0]}, notes=notes))
            )
    needed = "the columns C (children under 5) and W15 ... W45 or W (women), or else age, sex and count"
    raise too_few_columns(
        written, needed, next(name for name in ("age", "sex", "count") if name not in table.fields)
    )


def open_table(source: Path | Upload, choices: Choices | None = None, sheet: str | None = None) -> TextTable:
    if not is_hmd(source):
        return read_table(source, FORM.expecting(choices or {}), ReadOptions(sheet=sheet))
    frame = read_hmd(source)
    columns = [column for column in frame.columns if column != "Total"]
    if not {"Year", "Age", "Female", "Male"} <= set(columns) or "death" in frame.attrs["title"].lower():
        raise InputError(
            f"{source.name} is not a file of population by age. From the Human Mortality Database, give "
            "Population.txt or Population5.txt."
        )
    if (wrong := frame[(frame["Female"] < 0) | (frame["Male"] < 0)]).size:
        year, age = wrong[["Year", "Age"]].to_numpy()[0]
        raise InputError(f"{source.name} has a negative count at age {age} in {year}. Download it again.")
    rows = [[str(cell) for cell in row] for row in frame[columns].itertuples(index=False)]
    return TextTable(
        f"{source.name} (counting from its first figures)",
        tuple(columns),
        rows,
        list(range(1, len(rows) + 1)),
    )


def with_mortality(
    read: PyramidRecords, q5: float | None = None, life_table: Path | None = None
) -> PyramidRecords:
    """Give the populations that lack one a q5: from the life table if it covers their year, or else `q5`."""
    check_q5(q5)
    if q5 is None and life_table is None:
        return read
    series = _life_tables(life_table) if life_table else {}
    records = []
    for record in read.records:
        record = record.with_q5(_q5_before(series, _year(record, read.year_column))).with_q5(q5)
        used = record.cells.get(read.q5_column)
        if used is None and record.pyramid and record.pyramid.q5 is not None:
            used = record.pyramid.q5 * read.q5_unit
        records.append(replace(record, cells=record.cells | {read.q5_column: used}))
    notes = list(read.notes)
    if life_table and (bare := [r.label for r in records if r.pyramid and r.pyramid.q5 is None]):
        notes.append(f"{life_table.name} has no table for the year of: {listed(bare)}.")
    return replace(read, records=records, notes=notes)


def _life_tables(path: Path) -> Series:
    if not reachable(path).is_file():
        raise InputError(f"There is no life table at {path}. Check its name and folder.")
    series = read_life_tables(path).both.get(EVERYONE)
    if not series:
        raise InputError(
            f"{path.name} has no table for everyone of both sexes. From the HMD, give bltper_1x1.txt."
        )
    return series


def _year(record: PyramidRecord, column: str | None) -> int | None:
    return year_of(str(record.cells.get(column or "", "")))


def _q5_before(series: Series, year: int | None) -> float | None:
    """The mean over the five years in which the children were born, or as many of them as have a table."""
    before = [] if year is None else [series[y] for y in range(year - CHILD_YEARS, year) if y in series]
    tables = before or [series[key] for key in (year, None) if key in series][:1]
    q5 = fmean(q5_from_survival(table.tolist()) for table in tables) if tables else None
    return None if q5 is None or math.isnan(q5) else q5


def table_for_grid(upload: Upload) -> str:
    """A file as CSV for the page's grid. One too long to edit is summed to a row a population."""
    table = open_table(upload)
    if text := editable(table, FORM, MOST_ROWS_ON_PAGE):
        return text
    read = read_pyramids(table)
    records = read.records
    if len(records) > MOST_ROWS_ON_PAGE or len(records[0].cells) > MOST_COLUMNS:
        raise InputError(too_long(upload.name))
    columns = [column for column in records[0].cells if column != "W" or not _all_by_age(records)]
    rows = [[_for_grid(record, column) for column in columns] for record in records]
    remarks = [f"{upload.name} was summed to a row a population.", *read.notes]
    if any(record.weight != 1 for record in records):
        remarks.append("The counts are scaled down to the effective size of the sample.")
    headings = [
        f"{c} (%)" if c == "C" and all(record.no_counts for record in records) else c for c in columns
    ]
    return with_notes([headings, *rows], remarks)


def too_long(name: str) -> str:
    return (
        f"{name} is too long for the page, which takes {MOST_ROWS_ON_PAGE} rows. Use the command "
        "'fertility-explorer pyramid FILE'."
    )


def fits_page(text: str) -> bool:
    return sum(not is_carried(line) for line in text.splitlines()) <= MOST_ROWS_ON_PAGE + 1


def read_typed(text: str, q5: float | None) -> PyramidRecords:
    return with_mortality(read_pyramids(parse_table(text, "Your table", FORM.known)), q5)


def _all_by_age(records: list[PyramidRecord]) -> bool:
    return all(record.pyramid and record.pyramid.women_by_age for record in records)


def _for_grid(record: PyramidRecord, column: str) -> str:
    cell = record.cells[column]
    if isinstance(cell, int | float):
        return f"{cell / (record.weight if column in ('C', 'W', *WOMEN_COLUMNS) else 1):.12g}"
    return cell or ""
