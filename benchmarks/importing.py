"""Importing a simulated full-count census, beside DuckDB reading it and pandas counting it.

Each figure is a whole process, start to exit, at its fastest in three rounds. The rounds take every job in
turn, since a shared machine's speed drifts, and the large import is set against the read just before it.
The full run needs 8 GB of scratch disk.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from benchmarks.results import Result, main, say

_ROOT = Path(__file__).parent.parent
_COMMAND = ("-c", "from fertility_explorer.cli import main; main()")
_AREAS = (50, 2000)
_ROUNDS = 3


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


def _simulate(folder: Path, persons: int, areas: int) -> Path:
    say(f"Simulating {persons:,} persons in {areas:,} areas")
    path = folder / f"{persons}-in-{areas}.csv"
    _measure(*_COMMAND, "simulate", "--persons", persons, "--areas", areas, "--out", path)
    return path


def _importing(path: Path, *options: str, name: str = "census") -> tuple[object, ...]:
    library = path.with_suffix("")
    return (*_COMMAND, "import", path, "--name", name, "--replace", "--library", library, *options)


def _baseline(name: str, *paths: Path) -> tuple[object, ...]:
    return ("-m", "benchmarks.import_baselines", name, *paths)


def _in_rounds(jobs: dict[str, Sequence[object]], rounds: int) -> dict[str, list[_Cost]]:
    costs: dict[str, list[_Cost]] = {name: [] for name in jobs}
    for _ in range(rounds):
        for name, arguments in jobs.items():
            # Otherwise the job competes with the writing of earlier files to disk.
            os.sync()
            costs[name].append(_measure(*arguments))
            say(f"{name}: {costs[name][-1]}")
    return costs


def _fastest(runs: list[_Cost]) -> _Cost:
    """With the most memory that any of the runs took."""
    return replace(min(runs, key=lambda run: run.seconds), gigabytes=max(run.gigabytes for run in runs))


def _costs(small: int, large: int, rounds: int) -> dict[str, list[_Cost]]:
    with tempfile.TemporaryDirectory() as folder:
        files = {
            f"{size}, {areas} areas": _simulate(Path(folder), persons, areas)
            for areas in _AREAS
            for size, persons in (("large", large), ("small", small))
        }
        large_file, small_file, *_ = files.values()
        jobs: dict[str, Sequence[object]] = {
            "pandas": _baseline("pandas", small_file),
            "by rule": _importing(small_file, "--ignore-pointers", name="by-rule"),
            "small, read": _baseline("duckdb", small_file),
            "large, read": _baseline("duckdb", large_file),
            **{name: _importing(path) for name, path in files.items()},
        }
        costs = _in_rounds(jobs, rounds)
        _measure(*_baseline("compare", small_file, small_file.with_suffix("") / "census"))
    return costs


def run(quick: bool) -> Iterator[Result]:
    small = 100_000 if quick else 3_600_000
    large = 10 * small
    runs = _costs(small, large, 1 if quick else _ROUNDS)
    costs = {name: _fastest(each) for name, each in runs.items()}

    def result(work: str, figure: str, baseline: str, target: str, is_met: bool) -> Result:
        # At the size of a quick run, starting Python is most of the time.
        return Result(work, figure, baseline, target, None if quick else is_met)

    name, work = f"large, {_AREAS[0]} areas", f"Import {large:,} persons"
    full = costs[name]
    ratios = [ours.seconds / read.seconds for ours, read in zip(runs[name], runs["large, read"], strict=True)]
    yield result(
        f"{work}: time",
        f"{full}: {', '.join(f'{ratio:.1f}x' for ratio in ratios)} the time",
        f"DuckDB reading every column: {costs['large, read']}",
        "Under 4x in every round",
        max(ratios) < 4,
    )
    yield result(f"{work}: memory", f"{full.gigabytes:.2f} GB", "", "At most 4 GB", full.gigabytes <= 4)

    ours, pandas, by_rule = costs[f"small, {_AREAS[0]} areas"], costs["pandas"], costs["by rule"]
    speed, memory = pandas.seconds / ours.seconds, ours.gigabytes / pandas.gigabytes
    work = f"Import {small:,} persons"
    yield result(
        f"{work}: time",
        f"{ours}: {speed:.1f}x as fast",
        f"pandas, same counts: {pandas}. DuckDB only reading the file: {costs['small, read'].seconds:.1f} s",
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
    ratio = by_rule.seconds / ours.seconds
    yield result(
        f"{work} without pointers",
        f"{by_rule}: {ratio:.1f}x the time",
        f"With them: {ours}",
        "At most 3x",
        ratio <= 3,
    )

    for areas in _AREAS:
        before, after = costs[f"small, {areas} areas"], costs[f"large, {areas} areas"]
        ratio = after.seconds / before.seconds
        work = f"Growth from {small:,} to {large:,} persons, {areas:,} areas"
        yield result(work, f"{after}: {ratio:.1f}x the time", str(before), "At most 12x", ratio <= 12)


if __name__ == "__main__":
    main(run)
