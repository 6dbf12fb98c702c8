"""Reading a table once, into a compact scratch copy that the later steps read a batch of rows at a time.

Its columns `c0`, `c1` ... hold a number for each distinct text, and identifiers become numbers too. A row's
`record` is its position in the user's table, which differs from its position here once the copy is sorted.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import closing
from pathlib import Path
from threading import Lock
from typing import Any, TypeVar

import duckdb
import numpy as np

from data.files.blocks import NotPlainError, encoded, map_ahead, read_blocks
from data.files.limits import MB
from data.files.prepared import PreparedTable
from data.importing.planning.layout import IDENTIFIERS, Plan
from data.importing.reading.arrays import Array, firsts, narrowed, numbered
from data.importing.reading.database import ScanError, scanning, streamed
from data.importing.reading.identifiers import MACROS, Derived, Deriver, household, numbers, select_derived
from data.importing.reading.scratch import Scratch

T = TypeVar("T")
Report = Callable[[float], None]
_LARGE_BYTES = 8 * MB
BLOCK_ROWS = 250_000


class Tally:
    """Numbers a column's distinct values as they are met, on any thread, and counts the rows of each."""

    def __init__(self) -> None:
        self.codes: dict[Any, int] = {}
        self.rows = np.zeros(0, np.int64)
        self._lock = Lock()

    def add(self, values: Sequence[Hashable], positions: Array) -> Array:
        """The codes of rows, given their positions in `values`."""
        positions = positions.astype(np.intp)
        rows = np.bincount(positions, minlength=len(values))
        with self._lock:
            codes = np.array([self.codes.setdefault(value, len(self.codes)) for value in values])
            self.rows = np.append(self.rows, np.zeros(len(self.codes) - len(self.rows), np.int64))
            np.add.at(self.rows, codes, rows)
        return narrowed(codes).take(positions)


class Batch:
    """Consecutive rows of the copy."""

    def __init__(self, scratch: Scratch, first: int, end: int) -> None:
        self._scratch, self.first, self.end = scratch, first, end

    def __len__(self) -> int:
        return self.end - self.first

    def __getitem__(self, name: str) -> Array:
        if name == "record" and name not in self._scratch.chunks:
            return np.arange(self.first, self.end)
        return np.concatenate([part.to_numpy() for part in self._scratch.read(name, self.first, self.end)])

    def written(self, identifier: str) -> Any:
        """`household` or `person` as Arrow text, if they were kept."""
        import pyarrow as pa

        return pa.concat_arrays(self._scratch.read(f"{identifier}_text", self.first, self.end))


