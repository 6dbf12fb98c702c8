"""Parquet, Stata and SPSS files, which name their own columns."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from data.files.containers import UnpackedFile
from data.files.limits import Limits, check_columns
from data.files.workbooks import cell_text
from estimators.errors import InputError

ValueLabels = dict[str, dict[str, str]]  # Column to code to label.
_CELLS_AT_A_TIME = 4_000_000


@contextmanager
def _reading(name: str, kind: str, errors: tuple[type[Exception], ...]) -> Iterator[None]:
    try:
        yield
    except errors as error:
        if isinstance(error, InputError) or getattr(error, "errno", None):
            raise
        raise InputError(
            f"{name} cannot be read as {kind}: it is damaged or cut short. Export it again, or save it as "
            "CSV."
        ) from error


def read_parquet_rows(
    path: Path, name: str, limits: Limits, most: int
) -> tuple[list[str], list[list[str]], int]:
    """The headings, up to `most` rows as text, and the number of all rows."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    with _reading(name, "Parquet", (pa.ArrowException, OSError, ValueError)), pq.ParquetFile(path) as file:
        headings = file.schema_arrow.names
        check_columns(name, len(headings), limits)
        rows: list[list[str]] = []
        for batch in file.iter_batches(batch_size=min(most, 10_000)):
            columns = [map(cell_text, column.to_pylist()) for column in batch.columns]
            rows.extend(map(list, zip(*columns, strict=True)))
            if len(rows) >= most:
                break
        return headings, rows[:most], file.metadata.num_rows


def write_text_parquet(target: Path, headings: Sequence[str], chunks: Iterator[list[Any]]) -> None:
    """Write chunks of Arrow text columns."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    schema = pa.schema([(heading, pa.string()) for heading in headings])
    with pq.ParquetWriter(target, schema) as writer:
        for columns in chunks:
            writer.write_table(pa.table(columns, schema=schema))


def convert_labelled(
    member: UnpackedFile, target: Path, limits: Limits, most_rows: int | None
) -> ValueLabels:
    """Copy the codes of a Stata or SPSS file to Parquet, a chunk at a time, and return their labels."""
    import pyreadstat

    is_stata = member.kind == "stata"
    read: Any = pyreadstat.read_dta if is_stata else pyreadstat.read_sav
    errors = (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, ValueError)

    def chunks(size: int) -> Iterator[list[Any]]:
        offset = 0
        while most_rows is None or offset < most_rows:
            frame, _ = read(
                str(member.path), row_offset=offset, row_limit=size, disable_datetime_conversion=True
            )
            if len(frame):
                yield [_as_text(frame[column]) for column in frame.columns]
            if len(frame) < size:
                if offset + len(frame) < (about.number_rows or 0):
                    raise ValueError("it has fewer rows than it declares")
                return
            offset += size

    with _reading(member.name, "a Stata file" if is_stata else "an SPSS file", errors):
        _, about = read(str(member.path), metadataonly=True)
        check_columns(member.name, len(about.column_names), limits)
        size = most_rows or _CELLS_AT_A_TIME // max(1, len(about.column_names))
        write_text_parquet(target, about.column_names, chunks(size))
    return {
        column: {cell_text(code): cell_text(label) for code, label in labels.items()}
        for column, labels in about.variable_value_labels.items()
    }


def _as_text(column: Any) -> Any:
    import pyarrow as pa

    values = pa.array(column, from_pandas=True)
    if pa.types.is_floating(values.type):
        # Both programs keep identifiers as floats, which must not come out as 1.2e+10.
        whole = column.dropna()
        if ((whole % 1 == 0) & (whole.abs() < 2**53)).all():
            values = values.cast(pa.int64())
    return values.cast(pa.string())
