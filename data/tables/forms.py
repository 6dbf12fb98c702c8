"""A form says what a kind of table can hold. Its fields are matched to columns by heading, or by the user."""

import re
from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache

from data.files.heading_match import matching_columns, squash, without_brackets, without_twin_number
from data.tables.sexes import BOTH
from data.tables.small import TextTable
from data.tables.units import is_share
from estimators.core.wording import listed
from estimators.errors import InputError, Remedy

Choices = Mapping[str, str]  # Field to column, as `--map` gives them. "" leaves the field out.
Take = Callable[[str], tuple[str, str] | None]  # Finds a value in a text, and gives it with the rest.

# A table on a page travels as text, so a choice made there is written into the column's heading.
ARROW, UNUSED = " → ", "not used"
_FILLERS = {"total", "tot", "all", "number", "no", "of", "in", "the", "live", "which"}
_ENOUGH_TO_TELL = 3


@dataclass(frozen=True)
class Field:
    name: str
    help: str
    aliases: tuple[str, ...] = ()  # Other headings, the surest first.
    is_count: bool = False
    repeats: bool = False  # A blank repeats the row above, as under a merged cell.
    take: Take | None = None  # For a field whose values may stand in headings, subheadings or sheets' names.


@dataclass(frozen=True)
class Form:
    fields: tuple[Field, ...]
    enough: tuple[tuple[str, ...], ...]  # Any of these sets of fields makes a table.
    measures: tuple[str, ...] = ()  # What figures spread across the columns can be; the first, if unsaid.
    summed: str = ""  # A field, such as sex, whose parts are added together.
    place: str = ""  # The field for sheets' names, subheadings or an unknown first column.
    has_labels: bool = False  # Whatever else a row or a heading says names a population.

    @cached_property
    def by_name(self) -> dict[str, Field]:
        return {field.name: field for field in self.fields}

    @cached_property
    def _by_words(self) -> dict[frozenset[str], str]:
        # A measure has the first claim, and then the earlier field.
        fields = sorted(self.fields, key=lambda field: field.name not in self.measures)
        return {_words(alias): f.name for f in reversed(fields) for alias in (f.name, *f.aliases)}

    def field_of(self, text: str) -> str | None:
        """The field that these words name, in any order and with any of the likes of "number of"."""
        return self._by_words.get(_words(text)) if squash(text) else None

    def is_enough(self, fields: Mapping[str, str]) -> bool:
        return any(fields.keys() >= set(names) for names in self.enough)

    def known(self, heading: str) -> str:
        """For finding the headings among other rows: a key for one that is understood, or else ""."""
        rest = split_words(heading[:200])
        if ARROW in heading or self.field_of(heading) or self.field_of(without_brackets(heading)):
            return squash(heading)
        taken = []
        for field in self.fields:
            if field.take and (found := field.take(rest)):
                taken.append(found[0])
                rest = found[1]
        # An age or a year by itself is as likely to be data.
        is_named = self.field_of(rest) in self.measures or not squash(rest) or len(taken) > 1
        is_worded = bool(squash(rest)) or any(value.isalpha() for value in taken)
        return squash(heading) if taken and is_named and is_worded else ""

    def expecting(self, choices: Choices) -> Callable[[str], str]:
        chosen = set(map(squash, choices.values())) - {""}
        return lambda heading: squash(heading) if squash(heading) in chosen else self.known(heading)


@lru_cache(4096)
def split_words(text: str) -> str:
    """With the words of PopMale, f_0_4 or Male!!Estimate set apart."""
    text = re.sub(r"(?<=\d)_(?=\d)", "-", re.sub(r"(?<=\d)\.0$", "", text))
    text = re.sub(r"(?i)\b(pop)(?=(fe)?male|total)", r"\1 ", text)
    return " ".join(
        re.sub(r"!!|[_;|]|(?<=[a-z])(?=[A-Z])|(?<=[^\W\d])(?=\d)|(?<=\d)(?=[A-Z])", " ", text).split()
    )


def _words(text: str) -> frozenset[str]:
    words = frozenset(re.findall(r"[^\W_]+", split_words(text).casefold()))
    return words - _FILLERS or words


