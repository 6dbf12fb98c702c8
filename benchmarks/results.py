"""What every benchmark returns, and how it is printed."""

import argparse
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from importlib import import_module

from rich import box
from rich.console import Console
from rich.table import Table


@dataclass(frozen=True)
class Result:
    work: str
    figure: str  # With its unit, and its ratio to the baseline.
    baseline: str = ""
    target: str = ""
    is_met: bool | None = None  # None for a figure that has no target.


def results_of(name: str, quick: bool) -> list[Result]:
    return list(import_module(f"benchmarks.{name}").run(quick))


def say(progress: str) -> None:
    print(progress, file=sys.stderr, flush=True)


def print_results(results: Iterable[Result]) -> None:
    table = Table("Work", "Figure", "Baseline", "Target", "", box=box.MARKDOWN)
    for result in results:
        verdict = {True: "met", False: "MISSED", None: ""}[result.is_met]
        table.add_row(result.work, result.figure, result.baseline, result.target, verdict)
    # Wide enough never to wrap, so that the table can be pasted into the docs.
    Console(width=500, markup=False, highlight=False).print(table)


def main(run: Callable[[bool], Iterable[Result]]) -> None:
    """The command line of one benchmark. The exit status is 1 if a target is missed."""
    parser = argparse.ArgumentParser(description=sys.modules[run.__module__].__doc__)
    parser.add_argument("--quick", action="store_true", help="a smaller run, to check that it works")
    results = list(run(parser.parse_args().quick))
    print_results(results)
    sys.exit(any(result.is_met is False for result in results))
