"""How well linking by rule finds the true mothers and spouses of a simulated census."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import duckdb

from benchmarks.results import Result, main, say
from data.importing.run import import_census
from data.importing.settings import ImportSettings
from data.simulation.chunks import simulate_records
from data.simulation.world import make_world
from data.simulation.writing import write_tables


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
        say("Importing without the pointers")
        import_census(
            [census], ImportSettings("linked", ignore_pointers=True), Path(folder) / "library", links=links
        )
        yield Result(
            "Mothers of under-fives", agreement(census, links, "mother", "age < 5"), "simulated truth"
        )
        yield Result("Spouses", agreement(census, links, "spouse", "true"), "simulated truth")


if __name__ == "__main__":
    main(run)
