"""How far the methods miss a known TFR: the paper's Table 3, and Figures 1, 3 and 4."""

from components import plots
from components.charts import Bars, Dots, Guide, Scale, Series
from components.pages.pyramids.population import METHOD_STYLES, interval_record
from components.view import Answer, Block, Cell, Column, PlotNote, Provenance, Rows, Table, View
from data.analysis.pyramids.examples import errors_by, known_errors
from data.published import hauer
from data.published.papers import PAPERS
from data.selection import Selection
from estimators.core.estimate import Estimate
from estimators.core.measures import Measure
from estimators.core.wording import number_text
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


def _by_factor(factor: str) -> Block:
    words, axis, populations = _FACTORS[factor]
    bands = errors_by(factor)
    series = [
        Series(
            name,
            {b.band: Estimate(b.median, b.p10, b.p90) for b in bands if b.method == method},
            METHOD_STYLES[method],
        )
        for method, name in METHODS.items()
    ]
    chart = Dots(
        series, Scale(axis), Measure("Estimate less the truth", "+.1%"), guides=[Guide(0, colour=plots.INK)]
    )
    first, *_, last = (band for band in bands if band.method == "btfr")
    columns = [Column(title, "+.1%") for title in ("10th percentile", "Median", "90th percentile")]
    return chart.figure(
        id=f"error-by-{factor}",
        title=f"Error against {words}",
        subtitle=f"{populations}, by {axis[0].lower()}{axis[1:]}.",
        notes=[PlotNote("Dots: the median error.")],
        intervals="eight errors in ten",
        summary=f"The median error of bTFR is {number_text(first.median, '+.1%')} in the first band "
        f"({first.band}), and {number_text(last.median, '+.1%')} in the last ({last.band}).",
        rows=Rows(
            [Column(axis), Column("Method"), Column("Cases", ",.0f"), *columns],
            [[b.band, METHODS[b.method], b.n, b.p10, b.median, b.p90] for b in bands],
        ),
        sources=[_RECOMPUTED],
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
            Estimate.missing("The survey inputs were not available to recompute."),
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

    names, medians = [str(row[0]) for row in rows], [errors.median for errors in printed.values()]
    series = [
        Series.of(
            "90th percentile",
            names,
            [one.p90 for one in printed.values()],
            plots.Style(plots.tint(plots.BLUE, 0.3)),
        ),
        Series.of("Median", names, medians),
    ]
    chart = Bars(
        series,
        Scale("Test"),
        Measure("Error, in children per woman", ".2f"),
        height=380,
        arranged="overlay",
        is_sideways=True,
    )
    figure = chart.figure(
        id="errors",
        title="How far the estimates miss a known TFR",
        summary=f"Median errors run from {min(medians):.2f} to {max(medians):.2f} children per woman.",
        rows=table,
        notes=[
            PlotNote("Half of the errors are within the dark bar, and nine in ten within the light."),
            "The nations (Human Mortality and Fertility Databases) mostly have low mortality. The "
            "Demographic and Health Surveys have high mortality and fertility, so they are the nearer guide "
            "for a historical census.",
        ],
        sources=[_TABLE_3],
        width=5,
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
