"""Counting each linked batch, and adding the batches up into the cross-tabs of `data.library.format`."""

from pathlib import Path

import duckdb

from data.importing.planning.layout import GROUPS
from data.importing.planning.values import DASH
from data.importing.reading.database import quoted
from data.importing.reading.labels import Labels
from data.importing.reading.records import FEMALE, SEX, STATUS, status
from data.library.format import CROSS_TABS, LINKS, OLDEST_CHILD, SAMPLES

YOUNGEST_MOTHER, OLDEST_MOTHER = 15, 50
YOUNGEST_BRIDE = 14
COUNTED = ("people", "wives", "children", "families")

_LINK, _SAMPLE = f"ENUM{LINKS}", f"ENUM{SAMPLES}"
_MARRIED, _ABSENT = status("married"), status("spouse_absent")
_WORKING_TYPES = dict.fromkeys(GROUPS, "SMALLINT") | {
    "sex": SEX,
    "status": STATUS,
    "mother_status": STATUS,
    "sample": _SAMPLE,
    "mother_sample": _SAMPLE,
    "link": _LINK,
}

# The answers on a marriage may be on the husband's line, and a dash for children may mean none.
_WIVES = f"""
CREATE OR REPLACE TEMP TABLE batch_wives AS
WITH couples AS (
    SELECT w.row, w.year, w.area, w.place_type, h.social_class, w.age, w.weight, h.age - w.age AS gap,
        coalesce(w.years_married, h.years_married) AS years_married,
        coalesce(w.children_born, {DASH}) = {DASH} AND h.children_born IS NOT NULL
            AND (h.children_born <> {DASH} OR (w.children_born IS NULL AND h.years_married IS NOT NULL))
            AS is_his,
        if(is_his, h.children_born, w.children_born) AS born,
        if(is_his, h.children_living, w.children_living) AS living,
        if(is_his, h.children_dead, w.children_dead) AS dead
    FROM (FROM counted WHERE sex = {FEMALE} AND status = {_MARRIED}) w
    LEFT JOIN (FROM linked WHERE sex IS DISTINCT FROM {FEMALE}) h ON h.row = w.spouse_row
)
SELECT * EXCLUDE (is_his, born, living, dead), born = {DASH} AS is_dash,
    CASE WHEN born <> {DASH} THEN born WHEN born = {DASH} AND greatest(living, dead, 0) = 0 THEN 0 END
        AS children_born,
    CASE
        WHEN years_married IS NULL THEN 'duration_missing'::{_SAMPLE}
        WHEN age - years_married < {YOUNGEST_BRIDE} THEN 'age_at_marriage_implausible'::{_SAMPLE}
        WHEN born >= 0 AND (greatest(living, dead) > born
            OR (living + dead IS NOT NULL AND greatest(living, 0) + greatest(dead, 0) <> born))
            THEN 'children_inconsistent'::{_SAMPLE}
        ELSE 'kept'::{_SAMPLE}
    END AS sample
FROM couples"""

_CHILDREN = f"""
WITH women AS (
    SELECT row, area, place_type, social_class, age, {_MARRIED} AS status, sample FROM batch_wives
    UNION ALL
    SELECT row, area, place_type, NULL, age, status, NULL FROM counted
    WHERE sex = {FEMALE} AND status <> {_MARRIED} AND age >= {YOUNGEST_MOTHER}
)
SELECT c.row, c.mother_row, c.rule, c.year, c.weight, c.age AS child_age,
    CASE
        WHEN c.mother_row IS NULL THEN 'no_mother'::{_LINK}
        WHEN c.step THEN 'step_or_adopted'::{_LINK}
        WHEN m.age - c.age BETWEEN {YOUNGEST_MOTHER} AND {OLDEST_MOTHER} THEN 'linked'::{_LINK}
        ELSE 'age_implausible'::{_LINK}
    END AS link,
    link = 'linked'::{_LINK} AS is_linked,
    if(is_linked, m.area, c.area) AS area, if(is_linked, m.place_type, c.place_type) AS place_type,
    if(is_linked, m.social_class, NULL) AS social_class, if(is_linked, m.age, NULL) AS mother_age,
    if(is_linked, m.status, NULL) AS mother_status, if(is_linked, m.sample, NULL) AS mother_sample
FROM (FROM counted WHERE age <= {OLDEST_CHILD}) c LEFT JOIN women m ON m.row = c.mother_row"""

