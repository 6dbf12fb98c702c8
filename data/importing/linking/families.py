"""Build `link_pairs`: each child beside each possible parent, with the facts that the rules weigh."""

import duckdb

from data.importing.linking.sql import OLDEST_MOTHER, YOUNGEST_MOTHER, compare_surnames, neighbours
from data.importing.linking.texts import WORD
from data.importing.planning.relationships import NOT_KIN
from data.library.format import OLDEST_CHILD

_OLDEST_FATHER = 65  # His age less the child's.

# A possible parent is a woman, with her husband if she has one, or a lone man who has been married. The lone
# man is there to claim his children, so that they are not given to the nearest woman.
_PARENTS = f"""
CREATE OR REPLACE TEMP TABLE link_parents AS
WITH husbands AS (
    SELECT wife, row, line, role, is_head, surname, times_married
    FROM link_couples JOIN link_members ON row = husband
)
SELECT w.household, w.in_institution, w.line, w.age, w.owner, w.parentage, w.surname,
    w.years_married, w.children, w.times_married,
    CASE WHEN w.sex = 'F' THEN w.row END AS mother,
    h.row IS NOT NULL AS is_couple,
    h.line AS husband_line, h.surname AS husband_surname, h.times_married AS husband_marriages,
    w.ever_married OR is_couple
        OR (w.status_unknown AND w.role IN ('head', 'spouse', 'child_in_law', 'parent')) AS ever_married,
    w.role = 'spouse' AS called_wife,
    w.is_head AND w.sex = 'F' AND NOT coalesce(h.is_head, false) AS is_female_head,
    w.is_head OR coalesce(h.is_head, false)
        OR (called_wife AND w.owner NOT IN {NOT_KIN} AND coalesce(h.role = 'spouse', true)) AS is_head,
    -- A woman called only "wife" is related to the head through her husband.
    CASE
        WHEN h.role = 'head' THEN 'head'
        WHEN w.role NOT IN ('spouse', 'unstated') THEN w.role::VARCHAR
        WHEN h.role = 'child' THEN 'child_in_law'
        WHEN h.role = 'child_in_law' THEN 'child'
        WHEN is_couple THEN h.role::VARCHAR
        WHEN called_wife AND w.owner IN {NOT_KIN} THEN w.owner::VARCHAR
        ELSE w.role::VARCHAR
    END::{WORD} AS role
FROM (FROM link_members ANTI JOIN link_couples ON row = husband) w
LEFT JOIN husbands h ON h.wife = w.row
WHERE coalesce(w.age > {OLDEST_CHILD}, w.ever_married OR w.role IN ('head', 'spouse'))
    AND (w.sex = 'F' OR (w.sex = 'M' AND (w.ever_married OR w.role = 'head')))
"""

# Brothers and sisters stand in a run. `leader` is the line just above a child's run, and `last_child` is the
# line of the nearest child above the run.
_CHILDREN = f"""
CREATE OR REPLACE TEMP TABLE link_children AS
WITH unmarried AS (
    SELECT row, household, line, role, owner, age,
        lag(line) OVER lines AS line_above,
        lag(role) OVER lines AS role_above,
        lag(owner) OVER lines AS owner_above,
        lag(age) OVER lines AS age_above,
        lag(CASE WHEN age <= {OLDEST_CHILD} THEN line END IGNORE NULLS) OVER lines AS child_above
    FROM link_members
    WHERE NOT ever_married AND NOT is_head
        AND (age <= {OLDEST_CHILD} OR role IN ('child', 'grandchild', 'nephew', 'unstated') OR age < 18)
        AND household IN (SELECT household FROM link_members WHERE age <= {OLDEST_CHILD})
    WINDOW lines AS (PARTITION BY household ORDER BY line)
),
marked AS (
    SELECT *, NOT coalesce(
        line_above = line - 1 AND (role_above = role OR (role = 'unstated' AND role_above = 'child'))
        -- "Her son" may be the son of the grown daughter above him.
        AND NOT (role = 'child' AND age_above - age >= {YOUNGEST_MOTHER}
            AND (owner = 'previous' OR (owner = 'her' AND age_above > {OLDEST_CHILD})))
        AND (owner_above = owner OR age_above <= {OLDEST_CHILD} OR role = 'unstated'), false) AS starts_run
    FROM unmarried
),
runs AS (
    SELECT row,
        max(CASE WHEN starts_run THEN line END) OVER lines - 1 AS leader,
        max(CASE WHEN starts_run THEN child_above END) OVER lines AS last_child
    FROM marked WINDOW lines AS (PARTITION BY household ORDER BY line ROWS UNBOUNDED PRECEDING)
)
SELECT m.*, leader, last_child,
    household IN (
        SELECT household FROM link_members WHERE role = 'child' AND owner IN ('their', 'her', 'wife')
    ) AS others_are_hers
FROM link_members m LEFT JOIN runs USING (row)
WHERE age <= {OLDEST_CHILD} AND role <> 'foster'
"""

_PAIRS = f"""
CREATE OR REPLACE TEMP TABLE link_pairs AS
SELECT a.row AS child, a.household, a.age, a.role, a.owner, a.parentage, a.marriage, a.through,
    a.others_are_hers, a.in_institution,
    b.mother, b.role AS parent_role, b.owner AS parent_owner, b.parentage AS parent_parentage,
    b.is_head, b.is_female_head, b.is_couple, b.called_wife, b.ever_married,
    b.years_married, b.children, b.times_married, b.husband_marriages,
    a.role = 'child' AS is_child,
    b.age - a.age AS gap,
    coalesce(gap BETWEEN {YOUNGEST_MOTHER}
        AND CASE WHEN b.mother IS NULL THEN {_OLDEST_FATHER} ELSE {OLDEST_MOTHER} END, true) AS fits,
    abs(a.line - b.line) AS distance,
    b.line < a.line AS above, b.line AS parent_line,
    coalesce(a.leader = b.line OR a.leader = b.husband_line, false) AS follows,
    b.line BETWEEN coalesce(a.last_child, 0) AND a.line AS no_child_between,
    CASE WHEN b.husband_surname IS NULL THEN {compare_surnames("a.surname", "b.surname")}
        ELSE greatest({compare_surnames("a.surname", "b.husband_surname")},
            {compare_surnames("a.surname", "coalesce(b.surname, b.husband_surname)")}) END AS surnames
FROM {neighbours("link_children", "link_parents")}
"""


def create_pairs(connection: duckdb.DuckDBPyConnection) -> None:
    for statement in (_PARENTS, _CHILDREN, _PAIRS):
        connection.execute(statement)
