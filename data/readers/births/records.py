"""Reading a table of births, inside and outside marriage. Its columns are in docs/illegitimacy.md."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from data.readers.births.form import FORM
from data.readers.births.registers import with_register_habits
from data.tables.cells import FirstSpellings, Row, reading_notes, rows_of
from data.tables.forms import Choices
from data.tables.periods import read_period
from data.tables.reader import read_form, too_few_columns
from data.tables.small import TextTable
from estimators.core.wording import listed
from estimators.errors import InputError

DEFAULT_AGES = "15-44"
EVERYWHERE = "All places"
MOST_PLACES = 5000

_BIRTH_FIELDS = ("legitimate", "illegitimate", "births")
_RATE_BASES = {"illegitimacy_ratio": 100, "illegitimate_rate": 1000, "marital_rate": 1000}
_YES, _NO = {"yes", "y", "true", "1", "x", "workhouse"}, {"no", "n", "false", "0", "-", ""}
_RANGE = re.compile(r"(\d{1,4})\s*(?:[-–—/]|to)\s*(\d{1,4})")
_FIRST_YEAR, _LAST_YEAR, _LONGEST_PERIOD = 1000, 2200, 500
_UNMARRIED_FIELDS = ("single_women", "widowed_women", "divorced_women")
_ROUNDING = 0.15  # Averages printed to one decimal may miss their total by this much.
_MOST_MISPRINTS = 10

Columns = dict[str, str | None]


@dataclass(frozen=True)
class BirthRecord:
    """One place in one period: its births, the women counted there, or else its printed rates."""

    place: str
    group: str = ""
    first_year: int | None = None
    years: int = 1
    births: tuple[float, float] | None = None  # Legitimate and illegitimate.
    married: float | None = None
    unmarried: float | None = None
    rates: tuple[float, float, float] | None = None  # The ratio, the illegitimate rate and the marital rate.
    workhouse: bool = False
    row: int = 0

    @property
    def period(self) -> range:
        """Empty if the record is undated."""
        return range(0) if self.first_year is None else range(self.first_year, self.first_year + self.years)

    @property
    def has_women(self) -> bool:
        return self.married is not None or self.unmarried is not None


@dataclass(frozen=True)
class BirthRecords:
    name: str
    records: tuple[BirthRecord, ...]
    columns: Columns
    ages: str = DEFAULT_AGES
    notes: tuple[str, ...] = ()


def read_records(written: TextTable, choices: Choices | None = None) -> BirthRecords:
    table = read_form(written, FORM, choices)
    if not FORM.is_enough(table.fields):
        needed = (
            "a column 'illegitimate' with either 'legitimate' or 'births'; or else the three columns "
            "'illegitimacy_ratio', 'illegitimate_rate' and 'marital_rate'"
        )
        raise too_few_columns(written, needed, "births" if "illegitimate" in table.fields else "illegitimate")
    table = with_register_habits(table)
    columns = {field: table.fields.get(field) for field in FORM.by_name}
    has_counts = sum(bool(columns[field]) for field in _BIRTH_FIELDS) >= 2
    read, misprints = _read_rows(table, columns, has_counts)
    subtotals = _subtotals([record for _, record in read])
    records, incomplete = [], []
    taken: dict[str, dict[int | None, int]] = {}
    for row, record in read:
        if record in subtotals:
            # Women who were given for the whole period still serve its years.
            records += [replace(record, births=None)] if record.has_women else []
            continue
        if record.births or record.rates:
            _claim_years(row, columns, record, taken.setdefault(record.place, {}))
        elif not record.has_women or not record.period:
            incomplete.append(row.number)
            continue
        elif any(row.text(columns[field]) for field in _BIRTH_FIELDS):
            incomplete.append(row.number)  # Its women still serve the years around it.
        records.append(record)
    if not taken:
        raise InputError(f"{table.name} has no row with both kinds of birth. Fill in at least one.")
    if len(taken) > MOST_PLACES:
        raise InputError(f"{table.name} has {len(taken):,} places. The limit is {MOST_PLACES:,}: split it.")
    notes = (*_notes(table, columns, records, incomplete), *misprints, *subtotals.values())
    return BirthRecords(table.name, tuple(records), columns, _ages(table, columns), notes)


def _read_rows(
    table: TextTable, columns: Columns, has_counts: bool
) -> tuple[list[tuple[Row, BirthRecord]], list[str]]:
    """A few faulty rows are left out, each with a note. More show that the table itself is misread."""
    read, faults = [], []
    places, groups = FirstSpellings(), FirstSpellings()
    for row in rows_of(table):
        try:
            record = _record(row, columns, has_counts)
        except InputError as fault:
            faults.append(fault)
        else:
            read.append((row, replace(record, place=places.of(record.place), group=groups.of(record.group))))
    if len(faults) > min(_MOST_MISPRINTS, len(table.rows) / 10):
        raise faults[0]
    return read, [f"Left out: {fault}" for fault in faults]


def _subtotals(records: list[BirthRecord]) -> dict[BirthRecord, str]:
    """The periods whose years are all given again in shorter ones, each with its note."""
    by_place = defaultdict(list)
    for record in records:
        if record.births and record.period:
            by_place[record.place].append(record)
    found = {}
    for of_place in by_place.values():
        parts: dict[int, BirthRecord] = {}
        for record in sorted(of_place, key=lambda record: record.years):
            within = {parts[year] for year in record.period if year in parts}
            covered = {year for part in within for year in part.period}
            if len(within) < 2 or covered != set(record.period):
                parts |= dict.fromkeys(record.period, record)
                continue
            sums = np.sum([part.births or () for part in within], axis=0)
            found[record] = f"Row {record.row} was passed over, as a total of other rows."
            if not np.allclose(sums, record.births or (), rtol=0, atol=_ROUNDING):
                found[record] += f" Check it: they have {sums[1]:,g} illegitimate births of {sums.sum():,g}."
    return found


def _record(row: Row, columns: Columns, has_counts: bool) -> BirthRecord:
    place = row.text(columns["place"]) if columns["place"] else EVERYWHERE
    if not place:
        raise row.fault(columns["place"], "the place has no name. Give one on every row.")
    mark = row.text(columns["workhouse"]).lower()
    if mark not in _YES | _NO:
        raise row.fault(columns["workhouse"], f"'{mark}' is not understood. Write yes or no.")
    first_year, years = _period(row, columns)
    record = BirthRecord(
        place, row.text(columns["group"]), first_year, years, workhouse=mark in _YES, row=row.number
    )
    if not has_counts:
        return replace(record, rates=_rates(row, columns))
    births = _births(row, columns)
    married = _women(row, [columns["married_women"]], births[0] / years if births else 0)
    unmarried = _women(row, _unmarried_columns(columns), births[1] / years if births else 0)
    return replace(record, births=births, married=married, unmarried=unmarried)


def _period(row: Row, columns: Columns) -> tuple[int | None, int]:
    """The first year and the number of years. A single year with a number of years is their middle."""
    year, length = columns["year"], columns["years"]
    years = row.whole(length, 1, _LONGEST_PERIOD)
    if year and not row.text(year):
        raise row.fault(year, "the year is blank. Give a year such as 1851, or a period such as 1847-55.")
    if period := read_period(row.text(year)):
        first, last = period
        if not _FIRST_YEAR <= first <= last <= min(_LAST_YEAR, first + _LONGEST_PERIOD):
            raise row.fault(year, f"'{row.text(year)}' is not a period. Write it as 1847-55.")
        if years not in (None, last - first + 1):
            raise row.fault(
                length, f"{row.text(year)} is {last - first + 1} years, not {years}. Correct either."
            )
        return first, last - first + 1
    middle = row.whole(year, _FIRST_YEAR, _LAST_YEAR)
    years = years or 1
    return (None if middle is None else middle - years // 2), years


def _births(row: Row, columns: Columns) -> tuple[float, float] | None:
    total = row.count(columns["births"])
    legitimate, illegitimate = (row.count(columns[kind], total) for kind in ("legitimate", "illegitimate"))
    if total is not None:
        for kind, births in (("illegitimate", illegitimate), ("legitimate", legitimate)):
            if births is not None and births > total:
                cause = f"{births:,g} {kind} births are more than all births ({total:,g}). Correct either."
                raise row.fault(columns[kind], cause)
        if legitimate is None and illegitimate is not None:
            legitimate = total - illegitimate
        elif illegitimate is None and legitimate is not None:
            illegitimate = total - legitimate
    if legitimate is None or illegitimate is None:
        return None
    if total is not None and abs(legitimate + illegitimate - total) > _ROUNDING:
        cause = f"{total:,g} is not the sum of {legitimate:,g} legitimate and {illegitimate:,g} illegitimate."
        raise row.fault(columns["births"], f"{cause} Correct one of them.")
    return legitimate, illegitimate


def _unmarried_columns(columns: Columns) -> list[str]:
    """Those to add together. Beside widows, "Unmarried" means never married, as in the census reports."""
    unmarried, single, *others = (columns[field] for field in ("unmarried_women", *_UNMARRIED_FIELDS))
    if unmarried and single:
        return [unmarried]
    return list(filter(None, [unmarried or single, *others])) if unmarried or single else []


def _women(row: Row, parts: Sequence[str | None], births_a_year: float) -> float | None:
    """The sum of some columns. After the first, a dash is none."""
    counts = [
        row.count(part) for at, part in enumerate(parts) if not at or row.text(part) not in ("-", "–", "—")
    ]
    if not counts or None in counts:
        return None
    column, women = parts[0], sum(filter(None, counts))
    if women == 0:
        raise row.fault(
            column, "a rate needs some women. Give their number, or leave it blank for the ratio."
        )
    if births_a_year > women:
        cause = f"{women:,g} women cannot bear {births_a_year:,g} children a year."
        raise row.fault(
            column, f"{cause} If the births cover several years, say how many in a column 'years'."
        )
    return women


def _rates(row: Row, columns: Columns) -> tuple[float, float, float] | None:
    ratio, illegitimate, marital = (row.count(columns[field], base) for field, base in _RATE_BASES.items())
    for (field, base), value in zip(_RATE_BASES.items(), (ratio, illegitimate, marital), strict=True):
        if value is not None and value > base:
            raise row.fault(columns[field], f"{value:,g} per {base:,} is impossible. Correct it.")
    if ratio is None or illegitimate is None or marital is None:
        return None
    return ratio, illegitimate, marital


def _claim_years(row: Row, columns: Columns, record: BirthRecord, taken: dict[int | None, int]) -> None:
    for year in record.period if record.period and record.births else [None]:
        if year in taken:
            what = f"{record.place} in {year}" if year else record.place
            cause = f"{what} is also on row {taken[year]}. Merge the rows, or name the places differently."
            raise row.fault(columns["place"] or columns["year"], cause)
        taken[year] = row.number


def _ages(table: TextTable, columns: Columns) -> str:
    """The women's age range, from its own column or from their headings. It must be the same throughout."""
    headings = (_RANGE.search(columns[field] or "") for field in columns if field.endswith("_women"))
    found = {"-".join(match.groups()) for match in headings if match}
    if len(found) > 1:
        raise InputError(f"{table.name} counts married and unmarried women of different ages. Use one range.")
    for row in rows_of(table):
        if text := row.text(columns["ages"]):
            match = _RANGE.fullmatch(text)
            if not match:
                raise row.fault(columns["ages"], f"'{text}' is not an age range. Write it as 15-44.")
            found.add("-".join(match.groups()))
            if len(found) > 1:
                cause = f"rates for ages {' and '.join(sorted(found))} cannot be compared. Use one range."
                raise row.fault(columns["ages"], cause)
    return found.pop() if found else DEFAULT_AGES


def _notes(
    table: TextTable, columns: Columns, records: list[BirthRecord], incomplete: list[int]
) -> tuple[str, ...]:
    parts = _unmarried_columns(columns)
    spare = {columns[field] for field in _UNMARRIED_FIELDS} - set(parts)
    notes = reading_notes(table, set(columns.values()) - spare)
    if len(parts) > 1:
        notes.append(f"The unmarried women are the sum of the columns {listed(parts)}.")
    elif parts == [columns["single_women"]]:
        notes.append(
            f"The unmarried women are those under '{parts[0]}'. Add a column 'widowed' to count widows."
        )
    if incomplete:
        notes.append(f"Left out for a missing figure: row {listed(incomplete)}.")
    if without := sorted({r.place for r in records} - {r.place for r in records if r.births or r.rates}):
        notes.append(f"Left out, with women but no births: {listed(without)}.")
    if not columns["year"] and not columns["years"] and any(record.has_women for record in records):
        notes.append("The births are taken to be one year's. For totals over several, add a column 'years'.")
    return tuple(notes)
