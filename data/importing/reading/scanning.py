"""Going through a prepared table in blocks of Arrow columns, and making sure that no line is lost."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, suppress
from typing import Any, TypeVar

import duckdb

from data.files.blocks import NotPlainError, encoded, map_ahead, read_blocks
from data.files.limits import MB
from data.files.prepared import PreparedTable
from data.importing.reading.database import ScanError, scanning, streamed
from data.importing.reading.identifiers import Derived, Deriver, select_derived

T = TypeVar("T")
Report = Callable[[float], None]
BLOCK_ROWS = 250_000
_LARGE_BYTES = 8 * MB


def scan_table(
    connection: duckdb.DuckDBPyConnection,
    table: PreparedTable,
    texts: list[str],
    derived: list[Derived],
    report: Report,
    convert: Callable[[dict[str, Any]], Any],
    keep: Callable[[Iterable[Any]], T],
) -> T:
    """`keep` what `convert` makes of each block's `derived` columns and `texts`, which are dictionaries.

    `convert` runs on any thread. `keep` is called again, from the start, if the quick way through fails.
    """
    used = sorted({*texts, *(column for one in derived for column in one.columns)})

    def counted(blocks: Iterable[tuple[int, Any]]) -> Iterator[Any]:
        total = 0
        for rows, converted in blocks:
            total += rows
            report(min(1, total / max(1, table.lines)))
            yield converted
        if not table.accounts_for(total):
            raise ScanError

    if table.format == "csv" and (not table.is_checked or table.path.stat().st_size > _LARGE_BYTES):
        derivers = {one.name: Deriver(connection, one) for one in derived}
        ids = [column for one in derived[:1] for column in one.columns if column not in texts]

        def from_block(block: Any) -> tuple[int, Any]:
            columns = {name: derive(block) for name, derive in derivers.items()}
            return len(block), convert(columns | {name: block[name] for name in texts})

        with suppress(NotPlainError), closing(read_blocks(table, used, ids, from_block)) as blocks:
            return keep(counted(blocks))

    def from_scan(block: Any) -> tuple[int, Any]:
        columns = {one.name: block[one.name] for one in derived}
        return len(block), convert(columns | {name: encoded(block[name].fill_null("")) for name in texts})

    as_text = ", ".join(f"{column}::VARCHAR AS {column}" for column in used)
    select = select_derived(derived, f"(SELECT {as_text} FROM {table.scan})", texts)
    with (
        scanning(),
        closing(streamed(connection, select, BLOCK_ROWS)) as scanned,
        closing(map_ahead(from_scan, scanned)) as blocks,
    ):
        return keep(counted(blocks))
