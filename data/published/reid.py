"""The TMFRs that Reid and colleagues print for England and Wales in 1911 (Tables 3-5 of their manuscript)."""

import csv
from dataclasses import dataclass
from functools import cache
from pathlib import Path

PRINTED_YEAR = 1911
_NOTES = {
    "": "",
    "national_a": "Table 4 prints this TMFR25 as 6.26, which looks swapped with another cell.",
    "national_e_std": "Printed equal to E, where the formula makes it equal to D.",
    "place_c": "Doubtful: C's TMFR25 is 53–79% of D's in the places, but 92% nationally.",
}


@dataclass(frozen=True)
class Printed:
    table: int
    tmfr20: float
    tmfr25: float
    note: str


@cache
def printed_totals() -> dict[tuple[str, str, str], Printed]:
    """By place type, social class and variant."""
    with Path(__file__).with_name("reid-tmfr.csv").open(encoding="utf-8") as file:
        return {
            (row["place_type"], row["social_class"], row["variant"]): Printed(
                int(row["table"]), float(row["tmfr20"]), float(row["tmfr25"]), _NOTES[row["note"]]
            )
            for row in csv.DictReader(file)
        }
