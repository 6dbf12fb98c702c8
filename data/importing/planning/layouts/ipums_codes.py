"""What the codes of IPUMS USA and IPUMS International mean."""

import csv
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from data.files.vocabulary import is_missing, plain_words
from data.importing.planning.values import (
    as_code,
    coded,
    parse_age,
    parse_count,
    parse_duration,
    parse_label,
    parse_sex,
    parse_status,
)

Parser = Callable[[str], Any]
COUNTS = ("children_born", "children_living", "children_dead")
_TIMES = ("once", "twice", "thrice", "four", "five", "six")
_USA_STATUS = {
    1: "married",
    2: "spouse_absent",
    3: "spouse_absent",
    4: "divorced",
    5: "widowed",
    6: "single",
    9: None,
}
# Code 3 is "separated, divorced or spouse absent". The detailed codes tell the divorced apart.
_INTERNATIONAL_STATUS = {0: None, 1: "single", 2: "married", 3: "spouse_absent", 4: "widowed", 9: None}
_DETAILED_STATUS = {219: "spouse_absent", 340: "divorced", 350: "divorced"}

# Each relationship runs from its first detailed code up to the next one listed.
_USA_RELATIONSHIPS = {
    100: "Head", 200: "Spouse", 300: "Child", 302: "Adopted child", 303: "Stepchild", 304: "Adopted child",
    400: "Child-in-law", 500: "Parent", 502: "Stepparent", 600: "Parent-in-law", 700: "Sibling",
    800: "Sibling-in-law", 900: "Grandchild", 902: "Adopted grandchild", 903: "Grandchild",
    904: "Grandchild-in-law", 1000: "Other relative", 1011: "Grandparent", 1021: "Aunt or uncle",
    1031: "Nephew/niece", 1032: "Other relative", 1033: "Nephew/niece", 1034: "Great nephew/niece",
    1041: "Cousin", 1051: "Great grandchild", 1052: "Other relative", 1100: "Visitor", 1114: "Spouse",
    1115: "Visitor", 1130: "Spouse", 1131: "Visitor", 1200: "Non-relative",
    1201: "Boarder", 1206: "Foster child", 1210: "Employee", 1211: "Servant", 1217: "Employee",
    1219: "Relative of employee", 1220: "Non-relative", 1240: "Boarder", 1242: "Foster child",
    1250: "Employee", 1251: "Servant", 1252: "Employee", 1253: "Relative of employee", 1260: "Non-relative",
    1300: "Inmate", 1400: None,
}  # fmt: skip
_INTERNATIONAL_RELATIONSHIPS = {
    1000: "Head", 2000: "Spouse", 3000: "Child", 3200: "Adopted child", 3300: "Stepchild", 3400: "Child",
    3600: "Stepchild", 4000: "Other relative", 4100: "Grandchild", 4120: "Great grandchild", 4200: "Parent",
    4211: "Stepparent", 4220: "Parent-in-law", 4300: "Child-in-law", 4400: "Sibling", 4430: "Sibling-in-law",
    4500: "Grandparent", 4600: "Other relative", 4700: "Aunt or uncle", 4800: "Other relative",
    4810: "Nephew/niece", 4820: "Cousin", 4830: "Other relative", 5000: "Non-relative", 5200: "Employee",
    5210: "Servant", 5220: "Relative of employee", 5221: "Spouse of servant", 5222: "Child of servant",
    5223: "Relative of employee", 5300: "Boarder", 5330: "Foster child",
    5400: "Non-relative", 5620: "Inmate", 5900: "Non-relative", 6000: None,
}  # fmt: skip

# The codes of likely groups, from 1. Any other code is its own label, and 0 is not applicable.
_USA_GROUPS = {
    "RACE": "White; Black; American Indian or Alaska Native; Chinese; Japanese; Other Asian or Pacific "
    "Islander; Other race; Two major races; Three or more major races",
    "LIT": "Illiterate; Writes but does not read; Reads but does not write; Literate",
    "NATIVITY": "Native-born, of native parents; Native-born, of a foreign father; Native-born, of a foreign "
    "mother; Native-born, of foreign parents; Foreign-born",
}
_INTERNATIONAL_GROUPS = {
    "RELIGION": "No religion; Buddhist; Hindu; Jewish; Muslim; Christian; Other",
    "LIT": "Illiterate; Literate",
    "NATIVITY": "Native-born; Foreign-born",
}


