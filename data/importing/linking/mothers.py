"""Build `link_mothers`: the rules that choose each child's mother from `link_pairs`."""

import duckdb

from data.importing.linking.sql import Rule, first_rule
from data.importing.planning.relationships import CURRENT_MARRIAGE, FORMER_MARRIAGE, NOT_KIN

_OUTSIDERS = (*NOT_KIN, "unstated")
_DISTANT_KIN = ("grandchild", "nephew", "cousin", "relative", "sibling_in_law")
_OF_THE_HEAD = f"is_child AND is_head AND owner NOT IN {(*NOT_KIN, 'previous')}"

CHILD_OF_THE_HEAD = "child of the head"
# The first rule that fits a child and a parent counts, and earlier rules win.
# Under these the text names the parent, so the nearest one above is meant.
_STATED = (
    Rule(
        "child of the person above",
        f"""is_child AND fits AND CASE
            WHEN owner = 'previous' THEN follows
            WHEN owner IN {NOT_KIN} THEN parent_role = owner AND surnames >= 0 AND (follows OR ever_married)
            WHEN NOT follows OR mother IS NULL THEN false
            WHEN parentage = 'natural' THEN owner IN ('her', 'above')
            -- Under a widow, "her daughter" and "her son" are brother and sister, however far apart in age.
            WHEN owner = 'her' THEN ever_married
                OR (marriage IS NULL AND NOT (parent_role = 'child' AND parent_owner IN ('her', 'above')))
        END""",
    ),
    Rule(
        "child of the family above",
        f"""is_child AND above AND fits AND CASE owner
            WHEN 'their' THEN is_couple OR is_head
            WHEN 'above' THEN is_couple OR is_head
                OR (follows AND ever_married AND parent_role IN {_OUTSIDERS})
            WHEN 'his' THEN is_couple OR (mother IS NULL AND (is_head OR parent_role IN {_OUTSIDERS}))
            WHEN 'her' THEN mother IS NOT NULL AND (is_head OR (ever_married AND NOT is_couple))
            WHEN 'head' THEN is_couple AND called_wife AND NOT is_head AND surnames >= 0
        END""",
    ),
    Rule(
        CHILD_OF_THE_HEAD,
        f"{_OF_THE_HEAD} AND fits AND surnames >= 0 AND (mother IS NOT NULL OR owner <> 'her')",
    ),
    Rule(
        "child of a family within the household",
        """is_child AND above AND fits AND ever_married AND owner = 'head' AND parentage = 'own'
        AND NOT is_head AND parent_role <> 'parent'
        AND CASE surnames WHEN 1 THEN follows OR is_couple WHEN 0 THEN follows AND is_couple END""",
    ),
    Rule(CHILD_OF_THE_HEAD, f"{_OF_THE_HEAD} AND fits AND (mother IS NOT NULL OR owner <> 'her')"),
    Rule(
        "child of the woman above",
        """is_child AND owner IN ('her', 'previous', 'their') AND above AND fits AND mother IS NOT NULL
        AND (ever_married OR (follows AND (owner <> 'their' OR parent_role <> 'servant')))""",
    ),
    Rule("child of the head, at an unlikely age", f"{_OF_THE_HEAD} AND gap >= 10"),
    Rule(
        "brother or sister of the head",
        """fits AND mother IS NOT NULL AND CASE
            WHEN role IN ('head', 'sibling') THEN parent_role = 'parent'
            WHEN role = 'sibling_in_law' THEN parent_role = 'parent_in_law' AND surnames >= 0
        END""",
    ),
)
# Under these the parent is inferred, so the evidence is weighed, and a tie leaves the child unlinked.
_INFERRED = (
    Rule(
        "child of a relative",
        """could_be AND CASE role
            WHEN 'grandchild' THEN parent_role IN ('child', 'child_in_law')
                AND coalesce((through = 'F') = (parent_role = 'child' AND mother IS NOT NULL), true)
            WHEN 'nephew' THEN parent_role IN ('sibling', 'sibling_in_law')
                AND (through IS DISTINCT FROM 'M' OR is_couple OR mother IS NULL OR parent_role <> 'sibling')
            WHEN 'great_grandchild' THEN parent_role = 'grandchild'
            WHEN 'grand_nephew' THEN parent_role = 'nephew'
            WHEN 'cousin' THEN parent_role = 'uncle'
        END""",
    ),
    Rule(
        "listed under the mother",
        f"""could_be AND follows AND (is_mother_like OR surnames = 1) AND CASE
            WHEN role = 'inmate' OR parent_role = 'inmate' OR (in_institution AND NOT is_couple)
                THEN surnames = 1 AND role IN {_OUTSIDERS}
            WHEN role = 'unstated' THEN true
            WHEN role IN ('servant', 'employee') THEN parent_role IN {_OUTSIDERS}
                AND (surnames = 1 OR age < 10)
            WHEN role IN {NOT_KIN} THEN parent_role IN {_OUTSIDERS} OR (surnames = 1 AND NOT is_head)
            WHEN role = 'relative' THEN parent_role IN {(*_DISTANT_KIN, "sibling", "uncle", "unstated")}
            WHEN role IN {_DISTANT_KIN} THEN parent_role = role OR parent_role IN ('relative', 'unstated')
        END""",
    ),
    Rule(
        "same surname",
        f"""could_be AND surnames = 1 AND NOT in_institution AND CASE
            WHEN role = 'unstated' THEN is_mother_like
            WHEN role = 'inmate' THEN is_mother_like AND parent_role = 'inmate'
            WHEN role IN {NOT_KIN} THEN parent_role IN {_OUTSIDERS} AND (is_mother_like OR age < 5)
            WHEN role IN {_DISTANT_KIN} THEN is_mother_like AND NOT is_head
                AND (parent_role = 'relative' OR role = 'relative')
        END""",
    ),
)
RULES = _STATED + _INFERRED

