"""Reading a large CSV in blocks, on several cores, with each distinct text of a block held once.

It costs half as much as DuckDB's scan, which allows for quotation marks and spells out every cell.
"""

import os
from collections import deque
from collections.abc import Callable, Collection, Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import IO, Any, TypeVar

import numpy as np

from data.files.limits import MB
from data.files.prepared import PreparedTable

S = TypeVar("S")
T = TypeVar("T")
BLOCK_BYTES = 16 * MB
_PARSED_BYTES = MB  # At a time, so that the work stays in the processor's cache.
_MOST_THREADS = 4  # More would only queue behind the one that takes the blocks.


class NotPlainError(Exception):
    """The file has a quotation mark or a fault, so a line break may not be the end of a row."""


def read_blocks(
    table: PreparedTable, texts: Collection[str], unique: Collection[str], convert: Callable[[Any], T]
) -> Generator[T, None, None]:
    """In order, what `convert` makes of each block, an Arrow table.

    Columns are named as in `table.scan`, but an empty cell is empty text. `texts` repeat often, and `unique`
    seldom.
    """
    import pyarrow as pa
    from pyarrow import csv

    names = [f"c{position}" for position in range(len(table.columns))]
    types = dict.fromkeys([*texts, *unique], pa.string())

    def read(block: bytes) -> T:
        if b'"' in block or b"\0" in block:  # `encoded` pads with NUL.
            raise NotPlainError
        try:
            rows = csv.read_csv(
                pa.BufferReader(block),
                csv.ReadOptions(use_threads=False, block_size=_PARSED_BYTES, column_names=names),
                csv.ParseOptions(delimiter=table.separator, quote_char=False),
                csv.ConvertOptions(
                    column_types=types, include_columns=list(types), check_utf8=not block.isascii()
                ),
            )
        except pa.ArrowInvalid as error:
            raise NotPlainError from error
        # Arrow can make dictionaries as it parses, but takes twice as long over them.
        columns = {name: rows[name] if name in unique else encoded(rows[name]) for name in types}
        return convert(pa.table(columns).combine_chunks())

    with table.path.open("rb") as file:
        for _ in range(table.lines_before_data):
            file.readline()
        yield from map_ahead(read, line_blocks(file, BLOCK_BYTES))


def encoded(column: Any) -> Any:
    """As a dictionary. Most columns hold two bytes at most, which index a table faster than Arrow hashes."""
    import pyarrow as pa

    if any(np.diff(_starts_and_bytes(chunk)[0]).max(initial=0) > 2 for chunk in column.chunks):
        return column.dictionary_encode()
    starts, content = _starts_and_bytes(column.combine_chunks())
    padded = np.zeros(len(content) + 2, np.uint16)
    padded[:-2] = content
    pairs = (padded[:-1] | padded[1:] << 8).take(starts[:-1])
    keys = (pairs & (1 << 8 * np.diff(starts)) - 1).astype(np.intp)
    is_met = np.zeros(1 << 16, bool)
    is_met[keys] = True
    met, codes = np.flatnonzero(is_met), np.empty(1 << 16, np.int32)
    codes[met] = np.arange(len(met))
    texts = [key.to_bytes(2, "little").rstrip(b"\0") for key in met.tolist()]
    return pa.DictionaryArray.from_arrays(codes.take(keys), pa.array(texts, pa.string()), safe=False)


def _starts_and_bytes(texts: Any) -> tuple[Any, Any]:
    """Of an Arrow array that is not a slice, without copying. The last start is the end of the bytes."""
    _, offsets, content = texts.buffers()
    starts = np.frombuffer(offsets, np.int32, len(texts) + 1)
    return starts, np.frombuffer(content, np.uint8, starts[-1])


def map_ahead(work: Callable[[S], T], items: Iterable[S]) -> Generator[T, None, None]:
    """As `map`, on several cores. Few items are held at once."""
    threads = min(os.cpu_count() or 1, _MOST_THREADS)
    pending: deque[Future[T]] = deque()
    with ThreadPoolExecutor(threads) as pool:
        for item in items:
            pending.append(pool.submit(work, item))
            if len(pending) > threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()


def line_blocks(file: IO[bytes], size: int) -> Iterator[bytes]:
    """The rest of the file, `size` bytes at a time and on to the end of the line."""
    while True:
        # Finding the end first saves copying the block to add the rest of its last line.
        start = file.tell()
        file.seek(start + size)
        rest = len(file.readline(MB))
        file.seek(start)
        if not (block := file.read(size + rest)):
            return
        yield block
