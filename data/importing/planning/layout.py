"""What a layout is: it recognises a table from its columns and plans how each field is read.

A layout writes no SQL. It names columns and gives Python functions, each of which runs once for every
distinct text in its columns.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from data.files.grid import squash, without_brackets

# Identifiers are compared and never interpreted, so they take no `parse`.
IDENTIFIERS = ("household", "person", "mother", "spouse")
DITTOS = ("do", "do.", "ditto", "dito", '"', "''", ",,", "〃", "”", "“")
GROUPS = ("area", "place_type", "social_class")
FIELDS = {
    "household": "Household identifier, unique within a year",
    "person": "Person number within the household",
    "sex": "Sex",
    "age": "Age in completed years",
    "age_male": "Age, in a column for males only",
    "age_female": "Age, in a column for females only",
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
    "occupation": "Occupation, which shows who is a servant",
    "years_married": "Completed years of the present marriage",
    "times_married": "Number of the present marriage",
    "children_born": "Children ever born",
    "children_living": "Children still living",
    "children_dead": "Children who have died",
    "servant": "Whether the person is a servant",
    "weight": "Sample weight",
    "simulated": "Whether the person is simulated",
}


@dataclass(frozen=True)
class Header:
    """What a layout sees of a table: its name, its columns and its first rows, as stripped text."""

    name: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]] = ()

    def find(self, *aliases: str) -> str | None:
        """The column that matches the earliest alias."""
        exact = {squash(column): column for column in reversed(self.columns)}
        # "Age (years)" is the age, but "Age (months)" is not.
        bare = {squash(without_brackets(c)): c for c in reversed(self.columns) if "month" not in c.casefold()}
        keys = [squash(alias) for alias in aliases]
        return next((names[key] for names in (exact, bare) for key in keys if key in names), None)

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


# Counts a whole table's rows by the values of the fields named: each result is (*values, count).
Tally = Callable[..., list[tuple[Any, ...]]]


@dataclass(frozen=True)
class Review:
    """What a layout concludes from a whole table."""

    fields: dict[str, Reading] = field(default_factory=dict)  # On columns that the plan already reads.
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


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
    scope: tuple[str, ...] = ()  # Further columns, within which the household identifiers are unique.
    as_written: bool = False  # Ditto marks and a blank household identifier repeat the line above.
    polygyny: bool = False  # Several wives may point to one husband.
    chosen: frozenset[str] = frozenset()  # The fields whose columns the user chose. Not for a layout to set.
    # May refuse the table, or derive fields. For its tallies, `fields` may hold fields of the layout's own.
    review: Callable[["Plan", Tally], Review] | None = None


@dataclass(frozen=True)
class Layout:
    name: str
    title: str
    header_words: tuple[str, ...]  # Column names that help to find the header under title rows.
    detect: Callable[[Header], bool]
    plan: Callable[[Header], Plan]
    fields: Mapping[str, str] = field(default_factory=lambda: FIELDS)  # Each with its description.
