"""The household members of a Demographic and Health Survey (its PR file), with codes or with labels."""

from collections.abc import Callable
from typing import Any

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
    8: "Sibling", 9: "Co-spouse", 10: "Other relative", 11: "Adopted child", 12: "Non-relative", 98: None,
    99: None,
}  # fmt: skip
_STATUS = {0: "single", 1: "married", 2: "married", 3: "widowed", 4: "divorced", 5: "spouse_absent"}
_UNKNOWN = dict.fromkeys((8, 9))
_WEALTH = dict(enumerate(("Poorest", "Poorer", "Middle", "Richer", "Richest"), 1))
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


def _year(text: str) -> int | None:
    code = as_code(text)
    return 1900 + code if code and 84 <= code <= 99 else parse_year(text)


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
    for name in fields.keys() & with_codes.keys():
        fields[name] = Reading(fields[name].columns, coded(*with_codes[name]), with_codes[name][1])
    for name, parse in {"age": _age, "year": _year, "weight": _weight}.items():
        if name in fields:
            fields[name] = Reading(fields[name].columns, parse)
    if "household" not in fields and header.has("hv001", "hv002"):
        fields["household"] = Reading(header.find_each("hv001", "hv002"))
    return Plan(
        fields,
        scope=header.find_each("hv000"),
        polygyny=True,
        notes=_NOTES,
        group_codes=dict.fromkeys(header.find_each("hv270"), coded(_WEALTH, _capitalised)),
        group_order={"group_wealth": list(_WEALTH.values())},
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
    return Review({"year": Reading(reading.columns, lambda text: main)}, (warning,))


LAYOUT = Layout(
    "dhs",
    "DHS household members",
    ("hhid", "hvidx", "hv101", "hv104", "hv105"),
    _detect,
    _plan,
    FIELDS | {"resident": "Whether the person is a usual resident; visitors are counted at their own homes"},
    {"wealth": ("hv270",), "education": ("hv106",)},
)
