"""Build `link_mothers`: each child's mother, chosen among the household's possible parents."""

import duckdb

from data.format import OLDEST_CHILD
from data.linking.members import compare_surnames, first_rule, neighbours
from data.linking.relationships import CURRENT_MARRIAGE, FORMER_MARRIAGE, NOT_KIN

# A possible parent is a woman, with her husband if she has one, or a lone man who has been married. The lone
# man is there to claim his children, so that they are not given to the nearest woman.
_PARENTS = f"""
CREATE OR REPLACE TEMP TABLE link_parents AS
SELECT w.household, w.in_institution, w.line, w.age, w.owner, w.surname, w.years_married,
    CASE WHEN w.sex = 'F' THEN w.row END AS mother,
    least(w.children_born, w.children_living) AS children,
    h.row IS NOT NULL AS is_couple, h.line AS husband_line, h.surname AS husband_surname,
    h.times_married AS husband_marriages,
    w.ever_married OR is_couple OR (w.status_unknown AND w.role IN ('head', 'spouse', 'child_in_law', 'parent'))
        AS ever_married,
    w.role = 'head' AND w.sex = 'F' AND h.role IS DISTINCT FROM 'head' AS is_female_head,
    w.role = 'spouse' AS called_wife,
    CASE
        WHEN w.role = 'head' OR h.role = 'head' THEN 'head'
        WHEN w.role NOT IN ('spouse', 'unstated') THEN w.role
        WHEN h.role = 'child' THEN 'child_in_law'
        WHEN h.role = 'child_in_law' THEN 'child'
        WHEN h.role IN ('spouse', 'unstated') AND w.role = 'spouse' AND w.line <= 2 THEN 'head'
        WHEN is_couple THEN h.role
        WHEN w.role = 'spouse' AND w.owner IN {NOT_KIN} THEN w.owner
        WHEN w.role = 'spouse' THEN 'head'
        ELSE w.role
    END::VARCHAR AS parent_role,
    w.sex
FROM link_members w
LEFT JOIN link_couples c ON c.wife = w.row
LEFT JOIN link_members h ON h.row = c.husband
WHERE CASE WHEN w.sex = 'F' THEN coalesce(w.age > {OLDEST_CHILD}, w.ever_married OR w.role IN ('head', 'spouse'))
    ELSE w.sex = 'M' AND (w.ever_married OR w.role = 'head') AND w.row NOT IN (SELECT husband FROM link_couples) END
"""

# `leader` is the line just above the run of brothers and sisters that a child stands in, and `last_child` the
# line of the nearest child above that run. Households of the head's children alone need neither.
_CHILDREN = f"""
CREATE OR REPLACE TEMP TABLE link_children AS
WITH young AS (
    SELECT row, household, line, role, owner, age,
        lag(line) OVER lines = line - 1 AND lag(role) OVER lines = role
            AND (lag(owner) OVER lines = owner OR lag(age) OVER lines <= {OLDEST_CHILD})
            AND coalesce(lag(age) OVER lines - age < 16 OR role <> 'child' OR owner NOT IN ('her', 'previous'), true)
            AS continues,
        lag(line) OVER lines AS line_before
    FROM link_members
    WHERE NOT ever_married AND (age <= {OLDEST_CHILD} OR age < 18 OR role IN ('child', 'grandchild', 'nephew'))
        AND household IN (
            SELECT household FROM link_members
            WHERE age <= {OLDEST_CHILD} AND NOT (role = 'child' AND owner = 'head')
        )
    WINDOW lines AS (PARTITION BY household ORDER BY line)
),
runs AS (
    SELECT row, max(CASE WHEN continues THEN 0 ELSE line END) OVER above - 1 AS leader,
        list(CASE WHEN age <= {OLDEST_CHILD} THEN line END) OVER (above ROWS 24 PRECEDING) AS children_above,
        bool_or(role = 'child' AND owner IN ('their', 'her', 'wife')) OVER (PARTITION BY household) AS others_differ
    FROM young WINDOW above AS (PARTITION BY household ORDER BY line)
)
SELECT m.*, leader, coalesce(list_max(list_filter(children_above, lambda l: l <= leader)), 0) AS last_child,
    coalesce(others_differ, false) AS others_differ
FROM link_members m LEFT JOIN runs USING (row)
WHERE age <= {OLDEST_CHILD} AND role <> 'foster'
"""

