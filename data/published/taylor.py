"""Tables from Taylor (1952), doi:10.1136/jech.6.4.226, model-read and checked against their sums."""

import csv
from pathlib import Path

FOLDER = Path(__file__).parent
CREDIT = "Taylor (1952), British Journal of Social Medicine 6"
NATIONAL_RATES = FOLDER / "england-wales-births-marriages.csv"
NATIONAL_CREDIT = (
    "Computed from the Office for National Statistics' births and marriages (Open Government Licence) and "
    "the Human Mortality Database (CC BY 4.0)"
)
FAMILY_SIZE_AGES = "21-25"
HIGHEST_PARITY = 6


def _rows(name: str) -> list[dict[str, str]]:
    with (FOLDER / f"taylor-1952-{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def national_rates() -> dict[int, tuple[float, float]]:
    """For Figure 1: births, and people marrying, per 1,000 people in each year."""
    with NATIONAL_RATES.open(encoding="utf-8", newline="") as file:
        rows = list(csv.reader(file))[1:]
    return {int(year): (float(births), float(marrying)) for year, births, marrying in rows}


def yearly_rates() -> dict[tuple[str, int, int], float]:
    """Table VI: births per 1,000 marriages by age at marriage, cohort and duration."""
    return {
        (row["age_at_marriage"], int(row["cohort"]), int(row["duration"])): float(row["births_per_1000"])
        for row in _rows("yearly-rates")
    }


def parities_of_1939() -> dict[tuple[str, int, int], list[float]]:
    """Appendix Table A, keyed as Table VI: all births, then first to sixth births."""
    columns = ["all", *map(str, range(1, HIGHEST_PARITY + 1))]
    return {
        (row["age_at_marriage"], 1939, int(row["duration"])): [float(row[column]) for column in columns]
        for row in _rows("parities-1939")
    }


def family_sizes() -> dict[tuple[int, int], list[float]]:
    """Table VIII, for brides of 21-25: per cent with 0 to 6 or more children, by cohort and duration.

    The scan has lost the three-child share of 1940 and 1943 at durations 3 and 4. Those four are what
    their rows need to reach 100.
    """
    return {
        (int(row["cohort"]), int(row["duration"])): [float(row[str(n)]) for n in range(HIGHEST_PARITY + 1)]
        for row in _rows("family-sizes")
    }


def replacement() -> dict[str, tuple[float, float]]:
    """Table VII: completed family size and per cent of marriages, by age at marriage."""
    return {
        row["age_at_marriage"]: (float(row["completed_size"]), float(row["percent_of_marriages"]))
        for row in _rows("replacement")
    }
