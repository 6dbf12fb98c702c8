"""A country's fertility over two centuries, from its pyramids: the paper's Figure 6."""

import numpy as np

from components import plots
from components.pages.pyramids.population import BIRTHS_AXIS, METHOD_STYLES, population_blocks
from components.view import Cell, Column, Control, Figure, Option, Provenance, Rows, View
from data.analysis.pyramids.examples import known_errors, national_records, national_series
from data.analysis.pyramids.results import estimate_record
from data.published import hauer
from data.selection import Selection
from estimators.own_children.rates import Total
from estimators.pyramids.closed_forms import METHODS

_POPULATION = Provenance(hauer.NATIONAL_CREDIT, citation=hauer.NATIONAL_CITATION)
_BIRTHS = Provenance(hauer.OBSERVED_CREDIT, citation=hauer.OBSERVED_CITATION)
_IDEA = (
    "Children under 5 are five years of births. A woman has 35 fertile years, so seven times the children "
    "per woman is roughly her lifetime total: the total fertility rate (TFR). That is iTFR; the others "
    "refine it."
)
_HEIGHT = 340


def national_view(selection: Selection) -> View:
    country = selection.pyramid_country
    records, series = national_records(country), national_series(country)

    def nearest(year: float) -> int:
        return min(records, key=lambda drawn: abs(drawn - year))

    year = nearest(selection.pyramid_year)
    observed = series["observed"][series["year"].index(year)]
    beside = {"Observed": Total(observed)} if observed == observed else {}
    answer, *figures = population_blocks(
        estimate_record(records[year]), [_POPULATION, *[_BIRTHS] * len(beside)], beside
    )
    return View(
        selection=selection.but(pyramid_year=year),
        blocks=[
            answer,
            _series_figure(country, series, year, [nearest(one) for one in series["year"]]),
            *figures,
        ],
        title=f"Fertility from the age structure of {records[year].label}",
        controls=[
            Control("pyramid_country", "radio"),
            Control("pyramid_year", options=[Option(drawn, str(drawn)) for drawn in records], hint=_IDEA),
        ],
    )


def _check(country: str) -> list[str]:
    errors = known_errors(printed=False).get((country, "btfr"))
    if not errors:
        return []
    return [
        f"In the {errors.n} years with registered births by age, bTFR's median error is {errors.median:.2f}."
    ]


def _series_figure(country: str, series: dict[str, list[float]], marked: int, opens: list[int]) -> Figure:
    years = [int(year) for year in series["year"]]
    clicks = [{"pyramid_year": year} for year in opens]
    names, styles = METHODS | {"observed": "Observed"}, METHOD_STYLES | {"observed": plots.TRUTH_STYLE}
    traces = [plots.band(years, series["btfr_low"], series["btfr_high"], plots.BLUE, 0.12)]
    for column, name in names.items():
        hover = [f"{name}, {year}: {value:.2f}" for year, value in zip(years, series[column], strict=True)]
        width = 2.5 if column == "btfr" else 1.3
        traces.append(
            plots.line(years, series[column], name, styles[column], width, hover=hover, clicks=clicks)
        )
    labels = [
        plots.label_at_end(years, series[column], name, styles[column].colour, end=0)
        for column, name in METHODS.items()
    ]
    y_range = [1.2, 1.03 * max(series["btfr_high"])]
    highest, marks = int(np.argmax(series["btfr"])), []
    if has_observed := bool(np.isfinite(series["observed"]).any()):
        peak = int(np.nanargmax(series["observed"]))
        marks = [
            plots.note_at(
                years[peak], series["observed"][peak], "Observed, from births", plots.INK, yshift=14
            )
        ]
    stripe = {"type": "line", "x0": marked, "x1": marked, "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
    rows: list[list[Cell]] = [
        [
            str(year),
            *(series[column][at] for column in list(METHODS)[:-1]),
            Total(series["btfr"][at], series["btfr_low"][at], series["btfr_high"][at]),
            None if np.isnan(series["observed"][at]) else series["observed"][at],
        ]
        for at, year in enumerate(years)
    ]
    return Figure(
        id="series",
        title=f"Fertility in {hauer.COUNTRIES[country]} since {years[0]}, from its pyramids alone",
        subtitle="Each point is for the five years before 1 January. Shaded: bTFR's 80% interval.",
        prompt="Click a year for its pyramid.",
        plot=plots.plot(
            traces,
            plots.axis("Year", range=[years[0] - 0.5, years[-1]]),
            plots.axis(BIRTHS_AXIS, range=y_range, side="right", dtick=1),
            plots.direct_labels(labels, y_range, _HEIGHT - 55, side="left"),
            annotations=marks,
            shapes=[plots.screen_only(stripe | {"line": {"color": plots.GRID, "width": 8}})],
            margin={"l": 52},
        ),
        summary=f"bTFR peaks at {series['btfr'][highest]:.2f} in {years[highest]} and is "
        f"{series['btfr'][-1]:.2f} in {years[-1]}. The estimates differ most while many children die, and "
        "agree once few do.",
        rows=Rows([Column("Year"), *(Column(name, ".2f") for name in names.values())], rows),
        notes=_check(country),
        sources=[_POPULATION, *[_BIRTHS] * has_observed],
        width=12,
        height=_HEIGHT,
    )
