"""The checks' simulated census, written out as a local historian might have typed it."""

import csv
from itertools import groupby

from tests.paths import CHECKS

HEADINGS = [
    "Sched. No",
    "Name",
    "Relation to Head",
    "Condition",
    "Sex",
    "Alder i år",
    "Yrs Married",
    "District",
]
_CONDITIONS = {"married": "Mar", "single": "Unm", "widowed": "Widow"}
# A word for "married" that no parser knows.
ODD_WORD = "Yoked"


def households():
    with (CHECKS / "census.csv").open() as file:
        return [list(people) for _, people in groupby(csv.DictReader(file), lambda row: row["household"])]


def _relation(person, people):
    if person["mother"] != "0":
        return "Daur" if person["sex"] == "F" else "SON "
    if person["spouse"] != "0":
        return " Wife" if person["sex"] == "F" else "Head of Family"
    return "Head" if person is people[0] else "Boarder"


def messy_transcription():
    """Windows-1252, semicolons, no pointers, and title, blank and total rows. Two rows cannot be used."""
    lines = ["Simulated census, typed up by the parish history society;;;;;;;", "", ";".join(HEADINGS)]
    for number, people in enumerate(households(), start=1):
        for person in sorted(people, key=lambda row: (row["mother"] != "0", row["sex"] == "F")):
            condition = _CONDITIONS[person["marital_status"]]
            cells = [
                person["household"],
                "Zoë Quillfeather",
                _relation(person, people),
                ODD_WORD if condition == "Mar" and number % 7 == 0 else condition,
                person["sex"].lower() if number % 2 else person["sex"],
                "7mths" if person["age"] == "0" else person["age"],
                person["years_married"],
                person["place_type"],
            ]
            lines.append(";".join(cells))
        if number % 500 == 0:
            lines.append(";;;;;;;")
    lines += [
        "9001;A;Head;Unm;M;=HYPERLINK(1);;Mining",
        "9002;B;Head;Unm;M;<b>old</b>;;Mining",
        "Total;18491;;;;;;",
    ]
    return "\r\n".join(lines).encode("cp1252")
