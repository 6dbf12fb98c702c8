"""The lists that let a user check an import line by line. They go where the user asks, never into the dataset."""

import shutil
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import duckdb

from data.importing.database import quoted
from data.spreadsheets import csv_text
from estimators.errors import InputError

_EXAMPLES = 20


def check_writable(target: Path | None, inputs: Iterable[Path]) -> None:
    if target is None:
        return
    if target.is_dir() or not target.parent.is_dir():
        raise InputError(f"{target} cannot be written. Give a file's name, in a folder that exists.")
    if target.exists() and any(path.exists() and path.samefile(target) for path in inputs):
        raise InputError(
            f"{target} is one of the files to be read, and would be overwritten. Give another name."
        )


def deliver(source: Path, target: Path) -> None:
    try:
        with source.open("rb") as original, target.open("wb") as copy:
            shutil.copyfileobj(original, copy)
    except OSError as error:
        raise InputError(f"{target} cannot be written: {error.strerror}. Nothing was imported.") from error


class RejectedRows:
    COLUMNS = ("file", "row", "reason", "text")

    def __init__(self, workdir: Path) -> None:
        self.path = workdir / "rejected.csv"
        self.path.write_text(csv_text([self.COLUMNS]), encoding="utf-8")
        self.reasons: Counter[str] = Counter()
        self.first: list[dict[str, Any]] = []

    def add(self, rows: list[tuple[str, int, str, str]]) -> None:
        self.reasons.update(row[2] for row in rows)
        room = _EXAMPLES - len(self.first)
        self.first += [dict(zip(self.COLUMNS, row, strict=True)) for row in rows[:room]]
        with self.path.open("a", encoding="utf-8", newline="") as file:
            file.write(csv_text(rows))


class LinkList:
    """Each person's mother and spouse. Where a file has no identifiers, they are numbered from 1 in order."""

    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self._connection = connection
        self._households = 0
        connection.execute("""
            CREATE TEMP TABLE link_list (household VARCHAR, person VARCHAR, mother VARCHAR, spouse VARCHAR,
                rule VARCHAR, year SMALLINT, file VARCHAR)""")

    def add_batch(self, file: str, rows: str, has_own_ids: bool) -> None:
        """`rows` picks the batch from `staged`. Without `has_own_ids`, the written household is not unique."""
        numbered = f"(dense_rank() OVER (ORDER BY first_row) + {self._households})::VARCHAR"
        self._connection.execute(
            f"""
            INSERT INTO link_list
            WITH placed AS (
                SELECT l.*, s.household_text, s.person_text, s.record, min(row) OVER (PARTITION BY r.household) AS first_row,
                    row_number() OVER (PARTITION BY r.household ORDER BY row) AS line
                FROM linked l JOIN records r USING (row) JOIN (FROM staged WHERE {rows}) s USING (row)),
            named AS (
                SELECT *, {"household_text" if has_own_ids else numbered} AS household,
                    coalesce(person_text, line::VARCHAR) AS person
                FROM placed)
            SELECT p.household, p.person,
                CASE WHEN coalesce(c.link = 'linked', NOT p.step) THEN m.person END, s.person,
                CASE
                    WHEN p.step THEN 'unlinked: step, adoptive or foster mother' || coalesce(' ' || m.person, '')
                    WHEN c.link = 'age_implausible' THEN 'unlinked: age implausible for mother ' || m.person
                    WHEN coalesce(p.mother_problem, p.spouse_problem) IS NOT NULL THEN 'pointer not used'
                    WHEN p.rule IS NOT NULL THEN p.rule
                    WHEN coalesce(p.mother_row, p.spouse_row) IS NOT NULL THEN 'pointer'
                END, p.year, ?
            FROM named p LEFT JOIN batch_children c USING (row)
            LEFT JOIN named m ON m.row = p.mother_row LEFT JOIN named s ON s.row = p.spouse_row
            ORDER BY p.record""",
            [file],
        )
        self._households += self._connection.execute(
            "SELECT count(DISTINCT household) FROM records SEMI JOIN linked USING (row)"
        ).fetchall()[0][0]

    def write(self, path: Path) -> None:
        """The year and the file are added where a household's identifier might not be enough."""
        [(parts,)] = self._connection.execute("SELECT count(DISTINCT (year, file)) FROM link_list").fetchall()
        texts = "COLUMNS(* EXCLUDE (year))" if parts > 1 else "COLUMNS(* EXCLUDE (year, file))"
        # The apostrophe keeps a spreadsheet from running an identifier as a formula.
        self._connection.execute(f"""
            COPY (SELECT regexp_replace({texts}, '^([=+@-].*[^0-9.].*)', '''\\1') AS "\\0" {", year" if parts > 1 else ""} FROM link_list)
            TO {quoted(path)} (FORMAT csv, HEADER)""")
