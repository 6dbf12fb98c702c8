"""The ways in which a dataset divides its people: three that every dataset has, and any of its own."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Literal

from estimators.errors import InputError, Remedy

MOST_GROUPS = 6
MOST_VALUES = 200  # Of one of the dataset's own groups.
OWN_PREFIX = "group_"
_LONGEST_NAME = 30


@dataclass(frozen=True)
class Group:
    """By the wife's value, every woman is in the group. By the husband's, only wives are."""

    title: str
    taken_from: Literal["wife", "husband"] = "wife"


STANDARD_GROUPS = {
    "area": Group("Area"),
    "place_type": Group("Place type"),
    "social_class": Group("Social class", "husband"),
}
# An import's options, a comparison or a table of results already means something by these.
_RESERVED = {"household", "person", "sex", "age", "marital_status", "relationship", "year", "variant"}
_RESERVED |= {"dataset", "measure", "age_group", "value", "lower", "upper", "note"}


def group_name(text: str) -> str:
    """A group's name in a link or an option: "Mother tongue" is mother_tongue."""
    return "_".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFC", text).lower()))


def title_of(name: str) -> str:
    return name.replace("_", " ").capitalize()


def column_of(name: str) -> str:
    """The column of the cross-tabs that holds a group. It is safe in SQL as it stands."""
    return name if name in STANDARD_GROUPS else OWN_PREFIX + name


def is_own_name(name: str) -> bool:
    return (
        name == group_name(name)
        and 0 < len(name) <= _LONGEST_NAME
        and name not in {*_RESERVED, *STANDARD_GROUPS}
    )


def check_own_names(names: list[str]) -> None:
    if len(names) > MOST_GROUPS:
        raise InputError(f"A dataset can have {MOST_GROUPS} groups of its own, and this has {len(names)}.")
    for name in names:
        if name in STANDARD_GROUPS:
            raise InputError(
                f"Every dataset has '{name}', so a group of your own needs another name.",
                Remedy.column("Or choose its column", name),
            )
        if not is_own_name(name):
            raise InputError(
                f"'{name[:60]}' cannot name a group. Use another word of up to {_LONGEST_NAME} letters, "
                "such as religion."
            )
