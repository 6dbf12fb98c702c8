"""Build `link_members`: each person with what their relationship says and where they stand in the list."""

from dataclasses import astuple, fields

import duckdb

from data.format import OLDEST_CHILD
from data.linking.relationships import UNRECOGNISED, Relationship, interpret

ROLES = (
    *(
        "head",
        "spouse",
        "child",
        "child_in_law",
        "grandchild",
        "great_grandchild",
        "sibling",
        "sibling_in_law",
    ),
    *(
        "nephew",
        "grand_nephew",
        "parent",
        "parent_in_law",
        "grandparent",
        "uncle",
        "cousin",
        "relative",
        "foster",
    ),
    *("servant", "employee", "lodger", "visitor", "inmate", "unstated"),
)
# A link spans at most this many lines in a household of over twice the size, so that the work in an
# institution grows with its size and not with the square.
REACH = 24

_MEMBERS = f"""
CREATE OR REPLACE TEMP TABLE link_members AS
WITH described AS (
    SELECT p.row, p.household, p.sex AS entered_sex, r.sex AS said_sex, p.age::SMALLINT AS age,
        -- In the nineteenth century a small "son in law" was a stepson.
        r.role = 'child_in_law' AND coalesce(p.age <= {OLDEST_CHILD}, false) AS is_old_style_step,
        CASE WHEN is_old_style_step THEN 'child' ELSE r.role END AS role,
        CASE WHEN is_old_style_step THEN 'step' ELSE r.parentage END AS parentage,
        r.owner, r.marriage, r.through, r.servant,
        coalesce(p.status = 'married', false) AS married,
        coalesce(p.status IN ('married', 'spouse_absent', 'widowed', 'divorced'), false) AS ever_married,
        coalesce(p.status = 'unknown', true) AS status_unknown,
        coalesce(p.status = 'spouse_absent', false) AS spouse_absent,
        p.surname, p.years_married, p.children_born, p.children_living, {{times_married}} AS times_married
    FROM persons p JOIN link_texts r ON r.text = coalesce(p.relationship, '')
),
households AS (
    SELECT household, count(*) AS size, min(row) AS first_row,
        max(row) - min(row) + 1 = size AS is_unbroken,
        count(*) FILTER (role = 'head') AS heads,
        bool_or(role = 'spouse' AND said_sex = 'F' AND entered_sex IS DISTINCT FROM 'M') AS has_wife,
        bool_or(role = 'head' AND entered_sex = 'F') AS has_female_head
    FROM described GROUP BY household
),
scattered AS (
    SELECT row, row_number() OVER (PARTITION BY household ORDER BY row) AS line
    FROM described SEMI JOIN (FROM households WHERE NOT is_unbroken) USING (household)
)
SELECT d.* EXCLUDE (entered_sex, said_sex, is_old_style_step, role),
    coalesce(s.line, d.row - h.first_row + 1)::INTEGER AS line,
    h.size > {2 * REACH} AS in_institution,
    CASE WHEN h.heads = 0 AND d.row = h.first_row AND d.role IN ('unstated', 'lodger')
        AND coalesce(d.age > {OLDEST_CHILD}, true) THEN 'head' ELSE d.role END AS role,
    CASE
        -- The man entered as "Wife" under a female head is her husband.
        WHEN d.role = 'spouse' AND d.entered_sex = 'M' AND h.has_female_head THEN 'M'
        WHEN d.role = 'head' AND d.entered_sex IS NULL AND h.has_wife THEN coalesce(d.said_sex, 'M')
        ELSE coalesce(d.said_sex, d.entered_sex)
    END::ENUM('F', 'M') AS sex
FROM described d JOIN households h USING (household) LEFT JOIN scattered s USING (row)
"""


def create_members(connection: duckdb.DuckDBPyConnection, language: str) -> dict[str, int]:
    """Interpret each distinct text once, and return the unrecognised ones with their frequencies."""
    import pyarrow

    counts = dict(
        connection.execute(
            "SELECT coalesce(relationship, '') AS text, count(*) AS n FROM persons GROUP BY text ORDER BY n DESC, text"
        ).fetchall()
    )
    said = {text: interpret(text, language) for text in counts}
    names = ["text", *(field.name for field in fields(Relationship))]
    rows = [(text, *astuple(relationship)) for text, relationship in said.items()]
    connection.register(
        "link_said", pyarrow.table({n: [row[i] for row in rows] for i, n in enumerate(names)})
    )
    connection.execute(f"""
        CREATE OR REPLACE TEMP TABLE link_texts AS
        SELECT text::VARCHAR AS text, replace(role::VARCHAR, '{UNRECOGNISED}', 'unstated')::ENUM{ROLES} AS role,
            sex::VARCHAR AS sex, owner::VARCHAR AS owner, parentage::VARCHAR AS parentage,
            marriage::TINYINT AS marriage, through::VARCHAR AS through, servant::BOOLEAN AS servant
        FROM link_said""")
    connection.unregister("link_said")
    times_married = "p.times_married" if "times_married" in connection.sql("FROM persons").columns else "NULL"
    connection.execute(_MEMBERS.format(times_married=f"{times_married}::SMALLINT"))
    return {text: count for text, count in counts.items() if said[text].role == UNRECOGNISED}


def neighbours(left: str, right: str) -> str:
    """A FROM clause that pairs each of `left` (alias a) with those of `right` (alias b) within reach."""
    block = f"CASE WHEN in_institution THEN line // {REACH} ELSE 0 END"
    return f"""
        (SELECT *, {block} AS block FROM ({left})) a
        JOIN (
            SELECT *, {block} + unnest(CASE WHEN in_institution THEN [-1, 0, 1] ELSE [0] END) AS block
            FROM ({right})
        ) b ON a.household = b.household AND a.block = b.block
    """


def compare_surnames(one: str, other: str) -> str:
    """SQL for 1 if two surnames are alike, -1 if they differ and 0 if one is missing."""

    def plain(name: str) -> str:
        letters = f"regexp_replace(strip_accents(lower({name})), '^(o[ ''’]|ma?c|m[''’])|[^\\pL]', '', 'g')"
        return f"nullif(nullif(nullif({letters}, ''), 'do'), 'ditto')"

    return f"""CASE WHEN {one} IS NULL OR {other} IS NULL THEN 0 WHEN {one} = {other} THEN 1 ELSE
        coalesce(2 * (jaro_winkler_similarity({plain(one)}, {plain(other)}) >= 0.88)::INTEGER - 1, 0) END"""


def first_rule(rules: dict[str, str]) -> str:
    """SQL for the number, from 1, of the first rule whose condition holds."""
    return "CASE " + " ".join(f"WHEN {test} THEN {n}" for n, test in enumerate(rules.values(), 1)) + " END"
