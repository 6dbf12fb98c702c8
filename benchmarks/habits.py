"""How many untidy sheets are read rightly, are wrong with the cause named, and are wrong in silence."""

import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from benchmarks.results import Result, main, say
from tests.importing.habits import HABITS, outcome

_FIRST_SEED = 10_000  # The tests use lower ones.


def run(quick: bool) -> Iterator[Result]:
    sheets, found = 20 if quick else 1000, Counter[str]()
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(_FIRST_SEED, _FIRST_SEED + sheets):
            verdict, habits, _ = outcome(seed, Path(folder))
            found[verdict] += 1
            if verdict == "silent":
                say(f"Seed {seed} is wrong in silence: {', '.join(habits)}")
    yield Result(
        f"{sheets:,} sheets, each with two or three of {len(HABITS)} habits",
        ", ".join(f"{found[verdict]:,} {verdict}" for verdict in ("right", "named", "silent")),
        "the parish's true counts",
        "none silent",
        not found["silent"],
    )


if __name__ == "__main__":
    main(run)
