"""Importing a table of counts. A lost row would be many lost people, so any fault stops the import."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from data.files.prepared import PreparedTable
from data.importing.counting.families import YOUNGEST_BRIDE
from data.importing.counting.tabulation import working_table
from data.importing.linking.sql import OLDEST_MOTHER, YOUNGEST_MOTHER
from data.importing.planning.layout import GROUPS, Header, Plan
from data.importing.planning.layouts.crosstab import MATRIX_FIELDS
from data.importing.reading.codebook import CodedText, read_entry
from data.importing.reading.database import scanning
from data.importing.reading.work import GIVE_YEAR, Work
from data.library.format import OLDEST_CHILD
from data.library.groups import column_of
from estimators.errors import InputError, Remedy

_MOST_ROWS = 2_000_000
Row = dict[str, Any]


@dataclass(frozen=True)
class _Cell:
    """So many women, men or children. `row` has their groups, and a child's mother's status and duration."""

    kind: str
    age: int | None
    count: float
    row: Row


def check_fit_for_counts(plan: Plan, header: Header) -> None:
    """Why the plan cannot give counts, or "" if it can."""
    has = plan.fields.keys()
    has_children = {"child_age", "children"} <= has or "children_0" in has
    if {"kind", "age", "count", "mother_age"} <= has or ({"mother_age", "women"} <= has and has_children):
        return
    raise InputError(
        f"{header.name} needs the columns kind, age, mother_age and count; or mother_age, women, child_age "
        "and children; or mother_age, women and one column for each age of child.",
        Remedy.column("Say which is which", "FIELD"),
    )


def import_counts(work: Work, table: PreparedTable, plan: Plan) -> int:
    """Add the table to the totals, and return its number of rows."""
    rows = list(_read_rows(work, table, plan))
    year = work.year_for(table, plan, {row["year"] for row in rows if row.get("year")})
    for row in rows:
        row["year"] = row.get("year") or year
        if row["year"] is None:
            raise InputError(f"{_place(table, row)} has no year, and should be filled in.", GIVE_YEAR)
    groups = (*GROUPS, *work.settings.group_columns)
    for name in groups:
        code = work.labels.coder(name, {row[name]: 1 for row in rows if row.get(name)})
        for row in rows:
            row[name] = code(row[name]) if row.get(name) else None
    cells = list(_long_cells(table, rows) if "kind" in plan.fields else _matrix_cells(table, rows, groups))
    if empty := sum(row[name] is None for row in rows for name in MATRIX_FIELDS.keys() & row.keys()):
        work.warn(f"{table.name}: {empty:,} cells with no number of children were read as 0.")
    for kind in ("women", "children"):
        if not any(cell.kind == kind and cell.count for cell in cells):
            raise InputError(f"{table.name} counts no {kind}. The method needs both women and children.")
    _insert(work, table, [cell for cell in cells if cell.count])
    work.notes["The counts came as a cross-tab. The intervals take them to be unweighted."] = None
    return len(rows)


def _place(table: PreparedTable, row: Row) -> str:
    return f"{table.name}, row {table.row_numbers([row['position']])[0]},"


def _read_rows(work: Work, table: PreparedTable, plan: Plan) -> Iterator[Row]:
    @cache
    def read(name: str, texts: tuple[str, ...]) -> CodedText:
        return read_entry(plan.fields[name], [text.strip() for text in texts], 1)

    with scanning():
        select = f"SELECT coalesce(COLUMNS(*)::VARCHAR, '') FROM {table.scan} LIMIT {_MOST_ROWS + 1}"
        lines = work.connection.execute(select).fetchall()
    if len(lines) > _MOST_ROWS:
        raise InputError(
            f"{table.name} has over {_MOST_ROWS:,} rows of counts. Import it in parts and merge them."
        )
    places = {
        name: [table.columns.index(c) for c in reading.columns] for name, reading in plan.fields.items()
    }
    for position, line in enumerate(lines):
        row: Row = {"position": position}
        for name in plan.fields:
            entry = read(name, tuple(line[at] for at in places[name]))
            if entry.refusal:
                raise InputError(
                    f"{_place(table, row)} gives {name} as '{entry.text[:60]}': {entry.refusal}. Correct it."
                )
            row[name] = entry.value
        yield row


def _long_cells(table: PreparedTable, rows: list[Row]) -> Iterator[_Cell]:
    for row in rows:
        if row["count"] is None:
            raise InputError(f"{_place(table, row)} has no count. Write 0 if there is nobody.")
        yield _Cell(row["kind"], row["age"], row["count"], row)


def _matrix_cells(table: PreparedTable, rows: list[Row], groups: tuple[str, ...]) -> Iterator[_Cell]:
    """Where a row is a pair of ages, the number of women is repeated beside each age of child."""
    women: dict[tuple[Any, ...], float] = {}
    seen = set()
    for row in rows:
        key = tuple(
            row.get(name) for name in ("year", *groups, "mother_age", "marital_status", "years_married")
        )
        if (key, row.get("child_age")) in seen:
            raise InputError(
                f"{_place(table, row)} repeats the ages of an earlier row. Remove it, if it is a copy.",
                Remedy.column("Or name the column that tells them apart", "area"),
            )
        seen.add((key, row.get("child_age")))
        if row["mother_age"] is not None and row["women"] is not None:
            if key not in women:
                women[key] = row["women"]
                yield _Cell("women", row["mother_age"], row["women"], row)
            elif women[key] != row["women"]:
                raise InputError(
                    f"{_place(table, row)} has {row['women']:g} women aged {row['mother_age']}, but an "
                    f"earlier row has {women[key]:g}. Give the same number on each."
                )
        elif row["mother_age"] is not None and key not in women:
            raise InputError(f"{_place(table, row)} has no number of women. Write 0 if there is nobody.")
        if "child_age" in row:
            if row["children"] is None:
                raise InputError(
                    f"{_place(table, row)} has no number of children. Write 0 if there are none."
                )
            yield _Cell("children", row["child_age"], row["children"], row)
        for name in MATRIX_FIELDS.keys() & row.keys():
            yield _Cell("children", MATRIX_FIELDS[name], row[name] or 0, row)


def _sample(age: int, years_married: int | None) -> str:
    if years_married is None:
        return "duration_missing"
    return "kept" if age - years_married >= YOUNGEST_BRIDE else "age_at_marriage_implausible"


def _insert(work: Work, table: PreparedTable, cells: list[_Cell]) -> None:
    import pyarrow

    totals: dict[str, list[Row]] = {"people": [], "wives": [], "children": []}
    listed = {(cell.row["year"], cell.age) for cell in cells if cell.kind != "children"}
    # Only men, wives and the children of wives are in a group that goes by the husband.
    no_husband = dict.fromkeys(["social_class", *map(column_of, work.settings.husband_groups)])
    left_out = 0.0
    for cell in cells:
        if cell.age is None or (cell.kind == "children" and cell.age > OLDEST_CHILD):
            left_out += cell.count
            continue
        row: Row = cell.row | {
            "age": cell.age,
            "n": cell.count,
            "n2": cell.count,
            "rows": round(cell.count),
            "servant": False,
        }
        status = row.get("marital_status") or "unknown"
        if cell.kind == "children":
            totals["children"].append(_child(row, status, no_husband))
            if (row["year"], cell.age) not in listed:
                totals["people"].append(row | no_husband | {"sex": None, "status": "unknown"})
            continue
        is_wife = cell.kind == "women" and status == "married"
        own = row if is_wife or cell.kind == "men" else row | no_husband
        sex = "F" if cell.kind == "women" else "M"
        totals["people"].append(own | {"sex": sex, "status": status})
        if is_wife:
            known = cell.count if row.get("husband_age") else 0
            gaps = {"gap_n": known, "gap_sum": known * ((row.get("husband_age") or 0) - cell.age)}
            totals["wives"].append(row | gaps | {"sample": _sample(cell.age, row.get("years_married"))})
    _match_samples(table, totals["wives"], totals["children"])
    if doubtful := sum(child["n"] for child in totals["children"] if _is_doubtful(child)):
        work.warn(
            f"{table.name}: {doubtful:,.0f} children have a mother who was under {YOUNGEST_MOTHER} or over "
            f"{OLDEST_MOTHER} at their birth. The table's links were kept as given."
        )
    if left_out:
        work.warn(
            f"{table.name}: {left_out:,.0f} persons of unknown age, or children over {OLDEST_CHILD}, were "
            "left out."
        )
    for name, rows in totals.items():
        if rows:
            names = (*working_table(name, work.settings).columns, "rows")
            columns = {column: [row.get(column) for row in rows] for column in names}
            work.connection.from_arrow(pyarrow.table(columns)).insert_into(f"total_{name}")


def _child(row: Row, status: str, no_husband: Row) -> Row:
    mother_age = row["mother_age"]
    if mother_age is None:
        return row | no_husband | {"child_age": row["age"], "link": "no_mother"}
    linked = row | {"child_age": row["age"], "link": "linked", "mother_status": status}
    if status != "married":
        return linked | no_husband
    return linked | {"mother_sample": _sample(mother_age, row.get("years_married"))}


def _is_doubtful(child: Row) -> bool:
    return (
        child["link"] == "linked"
        and not YOUNGEST_MOTHER <= child["mother_age"] - child["age"] <= OLDEST_MOTHER
    )


def _match_samples(table: PreparedTable, wives: list[Row], children: list[Row]) -> None:
    """Wives and their children must be in or out of the sample together."""
    of_wives = [child for child in children if child.get("mother_sample")]
    if wives and not of_wives:
        raise InputError(
            f"{table.name} counts married women but no children of theirs. Give each row of children their "
            "mother's marital_status."
        )
    samples = {wife["sample"] for wife in wives}
    if "kept" in samples and all(child["mother_sample"] == "duration_missing" for child in of_wives):
        if len(samples) > 1:
            raise InputError(
                f"{table.name} has wives whose years married are missing or implausible, and nothing shows "
                "which children are theirs. Give years_married on the children's rows too, or on none."
            )
        for child in of_wives:
            child["mother_sample"] = "kept"
