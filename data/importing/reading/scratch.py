"""A table in a temporary file, written a block at a time and read by column and range of rows."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import SpooledTemporaryFile
from threading import Lock
from typing import Any, NamedTuple

import numpy as np

from data.files.limits import MB
from data.importing.reading.arrays import Array

_HELD_IN_MEMORY = 32 * MB


class _Chunk(NamedTuple):
    end: int  # The row after its last.
    offset: int
    size: int
    schema: Any  # Each has its own, so that its numbers can be as narrow as they allow.


class Scratch:
    def __init__(self, folder: Path) -> None:
        self._file = SpooledTemporaryFile(_HELD_IN_MEMORY, dir=str(folder))  # noqa: SIM115
        self._lock = Lock()
        self.chunks: dict[str, list[_Chunk]] = defaultdict(list)

    def append(self, name: str, values: Any) -> None:
        """Add a NumPy or Arrow array to the end of a column."""
        import pyarrow as pa

        batch = pa.record_batch([values], [name])
        content, chunks = batch.serialize(), self.chunks[name]
        with self._lock:
            offset = self._file.seek(0, 2)
            self._file.write(content)
        chunks.append(
            _Chunk(len(values) + (chunks[-1].end if chunks else 0), offset, len(content), batch.schema)
        )

    def read(self, name: str, first: int, end: int) -> list[Any]:
        """The Arrow arrays that hold the rows from `first` up to `end`."""
        import pyarrow as pa

        chunks, parts = self.chunks[name], []
        while first < end:
            chunk = chunks[bisect_right(chunks, first, key=lambda chunk: chunk.end)]
            with self._lock:
                self._file.seek(chunk.offset)
                content = self._file.read(chunk.size)
            values = pa.ipc.read_record_batch(pa.py_buffer(content), chunk.schema)[0]
            parts.append(values.slice(first - (chunk.end - len(values)), end - first))
            first = chunk.end
        return parts

    def close(self) -> None:
        self._file.close()


class Batch:
    """Consecutive rows of a scratch table."""

    def __init__(self, scratch: Scratch, first: int, end: int) -> None:
        self._scratch, self.first, self.end = scratch, first, end

    def __len__(self) -> int:
        return self.end - self.first

    def __getitem__(self, name: str) -> Array:
        if name == "record" and name not in self._scratch.chunks:
            return np.arange(self.first, self.end)
        return np.concatenate([part.to_numpy() for part in self._scratch.read(name, self.first, self.end)])

    def part(self, rows: range) -> "Batch":
        return Batch(self._scratch, self.first + rows.start, self.first + rows.stop)

    def arrow(self, name: str) -> Any:
        """A column that may hold text."""
        import pyarrow as pa

        return pa.concat_arrays(self._scratch.read(name, self.first, self.end))


class Stream:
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
