"""From a click on a control to redrawn figures, in Chromium."""

import statistics
import tempfile
from collections.abc import Iterator
from itertools import product
from pathlib import Path

from benchmarks.results import Result, main
from benchmarks.serving import served
from data.library import Library
from tests.browser import Visitor

MOST_REQUESTS = 4
# Each has every class. An empty group would have no figures to redraw.
_PLACE_TYPES = {"aarhus": ("", "Country"), "england-wales-simulated": ("", "Mining", "Textile")}
# Each time ends once Plotly has redrawn the figures and the browser has painted them.
_CLICK_AND_TIME = """
    const [option, done] = arguments, graphs = [...document.querySelectorAll(".graph")];
    const redrawn = (graph) => new Promise((resolve) => {
        const watch = new MutationObserver(() => {
            if (!graph.classList.contains("is-stale")) resolve(watch.disconnect());
        });
        watch.observe(graph, { attributeFilter: ["class"] });
    });
    const painted = (some) => Promise.all(some.map(redrawn)).then(() => new Promise((resolve) => {
        // First after the frame, or the time would take in the drawing of the next figure out of sight.
        const stop = () => resolve(performance.now() - start);
        requestAnimationFrame(() => scheduler.postTask(stop, { priority: "user-blocking" }));
    }));
    const inSight = graphs.filter((graph) => graph.getBoundingClientRect().top < innerHeight);
    const times = [inSight, graphs].map(painted);
    const start = performance.now();
    option.selected = true;
    option.parentElement.dispatchEvent(new Event("change", { bubbles: true }));
    Promise.all(times).then((both) => {
        const request = performance.getEntriesByType("resource")
            .findLast(({ name }) => name.includes("_dash-update"));
        done([...both, request.duration]);
    });
"""


def _times(visitor: Visitor, name: str, clicks: int) -> list[list[float]]:
    """Each click is on a selection that the server has not drawn before."""
    dataset = Library().open(name)
    first, *others = dataset.labels("social_class")
    times = []
    for year, place_type in product(dataset.years, _PLACE_TYPES[name]):
        visitor.open(f"/?dataset={name}&year={year}&place_type={place_type}&social_class={first}")
        for social_class in others:
            option = visitor.element("#control-social_class option", social_class)
            times.append(visitor.driver.execute_async_script(_CLICK_AND_TIME, option))
            visitor.settle()
            if len(times) == clicks:
                return times
    return times


def run(quick: bool) -> Iterator[Result]:
    with served() as server, tempfile.TemporaryDirectory() as downloads, Visitor(Path(downloads)) as visitor:
        visitor.site = server.address
        for name in _PLACE_TYPES:
            times = _times(visitor, name, 7 if quick else 28)
            seen, whole, request = map(statistics.median, zip(*times, strict=True))
            yield Result(
                f"Click to a redrawn screen in Chromium, {name}",
                f"median {seen:.0f} ms, {seen / request:.1f} times the request",
                f"the request alone: {request:.0f} ms",
                f"at most {MOST_REQUESTS} times",
                seen <= MOST_REQUESTS * request,
            )
            yield Result(
                "The same, with the figures that are out of sight",
                f"median {whole:.0f} ms, {whole / request:.1f} times the request",
                target="under 200 ms",
                is_met=whole < 200,
            )


if __name__ == "__main__":
    main(run)
