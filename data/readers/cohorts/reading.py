"""Turning a user's births and marriages into cohort rates. The columns are in docs/cohorts.md."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace

import numpy as np

from data.files.vocabulary import is_whole
from data.readers.cohorts.form import FORM
from data.readers.cohorts.table import ALL_AGES, Cell, CohortTable, table_from_cells
from data.tables.cells import FirstSpellings, Row, reading_notes, rows_of
from data.tables.forms import Choices
from data.tables.reader import read_form, too_few_columns
from data.tables.small import TextTable
from estimators.cohorts import rates as est
from estimators.core.wording import listed
from estimators.errors import InputError

MOST_COHORTS, LONGEST_DURATION, MOST_AGE_GROUPS, HIGHEST_PARITY = 200, 50, 40, 20
STRADDLE_NOTE = "Births are divided by the mean of the cohort's marriages and those of the year before."

_FIRST_YEAR, _LAST_YEAR = 1000, 2200
_OPEN_PARITY = re.compile(r"\d+\s*(\+|or more|and over)", re.IGNORECASE)
# A small cohort can have more births in a year than marriages, through twins.
_ROOM_FOR_TWINS = 3
_ALL_BIRTHS, _LATER_BIRTHS = 0, -1

Columns = dict[str, str | None]


@dataclass
class _Figures:
    """Each figure with the row that gave it. Births are keyed by cell, then by birth order."""

    births: dict[Cell, dict[int, tuple[float, Row]]] = field(default_factory=lambda: defaultdict(dict))
    marriages: dict[tuple[str, int], tuple[float, Row]] = field(default_factory=dict)
    ages: FirstSpellings = field(default_factory=FirstSpellings)
    notes: list[str] = field(default_factory=list)


def read_cohorts(
    written: TextTable,
    marriages: TextTable | None = None,
    straddle: bool = False,
    choices: Choices | None = None,
) -> CohortTable:
    """`marriages` may hold the marriages by year and age. See `estimators.cohorts.rates_from_counts`."""
    # A choice of column holds for whichever of the two tables has it.
    own_choices = {name: c for name, c in (choices or {}).items() if marriages and c and marriages.find(c)}
    choices = {name: c for name, c in (choices or {}).items() if name not in own_choices or written.find(c)}
    table = _with_rates_named(read_form(written, FORM, choices))
    if not FORM.is_enough(table.fields):
        needed = "the columns 'cohort' (or 'year'), 'duration', and 'births_per_1000' or 'births'"
        raise too_few_columns(
            written, needed, next(n for n in ("cohort", "duration", "births") if n not in table.fields)
        )
    columns, figures = _columns(table), _Figures()
    from_counts = bool(
        columns["births"] and (columns["marriages"] or marriages or not columns["births_per_1000"])
    )
    value_column = columns["births"] if from_counts else columns["births_per_1000"]
    _read_rows(table, columns, value_column, figures)
    if marriages is not None:
        marriages = read_form(marriages, FORM, own_choices)
        own = _columns(marriages)
        if not own["marriages"] or not (own["cohort"] or own["year"]):
            raise too_few_columns(marriages, "the columns 'year' and 'marriages'", "marriages")
        _read_rows(marriages, own, None, figures)
    if not figures.births:
        raise InputError(f"{table.name} has no births. Fill in at least one row.")
    if from_counts:
        _keep_cohorts_with_marriages(table, figures, straddle)
    totals = {cell: _total(cell, figures, value_column, from_counts) for cell in figures.births}
    result = _lay_out(table, totals, figures)
    if straddle and not from_counts:
        return replace(
            result, notes=(*result.notes, "The rates are used as given: only counts can be straddled.")
        )
    return _divided(result, figures, straddle) if from_counts else result


def _with_rates_named(table: TextTable) -> TextTable:
    """Figures that were spread across the columns are rates if the title says so."""
    titles = " ".join(cell for row in table.skipped for cell in row.cells)
    if (
        not table.origins
        or "marriages" in table.fields
        or not re.search(r"(?i)per (1[, ]?000|thousand)", titles)
    ):
        return table
    fields = {"births_per_1000" if name == "births" else name: c for name, c in table.fields.items()}
    return replace(
        table, fields=fields, notes=(*table.notes, "The figures are per 1,000, as the title says.")
    )


def _columns(table: TextTable) -> Columns:
    return {name: table.fields.get(name) for name in FORM.by_name}


def _duration(row: Row, columns: Columns) -> int | None:
    if column := columns["duration"] or columns["years_married"]:
        return row.whole(column, 0, LONGEST_DURATION)
    cohort, year = (row.whole(columns[name], _FIRST_YEAR, _LAST_YEAR) for name in ("cohort", "year"))
    if cohort and year and not 0 <= year - cohort < LONGEST_DURATION:
        raise row.fault(
            columns["year"], f"the cohort of {cohort} can have no births in {year}. Correct either."
        )
    return year - cohort + 1 if cohort and year else None


def _read_rows(table: TextTable, columns: Columns, value_column: str | None, figures: _Figures) -> None:
    column = columns["duration"] or columns["years_married"]
    rows = [(row, _duration(row, columns)) for row in rows_of(table)]
    from_zero = bool(column) and (not columns["duration"] or any(duration == 0 for _, duration in rows))
    figures.notes += reading_notes(table, columns.values())
    if from_zero:
        figures.notes.append(f"'{column}' counts completed years, so its 0 is shown as duration 1.")
    blank = []
    for row, duration in rows:
        duration = None if duration is None else duration + from_zero
        marriages = row.count(columns["marriages"])
        value = row.count(value_column, 1000 if value_column == columns["births_per_1000"] else marriages)
        if value is None and (marriages is None or (value_column and duration)):
            blank.append(row.number)
        if value is None and marriages is None:
            continue
        age = re.sub(r"(?<!\s)\s*+(?:[-–—]|\bto\b)\s*(?=\d)", "-", row.text(columns["age_at_marriage"]))
        if columns["age_at_marriage"] and not age:
            raise row.fault(
                columns["age_at_marriage"], "the age at marriage is blank. Give a group such as 21-25."
            )
        age, cohort = figures.ages.of(age) or ALL_AGES, _cohort(row, columns, duration)
        if marriages is not None:
            _add_marriages(row, columns["marriages"], (age, cohort), marriages, figures)
        if value is not None:
            if duration is None:
                raise row.fault(column, "the duration is blank. Give 1 for the first year of marriage.")
            orders, parity = figures.births[age, cohort, duration], _parity(row, columns["parity"])
            if parity in orders:
                cause = f"this age, cohort and duration are also on row {orders[parity][1].number}."
                raise row.fault(value_column, f"{cause} Merge the rows, or add a column 'parity'.")
            orders[parity] = (value, row)
    if blank:
        figures.notes.append(f"Left out of {table.name} for a missing figure: row {listed(blank)}.")


def _cohort(row: Row, columns: Columns, duration: int | None) -> int:
    cohort, year = (row.whole(columns[name], _FIRST_YEAR, _LAST_YEAR) for name in ("cohort", "year"))
    if cohort is None:
        if year is None:
            raise row.fault(columns["cohort"] or columns["year"], "the year is blank. Give one such as 1939.")
        return est.cohort_of(year, duration or 1)
    if year and duration and year - (expected := est.calendar_year(cohort, duration)) not in (0, 1):
        cause = (
            f"year {duration} of a marriage of {cohort} falls in {expected} or {expected + 1}, not {year}."
        )
        raise row.fault(columns["year"], f"{cause} Correct one of the three.")
    return cohort


def _parity(row: Row, column: str | None) -> int:
    if not row.text(column) or is_whole(row.text(column)):
        return _ALL_BIRTHS
    if _OPEN_PARITY.fullmatch(row.text(column)):
        return _LATER_BIRTHS
    return row.whole(column, 1, HIGHEST_PARITY) or _ALL_BIRTHS


def _add_marriages(
    row: Row, column: str | None, key: tuple[str, int], count: float, figures: _Figures
) -> None:
    earlier, source = figures.marriages.setdefault(key, (count, row))
    if earlier != count:
        raise row.fault(
            column,
            f"the cohort of {key[1]} has {count:,g} marriages here and {earlier:,g} on row {source.number}. "
            "Give each cohort's marriages once, or the same number on all its rows.",
        )


def _keep_cohorts_with_marriages(table: TextTable, figures: _Figures, straddle: bool) -> None:
    without = set()
    for (age, cohort, duration), orders in list(figures.births.items()):
        count, source = figures.marriages.get((age, cohort), (None, None))
        if source and count == 0 and any(births for births, _ in orders.values()):
            cause = f"the cohort of {cohort} has births but no marriages. Give their number."
            raise source.fault(_columns(source.table)["marriages"], cause)
        if not count or (straddle and (age, cohort - 1) not in figures.marriages):
            without.add(f"{cohort}" if age == ALL_AGES else f"{cohort} ({age})")
            del figures.births[age, cohort, duration]
    if not figures.births:
        before = " and the year before" if straddle else ""
        raise InputError(
            f"{table.name} has births, but no marriages to divide them by. Add a column 'marriages', "
            f"for the same ages at marriage, in each cohort's year{before}."
        )
    if without:
        figures.notes.append(f"Left out, for want of a count of marriages: {listed(sorted(without))}.")


def _total(cell: Cell, figures: _Figures, column: str | None, from_counts: bool) -> float:
    orders = figures.births[cell]
    by_order = sum(value for parity, (value, _) in orders.items() if parity != _ALL_BIRTHS)
    total, row = orders.get(_ALL_BIRTHS) or (by_order, max(orders.values(), key=lambda pair: pair[0])[1])
    if by_order > total + (1e-6 if from_counts else len(orders) / 2):
        raise row.fault(
            column, f"{total:,g} is less than its birth orders' sum, {by_order:,g}. Correct either."
        )
    marriages = figures.marriages[cell[:2]][0] if from_counts else 1000
    if total > marriages + _ROOM_FOR_TWINS:
        raise row.fault(
            column, f"{marriages:,g} marriages cannot have {total:,g} births in a year. Correct it."
        )
    return total


def _lay_out(table: TextTable, totals: dict[Cell, float], figures: _Figures) -> CohortTable:
    ages, years = {age for age, _, _ in totals}, {cohort for _, cohort, _ in totals}
    cohorts = range(min(years), max(years) + 1)
    if len(cohorts) > MOST_COHORTS or len(ages) > MOST_AGE_GROUPS:
        raise InputError(
            f"{table.name} spans the cohorts {cohorts[0]}–{cohorts[-1]} in {len(ages)} age groups. Limits "
            f"are {MOST_COHORTS} years and {MOST_AGE_GROUPS} groups: look for a mistyped year."
        )
    highest = max(parity for orders in figures.births.values() for parity in orders)
    parities = {
        cell: [orders[parity][0] if parity in orders else 0 for parity in range(1, highest + 1)]
        for cell, orders in figures.births.items()
        if max(orders) > _ALL_BIRTHS
    }
    marriages: dict[str, float] = defaultdict(float)
    for (age, cohort), (count, _) in figures.marriages.items():
        if age in ages and cohort in cohorts and count:
            marriages[age] += count
    result = CohortTable(cohorts, *table_from_cells(totals, parities, cohorts), dict(marriages))
    return replace(result, notes=(*figures.notes, *_notes(result, figures)))


def _notes(result: CohortTable, figures: _Figures) -> list[str]:
    notes = []
    if any(_ALL_BIRTHS not in orders for orders in figures.births.values()):
        notes.append("Where no row gives all births, they are the sum of the birth orders listed.")
    gaps = []
    for age, rates in result.rates.items():
        observed = ~np.isnan(rates)
        earlier, later = np.cumsum(observed, axis=1) > 0, np.cumsum(observed[:, ::-1], axis=1)[:, ::-1] > 0
        for row, lag in np.argwhere(~observed & earlier & later).tolist():
            gaps.append(f"{result.cohorts[row]} ({age}) at duration {lag + 1}")
    if gaps:
        notes.append(
            f"No row for {listed(gaps, 3)}. A missing row is unknown: write 0 if there were no births."
        )
    return notes


def _divided(counts: CohortTable, figures: _Figures, straddle: bool) -> CohortTable:
    def per_1000(age: str, births: est.Rates) -> est.Rates:
        # One more cohort in front, whose marriages the first may need.
        years = range(counts.cohorts.start - 1, counts.cohorts.stop)
        marriages = [figures.marriages.get((age, year), (np.nan,))[0] for year in years]
        return est.rates_from_counts(np.insert(births, 0, np.nan, axis=0), marriages, straddle)[1:]

    return replace(
        counts,
        rates={age: per_1000(age, births) for age, births in counts.rates.items()},
        parities={age: per_1000(age, births) for age, births in counts.parities.items()},
        notes=(*counts.notes, STRADDLE_NOTE) if straddle else counts.notes,
    )
