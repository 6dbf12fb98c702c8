"""Reading a table once, into a compact scratch copy that the later steps scan as the view `staged`.

Text stays as it was written, as `c0`, `c1` ... Identifiers become numbers. `record` is a row's position in
the user's table, and `row` its position in the copy; they differ once the copy has been sorted.
"""

from collections.abc import Callable, Iterable
from contextlib import ExitStack, closing
from pathlib import Path
from string import ascii_lowercase, digits
from typing import Any

import duckdb

from data.files.blocks import NotPlainError, read_blocks
from data.files.containers import scratch_file
from data.files.limits import MB
from data.files.paths import literal_path
from data.files.prepared import PreparedTable
from data.importing.planning.layout import IDENTIFIERS, Plan
from data.importing.reading.database import ScanError, execute_watched, quoted, scanning

_NO_IDENTIFIER = "('', '-', '–', '—', '.', '?', 'na', 'n/a', '#n/a', 'nan', 'null', 'none', 'no data')"
_SCRATCH_FORMAT = (
    "FORMAT parquet, COMPRESSION uncompressed, WRITE_BLOOM_FILTER false, "
    "ROW_GROUP_SIZE 61440, DICTIONARY_SIZE_LIMIT 4096"
)
_LARGE_BYTES = 8 * MB
ROW_GROUP = 122_880
_BLOCK_FORMAT = {
    "compression": "none",
    "write_statistics": False,
    "store_schema": False,
    "max_rows_per_page": ROW_GROUP,
    "write_batch_size": ROW_GROUP,
}
_NARROW = digits + ascii_lowercase
_FULL_WIDTH = "".join(chr(ord(character) + ord("０") - ord("0")) for character in _NARROW)
_MACROS = f"""
CREATE OR REPLACE MACRO plain(text) AS translate(lower(trim(text)), '{_FULL_WIDTH}', '{_NARROW}');
-- Most identifiers are plain digits, which the first test of each macro lets through quickly.
CREATE OR REPLACE MACRO tidy_identifier(text) AS CASE
    WHEN try_cast(text AS UBIGINT) IS NOT NULL AND NOT contains(text, ' ') AND NOT contains(text, '.')
        THEN text
    WHEN plain(text) NOT IN {_NO_IDENTIFIER} THEN regexp_replace(plain(text), '\\.0?$', '') END;
-- A cast to an integer would round 2.5 to the number of someone else.
CREATE OR REPLACE MACRO is_whole(number) AS number BETWEEN 0 AND 1e15 AND number % 1 = 0;
CREATE OR REPLACE MACRO person_number(text) AS CASE
    WHEN strlen(text) = 1 AND text BETWEEN '0' AND '9' THEN ascii(text) - 48
    WHEN is_whole(try_cast(text AS DOUBLE)) THEN text::DOUBLE::BIGINT
    WHEN is_whole(try_cast(plain(text) AS DOUBLE)) THEN plain(text)::DOUBLE::BIGINT
    WHEN plain(text) NOT IN {_NO_IDENTIFIER} THEN -1 - (hash(plain(text)) >> 2)::BIGINT END;
CREATE OR REPLACE MACRO pointer(text) AS CASE
    WHEN text IS NULL OR text = '0' THEN NULL
    WHEN strlen(text) = 1 AND text BETWEEN '1' AND '9' THEN ascii(text) - 48
    -- Labels say such things as "mother not in household".
    WHEN NOT regexp_matches(text, '(?i)\\bnot? ') THEN nullif(person_number(text), 0) END;
"""


