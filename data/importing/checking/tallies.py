"""What each batch adds to the report: its rejected rows, its rules, and how well its answers agree."""

from collections.abc import Callable

from data.files.grid import BLANK
from data.files.prepared import PreparedTable
from data.importing.planning.layout import Plan
from data.importing.planning.values import is_missing
from data.importing.reading.codebook import Codebook
from data.importing.reading.records import FEMALE, Fault
from data.importing.reading.work import Work


def reject_faulty(work: Work, table: PreparedTable, book: Codebook, batch: str) -> None:
    connection = work.connection
    if not connection.execute("SELECT count(fault) FROM records").fetchall()[0][0]:
        return
    explained = [fault for fault in (Fault.age, Fault.weight, Fault.year) if fault.name in book.fields]
    position = " ".join(f"WHEN {fault} THEN {book.position(fault.name)}" for fault in explained)
    faulty = connection.execute(f"""
        SELECT record, fault, CASE fault {position} END,
            fault = {Fault.household} AND r.age IS NULL AND r.sex IS NULL
        FROM (FROM records WHERE fault IS NOT NULL) r JOIN (FROM staged WHERE {batch}) USING (row)
        ORDER BY record
        """).fetchall()
    work.skipped[BLANK] += sum(is_blank for *_, is_blank in faulty)
    faulty = [row for row in faulty if not row[3]]
    rejected = []
    for number, (_, code, at, _) in zip(table.row_numbers([row[0] for row in faulty]), faulty, strict=True):
        fault = Fault(code)
        if fault is Fault.repeat:
            rejected.append((table.name, number, "repeats an earlier row", ""))
        elif fault is Fault.resident:
            rejected.append((table.name, number, "not a usual resident", ""))
        elif at is None:
            rejected.append((table.name, number, f"no {fault.name}", ""))
        else:
            entry = book.entries(fault.name)[at - 1]
            reason = f"the {fault.name} is {entry.refusal}" if entry.refusal else f"no {fault.name}"
            rejected.append((table.name, number, reason, entry.text))
    work.rejected.add(rejected)
    work.households -= connection.execute("""
        SELECT count(*) FROM (
            SELECT 1 FROM records WHERE household IS NOT NULL GROUP BY household
            HAVING count(fault) = count(*))
        """).fetchall()[0][0]


def count_rules(work: Work) -> None:
    found = work.connection.execute("""
        SELECT rule, count(*) FROM batch_children
        WHERE child_age < 5 AND rule IS NOT NULL AND (link = 'linked' OR mother_row IS NULL) GROUP BY ALL""")
    work.rules.update(dict(found.fetchall()))


def count_classed(work: Work, book: Codebook, batch: str, is_unoccupied: Callable[[str], bool]) -> None:
    found = work.connection.execute(f"""
        SELECT {book.position("social_class")}, count(*) FROM staged
        WHERE {batch} AND row IN (SELECT spouse_row FROM counted WHERE sex = {FEMALE}) GROUP BY ALL""")
    for at, husbands in found.fetchall():
        entry = book.entries("social_class")[at - 1]
        work.husbands.update(husbands=husbands, classed=husbands if entry.value else 0)
        if not (entry.value or is_missing(entry.text) or is_unoccupied(entry.text)):
            work.unclassed[entry.text] += husbands


def count_births(work: Work, plan: Plan) -> None:
    """Set what women say of their births against the children linked to them."""
    if not plan.fields.keys() & {"children_born", "recent_birth"}:
        return
    recent = "recent_birth" if "recent_birth" in plan.fields else "NULL::BOOLEAN"
    counts = work.connection.sql(f"""
        SELECT count(born) AS gave_total, count(*) FILTER (own > born) AS fewer_than_linked,
            count(recent) AS gave_recent, count(*) FILTER (infants AND NOT recent) AS infant_denied,
            count(*) FILTER (recent AND infants IS NOT TRUE) AS infant_missing
        FROM (
            SELECT row, if(children_born >= 0, children_born, NULL) AS born, {recent} AS recent
            FROM counted WHERE sex = {FEMALE} AND (born IS NOT NULL OR recent IS NOT NULL))
        LEFT JOIN (
            SELECT mother_row AS row, count(*) AS own, bool_or(child_age = 0) AS infants
            FROM batch_children WHERE link = 'linked' GROUP BY ALL) USING (row)""")
    work.births.update(dict(zip(counts.columns, counts.fetchall()[0], strict=True)))
