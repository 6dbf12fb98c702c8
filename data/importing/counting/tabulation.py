"""Counting each linked batch, and adding the batches up into the cross-tabs of `data.library.format`."""

from dataclasses import replace
from pathlib import Path

import duckdb

from data.importing.counting.marks import COMPLETE_MARKS, COUNT_MARKS, MOST_PERSONS
from data.importing.planning.values import DASH
from data.importing.reading.labels import Labels
from data.importing.reading.records import FEMALE, SEX, STATUS, status
from data.importing.settings import ImportSettings
from data.library.format import CROSS_TABS, LINKS, OLDEST_CHILD, SAMPLES, CrossTab
from data.library.groups import STANDARD_GROUPS, column_of
from data.library.writing import added_up, write_cross_tab

YOUNGEST_MOTHER, OLDEST_MOTHER = 15, 50
YOUNGEST_BRIDE = 14
# The answers on child survival are kept for wives under this age, married for less than this.
_SURVIVAL_AGE, _SURVIVAL_YEARS = 45, 15

_LINK, _SAMPLE = f"ENUM{LINKS}", f"ENUM{SAMPLES}"
_MARRIED, _ABSENT = status("married"), status("spouse_absent")
_WORKING_TYPES = {
    "sex": SEX,
    "status": STATUS,
    "mother_status": STATUS,
    "sample": _SAMPLE,
    "mother_sample": _SAMPLE,
    "link": _LINK,
}
# Each table that is counted, with any further keys from which others are made, to save a second pass.
_COUNTED: dict[str, dict[str, str]] = {
    "people": {},
    "wives": {},
    "children": {"has_answers": "BOOLEAN"},
    "families": {"children_living": "TINYINT"},
    "household_marks": {},
}
_WRITTEN = {name: f"total_{name}" for name in _COUNTED} | {
    "household_marks": COMPLETE_MARKS,
    "child_survival": "(FROM total_families WHERE children_living IS NOT NULL)",
    "child_survival_ages": "(FROM total_children WHERE has_answers)",
}

# The answers on a marriage may be on the husband's line, and a dash for children may mean none.
_WIVES = f"""
CREATE OR REPLACE TEMP TABLE batch_wives AS
WITH couples AS (
    SELECT w.row, w.year, {{couples}}, w.age, w.weight, w.{{answer_weight}} AS answer_weight,
        h.age - w.age AS gap,
        coalesce(w.years_married, h.years_married) AS years_married,
        coalesce(w.children_born, {DASH}) = {DASH} AND h.children_born IS NOT NULL
            AND (h.children_born <> {DASH} OR (w.children_born IS NULL AND h.years_married IS NOT NULL))
            AS is_his,
        if(is_his, h.children_born, w.children_born) AS born,
        if(is_his, h.children_living, w.children_living) AS living,
        if(is_his, h.children_dead, w.children_dead) AS dead
    FROM (FROM counted WHERE sex = {FEMALE} AND has_spouse) w
    LEFT JOIN (FROM linked WHERE may_be_spouse AND sex IS DISTINCT FROM {FEMALE}) h ON h.row = w.spouse_row
)
SELECT * EXCLUDE (is_his, born, living, dead), born = {DASH} AS is_dash,
    living = {DASH} AND dead IS NULL AS is_living_dash,
    CASE WHEN born <> {DASH} THEN born WHEN born = {DASH} AND greatest(living, dead, 0) = 0 THEN 0 END
        AS children_born,
    CASE
        WHEN years_married IS NULL THEN 'duration_missing'::{_SAMPLE}
        WHEN age - years_married < {YOUNGEST_BRIDE} THEN 'age_at_marriage_implausible'::{_SAMPLE}
        WHEN born >= 0 AND (greatest(living, dead) > born
            OR (living + dead IS NOT NULL AND greatest(living, 0) + greatest(dead, 0) <> born))
            THEN 'children_inconsistent'::{_SAMPLE}
        ELSE 'kept'::{_SAMPLE}
    END AS sample,
    CASE WHEN sample = 'kept'::{_SAMPLE} AND answer_weight > 0 AND children_born IS NOT NULL
        AND age < {_SURVIVAL_AGE} AND years_married < {_SURVIVAL_YEARS} THEN CASE
            WHEN living IS NOT NULL OR children_born = 0 THEN greatest(living, 0)
            WHEN dead IS NOT NULL THEN children_born - greatest(dead, 0)
        END
    END::TINYINT AS children_living
FROM couples"""

_CHILDREN = f"""
WITH women AS (
    SELECT row, {{groups}}, age, {_MARRIED} AS status, sample, children_living IS NOT NULL AS has_answers
    FROM batch_wives
    UNION ALL
    SELECT row, {{unmarried}}, age, status, NULL, false FROM counted
    WHERE sex = {FEMALE} AND NOT has_spouse AND age >= {YOUNGEST_MOTHER}
)
SELECT c.row, c.mother_row, c.rule, c.year, c.weight, c.age AS child_age,
    CASE
        WHEN c.mother_row IS NULL THEN 'no_mother'::{_LINK}
        WHEN c.step THEN 'step_or_adopted'::{_LINK}
        WHEN m.age - c.age BETWEEN {YOUNGEST_MOTHER} AND {OLDEST_MOTHER} THEN 'linked'::{_LINK}
        ELSE 'age_implausible'::{_LINK}
    END AS link,
    link = 'linked'::{_LINK} AS is_linked,
    {{children}}, if(is_linked, m.age, NULL) AS mother_age, is_linked AND m.has_answers AS has_answers,
    if(is_linked, m.status, NULL) AS mother_status, if(is_linked, m.sample, NULL) AS mother_sample
FROM (FROM counted WHERE age <= {OLDEST_CHILD}) c LEFT JOIN women m ON m.row = c.mother_row {{elders}}"""
# A child's own literacy or birthplace says little of its mother's. Without her, it takes the
# values of the oldest woman in the household, or else of the oldest person.
_ELDERS = f"""
LEFT JOIN (
    SELECT household, {{columns}} FROM (
        SELECT *, if(age >= {YOUNGEST_MOTHER} AND sex = {FEMALE}, 200, 0) + age AS rank
        FROM counted) GROUP BY household
) e ON e.household = c.household"""

