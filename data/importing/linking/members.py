"""Build `link_members`: everyone outside the simple households, with their role and line in the list."""

import duckdb

from data.importing.linking.sql import REACH, plain_surname, said_sex
from data.importing.planning.relationships import NOT_KIN
from data.library.format import OLDEST_CHILD

_DESCRIBED = f"""
CREATE OR REPLACE TEMP TABLE link_described AS
SELECT p.row, p.household, p.sex AS entered_sex, {{said_sex}} AS said_sex, t.sex AS word_sex,
    -- A wife of nought has lost her age.
    CASE WHEN NOT (p.age < 12 AND t.role IN ('head', 'spouse') AND p.status IS NOT DISTINCT FROM 'married')
        THEN p.age END::SMALLINT AS age,
    t.role, t.parentage, t.owner, t.marriage, t.through, t.servant,
    coalesce(p.status = 'married', false) AS married,
    coalesce(p.status IN ('married', 'spouse_absent', 'widowed', 'divorced'), false) AS ever_married,
    coalesce(p.status = 'unknown', true) AS status_unknown,
    coalesce(p.status = 'spouse_absent', false) AS spouse_absent,
    {plain_surname("p.surname::VARCHAR")} AS surname,
    p.years_married::SMALLINT AS years_married,
    least(p.children_born::SMALLINT, p.children_living::SMALLINT) AS children,
    {{times_married}}::SMALLINT AS times_married,
    (p.row - h.first_row + 1) AS line,
    h.last_row - h.first_row + 1 > h.size AS is_scattered,
    h.size > {2 * REACH} AS in_institution,
    -- With no head named, the first adult stands in, unless entered as somebody's relative.
    t.role = 'head' OR (h.heads = 0 AND p.row = h.first_row AND coalesce(p.age > {OLDEST_CHILD}, true)
        AND t.role IN {(*NOT_KIN, "unstated", "parent")}) AS is_head
FROM persons p
JOIN (FROM link_households WHERE NOT is_simple) h USING (household)
JOIN link_texts t ON t.text = coalesce(p.relationship, '');

UPDATE link_described SET line = counted.line
FROM (
    SELECT row, row_number() OVER (PARTITION BY household ORDER BY row) AS line
    FROM link_described WHERE is_scattered
) counted
WHERE link_described.row = counted.row;

-- In the nineteenth century a small "son in law" was a stepson.
UPDATE link_described SET role = 'child', parentage = 'step'
WHERE role = 'child_in_law' AND age <= {OLDEST_CHILD};
"""

_MEMBERS = """
CREATE OR REPLACE TEMP TABLE link_members AS
WITH wives AS (
    SELECT household, line - 1 AS line, owner FROM link_described
    WHERE role = 'spouse' AND word_sex = 'F' AND entered_sex IS DISTINCT FROM 'M'
),
female_heads AS (
    SELECT household FROM link_described WHERE role = 'head'
    GROUP BY household HAVING bool_and(entered_sex = 'F')
)
SELECT d.* EXCLUDE (entered_sex, said_sex, word_sex, is_scattered),
    CASE
        -- The man entered as "Wife" under a female head is her husband.
        WHEN d.role = 'spouse' AND entered_sex = 'M' AND f.household IS NOT NULL THEN 'M'
        WHEN said_sex IS NOT NULL THEN said_sex
        -- Whoever stands just above "his wife", or heads a household just above "Wife", is a man.
        WHEN (w.owner = 'his' OR (w.owner IS NOT NULL AND is_head)) AND d.role <> 'spouse'
            AND (entered_sex IS NULL OR (married AND {doubts_sex})) THEN 'M'
        ELSE entered_sex
    END::ENUM('F', 'M') AS sex
FROM link_described d
LEFT JOIN wives w USING (household, line)
LEFT JOIN female_heads f ON f.household = d.household
"""


def create_members(connection: duckdb.DuckDBPyConnection, doubts_sex: bool) -> None:
    times_married = "p.times_married" if "times_married" in connection.sql("FROM persons").columns else "NULL"
    connection.execute(_DESCRIBED.format(said_sex=said_sex(doubts_sex), times_married=times_married))
    connection.execute(_MEMBERS.format(doubts_sex=doubts_sex))
