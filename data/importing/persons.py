"""Importing one table of person records: stage it, then decode, link and count it a batch at a time."""

from collections.abc import Callable
from dataclasses import replace

from data.files.prepared import PreparedTable
from data.importing.checking.overlaps import Overlaps
from data.importing.checking.signs import check_children_unmarried, check_pointers, check_sexes, check_texts
from data.importing.checking.tallies import count_births, count_classed, count_rules, reject_faulty
from data.importing.counting.tabulation import count_batch
from data.importing.linking.links import Linker, Linking
from data.importing.planning.choosing import header_of
from data.importing.planning.layout import Plan
from data.importing.reading.codebook import Codebook, read_entry
from data.importing.reading.households import Households, SortedError, settle_households
from data.importing.reading.records import OCCASIONAL, mark_repeats, records_query
from data.importing.reading.staging import Staging
from data.importing.reading.work import Work
from estimators.errors import InputError

Progress = Callable[[float, str], None]
_SHARE_FOR_READING = 0.55
_LARGEST_MEAN_HOUSEHOLD = 25
_SHARED_NUMBER = "persons share a number with another in their household, so pointers to them fail"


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
            "before it was sorted, or name the columns that identify a household together (--map "
            "household=COLUMN, once for each)."
        ) from None
    if (counted := _rows_counted(work) - counted_before) != staging.rows:
        raise InputError(
            f"{table.name} has {staging.rows:,} rows, but {counted:,} were counted or rejected, so nothing "
            "was imported. This is a fault in Fertility Explorer: please report it."
        )
    if work.rejected.reasons.total() - rejected_before > staging.rows / 20:
        work.caution(table, "Over one row in twenty was rejected at the import: its report says why.")
    return staging.rows, plan


def _rows_counted(work: Work) -> int:
    [(persons,)] = work.connection.execute("SELECT coalesce(sum(rows), 0) FROM total_people").fetchall()
    return persons + work.rejected.reasons.total() + work.skipped.total()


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
    connection = work.connection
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
    if by_rule:
        check_sexes(work, table, book, plan)
    carried = (*work.labels.names, *(name for name in OCCASIONAL if name in plan.fields))
    how = Linking(mothers > 0, spouses > 0, by_rule, plan.vocabulary, plan.polygyny, plan.doubts_sex, carried)
    households = settle_households(connection, staging, book, plan, by_rule)
    work.households += households.count
    year = work.year_for(table, plan, book.values("year"))
    work.years[table.name] = sorted(book.values("year") or [year or 0])
    if overlaps:
        overlaps.add(table, plan, book, households.key, year)
    if plan.age_shift:
        work.age_shifts |= dict.fromkeys(work.years[table.name], plan.age_shift)
    decoding = records_query(book, plan, households, work.labels, year, by_rule)

    # Decoding again costs less than storing, unless the rows are to be changed or read many times.
    kind = "TABLE" if households.has_doubtful or by_rule else "VIEW"
    has_own_ids = False
    if work.link_list and plan.households == "id":
        has_own_ids = work.link_list.has_own_ids(households.key, book.sql("year", "SMALLINT", missing=year))

    linker = Linker(connection, how, households.numbers_follow_rows)
    # Records that are not stored leave room for larger batches, which give fewer totals to add up.
    for first, end in households.batches_by(2 if kind == "VIEW" else 1):
        progress(
            _SHARE_FOR_READING + (1 - _SHARE_FOR_READING) * first / rows, f"Linking and counting {table.name}"
        )
        batch = f"row >= {first} AND row < {end}"
        connection.execute(f"CREATE OR REPLACE TEMP {kind} records AS {decoding.replace('{rows}', batch)}")
        if households.has_doubtful:
            linker.problems[_SHARED_NUMBER] += mark_repeats(connection)
        reject_faulty(work, table, book, batch)
        linker.link_batch()
        count_batch(connection, "weight" in plan.fields, work.settings, "answer_weight" in plan.fields)
        if plan.is_unoccupied:
            count_classed(work, book, batch, plan.is_unoccupied)
        if plan.checks_births:
            count_births(work, plan)
        if by_rule:
            count_rules(work)
        if work.link_list:
            work.link_list.add_batch(table, batch, has_own_ids)
    connection.execute(f"DROP {kind} IF EXISTS records")
    staging.discard()

    work.unrecognised["relationship"].update(linker.unrecognised)
    check_pointers(work, table, +linker.problems, mothers + spouses)
    check_children_unmarried(work, table)
    _warn_of_households(work, table, households, how, rows)


def _without_simulated_mark(work: Work, table: PreparedTable, plan: Plan) -> Plan:
    """The mark is on every row, so the first rows are enough."""
    fields = dict(plan.fields)
    if mark := fields.pop("simulated", None):
        texts = set(header_of(table).values(mark.columns[0]))
        work.is_simulated |= any(read_entry(mark, [text], 1).value for text in texts)
    return replace(plan, fields=fields)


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
        if households.cut_short > 0.1 * households.count:
            work.caution(table, "Many households seem to lack some of their members.")
    if rows > _LARGEST_MEAN_HOUSEHOLD * households.count > 0:
        work.warn(
            f"{table.name}: its households have {rows / households.count:,.0f} members on average. Unless "
            "they are institutions, the wrong column identifies them (--map household=COLUMN)."
        )
    if not how.spouse_pointers and not how.by_rule:
        note = "Nothing shows whose husband is at home, so all married women count as wives, of no class."
        work.warn(f"{table.name}: {note}")
        work.notes[note] = None