_SOURCES = {
    "people": f"""(
        SELECT year, {{people}}, sex, age, status,
            coalesce(servant AND sex = {FEMALE} AND status <> {_ABSENT}, false) AS servant, weight
        FROM counted WHERE sex IS DISTINCT FROM {FEMALE} OR NOT has_spouse
        UNION ALL
        SELECT year, {{groups}}, {FEMALE}, age, {_MARRIED}, false, weight
        FROM batch_wives)""",
    "wives": "batch_wives",
    "children": "batch_children",
    "families": f"""(
        SELECT * REPLACE (answer_weight AS weight), age - years_married AS marriage_age FROM batch_wives
        WHERE sample = 'kept'::{_SAMPLE} AND children_born IS NOT NULL AND answer_weight > 0)""",
}
# A dash beside a wife who has a child at home was no answer.
_DROP_FALSE_DASHES = """
UPDATE batch_wives SET children_born = if(is_dash, NULL, children_born), children_living = NULL
WHERE (is_dash OR is_living_dash) AND row IN (SELECT mother_row FROM batch_children WHERE is_linked)"""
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


def working_table(name: str, settings: ImportSettings) -> CrossTab:
    """The columns of `total_<name>`, which has numbers for labels, and also the unweighted count, `rows`."""
    table = CROSS_TABS[name].with_groups(settings.groups)
    types = _WORKING_TYPES | dict.fromkeys(_by_wife(settings), "SMALLINT")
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


def _group_sql(settings: ImportSettings) -> dict[str, str]:
    """Whose value each kind of person takes. A man always keeps his own."""
    by_wife = _by_wife(settings)
    own = [column for column in settings.group_columns if by_wife[column]]

    def each(if_hers: str, if_his: str) -> str:
        forms = {column: if_hers if is_hers else if_his for column, is_hers in by_wife.items()}
        return ", ".join(
            f"{form.format(column, 'e' if column in own else 'c')} AS {column}"
            for column, form in forms.items()
        )

    # Ties between elders are broken by value, so that the order of the rows does not matter.
    elders = ", ".join(f"arg_max({column}, (rank, {column})) AS {column}" for column in own)
    return {
        "groups": ", ".join(by_wife),
        "couples": each("w.{0}", "h.{0}"),
        "unmarried": each("{0}", "NULL"),
        "people": each("{0}", f"if(sex <> {FEMALE}, {{0}}, NULL)"),
        "children": each("if(is_linked, m.{0}, {1}.{0})", "if(is_linked, m.{0}, NULL)"),
        "elders": _ELDERS.format(columns=elders) if own else "",
    }


def count_batch(
    connection: duckdb.DuckDBPyConnection,
    is_weighted: bool,
    settings: ImportSettings,
    has_answer_weight: bool = False,
) -> None:
    """Add `linked` to the totals, and leave its children in the view `batch_children`.

    With `has_answer_weight`, only a sample was asked about children born, and it has weights of its own.
    """
    sums = _WEIGHTED_SUMS if is_weighted or has_answer_weight else _PLAIN_SUMS
    parts = _group_sql(settings) | {"answer_weight": "answer_weight" if has_answer_weight else "weight"}
    connection.execute("CREATE OR REPLACE TEMP VIEW counted AS FROM linked WHERE fault IS NULL")
    connection.execute(_WIVES.format(**parts))
    connection.execute(f"CREATE OR REPLACE TEMP VIEW batch_children AS {_CHILDREN.format(**parts)}")
    if connection.execute("SELECT bool_or(is_dash OR is_living_dash) FROM batch_wives").fetchall()[0][0]:
        connection.execute(_DROP_FALSE_DASHES)
    for name, source in _SOURCES.items():
        table = working_table(name, settings)
        columns = ", ".join([*table.keys, *(sums[measure] for measure in table.measures), "count(*)"])
        connection.execute(
            f"INSERT INTO total_{name} SELECT {columns} FROM {source.format(**parts)} GROUP BY ALL"
        )
    if connection.execute(f"SELECT sum(rows) <= {MOST_PERSONS} FROM total_people").fetchall()[0][0]:
        connection.execute(COUNT_MARKS)


def write_totals(
    connection: duckdb.DuckDBPyConnection, labels: Labels, folder: Path, settings: ImportSettings
) -> None:
    named = {column: labels.sql(connection, column) for column in _by_wife(settings)}
    for name, source in _WRITTEN.items():
        table = CROSS_TABS[name].with_groups(settings.groups)
        if table.required or connection.execute(f"SELECT 1 FROM {source} LIMIT 1").fetchall():
            write_cross_tab(connection, table, added_up(table, source), folder / f"{name}.parquet", named)
