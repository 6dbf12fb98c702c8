"""Importing one table of person records: stage it, then decode, link and count it a batch at a time."""

from collections.abc import Callable
from dataclasses import replace

from data.files.grid import BLANK
from data.files.prepared import PreparedTable
from data.importing.counting.tabulation import count_batch
from data.importing.linking.links import Linker, Linking
from data.importing.planning.choosing import header_of
from data.importing.planning.layout import Plan
from data.importing.planning.values import is_missing
from data.importing.reading.checks import check_children_unmarried, check_pointers, check_texts
from data.importing.reading.codebook import Codebook, read_entry
from data.importing.reading.households import Households, settle_households
from data.importing.reading.records import FEMALE, OCCASIONAL, Fault, mark_repeats, records_query
from data.importing.reading.staging import Staging
from data.importing.reading.work import Work

_SHARE_FOR_READING = 0.55
_LARGEST_MEAN_HOUSEHOLD = 25
_SHARED_NUMBER = "persons share a number with another in their household, so pointers to them fail"


def import_persons(
    work: Work, table: PreparedTable, plan: Plan, progress: Callable[[float, str], None]
) -> int:
    """Add the table to the totals, and return its number of rows."""
    connection = work.connection
    plan = _without_simulated_mark(work, table, plan)
    staging = Staging(connection, work.folder)
    progress(0, f"Reading {table.name}")
    staging.read(
        table,
        plan,
        bool(work.link_list),
        lambda share: progress(share * _SHARE_FOR_READING, f"Reading {table.name}"),
    )
    progress(_SHARE_FOR_READING, f"Finding the households of {table.name}")
    book = Codebook(connection, table.columns, plan.fields)
    if plan.review:
        review = plan.review(plan, book.tally)
        book.fields |= review.fields
        work.notes |= dict.fromkeys(review.notes)
        work.warnings |= dict.fromkeys(f"{table.name}: {warning}" for warning in review.warnings)
    check_texts(work, table, book)

    [(rows, mothers, spouses)] = connection.execute(
        "SELECT count(*), count(mother), count(spouse) FROM staged"
    ).fetchall()
    by_rule = bool(book.values("relationship")) and not (mothers and spouses)
    carried = (*work.labels.names, *(name for name in OCCASIONAL if name in plan.fields))
    how = Linking(mothers > 0, spouses > 0, by_rule, plan.vocabulary, plan.polygyny, carried)
    households = settle_households(connection, staging, book, plan, by_rule)
    work.households += households.count
    year = work.year_for(table, plan, book.values("year"))
    if plan.age_shift:
        work.age_shifts |= dict.fromkeys(book.values("year") or [year or 0], plan.age_shift)
    decoding = records_query(book, plan, households, work.labels, year, by_rule)

    # Decoding again costs less than storing, unless the rows are to be changed or read many times.
    kind = "TABLE" if households.has_doubtful or by_rule else "VIEW"
    has_own_ids = False
    if work.link_list and plan.households == "id":
        has_own_ids = work.link_list.has_own_ids(households.key, book.sql("year", "SMALLINT", missing=year))

    linker = Linker(connection, how, households.numbers_follow_rows)
    for first, end in households.batches:
        progress(
            _SHARE_FOR_READING + (1 - _SHARE_FOR_READING) * first / rows, f"Linking and counting {table.name}"
        )
        batch = f"row >= {first} AND row < {end}"
        connection.execute(f"CREATE OR REPLACE TEMP {kind} records AS {decoding.replace('{rows}', batch)}")
        if households.has_doubtful:
            linker.problems[_SHARED_NUMBER] += mark_repeats(connection)
        _reject_faulty(work, table, book, batch)
        linker.link_batch()
        count_batch(connection, "weight" in plan.fields, work.settings, "answer_weight" in plan.fields)
        if plan.is_unoccupied:
            _count_classed(work, book, batch, plan.is_unoccupied)
        if by_rule:
            _count_rules(work)
        if work.link_list:
            work.link_list.add_batch(table, batch, has_own_ids)
    connection.execute(f"DROP {kind} IF EXISTS records")
    staging.discard()

    work.unrecognised["relationship"].update(linker.unrecognised)
    check_pointers(work, table, +linker.problems, mothers + spouses)
    check_children_unmarried(work, table)
    _warn_of_households(work, table, households, how, rows)
    return rows


def _without_simulated_mark(work: Work, table: PreparedTable, plan: Plan) -> Plan:
    """The mark is on every row, so the first rows are enough."""
    fields = dict(plan.fields)
    if mark := fields.pop("simulated", None):
        texts = set(header_of(table).values(mark.columns[0]))
        work.is_simulated |= any(read_entry(mark, [text], 1).value for text in texts)
    return replace(plan, fields=fields)


def _reject_faulty(work: Work, table: PreparedTable, book: Codebook, batch: str) -> None:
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


def _count_rules(work: Work) -> None:
    found = work.connection.execute("""
        SELECT rule, count(*) FROM batch_children
        WHERE child_age < 5 AND rule IS NOT NULL AND (link = 'linked' OR mother_row IS NULL) GROUP BY ALL""")
    work.rules.update(dict(found.fetchall()))


def _count_classed(work: Work, book: Codebook, batch: str, is_unoccupied: Callable[[str], bool]) -> None:
    found = work.connection.execute(f"""
        SELECT {book.position("social_class")}, count(*) FROM staged
        WHERE {batch} AND row IN (SELECT spouse_row FROM counted WHERE sex = {FEMALE}) GROUP BY ALL""")
    for at, husbands in found.fetchall():
        entry = book.entries("social_class")[at - 1]
        work.husbands.update(husbands=husbands, classed=husbands if entry.value else 0)
        if not (entry.value or is_missing(entry.text) or is_unoccupied(entry.text)):
            work.unclassed[entry.text] += husbands


def _warn_of_households(
    work: Work, table: PreparedTable, households: Households, how: Linking, rows: int
) -> None:
    for warning in households.warnings:
        work.warn(f"{table.name}: {warning}")
    if households.cut_short > 0.02 * households.count:
        work.warn(
            f"{table.name}: {households.cut_short:,} of {households.count:,} households seem cut short, with "
            "members missing. An extract must hold whole households, or children lose their mothers."
        )
    if rows > _LARGEST_MEAN_HOUSEHOLD * households.count > 0:
        work.warn(
            f"{table.name}: its households have {rows / households.count:,.0f} members on average. Unless "
            "they are institutions, the wrong column identifies them (--map household=COLUMN)."
        )
    if not how.spouse_pointers and not how.by_rule:
        note = "Nothing shows whose husband is at home, so all married women count as wives, of no class."
        work.warn(f"{table.name}: {note}")
        work.notes[note] = None
