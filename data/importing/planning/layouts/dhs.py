"""The household members of a Demographic and Health Survey (its PR file), with codes or with labels."""

from collections.abc import Callable
from typing import Any

from data.files.vocabulary import is_missing
from data.importing.planning.layout import FIELDS, Header, Layout, Plan, Reading, Review, Tally, readings
from data.importing.planning.values import (
    Unreadable,
    as_code,
    coded,
    parse_age,
    parse_flag,
    parse_label,
    parse_sex,
    parse_status,
    parse_year,
)

_COLUMNS = {
    "household": ("hhid",),
    "person": ("hvidx",),
    "weight": ("hv005",),
    "year": ("hv007",),
    "area": ("hv024",),
    "place_type": ("hv025",),
    "relationship": ("hv101",),
    "resident": ("hv102",),
    "sex": ("hv104",),
    "age": ("hv105",),
    "mother": ("hv112",),
    "marital_status": ("hv115",),
}
_RELATIONSHIPS = {
    1: "Head", 2: "Spouse", 3: "Child", 4: "Child-in-law", 5: "Grandchild", 6: "Parent", 7: "Parent-in-law",
    8: "Sibling", 9: "Co-spouse", 10: "Other relative", 11: "Adopted child", 12: "Non-relative",
    13: "Nephew/niece", 14: "Nephew/niece", 98: None, 99: None,
}  # fmt: skip
_STATUS = {0: "single", 1: "married", 2: "married", 3: "widowed", 4: "divorced", 5: "spouse_absent"}
_EVER_MARRIED = {0: "single", 1: "married", 2: "widowed"}
_UNKNOWN = dict.fromkeys((8, 9))
_WEALTH = dict(enumerate(("Poorest", "Poorer", "Middle", "Richer", "Richest"), 1))
_SCHOOLING = dict(enumerate(("No education", "Primary", "Secondary", "Higher")))
# Ethiopia's calendar is eight years behind ours. Each phase's surveys began in or after this year of ours.
_ETHIOPIAN_PHASES = {"ET4": 2000, "ET5": 2005, "ET6": 2010, "ET7": 2016, "ET8": 2024}
RESIDENT = {"resident": "Whether the person is a usual resident; visitors are counted at their own homes"}
_NOTES = (
    "Those who live together count as married.",
    "The intervals allow for the survey's weights but not for its clusters, so they are too narrow.",
)


def _detect(header: Header) -> bool:
    return header.has("hv104", "hv105")


def _capitalised(text: str) -> str | None:
    return parse_label(text.capitalize())


def _age(text: str) -> int | None:
    return None if as_code(text) in (97, 98, 99) else parse_age(text)


def _year(text: str, survey: str = "") -> int | None:
    """In our calendar. Ethiopia, Nepal and Afghanistan give their own."""
    code = as_code(text)
    if code and 50 <= code < 60 and survey.upper().startswith("NP"):
        return 2000 + code - 57
    year = 1900 + code if code and 84 <= code <= 99 else parse_year(text)
    if year and year < _ETHIOPIAN_PHASES.get(survey.upper(), 0):
        return year + 8
    if year and year < 1500:
        return year + 621
    return year - 57 if year and year > 2050 else year


def _ever_married(text: str) -> str | None:
    return "widowed" if text.casefold().startswith("formerly") else parse_status(text)


def _schooling(text: str) -> str | None:
    return None if is_missing(text) else _capitalised(text.partition(",")[0])


def _weight(text: str) -> float | None:
    """Six decimals are implied, unless the user has already divided by a million."""
    try:
        weight = float(as_code(text) or text) if text else None
    except ValueError:
        raise Unreadable("not a number") from None
    if weight is not None and not 0 <= weight < 1e12:
        raise Unreadable("negative or too large")
    return weight / 1e6 if weight and weight >= 1000 else weight


def _plan(header: Header) -> Plan:
    with_codes: dict[str, tuple[dict[int, Any], Callable[[str], Any]]] = {
        "sex": ({1: "M", 2: "F"} | _UNKNOWN, parse_sex),
        "marital_status": (_STATUS | _UNKNOWN, parse_status),
        "relationship": (_RELATIONSHIPS, parse_label),
        "place_type": ({1: "Urban", 2: "Rural"}, _capitalised),
        "resident": ({0: False, 1: True} | _UNKNOWN, parse_flag),
    }
    fields = readings(header, _COLUMNS)
    notes: tuple[str, ...] = _NOTES
    is_asked = "marital_status" in fields and not all(
        map(is_missing, header.values(*fields["marital_status"].columns))
    )
    if not is_asked and header.has("hv116"):
        fields["marital_status"] = Reading(header.find_each("hv116"))
        with_codes["marital_status"] = (_EVER_MARRIED | _UNKNOWN, _ever_married)
        notes += ("The formerly married all count as widowed, since hv116 does not tell them apart.",)
    for name in fields.keys() & with_codes.keys():
        fields[name] = Reading(fields[name].columns, coded(*with_codes[name]), with_codes[name][1])
    for name, parse in {"age": _age, "weight": _weight}.items():
        if name in fields:
            fields[name] = Reading(fields[name].columns, parse)
    if "year" in fields:
        fields["year"] = Reading(header.find_each("hv007", "hv000"), _year)
    if "household" not in fields and header.has("hv001", "hv002"):
        fields["household"] = Reading(header.find_each("hv001", "hv002"))
    return Plan(
        fields,
        scope=header.find_each("hv000"),
        polygyny=True,
        notes=notes,
        group_codes=dict.fromkeys(header.find_each("hv270"), coded(_WEALTH, _capitalised))
        | dict.fromkeys(header.find_each("hv106"), coded(_SCHOOLING | _UNKNOWN, _schooling)),
        group_order={"group_wealth": list(_WEALTH.values()), "group_education": list(_SCHOOLING.values())},
        review=_review,
    )


def _review(plan: Plan, tally: Tally) -> Review:
    """Fieldwork often runs into a second year, which does not make it a second survey."""
    rows = {year: count for year, count in tally("year") if year}
    main = max(rows, key=rows.__getitem__, default=0)
    reading = plan.fields.get("year")
    if len(rows) < 2 or max(rows) - min(rows) > 2 or not reading or "year" in plan.chosen:
        return Review()
    warning = f"The interviews of {min(rows)}-{max(rows)} were taken as one survey, of {main}."
    return Review({"year": Reading(reading.columns, lambda *texts: main)}, (warning,))


LAYOUT = Layout(
    "dhs",
    "DHS household members",
    ("hhid", "hvidx", "hv101", "hv104", "hv105"),
    _detect,
    _plan,
    FIELDS | RESIDENT,
    {"wealth": ("hv270",), "education": ("hv106",)},
)
