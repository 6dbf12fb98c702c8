"""Settling who lives with whom, and cutting the staged table into batches of whole households."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import duckdb

from data.importing.planning.layout import Plan
from data.importing.planning.relationships import is_head
from data.importing.reading.codebook import Codebook
from data.importing.reading.staging import ROW_GROUP, Staging
from data.library.format import OLDEST_CHILD

# Joins on this many rows stay small, so time grows in step with the census and memory does not grow.
BATCH_ROWS = 16 * ROW_GROUP
_SO_FAR = "ORDER BY row ROWS UNBOUNDED PRECEDING"


@dataclass(frozen=True)
class Households:
    key: str  # SQL for a staged row's household.
    count: int
    batches: list[tuple[int, int]]  # The first row of each, and the row after its last.
    cut_short: int  # Those with gaps in their person numbers, or with no adult.
    has_doubtful: bool  # Whether the view `irregular` has any in which a person number may recur.
    numbers_follow_rows: bool  # Whether, within each, person numbers go up by one with each row.
    leaves_out_rows: bool
    warnings: list[str]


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
    head = book.sql("relationship", "BOOLEAN", lambda text: is_head(text, plan.vocabulary), False)
    # Without person numbers, the sign of missing members is a household of children alone.
    adult = "true" if numbered else book.sql("age", "BOOLEAN", lambda age: age > OLDEST_CHILD, True)

    warnings = []
    if plan.households != "id":
        _number_runs(staging, key, head if plan.households == "head" else "false")
    elif plan.as_written:
        warnings += _split_unnumbered(connection, staging, head)
    found = _survey(connection, key, adult)
    if found.scattered:
        reused = _reused_ids(connection, book, key, "person = 1" if numbered else head)
        if reused > found.scattered / 2:
            warnings.append(
                f"{reused:,} household identifiers recur for other households, so each run of lines with one "
                "identifier was taken as a household. If the lines are not in household order, name the "
                "columns that identify a household together (--map household=DISTRICT --map "
                "household=NUMBER)."
            )
            _number_runs(staging, key, "false")
            found = _survey(connection, key, adult)
    if found.scattered or (by_rule and found.out_of_order):
        staging.rewrite(f"FROM staged ORDER BY min(row) OVER (PARTITION BY {key}), person, row")
        found = _survey(connection, key, adult)

    # Person numbers that run on through the file show nothing of gaps.
    gaps = found.with_gaps if found.from_one > found.households / 2 else 0
    [(rows, housed)] = connection.execute("SELECT count(*), count(household) FROM staged").fetchall()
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


def _number_runs(staging: Staging, key: str, head: str) -> None:
    """A household is a run of rows with one key. Within a run, each head after the first starts another."""
    staging.rewrite(f"""
        WITH marked AS (
            SELECT *, {key} IS DISTINCT FROM lag({key}) OVER (ORDER BY row) AS is_new, {head} AS is_head
            FROM staged),
        runs AS (SELECT *, count(*) FILTER (is_new) OVER ({_SO_FAR}) AS run FROM marked),
        counted AS (SELECT *, count(*) FILTER (is_head) OVER (PARTITION BY run {_SO_FAR}) AS heads FROM runs)
        SELECT * EXCLUDE (is_new, is_head, run, heads)
            REPLACE (hash((run << 32) + greatest(1, heads)) AS household)
        FROM counted ORDER BY row""")


def _split_unnumbered(connection: duckdb.DuckDBPyConnection, staging: Staging, head: str) -> list[str]:
    """A line with no identifier has been put in the household above, but a head starts a new one."""
    [(lines,)] = connection.execute("SELECT count(*) FROM staged WHERE unnumbered").fetchall()
    if not lines:
        return []
    heads = f"count(*) FILTER (unnumbered AND {head}) OVER (PARTITION BY household {_SO_FAR})"
    staging.rewrite(
        f"SELECT * REPLACE (xor(household, {heads}::UBIGINT) AS household) FROM staged ORDER BY row"
    )
    return [
        f"{lines:,} lines have no household identifier. Each was put in the household above it, or began a "
        "new one if it is a head."
    ]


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


def _reused_ids(connection: duckdb.DuckDBPyConnection, book: Codebook, key: str, is_first: str) -> int:
    """The scattered households that have two different first members."""
    return connection.execute(f"""
        SELECT count(*) FROM (
            SELECT key FROM (SELECT {key} AS key, * FROM staged WHERE {is_first})
            SEMI JOIN (FROM irregular WHERE is_scattered) USING (key)
            GROUP BY key HAVING count(DISTINCT {book.position("age")}) > 1)""").fetchall()[0][0]


def _batches(connection: duckdb.DuckDBPyConnection, rows: int) -> list[tuple[int, int]]:
    straddling = connection.execute(f"""
        SELECT first_row, last_row FROM irregular WHERE first_row // {BATCH_ROWS} < last_row // {BATCH_ROWS}
        """).fetchall()
    cuts = {
        next((last + 1 for first, last in straddling if first < cut <= last), cut)
        for cut in range(0, rows, BATCH_ROWS)
    }
    return list(pairwise(sorted(cuts | {rows})))