_SOURCES = {
    "people": f"""(
        SELECT year, area, place_type, if(sex <> {FEMALE}, social_class, NULL) AS social_class,
            sex, age, status,
            coalesce(servant AND sex = {FEMALE} AND status <> {_ABSENT}, false) AS servant, weight
        FROM counted WHERE sex IS DISTINCT FROM {FEMALE} OR status <> {_MARRIED}
        UNION ALL
        SELECT year, area, place_type, social_class, {FEMALE}, age, {_MARRIED}, false, weight
        FROM batch_wives)""",
    "wives": "batch_wives",
    "children": "batch_children",
    "families": f"""(
        SELECT *, age - years_married AS marriage_age FROM batch_wives
        WHERE sample = 'kept'::{_SAMPLE} AND children_born IS NOT NULL)""",
}
# A dash beside a wife who has a child at home was no answer.
_DROP_FALSE_DASHES = """
UPDATE batch_wives SET children_born = NULL
WHERE is_dash AND row IN (SELECT mother_row FROM batch_children WHERE is_linked)"""
_WEIGHTED_SUMS = {
    "n": "sum(weight)",
    "n2": "sum(weight * weight)",
    "gap_sum": "coalesce(sum(weight * gap), 0)",
    "gap_n": "sum(if(gap IS NULL, 0, weight))",
}
_PLAIN_SUMS = {
    "n": "count(*)",
    "n2": "count(*)",
    "gap_sum": "coalesce(sum(gap::DOUBLE), 0)",
    "gap_n": "count(gap)",
}


def create_totals(connection: duckdb.DuckDBPyConnection) -> None:
    """An empty `total_<name>` for each cross-tab, with numbered labels and the unweighted count, `rows`."""
    for name in COUNTED:
        columns = [f"{key} {_WORKING_TYPES.get(key, kind)}" for key, kind in CROSS_TABS[name].columns.items()]
        connection.execute(f"CREATE TEMP TABLE total_{name} ({', '.join(columns)}, rows BIGINT)")


def count_batch(connection: duckdb.DuckDBPyConnection, is_weighted: bool) -> None:
    """Add `linked` to the totals, and leave its children in the view `batch_children`."""
    sums = _WEIGHTED_SUMS if is_weighted else _PLAIN_SUMS
    connection.execute("CREATE OR REPLACE TEMP VIEW counted AS FROM linked WHERE fault IS NULL")
    connection.execute(_WIVES)
    connection.execute(f"CREATE OR REPLACE TEMP VIEW batch_children AS {_CHILDREN}")
    if connection.execute("SELECT bool_or(is_dash) FROM batch_wives").fetchall()[0][0]:
        connection.execute(_DROP_FALSE_DASHES)
    for name, source in _SOURCES.items():
        table = CROSS_TABS[name]
        columns = [*table.keys, *(sums[measure] for measure in table.measures), "count(*)"]
        connection.execute(f"INSERT INTO total_{name} SELECT {', '.join(columns)} FROM {source} GROUP BY ALL")


def write_totals(connection: duckdb.DuckDBPyConnection, labels: Labels, folder: Path) -> None:
    named = {name: labels.sql(connection, name) for name in GROUPS}
    for name in COUNTED:
        [(has_rows,)] = connection.execute(f"SELECT count(*) > 0 FROM total_{name}").fetchall()
        if has_rows or CROSS_TABS[name].required:
            write_cross_tab(connection, name, added_up(name, f"total_{name}"), folder, named)


def added_up(name: str, source: str) -> str:
    table = CROSS_TABS[name]
    sums = [f"sum({measure}) AS {measure}" for measure in table.measures]
    return f"SELECT {', '.join([*table.keys, *sums])} FROM {source} GROUP BY ALL"


def write_cross_tab(
    connection: duckdb.DuckDBPyConnection,
    name: str,
    select: str,
    folder: Path,
    shown: dict[str, str] | None = None,
) -> None:
    """`shown` has SQL to write in place of some columns. Sorting makes the file small and repeatable."""
    table = CROSS_TABS[name]
    columns = [
        f"{(shown or {}).get(column, column)}::{kind} AS {column}" for column, kind in table.columns.items()
    ]
    connection.execute(f"""
        COPY (SELECT {", ".join(columns)} FROM ({select} ORDER BY {", ".join(table.keys)}))
        TO {quoted(folder / f"{name}.parquet")}
        (FORMAT parquet, COMPRESSION zstd, WRITE_BLOOM_FILTER false)""")
