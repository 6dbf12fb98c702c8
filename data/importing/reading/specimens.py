"""A few households as they were read, for the user to look over. They are shown once and never stored."""

from dataclasses import dataclass, field

import numpy as np

from data.files.prepared import PreparedTable
from data.importing.planning.layout import Plan, Reading
from data.importing.reading.arrays import MISSING, Array, Columns, digest, starts
from data.importing.reading.codebook import Codebook
from data.importing.reading.records import FEMALE, SEXES, Fault
from data.importing.reading.scratch import Batch
from data.importing.report import Member, Specimen
from data.library.format import STATUSES

_MOST_SHOWN, _MOST_DOUBTFUL, _MOST_OF_A_KIND = 10, 6, 3
_MOST_LINES = 16


@dataclass
class Specimens:
    """Keeps the best few of all the batches that it is shown."""

    # By doubt, the gravest first. Each has its lot, so that every household has the same chance.
    _drawn: dict[str, list[tuple[int, Specimen]]] = field(default_factory=dict)

    def add(
        self,
        table: PreparedTable,
        plan: Plan,
        book: Codebook,
        batch: Batch,
        people: Columns,
        doubts: dict[str, Array],
    ) -> None:
        """`doubts` has the rows that raise each doubt."""
        household = people["household"]
        first_rows = np.flatnonzero(starts(household))
        end_rows = np.append(first_rows[1:], len(household))
        records = batch["record"]
        is_free = people["fault"][first_rows] < Fault.household
        for doubt, rows in (doubts | {"": first_rows}).items():
            homes = household[rows][starts(household[rows])]
            homes = homes[is_free[homes]]
            is_free[homes] = False
            seeds = np.full(len(homes), table.lines)
            lots = digest(records[first_rows[homes]] + 1, seeds, seeds, seeds)
            drawn = self._drawn.setdefault(doubt, [])
            worst = drawn[-1][0] if len(drawn) == _MOST_SHOWN else 2**64 - 1
            better = np.flatnonzero(lots <= worst)
            for at in better[np.argsort(lots[better])[:_MOST_SHOWN]]:
                first, end = int(first_rows[homes[at]]), int(end_rows[homes[at]])
                shown = range(first, min(end, first + _MOST_LINES))
                members = _members(table, plan, book, batch.part(shown), people, shown)
                drawn.append((int(lots[at]), Specimen(table.name, doubt, members, end - shown.stop)))
            drawn[:] = sorted(drawn, key=lambda item: item[0])[:_MOST_SHOWN]

    def chosen(self) -> list[Specimen]:
        """The most doubtful, and then some at random."""
        by_doubt = {doubt: [specimen for _, specimen in drawn] for doubt, drawn in self._drawn.items()}
        at_random = by_doubt.pop("", [])
        doubtful = [specimen for drawn in by_doubt.values() for specimen in drawn[:_MOST_OF_A_KIND]]
        spare = [specimen for drawn in by_doubt.values() for specimen in drawn[_MOST_OF_A_KIND:]]
        shown = (doubtful[:_MOST_DOUBTFUL] + at_random + doubtful[_MOST_DOUBTFUL:] + spare)[:_MOST_SHOWN]
        return sorted(shown, key=lambda specimen: not specimen.doubt)


def _members(
    table: PreparedTable, plan: Plan, book: Codebook, lines: Batch, people: Columns, rows: range
) -> list[Member]:
    def place(row: int) -> int | None:
        return int(row) - rows.start if int(row) in rows else None

    name_columns = [*plan.clues.names[:1], *plan.fields.get("surname", Reading(())).columns]
    name_parts = [book.cells(column, lines) for column in dict.fromkeys(name_columns)]
    relationships = [book.cells(c, lines) for c in plan.fields.get("relationship", Reading(())).columns]
    members = []
    for at, (row, number) in enumerate(zip(rows, table.row_numbers(lines["record"].tolist()), strict=True)):
        sex, age = people["sex"][row], people["age"][row]
        names = [part[at] for part in name_parts]
        member = Member(
            number,
            names[0] if names and names[0].endswith(names[-1]) else " ".join(names).strip(),
            next((part[at] for part in relationships if part[at]), ""),
            "" if sex == MISSING else SEXES[sex],
            None if age == MISSING else int(age),
            STATUSES[people["status"][row]].replace("_", " ").replace("unknown", ""),
            None if people["step"][row] else place(people["mother_row"][row]),
            place(people["spouse_row"][row]) if sex == FEMALE else None,
        )
        members.append(member)
    return members
