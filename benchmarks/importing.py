"""Importing a simulated full-count census, beside DuckDB reading it and pandas counting it.

Each figure is one run of a whole process, start to exit. The full run needs 6 GB of scratch disk.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from benchmarks.results import Result, main, say

_ROOT = Path(__file__).parent.parent
_COMMAND = ("-c", "from fertility_explorer.cli import main; main()")
_MANY_AREAS = 2000


@dataclass(frozen=True)
class _Cost:
    seconds: float
    cpu_seconds: float
    gigabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s ({self.cpu_seconds:.0f} s of CPU), {self.gigabytes:.2f} GB"


def _measure(*arguments: object) -> _Cost:
    """This process must stay small: a child's peak memory starts from its parent's."""
    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        process = subprocess.Popen(
            [sys.executable, *map(str, arguments)], cwd=_ROOT, stdout=output, stderr=output
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            output.seek(0)
            raise RuntimeError(f"{arguments} failed:\n{output.read().decode()}")
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return _Cost(seconds, usage.ru_utime + usage.ru_stime, peak_bytes / 1e9)


class _Census:
    """One simulated file at a time."""

    def __init__(self, folder: Path) -> None:
        self._path, self._library = folder / "census.csv", folder / "library"

    def simulate(self, persons: int, areas: int = 50) -> None:
        say(f"Simulating {persons:,} persons in {areas:,} areas")
        self._path.unlink(missing_ok=True)
        _measure(*_COMMAND, "simulate", "--persons", persons, "--areas", areas, "--out", self._path)
        # Otherwise the next measurement competes with the writing of this file to disk.
        os.sync()

    def imported(self, *options: str) -> _Cost:
        say(" ".join(["Importing", *options]))
        return _measure(
            *_COMMAND,
            "import",
            self._path,
            "--name",
            "census",
            "--replace",
            "--library",
            self._library,
            *options,
        )

    def baseline(self, name: str) -> _Cost:
        say(f"Baseline: {name}")
        return _measure("-m", "benchmarks.import_baselines", name, self._path)

    def check_against_pandas(self) -> None:
        _measure("-m", "benchmarks.import_baselines", "compare", self._path, self._library / "census")


def run(quick: bool) -> Iterator[Result]:
    small = 100_000 if quick else 3_600_000
    large = 10 * small

    def result(work: str, figure: str, baseline: str, target: str, is_met: bool) -> Result:
        # At the size of a quick run, starting Python is most of the time.
        return Result(work, figure, baseline, target, None if quick else is_met)

    def growth(areas: str, before: _Cost, after: _Cost) -> Result:
        ratio = after.seconds / before.seconds
        work = f"Growth from {small:,} to {large:,} persons, {areas} areas"
        return result(work, f"{after}: {ratio:.1f}x the time", str(before), "At most 12x", ratio <= 12)

    with tempfile.TemporaryDirectory() as folder:
        census = _Census(Path(folder))
        census.simulate(small)
        with_pointers, pandas, reading = (
            census.imported(),
            census.baseline("pandas"),
            census.baseline("duckdb"),
        )
        census.check_against_pandas()
        speed, memory = pandas.seconds / with_pointers.seconds, with_pointers.gigabytes / pandas.gigabytes
        work = f"Import {small:,} persons"
        yield result(
            f"{work}: time",
            f"{with_pointers}: {speed:.2f}x as fast",
            f"pandas, same counts: {pandas}. DuckDB only reading the file: {reading.seconds:.1f} s",
            "At least 3x as fast",
            speed >= 3,
        )
        yield result(
            f"{work}: memory",
            f"{memory:.2f} of pandas's",
            f"{pandas.gigabytes:.2f} GB",
            "At most half",
            memory <= 0.5,
        )

        by_rule = census.imported("--ignore-pointers")
        ratio = by_rule.seconds / with_pointers.seconds
        yield result(
            f"{work} without pointers",
            f"{by_rule}: {ratio:.1f}x the time",
            f"With them: {with_pointers}",
            "At most 3x",
            ratio <= 3,
        )

        census.simulate(large)
        reading, full = census.baseline("duckdb"), census.imported()
        ratio, work = full.seconds / reading.seconds, f"Import {large:,} persons"
        yield result(
            f"{work}: time",
            f"{full}: {ratio:.1f}x the time",
            f"DuckDB reading every column: {reading}",
            "At most 4x",
            ratio <= 4,
        )
        yield result(f"{work}: memory", f"{full.gigabytes:.2f} GB", "", "At most 4 GB", full.gigabytes <= 4)
        yield growth("50", with_pointers, full)

        census.simulate(small, _MANY_AREAS)
        before = census.imported()
        census.simulate(large, _MANY_AREAS)
        yield growth(f"{_MANY_AREAS:,}", before, census.imported())


if __name__ == "__main__":
    main(run)
