"""The Danish censuses of 1787, 1801 and 1845, as Aarhus City Archives publishes them. See docs/aarhus.md."""

import re
import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from data.importing.planning.layout import Clues, Header, Layout, Plan, Reading, readings
from data.importing.planning.relationships import is_servant
from data.importing.planning.values import parse_age, parse_label, parse_year

TOWN, COUNTRY = "Town", "Country"

_PARISH, _COUNTY = ("sogn", "parish"), ("amt", "county")
_LOCATION = ("loknr", "location_number")
_FAMILY = ("famnr", "family_number", "husstand")
_OCCUPATION = ("erhverv", "occupation")
_POSITION = ("famstand", "family_position")
_ALIASES = {
    "sex": ("koen", "køn", "gender"),
    "age": ("alder", "age"),
    "marital_status": ("civilstand", "marital_status"),
    "relationship": _POSITION + _OCCUPATION,  # In 1845 they share a column.
    "times_married": ("giftnr", "marriage_number"),
}
_SPELT_DIFFERENTLY = {"linaa": "Linå", "ousted": "Ovsted"}
# Two parishes share this name; the one in Århus county keeps it.
_NAMESAKES = {("tulstrup", "skanderborg"): "Tulstrup (Skanderborg)"}


@dataclass(frozen=True)
class _ClassRules:
    classes: list[str]
    spellings: list[tuple[re.Pattern[str], str]]
    rules: list[tuple[re.Pattern[str], str | None]]


@cache
def _class_rules() -> _ClassRules:
    file = tomllib.loads(Path(__file__).with_name("aarhus_classes.toml").read_text(encoding="utf-8"))
    return _ClassRules(
        file["classes"],
        [(re.compile(old), new) for old, new in file["spellings"].items()],
        [(re.compile("|".join(rule["patterns"])), rule.get("class")) for rule in file["rules"]],
    )


def class_names() -> list[str]:
    return _class_rules().classes


def social_class(*texts: str) -> str | None:
    """The class of the first text (occupation, then position in the household) that a rule matches."""
    rules = _class_rules()
    for text in texts:
        text = text.casefold()
        for old, new in rules.spellings:
            text = old.sub(new, text).strip()
        for pattern, label in rules.rules:
            if pattern.search(text):
                return label
    return None


def parish_name(parish: str, county: str = "") -> str | None:
    """One name for a parish in every census."""
    name = parish.casefold()
    return _NAMESAKES.get((name, county.casefold())) or _SPELT_DIFFERENTLY.get(name) or parse_label(parish)


def place_type(parish: str) -> str | None:
    if not parish:
        return None
    return TOWN if "købstad" in parish.casefold() else COUNTRY


def _age(age: str, status: str, position: str) -> int | None:
    """A 0 is a newborn, but it stands for no age on an empty line, or for a servant or someone married."""
    years = parse_age(age)
    is_unmarried = status.casefold() == "ugift" or (not status and bool(position))
    return None if years == 0 and (not is_unmarried or is_servant(position, "danish")) else years


def _detect(header: Header) -> bool:
    return all(header.find(*names) for names in (_PARISH, _LOCATION, _FAMILY, _OCCUPATION))


def _year(header: Header) -> int | None:
    """The year in the file's name, or else the one that its columns imply."""
    if named := re.search(r"(?<!\d)(1787|1801|1845)(?!\d)", header.name):
        return int(named[1])
    marks = {"famstand": 1787, "family_position": 1801, "husstand": 1845}
    return next((year for column, year in marks.items() if header.has(column)), None)


def _plan(header: Header) -> Plan:
    def columns(*wanted: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(column for names in wanted if (column := header.find(*names)))

    fields = readings(header, _ALIASES)
    if household := columns(_PARISH, _LOCATION, ("ejendom", "building"), _FAMILY):
        fields["household"] = Reading(household)
    if header.find(*_PARISH):
        fields["area"] = Reading(columns(_PARISH, _COUNTY), parish_name)
        fields["place_type"] = Reading(columns(_PARISH), place_type)
    if len(about_age := columns(_ALIASES["age"], _ALIASES["marital_status"], _ALIASES["relationship"])) == 3:
        fields["age"] = Reading(about_age, _age)
    if work := columns(_OCCUPATION, _POSITION):
        fields["social_class"] = Reading(work, social_class)
    year = _year(header)
    if column := header.find("ft", "census_year"):
        # One line of 1845 has the year 0.
        fields["year"] = Reading((column,), lambda text: year if text in ("", "0") else parse_year(text))
    return Plan(
        fields,
        households="run",
        year=year,
        clues=Clues(names=columns(("fnavn", "firstnames"), ("enavn", "lastnames")), serials=columns(("id",))),
        doubts_sex=True,
        age_shift=-1,
        vocabulary="danish",
        group_order={"place_type": [TOWN, COUNTRY], "social_class": class_names()},
        notes=(
            "The censuses give the year of life, in which a newborn is 1, so every age is lowered by one.",
            "Social classes are model-labelled from each man's own occupation. Sons at home, the retired and "
            "paupers have none.",
        ),
    )


LAYOUT = Layout(
    name="aarhus",
    title="Danish censuses from Aarhus City Archives",
    header_words=(*_PARISH, *_COUNTY, *_LOCATION, *_FAMILY, *_OCCUPATION),
    detect=_detect,
    plan=_plan,
)
