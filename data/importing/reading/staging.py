"""Reading a table once, into a compact scratch copy that the later steps read a batch of rows at a time.

Its columns `c0`, `c1` ... hold a number for each distinct text, and identifiers become numbers too. A row's
`record` is its position in the user's table, which differs from its position here once the copy is sorted.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import closing
from pathlib import Path
from threading import Lock
from typing import Any

import duckdb
import numpy as np

from data.files.prepared import PreparedTable
from data.importing.planning.layout import IDENTIFIERS, Plan
from data.importing.reading.arrays import Array, is_first_of, narrowed, numbered
from data.importing.reading.database import streamed
from data.importing.reading.identifiers import MACROS, Deriver, household, numbers
from data.importing.reading.scanning import BLOCK_ROWS, Report, scan_table
from data.importing.reading.scratch import Batch, Scratch, Stream


class Codes:
    """Numbers a column's distinct values as they are met, on any thread, and counts the rows of each."""

    def __init__(self) -> None:
        self.of: dict[Any, int] = {}
        self.rows = np.zeros(0, np.int64)
        self._lock = Lock()

    def add(self, values: Sequence[Hashable], positions: Array) -> Array:
        """The codes of rows, given their positions in `values`."""
        positions = positions.astype(np.intp)
        rows = np.bincount(positions, minlength=len(values))
        with self._lock:
            codes = np.array([self.of.setdefault(value, len(self.of)) for value in values])
            self.rows = np.append(self.rows, np.zeros(len(self.of) - len(self.rows), np.int64))
            np.add.at(self.rows, codes, rows)
        return narrowed(codes).take(positions)


