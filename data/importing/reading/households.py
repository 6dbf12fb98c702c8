"""Settling who lives with whom, and cutting the staged table into batches of whole households."""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import duckdb
import numpy as np

from data.importing.planning.layout import Plan
from data.importing.planning.values import label_key
from data.importing.reading.codebook import Codebook
from data.importing.reading.staging import ROW_GROUP, Staging
from data.library.format import OLDEST_CHILD

# Joins on this many rows stay small, so time grows in step with the census and memory does not grow.
BATCH_ROWS = 16 * ROW_GROUP
REUSED_IDS = (
    "{:,} household identifiers recur for other households, so each run of lines with one identifier was "
    "taken as a household. If the lines are not in household order, name the columns that identify a "
    "household together (--map household=DISTRICT --map household=NUMBER)."
)


class SortedError(Exception):
    """Households cannot be found, since the lines are out of order. The message says what shows that."""


@dataclass(frozen=True)
class Households:
    key: str  # SQL for a staged row's household.
    count: int
    batches: list[tuple[int, int]]  # The first row of each, and the row after its last.
    cut_short: int = 0  # Those with gaps in their person numbers, or with no adult.
    has_doubtful: bool = False  # Whether the view `irregular` has any in which a person number may recur.
    numbers_follow_rows: bool = True  # Whether, within each, person numbers go up by one with each row.
    leaves_out_rows: bool = False
    warnings: list[str] = field(default_factory=list)

    def batches_by(self, together: int) -> list[tuple[int, int]]:
        """With so many joined into one."""
        joined = [self.batches[at : at + together] for at in range(0, len(self.batches), together)]
        return [(some[0][0], some[-1][1]) for some in joined]


class _Survey(NamedTuple):
    households: int
    scattered: int
    doubtful: int
    out_of_order: int
    from_one: int
    with_gaps: int
    without_adults: int


def settle_households(
    connection: duckdb.DuckDBPyConnection, staging: Staging, book: Codebook, plan: Plan, by_rule: bool
) -> Households:
    """`by_rule` says that the links will rest on the order of each household's members."""
    several_years = len(book.values("year")) > 1
    key = f"xor(household, hash({book.sql('year', 'SMALLINT')}))" if several_years else "household"
    numbered = "person" in plan.fields
    # Without person numbers, the sign of missing members is a household of children alone.
    adult = "true" if numbered else book.sql("age", "BOOLEAN", lambda age: age > OLDEST_CHILD, True)

    [(rows,)] = connection.execute("SELECT count(*) FROM staged").fetchall()
    if numbered and (orderly := _orderly(connection, key, rows)):
        return orderly
    warnings: list[str] = []
    found = _survey(connection, key, adult)
    if found.scattered and not plan.rests_on_order and (reused := _reused_ids(connection, book, key, found)):
        key, warnings = _tell_apart(connection, staging, book, key, reused)
        found = _survey(connection, key, adult)
    if found.scattered or (by_rule and found.out_of_order):
        staging.rewrite(f"FROM staged ORDER BY min(row) OVER (PARTITION BY {key}), person, row")
        found = _survey(connection, key, adult)

    # Person numbers that run on through the file show nothing of gaps.
    gaps = found.with_gaps if found.from_one > found.households / 2 else 0
    [(housed,)] = connection.execute("SELECT count(household) FROM staged").fetchall()
    return Households(
        key,
        found.households,
        _batches(connection, rows),
        cut_short=gaps + found.without_adults,
        has_doubtful=found.doubtful > 0,
        numbers_follow_rows=not (found.out_of_order or found.doubtful),
        leaves_out_rows=housed < rows,
        warnings=warnings,
    )


def _orderly(connection: duckdb.DuckDBPyConnection, key: str, rows: int) -> Households | None:
    """The households, if each is one run of rows numbered 1, 2, 3 ... That is far quicker to show."""
    keys, cuts = [], [0]
    while cuts[-1] < rows:
        # The last household to start in a batch may go on in the next.
        batch = connection.sql(f"""
            SELECT coalesce({key}, 0) AS key, if(household IS NULL, 0, coalesce(person, 0)) AS person
            FROM staged WHERE row BETWEEN {cuts[-1]} AND {cuts[-1] + BATCH_ROWS}""").fetchnumpy()
        household, person = batch["key"], batch["person"]
        is_new = household[1:] != household[:-1]
        if person[0] != 1 or (person[1:] != np.where(is_new, 1, person[:-1] + 1)).any():
            return None
        starts = np.flatnonzero(person == 1)
        if not (end := len(person) if cuts[-1] + len(person) == rows else int(starts[-1])):
            return None
        keys.append(household[starts[starts < end]])
        cuts.append(cuts[-1] + end)
    every = np.concatenate(keys or [[]])
    every.sort()
    if (every[1:] == every[:-1]).any():
        return None
    return Households(key, len(every), list(pairwise(cuts)))


