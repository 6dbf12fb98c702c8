"""Reading a table of births, inside and outside marriage. Its columns are in docs/illegitimacy.md."""

import re
from dataclasses import dataclass, replace

from data.analysis.illegitimacy.form import FORM
from data.analysis.illegitimacy.registers import with_register_habits
from data.tables.cells import Row, Spellings, listed, reading_notes, rows_of
from data.tables.forms import Choices
from data.tables.periods import read_period
from data.tables.reader import lacking, read_form
from data.tables.small import TextTable
from estimators.errors import InputError

DEFAULT_AGES = "15-44"
EVERYWHERE = "All places"
MOST_PLACES = 5000

_BIRTH_FIELDS = ("legitimate", "illegitimate", "births")
_RATE_FIELDS = ("illegitimacy_ratio", "illegitimate_rate", "marital_rate")
_YES, _NO = {"yes", "y", "true", "1", "x", "workhouse"}, {"no", "n", "false", "0", "-", ""}
_RANGE = re.compile(r"(\d{1,4})\s*(?:[-–—/]|to)\s*(\d{1,4})")
_FIRST_YEAR, _LAST_YEAR, _LONGEST_PERIOD = 1000, 2200, 500

Columns = dict[str, str | None]


@dataclass(frozen=True)
class Record:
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
class Records:
    name: str
    records: tuple[Record, ...]
    columns: Columns
    ages: str = DEFAULT_AGES
    notes: tuple[str, ...] = ()


def read_records(written: TextTable, choices: Choices | None = None) -> Records:
    table = read_form(written, FORM, choices)
    if not FORM.is_enough(table.fields):
        needed = (
            "a column 'illegitimate' with either 'legitimate' or 'births'; or else the three columns "
            "'illegitimacy_ratio', 'illegitimate_rate' and 'marital_rate'"
        )
        raise lacking(written, needed, "births" if "illegitimate" in table.fields else "illegitimate")
    table = with_register_habits(table)
    columns = {field: table.fields.get(field) for field in FORM.by_name}
    has_counts = sum(bool(columns[field]) for field in _BIRTH_FIELDS) >= 2
    records, incomplete = [], []
    taken: dict[str, dict[int | None, int]] = {}
    places, groups = Spellings(), Spellings()
    for row in rows_of(table):
        record = _record(row, columns, has_counts)
        record = replace(record, place=places.of(record.place), group=groups.of(record.group))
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
    notes = _notes(table, columns, records, incomplete)
    return Records(table.name, tuple(records), columns, _ages(table, columns), notes)


def _record(row: Row, columns: Columns, has_counts: bool) -> Record:
    place = row.text(columns["place"]) if columns["place"] else EVERYWHERE
    if not place:
        raise row.fault(columns["place"], "the place has no name. Give one on every row.")
    mark = row.text(columns["workhouse"]).lower()
    if mark not in _YES | _NO:
        raise row.fault(columns["workhouse"], f"'{mark}' is not understood. Write yes or no.")
    first_year, years = _period(row, columns)
    record = Record(
        place, row.text(columns["group"]), first_year, years, workhouse=mark in _YES, row=row.number
    )
    if not has_counts:
        return replace(record, rates=_rates(row, columns))
    births = _births(row, columns)
    married = _women(row, columns["married_women"], births[0] / years if births else 0)
    unmarried = _women(row, columns["unmarried_women"], births[1] / years if births else 0)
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
    legitimate, illegitimate, total = (row.count(columns[f]) for f in _BIRTH_FIELDS)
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
    # Averages printed to one decimal may miss their total by a rounding.
    if total is not None and abs(legitimate + illegitimate - total) > 0.15:
        cause = f"{total:,g} is not the sum of {legitimate:,g} legitimate and {illegitimate:,g} illegitimate."
        raise row.fault(columns["births"], f"{cause} Correct one of them.")
    return legitimate, illegitimate


def _women(row: Row, column: str | None, births_a_year: float) -> float | None:
    women = row.count(column)
    if women == 0:
        raise row.fault(
            column, "a rate needs some women. Give their number, or leave it blank for the ratio."
        )
    if women is not None and births_a_year > women:
        cause = f"{women:,g} women cannot bear {births_a_year:,g} children a year."
        raise row.fault(
            column, f"{cause} If the births cover several years, say how many in a column 'years'."
        )
    return women


def _rates(row: Row, columns: Columns) -> tuple[float, float, float] | None:
    ratio, illegitimate, marital = (row.count(columns[field]) for field in _RATE_FIELDS)
    for field, value, base in zip(
        _RATE_FIELDS, (ratio, illegitimate, marital), (100, 1000, 1000), strict=True
    ):
        if value is not None and value > base:
            raise row.fault(columns[field], f"{value:,g} per {base:,} is impossible. Correct it.")
    if ratio is None or illegitimate is None or marital is None:
        return None
    return ratio, illegitimate, marital


def _claim_years(row: Row, columns: Columns, record: Record, taken: dict[int | None, int]) -> None:
    for year in record.period if record.period and record.births else [None]:
        if year in taken:
            what = f"{record.place} in {year}" if year else record.place
            cause = f"{what} is also on row {taken[year]}. Merge the rows, or name the places differently."
            raise row.fault(columns["place"] or columns["year"], cause)
        taken[year] = row.number


def _ages(table: TextTable, columns: Columns) -> str:
    """The women's age range, from its own column or from their headings. It must be the same throughout."""
    headings = (_RANGE.search(columns[field] or "") for field in ("married_women", "unmarried_women"))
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
    table: TextTable, columns: Columns, records: list[Record], incomplete: list[int]
) -> tuple[str, ...]:
    notes = reading_notes(table, columns.values())
    if incomplete:
        notes.append(f"Left out for a missing figure: row {listed(incomplete)}.")
    if without := sorted({r.place for r in records} - {r.place for r in records if r.births or r.rates}):
        notes.append(f"Left out, with women but no births: {listed(without)}.")
    if not columns["year"] and not columns["years"] and any(record.has_women for record in records):
        notes.append("The births are taken to be one year's. For totals over several, add a column 'years'.")
    return tuple(notes)
