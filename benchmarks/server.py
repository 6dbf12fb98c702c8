"""How soon the server is ready, and how long it takes over a change of selection that it has not seen."""

import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import closing
from statistics import mean, median

import numpy as np

from benchmarks import server_baseline
from benchmarks.results import Result, main, say
from benchmarks.server_walk import DATASETS, unseen_selections, url_of
from benchmarks.serving import Client, figures_in, served
from data.analysis.comparison import compare
from data.library import BUNDLED_FOLDER, Library
from data.selection import Selection
from data.selection.resolving import resolve

READY_SECONDS = 3
LEAST_SPEED_UP = 5
SLOWEST_MS = 50
_BARE_APP = "import dash, duckdb, numpy, waitress; dash.Dash(__name__)"


def _start(repeats: int) -> Iterator[Result]:
    ready, drawn, bare = [], [], []
    for _ in range(repeats):
        start = time.perf_counter()
        subprocess.run([sys.executable, "-c", _BARE_APP], check=True)
        bare.append(time.perf_counter() - start)
        start = time.perf_counter()
        with served() as server, closing(Client(server.address)) as client:
            client.get("/")
            ready.append(time.perf_counter() - start)
            page = client.page("/")
            drawn.append(time.perf_counter() - start)
        assert figures_in(page)["curves"], "The first page has no curves."
    yield Result(
        "From starting the server to its first answer",
        f"{median(ready):.2f} s; the main page's figures by {median(drawn):.2f} s",
        f"{median(bare):.2f} s to import Dash, DuckDB, NumPy and waitress",
        f"under {READY_SECONDS} s",
        median(ready) < READY_SECONDS,
    )


def _change(count: int) -> Iterator[Result]:
    library = Library(BUNDLED_FOLDER)
    ours, theirs = [], []

    def both(client: Client, selection: Selection) -> tuple[float, float]:
        comparison = compare(library, resolve(library, selection))
        start = time.perf_counter()
        page = client.page(url_of(selection))
        middle = time.perf_counter()
        figures = server_baseline.draw(comparison, selection)
        end = time.perf_counter()
        if not comparison.focus.result.obstacle:
            assert len(figures_in(page)) >= len(figures), f"Too few figures for {url_of(selection)}"
        return 1000 * (middle - start), 1000 * (end - middle)

    with served() as server, closing(Client(server.address)) as client:
        for name in DATASETS:  # Both sides have their data in memory before the clock starts.
            both(client, Selection(dataset=name))
        for selection in unseen_selections(library, count):
            one, other = both(client, selection)
            ours.append(one)
            theirs.append(other)
    speed_up, slow = mean(theirs) / mean(ours), float(np.percentile(ours, 95))
    yield Result(
        f"An uncached change of selection, mean of {count}",
        f"{mean(ours):.1f} ms, {speed_up:.1f}x faster",
        f"{mean(theirs):.0f} ms with pandas and plotly.express",
        f"at least {LEAST_SPEED_UP}x faster",
        speed_up >= LEAST_SPEED_UP,
    )
    yield Result(
        "The same, 95th percentile",
        f"{slow:.1f} ms",
        f"{np.percentile(theirs, 95):.0f} ms",
        f"under {SLOWEST_MS} ms",
        slow < SLOWEST_MS,
    )


def run(quick: bool) -> Iterator[Result]:
    say("Starting the server")
    yield from _start(1 if quick else 5)
    say("Changing the selection")
    yield from _change(30 if quick else 300)


if __name__ == "__main__":
    main(run)
