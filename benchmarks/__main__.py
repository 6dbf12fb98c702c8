"""Run every benchmark, or those named, and print one table."""

import argparse
import multiprocessing
import pkgutil
import sys
import traceback
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module

import benchmarks
from benchmarks.results import Result, print_results, results_of, say


def benchmark_names() -> list[str]:
    """The modules that have a `run` function. The others are their parts."""
    names = [module.name for module in pkgutil.iter_modules(benchmarks.__path__) if module.name != "__main__"]
    modules = {name: import_module(f"benchmarks.{name}") for name in names}
    return [
        name
        for name, module in modules.items()
        if getattr(getattr(module, "run", None), "__module__", None) == module.__name__
    ]


def _in_own_process(name: str, quick: bool) -> list[Result]:
    """So that none inherits another's memory or warm caches, and one that breaks does not end the run."""
    say(f"== {name}")
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        try:
            return pool.submit(results_of, name, quick).result()
        except Exception as error:
            traceback.print_exception(error)
            return [Result(name, f"failed with {type(error).__name__}: see above", is_met=False)]


def main() -> None:
    known = benchmark_names()
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(known))
    parser.add_argument("--quick", action="store_true", help="smaller runs, to check that they work")
    options = parser.parse_args()
    if unknown := [name for name in options.names if name not in known]:
        parser.error(f"there is no benchmark '{unknown[0]}'; there are {', '.join(known)}")
    results = [result for name in options.names or known for result in _in_own_process(name, options.quick)]
    print_results(results)
    sys.exit(any(result.is_met is False for result in results))


if __name__ == "__main__":
    main()