# The roles that the mother of a child with each role can have.
_MOTHER_ROLES = {
    "grandchild": ("child", "child_in_law"),
    "great_grandchild": ("grandchild",),
    "nephew": ("sibling", "sibling_in_law"),
    "grand_nephew": ("nephew",),
    "cousin": ("uncle",),
}
_IS_KIN = " OR ".join(
    f"(a.role = '{role}' AND parent_role IN {roles})" for role, roles in _MOTHER_ROLES.items()
)
_LOOSE_KIN = ("grandchild", "nephew", "cousin", "relative", "sibling_in_law")
_OUTSIDERS = (*NOT_KIN, "unstated")

# The child is `a` and the parent `b`. The first rule that fits a pair counts, and earlier rules win.
# Under these rules the text names the parent, so the nearest one above is meant.
_STATED = {
    "child of the person above": f"""is_child AND fits AND (
        (a.owner = 'previous' AND follows)
        OR (a.owner IN {NOT_KIN} AND parent_role = a.owner AND surnames >= 0 AND (follows OR b.ever_married))
        OR (a.owner = 'her' AND mother IS NOT NULL AND follows AND (b.ever_married OR a.marriage IS NULL)
            AND (parent_role <> 'child' OR b.ever_married OR b.owner <> 'her' OR a.parentage = 'natural'))
        OR (a.parentage = 'natural' AND a.owner = 'their' AND mother IS NOT NULL AND follows))""",
    "child of the family above": """is_child AND above AND fits AND CASE a.owner
        WHEN 'their' THEN is_couple OR parent_role = 'head' OR (follows AND b.ever_married)
        WHEN 'his' THEN is_couple OR mother IS NULL
        WHEN 'her' THEN mother IS NOT NULL AND (parent_role = 'head' OR (b.ever_married AND NOT is_couple))
        WHEN 'head' THEN is_couple AND called_wife AND parent_role <> 'head' AND surnames >= 0
        END""",
    "child of the head": f"""is_child AND parent_role = 'head' AND a.owner NOT IN {(*NOT_KIN, "previous")}
        AND fits AND (mother IS NOT NULL OR a.owner <> 'her')""",
    "child with the surname of the family above": "is_child AND above AND fits AND surnames = 1 AND b.ever_married"
    f" AND parent_role IN {_OUTSIDERS}",
    "child of the woman above": """is_child AND a.owner IN ('her', 'previous') AND above AND fits
        AND mother IS NOT NULL AND (follows OR b.ever_married)""",
    "child of the head, at an unlikely age": f"""is_child AND parent_role = 'head'
        AND a.owner NOT IN {(*NOT_KIN, "previous")} AND gap >= 10""",
    "brother or sister of the head": """fits AND surnames >= 0 AND mother IS NOT NULL AND (
        (a.role IN ('head', 'sibling') AND parent_role = 'parent')
        OR (a.role = 'sibling_in_law' AND parent_role = 'parent_in_law'))""",
}
# Under these the parent is inferred, so the evidence is weighed, and a tie leaves the child unlinked.
_INFERRED = {
    "child of a relative": f"""({_IS_KIN}) AND could_be AND (a.role <> 'grandchild' OR a.through IS NULL
        OR (a.through = 'F') = (parent_role = 'child' AND b.sex = 'F'))
        AND (a.role <> 'nephew' OR a.through IS DISTINCT FROM 'M' OR b.ever_married)""",
    "listed under the mother": f"""could_be AND follows AND (b.ever_married OR surnames = 1 OR children > 0) AND CASE
        WHEN a.role = 'unstated' THEN parent_role <> 'inmate' OR surnames = 1
        WHEN a.role = 'inmate' OR a.in_institution THEN surnames = 1 AND parent_role IN {_OUTSIDERS}
        WHEN a.role IN ('servant', 'employee') THEN parent_role IN {_OUTSIDERS}
            AND (surnames = 1 OR (a.age < 10 AND parent_role = a.role))
        WHEN a.role IN {NOT_KIN} THEN parent_role IN {_OUTSIDERS} OR (surnames = 1 AND parent_role <> 'head')
        ELSE a.role IN {_LOOSE_KIN} AND (parent_role = a.role OR parent_role IN ('relative', 'unstated')
            OR (a.role = 'relative' AND parent_role <> 'head')) END""",
    "same surname": f"""could_be AND surnames = 1 AND NOT a.in_institution AND CASE
        WHEN a.role = 'unstated' THEN b.ever_married
        WHEN a.role IN {NOT_KIN} THEN parent_role IN {_OUTSIDERS} AND (b.ever_married OR a.age < 5)
        ELSE a.role = 'relative' AND b.ever_married AND parent_role <> 'head' END""",
}
RULES = _STATED | _INFERRED

