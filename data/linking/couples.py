"""Build `link_couples`: who is married to whom."""

import duckdb

from data.format import OLDEST_CHILD
from data.linking.members import compare_surnames, first_rule, neighbours
from data.linking.relationships import NOT_KIN

_ROUNDS = 3  # Each round pairs those who are each other's best remaining match.

# The roles that a husband and wife can have, either way round.
_KIN = [("child", "child_in_law"), ("sibling", "sibling_in_law"), ("head", "head"), ("spouse", "spouse")]
_KIN += [(role, role) for role in ("parent", "parent_in_law", "grandparent", "uncle", "sibling_in_law")]
_ARE_KIN = " OR ".join(
    f"(a.role = '{his}' AND b.role = '{hers}')" for his, hers in sorted({*_KIN, *(k[::-1] for k in _KIN)})
)

# The man is `a` and the woman `b`. The first rule that fits a pair counts, and earlier rules win.
RULES = {
    "head and spouse": "head_and_spouse AND distance = 1",
    "wife of the man above": "below_husband AND b.owner <> 'head'",
    "head and spouse, listed apart": "head_and_spouse AND (b.owner = 'head' OR both_married AND a.role = 'head')",
    "spouse on the next line": """(below_husband AND surnames >= 0)
        OR (a.role = 'spouse' AND a.line = b.line + 1 AND both_married)""",
    "married relatives": f"""({_ARE_KIN}) AND surnames >= 0 AND (distance = 1 OR ages_close)
        AND (both_married OR (a.role IN ('parent', 'parent_in_law') AND one_married AND none_denies))""",
    "married, on adjacent lines": f"""both_married AND distance = 1 AND surnames >= 0 AND CASE
        WHEN surnames = 1 THEN a.role = b.role OR ages_close
        WHEN a.role = 'unstated' OR b.role = 'unstated' THEN a.line < b.line OR ages_close
        WHEN a.role IN ('child', 'child_in_law', 'sibling', 'inmate') THEN false
        WHEN a.role = b.role THEN a.line < b.line OR ages_close
        ELSE a.role IN {NOT_KIN} AND b.role IN {NOT_KIN} AND a.line < b.line AND ages_close END""",
    "married, with one surname": """both_married AND surnames = 1 AND ages_close AND NOT a.in_institution
        AND a.role = b.role AND a.role NOT IN ('child', 'sibling')""",
}


def _marriageable(sex: str) -> str:
    return f"""FROM link_members WHERE sex = '{sex}' AND NOT spouse_absent
        AND (married OR role IN ('head', 'spouse') OR (status_unknown AND age > {OLDEST_CHILD}))
        AND coalesce(age >= 12, true)"""


_CANDIDATES = f"""
CREATE OR REPLACE TEMP TABLE link_matches AS
SELECT husband, wife, rule, (rule * 2 - greatest(surnames, 0)) * 1000000 + order_cost AS cost
FROM (
    SELECT a.row AS husband, b.row AS wife, abs(a.line - b.line) AS distance,
        {compare_surnames("a.surname", "b.surname")} AS surnames,
        a.married AND b.married AS both_married,
        a.married OR b.married AS one_married,
        (a.married OR a.status_unknown) AND (b.married OR b.status_unknown) AS none_denies,
        coalesce(a.age - b.age BETWEEN -15 AND 25, true) AS ages_close,
        ((a.role = 'head' AND b.role = 'spouse' AND (b.owner NOT IN {NOT_KIN} OR distance = 1))
            OR (a.role = 'spouse' AND b.role = 'head'))
            AND (none_denies OR (one_married AND (distance = 1 OR a.married AND b.owner = 'head')))
            AS head_and_spouse,
        b.role = 'spouse' AND b.line = a.line + 1 AND (a.married OR a.status_unknown) AS below_husband,
        -- A wife usually follows her husband, and a son-in-law his wife.
        least(distance, 999) * 1000
            + 500 * ((a.line > b.line) <> (a.role IN ('child_in_law', 'spouse') AND NOT ages_close))::INTEGER
            + least(coalesce(abs(a.age - b.age - 2), 20), 99) AS order_cost,
        {first_rule(RULES)} AS rule
    FROM {neighbours(_marriageable("M"), _marriageable("F"))}
) WHERE rule IS NOT NULL
"""

_PAIR_OFF = """
INSERT INTO link_couples
SELECT husband, wife, rule
FROM (SELECT husband, arg_min(wife, (cost, wife)) AS wife, arg_min(rule, cost) AS rule
      FROM link_matches GROUP BY husband)
JOIN (SELECT wife, arg_min(husband, (cost, husband)) AS husband FROM link_matches GROUP BY wife)
USING (husband, wife);

CREATE OR REPLACE TEMP TABLE link_matches AS
FROM link_matches ANTI JOIN link_couples USING (husband) ANTI JOIN link_couples USING (wife);
"""


def create_couples(connection: duckdb.DuckDBPyConnection) -> None:
    connection.execute(
        "CREATE OR REPLACE TEMP TABLE link_couples (husband BIGINT, wife BIGINT, rule INTEGER)"
    )
    connection.execute(_CANDIDATES)
    for _ in range(_ROUNDS):
        connection.execute(_PAIR_OFF)
