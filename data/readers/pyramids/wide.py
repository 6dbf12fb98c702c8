"""A table with one row a population: C, then W15 ... W45 or just W, and perhaps q5."""

import re
from dataclasses import dataclass

from data.files.heading_match import squash
from data.files.numbers import is_number
from data.readers.pyramids.records import (
    WOMEN_COLUMNS,
    PyramidRecord,
    PyramidRecords,
    mortality_cell,
    mortality_column,
    read_q5,
)
from data.readers.pyramids.scales import NOT_COUNTS, FigureScales, look_like_shares
from data.tables.cells import Row, reading_notes, rows_of
from data.tables.small import TextTable
from estimators.core.wording import listed
from estimators.errors import InputError
from estimators.pyramids.closed_forms import CHILD_YEARS, FERTILE_YEARS, WOMEN_AGES, Pyramid

_SPANS = ("fertile_years", "child_years")
_MOST_LABELS = 3


@dataclass(frozen=True)
class _Columns:
    children: str
    women: str | None
    by_age: tuple[str, ...]
    q5: str | None
    fertile_years: str | None
    child_years: str | None

    @property
    def counts(self) -> list[str]:
        return list(
            filter(None, [self.children, self.women, *self.by_age, self.fertile_years, self.child_years])
        )


def read_wide(table: TextTable) -> PyramidRecords:
    columns, scales = _find_columns(table), FigureScales(table)
    others = [column for column in table.columns if column not in (*columns.counts, columns.q5)]
    year = table.fields.get("year")
    labels = [c for c in others if c == year or not all(_is_figure(row.text(c)) for row in rows_of(table))]
    labels = (labels or others[:1])[:_MOST_LABELS]
    notes = reading_notes(table, table.columns)
    if not columns.q5 and (
        near := [column for column in others if re.search("q5|5q0|mortal", squash(column))]
    ):
        notes.append(
            f"Not read as under-five mortality: {listed(near)}. To use one, name it q5 or deaths_per_1000."
        )
    records = [_record(row, columns, labels, scales) for row in rows_of(table)]
    return PyramidRecords(
        records,
        notes + scales.notes,
        columns.q5 or "q5",
        year,
        1000 if "deaths_per_1000" in table.fields else 1,
    )


def _is_figure(text: str) -> bool:
    return not text or is_number(text)


def _find_columns(table: TextTable) -> _Columns:
    children, women = table.fields["C"], table.fields.get("W")
    by_age = [table.fields.get(name) for name in WOMEN_COLUMNS]
    lacking = [name for name, found in zip(WOMEN_COLUMNS, by_age, strict=True) if not found]
    if lacking and not women:
        raise InputError(
            f"{table.name} has no column {listed(lacking)}. Give women in all seven age groups, from W15 "
            f"(15-19) to W45, or their total as W. Its columns are: {listed(table.columns, 12)}."
        )
    groups = () if lacking else tuple(filter(None, by_age))
    spans = [table.fields.get(name) for name in _SPANS]
    for column, usual, span, name in zip((women, children), ("15-49", "0-4"), spans, _SPANS, strict=True):
        ages = re.search(r"(\d+) ?[-–] ?(\d+)", column or "")
        if ages and f"{ages[1]}-{ages[2]}" != usual and not span:
            raise InputError(
                f"{table.name}, column '{column}': the ages are not {usual}. Add a column {name} with the "
                "number of years that they span."
            )
    return _Columns(children, women, groups, mortality_column(table), *spans)


def _record(row: Row, columns: _Columns, labels: list[str], scales: FigureScales) -> PyramidRecord:
    counts = {column: row.count(column, out_of=100) for column in columns.counts}
    q5 = read_q5(row)
    figures = counts | {columns.q5: mortality_cell(row)}
    cells = {column: figures.get(column, row.text(column)) for column in row.table.columns}
    label = ", ".join(filter(None, map(row.text, labels))) or f"Row {row.number}"

    children = counts[columns.children]
    women, by_age = _women(row, columns, counts)
    if children is None or women is None:
        blank = [columns.children] if children is None else [c for c in columns.by_age if counts[c] is None]
        return PyramidRecord(
            label, cells, None, f"Row {row.number} has nothing under {listed(blank or [columns.women])}."
        )
    spans = _years(row, columns.fertile_years, FERTILE_YEARS), _years(row, columns.child_years, CHILD_YEARS)
    of_children, of_women = (scales.of(row, column) for column in (columns.children, columns.counts[1]))
    children, women = children * of_children.times, women * of_women.times
    by_age = by_age and tuple(count * of_women.times for count in by_age)
    is_share = of_children.is_share or of_women.is_share or look_like_shares([children, *(by_age or [women])])
    is_share |= any(map(row.is_percentage, columns.counts))
    return PyramidRecord(
        label, cells, Pyramid(children, women, by_age, q5, *spans), no_counts=(NOT_COUNTS if is_share else "")
    )


def _women(
    row: Row, columns: _Columns, counts: dict[str, float | None]
) -> tuple[float | None, tuple[float, ...] | None]:
    """The total, and the age groups if all are given."""
    stated = counts[columns.women] if columns.women else None
    known = tuple(count for column in columns.by_age if (count := counts[column]) is not None)
    by_age = known if len(known) == len(WOMEN_AGES) else None
    # Published groups are often rounded, and so miss their total by a little.
    if by_age and stated is not None and abs(stated - sum(by_age)) > 0.01 * stated:
        cause = (
            f"{stated:,.10g} women, but the age groups add up to {sum(by_age):,.10g}. Correct one of them."
        )
        raise row.fault(columns.women, cause)
    women = sum(by_age) if by_age else stated
    if women == 0:
        column = columns.by_age[0] if by_age else columns.women
        which = f" in any age group up to {columns.by_age[-1]}" if by_age else ""
        raise row.fault(
            column, f"there are no women{which}. Fertility needs some: correct or remove the row."
        )
    return women, by_age


def _years(row: Row, column: str | None, default: float) -> float:
    years = row.count(column)
    if years is not None and not 0 < years <= 200:
        raise row.fault(
            column, f"{row.text(column)} will not do. Give a span of years above 0 and up to 200."
        )
    return years or default