class Staging:
    def __init__(self, connection: duckdb.DuckDBPyConnection, workdir: Path) -> None:
        self._connection = connection
        self._workdir = workdir
        self._scratch = Scratch(workdir)
        self._tallies: dict[str, Tally] = defaultdict(Tally)
        self.rows = 0  # As read from the table.
        self.length = 0  # Of the copy, from which repeated rows may have been left out.
        connection.execute(MACROS)

    def close(self) -> None:
        self._scratch.close()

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
            self._tallies.clear()
            self._store(blocks)

        self._scan(table, texts, derived, report, self._coded, keep)

    def read_texts(self, table: PreparedTable, columns: list[str], report: Report) -> Any:
        """The columns as an Arrow table of dictionaries, for `write_lines` to take back once arranged."""
        import pyarrow as pa

        names = _named(table, columns)
        return self._scan(table, names, [], report, pa.table, pa.concat_tables).rename_columns(columns)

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
            return name, [(text,) for text in self._tallies[name].codes], self._tallies[name].rows
        texts = [np.array(list(self._tallies[column].codes), object) for column in columns]

        def combined(block: Batch) -> Array:
            parts = [block[column] for column in columns]
            positions = numbered(*parts)
            examples = np.flatnonzero(firsts(positions))
            cells = (known[part[examples]] for known, part in zip(texts, parts, strict=True))
            return self._tallies[name].add(list(zip(*cells, strict=True)), positions)

        if name not in self._tallies:
            self.put(name, map(combined, self.blocks()))
        return name, list(self._tallies[name].codes), self._tallies[name].rows

    def put(self, name: str, blocks: Iterable[Array]) -> None:
        """Add a column, or replace one from which the blocks may be made."""
        for values in blocks:
            self._scratch.append("new", values)
        self._scratch.chunks[name] = self._scratch.chunks.pop("new")

    def sort(self, order: str) -> None:
        """Put the copy in an order, given as SQL on its columns."""
        names = list(dict.fromkeys([*self._scratch.chunks, "record"]))
        self.show(
            lambda block: (
                {
                    name: block.written(name.removesuffix("_text")) if name.endswith("_text") else block[name]
                    for name in names
                }
                | {"row": np.arange(block.first, block.end)}
            )
        )
        blocks = streamed(
            self._connection, f"SELECT * EXCLUDE (row) FROM staged ORDER BY {order}", BLOCK_ROWS
        )
        self._store(self._coded(dict(zip(names, block.columns, strict=True))) for block in blocks)

    def show(self, columns: Callable[[Batch], dict[str, Any]]) -> None:
        """Let SQL read these columns of each block as `staged`."""
        self._connection.register("staged", _Stream(lambda: map(columns, self.blocks())))

    def _scan(
        self,
        table: PreparedTable,
        texts: list[str],
        derived: list[Derived],
        report: Report,
        convert: Callable[[dict[str, Any]], Any],
        keep: Callable[[Iterable[Any]], T],
    ) -> T:
        """`keep` what `convert` makes of each block's columns, and make sure that no line is lost."""
        used = sorted({*texts, *(column for one in derived for column in one.columns)})

        def counted(blocks: Iterable[tuple[int, Any]]) -> Iterator[Any]:
            self.rows = 0
            for rows, converted in blocks:
                self.rows += rows
                report(min(1, self.rows / max(1, table.lines)))
                yield converted
            if not table.accounts_for(self.rows):
                raise ScanError

        if table.format == "csv" and (not table.is_checked or table.path.stat().st_size > _LARGE_BYTES):
            derivers = {one.name: Deriver(self._connection, one) for one in derived}
            ids = [column for one in derived[:1] for column in one.columns if column not in texts]

            def from_block(block: Any) -> tuple[int, Any]:
                columns = {name: derive(block) for name, derive in derivers.items()}
                return len(block), convert(columns | {name: block[name] for name in texts})

            try:
                with closing(read_blocks(table, used, ids, from_block)) as blocks:
                    return keep(counted(blocks))
            except NotPlainError:
                pass

        def from_scan(block: Any) -> tuple[int, Any]:
            columns = {one.name: block[one.name] for one in derived}
            return len(block), convert(columns | {name: encoded(block[name].fill_null("")) for name in texts})

        as_text = ", ".join(f"{column}::VARCHAR AS {column}" for column in used)
        select = select_derived(derived, f"(SELECT {as_text} FROM {table.scan})", texts)
        with (
            scanning(),
            closing(map_ahead(from_scan, streamed(self._connection, select, BLOCK_ROWS))) as blocks,
        ):
            return keep(counted(blocks))

    def _coded(self, columns: dict[str, Any]) -> dict[str, Any]:
        """Arrow columns as they are stored: dictionaries as codes, and numbers narrowed."""
        import pyarrow as pa

        def coded(name: str, column: Any) -> Any:
            if isinstance(column, pa.ChunkedArray):
                column = column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()
            if isinstance(column, pa.DictionaryArray):
                return self._tallies[name].add(column.dictionary.to_pylist(), column.indices.to_numpy())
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


class _Stream:
    """What DuckDB takes for an Arrow table that it can read many times."""

    def __init__(self, blocks: Callable[[], Iterator[dict[str, Any]]]) -> None:
        import pyarrow as pa

        fields = pa.record_batch(next(blocks())).schema
        self._blocks = blocks
        self._schema = pa.schema(
            field.with_type(pa.int64()) if pa.types.is_signed_integer(field.type) else field
            for field in fields
        )

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        import pyarrow as pa

        batches = (pa.record_batch(block).cast(self._schema) for block in self._blocks())
        return pa.RecordBatchReader.from_batches(self._schema, batches).__arrow_c_stream__()


def _named(table: PreparedTable, columns: Iterable[str]) -> list[str]:
    return [f"c{table.columns.index(column)}" for column in columns]


def _positions(table: PreparedTable, plan: Plan) -> dict[str, list[str]]:
    return {name: _named(table, reading.columns) for name, reading in plan.fields.items()}
