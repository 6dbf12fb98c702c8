"""A table with one row a person, counted by age and sex."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from data.files.heading_match import matching_columns
from data.files.vocabulary import FEMALE, MALE
from data.importing.planning.headings import ALIASES
from data.importing.planning.values import Unreadable, parse_age
from data.readers.pyramids.codes import with_codes_as_words
from data.tables.ages import read_span
from data.tables.cells import rows_of
from data.tables.periods import moment
from data.tables.sexes import read_sex
from data.tables.small import TextTable
from estimators.core.wording import listed
from estimators.errors import Remedy

_PAST_CHILDBEARING = 50
_OF_PERSONS = (
    *("serial", "birth year", "year of birth", "born", "date of birth", "forename", "first name"),
    *(alias for name in ("household", "person", "surname", "relationship") for alias in ALIASES[name]),
)


def is_of_persons(table: TextTable, figures: Sequence[str]) -> bool:
    """Whether the rows are people, where no heading names a count. `figures` might be the count."""
    if "weight" in table.fields or any(matching_columns(table.columns, _OF_PERSONS)):
        return True
    line_numbers = [str(number + 1) for number in range(len(table.rows))]
    return all(table.column(column) == line_numbers for column in figures)


@cache
def _age(text: str) -> int | None:
    try:
        return parse_age(text)
    except Unreadable:
        return None


def count_people(table: TextTable) -> tuple[TextTable, dict[str, float]]:
    """Counts by year, sex and age, and for each year the people whom a person in effect stands for."""
    table = with_codes_as_words(table)
    age, sex, year, weight = (table.fields.get(name) for name in ("age", "sex", "year", "weight"))
    counts: dict[str, dict[tuple[str, int], float]] = defaultdict(
        lambda: {(who, years): 0 for who in (FEMALE, MALE) for years in range(_PAST_CHILDBEARING)}
    )
    squares: dict[str, float] = defaultdict(float)
    left_out, sexes = [], cache(read_sex)
    for row in rows_of(table):
        if (
            (span := read_span(row.text(age)))
            and (span[1] or 0) - span[0] > 1
            and span[0] < _PAST_CHILDBEARING
        ):
            remedy = Remedy.column("Say which column holds it", "count")
            raise table.fault(row.index, age, "this is an age group, so the table needs a count.", remedy)
        who, years, stands_for = sexes(row.text(sex)), _age(row.text(age)), row.count(weight) if weight else 1
        if who not in (FEMALE, MALE) or years is None or stands_for is None:
            left_out.append(row.number)
            continue
        when = moment(row.text(year))
        of_year = counts[when]
        of_year[who, years] = of_year.get((who, years), 0) + stands_for
        squares[when] += stands_for**2
    rows = [
        [when, who, str(years), f"{n:.4f}"] for when in counts for (who, years), n in counts[when].items()
    ]
    names = (year or "year", "sex", "age", "count")
    first = 0 if year else 1
    notes = [f"Each row was counted as a person{f', weighted by {weight}' if weight else ''}."]
    if left_out:
        notes.append(f"Left out for want of an age, a sex or a weight: row {listed(left_out)}.")
    result = replace(
        table,
        columns=names[first:],
        rows=[row[first:] for row in rows],
        row_numbers=[table.row_numbers[0]] * len(rows),
        origins=(),
        decimal=".",
        fields=dict(zip(("year", "sex", "age", "count")[first:], names[first:], strict=True)),
        notes=(*table.notes, *notes),
    )
    return result, {when: squares[when] / (math.fsum(counts[when].values()) or 1) or 1 for when in counts}
