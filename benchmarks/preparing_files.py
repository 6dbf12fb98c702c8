"""What it costs to get a census file ready for DuckDB, beside DuckDB's own scan, and how that grows."""

import shutil
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import duckdb

from benchmarks.results import Result, main
from data.files.limits import MB, size_text
from data.files.prepare import prepare
from data.files.spreadsheets import xlsx_bytes

_HEADINGS = "household,person,sex,age,marital_status,relationship,occupation,area\n"
_MOST_GROWTH = 12


def _in_a_code_page(text: str) -> bytes:
    """As Excel saves a CSV on Windows. Such a file must be rewritten, as must one with any other fault."""
    return text.replace("Oldham", "Søften").replace("\n", "\r\n").encode("cp1252")


def _people(count: int) -> str:
    return "".join(
        f"{n // 5},{n % 5},F,{n % 80},married,Daughter,Cotton weaver,Oldham\n" for n in range(count)
    )


def _cpu_seconds(work: Callable[[], object]) -> float:
    """The least of three runs, since the first also loads libraries."""

    def once() -> float:
        start = time.process_time()
        work()
        return time.process_time() - start

    return min(once() for _ in range(3))


def _preparing(content: bytes, folder: Path) -> float:
    path, work = folder / "census", folder / "work"
    path.write_bytes(content)
    seconds = _cpu_seconds(lambda: prepare(path, work))
    shutil.rmtree(work, ignore_errors=True)
    return seconds


def _growth(name: str, make: Callable[[int], bytes], rows: int, folder: Path) -> Result:
    small, large = (_preparing(make(count), folder) for count in (rows, 10 * rows))
    return Result(
        f"Prepare {name} of {10 * rows:,} rows",
        f"{large:.2f} CPU s, {large / small:.1f} x",
        f"A tenth of the rows, {small:.2f} CPU s",
        f"At most {_MOST_GROWTH} x",
        large <= _MOST_GROWTH * small,
    )


def _workbook(rows: int) -> bytes:
    lines = (_HEADINGS + _people(rows)).splitlines()
    return xlsx_bytes({"Census": [[int(c) if c.isdigit() else c for c in line.split(",")] for line in lines]})


def run(quick: bool) -> Iterator[Result]:
    block = _people(20_000)
    text = _HEADINGS + block * ((20 if quick else 60) * MB // len(block))
    with tempfile.TemporaryDirectory() as name, duckdb.connect() as connection:
        folder = Path(name)
        clean = folder / "clean"
        clean.write_text(text)
        [table] = prepare(clean, folder / "work")

        def beside_a_scan(work: str, content: bytes) -> Result:
            # Each has a scan of its own, since a shared machine's speed drifts.
            seconds = _preparing(content, folder)
            scan = _cpu_seconds(
                lambda: connection.execute(f"SELECT max(COLUMNS(*)) FROM {table.scan}").fetchall()
            )
            figure = f"{seconds:.2f} CPU s, {seconds / scan:.2f} x"
            return Result(work, figure, f"DuckDB's scan, {scan:.2f} CPU s", "", None)

        yield beside_a_scan(f"Pass on a clean CSV of {size_text(len(text))}", text.encode())
        yield beside_a_scan("Rewrite it from a code page", _in_a_code_page(text))
        rows = 30_000 if quick else 100_000
        yield _growth("a CSV in a code page", lambda n: _in_a_code_page(_HEADINGS + _people(n)), rows, folder)
        yield _growth("a workbook", _workbook, 2000 if quick else 10_000, folder)


if __name__ == "__main__":
    main(run)
