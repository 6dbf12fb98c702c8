"""What each batch adds to the report: its rejected rows, its rules, and how well its answers agree."""

from collections.abc import Callable

import numpy as np

from data.files.grid import BLANK
from data.files.prepared import PreparedTable
from data.files.vocabulary import is_missing
from data.importing.reading.arrays import MISSING, Columns, starts
from data.importing.reading.codebook import Codebook
from data.importing.reading.records import FEMALE, Fault
from data.importing.reading.scratch import Batch
from data.importing.reading.work import Work


def reject_faulty(work: Work, table: PreparedTable, book: Codebook, batch: Batch, people: Columns) -> None:
    faults = people["fault"]
    if not faults.any():
        return
    records = batch["record"]
    is_blank = (faults == Fault.household) & (people["age"] == MISSING) & (people["sex"] == MISSING)
    work.skipped[BLANK] += int(is_blank.sum())
    rows = np.flatnonzero((faults != Fault.none) & ~is_blank)
    rows = rows[np.argsort(records[rows])]
    explained = [fault for fault in (Fault.age, Fault.weight, Fault.year) if fault.name in book.fields]
    positions = {fault: book.positions(fault.name)(batch) for fault in explained}
    rejected = []
    for number, row in zip(table.row_numbers(records[rows].tolist()), rows, strict=True):
        fault = Fault(faults[row])
        if fault is Fault.repeat:
            rejected.append((table.name, number, "repeats an earlier row", ""))
        elif fault is Fault.resident:
            rejected.append((table.name, number, "not a usual resident", ""))
        elif fault not in positions:
            rejected.append((table.name, number, f"no {fault.name}", ""))
        else:
            entry = book.entries(fault.name)[positions[fault][row]]
            reason = f"the {fault.name} is {entry.refusal}" if entry.refusal else f"no {fault.name}"
            rejected.append((table.name, number, reason, entry.text))
    work.rejected.add(rejected)
    heads = np.flatnonzero(starts(people["household"]))
    is_emptied = (np.minimum.reduceat(faults, heads) != Fault.none) & (faults[heads] != Fault.household)
    work.households -= int(is_emptied.sum())


def count_rules(work: Work, people: Columns, children: Columns) -> None:
    """The rules that linked children under five, and the reasons that they found no mother."""
    rows = children["row"]
    is_settled = children["mother_row"] == people["mother_row"][rows]
    work.rules.update(filter(None, people["rule"][rows[is_settled & (children["child_age"] < 5)]]))


def count_classed(
    work: Work, book: Codebook, batch: Batch, people: Columns, is_unoccupied: Callable[[str], bool]
) -> None:
    rows = np.unique(people["spouse_row"][(people["fault"] == Fault.none) & (people["sex"] == FEMALE)])
    positions, entries = book.positions("social_class")(batch), book.entries("social_class")
    of_husbands = np.bincount(positions[rows[rows != MISSING]], minlength=len(entries))
    of_persons = np.bincount(positions[people["fault"] == Fault.none], minlength=len(entries))
    for position in np.flatnonzero(of_husbands + of_persons):
        entry, husbands = entries[position], int(of_husbands[position])
        if not is_missing(entry.text):
            counts = work.occupations[entry.text, entry.value or ""]
            counts.update(husbands=husbands, persons=int(of_persons[position]))
        if not husbands:
            continue
        work.husbands.update(husbands=husbands, classed=husbands if entry.value else 0)
        if not (entry.value or is_missing(entry.text) or is_unoccupied(entry.text)):
            work.unclassed[entry.text] += husbands


def count_births(work: Work, people: Columns, children: Columns) -> None:
    """Set what women say of their births against the children linked to them."""
    is_woman = (people["fault"] == Fault.none) & (people["sex"] == FEMALE)
    born, recent = people["children_born"], people.get("recent_birth", np.full(1, MISSING))
    is_linked = children["mother_row"] != MISSING
    own, infants = (
        np.bincount(children["mother_row"][is_chosen], minlength=len(born))
        for is_chosen in (is_linked, is_linked & (children["child_age"] == 0))
    )
    tests = {
        "gave_total": born >= 0,
        "fewer_than_linked": (born >= 0) & (own > born),
        "gave_recent": recent != MISSING,
        "infant_denied": (recent == 0) & (infants > 0),
        "infant_missing": (recent == 1) & (infants == 0),
    }
    work.births.update({name: int(np.count_nonzero(is_woman & test)) for name, test in tests.items()})
