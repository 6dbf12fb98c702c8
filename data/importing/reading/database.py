"""The scratch database of an import, which spills to disk beyond a memory limit."""

import json
import re
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import Any

import duckdb

from data.library.store import is_disk_full
from estimators.errors import InputError, Remedy

DEFAULT_MEMORY_LIMIT = "2GB"
_serial = count()


class ScanError(Exception):
    """DuckDB could not read a user's table as it stands."""


@contextmanager
def scanning() -> Iterator[None]:
    try:
        yield
    except (duckdb.OutOfMemoryException, duckdb.BinderException, duckdb.ParserException):
        raise
    except duckdb.Error as error:
        if is_disk_full(error):
            raise
        raise ScanError from error


def set_list(connection: duckdb.DuckDBPyConnection, values: Sequence[object], kind: str) -> str:
    """SQL for a constant list. Its values are passed as data, whatever text they hold."""
    name = f"list_{next(_serial)}"
    connection.execute(
        f"""SET VARIABLE {name} = from_json(?, '["VARCHAR"]')::{kind}[]""", [json.dumps(values)]
    )
    return f"getvariable('{name}')"


def quoted(text: str | Path) -> str:
    return "'" + str(text).replace("'", "''") + "'"


@contextmanager
def scratch_database(workdir: Path, memory_limit: str | None = None) -> Iterator[duckdb.DuckDBPyConnection]:
    limit = memory_limit or DEFAULT_MEMORY_LIMIT
    if not re.fullmatch(r"[0-9]{1,6}(\.[0-9]+)? ?[MGT]i?B", limit, re.IGNORECASE):
        raise InputError(f"'{limit}' is not an amount of memory. Write it like 500MB or 4GB.")
    try:
        with duckdb.connect(
            config={"memory_limit": limit, "temp_directory": str(workdir / "spill")}
        ) as connection:
            # With less, a streamed scan keeps stopping its threads.
            connection.execute("SET streaming_buffer_size = '128MB'")
            # Scratch tables are read once or twice, which does not repay packing them.
            connection.execute("SET force_compression = 'uncompressed'")
            connection.execute("SET enable_progress_bar = false")
            yield connection
    except duckdb.OutOfMemoryException as error:
        raise InputError(
            f"The work does not fit in {limit} of memory and the free disk space. Import the census in "
            "parts and merge them.",
            Remedy("Or allow more", "memory-limit", placeholder="SIZE"),
        ) from error


def streamed(connection: duckdb.DuckDBPyConnection, select: str, rows: int) -> Generator[Any, None, None]:
    """A query's result as Arrow tables of so many rows."""
    import pyarrow as pa

    try:
        with connection.sql(select).to_arrow_reader(rows) as reader:
            for batch in reader:
                yield pa.Table.from_batches([batch])
    except OSError as error:  # Arrow passes on only the words of DuckDB's error.
        kind = duckdb.OutOfMemoryException if "Out of Memory" in str(error)[:20] else duckdb.IOException
        raise kind(str(error)) from error