class Staging:
    def __init__(self, connection: duckdb.DuckDBPyConnection, workdir: Path) -> None:
        self._connection = connection
        self._workdir = workdir
        self._scratch = Scratch(workdir)
        self._codes: dict[str, Codes] = defaultdict(Codes)
        self.rows = 0  # As read from the table.
        self.length = 0  # Of the copy, from which repeated rows may have been left out.
        connection.execute(MACROS)

    def close(self) -> None:
        self._scratch.close()

    def has(self, column: str) -> bool:
        return column in self._scratch.chunks

    def batch(self, first: int, end: int) -> Batch:
        return Batch(self._scratch, first, min(end, self.length))

    def blocks(self) -> Iterator[Batch]:
        return (self.batch(first, first + BLOCK_ROWS) for first in range(0, self.length, BLOCK_ROWS))

    def read(self, table: PreparedTable, plan: Plan, keep_ids: bool, report: Report) -> None:
        """With `keep_ids`, the identifiers are also kept as they were written."""
        fields = _positions(table, plan)
        derived = [
            household(fields.get("household", []), _named(table, plan.scope)),
            *numbers(fields, keep_ids),
        ]
        texts = sorted({column for name in fields if name not in IDENTIFIERS for column in fields[name]})

        def keep(blocks: Iterable[dict[str, Any]]) -> None:
            self._codes.clear()
            self._store(blocks)

        scan_table(self._connection, table, texts, derived, report, self._coded, keep)
        self.rows = self.length

    def read_texts(self, table: PreparedTable, columns: list[str], report: Report) -> Any:
        """The columns as an Arrow table of dictionaries, for `write_lines` to take back once arranged."""
        import pyarrow as pa

        names = _named(table, columns)
        texts = scan_table(self._connection, table, names, [], report, pa.table, pa.concat_tables)
        self.rows = len(texts)
        return texts.rename_columns(columns)

    def prints(self, table: PreparedTable, but: Sequence[str]) -> Array:
        """For each of the table's rows, a number that is equal where all their cells are, `but` for some."""
        cells = [name for name in _named(table, table.columns) if name not in _named(table, but)]
        texts = ", ".join(f"lower(trim(coalesce({name}::VARCHAR, '')))" for name in cells)
        with self._connection.cursor() as cursor:
            return cursor.sql(f"SELECT hash({texts}) AS print FROM {table.scan}").fetchnumpy()["print"]

    def write_lines(self, table: PreparedTable, plan: Plan, lines: Any, keep_ids: bool) -> None:
        """Make the copy from an Arrow table that has its texts, `household` and `record`."""
        fields = _positions(table, plan)
        columns = {name: lines[name] for name in lines.column_names}
        columns |= {one.name: Deriver(self._connection, one)(lines) for one in numbers(fields, keep_ids)}
        coded = self._coded(columns)
        self._store(
            {name: values[first : first + BLOCK_ROWS] for name, values in coded.items()}
            for first in range(0, len(lines), BLOCK_ROWS)
        )

    def distinct(self, columns: Sequence[str]) -> tuple[str, list[tuple[str, ...]], Array]:
        """A column that numbers the combinations of these, with the texts and the rows of each number."""
        name = " ".join(columns)
        if len(columns) == 1:
            return name, [(text,) for text in self._codes[name].of], self._codes[name].rows
        texts = [np.array(list(self._codes[column].of), object) for column in columns]

        def combined(block: Batch) -> Array:
            parts = [block[column] for column in columns]
            positions = numbered(*parts)
            examples = np.flatnonzero(is_first_of(positions))
            cells = (known[part[examples]] for known, part in zip(texts, parts, strict=True))
            return self._codes[name].add(list(zip(*cells, strict=True)), positions)

        if name not in self._codes:
            self.put(name, map(combined, self.blocks()))
        return name, list(self._codes[name].of), self._codes[name].rows

    def put(self, name: str, blocks: Iterable[Array]) -> None:
        """Add a column, or replace one from which the blocks may be made."""
        for values in blocks:
            self._scratch.append("new", values)
        self._scratch.chunks[name] = self._scratch.chunks.pop("new")

    def sort(self, order: str) -> None:
        """Put the copy in an order, given as SQL on its columns."""
        names = list(dict.fromkeys([*self._scratch.chunks, "record"]))

        def columns(block: Batch) -> dict[str, Any]:
            stored = {name: block.arrow(name) if name.endswith("_text") else block[name] for name in names}
            return stored | {"row": np.arange(block.first, block.end)}

        self.show(columns)
        select = f"SELECT * EXCLUDE (row) FROM staged ORDER BY {order}"
        with closing(streamed(self._connection, select, BLOCK_ROWS)) as blocks:
            self._store(self._coded(dict(zip(names, block.columns, strict=True))) for block in blocks)

    def show(self, columns: Callable[[Batch], dict[str, Any]]) -> None:
        """Let SQL read these columns of each block as `staged`."""
        self._connection.register("staged", Stream(lambda: map(columns, self.blocks())))

    def _coded(self, columns: dict[str, Any]) -> dict[str, Any]:
        """Arrow columns as they are stored: dictionaries as codes, and numbers narrowed."""
        import pyarrow as pa

        def coded(name: str, column: Any) -> Any:
            if isinstance(column, pa.ChunkedArray):
                column = column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()
            if isinstance(column, pa.DictionaryArray):
                return self._codes[name].add(column.dictionary.to_pylist(), column.indices.to_numpy())
            return narrowed(column.to_numpy()) if column.type == pa.int64() else column

        return {name: coded(name, column) for name, column in columns.items()}

    def _store(self, blocks: Iterable[dict[str, Any]]) -> None:
        """Replace the copy, from which the blocks may be made."""
        scratch, length = Scratch(self._workdir), 0
        try:
            for block in blocks:
                length += len(block["household"])
                for name, values in block.items():
                    scratch.append(name, values)
            scratch, self._scratch, self.length = self._scratch, scratch, length
        finally:
            scratch.close()


def staged_name(columns: Sequence[str], column: str) -> str:
    """A column that was inferred, and so is not among the table's, keeps its own."""
    return f"c{columns.index(column)}" if column in columns else column


def _named(table: PreparedTable, columns: Iterable[str]) -> list[str]:
    return [staged_name(table.columns, column) for column in columns]


def _positions(table: PreparedTable, plan: Plan) -> dict[str, list[str]]:
    return {name: _named(table, reading.columns) for name, reading in plan.fields.items()}
