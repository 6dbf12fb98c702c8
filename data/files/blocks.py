"""Reading a large CSV in blocks, on several cores, with each distinct text of a block held once.

Copying such blocks costs a third less than copying DuckDB's scan, which spells out every cell.
"""

import os
from collections import deque
from collections.abc import Callable, Collection, Generator, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import IO, Any

from data.files.limits import MB
from data.files.prepared import PreparedTable

BLOCK_BYTES = 16 * MB
_MOST_THREADS = 4  # More would only queue behind the one that takes the blocks.


class NotPlainError(Exception):
    """The file has a quotation mark or a fault, so a line break may not be the end of a row."""


def read_blocks(
    table: PreparedTable, texts: Collection[str], unique: Collection[str], convert: Callable[[Any], Any]
) -> Generator[tuple[float, Any], None, None]:
    """In order, the share of the file read and what `convert` makes of each block, an Arrow table.

    Columns are named as in `table.scan`. `texts` repeat often, and `unique` seldom.
    """
    import pyarrow as pa
    from pyarrow import csv

    names = [f"c{position}" for position in range(len(table.columns))]
    types = dict.fromkeys(texts, pa.dictionary(pa.int32(), pa.string())) | dict.fromkeys(unique, pa.string())

    def read(block: bytes) -> Any:
        if b'"' in block:
            raise NotPlainError
        try:
            rows = csv.read_csv(
                pa.BufferReader(block),
                csv.ReadOptions(use_threads=False, block_size=len(block) + 1, column_names=names),
                csv.ParseOptions(delimiter=table.separator, quote_char=False),
                csv.ConvertOptions(
                    column_types=types,
                    include_columns=list(types),
                    null_values=[""],
                    strings_can_be_null=True,
                    check_utf8=not block.isascii(),
                ),
            )
        except pa.ArrowInvalid as error:
            raise NotPlainError from error
        return convert(rows)

    size, threads = table.path.stat().st_size, min(os.cpu_count() or 1, _MOST_THREADS)
    pending: deque[tuple[float, Future[Any]]] = deque()
    with table.path.open("rb") as file, ThreadPoolExecutor(threads) as pool:
        for _ in range(table.lines_before_data):
            file.readline()
        for block in line_blocks(file, BLOCK_BYTES):
            pending.append((file.tell() / size, pool.submit(read, block)))
            if len(pending) > threads:
                share, reading = pending.popleft()
                yield share, reading.result()
        for share, reading in pending:
            yield share, reading.result()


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
