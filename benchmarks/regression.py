"""CPU time of `regress`, beside pyfixest's Poisson fit on one row a wife.

pyfixest is for this benchmark alone. Give it an environment of its own, and name that one's Python:

    python -m venv /tmp/pyfixest && /tmp/pyfixest/bin/pip install pyfixest
    PYFIXEST_PYTHON=/tmp/pyfixest/bin/python python -m benchmarks regression
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.results import Result, main, say
from data.analysis.own_children import estimate
from data.analysis.regression.study import regress
from data.analysis.regression.tidy import tidy_ratios
from data.library import Library
from data.selection import Selection
from validation.regression import NAME, Setup, simulate

_TRIES = 3
# Reading the file is not timed, and the best try leaves out whatever it compiles at first.
_PEER = f"""
import json, sys, time
import pandas as pd, pyfixest
wives = pd.read_csv(sys.argv[1], dtype=dict.fromkeys(["religion", "social_class"], "category"))
wives = wives[wives["age"].between(25, 49)].assign(age_group=lambda rows: rows["age"] // 5)
found = []
for absorbed in ("age_group", "age_group + area"):
    timings = []
    for _ in range({_TRIES}):
        start = time.process_time()
        formula = "children_under_5 ~ religion + social_class | " + absorbed
        pyfixest.fepois(formula, wives, vcov="iid").tidy()
        timings.append(time.process_time() - start)
    found.append(min(timings))
print(json.dumps(found))
"""


def peer_seconds(wives: Path) -> list[float] | None:
    python = os.environ.get("PYFIXEST_PYTHON", sys.executable)
    if subprocess.run([python, "-c", "import pyfixest"], capture_output=True).returncode:
        return None
    run = subprocess.run([python, "-c", _PEER, str(wives)], capture_output=True, text=True, check=True)
    return json.loads(run.stdout.splitlines()[-1])


def own_seconds(folder: Path, groups: list[str]) -> list[float]:
    """To open and index the dataset, as any first page does; for the query and the fit; and for the rest.

    The fit gives what pyfixest's does, which is the two groups' ratios and intervals.
    """
    timings, selection = [], Selection(dataset=NAME)
    for _ in range(_TRIES):
        times = [time.process_time()]
        estimate(library := Library(folder), selection)
        times.append(time.process_time())
        study = regress(library, selection, groups, [])
        study.model.ratios("religion", "Protestant"), study.model.ratios("social_class", "Manual")
        times.append(time.process_time())
        tidy_ratios(study)
        timings.append(np.diff([*times, time.process_time()]))
    return np.min(timings, axis=0).tolist()


def run(quick: bool) -> Iterator[Result]:
    areas = 100 if quick else 2000
    with tempfile.TemporaryDirectory() as scratch:
        folder, wives = Path(scratch), Path(scratch) / "wives.csv"
        say(f"Simulating {areas:,} areas")
        library = simulate(Setup(catholic=1.2, manual=(1.4,)), 280, areas, folder, wives_out=wives)
        count = regress(library, Selection(dataset=NAME), ["religion"], []).cells.wives.sum()
        peer = peer_seconds(wives)
        for at, (held, target) in enumerate([([], 10), (["area"], 1)]):
            opening, seconds, rest = own_seconds(folder, ["religion", "social_class", *held])
            work = f"{count:,.0f} wives aged 25-49, two groups" + (
                f", {areas:,} areas held equal" if held else ""
            )
            figure = f"{seconds:.3f} s (opening the dataset, {opening:.1f} s; tests and totals, {rest:.2f} s)"
            if peer is None:
                yield Result(work, figure, "pyfixest is not installed: see benchmarks/regression.py")
                continue
            times = peer[at] / seconds
            is_met = None if quick else times >= target
            yield Result(
                work,
                f"{figure}: {times:.1f} times as fast",
                f"pyfixest, {peer[at]:.2f} s",
                f"{target} times",
                is_met,
            )


if __name__ == "__main__":
    main(run)
