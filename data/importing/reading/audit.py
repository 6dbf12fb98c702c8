"""The lists that let a user check an import line by line. They never go into the dataset."""

import shutil
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import duckdb

from data.files.prepared import PreparedTable
from data.files.spreadsheets import csv_text
from data.importing.reading.database import quoted, set_list
from estimators.errors import InputError

_EXAMPLES = 20
_LIST_LINKS = """
INSERT INTO link_list
SELECT {household}, p.person, CASE WHEN coalesce(c.link = 'linked', NOT p.step) THEN m.person END, s.person,
    CASE
        WHEN p.step AND m.person IS NOT NULL THEN 'unlinked: step or adoptive mother ' || m.person
        WHEN c.link = 'age_implausible' THEN 'unlinked: age implausible for mother ' || m.person
        WHEN coalesce(p.mother_problem, p.spouse_problem) IS NOT NULL THEN 'pointer not used'
        WHEN p.rule IS NOT NULL THEN p.rule
        WHEN coalesce(p.mother_row, p.spouse_row) IS NOT NULL THEN 'pointer'
        WHEN c.link = 'no_mother' THEN 'unlinked: no pointer to a mother'
    END, p.year, ?, {row}
FROM named p LEFT JOIN batch_children c USING (row)
LEFT JOIN named m ON m.row = p.mother_row LEFT JOIN named s ON s.row = p.spouse_row
ORDER BY p.record"""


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
    """Each person's mother and spouse. A mother whose link is not counted is named only in the rule."""

    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self._connection = connection
        self._numbered = 0
        connection.execute("""
            CREATE TEMP TABLE link_list (household VARCHAR, person VARCHAR, mother VARCHAR, spouse VARCHAR,
                rule VARCHAR, year SMALLINT, file VARCHAR, row BIGINT)""")

    def has_own_ids(self, key: str, year: str) -> bool:
        """Whether the staged identifiers, as written, tell the households of a year apart."""
        return self._connection.execute(f"""
            SELECT count(DISTINCT (household_text, {year})) = count(DISTINCT {key})
                AND count(household_text) = count(*)
            FROM staged WHERE household IS NOT NULL""").fetchall()[0][0]

    def add_batch(self, table: PreparedTable, batch: str, has_own_ids: bool) -> None:
        """`batch` picks rows of `staged`. Households without ids are numbered, and their rows are given."""
        self._connection.execute(f"""
            CREATE OR REPLACE TEMP TABLE named AS
            SELECT l.*, record, household_text, min(row) OVER members AS first_row,
                coalesce(person_text, (row_number() OVER (members ORDER BY row))::VARCHAR) AS person,
                row_number() OVER (ORDER BY record) AS line
            FROM linked l JOIN (FROM staged WHERE {batch}) s USING (row) JOIN records r USING (row)
            WINDOW members AS (PARTITION BY r.household)""")
        household, row = "p.household_text", "NULL"
        if not has_own_ids:
            household = f"dense_rank() OVER (ORDER BY p.first_row) + {self._numbered}"
            found = self._connection.execute("SELECT record, first_row FROM named ORDER BY record").fetchall()
            numbers = table.row_numbers([record for record, _ in found])
            row = set_list(self._connection, numbers, "BIGINT") + "[p.line]"
            self._numbered += len({first_row for _, first_row in found})
        self._connection.execute(_LIST_LINKS.format(household=household, row=row), [table.name])

    def write(self, path: Path) -> None:
        """The year, file and row are added where the identifiers might not be enough to find a person."""
        [(years, files, rows)] = self._connection.execute(
            "SELECT count(DISTINCT year), count(DISTINCT file), count(row) FROM link_list"
        ).fetchall()
        wanted = {"year": years > 1, "file": files > 1, "row": rows > 0}
        names = ["household", "person", "mother", "spouse", "rule", *filter(wanted.get, wanted)]
        # The apostrophe keeps a spreadsheet from running an identifier as a formula.
        columns = [
            rf"regexp_replace({name}::VARCHAR, '^[=+@-].*[^0-9.]', '''\0') AS {name}" for name in names
        ]
        self._connection.execute(
            f"COPY (SELECT {', '.join(columns)} FROM link_list) TO {quoted(path)} (FORMAT csv)"
        )
