"""A full classroom on loopback: 60 users, each changing a control on the main page every 2 seconds."""

import gzip
import math
import random
import time
from collections.abc import Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from functools import cache
from html import unescape
from http.client import HTTPException
from itertools import islice

import numpy as np
import psutil

import fertility_explorer
from benchmarks.results import Result, main, say
from benchmarks.server_walk import DATASETS, url_of, walk
from benchmarks.serving import Client, Server, figures_in, served
from data.analysis.comparison import compare
from data.library import BUNDLED_FOLDER, Library
from data.selection import Selection
from data.selection.resolving import resolve
from data.selection.settings.estimate import ESTIMATE_SETTINGS

USERS = 60
PAUSE_SECONDS = 2
SLOWEST_MS = 300
MOST_GROWTH = 0.05
Curves = dict[str, list[float | None]]
Wait = tuple[Selection, float, bytes | None]  # The milliseconds, and the page unless it failed.


@dataclass(frozen=True)
class Reply:
    selection: Selection
    curves: Curves | None  # None after an error.


def _curves(page: bytes | None) -> Curves | None:
    content = gzip.decompress(page) if page else b""
    figures = figures_in(content) if content else {}
    # A page that apologises has no figure at all. Nor has an empty group's, but it says why.
    if not figures and b"No estimate for" not in content:
        return None
    return {unescape(name): trace["y"] for name, trace in figures.get("curves", {}).items()}


def _ask(client: Client, selection: Selection, due: float) -> Wait:
    """Timed from when the request was due, so that a slow answer cannot hide the wait of the next."""
    try:
        page = client.compressed_page(url_of(selection))
    except (OSError, HTTPException):
        client.close()
        page = None
    return selection, 1000 * (time.perf_counter() - due), page


def _user(client: Client, selections: list[Selection], first_due: float, end: float) -> list[Wait]:
    waits = []
    with closing(client):
        for step, selection in enumerate(selections):
            due = first_due + step * PAUSE_SECONDS
            time.sleep(max(0, due - time.perf_counter()))
            waits.append(
                _ask(client, selection, due) if time.perf_counter() < end else (selection, math.inf, None)
            )
    return waits


@cache
def _rates_from_api(selection: Selection) -> list[float]:
    settings = {name: getattr(selection, name) for name in ESTIMATE_SETTINGS}
    rows = fertility_explorer.estimate(selection.dataset, library=BUNDLED_FOLDER, **settings)
    rates = rows[rows["age_group"] != ""]
    is_drawn = (rates["age_group"] >= "20") | (rates["variant"] == "overall")
    return rates.loc[is_drawn, "value"].tolist()


def is_right(library: Library, answer: Reply) -> bool:
    """True if the page has the curves that it should, each with the numbers that the Python API gives."""
    assert answer.curves is not None
    comparison = compare(library, resolve(library, answer.selection))
    wanted = {}
    folded = {series.label for series in comparison.unsupported}
    drawn = [series for series in comparison.series if series.label not in folded]
    for series in () if comparison.focus.result.obstacle else drawn:
        group = series.estimates.chosen.selection.but(compare="variant", age=22, focus="")
        name = "All women" if series.label == "overall" else series.label
        wanted[name] = _rates_from_api(group.but(variant=(series.variant,)))
    return answer.curves.keys() == wanted.keys() and all(
        np.allclose(np.array(answer.curves[name], dtype=float), rates, rtol=1e-9, equal_nan=True)
        for name, rates in wanted.items()
    )


def _percentile(waits: list[Wait], rank: int) -> float:
    return float(np.percentile([milliseconds for _, milliseconds, _ in waits], rank, method="higher"))


def lesson(
    server: Server, users: int, seconds: int, is_proxied: bool = False
) -> Generator[Result, None, list[float]]:
    """Time the users' waits and check their answers. Return the server's megabytes at each second."""
    library = Library(BUNDLED_FOLDER)
    walks = [list(islice(walk(library, seed), seconds // PAUSE_SECONDS)) for seed in range(users)]
    with closing(Client(server.address, is_proxied)) as client:
        for name in DATASETS * 8:  # Until each worker has them in memory.
            client.page(url_of(Selection(dataset=name)))
        alone = [
            _ask(client, selection, time.perf_counter()) for selection in islice(walk(library, users), 60)
        ]

    say(f"{users} users for {seconds} s")
    parent = psutil.Process(server.process.pid)
    family, chance, start = [parent, *parent.children()], random.Random(0), time.perf_counter()
    megabytes, busy_before = [], sum(sum(process.cpu_times()[:2]) for process in family)
    with ThreadPoolExecutor(users) as pool:
        visits = [
            pool.submit(
                _user,
                Client(server.address, is_proxied),
                steps,
                start + chance.uniform(0, PAUSE_SECONDS),
                start + 2 * seconds,
            )
            for steps in walks
        ]
        for second in range(seconds + 1):
            time.sleep(max(0, start + second - time.perf_counter()))
            megabytes.append(sum(process.memory_info().rss for process in family) / 1e6)
    waits = [wait for visit in visits for wait in visit.result()]
    busy = (sum(sum(process.cpu_times()[:2]) for process in family) - busy_before) / seconds

    # Pages are read only now, since the users share this machine's cores with the server.
    say("Checking every curve against the Python API")
    answers = [Reply(selection, _curves(page)) for selection, _, page in waits]
    errors = sum(answer.curves is None for answer in answers)
    wrong = sum(answer.curves is not None and not is_right(library, answer) for answer in answers)
    different = len({answer.selection for answer in answers})
    yield Result(
        f"{users} users for {seconds} s: {len(answers):,} changes, to {different:,} different views",
        f"{errors} errors, {wrong} wrong answers",
        target="none",
        is_met=errors == wrong == 0,
    )
    slow = _percentile(waits, 95)
    yield Result(
        "Their wait, 95th percentile",
        f"{slow:.0f} ms (median {_percentile(waits, 50):.0f} ms), using {busy:.0%} of one core",
        f"{_percentile(alone, 95):.0f} ms for one user alone",
        f"under {SLOWEST_MS} ms",
        slow < SLOWEST_MS,
    )
    return megabytes


def run(quick: bool) -> Iterator[Result]:
    seconds = 10 if quick else 120
    with served() as server:
        megabytes = yield from lesson(server, USERS, seconds)
    # The cache fills in the first half. A quick run ends before it has, and so cannot be judged.
    halfway, last = megabytes[seconds // 2], megabytes[-1]
    yield Result(
        "The server's memory",
        f"{last:.0f} MB at the end, {last / halfway - 1:+.1%} on halfway",
        f"{halfway:.0f} MB halfway, {megabytes[0]:.0f} MB at the start",
        f"flat (under {MOST_GROWTH:+.0%})",
        None if quick else last / halfway - 1 < MOST_GROWTH,
    )


if __name__ == "__main__":
    main(run)
