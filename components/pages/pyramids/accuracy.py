"""How far the methods miss a known TFR: the paper's Table 3, and Figures 1, 3 and 4."""

from components import plots
from components.pages.pyramids.population import METHOD_STYLES, interval_record
from components.pages.pyramids.species import SIDE_LABELS
from components.pages.trends.common import figure_of
from components.view import Answer, Block, Cell, Column, Figure, Missing, Provenance, Rows, Table, View
from data.analysis.pyramids.examples import errors_by, known_errors
from data.published import hauer
from data.published.papers import PAPERS
from data.selection import Selection
from estimators.pyramids.closed_forms import METHODS

_TABLE_3 = Provenance(f"{hauer.CREDIT}, Table 3", "published", PAPERS["hauer"].text)
_RECOMPUTED = Provenance(hauer.ERRORS_CREDIT, citation=PAPERS["hauer"].text)
_POPULATIONS = {"HMD/HFD": "Nations", "US counties": "US counties", "DHS": "Surveys"}
# Each factor in words, its axis, and the populations that it is tried on.
_FACTORS = {
    "q5": ("under-five mortality", "Under-five mortality, per 1,000", "Nations"),
    "tfr": ("the level of fertility", "True TFR", "Nations"),
    "women": ("the size of the population", "Women aged 15–49", "Nations and US counties"),
    "year": ("the period", "Year of the count", "Nations"),
}


def accuracy_view(selection: Selection) -> View:
    errors = known_errors(printed=False)["HMD/HFD", "btfr"]
    deadliest = {band.method: band for band in errors_by("q5")}
    answer = Answer(
        title=f"In half of {errors.n:,} national tests, bTFR came within {errors.median:.2f} children of "
        "the truth.",
        subtitle=f"In nine in ten it came within {errors.p90:.2f}. Child deaths matter most: where a tenth "
        f"of children or more died, iTFR was typically {-deadliest['itfr'].median:.0%} too low, and bTFR "
        f"{-deadliest['btfr'].median:.0%}.",
        cautions=["These tests are on modern counts. No method allows for children whom a census missed."],
        sources=[_RECOMPUTED],
    )
    blocks = [answer, *_table_3(), *map(_by_factor, _FACTORS), _coverage()]
    return View(selection=selection, blocks=blocks, title="How accurate is fertility from a pyramid?")


def _by_factor(factor: str) -> Figure:
    words, axis, populations = _FACTORS[factor]
    bands = errors_by(factor)
    names, traces = list(dict.fromkeys(band.band for band in bands)), []
    for at, (method, name) in enumerate(METHODS.items()):
        own, colour = [band for band in bands if band.method == method], METHOD_STYLES[method].colour
        whiskers = {"array": [b.p90 - b.median for b in own], "arrayminus": [b.median - b.p10 for b in own]}
        traces.append(
            plots.dots(
                [names.index(band.band) + 0.14 * (at - 2) for band in own],
                [band.median for band in own],
                name,
                colour,
                hover=[f"{name}, {b.band}\n{b.median:+.1%} ({b.p10:+.1%} to {b.p90:+.1%})" for b in own],
                marker={"color": colour, "size": 8, "symbol": at},
                error_y=whiskers | {"color": colour, "thickness": 1.5, "width": 0},
            )
        )
    first, *_, last = (band for band in bands if band.method == "btfr")
    columns = [Column(title, "+.1%") for title in ("10th percentile", "Median", "90th percentile")]
    return Figure(
        id=f"error-by-{factor}",
        title=f"Error against {words}",
        subtitle=f"{populations}. Dots: the median error. Lines: eight errors in ten.",
        plot=plots.plot(
            traces,
            plots.axis(axis, tickvals=list(range(len(names))), ticktext=names, zeroline=False),
            plots.axis("Estimate less the truth", tickformat="+.0%", zerolinecolor=plots.INK),
            showlegend=True,
        ),
        summary=f"The median error of bTFR is {figure_of(first.median, '+.1%')} in the first band "
        f"({first.band}), and {figure_of(last.median, '+.1%')} in the last ({last.band}).",
        rows=Rows(
            [Column(axis), Column("Method"), Column("Cases", ",.0f"), *columns],
            [[b.band, METHODS[b.method], b.n, b.p10, b.median, b.p90] for b in bands],
        ),
        sources=[_RECOMPUTED],
        height=300,
    )