def chosen_names(table: TextTable, form: Form, choices: Choices) -> dict[str, str]:
    """For each column that the user has spoken of, the heading that it is to be read under, or UNUSED."""
    names = {column: column.rpartition(ARROW)[2] for column in table.columns if ARROW in column}
    for name, heading in choices.items():
        field = next((field for field in form.by_name if squash(field) == squash(name)), None)
        if not (field := field or form.field_of(name) or (name if form.known(name) else None)):
            raise InputError(f"There is no field '{name}'. The fields are: {', '.join(form.by_name)}.")
        if not heading:
            guesses = _by_heading(table, form, form.by_name[field], names) if field in form.by_name else []
            names |= dict.fromkeys(guesses, UNUSED)
            continue
        column = heading if heading in table.columns else table.find(heading)
        if not column:
            raise InputError(
                f"{table.name} has no column '{heading}' to read as {name}. Its columns are: "
                f"{listed(table.columns, 20)}."
            )
        if names.get(column, UNUSED) not in (UNUSED, field):
            raise InputError(f"The column '{column}' cannot be both {names[column]} and {field}. Choose one.")
        names[column] = field
    return names


def match_fields(table: TextTable, form: Form, names: Mapping[str, str]) -> tuple[dict[str, str], list[str]]:
    """The column of each field that has one, and a note of each that was guessed from its cells."""
    fields = {name: column for column, name in names.items() if name in form.by_name}
    for field in form.fields:
        found = [] if field.name in fields else _by_heading(table, form, field, {*names, *fields.values()})
        found = [column for column in found if not is_share(column)] or found
        # A code and its label say the same. Several columns of one measure are for `across` to tell apart.
        if found and all(_agree(table, field, found[0], other) for other in found[1:]):
            fields[field.name] = found[0]
        elif found and (field.name not in form.measures or _are_twins(found)):
            raise InputError(
                f"{table.name} has more than one column that could be '{field.name}': {', '.join(found)}.",
                Remedy.column("Remove all but one, or say which it is", field.name, found[0]),
            )
    notes = []
    for field in form.fields:
        if field.take and field.name not in fields and not form.is_enough(fields):
            free = [column for column in table.columns if column not in (*names, *fields.values())]
            if column := next((c for c in free if _holds(table, field.take, c)), None):
                fields[field.name] = column
                notes.append(f"'{column}' was taken to give the {field.name}, from what it holds.")
    return fields, notes


def _are_twins(columns: list[str]) -> bool:
    return len({squash(without_twin_number(column)) for column in columns}) == 1


def _by_heading(table: TextTable, form: Form, field: Field, taken: Container[str]) -> list[str]:
    free = [column for column in table.columns if column not in taken]
    for alike in matching_columns(table.columns, (field.name, *field.aliases)):
        if found := [c for c in alike if c not in taken and _suits(table, form, field, c)]:
            return found
    return [
        c for c in free if field.is_count and form.field_of(c) == field.name and _suits(table, form, field, c)
    ]


def _suits(table: TextTable, form: Form, field: Field, column: str) -> bool:
    """Eurostat's "freq" holds no figures, and "Bastards (%)" and "Bastards (boys)" are not the count."""
    if not field.is_count:
        return True
    if is_share(column) and field.name in form.measures and not form.has_labels and "1000" not in field.name:
        return False
    take = form.by_name[form.summed].take if form.summed and field.name in form.measures else None
    if take and (part := take(split_words(column))) and part[0] != BOTH:
        return False
    given = [text for text in table.column(column)[:200] if text]
    return len(given) < _ENOUGH_TO_TELL or not all(text.isalpha() and text.upper() != "NA" for text in given)


def _agree(table: TextTable, field: Field, one: str, other: str) -> bool:
    pairs = set(zip(table.column(one), table.column(other), strict=True))
    if field.is_count or len(pairs) == len(table.rows):
        return all(second in (first, "") for first, second in pairs)
    return len(pairs) == len({first for first, _ in pairs})


def _holds(table: TextTable, take: Take, column: str) -> bool:
    """Whether most cells are values of a field. Bare numbers could be anything."""
    texts = [text for text in table.column(column)[:500] if text]
    taken = {text: take(split_words(text)) for text in texts if not re.fullmatch(r"[\d.,% ]+", text)}
    # The US Census Bureau's labels are paths, with !! between their parts.
    values = {text for text, found in taken.items() if found and (not found[1] or "!!" in text)}
    return len(values) > 1 and sum(text in values for text in texts) > len(texts) / 2
