"""The figures that ship with the product: national series, other species, and the method's known errors."""

import math
from dataclasses import dataclass

from data.files.spreadsheets import csv_text
from data.published import hauer
from data.readers.pyramids.records import OPEN_AGE, WOMEN_COLUMNS, Bar, PyramidRecord
from data.tables.ages import PAST_OLDEST
from estimators.pyramids.closed_forms import Pyramid, itfr

SHARES_OUT_OF = 100_000


@dataclass(frozen=True)
class Species:
    name: str
    first_age: int
    last_age: int
    young: int
    females: int
    observed: float

    @property
    def itfr(self) -> float:
        """The young are under one year old, and the paper takes the span as last age less first."""
        return itfr(self.young, self.females, self.last_age - self.first_age, child_years=1)

    @property
    def error(self) -> float:
        return self.itfr / self.observed - 1


@dataclass(frozen=True)
class Errors:
    """A method's absolute errors against known TFRs, in births per woman."""

    n: int
    median: float
    p90: float
    coverage: float = math.nan  # The share of true values inside the posterior's own 80% interval.
    calibrated: float = (
        math.nan
    )  # The same for the calibrated interval, sized without their country or state.


@dataclass(frozen=True)
class ErrorBand:
    """One method's errors, as shares of the true TFR, in one band of some factor."""

    band: str
    method: str
    n: int
    p10: float
    median: float
    p90: float


def species() -> list[Species]:
    counts = ("first_age", "last_age", "young", "females")
    return [
        Species(
            row["species"], **{name: int(row[name]) for name in counts}, observed=float(row["observed_tfr"])
        )
        for row in hauer.rows(hauer.SPECIES)
    ]


def known_errors(printed: bool) -> dict[tuple[str, str], Errors]:
    """By set of populations and method: as Table 3 prints them, or as this product's estimators come out."""
    return {
        (row["populations"], row["method"]): Errors(
            int(row["n"]),
            float(row["median_error"]),
            float(row["p90_error"]),
            *(float(row.get(name) or "nan") for name in ("coverage", "calibrated")),
        )
        for row in hauer.rows(hauer.PRINTED_ERRORS if printed else hauer.OUR_ERRORS)
    }


def errors_by(factor: str) -> list[ErrorBand]:
    """The paper's Figures 3 and 4. `factor` is tfr, women, year or q5."""
    return [
        ErrorBand(
            row["band"], row["method"], int(row["n"]), *(float(row[n]) for n in ("p10", "median", "p90"))
        )
        for row in hauer.rows(hauer.ERRORS_BY_FACTOR)
        if row["factor"] == factor
    ]


def national_series(country: str = hauer.DEFAULT_COUNTRY) -> dict[str, list[float]]:
    """By column: the year, each estimate, and the observed TFR of the five years before (NaN if none)."""
    rows = hauer.rows(hauer.national_estimates(country))
    return {column: [float(row[column] or "nan") for row in rows] for column in rows[0]}


def national_records(country: str = hauer.DEFAULT_COUNTRY) -> dict[int, PyramidRecord]:
    """The pyramid of every tenth year, from rounded shares of the population."""
    records = {}
    for row in hauer.rows(hauer.national_shares(country)):
        scale = float(row["millions"]) * 1e6 / SHARES_OUT_OF
        starts = range(0, OPEN_AGE + 1, 5)
        females, males = ([round(int(row[f"{sex}{age}"]) * scale, -1) for age in starts] for sex in "FM")
        bars = tuple(map(Bar, starts, [*starts[1:], PAST_OLDEST], females, males))
        pyramid = Pyramid(females[0] + males[0], sum(females[3:10]), tuple(females[3:10]), float(row["q5"]))
        counts = dict(zip(WOMEN_COLUMNS, females[3:10], strict=True))
        cells = {"C": pyramid.children, **counts, "deaths_per_1000": 1000 * float(row["q5"])}
        records[int(row["year"])] = PyramidRecord(
            f"{hauer.COUNTRIES[country]}, {row['year']}", {**cells}, pyramid, bars=bars
        )
    return records


def example_table() -> str:
    """Three of those pyramids, as CSV to start a table from."""
    records = [national_records()[year] for year in (1841, 1911, 1961)]
    rows = [
        [record.label.split()[-1], *(f"{cell:.10g}" for cell in record.cells.values())] for record in records
    ]
    return csv_text([["year", *records[0].cells], *rows])


def species_table() -> str:
    rows = [[one.name, one.young, one.females, one.last_age - one.first_age, 1] for one in species()]
    return csv_text([["species", "C", "W", "fertile_years", "child_years"], *rows])
