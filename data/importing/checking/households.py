"""Looking at linked households as a demographer would, whatever may have caused a fault."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from data.files.prepared import PreparedTable
from data.importing.planning.layout import Plan
from data.importing.reading.arrays import MISSING, Array, Columns, at, starts
from data.importing.reading.records import FEMALE, MALE, MARRIED, SPOUSE_ABSENT, UNKNOWN, Fault, Kin
from data.importing.reading.work import Work
from estimators.errors import Remedy


class Sign(NamedTuple):
    """Something that a few households show in any census, and many only in one that was misread."""

    label: str  # For one household.
    finding: str  # To follow "7 of 30".
    usual: float  # The highest share that raises no warning.
    fields: tuple[str, ...]  # Those most likely at fault.
    fewest: int = 3


TWO_HEADS = Sign("More than one head", "heads share a household with another", 0.1, ("household",))
TWO_WIVES = Sign(
    "More than one wife of the head",
    "wives share a head with another",
    0.02,
    ("household", "relationship"),
    1,
)
HEADLESS = Sign(
    "Children with no adult", "children under five live with no adult", 0.05, ("household", "age")
)
MOTHERLESS = Sign("A child under five has no mother", "", 1, ())
UNMARRIED_WIFE = Sign(
    "A wife is not married", "wives are entered as single, widowed or divorced", 0.1, ("marital_status",)
)
MALE_WIFE = Sign("The head's spouse is a man", "spouses of heads are men", 0.3, ("sex",))
LONE_WIFE = Sign(
    "A wife has no husband", "wives have no husband at home", 0.3, ("household", "sex", "marital_status")
)
TOO_OLD = Sign(
    "A child is too old for its parent",
    "children of heads are within 12 years of the head's age",
    0.05,
    ("age", "household"),
)
OTHER_SURNAME = Sign(
    "Husband and wife have different surnames",
    "wives have another surname than their husband",
    0.1,
    ("household", "surname"),
)
STRANGE_CHILD = Sign(
    "A child has neither parent's surname",
    "children of heads have neither parent's surname",
    0.1,
    ("household", "surname"),
)
REJECTED = Sign("A line was rejected", "", 1, ())

Findings = dict[Sign, tuple[Array, int]]  # The rows that show each sign, and how many could have.


def look_over(people: Columns) -> Findings:
    """The gravest signs come first."""
    age, home, kin = people["age"], people["household"], people["kin"]
    is_counted = people["fault"] == Fault.none

    def among(rows: Array, shows: Array) -> tuple[Array, int]:
        return rows[shows], len(rows)

    young = np.flatnonzero((age < 5) & is_counted)
    found = {
        MOTHERLESS: among(young, people["mother_row"][young] == MISSING),
        REJECTED: (
            np.flatnonzero((people["fault"] == Fault.age) | (people["fault"] == Fault.weight)),
            len(age),
        ),
    }
    if "rule" not in people:
        return found  # Pointers are checked one by one.
    heads, spouses, children = (
        np.flatnonzero((kin == role) & is_counted) for role in (Kin.head, Kin.spouse, Kin.child)
    )
    wives = spouses[people["sex"][spouses] == FEMALE]
    couples = np.flatnonzero((people["spouse_row"] != MISSING) & (people["sex"] == FEMALE))
    eldest = np.maximum.reduceat(np.where(age == MISSING, 99, age), np.flatnonzero(starts(home)))
    head_age = np.full(home.max() + 1, 99)
    head_age[home[heads[::-1]]] = age[heads[::-1]]
    her_name, his_name = (people["family_name"][rows] for rows in (couples, people["spouse_row"][couples]))
    name, mothers = people["family_name"], people["mother_row"][children]
    is_strange = (name[children] != MISSING) & (mothers != MISSING)
    for parents in (mothers, at(people["spouse_row"], mothers)):
        is_strange &= name[children] != at(name, parents)
    return {
        TWO_HEADS: among(heads, ~starts(home[heads])),
        TWO_WIVES: among(couples, people["spouse_row"][people["spouse_row"][couples]] != couples),
        HEADLESS: among(young, eldest[home[young]] < 15),
        UNMARRIED_WIFE: among(wives, ~np.isin(people["status"][wives], (MARRIED, SPOUSE_ABSENT, UNKNOWN))),
        MALE_WIFE: among(spouses, people["sex"][spouses] == MALE),
        TOO_OLD: among(children, head_age[home[children]] - age[children] < 12),
        **found,
        LONE_WIFE: among(wives, ~people["has_spouse"][wives]),
        OTHER_SURNAME: among(couples, (her_name != his_name) & (her_name != MISSING) & (his_name != MISSING)),
        STRANGE_CHILD: among(children, is_strange),
    }


class Signs:
    """Adds up a table's findings, and warns of those that are too common."""

    def __init__(self) -> None:
        self._shown, self._possible = Counter[Sign](), Counter[Sign]()

    def add(self, findings: Findings) -> None:
        for sign, (rows, possible) in findings.items():
            self._shown[sign] += len(rows)
            self._possible[sign] += possible

    def warn(self, work: Work, table: PreparedTable, plan: Plan) -> None:
        for sign, shown in self._shown.items():
            if sign == TWO_WIVES and plan.polygyny:
                continue
            if shown >= sign.fewest and shown > sign.usual * self._possible[sign]:
                work.warn(
                    f"{table.name}: {shown:,} of {self._possible[sign]:,} {sign.finding}. "
                    + likely_cause(plan, *sign.fields),
                    Remedy.column("If the column is wrong, name another", sign.fields[0]),
                    is_grave=True,
                )


def likely_cause(plan: Plan, *fields: str) -> str:
    """A sentence that names the columns of these fields."""
    columns = [
        f"'{column}'" for name in fields if name in plan.fields for column in plan.fields[name].columns
    ]
    checks = [f"Check {' and '.join(dict.fromkeys(columns))}."] if columns else []
    if "household" in fields and "household" not in plan.fields:
        basis = "heads" if "relationship" in plan.fields else "addresses or surnames"
        checks.append(f"No column numbers the households, so they were found from {basis}.")
    return " ".join(checks)