class Staging:
    def __init__(self, connection: duckdb.DuckDBPyConnection, workdir: Path) -> None:
        self._connection = connection
        self._workdir = workdir
        self._path: Path | None = None
        self.rows = 0  # As read from the table.
        connection.execute(_MACROS)

    def read(self, table: PreparedTable, plan: Plan, keep_ids: bool, report: Callable[[float], None]) -> None:
        """With `keep_ids`, `household_text` and `person_text` hold the identifiers as they were written."""
        fields = _positions(table, plan)
        ids, scope = fields.get("household", []), _named(table, plan.scope)
        texts = sorted({column for name in fields if name not in IDENTIFIERS for column in fields[name]})
        used = sorted({*scope, *(column for columns in fields.values() for column in columns)})
        # The inner query works out each identifier once, however often the outer one uses it.
        parts = {f"part_{at}": f"tidy_identifier({column})" for at, column in enumerate(ids + scope)}
        has_id = f"coalesce({', '.join(list(parts)[: len(ids)])}) IS NOT NULL"
        selected = [f"CASE WHEN {has_id} THEN hash({', '.join(parts)}) END AS household"]
        inner = ", ".join(f"{sql} AS {part}" for part, sql in parts.items())
        source = f"(SELECT {', '.join(f'{column}::VARCHAR AS {column}' for column in used)} FROM source)"
        derived = f"{', '.join(selected + _numbers(fields, keep_ids))} FROM (SELECT *, {inner} FROM {source})"
        self._copy(table, used, texts, ids, derived, report)

    def read_texts(self, table: PreparedTable, columns: list[str], report: Callable[[float], None]) -> Any:
        """The columns as an Arrow table of dictionaries, for `write_lines` to take back once arranged."""
        from pyarrow.parquet import ParquetFile

        names = _named(table, columns)
        as_text = ", ".join(f"{name}::VARCHAR AS {name}" for name in names)
        self._copy(table, names, names, [], f"true AS is_read FROM (SELECT {as_text} FROM source)", report)
        with ParquetFile(self._path, read_dictionary=names) as file:
            return file.read(names).rename_columns(columns)

    def write_lines(self, table: PreparedTable, plan: Plan, lines: Any, keep_ids: bool) -> None:
        """Replace the copy with an Arrow table that has its texts, `household` and `record`."""
        self._connection.register("lines", lines)
        numbers = ", ".join(_numbers(_positions(table, plan), keep_ids))
        self._write(f"SELECT *, {numbers} FROM lines", lambda share: None)
        self._connection.unregister("lines")
        self._show("")

    def rewrite(self, select: str) -> None:
        """Replace the copy with the result of a query on it."""
        self._write(f"SELECT * EXCLUDE (row) FROM ({select})", lambda share: None)
        self._show("")

    def _copy(
        self,
        table: PreparedTable,
        used: list[str],
        texts: list[str],
        ids: list[str],
        derived: str,
        report: Callable[[float], None],
    ) -> None:
        """Copy `texts` and what `derived` selects, and make sure that no line of the file is lost."""
        is_large = table.format == "csv" and (
            not table.is_checked or table.path.stat().st_size > _LARGE_BYTES
        )
        if not (is_large and self._copy_blocks(table, used, texts, ids, f"SELECT {derived}", report)):
            with scanning():
                self._write(
                    f"WITH source AS (FROM {table.scan}) SELECT {', '.join([*texts, derived])}", report
                )
        self._show("file_row_number AS record,")
        [(self.rows,)] = self._connection.execute("SELECT count(*) FROM staged").fetchall()
        if not table.accounts_for(self.rows):
            self.discard()
            raise ScanError

    def discard(self) -> None:
        if self._path:
            self._path.unlink(missing_ok=True)

    def _write(self, select: str, report: Callable[[float], None]) -> None:
        target = scratch_file(self._workdir, ".parquet")
        execute_watched(self._connection, f"COPY ({select}) TO {quoted(target)} ({_SCRATCH_FORMAT})", report)
        self.discard()
        self._path = target

    def _copy_blocks(
        self,
        table: PreparedTable,
        used: list[str],
        texts: list[str],
        ids: list[str],
        derived: str,
        report: Callable[[float], None],
    ) -> bool:
        """The quick way to copy `texts` and the columns of the query `derived`, if the file allows it."""
        from pyarrow.parquet import ParquetWriter

        def convert(block: Any) -> Any:
            with self._connection.cursor() as cursor:
                cursor.register("source", block)
                copy = cursor.sql(derived).to_arrow_table().combine_chunks()
            for name in texts:
                copy = copy.append_column(name, block[name])
            return copy

        target = scratch_file(self._workdir, ".parquet")
        repeating = [*texts, "person", "mother", "spouse"]
        try:
            with ExitStack() as stack:
                writer = None
                for share, block in stack.enter_context(closing(read_blocks(table, used, ids, convert))):
                    writer = writer or stack.enter_context(
                        ParquetWriter(target, block.schema, use_dictionary=repeating, **_BLOCK_FORMAT)
                    )
                    writer.write_table(block, row_group_size=ROW_GROUP)
                    report(share)
        except NotPlainError as error:
            target.unlink(missing_ok=True)
            if error.__cause__ and not table.is_checked:  # DuckDB would refuse it too.
                raise ScanError from error
            return False
        self._path = target
        return True

    def _show(self, extra: str) -> None:
        assert self._path
        self._connection.execute(f"""
            CREATE OR REPLACE TEMP VIEW staged AS SELECT *, {extra} file_row_number AS row
            FROM read_parquet({quoted(literal_path(self._path))}, hive_partitioning = false)""")


def _named(table: PreparedTable, columns: Iterable[str]) -> list[str]:
    return [f"c{table.columns.index(column)}" for column in columns]


def _positions(table: PreparedTable, plan: Plan) -> dict[str, list[str]]:
    return {name: _named(table, reading.columns) for name, reading in plan.fields.items()}


def _numbers(fields: dict[str, list[str]], keep_ids: bool) -> list[str]:
    """SQL for each person's number and pointers."""

    def number(name: str, macro: str = "person_number") -> str:
        return f"{f'{macro}({fields[name][0]})' if name in fields else 'NULL'}::BIGINT"

    selected = [f"{number('person')} AS person"]
    selected += [f"{number(name, 'pointer')} AS {name}" for name in ("mother", "spouse")]
    for name in ("household", "person") if keep_ids else ():
        written = ", ".join(f"regexp_replace(trim({c}), '\\.0$', '')" for c in fields.get(name, ()))
        selected.append(f"nullif(concat_ws('/', {written or 'NULL'}), '') AS {name}_text")
    return selected