# The first wife's child is seldom still a baby when the second is in the house.
_IS_STEP = f"""CASE
    WHEN parentage = 'adopted' THEN true
    WHEN NOT is_child THEN role IN ('head', 'sibling') AND parent_parentage IN ('step', 'adopted')
    -- A man's stepchild is his wife's own child.
    WHEN parentage = 'step' THEN owner IN ('her', 'wife') OR (owner <> 'his' AND is_female_head)
    WHEN owner IN ('her', 'wife', 'previous') OR marriage = {CURRENT_MARRIAGE} THEN false
    WHEN NOT is_couple THEN owner = 'husband' AND (marriage IS NOT NULL OR is_female_head)
    WHEN marriage = {FORMER_MARRIAGE} THEN owner IN ('his', 'husband') OR NOT is_female_head
    WHEN marriage IS NOT NULL AND husband_marriages IS NOT NULL THEN marriage < husband_marriages
        AND NOT coalesce(age <= 1 AND marriage = times_married AND owner IN ('their', 'above'), false)
    WHEN marriage IS NOT NULL THEN marriage = 1
        AND (owner IN ('his', 'husband') OR (owner = 'head' AND NOT is_female_head))
    WHEN owner NOT IN ('his', 'husband') OR husband_marriages = 1 THEN false
    ELSE others_are_hers OR is_female_head OR coalesce(husband_marriages > 1 AND age > 1, false)
END"""

_SCORES = f"""
CREATE OR REPLACE TEMP TABLE link_pairs AS
SELECT *, {first_rule(RULES)} AS rule
FROM (
    SELECT *, ever_married OR coalesce(children > 0, false) AS is_mother_like,
        fits AND gap IS NOT NULL AND surnames >= 0 AND children IS DISTINCT FROM 0 AS could_be
    FROM link_pairs
);

CREATE OR REPLACE TEMP TABLE link_pairs AS
SELECT child, mother, rule, children, {_IS_STEP} AS step, household, above, parent_line,
    is_head AND mother IS NOT NULL AND owner = 'head' AND is_child AS is_heads_wife, surnames,
    -- An unmarried relative elsewhere in the list can make a link doubtful, but cannot win it.
    rule = {len(_STATED) + 1} AND NOT (is_mother_like OR follows) AS is_weak,
    CASE WHEN rule > {len(_STATED)}
        THEN 8 * surnames + 4 * is_mother_like::INTEGER + 2 * no_child_between::INTEGER
            + (follows AND is_couple)::INTEGER
        ELSE 400 * greatest(surnames, 0)::INTEGER
            + 200 * (called_wife AND NOT is_couple AND owner = 'head')::INTEGER
            + 100 * above::INTEGER - least(distance, 99)
    END - 1000 * rule AS score,
    CASE WHEN is_child AND is_couple AND NOT is_female_head AND owner = 'head' AND parentage = 'own'
        THEN age - years_married END AS years_before_wedding
FROM link_pairs WHERE rule IS NOT NULL
"""

_CHOICES = """
CREATE OR REPLACE TEMP TABLE link_mothers AS
WITH chosen AS (
    FROM link_pairs
    JOIN (SELECT child, max(score) AS score FROM link_pairs GROUP BY child) USING (child, score)
),
-- Of two wives the nearer is the mother only if the list gives each her own children. It does not if both
-- stand below the child, or if no child or new head comes between them.
rivalled AS (
    SELECT DISTINCT child FROM (
        SELECT child, household, c.above, least(c.parent_line, r.parent_line) AS upper,
            greatest(c.parent_line, r.parent_line) AS lower
        FROM (FROM chosen WHERE is_heads_wife AND NOT step) c
        JOIN (FROM link_pairs WHERE is_heads_wife) r USING (child, household, rule)
        WHERE r.mother <> c.mother AND r.surnames >= c.surnames AND r.above = c.above) rivals
    ANTI JOIN (FROM link_members WHERE role IN ('child', 'head')) m
        ON m.household = rivals.household AND above AND m.line > upper AND m.line <= lower
),
best AS (
    SELECT child, count(*) > 1 OR bool_or(is_weak) OR count(rivalled.child) > 0 AS is_ambiguous,
        CASE WHEN NOT is_ambiguous THEN any_value(mother) END AS mother,
        any_value(rule) AS rule, bool_or(step) AS step, any_value(children) AS children,
        any_value(years_before_wedding) AS years_before_wedding
    FROM chosen LEFT JOIN rivalled USING (child) GROUP BY child
),
families AS (
    SELECT mother, count(*) AS listed FROM best WHERE children IS NOT NULL AND NOT step GROUP BY mother
)
SELECT child, mother, rule, is_ambiguous,
    -- A child older than the marriage is the husband's, unless the wife's own count has room for it.
    mother IS NOT NULL AND coalesce(step OR CASE WHEN children IS NULL THEN years_before_wedding > 1
        ELSE years_before_wedding > 0 AND listed > children END, false) AS step
FROM best LEFT JOIN families USING (mother)
"""


def create_mothers(connection: duckdb.DuckDBPyConnection) -> None:
    connection.execute(_SCORES)
    connection.execute(_CHOICES)
