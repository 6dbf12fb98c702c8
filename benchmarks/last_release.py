"""This checkout beside the last release, which is taken from git: one selection, and publishing Aarhus."""

import io
import json
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from statistics import mean

from benchmarks.results import Result, main, say
from benchmarks.server_walk import DATASETS, unseen_selections, url_of
from benchmarks.serving import ROOT, Client, served
from components.publishing.website import LARGE_MEGABYTES
from data.library import BUNDLED_FOLDER, Library

LAST_RELEASE = "6772c83"
NOISE = 0.05  # Between two runs of the same code.
# Each runs in both checkouts, so it keeps to the released functions.
_ESTIMATING = """
import sys, time, fertility_explorer as fe
areas = fe.areas("aarhus", year=1801, library=sys.argv[1]).area[: int(sys.argv[2])]
started = time.process_time()
for area in areas:
    fe.estimate("aarhus", year=1801, area=area, library=sys.argv[1])
print((time.process_time() - started) / len(areas))
"""
_PUBLISHING = """
import json, sys, time, fertility_explorer as fe
started = time.perf_counter()
size = fe.publish("aarhus", sys.argv[1] + "/site", leave_out=sys.argv[2:], library=sys.argv[1] + "/library")
print(json.dumps(vars(size) | {"with_forecast": time.perf_counter() - started}))
"""


def _printed(checkout: Path, script: str, *arguments: str) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        command = [sys.executable, "-c", script, scratch, *arguments]
        return subprocess.run(command, cwd=checkout, check=True, stdout=subprocess.PIPE, text=True).stdout


def _beside(work: str, now: float, before: float) -> Result:
    figure, baseline = f"{1000 * now:.1f} ms: {now / before:.2f} of the time", f"{1000 * before:.1f} ms"
    return Result(work, figure, baseline, f"no slower, to within {NOISE:.0%}", now <= (1 + NOISE) * before)


def _estimating(release: Path, areas: int, rounds: int) -> Result:
    times = [
        [float(_printed(one, _ESTIMATING, str(areas))) for one in (ROOT, release)] for _ in range(rounds)
    ]
    now, before = map(min, zip(*times, strict=True))
    return _beside("fe.estimate for one parish, every variant", now, before)


def _changing(release: Path, count: int) -> Iterator[Result]:
    with (
        served() as ours,
        served(release) as theirs,
        closing(Client(ours.address)) as now,
        closing(Client(theirs.address)) as before,
    ):

        def seconds(url: str) -> list[float]:
            taken = []
            for client in (now, before):
                started = time.perf_counter()
                client.compressed_page(url)
                taken.append(time.perf_counter() - started)
            return taken

        for name in DATASETS:  # Both have their data in memory before the clock starts.
            seconds(f"/?dataset={name}")
        times: dict[str, list[list[float]]] = {}
        for selection in unseen_selections(Library(BUNDLED_FOLDER), count):
            kind = "one group" if selection.compare == "variant" else "a comparison"
            times.setdefault(kind, []).append(seconds(url_of(selection)))
    for kind, pairs in times.items():
        yield _beside(f"The main page, uncached, for {kind}", *map(mean, zip(*pairs, strict=True)))


def _publishing(release: Path, leave_out: list[str]) -> Iterator[Result]:
    now, before = (json.loads(_printed(one, _PUBLISHING, *leave_out)) for one in (ROOT, release))
    share = now["seconds"] / before["seconds"]
    sizes = [
        "{views:,} views and {megabytes:.0f} MB in {seconds:.0f} s".format(**one) for one in (now, before)
    ]
    yield Result(
        "Publish Aarhus, without its groups" if leave_out else "Publish Aarhus",
        f"{sizes[0]}: {share:.2f} of the time",
        sizes[1],
        f"half the time, and under {LARGE_MEGABYTES} MB",
        None if leave_out else share <= 0.5 and now["megabytes"] < LARGE_MEGABYTES,
    )
    whole, earlier = now["with_forecast"], before["with_forecast"]
    yield Result(
        "The same, with the forecast of its size", f"{whole:.0f} s: {whole / earlier:.2f}", f"{earlier:.0f} s"
    )


def run(quick: bool) -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as folder:
        release = Path(folder)
        archive = subprocess.run(["git", "archive", LAST_RELEASE], cwd=ROOT, check=True, capture_output=True)
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(release, filter="data")
        say("Estimating")
        yield _estimating(release, *((20, 1) if quick else (114, 3)))
        say("Changing the selection")
        yield from _changing(release, 30 if quick else 300)
        say("Publishing")
        yield from _publishing(release, ["area", "place_type", "social_class"] if quick else [])


if __name__ == "__main__":
    main(run)
