"""Build `link_couples`: who is married to whom."""

import duckdb

from data.importing.linking.sql import Rule, compare_surnames, first_rule, neighbours
from data.importing.planning.relationships import NOT_KIN
from data.library.format import OLDEST_CHILD

_ROUNDS = 3  # Each round pairs those who are each other's best remaining match.
_ELDERS = ("parent", "parent_in_law")
_APART = "head_and_spouse AND (owner = 'head' OR both_married)"
_UNDER = """CASE WHEN she_is_next THEN her_role = 'spouse' AND none_denies AND surnames >= 0
    ELSE his_role = 'spouse' AND distance = 1 AND both_married END"""

HEAD_AND_SPOUSE = "head and spouse"
# The first rule that fits a man and a woman counts, and earlier rules win.
RULES = (
    Rule(HEAD_AND_SPOUSE, "head_and_spouse AND distance = 1"),
    Rule("wife of the man above", "she_is_next AND her_role = 'spouse' AND owner <> 'head' AND one_married"),
    Rule(HEAD_AND_SPOUSE, f"{_APART} AND ages_close"),
    Rule("spouse of the person above", f"{_UNDER} AND ages_close"),
    Rule(HEAD_AND_SPOUSE, _APART),
    Rule("spouse of the person above", _UNDER),
    Rule(
        HEAD_AND_SPOUSE,
        """his_role IN ('head', 'spouse') AND her_role = his_role
        AND both_married AND surnames >= 0 AND (distance = 1 OR ages_close)""",
    ),
    Rule(
        "married relatives",
        f"""surnames >= 0 AND (distance = 1 OR ages_close)
        AND (both_married OR (his_role IN {_ELDERS} AND her_role = his_role AND one_married AND none_denies))
        AND CASE his_role
            WHEN 'child' THEN her_role = 'child_in_law'
            WHEN 'child_in_law' THEN her_role = 'child'
            WHEN 'sibling' THEN her_role = 'sibling_in_law'
            WHEN 'sibling_in_law' THEN her_role IN ('sibling', 'sibling_in_law')
            ELSE her_role = his_role AND his_role IN {(*_ELDERS, "grandparent", "uncle")}
        END""",
    ),
    Rule(
        "married, on adjacent lines",
        f"""both_married AND distance = 1 AND surnames >= 0 AND CASE
            WHEN surnames = 1 THEN his_role = her_role OR ages_close
            WHEN his_role = 'unstated' OR her_role = 'unstated' THEN she_is_next OR ages_close
            WHEN his_role IN ('child', 'child_in_law', 'sibling', 'inmate') THEN false
            WHEN his_role = her_role THEN she_is_next OR ages_close
            -- Some heads call their wife "Mother".
            WHEN his_role = 'head' THEN her_role = 'parent' AND she_is_next AND ages_close
            ELSE his_role IN {NOT_KIN} AND her_role IN {NOT_KIN} AND she_is_next AND ages_close
        END""",
    ),
    Rule(
        "married, with one surname",
        """both_married AND surnames = 1 AND ages_close AND NOT in_institution
        AND his_role = her_role AND his_role NOT IN ('child', 'sibling')""",
    ),
    # Once everyone else is paired: see `_CO_WIVES`.
    Rule("another wife of the head", "false"),
)
CO_WIFE = len(RULES)

_MARRIAGEABLE = f"""
    NOT spouse_absent AND coalesce(age > {OLDEST_CHILD}, true)
    AND (married OR status_unknown OR role IN ('head', 'spouse'))"""
# A man entered as single counts only if "his wife" follows him.
_HAS_WIFE = f"""NOT spouse_absent AND age > {OLDEST_CHILD}
    AND row + 1 IN (SELECT row FROM link_members WHERE role = 'spouse' AND owner = 'his')"""
_MEN = f"(FROM link_members WHERE sex = 'M' AND (({_MARRIAGEABLE}) OR ({_HAS_WIFE})))"
_WOMEN = f"(FROM link_members WHERE sex = 'F' AND {_MARRIAGEABLE})"

_MATCHES = f"""
CREATE OR REPLACE TEMP TABLE link_matches AS
SELECT a.row AS husband, b.row AS wife, a.role AS his_role, b.role AS her_role, b.owner, a.in_institution,
    abs(a.line - b.line) AS distance,
    b.line = a.line + 1 AS she_is_next,
    b.line < a.line AS she_is_above,
    {compare_surnames("a.surname", "b.surname")} AS surnames,
    a.married AND b.married AS both_married,
    a.married OR b.married AS one_married,
    (a.married OR a.status_unknown) AND (b.married OR b.status_unknown) AS none_denies,
    a.age - b.age AS age_gap,
    coalesce(a.age - b.age BETWEEN -14 AND 25, true) AS ages_close,
    ((a.is_head AND b.role = 'spouse' AND (b.owner NOT IN {NOT_KIN} OR b.owner = a.role))
        OR (b.is_head AND a.role = 'spouse'))
        AND (none_denies OR (one_married AND (distance = 1 OR (a.is_head AND a.married)))) AS head_and_spouse
FROM {neighbours(_MEN, _WOMEN)};

CREATE OR REPLACE TEMP TABLE link_matches AS
SELECT husband, wife, {first_rule(RULES)} AS rule,
    -- Within a rule: one surname, then the nearest line, the wife listed second, and the usual gap in age.
    1000000 * (surnames < 1)::INTEGER + 1000 * distance
        + 500 * (she_is_above AND his_role <> 'child_in_law')::INTEGER
        + least(coalesce(abs(age_gap - 2), 20), 99) AS cost
FROM link_matches;

DELETE FROM link_matches WHERE rule IS NULL;
CREATE OR REPLACE TEMP TABLE link_couples (husband BIGINT, wife BIGINT, rule INTEGER);
"""

_PAIR_OFF = """
INSERT INTO link_couples
SELECT husband, wife, rule
FROM (SELECT husband, min((rule, cost, wife))[3] AS wife, min(rule) AS rule FROM link_matches GROUP BY 1)
JOIN (SELECT wife, min((rule, cost, husband))[3] AS husband FROM link_matches GROUP BY 1)
USING (husband, wife);

CREATE OR REPLACE TEMP TABLE link_matches AS
FROM link_matches ANTI JOIN link_couples USING (husband) ANTI JOIN link_couples USING (wife);
"""

# A "Wife" who is left over shares the nearest head above her, unless she stands under another married man.
_MARRIED_HEADS = "(FROM link_members SEMI JOIN link_couples ON row = husband WHERE is_head)"
_WIVES_LEFT = f"""(
    FROM {_WOMEN} ANTI JOIN link_couples ON row = wife
    WHERE role = 'spouse' AND owner = 'head' AND (married OR status_unknown)
        AND row - 1 NOT IN (SELECT row FROM {_MEN} WHERE married AND NOT is_head))"""
_CO_WIVES = f"""
INSERT INTO link_couples
SELECT arg_max(a.row, a.line), b.row, {CO_WIFE} FROM {neighbours(_MARRIED_HEADS, _WIVES_LEFT)}
WHERE a.line < b.line GROUP BY b.row;
"""


def create_couples(connection: duckdb.DuckDBPyConnection) -> None:
    connection.execute(_MATCHES + _PAIR_OFF * _ROUNDS + _CO_WIVES)
