"""The grids of cells in a modest file or upload, whatever its format."""

import io
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from data.files.columnar import convert_labelled, read_parquet_rows
from data.files.containers import UnpackedFile, Unpacker, scratch_file, unknown_format
from data.files.decoding import DecodedLines
from data.files.limits import LIMITS, size_text
from data.files.options import ReadOptions
from data.files.paths import reachable
from data.files.workbooks import read_sheets
from estimators.errors import InputError

TABLE_LIMITS = replace(
    LIMITS,
    unpacked_bytes=LIMITS.table_bytes,
    workbook_bytes=5 * LIMITS.table_bytes,
    workbook_cells=LIMITS.table_bytes,
)
MOST_ROWS = 500_000


@dataclass(frozen=True)
class Upload:
    name: str
    content: bytes


@contextmanager
def unpacked(source: Path | Upload) -> Iterator[tuple[list[UnpackedFile], Path]]:
    """The files in a modest source, which may be packed, and a scratch folder."""
    # On Windows a virus scanner may still hold a file of ours open.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        workdir = Path(folder)
        if isinstance(source, Upload):
            path = scratch_file(workdir)
            path.write_bytes(source.content)
        else:
            path = source = reachable(Path(source))
        if path.is_file():
            check_size(source.name, path.stat().st_size)
        members = Unpacker(workdir, TABLE_LIMITS).members(path, source.name)
        members = [
            m for m in members if m.kind not in ("other", "ddi") and not (m.is_from_zip and m.is_document)
        ]
        if not members:
            raise unknown_format(source.name)
        yield members, workdir


def check_size(name: str, size: int) -> None:
    if size > LIMITS.table_bytes:
        raise InputError(
            f"{name} is {size_text(size)}, and the limit for such a table is "
            f"{size_text(LIMITS.table_bytes)}. Keep only the rows that you need."
        )


@dataclass(frozen=True)
class SourceGrid:
    """A grid in a file, with either its cells or its lines."""

    name: str
    sheet: str = ""
    cells: Iterable[list[str]] = ()
    lines: DecodedLines | None = None
    notes: tuple[str, ...] = ()


def grids_in(member: UnpackedFile, workdir: Path, options: ReadOptions) -> Iterator[SourceGrid]:
    if member.kind == "text":
        yield SourceGrid(
            member.name,
            lines=DecodedLines(io.BytesIO(member.path.read_bytes()), member.name, options.encoding),
        )
    elif member.kind == "workbook":
        sheets = list(read_sheets(member, TABLE_LIMITS, options.sheet))
        for sheet in sheets:
            name = member.name if len(sheets) == 1 else f"{member.name}, sheet '{sheet.name}'"
            yield SourceGrid(name, sheet.name, sheet.rows, notes=sheet.notes)
    else:
        path = member.path
        if member.kind != "parquet":
            path = scratch_file(workdir)
            convert_labelled(member, path, TABLE_LIMITS, MOST_ROWS + 1)
        headings, rows, _ = read_parquet_rows(path, member.name, TABLE_LIMITS, MOST_ROWS + 1)
        yield SourceGrid(member.name, cells=[headings, *rows])
