"""Publish Aarhus, and set the size that was foreseen beside the size that it came to."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.results import Result, main
from components.publishing.plan import Plan
from components.publishing.website import LARGE_MEGABYTES, measure, write_site
from data.analysis.withholding import SMALLEST_GROUP
from data.library import Library

TARGET_SECONDS = 150


def run(quick: bool) -> Iterator[Result]:
    leave_out = ("area", "place_type", "social_class") if quick else ()
    with tempfile.TemporaryDirectory() as folder:
        plan = Plan(Library(Path(folder) / "library"), "aarhus", SMALLEST_GROUP, leave_out)
        expected = measure(plan)
        size = write_site(plan, Path(folder) / "site", expected, lambda _: None)
    yield Result(
        "Publish Aarhus" + ", without its groups" * quick,
        str(size),
        f"{expected} foreseen",
        f"under {LARGE_MEGABYTES} MB and {TARGET_SECONDS} seconds",
        size.megabytes < LARGE_MEGABYTES and size.seconds < TARGET_SECONDS,
    )


if __name__ == "__main__":
    main(run)
