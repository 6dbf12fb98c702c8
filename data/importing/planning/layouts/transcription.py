"""Spreadsheets typed by archives and local historians, under whatever headings they chose."""

from data.importing.planning.headings import ALIASES
from data.importing.planning.layout import (
    DITTOS,
    Header,
    Layout,
    Plan,
    Reading,
    Review,
    Tally,
    readings,
)
from data.importing.planning.relationships import is_head
from data.importing.planning.values import as_code, is_missing, label_key, parse_age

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
_PLACES = ("county", "parish", "civil parish", "ded", "district", "enumeration district", "ed", "piece")
_DWELLINGS = (
    "townland",
    "townland street",
    "street",
    "address",
    "house number",
    "house no",
    "house",
    "dwelling",
)


def _detect(header: Header) -> bool:
    return any(header.find(*ALIASES[name]) for name in ("age", "age_male", "age_female"))


def _plan(header: Header) -> Plan:
    fields = readings(header, ALIASES)
    _add_by_fragment(header, fields)
    # "Mother" and "Spouse" may hold names, and "Person" too.
    for name in ("person", "mother", "spouse"):
        if name in fields and not ("person" in fields and _holds_numbers(header, fields[name].columns[0])):
            del fields[name]
    if "age" in fields and fields["age"] in (fields.get("age_male"), fields.get("age_female")):
        del fields["age"]
    if "age" in fields:
        fields["age"] = _age_with_unit(header, fields["age"])
        if "sex" in fields:
            fields = {name: fields[name] for name in fields if name not in ("age_male", "age_female")}
    if "surname" not in fields and (name_column := header.find("name and surname", "full name")):
        fields["surname"] = Reading((name_column,), _surname)

    numbered = "household" in fields
    # A schedule number starts again in each district, and without one a new address is a new household.
    places = _columns(header, _PLACES if numbered else _PLACES + _DWELLINGS)
    share = 0.99 if numbered else 0.9
    scope = tuple(column for column in places if _is_shared_by_households(header, fields, column, share))
    of_birth = {}
    for name in sorted(fields.keys() & {"area", "year"}):
        is_testable = numbered or "relationship" in fields
        if is_testable and not _is_shared_by_households(header, fields, fields[name].columns[0], 0.9):
            of_birth[name] = fields.pop(name).columns[0]

    def review(plan: Plan, _: Tally) -> Review:
        return Review(
            warnings=tuple(
                f"'{column}' varies within households, as if it were of birth, so it was not read as the "
                f"{name}. To use it, say so (--map {name}=COLUMN)."
                for name, column in of_birth.items()
                if name not in plan.fields
            )
        )

    return Plan(fields, households="id" if numbered else "head", scope=scope, as_written=True, review=review)


def _is_shared_by_households(header: Header, fields: dict[str, Reading], column: str, share: float) -> bool:
    """Whether a column stays the same down each household. A "Parish" or "Year" that does not is of birth."""
    ids, relationships = (
        header.values(fields[name].columns[0]) if name in fields else [""] * len(header.rows)
        for name in ("household", "relationship")
    )
    agrees, above = [], ""
    for row, text in enumerate(header.values(column)):
        place = above if text.casefold() in ("", *DITTOS) else label_key(text)
        if row and ids[row] in ("", ids[row - 1]) and not is_head(relationships[row], "english"):
            agrees.append(place == above)
        above = place
    return sum(agrees) >= share * len(agrees)


def _add_by_fragment(header: Header, fields: dict[str, Reading]) -> None:
    for name, fragments in _FRAGMENTS.items():
        taken = {column for reading in fields.values() for column in reading.columns}
        free = [column for column in header.columns if column not in taken]
        found = [column for column in free if all(part in column.casefold() for part in fragments)]
        # "Year married" is a date and not a duration.
        if name not in fields and len(found) == 1 and not found[0].casefold().startswith("year "):
            fields[name] = Reading((found[0],))


def _columns(header: Header, aliases: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, map(header.find, aliases))))


def _holds_numbers(header: Header, column: str) -> bool:
    given = [text for text in header.values(column) if not is_missing(text)]
    return sum(as_code(text) is not None for text in given) >= 0.9 * len(given) > 0


def _age_with_unit(header: Header, age: Reading) -> Reading:
    """An infant's months may be marked, or given, in a column of their own."""
    if unit_column := header.find("age unit", "age units", "unit", "units"):
        return Reading(
            (*age.columns, unit_column),
            lambda years, unit: parse_age(
                years if is_missing(years) or is_missing(unit) else f"{years} {unit}"
            ),
        )
    if months_column := header.find("age months", "age in months", "months", "age mths"):
        return Reading((*age.columns, months_column), _years_or_months)
    return age


def _years_or_months(years: str, months: str) -> int | None:
    if is_missing(years) and not is_missing(months):
        return parse_age(f"{months} months" if as_code(months) is not None else months)
    return parse_age(years)


def _surname(full_name: str) -> str | None:
    """From `Smith, John` or `John Smith`. A forename alone tells nothing."""
    if "," in full_name:
        return full_name.split(",")[0].strip() or None
    parts = full_name.split()
    return parts[-1] if len(parts) > 1 and len(parts[-1].strip(".")) > 2 else None


_HEADER_WORDS = tuple(
    alias
    for name in ("sex", "age", "age_male", "age_female", "marital_status", "relationship", "surname")
    for alias in ALIASES[name]
    if alias not in ("male", "female", "married", "mar")
)
LAYOUT = Layout("transcription", "Transcription", _HEADER_WORDS, _detect, _plan)
