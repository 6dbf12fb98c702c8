"""Write simulated records to a file, one chunk at a time."""

from collections.abc import Callable, Iterable
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet

from data.files.outputs import replacing
from estimators.errors import InputError

ENDINGS = (".csv", ".csv.gz", ".parquet")


def check_destination(path: Path) -> None:
    if not path.name.lower().endswith(ENDINGS):
        raise InputError(f"Cannot tell what to write to '{path}'. End its name with {', '.join(ENDINGS)}.")
    if path.is_dir():
        raise InputError(f"'{path}' is a folder. Give the name of a file.")
    if not path.parent.is_dir():
        raise InputError(f"The folder '{path.parent}' does not exist. Create it, or write somewhere else.")


def write_tables(
    tables: Iterable[pa.Table], path: Path, progress: Callable[[int], None] | None = None
) -> None:
    """The file appears only when it is complete. `progress` is told the rows of each table written."""
    check_destination(path)
    with replacing(path) as partial, ExitStack() as stack:
        writer = None
        for table in tables:
            writer = writer or _open_writer(stack, partial, path.suffix.lower(), table.schema)
            writer.write_table(table)
            if progress:
                progress(len(table))


def _open_writer(stack: ExitStack, path: Path, suffix: str, schema: pa.Schema) -> Any:
    if suffix == ".parquet":
        return stack.enter_context(pyarrow.parquet.ParquetWriter(path, schema, compression="zstd"))
    stream = stack.enter_context(pa.output_stream(path, compression="gzip" if suffix == ".gz" else None))
    stream.write(",".join(schema.names).encode() + b"\n")
    options = pyarrow.csv.WriteOptions(include_header=False, quoting_style="none", batch_size=16_384)
    return stack.enter_context(pyarrow.csv.CSVWriter(stream, schema, write_options=options))