def parsers(is_international: bool) -> dict[str, tuple[Parser, Parser]]:
    """For each field, the parser of its codes and that of their labels."""
    status = _international_status if is_international else coded(_USA_STATUS, parse_status)
    relationship = _relationship(is_international)
    return {
        "sex": (coded({1: "M", 2: "F", 8: None, 9: None}, parse_sex), parse_sex),
        "age": (parse_age, parse_age),
        "marital_status": (status, status),
        "relationship": (relationship, relationship),
        "resident": (_is_resident, _is_resident),
        "step": (_is_step, _is_step),
        "place_type": (coded({0: None, 1: "Rural", 2: "Urban", 9: None}, _urban_label), _urban_label),
        "years_married": (lambda text: None if as_code(text) == 98 else parse_duration(text), parse_duration),
        "times_married": (_times_married, _times_married),
        "recent_birth": (_had_births if is_international else _gave_birth, _had_births),
        **dict.fromkeys(COUNTS, (children(0 if is_international else 1), parse_count)),
    }


def group_parsers(is_international: bool) -> dict[str, Parser]:
    def parser(labels: list[str]) -> Parser:
        def parse(text: str) -> str | None:
            code = as_code(text)
            if code is not None and 0 < code <= len(labels):
                return labels[code - 1]
            return None if code in (0, 9) or is_missing(text) else parse_label(text)

        return parse

    groups = _INTERNATIONAL_GROUPS if is_international else _USA_GROUPS
    return {variable: parser(labels.split("; ")) for variable, labels in groups.items()}


def _gave_birth(text: str) -> bool | None:
    """FERTYR is 1 for no and 2 for yes."""
    code = as_code(text)
    return _had_births(text) if code is None else {1: False, 2: True}.get(code)


def _had_births(text: str) -> bool | None:
    code = as_code(text)
    if code is not None:
        return code > 0 if code < 8 else None
    return (
        True if re.match("[1-7]", text) else {"no": False, "none": False, "yes": True}.get(plain_words(text))
    )


def _is_resident(text: str) -> bool:
    return as_code(text) != 3 and not plain_words(text).startswith("visitor")


def is_absent(text: str) -> bool:
    """Of RESIDENT."""
    return as_code(text) == 2 or plain_words(text).startswith("absent")


def _international_status(text: str) -> str | None:
    code = as_code(text)
    if code in _DETAILED_STATUS:
        return _DETAILED_STATUS[code]
    general = str(code // 100) if code is not None and code >= 100 else text
    return coded(_INTERNATIONAL_STATUS, _international_status_label)(general)


def _international_status_label(text: str) -> str | None:
    label = plain_words(text)
    if label.startswith(("separated", "married spouse absent")):
        return "spouse_absent"
    if label.startswith(("married", "consensual union")):
        return "married"
    if label.startswith(("single", "engaged", "never married")):
        return "single"
    return (
        "divorced"
        if label == "annulled"
        else parse_status("widowed" if label.startswith("widowed") else text)
    )


@cache
def relationship_codes(is_international: bool) -> dict[str, int]:
    """Each of IPUMS's labels for RELATED, in plain words, with its code.

    The list is that of IPUMS USA and IPUMS International (ipums.org), as the code books of extracts give it.
    """
    collection = "international" if is_international else "usa"
    with Path(__file__).with_name("ipums_relationships.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["collection"] == collection]
    return {plain_words(row["label"]): int(row["code"]) for row in rows}


def _relationship(is_international: bool) -> Callable[[str], str | None]:
    """A label is read as its code, since its words may mislead: "Head of group quarters" is no head."""
    meanings = _INTERNATIONAL_RELATIONSHIPS if is_international else _USA_RELATIONSHIPS
    first_detailed = min(meanings)

    def parse(text: str) -> str | None:
        code = relationship_codes(is_international).get(plain_words(text), as_code(text))
        if code is None:
            return parse_label(text)
        detailed = code if code >= first_detailed else code * first_detailed
        return meanings[max(first for first in meanings if first <= detailed)] if code > 0 else None

    return parse


def _is_step(text: str) -> bool:
    code = as_code(text)
    if code is not None:
        return code > 0
    return not (is_missing(text) or plain_words(text).startswith(("no step", "biological")))


def _urban_label(text: str) -> str | None:
    return None if is_missing(text) else parse_label(text.capitalize())


def _times_married(text: str) -> int | None:
    code = as_code(text)
    if code is not None:
        return code if 1 <= code <= 6 else None
    words = plain_words(text).split()
    return next((count for count, word in enumerate(_TIMES, 1) if word in words), None)


def surname_number(text: str) -> str | None:
    """SURSIM numbers the surnames within a household. The letters keep near numbers from looking alike."""
    code = as_code(text.split()[0].rstrip("stndrh")) if text else None
    return "".join("bcdfglmprs"[int(digit)] * 4 for digit in str(code)) if code and 0 < code < 99 else None


def children(offset: int) -> Callable[[str], int | None]:
    def parse(text: str) -> int | None:
        code = as_code(text)
        if code is None:
            return parse_count(text)
        return None if code < offset or code >= 97 else parse_count(str(code - offset))

    return parse
