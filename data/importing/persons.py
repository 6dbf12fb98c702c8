"""Importing one table of person records: stage it, then decode, link and count it a batch at a time."""

from collections import Counter
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from functools import cache
from itertools import starmap

from data.files.blocks import map_ahead
from data.files.prepared import PreparedTable
from data.importing.checking.households import Findings, Signs, likely_cause, look_over
from data.importing.checking.overlaps import Overlaps
from data.importing.checking.signs import check_children_unmarried, check_pointers, check_sexes, check_texts
from data.importing.checking.tallies import count_births, count_classed, count_rules, reject_faulty
from data.importing.counting.answers import without_filler_zeros
from data.importing.counting.tabulation import Counted, Totals, count_batch, persons_counted
from data.importing.linking.links import Linked, Linking, link_batch
from data.importing.planning.choosing import header_of
from data.importing.planning.layout import Plan, Reading
from data.importing.reading.codebook import Codebook, read_entry
from data.importing.reading.households import Households, SortedError, settle_households
from data.importing.reading.identifiers import NOBODY
from data.importing.reading.records import record_reader
from data.importing.reading.scratch import Batch
from data.importing.reading.staging import Staging
from data.importing.reading.work import Work
from estimators.errors import InputError, Remedy

Progress = Callable[[float, str], None]
_SHARE_FOR_READING = 0.65
_LARGEST_MEAN_HOUSEHOLD = 25
_INFERRED = "Families were inferred from surname, age and order."


def import_persons(
    work: Work, table: PreparedTable, plan: Plan, progress: Progress, overlaps: Overlaps | None
) -> tuple[int, Plan]:
    """Add the table to the totals. Return its number of rows, and the plan that was followed."""
    staging = Staging(work.connection, work.folder)
    counted_before, rejected_before = _rows_counted(work), work.rejected.reasons.total()
    try:
        plan = _stage(work, staging, table, plan, progress)
        _count_table(work, staging, table, plan, progress, overlaps)
    except SortedError as sign:
        raise InputError(
            f"The lines of {table.name} are not in the order of the census ({sign}), and no column tells its "
            "households apart, so children cannot be matched to their mothers. Import the file as it was "
            "before it was sorted.",
            Remedy.column("Or name all the columns that identify a household", "household"),
        ) from None
    finally:
        staging.close()
    if (counted := _rows_counted(work) - counted_before) != staging.rows:
        raise InputError(
            f"{table.name} has {staging.rows:,} rows, but {counted:,} were counted or rejected, so nothing "
            "was imported. This is a fault in Fertility Explorer: please report it."
        )
    if work.rejected.reasons.total() - rejected_before > staging.rows / 20:
        work.caution(table, "Over one row in twenty was rejected at the import: its report says why.")
    return staging.rows, plan


def _rows_counted(work: Work) -> int:
    return persons_counted(work.connection) + work.rejected.reasons.total() + work.skipped.total()


def _stage(work: Work, staging: Staging, table: PreparedTable, plan: Plan, progress: Progress) -> Plan:
    def report(share: float) -> None:
        progress(share * _SHARE_FOR_READING, f"Reading {table.name}")

    report(0)
    plan = _without_simulated_mark(work, table, plan)
    if not plan.rests_on_order:
        staging.read(table, plan, bool(work.link_list), report)
        return plan
    from data.importing.reading.typed.arranging import stage_typed

    return stage_typed(work, staging, table, plan, report)


