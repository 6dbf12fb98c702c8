"""Counting each linked batch, and adding the batches up into the cross-tabs of `data.format`."""

from pathlib import Path

import duckdb

from data.format import CROSS_TABS, LINKS, OLDEST_CHILD, SAMPLES
from data.importing.database import quoted
from data.importing.labels import Labels
from data.importing.layout import GROUPS
from data.importing.records import SEX, STATUS
from data.importing.values import DASH

YOUNGEST_MOTHER, OLDEST_MOTHER = 15, 50
YOUNGEST_BRIDE = 14
COUNTED = ("people", "wives", "children", "families")

_LINK, _SAMPLE = f"ENUM{LINKS}", f"ENUM{SAMPLES}"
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
            AND (h.children_born <> {DASH} OR (w.children_born IS NULL AND h.years_married IS NOT NULL)) AS is_his,
        if(is_his, h.children_born, w.children_born) AS born,
        if(is_his, h.children_living, w.children_living) AS living,
        if(is_his, h.children_dead, w.children_dead) AS dead
    FROM (FROM counted WHERE sex = 'F' AND status = 'married') w
    LEFT JOIN (FROM linked WHERE sex IS DISTINCT FROM 'F') h ON h.row = w.spouse_row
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
CREATE OR REPLACE TEMP TABLE batch_children AS
WITH women AS (
    SELECT row, area, place_type, social_class, age, 'married'::{STATUS} AS status, sample FROM batch_wives
    UNION ALL
    SELECT row, area, place_type, NULL, age, status, NULL FROM counted
    WHERE sex = 'F' AND status <> 'married' AND age >= {YOUNGEST_MOTHER}
)
SELECT c.row, c.mother_row, c.rule, c.year, c.weight, c.age AS child_age,
    CASE
        WHEN c.step THEN 'step_or_adopted'::{_LINK}
        WHEN c.mother_row IS NULL THEN 'no_mother'::{_LINK}
        WHEN m.age - c.age BETWEEN {YOUNGEST_MOTHER} AND {OLDEST_MOTHER} THEN 'linked'::{_LINK}
        ELSE 'age_implausible'::{_LINK}
    END AS link,
    if(link = 'linked', m.area, c.area) AS area, if(link = 'linked', m.place_type, c.place_type) AS place_type,
    if(link = 'linked', m.social_class, NULL) AS social_class, if(link = 'linked', m.age, NULL) AS mother_age,
    if(link = 'linked', m.status, NULL) AS mother_status, if(link = 'linked', m.sample, NULL) AS mother_sample
FROM (FROM counted WHERE age <= {OLDEST_CHILD}) c LEFT JOIN women m ON m.row = c.mother_row"""

_SOURCES = {
    "people": f"""(
        SELECT year, area, place_type, if(sex = 'M', social_class, NULL) AS social_class, sex, age, status,
            coalesce(servant AND sex = 'F' AND status NOT IN ('married', 'spouse_absent'), false) AS servant, weight
        FROM counted WHERE sex IS DISTINCT FROM 'F' OR status <> 'married'
        UNION ALL
        SELECT year, area, place_type, social_class, 'F'::{SEX}, age, 'married'::{STATUS}, false, weight
        FROM batch_wives)""",
    "wives": "batch_wives",
    "children": "batch_children",
    # A dash beside a wife who has a child at home was no answer.
    "families": """(
        SELECT *, age - years_married AS marriage_age FROM batch_wives
        WHERE sample = 'kept' AND children_born IS NOT NULL AND NOT is_dash
        UNION ALL
        SELECT *, age - years_married FROM batch_wives
        WHERE sample = 'kept' AND children_born IS NOT NULL AND is_dash
            AND row NOT IN (SELECT mother_row FROM batch_children WHERE link = 'linked'))""",
}
_SUMS = {
    "n": "sum(weight)",
    "n2": "sum(weight * weight)",
    "gap_sum": "coalesce(sum(weight * gap), 0)",
    "gap_n": "sum(if(gap IS NULL, 0, weight))",
}


def create_totals(connection: duckdb.DuckDBPyConnection) -> None:
    """An empty `total_<name>` for each cross-tab, with numbered labels and the unweighted count, `rows`."""
    for name in COUNTED:
        columns = [f"{key} {_WORKING_TYPES.get(key, kind)}" for key, kind in CROSS_TABS[name].columns.items()]
        connection.execute(f"CREATE TEMP TABLE total_{name} ({', '.join(columns)}, rows BIGINT)")


def count_batch(connection: duckdb.DuckDBPyConnection, status: str) -> None:
    """Add `linked` to the totals. `status` is SQL for a person's marital status once the links are known."""
    connection.execute(
        f"CREATE OR REPLACE TEMP VIEW counted AS SELECT * REPLACE ({status} AS status) FROM linked WHERE fault IS NULL"
    )
    connection.execute(_WIVES)
    connection.execute(_CHILDREN)
    for name, source in _SOURCES.items():
        table = CROSS_TABS[name]
        columns = [*table.keys, *(_SUMS[measure] for measure in table.measures), "count(*)"]
        connection.execute(f"INSERT INTO total_{name} SELECT {', '.join(columns)} FROM {source} GROUP BY ALL")


def write_totals(connection: duckdb.DuckDBPyConnection, labels: Labels, folder: Path) -> None:
    named = ", ".join(f"{labels.sql(connection, name)} AS {name}" for name in GROUPS)
    for name in COUNTED:
        table = CROSS_TABS[name]
        [(has_rows,)] = connection.execute(f"SELECT count(*) > 0 FROM total_{name}").fetchall()
        if has_rows or table.required:
            write_cross_tab(
                connection,
                name,
                f"SELECT * REPLACE ({named}) FROM ({added_up(name, f'total_{name}')})",
                folder,
            )


def added_up(name: str, source: str) -> str:
    table = CROSS_TABS[name]
    sums = [f"sum({measure}) AS {measure}" for measure in table.measures]
    return f"SELECT {', '.join([*table.keys, *sums])} FROM {source} GROUP BY ALL"


def write_cross_tab(connection: duckdb.DuckDBPyConnection, name: str, select: str, folder: Path) -> None:
    """Sorted, so that equal counts give equal files, and small ones."""
    columns = ", ".join(f"{column}::{kind} AS {column}" for column, kind in CROSS_TABS[name].columns.items())
    connection.execute(f"""
        COPY (SELECT {columns} FROM ({select}) ORDER BY {", ".join(CROSS_TABS[name].keys)})
        TO {quoted(folder / f"{name}.parquet")} (FORMAT parquet, COMPRESSION zstd, WRITE_BLOOM_FILTER false)""")
