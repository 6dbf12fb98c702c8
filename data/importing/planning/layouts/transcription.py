"""Spreadsheets typed by archives and local historians, under whatever headings they chose."""

from typing import Literal

from data.files.vocabulary import is_missing
from data.importing.planning.birthdays import holds_days
from data.importing.planning.headings import ALIASES, find_clues, with_updated
from data.importing.planning.layout import Header, Layout, Plan, Reading, readings
from data.importing.planning.lookalikes import by_contents
from data.importing.planning.values import as_code

# What a heading that is not listed above must contain.
_FRAGMENTS = {
    "relationship": ("relation",),
    "marital_status": ("marital",),
    "years_married": ("year", "marri"),
    "children_born": ("child", "born"),
    "children_living": ("child", "living"),
    "children_dead": ("child", "died"),
    "occupation": ("occupation",),
}


def _detect(header: Header) -> bool:
    return any(header.find(*with_updated(ALIASES[name])) for name in ("age", "age_male", "age_female"))


def _plan(header: Header) -> Plan:
    fields = readings(header, {name: with_updated(aliases) for name, aliases in ALIASES.items()})
    _add_by_fragment(header, fields)
    for name in fields.keys() & {"household", "relationship"}:
        if not any(header.values(fields[name].columns[0])):
            del fields[name]  # A form's column that nobody filled in.
    for name in ("birth_date", "marriage_date"):
        fields.pop(name, None)
        if dated := tuple(
            column for column in header.find_each(*ALIASES[name]) if holds_days(header, column)
        ):
            fields[name] = Reading(dated)
    # "Mother" and "Spouse" may hold names, and "Person" too.
    for name in ("person", "mother", "spouse"):
        if name in fields and not ("person" in fields and _holds_numbers(header, fields[name].columns[0])):
            del fields[name]
    if "age" in fields and fields["age"] in (fields.get("age_male"), fields.get("age_female")):
        del fields["age"]
    if {"age", "sex"} <= fields.keys():
        fields = {name: fields[name] for name in fields if name not in ("age_male", "age_female")}

    warnings = []
    for name in ("sex", "marital_status", "relationship"):
        has_other = name == "sex" and {"age_male", "age_female"} <= fields.keys()
        if name not in fields and not has_other and len(found := by_contents(header, fields, name)) == 1:
            fields[name] = Reading((found[0],))
            warnings.append(f"'{found[0]}' was read as the {name.replace('_', ' ')}, from the words in it.")
    # Without relationships, families can be found only by surname.
    whole_names = ("name and surname", "full name", *(() if "relationship" in fields else ("name", "navn")))
    if "surname" not in fields and (name_column := header.find(*whole_names)):
        fields["surname"] = Reading((name_column,), _surname)
    households: Literal["id", "head"] = "id" if "household" in fields else "head"
    return Plan(fields, households, warnings=tuple(warnings), clues=find_clues(header), as_written=True)


def _add_by_fragment(header: Header, fields: dict[str, Reading]) -> None:
    for name, fragments in _FRAGMENTS.items():
        taken = {column for reading in fields.values() for column in reading.columns}
        free = [column for column in header.columns if column not in taken]
        found = [column for column in free if all(part in column.casefold() for part in fragments)]
        # "Year married" is a date and not a duration.
        if name not in fields and len(found) == 1 and not found[0].casefold().startswith("year "):
            fields[name] = Reading((found[0],))


def _holds_numbers(header: Header, column: str) -> bool:
    given = [text for text in header.values(column) if not is_missing(text)]
    return sum(as_code(text) is not None for text in given) >= 0.9 * len(given) > 0


def _surname(full_name: str) -> str | None:
    """From `Smith, John` or `John Smith`. A forename alone tells nothing."""
    if "," in full_name:
        return full_name.split(",")[0].strip() or None
    parts = full_name.split()
    return parts[-1] if len(parts) > 1 and len(parts[-1].strip(".")) > 2 else None


_HEADER_WORDS = tuple(
    alias
    for name in ("sex", "age", "age_male", "age_female", "marital_status", "relationship", "surname")
    for alias in with_updated(ALIASES[name])
    if alias not in ("male", "female", "married", "mar")
)
LAYOUT = Layout("transcription", "Transcription", _HEADER_WORDS, _detect, _plan)