def _count_table(
    work: Work,
    staging: Staging,
    table: PreparedTable,
    plan: Plan,
    progress: Progress,
    overlaps: Overlaps | None,
) -> None:
    progress(_SHARE_FOR_READING, f"Finding the households of {table.name}")
    book = Codebook(staging, table.columns, plan.fields)
    if plan.review:
        review = plan.review(plan, book.tally)
        book.fields |= review.fields
        if not review.age_shift or work.settings.age_shift is None:
            plan = replace(plan, age_shift=plan.age_shift + review.age_shift)
            work.notes |= dict.fromkeys(review.notes)
            work.warn_of(table, review.warnings)
    check_texts(work, table, book)

    mothers, spouses = (
        sum(int((block[name] != NOBODY).sum()) for block in staging.blocks()) for name in ("mother", "spouse")
    )
    by_surname = not (mothers or book.values("relationship")) and bool(book.values("surname"))
    by_rule = by_surname or (bool(book.values("relationship")) and not (mothers and spouses))
    if by_surname:
        work.warn(f"{table.name} gives no relationships. {_INFERRED}", is_grave=True)
        work.caution(table, _INFERRED)
        work.notes[_INFERRED] = None
    if by_rule:
        check_sexes(work, table, book, plan)
    how = Linking(
        mothers > 0, spouses > 0, by_rule, plan.vocabulary, plan.polygyny, plan.doubts_sex, by_surname
    )
    households = settle_households(staging, book, plan, by_rule)
    work.households += households.count
    year = work.year_for(table, plan, book.values("year"))
    work.years[table.name] = sorted(book.values("year") or [year or 0])
    if overlaps:
        overlaps.add(table, plan, staging, book, households.key, year)
    if plan.age_shift:
        work.age_shifts |= dict.fromkeys(work.years[table.name], plan.age_shift)
    read = record_reader(book, plan, households.key, work.labels, year, by_rule)
    has_own_ids = False
    if work.link_list and plan.households == "id":
        has_own_ids = work.link_list.has_own_ids(staging, book.years(year), households.count)

    # The table is read again for these only if two lines share a number.
    prints = cache(lambda: staging.prints(table, plan.fields.get("running_number", Reading(())).columns))

    def link_and_count(batch: Batch) -> tuple[Batch, Linked, Counted, Findings]:
        records = without_filler_zeros(read(batch))
        linked = link_batch(work.connection, records, how, lambda: prints()[batch["record"]])
        return batch, linked, count_batch(linked.people, work.settings), look_over(linked.people)

    totals, problems, signs = Totals(work.connection, work.settings), Counter[str](), Signs()
    progress(_SHARE_FOR_READING, step := f"Linking and counting {table.name}")
    with closing(map_ahead(link_and_count, starmap(staging.batch, households.batches))) as results:
        for batch, linked, counted, findings in results:
            people, children = linked.people, counted.children
            totals.add(people, counted)
            problems.update(linked.problems)
            work.unrecognised["relationship"].update(linked.unrecognised)
            reject_faulty(work, table, book, batch, people)
            signs.add(findings)
            doubts = {sign.label: rows for sign, (rows, _) in findings.items()}
            work.specimens.add(table, plan, book, batch, people, doubts)
            if plan.is_unoccupied:
                count_classed(work, book, batch, people, plan.is_unoccupied)
            if plan.checks_births and plan.fields.keys() & {"children_born", "recent_birth"}:
                count_births(work, people, children)
            if by_rule:
                count_rules(work, people, children)
            if work.link_list:
                work.link_list.add_batch(table, batch, people, children, has_own_ids)
            if work.wife_list:
                work.wife_list.add_batch(counted.wives, children)
            progress(_SHARE_FOR_READING + (1 - _SHARE_FOR_READING) * batch.end / staging.length, step)
    on_blanks = totals.finish()
    work.warn_of(table, on_blanks)
    work.notes |= dict.fromkeys(on_blanks)

    check_pointers(work, table, +problems, mothers + spouses)
    check_children_unmarried(work, table)
    signs.warn(work, table, plan)
    _warn_of_households(work, table, plan, households, how, staging.length)


def _without_simulated_mark(work: Work, table: PreparedTable, plan: Plan) -> Plan:
    """The mark is on every row, so the first rows are enough."""
    fields = dict(plan.fields)
    if mark := fields.pop("simulated", None):
        texts = set(header_of(table).values(mark.columns[0]))
        work.is_simulated |= any(read_entry(mark, [text], 1).value for text in texts)
    return replace(plan, fields=fields)


def _warn_of_households(
    work: Work, table: PreparedTable, plan: Plan, households: Households, how: Linking, rows: int
) -> None:
    work.warn_of(table, households.warnings)
    if households.cut_short > 0.02 * households.count:
        work.warn(
            f"{table.name}: {households.cut_short:,} of {households.count:,} households seem cut short, with "
            "members missing. An extract must hold whole households, or children lose their mothers. "
            + likely_cause(plan, "household"),
            is_grave=True,
        )
        if households.cut_short > 0.1 * households.count:
            work.caution(table, "Many households seem to lack some of their members.")
    if rows > _LARGEST_MEAN_HOUSEHOLD * households.count > 0:
        work.warn(
            f"{table.name}: its households have {rows / households.count:,.0f} members on average. Unless "
            f"they are institutions, the wrong column identifies them. {likely_cause(plan, 'household')}",
            Remedy.column("Name the right one", "household"),
            is_grave=True,
        )
    if not how.spouse_pointers and not how.by_rule:
        note = "Nothing shows whose husband is at home, so all married women count as wives, of no class."
        work.warn(f"{table.name}: {note}")
        work.notes[note] = None
