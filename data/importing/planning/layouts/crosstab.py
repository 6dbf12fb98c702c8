"""Counts that someone has already made: a long table, pairs of ages, or an own-children matrix."""

import re

from data.files.heading_match import squash
from data.files.vocabulary import FEMALE, SEX_WORDS, plain_words
from data.importing.planning.layout import FIELDS, GROUPS, Header, Layout, Plan, Reading, readings
from data.importing.planning.values import Unreadable, as_code, parse_age
from data.library.format import OLDEST_CHILD

MATRIX_FIELDS = {f"children_{age}": age for age in range(OLDEST_CHILD + 1)}
_OLDEST_NEEDED = 65
_KINDS = {
    **{word: "women" if sex == FEMALE else "men" for word, sex in SEX_WORDS.items()},
    **dict.fromkeys(("children", "child"), "children"),
}
_DESCRIPTIONS = {
    "kind": "Who is counted: women, men or children",
    "count": "The number of them",
    "age": "Their age",
    "mother_age": "The mother's or woman's age; 99 or blank if she is not identified",
    "child_age": "The children's age",
    "women": "Women of the mother's age",
    "children": "Children of the children's age",
    "marital_status": "Marital status; for children, their mother's",
    "years_married": "Years married; for children, their mother's",
    "husband_age": "The husbands' age, or its mean",
    **{name: FIELDS[name] for name in ("year", *GROUPS)},
    **{name: f"Children aged {age}" for name, age in MATRIX_FIELDS.items()},
}
_ALIASES = {name: (name,) for name in _DESCRIPTIONS} | {
    "year": ("year", "source_year", "census_year"),
    "count": ("count", "n"),
    "mother_age": (
        "mother_age",
        "ages_w",
        "age of mother",
        "mother's age",
        "woman's age",
        "age of woman",
        "woman_age",
    ),
    "child_age": ("child_age", "ages_c", "age of child", "child's age"),
    "women": ("women", "counts_w", "number of women"),
    "children": ("children", "counts_c", "number of children"),
}


def _detect(header: Header) -> bool:
    found = _plan(header).fields.keys()
    return {"kind", "age", "count"} <= found or {"mother_age", "women"} <= found


def _plan(header: Header) -> Plan:
    fields = readings(header, _ALIASES)
    for column in header.columns:
        age = re.fullmatch(r"(?:c|child|children|childrenaged|age)?([0-9]{1,2})", squash(column))
        if age and f"children_{int(age[1])}" in MATRIX_FIELDS:
            fields[f"children_{int(age[1])}"] = Reading((column,))
    if "women" in fields and "mother_age" not in fields and "age" in fields:
        fields["mother_age"] = fields.pop("age")
    parsers = {"kind": _kind, "age": _single_age, "child_age": _single_age, "mother_age": _mother_age}
    return Plan({name: Reading(reading.columns, parsers.get(name)) for name, reading in fields.items()})


def _kind(text: str) -> str:
    if plain_words(text) not in _KINDS:
        raise Unreadable("not one of women, men and children")
    return _KINDS[plain_words(text)]


def _single_age(text: str) -> int | None:
    open_group = re.fullmatch(r"([0-9]{1,3}) ?\+", text)
    if re.fullmatch(r"[0-9]+ ?(-|–|to) ?[0-9]+", text) or (
        open_group and int(open_group[1]) <= _OLDEST_NEEDED
    ):
        raise Unreadable("a group of ages, where the method needs single years")
    return parse_age(text)


def _mother_age(text: str) -> int | None:
    unidentified = plain_words(text) in ("not identified", "unidentified", "unmatched", "non own", "none")
    return None if unidentified or as_code(text) == 99 else _single_age(text)


_HEADER_WORDS = ("kind", "count", *_ALIASES["mother_age"], *_ALIASES["child_age"], *_ALIASES["women"])
LAYOUT = Layout("crosstab", "Table of counts", _HEADER_WORDS, _detect, _plan, _DESCRIPTIONS)