_IS_STEP = f"""CASE
    WHEN a.parentage = 'adopted' THEN true
    WHEN NOT is_child THEN false
    -- A man's stepchild is his wife's own child.
    WHEN a.parentage = 'step' THEN a.owner IN ('her', 'wife') OR (a.owner <> 'his' AND is_female_head)
    WHEN a.owner IN ('her', 'wife', 'previous') OR a.marriage = {CURRENT_MARRIAGE} THEN false
    WHEN a.marriage = {FORMER_MARRIAGE} AND a.owner IN ('his', 'husband') THEN true
    WHEN NOT is_couple THEN a.owner = 'husband'
    WHEN a.marriage IS NOT NULL THEN coalesce(greatest(a.marriage, 1) < husband_marriages,
        a.marriage <= 1 AND (a.owner IN ('his', 'husband') OR (a.owner = 'head' AND NOT is_female_head)))
    WHEN a.owner IN ('his', 'husband') THEN coalesce(husband_marriages > 1, others_differ OR a.owner = 'husband')
    ELSE false END"""

_CHOOSE = f"""
CREATE OR REPLACE TEMP TABLE link_mothers AS
WITH pairs AS (
    SELECT a.row AS child, a.age, mother, b.children,
        a.role = 'child' AS is_child, b.age - a.age AS gap,
        coalesce(CASE WHEN mother IS NULL THEN gap >= 16 ELSE gap BETWEEN 15 AND 50 END, true) AS fits,
        b.line < a.line AS above,
        coalesce(a.leader IN (b.line, husband_line), false) AS follows,
        greatest({compare_surnames("a.surname", "b.surname")},
            CASE WHEN husband_surname <> b.surname THEN {compare_surnames("a.surname", "husband_surname")} END)
            AS surnames,
        fits AND gap IS NOT NULL AND surnames >= 0 AND children IS DISTINCT FROM 0 AS could_be,
        {first_rule(RULES)} AS rule,
        rule > {len(_STATED)} AS is_inferred,
        -- An unmarried woman elsewhere in the list can make a link doubtful, but cannot win it.
        is_inferred AND NOT (b.ever_married OR follows OR coalesce(children > 0, false)
            OR rule = {len(RULES)}) AS is_weak,
        CASE WHEN is_inferred THEN
            8 * surnames + 4 * (b.ever_married OR coalesce(children > 0, false))::INTEGER
            + 2 * (above AND b.line > last_child)::INTEGER + (follows AND is_couple)::INTEGER
        ELSE 200 * greatest(surnames, 0) + 100 * above::INTEGER - least(abs(a.line - b.line), 99) END
            - 10000 * rule AS score,
        {_IS_STEP} AS step,
        CASE WHEN is_child AND is_couple AND NOT is_female_head AND a.owner = 'head' AND a.parentage = 'own'
            THEN a.age - b.years_married END AS years_before_wedding
    FROM {neighbours("FROM link_children", "FROM link_parents")}
    WHERE mother IS DISTINCT FROM a.row
),
best AS (
    SELECT child, max(score) AS score FROM pairs WHERE rule IS NOT NULL GROUP BY child
),
chosen AS (
    SELECT child, count(*) > 1 OR bool_or(is_weak) AS is_ambiguous,
        CASE WHEN NOT is_ambiguous THEN any_value(mother) END AS mother,
        any_value(rule) AS rule, bool_or(step) AS step, any_value(children) AS children,
        any_value(years_before_wedding) AS years_before_wedding
    FROM pairs JOIN best USING (child, score) GROUP BY child
),
families AS (
    SELECT mother, count(*) AS listed FROM chosen WHERE children IS NOT NULL AND NOT step GROUP BY mother
)
SELECT child, mother, rule, is_ambiguous,
    -- A child older than the marriage is the husband's, unless the wife's own count has room for it.
    mother IS NOT NULL AND (step OR coalesce(CASE WHEN children IS NULL THEN years_before_wedding > 1
        ELSE years_before_wedding > 0 AND listed > children END, false)) AS step
FROM chosen LEFT JOIN families USING (mother)
"""


def create_mothers(connection: duckdb.DuckDBPyConnection) -> None:
    for statement in (_PARENTS, _CHILDREN, _CHOOSE):
        connection.execute(statement)
