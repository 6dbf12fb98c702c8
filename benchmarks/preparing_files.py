"""What it costs to get a census file ready for DuckDB, beside DuckDB's own scan of it."""

import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import duckdb

from benchmarks.results import Result, main
from data.files.limits import MB, size_text
from data.files.prepare import prepare, repair


def _cpu_seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def run(quick: bool) -> Iterator[Result]:
    rows = "".join(
        f"{n // 5},{n % 5},F,{n % 80},married,Daughter,Cotton weaver,Oldham\n" for n in range(20_000)
    )
    with tempfile.TemporaryDirectory() as folder, duckdb.connect() as connection:
        path, work = Path(folder) / "census.csv", Path(folder) / "work"
        with path.open("w", newline="") as file:
            file.write("household,person,sex,age,marital_status,relationship,occupation,area\n")
            while file.tell() < (10 if quick else 120) * MB:
                file.write(rows)
        size = size_text(path.stat().st_size)
        [table] = prepare(path, work)
        scan = _cpu_seconds(
            lambda: connection.execute(f"SELECT max(COLUMNS(*)) FROM {table.scan}").fetchall()
        )
        for name, step in (
            ("Pass on", lambda: prepare(path, work)),
            ("Rewrite", lambda: repair(table, work)),
        ):
            seconds = _cpu_seconds(step)
            yield Result(
                f"{name} a CSV of {size}",
                f"{seconds:.2f} CPU s, {seconds / scan:.2f} x",
                f"DuckDB's scan, {scan:.2f} CPU s",
            )


if __name__ == "__main__":
    main(run)
