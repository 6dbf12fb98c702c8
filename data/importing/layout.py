"""What a layout is: it recognises a table from its columns and plans how each field is read.

A layout writes no SQL. It names columns and gives Python functions, each of which runs once for every
distinct text in its columns.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

# Identifiers are compared and never interpreted, so they take no `parse`.
IDENTIFIERS = ("household", "person", "mother", "spouse")
GROUPS = ("area", "place_type", "social_class")
FIELDS = {
    "household": "Household identifier, unique within a year",
    "person": "Person number within the household",
    "sex": "Sex",
    "age": "Age in completed years",
    "marital_status": "Marital status",
    "mother": "The mother's person number",
    "spouse": "The spouse's person number",
    "step": "Whether the mother pointed to is a step or adoptive mother",
    "relationship": "Relationship to the head of the household",
    "surname": "Surname, used for linking and never stored",
    "year": "Census year",
    "area": "Parish, district or other area",
    "place_type": "Type of place",
    "social_class": "A man's own social class",
    "years_married": "Completed years of the present marriage",
    "children_born": "Children ever born",
    "children_living": "Children still living",
    "children_dead": "Children who have died",
    "servant": "Whether the person is a servant",
    "weight": "Sample weight",
    "simulated": "Whether the person is simulated",
}


def squash(name: str) -> str:
    """A column name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", name.casefold())


@dataclass(frozen=True)
class Header:
    """What a layout sees of a table: its name, its columns and its first rows, as stripped text."""

    name: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]] = ()

    def find(self, *aliases: str) -> str | None:
        """The column that matches the earliest alias."""
        by_name = {squash(column): column for column in reversed(self.columns)}
        return next((by_name[squash(alias)] for alias in aliases if squash(alias) in by_name), None)

    def has(self, *names: str) -> bool:
        return all(self.find(name) for name in names)

    def values(self, column: str) -> list[str]:
        index = self.columns.index(column)
        return [row[index] for row in self.rows]


@dataclass(frozen=True)
class Reading:
    """Where one field comes from.

    `parse` takes one stripped text for each column ("" if blank). It returns the value, or None if that is
    missing, or raises `values.Unreadable`. The default is the field's own parser in `values.PARSERS`.
    """

    columns: tuple[str, ...]
    parse: Callable[..., Any] | None = None


def readings(header: Header, aliases: Mapping[str, Sequence[str]]) -> dict[str, Reading]:
    """A default reading for each field that has a column under one of its aliases."""
    found = {name: header.find(*names) for name, names in aliases.items()}
    return {name: Reading((column,)) for name, column in found.items() if column}


@dataclass(frozen=True)
class Plan:
    """How to read one table. The user's settings are laid over it.

    `households` is `id` if the household's columns identify it within a year, `run` if it is a run of
    consecutive rows that agree on them (blanks included), and `head` if a new one also starts at each head.
    """

    fields: dict[str, Reading]
    households: Literal["id", "run", "head"] = "id"
    year: int | None = None  # For a table with no year column.
    age_shift: int = 0  # Added to every age; the result is never below 0.
    vocabulary: str = "english"  # The language of `relationship`.
    group_order: dict[str, list[str]] = field(default_factory=dict)
    notes: tuple[str, ...] = ()  # Limits that a reader of the results should know.


@dataclass(frozen=True)
class Layout:
    name: str
    title: str
    header_words: tuple[str, ...]  # Column names that help to find the header under title rows.
    detect: Callable[[Header], bool]
    plan: Callable[[Header], Plan]
