"""Making a typed table as regular as any other: cells filled in, copies out, and each household together."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pyarrow as pa

from data.files.prepared import PreparedTable
from data.importing.planning.layout import Plan
from data.importing.reading.arrays import Array, digest, starts
from data.importing.reading.households import SortedError
from data.importing.reading.identifiers import NO_HOUSEHOLD
from data.importing.reading.staging import Staging
from data.importing.reading.typed.copies import is_named, line_prints, repeated_blocks, repeated_members
from data.importing.reading.typed.grouping import Grouping, identifying_column
from data.importing.reading.typed.lines import Lines
from data.importing.reading.typed.order import restore_order, sign_of_sorting, usual_order
from data.importing.reading.typed.repeats import fill_dittos, fill_groups, fill_places
from data.importing.reading.work import Work

_MOST_RANGES = 8
_MOST_SPARE = 40  # Unread columns that are tried, when no known one identifies the households.


def stage_typed(
    work: Work, staging: Staging, table: PreparedTable, plan: Plan, report: Callable[[float], None]
) -> Plan:
    """Stage the table, with its households numbered. The plan loses fields that prove wrong."""
    clues = plan.clues
    read = [column for reading in plan.fields.values() for column in reading.columns]
    known = [*read, *plan.scope, *clues.places, *clues.dwellings, *clues.names, *clues.serials]

    def lines_with(*more: str) -> Lines:
        texts = staging.read_texts(table, list(dict.fromkeys([*known, *more])), report)
        return Lines(work.connection, texts, plan)

    try:
        lines = _arranged(work, table, lines_with())
    except SortedError:
        spare = [column for column in table.columns if column not in known][:_MOST_SPARE]
        if not spare or not (column := identifying_column(lines_with(*spare), spare)):
            raise
        plan = replace(plan, clues=replace(clues, dwellings=(*clues.dwellings, column)))
        lines = _arranged(work, table, lines_with(column))
    staging.write_lines(table, lines.plan, _as_table(lines, table), bool(work.link_list))
    return lines.plan


def _arranged(work: Work, table: PreparedTable, lines: Lines) -> Lines:
    plan = lines.plan
    warnings: list[str] = []
    sorting = _settle_order(lines, warnings)
    if plan.as_written and (dittos := fill_dittos(lines)):
        _check_dittos(lines, dittos, sorting, warnings)
        lines.describe()
    if plan.as_written and not sorting:
        warnings += fill_places(lines)
    copies = [_drop(lines, _pasted_blocks(lines, table, warnings))]

    grouping = Grouping(lines, sorting)
    lines.marks |= {"household": grouping.households, "is_housed": grouping.is_housed}
    if grouping.identities is not None:
        is_copy = repeated_members(lines, grouping.identities, not sorting) & grouping.is_housed
        copies.append(_drop(lines, is_copy))
    lines.plan = plan = _without(plan, grouping.of_birth, warnings)
    if plan.as_written and not sorting:
        warnings += fill_groups(lines, lines["household"])
    if sorting and "person" not in plan.fields:
        lines.keep(usual_order(lines, lines["household"]))
        warnings.append(
            f"The lines are not in the order of the census ({sorting}). Each household was put in the usual "
            "order, by relationship, surname and age."
        )

    if rows := table.row_numbers(np.sort(np.concatenate(copies)).tolist()):
        work.rejected.add([(table.name, row, "repeats an earlier row", "") for row in rows])
        warnings.append(f"{len(rows):,} rows repeat earlier ones, and were left out: {_ranges(rows)}.")
    for warning in (*warnings, *grouping.warnings):
        work.warn(f"{table.name}: {warning}")
    return lines


def _settle_order(lines: Lines, warnings: list[str]) -> str:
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


def _check_dittos(lines: Lines, dittos: dict[str, int], sorting: str, warnings: list[str]) -> None:
    """After a sort, the line above a ditto mark is no longer the one that was meant."""
    ids = lines.columns_of("household")
    # Some archives keep a household together, but list it in any order.
    if not sorting or (ids and dittos.keys().isdisjoint(ids) and starts(lines.key(*ids)).mean() < 0.5):
        return
    lost = f"the ditto marks in '{max(dittos, key=dittos.__getitem__)}' have lost their meaning"
    if sum(dittos.values()) > len(lines) / 100:
        raise SortedError(f"{sorting}, and {lost}")
    warnings.append(f"Since the lines have been sorted, {lost}. Write those cells out in full.")


def _pasted_blocks(lines: Lines, table: PreparedTable, warnings: list[str]) -> Array:
    ids, named = lines.columns_of("household"), is_named(lines)
    is_copy = repeated_blocks(lines, line_prints(lines), named or bool(ids))
    if named:
        elsewhere = (*ids, *lines.plan.clues.places, *lines.columns_of("area", "place_type"))
        is_alike = repeated_blocks(lines, line_prints(lines, elsewhere), False) & ~is_copy
        if is_alike.any():
            rows = table.row_numbers(np.sort(lines["record"][is_alike]).tolist())
            warnings.append(
                f"The names and ages in {_ranges(rows)} repeat earlier rows, under other numbers or places. "
                "They were kept: delete them if they are a copy."
            )
    return is_copy


def _drop(lines: Lines, is_copy: Array) -> Array:
    records = lines["record"][is_copy]
    if len(records):
        lines.keep(~is_copy)
    return records


def _without(plan: Plan, of_birth: list[str], warnings: list[str]) -> Plan:
    warnings += [
        f"'{plan.fields[name].columns[0]}' varies within households, as if it were of birth, so it was not "
        f"read as the {name}. To use it, say so (--map {name}=COLUMN)."
        for name in of_birth
    ]
    return replace(plan, fields={name: plan.fields[name] for name in plan.fields if name not in of_birth})


def _ranges(rows: list[int]) -> str:
    spans = np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1)
    listed = [f"{span[0]}-{span[-1]}" if len(span) > 1 else str(span[0]) for span in spans[:_MOST_RANGES]]
    return f"row{'s' * (len(rows) > 1)} {', '.join(listed)}{' and others' * (len(spans) > _MOST_RANGES)}"


def _as_table(lines: Lines, table: PreparedTable) -> pa.Table:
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
    return pa.table(columns | {f"c{table.columns.index(name)}": lines.column(name) for name in kept})
