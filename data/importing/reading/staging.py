"""Reading a table once, into a compact scratch copy that the later steps scan as the view `staged`.

Text stays as it was written, as `c0`, `c1` ... Identifiers become numbers. `record` is a row's position in
the user's table, and `row` its position in the copy; they differ once the copy has been sorted.
"""

from collections.abc import Callable
from contextlib import ExitStack, closing
from pathlib import Path
from string import ascii_lowercase, digits
from typing import Any

import duckdb

from data.files.blocks import NotPlainError, read_blocks
from data.files.containers import scratch_file
from data.files.paths import literal_path
from data.files.prepared import PreparedTable
from data.importing.planning.layout import DITTOS, IDENTIFIERS, Plan
from data.importing.reading.database import execute_watched, quoted, scanning

_NO_IDENTIFIER = "('', '-', '–', '—', '.', '?', 'na', 'n/a', '#n/a', 'nan', 'null', 'none', 'no data')"
_SCRATCH_FORMAT = (
    "FORMAT parquet, COMPRESSION uncompressed, WRITE_BLOOM_FILTER false, "
    "ROW_GROUP_SIZE 61440, DICTIONARY_SIZE_LIMIT 4096"
)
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
"""


class Staging:
    def __init__(self, connection: duckdb.DuckDBPyConnection, workdir: Path) -> None:
        self._connection = connection
        self._workdir = workdir
        self._path: Path | None = None
        connection.execute(_MACROS)

    def read(self, table: PreparedTable, plan: Plan, keep_ids: bool, report: Callable[[float], None]) -> None:
        """With `keep_ids`, `household_text` and `person_text` hold the identifiers as they were written."""

        def names(*columns: str) -> list[str]:
            return [f"c{table.columns.index(column)}" for column in columns]

        fields = {name: names(*reading.columns) for name, reading in plan.fields.items()}
        ids, scope = fields.get("household", []), names(*plan.scope)
        texts = sorted({column for name in fields if name not in IDENTIFIERS for column in fields[name]})
        used = sorted({*scope, *(column for columns in fields.values() for column in columns)})
        source = f"(SELECT {', '.join(f'{column}::VARCHAR AS {column}' for column in used)} FROM source)"
        tidied = [f"tidy_identifier({column})" for column in ids + scope]
        selected = []
        if plan.as_written:
            source = _with_repeats_filled(source, used, {*ids, *scope}, tidied[: len(ids)])
            selected.append("unnumbered")
        if keep_ids:
            for name in ("household", "person"):
                written = ", ".join(f"regexp_replace(trim({c}), '\\.0$', '')" for c in fields.get(name, ()))
                selected.append(f"nullif(concat_ws('/', {written or 'NULL'}), '') AS {name}_text")

        # The inner query works out each identifier once, however often the outer one uses it.
        parts = [f"part_{at}" for at in range(len(tidied))]
        inner = [f"{sql} AS {part}" for sql, part in zip(tidied, parts, strict=True)]
        for name in ("person", "mother", "spouse"):
            inner.append(
                f"{f'person_number({fields[name][0]})' if name in fields else 'NULL'}::BIGINT AS {name}"
            )
        key = f"hash({', '.join(parts) or 0})"
        if plan.households == "id":
            key = f"CASE WHEN coalesce({', '.join(parts[: len(ids)])}) IS NOT NULL THEN {key} END"
        selected += [
            f"{key} AS household",
            "person",
            "nullif(mother, 0) AS mother",
            "nullif(spouse, 0) AS spouse",
        ]
        order = "ORDER BY line" if plan.as_written else ""
        derived = f"{', '.join(selected)} FROM (SELECT *, {', '.join(inner)} FROM {source}) {order}"
        is_in_place = not (table.is_checked or plan.as_written)
        if not (is_in_place and self._copy_blocks(table, used, texts, ids, f"SELECT {derived}", report)):
            with scanning():
                select = f"WITH source AS (FROM {table.scan}) SELECT {', '.join([*texts, derived])}"
                self._write(select, report)
        self._show("file_row_number AS record,")

    def rewrite(self, select: str) -> None:
        """Replace the copy with the result of a query on it."""
        self._write(f"SELECT * EXCLUDE (row) FROM ({select})", lambda share: None)
        self._show("")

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
        except NotPlainError:
            target.unlink(missing_ok=True)
            return False
        self._path = target
        return True

    def _show(self, extra: str) -> None:
        assert self._path
        self._connection.execute(f"""
            CREATE OR REPLACE TEMP VIEW staged AS SELECT *, {extra} file_row_number AS row
            FROM read_parquet({quoted(literal_path(self._path))}, hive_partitioning = false)""")


def _with_repeats_filled(source: str, columns: list[str], household: set[str], ids: list[str]) -> str:
    """Fill each ditto mark, and each blank among the household's columns, from the line above."""
    dittos = ", ".join(map(quoted, DITTOS))

    def filled(column: str) -> str:
        text = f"nullif(trim({column}), '')" if column in household else f"coalesce({column}, '')"
        written = f"CASE WHEN lower(trim({text})) NOT IN ({dittos}) THEN {text} END"
        return f"last_value({written} IGNORE NULLS) OVER (ORDER BY line ROWS UNBOUNDED PRECEDING) AS {column}"

    return f"""(
        SELECT line, {", ".join(map(filled, columns))}, unnumbered
        FROM (SELECT *, row_number() OVER () AS line,
            coalesce({", ".join([*ids, "NULL"])}) IS NULL AS unnumbered
            FROM {source}))"""
