"""Finding an unread column that looks like a field which the table seems to lack."""

import re
from collections.abc import Callable, Collection, Mapping
from itertools import pairwise
from typing import Any

from data.files.vocabulary import is_ditto, is_missing, plain_words
from data.importing.planning.headings import ALIASES
from data.importing.planning.layout import Header, Plan, Reading
from data.importing.planning.relationships import interpret
from data.importing.planning.values import Unreadable, parse_sex, parse_status
from estimators.errors import InputWarning, Remedy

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


def unread_columns(header: Header, fields: Mapping[str, Reading]) -> list[str]:
    taken = {column for reading in fields.values() for column in reading.columns}
    return [column for column in header.columns if column not in taken]


def by_contents(header: Header, fields: Mapping[str, Reading], name: str) -> list[str]:
    """The unread columns that hold the field's own words."""
    return [
        column
        for column in unread_columns(header, fields)
        if name in _CONTENTS and _holds(header, column, name)
    ]


def _holds(header: Header, column: str, name: str) -> bool:
    parse, needed = _CONTENTS[name]
    texts = [text for text in header.values(column)[:200] if not is_missing(text) and not is_ditto(text)]
    if len(set(texts)) > 40 or not any(text[0].isalpha() for text in texts):
        return False
    meanings = {}
    for text in set(texts):
        try:
            meanings[text] = parse(text)
        except Unreadable:
            continue
    if name == "relationship" and sum(len(text.strip(".")) == 1 for text in texts) > len(texts) / 2:
        # Initials spell H, W, S and D too, but they do not begin each family with a head and a wife.
        roles = [meanings.get(text) for text in header.values(column)[:200]]
        if list(pairwise(roles)).count(("head", "spouse")) < 0.7 * roles.count("spouse"):
            return False
    return needed <= set(meanings.values()) and sum(text in meanings for text in texts) >= 0.9 * len(texts)


def lookalike_warnings(header: Header, plan: Plan, left_out: Collection[str]) -> list[InputWarning]:
    fields = plan.fields
    # Pointers and relationships stand in for each other.
    served = {"relationship"} if {"mother", "spouse"} <= fields.keys() else set()
    warnings = []
    for name, pattern in _PATTERNS.items():
        if name in fields or name in left_out or name in served:
            continue
        listed = header.find_each(*ALIASES[name])
        named = [
            c for c in unread_columns(header, fields) if re.search(pattern, plain_words(c)) or c in listed
        ]
        found = [c for c in (*by_contents(header, fields, name), *named) if any(header.values(c))]
        if found:
            said = f"'{found[0]}' looks like the {name.replace('_', ' ')}, but was not read."
            warnings.append(
                InputWarning(said, (Remedy.column("If it is, read it", name, found[0]),), is_grave=True)
            )
    return warnings
