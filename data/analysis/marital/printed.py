"""The TMFRs that Reid and colleagues print for England and Wales in 1911 (Tables 3-5 of their manuscript)."""

import csv
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from data.analysis.truth import has_truth
from data.selection.resolving import Resolved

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
def _printed() -> dict[tuple[str, str, str], Printed]:
    with (Path(__file__).parents[2] / "published" / "reid-tmfr.csv").open(encoding="utf-8") as file:
        return {
            (row["place_type"], row["social_class"], row["variant"]): Printed(
                int(row["table"]), float(row["tmfr20"]), float(row["tmfr25"]), _NOTES[row["note"]]
            )
            for row in csv.DictReader(file)
        }


def printed_tmfr(chosen: Resolved, variant: str) -> Printed | None:
    """The paper's figures, if any, for the group that this part of a simulated census imitates."""
    selection = chosen.selection
    if (
        not has_truth(chosen.dataset.manifest)
        or chosen.year != PRINTED_YEAR
        or selection.area
        or selection.where
    ):
        return None
    return _printed().get((selection.place_type, selection.social_class, variant))
