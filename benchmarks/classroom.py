"""A full classroom on loopback: 60 users, each changing a control on the main page every 2 seconds."""

import math
import random
import time
from collections.abc import Iterator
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
from benchmarks.serving import Client, figures_in, served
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


@dataclass(frozen=True)
class Answer:
    selection: Selection
    milliseconds: float
    curves: Curves | None  # None after an error.


def _ask(client: Client, selection: Selection, due: float) -> Answer:
    """Timed from when the request was due, so that a slow answer cannot hide the wait of the next."""
    try:
        page = client.page(url_of(selection))
    except (OSError, HTTPException):
        client.close()
        return Answer(selection, 1000 * (time.perf_counter() - due), None)
    milliseconds = 1000 * (time.perf_counter() - due)
    figures = figures_in(page)
    curves = {unescape(name): trace["y"] for name, trace in figures.get("curves", {}).items()}
    # A page that apologises has no figure at all. An empty group still has its shares married.
    return Answer(selection, milliseconds, curves if figures else None)


def _user(address: str, selections: list[Selection], first_due: float, end: float) -> list[Answer]:
    answers = []
    with closing(Client(address)) as client:
        for step, selection in enumerate(selections):
            due = first_due + step * PAUSE_SECONDS
            time.sleep(max(0, due - time.perf_counter()))
            is_in_time = time.perf_counter() < end
            answers.append(_ask(client, selection, due) if is_in_time else Answer(selection, math.inf, None))
    return answers


@cache
def _rates_from_api(selection: Selection) -> list[float]:
    settings = {name: getattr(selection, name) for name in ESTIMATE_SETTINGS}
    rows = fertility_explorer.estimate(selection.dataset, library=BUNDLED_FOLDER, **settings)
    rates = rows[rows["age_group"] != ""]
    is_drawn = (rates["age_group"] >= "20") | (rates["variant"] == "overall")
    return rates.loc[is_drawn, "value"].tolist()


def is_right(library: Library, answer: Answer) -> bool:
    """True if the page has the curves that it should, each with the numbers that the Python API gives."""
    assert answer.curves is not None
    comparison = compare(library, resolve(library, answer.selection))
    wanted = {}
    for series in () if comparison.focus.result.obstacle else comparison.series:
        group = series.estimates.chosen.selection.but(compare="variant", age=22, focus="")
        name = "All women" if series.label == "overall" else series.label
        wanted[name] = _rates_from_api(group.but(variant=(series.variant,)))
    return answer.curves.keys() == wanted.keys() and all(
        np.allclose(np.array(answer.curves[name], dtype=float), rates, rtol=1e-9, equal_nan=True)
        for name, rates in wanted.items()
    )


def _percentile(answers: list[Answer], rank: int) -> float:
    return float(np.percentile([answer.milliseconds for answer in answers], rank, method="higher"))


def run(quick: bool) -> Iterator[Result]:
    seconds, library = 10 if quick else 120, Library(BUNDLED_FOLDER)
    walks = [list(islice(walk(library, seed), seconds // PAUSE_SECONDS)) for seed in range(USERS)]
    with served() as server:
        with closing(Client(server.address)) as client:
            for name in DATASETS:
                client.page(url_of(Selection(dataset=name)))
            lone_walk = islice(walk(library, USERS), 60)
            alone = [_ask(client, selection, time.perf_counter()) for selection in lone_walk]

        say(f"{USERS} users for {seconds} s")
        process, chance, start = psutil.Process(server.process.pid), random.Random(0), time.perf_counter()
        megabytes, busy_before = [], sum(process.cpu_times()[:2])
        with ThreadPoolExecutor(USERS) as pool:
            visits = [
                pool.submit(
                    _user,
                    server.address,
                    steps,
                    start + chance.uniform(0, PAUSE_SECONDS),
                    start + 2 * seconds,
                )
                for steps in walks
            ]
            for second in range(seconds + 1):
                time.sleep(max(0, start + second - time.perf_counter()))
                megabytes.append(process.memory_info().rss / 1e6)
        answers = [answer for visit in visits for answer in visit.result()]
        busy = (sum(process.cpu_times()[:2]) - busy_before) / seconds

    say("Checking every curve against the Python API")
    errors = sum(answer.curves is None for answer in answers)
    wrong = sum(answer.curves is not None and not is_right(library, answer) for answer in answers)
    different = len({answer.selection for answer in answers})
    yield Result(
        f"{USERS} users for {seconds} s: {len(answers):,} changes, to {different:,} different views",
        f"{errors} errors, {wrong} wrong answers",
        target="none",
        is_met=errors == wrong == 0,
    )
    slow = _percentile(answers, 95)
    yield Result(
        "Their wait, 95th percentile",
        f"{slow:.0f} ms (median {_percentile(answers, 50):.0f} ms), using {busy:.0%} of one core",
        f"{_percentile(alone, 95):.0f} ms for one user alone",
        f"under {SLOWEST_MS} ms",
        slow < SLOWEST_MS,
    )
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
