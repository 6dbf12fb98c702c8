"""Linking by rule against importing with pointers, on a simulated census: `python -m benchmarks.linking`."""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import duckdb

from benchmarks.results import Result, main, say
from data.importing import ImportSettings, import_census
from data.simulation.census import simulate_records
from data.simulation.world import make_world
from data.simulation.writing import write_tables

MOST_TIMES_AS_LONG = 3
REPEATS = 2


def timed_import(census: Path, ignore_pointers: bool, links: Path | None = None) -> tuple[float, float]:
    """Seconds on the clock and of CPU."""
    settings = ImportSettings("timed", ignore_pointers=ignore_pointers)
    clock, cpu = time.perf_counter(), time.process_time()
    import_census([census], settings, census.parent / "library", replace=True, links=links)
    return time.perf_counter() - clock, time.process_time() - cpu


def agreement(census: Path, links: Path, pointer: str, among: str) -> str:
    [(true, ours, agreed)] = duckdb.execute(
        f"""SELECT count(*) FILTER (c.{pointer} > 0), count(*) FILTER (l.{pointer}::INTEGER > 0),
            count(*) FILTER (c.{pointer} > 0 AND c.{pointer} = l.{pointer}::INTEGER)
        FROM read_csv(?) c JOIN read_csv(?) l USING (household, person) WHERE {among}""",
        [str(census), str(links)],
    ).fetchall()
    return f"{agreed / ours:.2%} of ours are right; {agreed / true:.2%} of the true links are found"


def run(quick: bool) -> Iterator[Result]:
    persons = 200_000 if quick else 3_600_000
    with tempfile.TemporaryDirectory() as folder:
        census, links = Path(folder) / "census.csv", Path(folder) / "links.csv"
        say(f"Simulating {persons:,} persons")
        write_tables(simulate_records(make_world(1911), persons, 1), census)
        say("Importing with and without the pointers")
        timed_import(census, True, links)
        runs = [(timed_import(census, False), timed_import(census, True)) for _ in range(REPEATS)]
        pointers, rules = (min(times) for times in zip(*runs, strict=True))
        ratio = rules[0] / pointers[0]
        yield Result(
            f"Import {persons:,} persons, linking by rule",
            f"{rules[0]:.1f} s, {ratio:.1f}x (CPU {rules[1] / pointers[1]:.1f}x)",
            f"with pointers: {pointers[0]:.1f} s",
            f"at most {MOST_TIMES_AS_LONG}x",
            ratio <= MOST_TIMES_AS_LONG,
        )
        yield Result(
            "Mothers of under-fives", agreement(census, links, "mother", "age < 5"), "simulated truth"
        )
        yield Result("Spouses", agreement(census, links, "spouse", "true"), "simulated truth")


if __name__ == "__main__":
    main(run)
