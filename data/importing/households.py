"""Settling who lives with whom, and cutting the staged table into batches of whole households."""

from dataclasses import dataclass
from itertools import pairwise

import duckdb

from data.importing.codebook import Codebook
from data.importing.layout import Plan
from data.importing.staging import Staging
from data.linking import is_head

# Joins on this many rows stay small, so time grows in step with the census and memory does not grow.
BATCH_ROWS = 8 * 122_880
_SO_FAR = "ORDER BY row ROWS UNBOUNDED PRECEDING"


@dataclass(frozen=True)
class Households:
    key: str  # SQL for a staged row's household.
    count: int
    batches: list[tuple[int, int]]  # The first row of each, and the row after its last.
    cut_short: int  # Those with gaps in their person numbers, or with no head.
    has_doubtful: bool  # Whether any is in the table `doubtful`, since a person number may recur in it.
    has_own_ids: bool  # Whether the identifiers, as written, tell the households apart.
    warnings: list[str]


def settle_households(
    connection: duckdb.DuckDBPyConnection, staging: Staging, book: Codebook, plan: Plan, by_rule: bool
) -> Households:
    """`by_rule` says that the links will rest on the order of each household's members."""
    several_years = len(book.values("year")) > 1
    year = book.sql("year", "SMALLINT")
    key = f"xor(household, hash({year}))" if several_years else "household"
    numbered = "person" in plan.fields
    head = "false"
    if not numbered or plan.as_written or plan.households == "head":
        head = book.sql("relationship", "BOOLEAN", lambda text: is_head(text, plan.vocabulary), False)

    warnings = []
    has_own_ids = plan.households == "id"
    if plan.households != "id":
        _number_runs(staging, key, head if plan.households == "head" else "false")
    elif plan.as_written:
        warnings += _split_unnumbered(connection, staging, head)
        has_own_ids = not warnings
    _survey(connection, key, head)
    scattered = _count(connection, "is_scattered")
    if scattered and (reused := _reused_ids(connection, book, key, head, numbered)) > scattered / 2:
        warnings.append(
            f"{reused:,} household identifiers recur for other households, so each run of lines with one "
            "identifier was taken as a household. If the lines are not in household order, name the columns "
            "that identify a household together (--map household=DISTRICT --map household=NUMBER)."
        )
        _number_runs(staging, key, "false")
        has_own_ids = False
        _survey(connection, key, head)
    elif scattered or (by_rule and numbered and _is_out_of_order(connection, key)):
        staging.rewrite(f"""
            FROM staged ORDER BY min(row) OVER (PARTITION BY {key}), {"person," if numbered else ""} row""")
        _survey(connection, key, head)

    connection.execute(
        "CREATE OR REPLACE TEMP TABLE doubtful AS SELECT key FROM households WHERE is_doubtful"
    )
    households = Households(
        key,
        _count(connection, "true"),
        _batches(connection),
        _cut_short(connection, numbered),
        _count(connection, "is_doubtful") > 0,
        has_own_ids,
        warnings,
    )
    connection.execute("DROP TABLE households")
    return households


def _number_runs(staging: Staging, key: str, head: str) -> None:
    """A household is a run of rows with one key. Within a run, each head after the first starts another."""
    staging.rewrite(f"""
        WITH marked AS (
            SELECT *, {key} IS DISTINCT FROM lag({key}) OVER (ORDER BY row) AS is_new, {head} AS is_head FROM staged),
        runs AS (SELECT *, count(*) FILTER (is_new) OVER ({_SO_FAR}) AS run FROM marked)
        SELECT * EXCLUDE (is_new, is_head, run) REPLACE (
            hash(run << 32 | greatest(1, count(*) FILTER (is_head) OVER (PARTITION BY run {_SO_FAR}))) AS household)
        FROM runs ORDER BY row""")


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
        f"{lines:,} lines have no household identifier. Each was put in the household above it, or began a new "
        "one if it is a head."
    ]


def _survey(connection: duckdb.DuckDBPyConnection, key: str, head: str) -> None:
    connection.execute(f"""
        CREATE OR REPLACE TEMP TABLE households AS
        SELECT key, first_row, last_row - first_row + 1 > size AS is_scattered, last_row, has_head,
            bit_count(numbers) < numbered AS is_doubtful, numbers & 2 = 2 AS has_first,
            size < 62 AND (numbers | 1) & ((numbers | 1) + 1) <> 0 AS has_gaps
        FROM (
            SELECT {key} AS key, min(row) AS first_row, max(row) AS last_row, count(*) AS size,
                count(person) AS numbered, bit_or(1::BIGINT << abs(person % 62)) AS numbers,
                bool_or({head}) AS has_head
            FROM staged WHERE household IS NOT NULL GROUP BY ALL)""")


def _count(connection: duckdb.DuckDBPyConnection, condition: str) -> int:
    return connection.execute(f"SELECT count(*) FROM households WHERE {condition}").fetchall()[0][0]


def _reused_ids(
    connection: duckdb.DuckDBPyConnection, book: Codebook, key: str, head: str, numbered: bool
) -> int:
    """The scattered households that have two different first members."""
    return connection.execute(f"""
        SELECT count(*) FROM (
            SELECT key FROM (SELECT {key} AS key, * FROM staged WHERE {"person = 1" if numbered else head})
            SEMI JOIN (FROM households WHERE is_scattered) USING (key)
            GROUP BY key HAVING count(DISTINCT {book.text("age")}) > 1)""").fetchall()[0][0]


def _is_out_of_order(connection: duckdb.DuckDBPyConnection, key: str) -> bool:
    # Where the numbers follow the lines, each differs from its line by the same amount.
    return connection.execute(f"""
        SELECT count(*) > 0 FROM (
            SELECT 1 FROM staged WHERE person > 0 GROUP BY {key} HAVING min(row - person) < max(row - person))
        """).fetchall()[0][0]


def _cut_short(connection: duckdb.DuckDBPyConnection, numbered: bool) -> int:
    # Person numbers that run through the whole file, and households that never name a head, show nothing.
    usual, fault = ("has_first", "has_gaps") if numbered else ("has_head", "NOT has_head")
    return _count(connection, fault) if _count(connection, usual) > _count(connection, "true") / 2 else 0


def _batches(connection: duckdb.DuckDBPyConnection) -> list[tuple[int, int]]:
    [(rows,)] = connection.execute("SELECT count(*) FROM staged").fetchall()
    straddling = connection.execute(f"""
        SELECT first_row, last_row FROM households WHERE first_row // {BATCH_ROWS} < last_row // {BATCH_ROWS}
        """).fetchall()
    cuts = {
        next((last + 1 for first, last in straddling if first < cut <= last), cut)
        for cut in range(0, rows, BATCH_ROWS)
    }
    return list(pairwise(sorted(cuts | {rows})))
