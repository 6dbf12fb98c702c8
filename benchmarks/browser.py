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

# Each has every class. An empty group would have no figures to redraw.
_PLACE_TYPES = {"aarhus": ("", "Country"), "england-wales-simulated": ("", "Mining", "Textile")}
# Resolves once Plotly has redrawn every figure and the browser has painted them.
_CLICK_AND_TIME = """
    const [option, done] = arguments, graphs = [...document.querySelectorAll(".js-plotly-plot")];
    const drawn = graphs.map((graph) => new Promise((resolve) => graph.once("plotly_afterplot", resolve)));
    const start = performance.now();
    option.selected = true;
    option.parentElement.dispatchEvent(new Event("change", { bubbles: true }));
    Promise.all(drawn).then(() => requestAnimationFrame(() => setTimeout(() => {
        const request = performance.getEntriesByType("resource")
            .findLast(({ name }) => name.includes("_dash-update"));
        done([performance.now() - start, request.duration]);
    })));
"""


def _times(visitor: Visitor, name: str, clicks: int) -> list[tuple[float, float]]:
    """Each click is on a selection that the server has not drawn before."""
    dataset = Library().open(name)
    times = []
    for year, place_type in product(dataset.years, _PLACE_TYPES[name]):
        visitor.open(
            f"/?dataset={name}&year={year}&place_type={place_type}&social_class={dataset.labels('social_class')[0]}"
        )
        for social_class in dataset.labels("social_class")[1:]:
            option = visitor.element("#control-social_class option", social_class)
            times.append(tuple(visitor.driver.execute_async_script(_CLICK_AND_TIME, option)))
            visitor.settle()
            if len(times) == clicks:
                return times
    return times


def run(quick: bool) -> Iterator[Result]:
    with served() as server, tempfile.TemporaryDirectory() as downloads, Visitor(Path(downloads)) as visitor:
        visitor.site = server.address
        for name in _PLACE_TYPES:
            whole, request = map(
                statistics.median, zip(*_times(visitor, name, 7 if quick else 28), strict=True)
            )
            yield Result(
                f"Click to redrawn figures in Chromium, {name}",
                f"median {whole:.0f} ms",
                f"the request alone: {request:.0f} ms",
                "median under 200 ms",
                whole < 200,
            )


if __name__ == "__main__":
    main(run)
