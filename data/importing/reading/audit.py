"""The lists that let a user check an import line by line. They never go into the dataset."""

import shutil
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import duckdb
import numpy as np

from data.files.prepared import PreparedTable
from data.files.spreadsheets import csv_text
from data.importing.reading.arrays import MISSING, Columns, latest, runs, starts, to_arrow
from data.importing.reading.codebook import Decoder
from data.importing.reading.database import quoted
from data.importing.reading.identifiers import NO_HOUSEHOLD
from data.importing.reading.records import Fault
from data.importing.reading.scratch import Batch
from data.importing.reading.staging import Staging
from data.library.format import LINKS
from estimators.errors import InputError

_EXAMPLES = 20
_LIST_LINKS = """
INSERT INTO link_list
SELECT household, person, CASE WHEN coalesce(link = 'linked', NOT step) THEN mother END, spouse,
    CASE
        WHEN step AND mother IS NOT NULL THEN 'unlinked: step or adoptive mother ' || mother
        WHEN link = 'age_implausible' THEN 'unlinked: age implausible for mother ' || mother
        WHEN has_problem THEN 'pointer not used'
        WHEN rule IS NOT NULL THEN rule
        WHEN coalesce(mother, spouse) IS NOT NULL THEN 'pointer'
        WHEN link = 'no_mother' THEN 'unlinked: no pointer to a mother'
    END, year, ?, row
FROM named"""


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

    def has_own_ids(self, staging: Staging, year: Decoder, households: int) -> bool:
        """Whether the staged identifiers, as written, tell the households of a year apart."""
        staging.show(
            lambda block: {
                "household": block["household"],
                "id": block.arrow("household_text"),
                "year": year(block),
            }
        )
        return self._connection.execute(f"""
            SELECT count(DISTINCT (id, year)) = {households} AND count(id) = count(*)
            FROM staged WHERE household <> {NO_HOUSEHOLD}""").fetchall()[0][0]

    def add_batch(
        self, table: PreparedTable, batch: Batch, people: Columns, children: Columns, has_own_ids: bool
    ) -> None:
        """Households without ids are numbered, and their rows are given."""
        import pyarrow as pa
        import pyarrow.compute as pc

        rows, records = np.flatnonzero(people["fault"] < Fault.household), batch["record"]
        homes = people["household"][rows]
        places, numbers, links = (np.full(len(batch), MISSING) for _ in range(3))
        places[rows] = np.arange(len(rows)) - latest(starts(homes)) + 1
        numbers[rows] = runs(homes) + 1 + self._numbered
        links[children["row"]] = children["link"]
        person = pc.coalesce(batch.arrow("person_text"), to_arrow(places).cast(pa.string()))
        columns = {name: person.take(to_arrow(people[f"{name}_row"])) for name in ("mother", "spouse")}
        columns |= {name: people[name] for name in ("step", "has_problem", "year")}
        columns |= {"person": person, "link": to_arrow(links, LINKS)}
        columns["rule"] = to_arrow(people["rule"]) if "rule" in people else pa.nulls(len(batch), pa.string())
        if has_own_ids:
            columns |= {"household": batch.arrow("household_text"), "row": pa.nulls(len(batch), pa.int64())}
        else:
            columns |= {"household": numbers, "row": table.row_numbers(records.tolist())}
            self._numbered += int(starts(homes).sum())
        self._connection.register("named", pa.table(columns).take(rows[np.argsort(records[rows])]))
        self._connection.execute(_LIST_LINKS, [table.name])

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
