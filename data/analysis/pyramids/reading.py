"""Reading a file of pyramids in any of its layouts, and giving its populations their child mortality."""

import csv
import io
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from statistics import fmean

from data.analysis.pyramids import long, wide
from data.analysis.pyramids.records import Record, Records, check_q5
from data.files.numbers import is_number
from data.mortality.life_table_files import EVERYONE, Series, read_life_tables
from data.tables.cells import listed, missing_columns
from data.tables.hmd import is_hmd, read_hmd
from data.tables.small import TextTable, Upload, parse_table, read_table
from estimators.errors import InputError
from estimators.pyramids.closed_forms import CHILD_YEARS, q5_from_survival

HEADER_WORDS = (*wide.HEADER_WORDS, *long.HEADER_WORDS)
MOST_ROWS_ON_PAGE = 500


def read_pyramids(table: TextTable) -> Records:
    if children := table.find(*wide.CHILDREN):
        return wide.read_wide(table, children)
    if age := table.find(*long.AGE):
        return long.read_long(table, age)
    raise missing_columns(
        table, "the columns C (children under 5) and W15 ... W45 or W (women), or else age, sex and count"
    )


def open_table(source: Path | Upload) -> TextTable:
    if not is_hmd(source):
        return read_table(source, HEADER_WORDS)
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


def with_mortality(read: Records, q5: float | None = None, life_table: Path | None = None) -> Records:
    """Give the populations that lack one a q5: from the life table if it covers their year, or else `q5`."""
    check_q5(q5)
    if q5 is None and life_table is None:
        return read
    series = _life_tables(life_table) if life_table else {}
    records = []
    for record in read.records:
        record = record.with_q5(_q5_before(series, _year(record, read.year_column))).with_q5(q5)
        used = record.pyramid.q5 if record.pyramid else record.cells.get(read.q5_column)
        records.append(replace(record, cells=record.cells | {read.q5_column: used}))
    notes = list(read.notes)
    if life_table and (bare := [r.label for r in records if r.pyramid and r.pyramid.q5 is None]):
        notes.append(f"{life_table.name} has no table for the year of: {listed(bare)}.")
    return replace(read, records=records, notes=notes)


def _life_tables(path: Path) -> Series:
    if not path.is_file():
        raise InputError(f"There is no life table at {path}. Check its name and folder.")
    series = read_life_tables(path).both.get(EVERYONE)
    if not series:
        raise InputError(
            f"{path.name} has no table for everyone of both sexes. From the HMD, give bltper_1x1.txt."
        )
    return series


def _year(record: Record, column: str | None) -> int | None:
    text = str(record.cells.get(column or "", ""))
    return int(text) if text.isdecimal() and len(text) <= 4 else None


def _q5_before(series: Series, year: int | None) -> float | None:
    """The mean over the five years in which the children were born, or as many of them as have a table."""
    before = [] if year is None else [series[y] for y in range(year - CHILD_YEARS, year) if y in series]
    tables = before or [series[key] for key in (year, None) if key in series][:1]
    q5 = fmean(q5_from_survival(table.tolist()) for table in tables) if tables else None
    return q5 if q5 == q5 else None


def table_for_grid(upload: Upload) -> str:
    """A file as CSV for the page's grid. One too long to edit is summed to a row a population."""
    table = open_table(upload)
    rows: list[Sequence[object]]
    if len(table.rows) > MOST_ROWS_ON_PAGE:
        if table.find(*wide.CHILDREN) or len(records := read_pyramids(table).records) > MOST_ROWS_ON_PAGE:
            raise InputError(too_long(upload.name))
        columns = [column for column in records[0].cells if column != "W" or not _all_by_age(records)]
        rows = [
            list(columns),
            *([_rounded(record.cells[column]) for column in columns] for record in records),
        ]
    else:
        rows = [
            list(table.columns),
            *([_plain(table, at, c) for c in table.columns] for at in range(len(table.rows))),
        ]
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def too_long(name: str) -> str:
    return (
        f"{name} is too long for the page, which takes {MOST_ROWS_ON_PAGE} rows. Use the command "
        "'fertility-explorer pyramid FILE'."
    )


def fits_page(text: str) -> bool:
    return len(text.splitlines()) <= MOST_ROWS_ON_PAGE + 1


def read_typed(text: str, q5: float | None) -> Records:
    return with_mortality(read_pyramids(parse_table(text, "Your table", HEADER_WORDS)), q5)


def _all_by_age(records: list[Record]) -> bool:
    return all(record.pyramid and record.pyramid.women_by_age for record in records)


def _rounded(cell: str | float | None) -> str | None:
    return f"{cell:.12g}" if isinstance(cell, float) else cell


def _plain(table: TextTable, index: int, column: str) -> str | None:
    """The grid's decimal mark is a point, whatever the file's was."""
    text = table.text(index, column)
    is_foreign = "," in text or (table.decimal != "." and "." in text)
    return _rounded(table.number(index, column)) if is_foreign and is_number(text) else text
