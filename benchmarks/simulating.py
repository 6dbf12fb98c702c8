"""Time and memory of `simulate` at the size of the 1911 census: `python -m benchmarks.simulating`."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.results import Result, main

MOST_GIGABYTES = 4
_BYTES_PER_RSS_UNIT = 1 if sys.platform == "darwin" else 1024


def simulate(persons: int, out: Path) -> tuple[float, float]:
    """CPU seconds and peak gigabytes of the command, in a process of its own."""
    command = [sys.executable, "-c", "from fertility_explorer.cli import main; main()", "simulate"]
    process = subprocess.Popen([*command, "--persons", str(persons), "--out", str(out)])
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"simulate ended with status {status}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * _BYTES_PER_RSS_UNIT / 1e9


def run(quick: bool) -> Iterator[Result]:
    persons = 1_000_000 if quick else 36_000_000
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder) / "census.csv"
        _, small_peak = simulate(persons // 36, out)
        seconds, peak = simulate(persons, out)
        yield Result(
            f"Simulate {persons:,} persons ({out.stat().st_size / 1e9:.1f} GB of CSV)",
            f"{peak:.2f} GB at the peak, {peak / small_peak:.1f}x; {seconds:.0f} s of CPU",
            f"{persons // 36:,} persons: {small_peak:.2f} GB",
            f"under {MOST_GIGABYTES} GB",
            peak < MOST_GIGABYTES,
        )


if __name__ == "__main__":
    main(run)
