"""Counting each linked batch, and adding the batches up into the cross-tabs of `data.library.format`."""

from dataclasses import dataclass, replace
from pathlib import Path

import duckdb
import numpy as np

from data.importing.counting.answers import Blank, settle_blanks
from data.importing.counting.families import SURVIVAL_AGE, SURVIVAL_YEARS, families_of, sibling_gaps
from data.importing.counting.marks import COMPLETE_MARKS, MOST_PERSONS, marks_of
from data.importing.reading.arrays import MISSING, Array, Columns, sorted_into_groups, to_arrow
from data.importing.reading.labels import Spellings
from data.importing.reading.records import FEMALE, MARRIED, SEXES, SPOUSE_ABSENT, Fault
from data.importing.settings import ImportSettings
from data.library.format import BAND, CROSS_TABS, LINKS, SAMPLES, STATUSES, CrossTab
from data.library.groups import STANDARD_GROUPS, column_of
from data.library.writing import added_up, write_cross_tab

_MOST_HELD = 1_500_000  # Cells of one cross-tab.
# What the codes in these columns stand for.
_NAMES = {
    "sex": SEXES,
    "status": STATUSES,
    "mother_status": STATUSES,
    "sample": SAMPLES,
    "mother_sample": SAMPLES,
    "link": LINKS,
}
# Each table that is counted, with any further keys from which others are made, to save a second pass.
_COUNTED: dict[str, dict[str, str]] = {
    "people": {},
    "wives": {},
    "children": {"has_answers": "BOOLEAN", "is_before_marriage": "BOOLEAN"},
    "families": {"children_living": "TINYINT", "blank": "TINYINT"},
    "sibling_gaps": {},
    "household_marks": {},
}
_WRITTEN = {name: f"total_{name}" for name in _COUNTED} | {
    "household_marks": COMPLETE_MARKS,
    "child_survival": f"""(FROM total_families WHERE children_living IS NOT NULL
        AND years_married < {SURVIVAL_YEARS} AND marriage_age + years_married < {SURVIVAL_AGE})""",
    "child_deaths": f"""(
        SELECT *, marriage_age // {BAND} * {BAND} AS marriage_age_from,
            years_married // {BAND} * {BAND} AS years_married_from,
            children_born - children_living AS children_dead
        FROM total_families)""",
    "child_survival_ages": "(FROM total_children WHERE has_answers)",
    "children_before_marriage": "(FROM total_children WHERE is_before_marriage)",
}


@dataclass(frozen=True)
class Counted:
    """A batch's cross-tabs, by name, and the wives and children that went into them."""

    totals: dict[str, Columns]
    wives: Columns
    children: Columns


def working_table(name: str, settings: ImportSettings) -> CrossTab:
    """The columns of `total_<name>`, which has numbers for labels, and also the unweighted count, `rows`."""
    table = CROSS_TABS[name].with_groups(settings.groups)
    types = {key: f"ENUM{names}" for key, names in _NAMES.items()}
    types |= dict.fromkeys(_by_wife(settings), "SMALLINT")
    return replace(
        table, keys={key: types.get(key, kind) for key, kind in table.keys.items()} | _COUNTED[name]
    )


def create_totals(connection: duckdb.DuckDBPyConnection, settings: ImportSettings) -> None:
    for name in _COUNTED:
        columns = ", ".join(map(" ".join, working_table(name, settings).columns.items()))
        connection.execute(f"CREATE TEMP TABLE total_{name} ({columns}, rows BIGINT)")


def _by_wife(settings: ImportSettings) -> dict[str, bool]:
    """Each group's column, and whether a couple takes the wife's value."""
    groups = STANDARD_GROUPS | settings.own_groups
    return {column_of(name): group.taken_from == "wife" for name, group in groups.items()}


