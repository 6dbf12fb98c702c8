"""The limits and pieces of SQL that the stages of linking share."""

from collections.abc import Sequence
from typing import NamedTuple

YOUNGEST_MOTHER, OLDEST_MOTHER = 15, 50  # Her age less the child's.
# In a household of over twice this size, only those within about this many lines are compared, so that the
# work in an institution grows with its size and not with the square.
REACH = 24
ALIKE = 0.88  # Jaro-Winkler similarity of two spellings of a surname.


class Rule(NamedTuple):
    name: str
    condition: str


def said_sex(doubts_sex: bool) -> str:
    """The sex that a relationship `t` gives its person `p`, where it counts."""
    # Against the first names, even a doubtful column is right more often than "maid" or "manservant" is.
    return f"CASE WHEN p.sex IS NULL OR ({doubts_sex} AND t.role <> 'servant') THEN t.sex END"


def first_rule(rules: Sequence[Rule]) -> str:
    """The number, from 1, of the first rule whose condition holds."""
    cases = " ".join(f"WHEN {rule.condition} THEN {number}" for number, rule in enumerate(rules, 1))
    return f"CASE {cases} END"


def rule_name(rules: Sequence[Rule], number: str) -> str:
    return f"{[rule.name for rule in rules]}[{number}]"


def neighbours(left: str, right: str) -> str:
    """A FROM clause that pairs each row of `left` (alias a) with those of `right` (alias b) within reach."""
    block = f"CASE WHEN in_institution THEN line // {REACH} ELSE 0 END"
    return f"""
        (SELECT *, {block} AS block FROM {left}) a
        JOIN (
            SELECT *, {block} AS block FROM {right}
            UNION ALL
            SELECT *, {block} + unnest([-1, 1]) FROM {right} WHERE in_institution
        ) b ON a.household = b.household AND a.block = b.block
    """


def plain_surname(name: str) -> str:
    """A surname without its case, accents, punctuation and Gaelic prefix. A ditto mark is no surname."""
    letters = f"regexp_replace(strip_accents(lower(trim({name}))), '^(o[ ''’]|ma?c|m[''’])|\\PL', '', 'g')"
    return f"nullif(regexp_replace({letters}, '^(do|ditto|unknown|nodata)$', ''), '')"


def compare_surnames(one: str, other: str) -> str:
    """1 if two plain surnames are alike, -1 if they differ, and 0 if one is missing."""
    return f"coalesce(2 * (jaro_winkler_similarity({one}, {other}) >= {ALIKE})::TINYINT - 1, 0)"
