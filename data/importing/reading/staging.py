"""Reading a table once, into a compact scratch copy that the later steps scan as the view `staged`.

Text stays as it was written, as `c0`, `c1` ... Identifiers become numbers. `record` is a row's position in
the user's table, and `row` its position in the copy; they differ once the copy has been sorted.
"""

from collections.abc import Callable, Iterable
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

import duckdb

from data.files.blocks import NotPlainError, read_blocks
from data.files.containers import scratch_file
from data.files.limits import MB
from data.files.paths import literal_path
from data.files.prepared import PreparedTable
from data.importing.planning.layout import IDENTIFIERS, Plan
from data.importing.reading.database import ScanError, execute_watched, quoted, scanning
from data.importing.reading.identifiers import MACROS, Derived, Deriver, household, numbers, select_derived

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
    "write_batch_size": 8192,
}


class Staging:
    def __init__(self, connection: duckdb.DuckDBPyConnection, workdir: Path) -> None:
        self._connection = connection
        self._workdir = workdir
        self._path: Path | None = None
        self.rows = 0  # As read from the table.
        connection.execute(MACROS)

    def read(self, table: PreparedTable, plan: Plan, keep_ids: bool, report: Callable[[float], None]) -> None:
        """With `keep_ids`, `household_text` and `person_text` hold the identifiers as they were written."""
        fields = _positions(table, plan)
        ids, scope = fields.get("household", []), _named(table, plan.scope)
        texts = sorted({column for name in fields if name not in IDENTIFIERS for column in fields[name]})
        self._copy(table, texts, [household(ids, scope), *numbers(fields, keep_ids)], report)

    def read_texts(self, table: PreparedTable, columns: list[str], report: Callable[[float], None]) -> Any:
        """The columns as an Arrow table of dictionaries, for `write_lines` to take back once arranged."""
        from pyarrow.parquet import ParquetFile

        names = _named(table, columns)
        self._copy(table, names, [], report)
        with ParquetFile(self._path, read_dictionary=names) as file:
            return file.read(names).rename_columns(columns)

    def write_lines(self, table: PreparedTable, plan: Plan, lines: Any, keep_ids: bool) -> None:
        """Replace the copy with an Arrow table that has its texts, `household` and `record`."""
        self._connection.register("lines", lines)
        derived = ", ".join(number.sql for number in numbers(_positions(table, plan), keep_ids))
        self._write(f"SELECT *, {derived} FROM lines", lambda share: None)
        self._connection.unregister("lines")
        self._show("")

    def rewrite(self, select: str) -> None:
        """Replace the copy with the result of a query on it."""
        self._write(f"SELECT * EXCLUDE (row) FROM ({select})", lambda share: None)
        self._show("")

    def _copy(
        self, table: PreparedTable, texts: list[str], derived: list[Derived], report: Callable[[float], None]
    ) -> None:
        """Copy `texts` and the `derived` columns, and make sure that no line of the file is lost."""
        used = sorted({*texts, *(column for one in derived for column in one.columns)})
        is_large = table.format == "csv" and (
            not table.is_checked or table.path.stat().st_size > _LARGE_BYTES
        )
        if not (is_large and self._copy_blocks(table, used, texts, derived, report)):
            as_text = ", ".join(f"{column}::VARCHAR AS {column}" for column in used)
            with scanning():
                self._write(select_derived(derived, f"(SELECT {as_text} FROM {table.scan})", texts), report)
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
        derived: list[Derived],
        report: Callable[[float], None],
    ) -> bool:
        """The quick way to copy, if the file allows it."""
        import pyarrow as pa
        from pyarrow.parquet import ParquetWriter

        derivers = {one.name: Deriver(self._connection, one) for one in derived}

        def convert(block: Any) -> Any:
            numbered = pa.table({name: derive(block) for name, derive in derivers.items()})
            # Columns that cannot be missing are quicker to write and to read.
            fields = [*numbered.schema, *(block.field(name).with_nullable(False) for name in texts)]
            return pa.table([*numbered.columns, *(block[name] for name in texts)], schema=pa.schema(fields))

        ids = [column for one in derived[:1] for column in one.columns if column not in texts]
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


def _named(table: PreparedTable, columns: Iterable[str]) -> list[str]:
    return [f"c{table.columns.index(column)}" for column in columns]


def _positions(table: PreparedTable, plan: Plan) -> dict[str, list[str]]:
    return {name: _named(table, reading.columns) for name, reading in plan.fields.items()}
