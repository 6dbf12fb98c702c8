"""CPU time of the Areas page with nothing cached, beside a loop of one estimate an area."""

import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks.results import Result, main, say
from components.pages.areas.page import view
from data.analysis.in_bulk import populations_by
from data.analysis.own_children import estimate
from data.geography.attaching import attach_map
from data.geography.matching import MapOptions
from data.library import Library
from data.selection import Selection
from estimators.own_children.rates import Fertilities
from estimators.own_children.variants import VARIANTS
from tests.areas.invented import area_names, make_dataset, write_map

_LOOPED = 30
_ONE_IN = 20  # Of the areas, those that are timed one at a time.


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


def time_districts(folder: Path) -> Result:
    """It has no people, so there is no loop to set it against."""
    library, selection = Library(folder), Selection(dataset="england-wales-districts", year=1881)
    first = seconds_of(lambda: view(library, selection))
    step = seconds_of(lambda: view(library, selection.but(year=1891)))
    return Result(
        "The Areas page, uncached: 453 districts",
        f"{first:.2f} s with loading; then {step:.2f} s a census",
        target="under 3 s",
        is_met=first < 3,
    )


def time_variants(folder: Path, selection: Selection) -> Iterator[Result]:
    """From the query to each area's totals and notes, both ways. Nothing is shared between variants."""
    areas = Library(folder).open(selection.dataset).labels("area")
    for name, variant in VARIANTS.items():
        library = Library(folder)
        whole = estimate(library, selection)
        start = time.process_time()
        for batch in populations_by(whole, ["area"], [(area,) for area in areas]):
            together = Fertilities(batch, variant)
            for at in range(batch.shape[0]):
                together.warnings(at)
                for measure in variant.first_ages:
                    together.total(measure, at)
        in_bulk, start = time.process_time() - start, time.process_time()
        for area in areas[::_ONE_IN]:
            estimate(library, selection.but(area=area))[name]
        loop = (time.process_time() - start) * _ONE_IN
        yield Result(
            f"Variant {name} for {len(areas):,} areas",
            f"{in_bulk:.2f} s, {loop / in_bulk:.0f} times as fast",
            f"{loop:.1f} s an area at a time",
            "10 times as fast",
            loop > 10 * in_bulk,
        )


def run(quick: bool) -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) / "library"
        yield time_page(folder, "Aarhus, 114 parishes", Selection(year=1801), 0.5)
        yield time_districts(folder)
        make_dataset(folder, "married", 200 if quick else 2000, 200, spread=0.1, years_married=True)
        yield from time_variants(folder, Selection(dataset="married"))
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
