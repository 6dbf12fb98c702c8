"""A country's fertility over two centuries, from its pyramids: the paper's Figure 6."""

import math

import numpy as np

from components import plots
from components.charts import Guide, Lines, Scale, Series
from components.pages.pyramids.population import METHOD_STYLES, METHODS_KEY, TFR, population_blocks
from components.view import Block, Control, Option, Provenance, View
from data.analysis.pyramids.examples import known_errors, national_records, national_series
from data.analysis.pyramids.results import estimate_record
from data.published import hauer
from data.selection import Selection
from estimators.core.estimate import Estimate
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
    beside = {"Observed": Estimate(observed)} if math.isfinite(observed) else {}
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


def _name_at_peak(line: Series) -> list[plots.Spec]:
    """On a leader, for a line that begins among the others."""
    if not line.known:
        return []
    year = max(line.known, key=lambda key: line.known[key].value)
    leader: plots.Spec = {"showarrow": True, "arrowhead": 0, "arrowwidth": 1, "ax": 24, "ay": -26}
    return [plots.note_at(year, line.known[year].value, line.name, line.style.colour, **leader)]


def _series_figure(country: str, series: dict[str, list[float]], marked: int, opens: list[int]) -> Block:
    years = [int(year) for year in series["year"]]
    clicks = {year: {"pyramid_year": opened} for year, opened in zip(years, opens, strict=True)}
    btfr = map(Estimate, series["btfr"], series["btfr_low"], series["btfr_high"])
    lines = [
        Series.of(
            name,
            years,
            btfr if column == "btfr" else series[column],
            METHOD_STYLES[column],
            role="main" if column == "btfr" else "usual",
            clicks=clicks,
        )
        for column, name in METHODS.items()
    ]
    observed = Series.of("Observed", years, series["observed"], plots.TRUTH_STYLE, clicks=clicks, label="")
    highest, pick = int(np.argmax(series["btfr"])), Guide(marked, on="scale", is_pick=True)
    chart = Lines(
        [*lines, observed],
        Scale("Year"),
        TFR,
        from_zero=False,
        guides=[pick],
        height=_HEIGHT,
        names_at="start",
        layout={"annotations": _name_at_peak(observed)},
    )
    return chart.figure(
        id="series",
        title=f"Fertility in {hauer.COUNTRIES[country]} since {years[0]}, from its pyramids alone",
        subtitle="Five ways to estimate it, each for the five years before 1 January."
        + (" Observed is from registered births." if observed.known else ""),
        intervals="bTFR's 80% interval",
        prompt="Click a year for its pyramid.",
        summary=f"bTFR peaks at {series['btfr'][highest]:.2f} in {years[highest]} and is "
        f"{series['btfr'][-1]:.2f} in {years[-1]}. The estimates differ most while many children die, and "
        "agree once few do.",
        notes=[METHODS_KEY, *_check(country)],
        sources=[_POPULATION, *([_BIRTHS] if observed.known else [])],
        width=12,
    )
