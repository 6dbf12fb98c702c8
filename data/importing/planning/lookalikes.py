"""Finding an unread column that looks like a field which the table seems to lack."""

import re
from collections.abc import Callable, Collection, Mapping
from typing import Any

from data.importing.planning.headings import ALIASES
from data.importing.planning.layout import Header, Plan, Reading
from data.importing.planning.relationships import interpret
from data.importing.planning.values import Unreadable, is_missing, parse_sex, parse_status, words
from data.tables.repeats import DITTOS

# A field's absence changes the results, so a column with such a heading is worth a word.
_PATTERNS = {
    "sex": r"sex|gender|\bk(oe|ø)n\b|geschlecht",
    "marital_status": r"marital|\bcond|civil ?sta|marriage status",
    "relationship": r"relation|\brel\b",
    "household": r"\b(household|hhold|hh|schedule|sched|family)( ?(id|no|num\w*|ref\w*|key|code))?$",
    "mother": r"\b(mother|mom)s? ?(id|no|num\w*|line|loc|pointer)\b",
    "spouse": r"\b(spouse|sp)s? ?(id|no|num\w*|line|loc|pointer)\b",
    "year": r"census.*\b(year|yr)|^yr$",
    "weight": r"weight|\bwgt\b|wt$",
    "years_married": r"\b(years|yrs)\b.*\b(marr|wed)|marr.*\b(years|yrs|duration)",
}


def _role(text: str) -> str:
    return interpret(text, "english").role


# For each field known by its words: its parser, and what a column of it must hold.
_CONTENTS: dict[str, tuple[Callable[[str], Any], set[str]]] = {
    "sex": (parse_sex, {"F", "M"}),
    "marital_status": (parse_status, {"single", "married"}),
    "relationship": (_role, {"head", "spouse", "child"}),
}


def _unread(header: Header, fields: Mapping[str, Reading]) -> list[str]:
    taken = {column for reading in fields.values() for column in reading.columns}
    return [column for column in header.columns if column not in taken]


def by_contents(header: Header, fields: Mapping[str, Reading], name: str) -> list[str]:
    """The unread columns that hold the field's own words."""
    return [
        column for column in _unread(header, fields) if name in _CONTENTS and _holds(header, column, name)
    ]


def _holds(header: Header, column: str, name: str) -> bool:
    parse, needed = _CONTENTS[name]
    texts = [
        text for text in header.values(column)[:200] if not is_missing(text) and text.lower() not in DITTOS
    ]
    if len(set(texts)) > 40 or not any(text[0].isalpha() for text in texts):
        return False
    meanings = {}
    for text in set(texts):
        try:
            meanings[text] = parse(text)
        except Unreadable:
            continue
    return needed <= set(meanings.values()) and sum(text in meanings for text in texts) >= 0.9 * len(texts)


def lookalike_warnings(header: Header, plan: Plan, left_out: Collection[str]) -> list[str]:
    fields = plan.fields
    # Pointers and relationships stand in for each other.
    served = {"relationship"} if {"mother", "spouse"} <= fields.keys() else set()
    warnings = []
    for name, pattern in _PATTERNS.items():
        if name in fields or name in left_out or name in served:
            continue
        listed = header.find_each(*ALIASES[name])
        named = [c for c in _unread(header, fields) if re.search(pattern, words(c)) or c in listed]
        found = [c for c in (*by_contents(header, fields, name), *named) if any(header.values(c))]
        if found:
            warnings.append(
                f"'{found[0]}' looks like the {name.replace('_', ' ')}, but was not read. If it is, say so "
                f"(--map '{name}={found[0]}')."
            )
    if "sex" not in fields:
        warnings.append(
            "No column gives the sex, so it was inferred from the relationship. Servants, lodgers and others "
            "whose sex that does not show are not counted as women, and overall fertility will be too high."
        )
    return warnings
