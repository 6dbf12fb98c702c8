"""Tables 2 and 3 of Hauer and Schmertmann (2020), and what `rebuild.pyramids` computes."""

import csv
from functools import cache
from pathlib import Path

FOLDER = Path(__file__).parent
SPECIES = FOLDER / "hauer-2020-species.csv"
PRINTED_ERRORS = FOLDER / "hauer-2020-errors.csv"
OUR_ERRORS = FOLDER / "pyramid-errors.csv"
ERRORS_BY_FACTOR = FOLDER / "pyramid-errors-by-factor.csv"
DEFAULT_COUNTRY = "england-wales"
COUNTRIES = {DEFAULT_COUNTRY: "England and Wales", "sweden": "Sweden", "denmark": "Denmark"}

CREDIT = "Hauer and Schmertmann (2020), Demography"
ERRORS_CREDIT = "Computed from Hauer and Schmertmann's replication data (CC BY 3.0)"
NATIONAL_CREDIT = "Computed from the Human Mortality Database (CC BY 4.0)"
OBSERVED_CREDIT = "the Human Fertility Database (CC BY 4.0)"
NATIONAL_CITATION = (
    "Human Mortality Database. Max Planck Institute for Demographic Research, University of California, "
    "Berkeley, and French Institute for Demographic Studies. www.mortality.org"
)
OBSERVED_CITATION = (
    "Human Fertility Database. Max Planck Institute for Demographic Research and Vienna Institute of "
    "Demography. www.humanfertility.org"
)


def national_estimates(country: str) -> Path:
    return FOLDER / f"{country}-pyramid-tfr.csv"


def national_shares(country: str) -> Path:
    return FOLDER / f"{country}-pyramid-shares.csv"


@cache
def rows(path: Path) -> tuple[dict[str, str], ...]:
    with path.open(encoding="utf-8", newline="") as file:
        return tuple(csv.DictReader(file))
