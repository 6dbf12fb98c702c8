"""I-CeM's heading line is too short, and a program that opens it may name its last columns wrongly."""

from dataclasses import replace

from data.importing.planning.layout import Header, Plan
from data.importing.planning.values import as_code

UNNAMED_AFTER = ("ChildDead",)  # Downloads follow it with two columns that have no heading.


def unshifted(plan: Plan, header: Header) -> Plan:
    shift = _shift(header)
    if not shift:
        return plan
    # Each heading from there on belongs to the column that lies `shift` further right.
    last = header.columns.index(header.find(*UNNAMED_AFTER) or "")
    holders = dict(zip(header.columns[last + 1 :], header.columns[last + 1 + shift :], strict=False))
    fields = {
        name: replace(reading, columns=tuple(holders.get(column, column) for column in reading.columns))
        for name, reading in plan.fields.items()
    }
    warning = (
        f"The headings after {UNNAMED_AFTER[0]} are shifted by {shift} columns, as happens when a download's "
        f"heading line is too short. The spouse was therefore read from '{fields['spouse'].columns[0]}', and "
        "the other pointers likewise."
    )
    return replace(plan, fields=fields, warnings=(warning,))


def _shift(header: Header) -> int:
    """How far to the right of its heading the column lies in which spouses point to each other."""
    last, spouse = header.find(*UNNAMED_AFTER), header.find("Spouse")
    if not (last and spouse and header.has("H", "PID")) or header.columns.index(
        spouse
    ) < header.columns.index(last):
        return 0
    houses = list(zip(*map(header.values, header.find_each("ParID", "H")), strict=True))
    persons = list(map(as_code, header.values(header.find("PID") or "")))

    def couples(column: str) -> int:
        pointers = set(zip(houses, persons, map(as_code, header.values(column)), strict=True))
        return sum(one != other and (house, other, one) in pointers for house, one, other in pointers)

    found = [couples(column) for column in header.columns[header.columns.index(spouse) :][:4]]
    return found.index(max(found)) if max(found) > 2 * found[0] else 0
