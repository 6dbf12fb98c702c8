"""CPU time of the Areas page with nothing cached, beside a loop of one estimate an area."""

import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks.results import Result, main, say
from components.pages.areas.page import view
from data.analysis.own_children import estimate
from data.geography.attaching import attach_map
from data.geography.matching import MapOptions
from data.library import Library
from data.selection import Selection
from tests.areas.invented import area_names, make_dataset, write_map

_LOOPED = 30


def seconds_of(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def time_page(folder: Path, work: str, selection: Selection, target: float | None) -> Result:
    """The dataset is open and indexed, as it is after any other page. A target gets three tries."""
    timings = []
    for _ in range(3 if target else 1):
        library = Library(folder)
        estimate(library, selection)
        timings.append(seconds_of(lambda library=library: view(library, selection)))
    areas = library.open(selection.dataset).labels("area", selection.year)
    loop = seconds_of(lambda: [estimate(library, selection.but(area=area))["F"] for area in areas[:_LOOPED]])
    loop *= len(areas) / len(areas[:_LOOPED])
    click = seconds_of(lambda: view(library, selection.but(area=areas[-1])))
    return Result(
        f"The Areas page, uncached: {work}",
        f"{min(timings):.2f} s, {loop / min(timings):.1f} times as fast; then {click:.2f} s a click",
        f"{loop:.2f} s for one measure of one census, an area at a time",
        f"under {target:g} s" if target else "",
        min(timings) < target if target else None,
    )


def run(quick: bool) -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) / "library"
        yield time_page(folder, "Aarhus, 114 parishes", Selection(year=1801), 0.5)
        for count, women, target in [(200, 100, None)] if quick else [(2000, 200, 3), (20_000, 40, None)]:
            name = f"areas-{count}"
            say(f"Making {count:,} areas")
            make_dataset(folder, name, count, women, spread=0.1)
            path = write_map(Path(scratch) / "map.geojson", area_names(count), corners=400_000 // count)
            attaching = seconds_of(lambda n=name, p=path: attach_map(Library(folder), n, p, MapOptions()))
            yield Result(f"Attach {count:,} shapes of 400,000 points in all", f"{attaching:.1f} s")
            yield time_page(folder, f"{count:,} areas with a map", Selection(dataset=name, year=1881), target)


if __name__ == "__main__":
    main(run)
