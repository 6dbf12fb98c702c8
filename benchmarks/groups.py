"""What three groups of a dataset's own cost: in the import, on disk, and when a page asks for one."""

import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import duckdb

import fertility_explorer as fe
from benchmarks.results import Result, main, say
from data.analysis.fetching import fetch_counts
from data.library import Library
from data.selection import Selection
from data.selection.resolving import resolve
from data.simulation.chunks import simulate_records
from data.simulation.world import make_world
from data.simulation.writing import write_tables

# A household shares one of six religions. Literacy, of three kinds, and twelve birthplaces are by person.
_GROUPS = {
    "religion": "hash(household) % 6",
    "literacy": "hash(household, person) % 3",
    "birthplace": "hash(person, household, age) % 12",
}
_ROUNDS = 3


def _write_census(folder: Path, persons: int) -> Path:
    say(f"Simulating {persons:,} persons")
    plain, path = folder / "plain.parquet", folder / f"{persons}.csv"
    write_tables(simulate_records(make_world(1911), persons, 1), plain)
    columns = ", ".join(f"'Kind ' || {value} AS {name}" for name, value in _GROUPS.items())
    duckdb.read_parquet(str(plain)).project(f"*, {columns}").write_csv(str(path))
    return path


def _cpu_seconds(jobs: list[Callable[[], object]], rounds: int) -> list[float]:
    """Each job's least, from rounds that take the jobs in turn."""
    least = [float("inf")] * len(jobs)
    for _ in range(rounds):
        for at, job in enumerate(jobs):
            start = time.process_time()
            job()
            least[at] = min(least[at], time.process_time() - start)
    return least


def _results(folder: Path, persons: int, rounds: int) -> Iterator[Result]:
    path, library = _write_census(folder, persons), Library(folder / "library")

    def importing(name: str, groups: dict[str, str]) -> Callable[[], object]:
        return lambda: fe.import_census(path, name, library=library.folder, replace=True, groups=groups)

    def fetching(name: str, *where: str) -> Callable[[], object]:
        chosen = resolve(library, Selection(dataset=name, where=where))
        return lambda: fetch_counts(chosen)

    work = f"Three groups, {persons:,} persons"
    none, three = _cpu_seconds([importing("none", {}), importing("three", {g: g for g in _GROUPS})], rounds)
    yield Result(f"{work}: import", f"{three:.1f} s of CPU: {three / none:.1f}x", f"No groups: {none:.1f} s")
    none, three = (
        sum(p.stat().st_size for p in library.folder_of(name).iterdir()) for name in ("none", "three")
    )
    yield Result(
        f"{work}: size", f"{three / 1e6:.1f} MB: {three / none:.1f}x", f"No groups: {none / 1e6:.1f} MB"
    )
    whole, one = _cpu_seconds([fetching("three"), fetching("three", "religion=Kind 1")], 5)
    yield Result(
        f"{work}: one religion's counts", f"{1000 * one:.0f} ms of CPU", f"Everyone's: {1000 * whole:.0f} ms"
    )


def run(quick: bool) -> Iterator[Result]:
    for persons in (20_000,) if quick else (100_000, 1_000_000):
        with tempfile.TemporaryDirectory() as folder:
            yield from _results(Path(folder), persons, 1 if quick else _ROUNDS)


if __name__ == "__main__":
    main(run)