def _coverage() -> Table:
    errors, tested = known_errors(printed=False), ("HMD/HFD", "US counties")
    return Table(
        id="coverage",
        title="How often the 80% intervals hold the truth",
        subtitle="Each country or state was tested on intervals sized without it.",
        rows=Rows(
            [Column("Method"), *(Column(_POPULATIONS[name], ".0%") for name in tested)],
            [
                [title, *(errors[name, method].calibrated for name in tested)]
                for method, title in METHODS.items()
            ],
        ),
        sources=[_RECOMPUTED],
    )


def _table_3() -> list[Block]:
    printed, ours = known_errors(printed=True), known_errors(printed=False)
    rows: list[list[Cell]] = []
    for (populations, method), errors in printed.items():
        found, absent = (
            ours.get((populations, method)),
            Missing("The survey inputs were not available to recompute."),
        )
        recomputed: list[Cell] = [found.median, found.p90] if found else [absent, absent]
        rows.append(
            [
                f"{_POPULATIONS[populations]}: {METHODS[method]}",
                errors.n,
                errors.median,
                errors.p90,
                *recomputed,
            ]
        )
    titles = [
        ("Median, printed", ".2f"),
        ("90th percentile, printed", ".2f"),
        ("Median, here", ".3f"),
        ("90th percentile, here", ".3f"),
    ]
    table = Rows([Column("Test"), Column("Cases", ",.0f"), *(Column(*title) for title in titles)], rows)

    places = [at + 0.6 * list(_POPULATIONS).index(key[0]) for at, key in enumerate(printed)]
    medians, worse = [e.median for e in printed.values()], [e.p90 for e in printed.values()]
    names = [str(row[0]) for row in rows]
    hover = [
        f"{name}\nmedian {e.median:.2f}, 90th percentile {e.p90:.2f}"
        for name, e in zip(names, printed.values(), strict=True)
    ]
    figure = Figure(
        id="errors",
        title="How far the estimates miss a known TFR",
        subtitle="Half of the errors are within the dark bar, and nine in ten within the light.",
        plot=plots.plot(
            [
                plots.bars(
                    worse,
                    places,
                    "90th percentile",
                    plots.tint(plots.BLUE, 0.3),
                    orientation="h",
                    hover=hover,
                ),
                plots.bars(medians, places, "Median", plots.BLUE, orientation="h", hover=hover),
            ],
            plots.axis("Error, in children per woman", range=plots.from_zero(worse), showgrid=True),
            plots.axis(tickvals=places, ticktext=names, range=[places[-1] + 0.6, -0.6], **SIDE_LABELS),
            barmode="overlay",
        ),
        summary=f"Median errors run from {min(medians):.2f} to {max(medians):.2f} children per woman.",
        rows=table,
        notes=[
            "The nations (Human Mortality and Fertility Databases) mostly have low mortality. The "
            "Demographic and Health Surveys have high mortality and fertility, so they are the nearer guide "
            "for a historical census."
        ],
        sources=[_TABLE_3],
        width=5,
        height=360,
    )
    reproduced = Table(
        id="table-3",
        title="The paper's errors, and this program's on the same inputs",
        subtitle="Absolute error, in children per woman. As in the paper's table, bTFR is here the "
        "posterior's mean.",
        rows=table,
        notes=[interval_record()],
        sources=[_TABLE_3, _RECOMPUTED],
        width=7,
    )
    return [figure, reproduced]