def count_batch(people: Columns, settings: ImportSettings) -> Counted:
    """Count linked people. It may run on any thread."""
    groups, wives, children = families_of(people, _by_wife(settings))
    status = people["status"]
    is_servant = (
        people["servant"] & (people["sex"] == FEMALE) & (status != MARRIED) & (status != SPOUSE_ABSENT)
    )
    # Where only a sample was asked about children born, it has weights of its own.
    families = wives | ({"weight": wives["answer_weight"]} if "weight" in wives else {})
    # A blank stands as no children until the whole file has been seen, and `settle_blanks` can decide.
    for answer in ("children_born", "children_living"):
        families[answer] = np.where(wives["blank"] == Blank.no, wives[answer], 0)
    sources = {
        "people": (people | groups | {"servant": is_servant}, people["fault"] == Fault.none),
        "wives": (wives, None),
        "children": (children, None),
        "families": (families, wives["is_asked"] & (families["children_born"] != MISSING)),
        "sibling_gaps": (sibling_gaps(children, working_table("sibling_gaps", settings).keys), None),
    }
    totals = {name: _tabulated(working_table(name, settings), *source) for name, source in sources.items()}
    return Counted(totals, wives, children)


def _tabulated(table: CrossTab, source: Columns, is_chosen: Array | None) -> Columns:
    rows = slice(None) if is_chosen is None or is_chosen.all() else np.flatnonzero(is_chosen)
    weight = source["weight"][rows] if "weight" in source else None
    terms = {} if weight is None else {"n": weight, "n2": weight * weight}
    if "gap_sum" in table.measures:
        gaps = {"gap_sum": source["gap"][rows], "gap_n": source["has_gap"][rows]}
        terms |= {name: values * (1.0 if weight is None else weight) for name, values in gaps.items()}
    return _added_up({key: source[key][rows] for key in table.keys} | terms, table)


def _added_up(lines: Columns, table: CrossTab) -> Columns:
    """One line for each set of keys. Each line is one row, unless it has `rows`."""
    order, heads = sorted_into_groups([lines[key] for key in table.keys])
    examples = order[heads]
    return {"rows": np.diff(heads, append=len(order))} | {
        name: values.take(examples) if name in table.keys else np.add.reduceat(values.take(order), heads)
        for name, values in lines.items()
    }


class Totals:
    """Adds one table's batches to `total_<name>`. Most cells recur, so many batches are added up first."""

    def __init__(self, connection: duckdb.DuckDBPyConnection, settings: ImportSettings) -> None:
        self._connection = connection
        self._tables = {name: working_table(name, settings) for name in _COUNTED}
        self._held: dict[str, list[Columns]] = {name: [] for name in _COUNTED}
        self._persons = persons_counted(connection)

    def add(self, people: Columns, counted: Counted) -> None:
        self._persons += int(counted.totals["people"]["rows"].sum())
        marks = {"household_marks": marks_of(people)} if self._persons <= MOST_PERSONS else {}
        for name, cells in (counted.totals | marks).items():
            self._held[name].append(cells)
            if sum(len(part["rows"]) for part in self._held[name]) > _MOST_HELD:
                self._settle(name, _MOST_HELD // 3)

    def finish(self) -> list[str]:
        """Pass on what is still held, and return any notes on how the answers were read."""
        for name in filter(self._held.get, _COUNTED):
            self._settle(name, 0)
        return settle_blanks(self._connection)

    def _settle(self, name: str, most: int) -> None:
        """Add up what is held, and pass it on if more than `most` cells remain."""
        import pyarrow as pa

        held, table = self._held[name], self._tables[name]
        lines = {column: np.concatenate([part.pop(column) for part in held]) for column in list(held[0])}
        cells = _added_up(lines, table)
        held[:] = [cells]
        if len(cells["rows"]) > most:
            # Without weights, the sums of them are the number of rows.
            columns = {
                column: to_arrow(cells.get(column, cells["rows"]), _NAMES.get(column, ()))
                for column in (*table.columns, "rows")
            }
            self._connection.from_arrow(pa.table(columns)).insert_into(f"total_{name}")
            held.clear()


def persons_counted(connection: duckdb.DuckDBPyConnection) -> int:
    return connection.execute("SELECT coalesce(sum(rows), 0) FROM total_people").fetchall()[0][0]


def write_totals(
    connection: duckdb.DuckDBPyConnection, labels: Spellings, folder: Path, settings: ImportSettings
) -> None:
    named = {column: labels.sql(connection, column) for column in _by_wife(settings)}
    for name, source in _WRITTEN.items():
        table = CROSS_TABS[name].with_groups(settings.groups)
        if table.required or connection.execute(f"SELECT 1 FROM {source} LIMIT 1").fetchall():
            write_cross_tab(connection, table, added_up(table, source), folder / f"{name}.parquet", named)
