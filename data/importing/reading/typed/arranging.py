"""Making a typed table as regular as any other: cells filled in, copies out, and each household together."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import pyarrow as pa

from data.files.prepared import PreparedTable
from data.importing.planning.layout import Plan
from data.importing.reading.arrays import Array, digest, starts
from data.importing.reading.households import SortedError
from data.importing.reading.identifiers import NO_HOUSEHOLD
from data.importing.reading.staging import Staging, staged_name
from data.importing.reading.typed.copies import (
    differing_columns,
    is_named,
    line_prints,
    proven_copies,
    repeated_blocks,
    repeated_households,
    repeated_members,
)
from data.importing.reading.typed.grouping import Grouping, identifying_column
from data.importing.reading.typed.inferring import fill_ages, fill_sexes, fill_statuses, fill_surnames
from data.importing.reading.typed.lines import TypedLines
from data.importing.reading.typed.order import restore_order, sign_of_sorting, usual_order
from data.importing.reading.typed.places import (
    join_continued,
    misspelt_areas,
    part_namesakes,
    read_subheadings,
)
from data.importing.reading.typed.repeats import fill_dittos, fill_groups, fill_places, names_like_dittos
from data.importing.reading.work import Work
from estimators.core.wording import joined, plural
from estimators.errors import InputWarning, Remedy

Warnings = list[str | InputWarning]
_MOST_RANGES = 8


def stage_typed(
    work: Work, staging: Staging, table: PreparedTable, plan: Plan, report: Callable[[float], None]
) -> Plan:
    """Stage the table, with its households numbered. The plan loses fields that prove wrong."""
    clues = plan.clues
    read = [column for reading in plan.fields.values() for column in reading.columns]
    known = [*read, *plan.scope, *clues.places, *clues.dwellings, *clues.names, *clues.serials]

    def read_lines(plan: Plan, *more: str) -> TypedLines:
        read = partial(staging.read_texts, table, report=report)
        return TypedLines(work.connection, plan, read, [*known, *more], table.columns)

    try:
        lines = _arranged(work, table, read_lines(plan))
    except SortedError:
        lines = read_lines(plan)
        if not (column := identifying_column(lines, lines.read_rest())):
            raise
        plan = replace(plan, clues=replace(clues, dwellings=(*clues.dwellings, column)))
        lines = _arranged(work, table, read_lines(plan, column))
    staging.write_lines(table, lines.plan, _as_table(lines, table), bool(work.link_list))
    return lines.plan


def _arranged(work: Work, table: PreparedTable, lines: TypedLines) -> TypedLines:
    plan = lines.plan
    warnings: Warnings = []
    subheadings = 0
    if plan.as_written:
        lines.marks["is_subheading"], notices = read_subheadings(lines, table)
        warnings += [*notices, *names_like_dittos(lines)]
        join_continued(lines)
    warnings += fill_ages(work, table, lines)
    sorting = _settle_order(lines, warnings)
    if plan.as_written and (dittos := fill_dittos(lines)):
        _check_dittos(lines, dittos, sorting, warnings)
        lines.describe()
    if plan.as_written and not sorting:
        warnings += fill_places(lines)
    if plan.as_written:
        subheadings = len(_drop(lines, lines["is_subheading"]))
    copies = [_drop(lines, _pasted_blocks(lines, table, warnings))]

    grouping = Grouping(lines, table.gaps, sorting)
    lines.marks |= {"household": grouping.households, "is_housed": grouping.is_housed}
    if grouping.divider:
        warnings.append(f"'{grouping.divider}' was used to tell households apart.")
    copies.append(_drop(lines, _copies_in_households(lines, table, grouping, warnings)))
    lines.plan = plan = _without(lines.plan, grouping.of_birth, warnings)
    if plan.as_written and not sorting:
        warnings += fill_groups(lines, lines["household"])
    if plan.as_written:
        warnings += [*part_namesakes(lines, table.name), *misspelt_areas(lines)]
        warnings += fill_statuses(work, lines)
        warnings += fill_sexes(work, table, lines)
        if "relationship" not in plan.fields and not sorting:
            fill_surnames(lines)
    if sorting and "person" not in plan.fields:
        lines.keep(usual_order(lines, lines["household"]))
        said = (
            f"The lines are not in the order of the census ({sorting}). Each household was put in the usual "
            "order, by relationship, surname and age."
        )
        warnings.append(InputWarning(said, is_grave=plan.lacks_kinship))

    if rows := table.row_numbers(np.sort(np.concatenate(copies)).tolist()):
        work.rejected.add([(table.name, row, "repeats an earlier row", "") for row in rows])
        warnings.append(f"{len(rows):,} rows repeat earlier ones, and were left out: {_ranges(rows)}.")
    work.skipped["sub-heading"] += subheadings
    work.warn_of(table, [*warnings, *grouping.warnings])
    return lines


def _settle_order(lines: TypedLines, warnings: Warnings) -> str:
    """What shows that the lines are out of order, if they cannot be put back."""
    sorting = sign_of_sorting(lines)
    if not sorting:
        return ""
    if column := restore_order(lines):
        warnings.append(f"The lines had been sorted, and were put back in the order of '{column}'.")
        return ""
    if lines.plan.households == "head" and "household" in lines.plan.chosen:
        warnings.append(f"The lines were taken in their order, as asked, though {sorting}.")
        return ""
    return sorting


def _check_dittos(lines: TypedLines, dittos: dict[str, int], sorting: str, warnings: Warnings) -> None:
    """After a sort, the line above a ditto mark is no longer the one that was meant."""
    ids = lines.columns_of("household")
    # Some archives keep a household together, but list it in any order.
    if not sorting or (ids and dittos.keys().isdisjoint(ids) and starts(lines.key(*ids)).mean() < 0.5):
        return
    lost = f"the ditto marks in '{max(dittos, key=dittos.__getitem__)}' have lost their meaning"
    if sum(dittos.values()) > len(lines) / 100:
        raise SortedError(f"{sorting}, and {lost}")
    warnings.append(f"Since the lines have been sorted, {lost}. Write those cells out in full.")


def _pasted_blocks(lines: TypedLines, table: PreparedTable, warnings: Warnings) -> Array:
    ids, named = lines.columns_of("household"), is_named(lines)
    is_copy, is_alike = proven_copies(
        lines, lambda prints: repeated_blocks(lines, prints, named or bool(ids))
    )
    if named:
        clues = lines.plan.clues
        elsewhere = (
            *ids,
            *clues.places,
            *clues.serials,
            *lines.rest,
            *lines.columns_of("area", "place_type"),
        )
        is_alike |= repeated_blocks(lines, line_prints(lines, elsewhere), False) & ~is_copy
    lines.marks["was_doubted"] = np.zeros(len(lines), bool)
    _warn_of_lookalikes(lines, table, is_alike, warnings)
    return is_copy


def _copies_in_households(
    lines: TypedLines, table: PreparedTable, grouping: Grouping, warnings: Warnings
) -> Array:
    """People who are twice in one household, and households that are entered twice."""
    is_placed = bool(lines.columns_of("household") or lines.plan.clues.dwellings)
    none = np.zeros(len(lines), bool)

    def whole(prints: Array) -> Array:
        return repeated_households(prints, grouping.households) if is_named(lines) else none

    def find(prints: Array) -> Array:
        if grouping.identities is None:
            return whole(prints)
        is_repeat = repeated_members(lines, prints, grouping.identities, not grouping.sorting)
        return (is_repeat | (none if grouping.sorting else whole(prints))) & grouping.is_housed

    is_copy, is_alike = proven_copies(lines, find)
    # With no number or address, a second family of the same names and ages is only suspect.
    _warn_of_lookalikes(lines, table, is_alike if is_placed else is_alike | is_copy, warnings)
    return is_copy if is_placed else none


def _warn_of_lookalikes(lines: TypedLines, table: PreparedTable, is_alike: Array, warnings: Warnings) -> None:
    if not (is_alike := is_alike & ~lines["was_doubted"]).any():
        return
    rows = table.row_numbers(np.sort(lines["record"][is_alike]).tolist())
    columns = differing_columns(lines, is_alike)
    named = " and ".join(f"'{column}'" for column in columns)
    where = f"under other numbers, places or remarks (in {named})" if columns else "as whole households"
    remedies = [
        Remedy.column(f"If '{column}' only counts the lines, leave the copies out", "running_number", column)
        for column in columns
        if len(np.unique(lines.key(column))) > 0.95 * len(lines)
    ]
    said = f"The people in {_ranges(rows)} repeat earlier rows, {where}. They were kept: delete any copy."
    lines.marks["was_doubted"] |= is_alike
    warnings.append(InputWarning(said, tuple(remedies), is_grave=True))


def _drop(lines: TypedLines, is_copy: Array) -> Array:
    records = lines["record"][is_copy]
    if len(records):
        lines.keep(~is_copy)
    return records


def _without(plan: Plan, of_birth: list[str], warnings: Warnings) -> Plan:
    warnings += [
        InputWarning(
            f"'{plan.fields[name].columns[0]}' varies within households, as if it were of birth, so it was "
            f"not read as the {name}.",
            (Remedy.column("Read it all the same", name, *plan.fields[name].columns),),
        )
        for name in of_birth
    ]
    return replace(plan, fields={name: plan.fields[name] for name in plan.fields if name not in of_birth})


def _ranges(rows: list[int]) -> str:
    spans = np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1)
    listed = [f"{span[0]}-{span[-1]}" if len(span) > 1 else str(span[0]) for span in spans[:_MOST_RANGES]]
    return joined(
        plural(len(rows), "row"), ", ".join(listed), "and others" if len(spans) > _MOST_RANGES else ""
    )


def _as_table(lines: TypedLines, table: PreparedTable) -> pa.Table:
    kept = dict.fromkeys([*lines.columns_of(*lines.plan.fields), *lines.plan.clues.names])
    households, ids, dwellings = lines["household"], lines.columns_of("household"), lines.plan.clues.dwellings
    columns = {
        "household": pa.array(
            np.where(lines["is_housed"], digest(households + 1, lines.key()), NO_HOUSEHOLD)
        ),
        "record": pa.array(lines["record"]),
        "number": pa.array(lines.key(*ids)),
        "dwelling": pa.array(lines.key(*dwellings)),
    }
    return pa.table(columns | {staged_name(table.columns, name): lines.column(name) for name in kept})