def _tell_apart(
    connection: duckdb.DuckDBPyConnection, staging: Staging, book: Codebook, key: str, reused: int
) -> tuple[str, list[str]]:
    """A key for households whose identifiers recur: with their area if that is enough, or else their run."""
    if "area" in book.fields:
        area = book.sql("area", "VARCHAR", label_key)
        within_area = f"hash({key}, {area})"
        if not _reused_ids(connection, book, within_area, _survey(connection, within_area, "true")):
            staging.rewrite(
                f"SELECT * REPLACE (if(household IS NULL, NULL, {within_area}) AS household) FROM staged"
            )
            return "household", [f"{reused:,} household identifiers recur, so each area's were kept apart."]
    # A filtered count over a window takes quadratic time, where a sum takes linear.
    staging.rewrite(f"""
        SELECT * EXCLUDE (is_new) REPLACE (
            hash(sum(is_new::INTEGER) OVER (ORDER BY row ROWS UNBOUNDED PRECEDING)::BIGINT) AS household)
        FROM (SELECT *, {key} IS DISTINCT FROM lag({key}) OVER (ORDER BY row) AS is_new FROM staged)
        ORDER BY row""")
    runs = _survey(connection, "household", "true")
    if runs.from_one < 0.8 * runs.households:
        raise SortedError("household identifiers recur, and a household's lines are not together")
    return "household", [REUSED_IDS.format(reused)]


def _survey(connection: duckdb.DuckDBPyConnection, key: str, adult: str) -> _Survey:
    """Count the households, and keep those that need a second look in the table `irregular`."""
    # `numbers` has a bit for each person number, so that fewer bits than persons shows a possible repeat.
    connection.execute(f"""
        CREATE OR REPLACE TEMP TABLE surveyed AS
        SELECT CASE WHEN is_scattered OR is_doubtful OR first_row // {BATCH_ROWS} < last_row // {BATCH_ROWS}
                THEN struct_pack(key, first_row, last_row) END AS it,
            is_scattered, is_doubtful, is_out_of_order, is_from_one, has_gaps, has_adult, count(*) AS n
        FROM (
            SELECT {key} AS key, min(row) AS first_row, max(row) AS last_row,
                last_row - first_row >= count(*) AS is_scattered,
                bit_or(1::BIGINT << abs(person % 62)) AS numbers,
                bit_count(numbers) < count(person) AS is_doubtful,
                min(row - person) < max(row - person) AS is_out_of_order,
                numbers & 2 = 2 AS is_from_one,
                count(*) < 62 AND (numbers | 1) & ((numbers | 1) + 1) <> 0 AS has_gaps,
                bool_or({adult}) AS has_adult
            FROM staged WHERE household IS NOT NULL GROUP BY key)
        GROUP BY ALL;
        CREATE OR REPLACE TEMP VIEW irregular AS
        SELECT it.*, is_scattered, is_doubtful FROM surveyed WHERE it IS NOT NULL""")
    tests = (
        "true",
        "is_scattered",
        "is_doubtful",
        "is_out_of_order",
        "is_from_one",
        "has_gaps",
        "NOT has_adult",
    )
    sums = ", ".join(f"coalesce(sum(n) FILTER ({test}), 0)" for test in tests)
    return _Survey(*connection.execute(f"SELECT {sums} FROM surveyed").fetchall()[0])


def _reused_ids(connection: duckdb.DuckDBPyConnection, book: Codebook, key: str, found: _Survey) -> int:
    """The scattered households that have two different first members, if most have."""
    [(reused,)] = connection.execute(f"""
        SELECT count(*) FROM (
            SELECT key FROM (SELECT {key} AS key, * FROM staged WHERE person = 1)
            SEMI JOIN (FROM irregular WHERE is_scattered) USING (key)
            GROUP BY key HAVING count(DISTINCT {book.position("age")}) > 1)""").fetchall()
    return reused if reused > found.scattered / 2 else 0


def _batches(connection: duckdb.DuckDBPyConnection, rows: int) -> list[tuple[int, int]]:
    straddling = connection.execute(f"""
        SELECT first_row, last_row FROM irregular WHERE first_row // {BATCH_ROWS} < last_row // {BATCH_ROWS}
        """).fetchall()
    cuts = {
        next((last + 1 for first, last in straddling if first < cut <= last), cut)
        for cut in range(0, rows, BATCH_ROWS)
    }
    return list(pairwise(sorted(cuts | {rows})))
