"""What a layout is: it recognises a table from its columns and plans how each field is read.

A layout writes no SQL. It names columns and gives Python functions, each of which runs once for every
distinct text in its columns.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from data.files.heading_match import matching_columns
from data.library.groups import OWN_PREFIX
from estimators.errors import InputWarning, Question

# Identifiers are compared and never interpreted, so they take no `parse`.
IDENTIFIERS = ("household", "person", "mother", "spouse")
GROUPS = ("area", "place_type", "social_class")
FIELDS = {
    "household": "Household identifier, unique within a year",
    "person": "Person number within the household",
    "sex": "Sex",
    "age": "Age in completed years",
    "age_male": "Age, in a column for males only",
    "age_female": "Age, in a column for females only",
    "birth_date": "Date or year of birth, where no age is given",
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
    "marriage_date": "Date or year of the present marriage",
    "times_married": "Number of the present marriage",
    "children_born": "Children ever born",
    "children_living": "Children still living",
    "children_dead": "Children who have died",
    "servant": "Whether the person is a servant",
    "weight": "Sample weight",
    "running_number": "A count of the lines, which a pasted copy of one need not share",
    "simulated": "Whether the person is simulated",
}


def is_group(name: str) -> bool:
    """Whether a field holds labels: it is one of `GROUPS`, or one of the user's own."""
    return name in GROUPS or name.startswith(OWN_PREFIX)


@dataclass(frozen=True)
class Header:
    """What a layout sees of a table: its name, its columns and its first rows, as stripped text."""

    name: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]] = ()  # With labels in place of codes.
    labels: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # Column to code to label.

    def find(self, *aliases: str) -> str | None:
        """The column that matches the earliest alias."""
        return next((found[0] for found in matching_columns(self.columns, aliases)), None)

    def find_each(self, *aliases: str) -> tuple[str, ...]:
        return tuple(dict.fromkeys(filter(None, map(self.find, aliases))))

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
    A layout that knows the column's codes also gives `parse_label`, for the labels that a file gives them.
    """

    columns: tuple[str, ...]
    parse: Callable[..., Any] | None = None
    parse_label: Callable[[str], Any] | None = None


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
    warnings: tuple[str | InputWarning, ...] = ()
    notes: tuple[str, ...] = ()
    age_shift: int = 0  # Unless the user gave one.


@dataclass(frozen=True)
class Clues:
    """Columns that show who lives with whom and who is entered twice. They are compared, and never kept."""

    places: tuple[str, ...] = ()  # Schedule numbers may start again in each.
    dwellings: tuple[str, ...] = ()
    names: tuple[str, ...] = ()  # Forenames, or whole names.
    serials: tuple[str, ...] = ()  # Numbers that may give the order of the census.


@dataclass(frozen=True)
class Plan:
    """How to read one table. The user's settings are laid over it.

    `households` is `id` if the household's columns identify it within a year, `run` if it is a run of
    consecutive rows that agree on them (blanks included), and `head` if a new one also starts at each head.
    """

    fields: dict[str, Reading]
    households: Literal["id", "run", "head"] = "id"
    year: int | None = None  # For a table with no year column.
    area: str | None = None  # For a table with no area column.
    country: str = ""  # If the table shows it. It gives the census day.
    age_shift: int = 0  # Added to every age; the result is never below 0.
    vocabulary: str = "english"  # The language of `relationship`.
    group_order: dict[str, list[str]] = field(default_factory=dict)
    notes: tuple[str, ...] = ()  # Limits that a reader of the results should know.
    warnings: tuple[str | InputWarning, ...] = ()  # What was inferred or ignored in planning.
    questions: tuple[Question, ...] = ()  # The import waits until a setting has answered each.
    advice: str = ""  # What to do if the table lacks a column, where mapping one will not help.
    clues: Clues = Clues()
    # Parsers for the codes of columns that may be chosen as groups.
    group_codes: Mapping[str, Callable[[str], str | None]] = field(default_factory=dict)
    scope: tuple[str, ...] = ()  # Further columns, within which the household identifiers are unique.
    as_written: bool = False  # Typed by hand, with ditto marks and blanks that repeat the line above.
    polygyny: bool = False  # Several wives may point to one husband.
    doubts_sex: bool = False  # The relationship is known to be more reliable than the sex column.
    checks_births: bool = False  # Mothers' own counts of their births are set against the links.
    is_unoccupied: Callable[[str], bool] | None = None  # Set if the classes come from occupations in words.
    chosen: frozenset[str] = frozenset()  # The fields whose columns the user chose. Not for a layout to set.
    # May refuse the table, or derive fields. For its tallies, `fields` may hold fields of the layout's own.
    review: Callable[["Plan", Tally], Review] | None = None

    @property
    def lacks_kinship(self) -> bool:
        return self.fields.keys().isdisjoint({"relationship", "mother"})

    @property
    def rests_on_order(self) -> bool:
        """Whether a line cannot be understood without those around it."""
        return self.as_written or self.households != "id" or "person" not in self.fields


@dataclass(frozen=True)
class Layout:
    name: str
    title: str
    header_words: tuple[str, ...]  # Column names that help to find the header under title rows.
    detect: Callable[[Header], bool]
    plan: Callable[[Header], Plan]
    fields: Mapping[str, str] = field(default_factory=lambda: FIELDS)  # Each with its description.
    groups: Mapping[str, Sequence[str]] = field(default_factory=dict)  # Its own headings of likely groups.
