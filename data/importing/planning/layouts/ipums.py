"""IPUMS USA and IPUMS International extracts, with codes or with labels."""

from collections import Counter
from collections.abc import Callable, Mapping

from data.importing.planning.layout import Header, Layout, Plan, Reading, Review, Tally, readings
from data.importing.planning.values import (
    Unreadable,
    as_code,
    coded,
    is_missing,
    parse_age,
    parse_count,
    parse_duration,
    parse_label,
    parse_sex,
    parse_status,
    words,
)

_COLUMNS = {
    "household": ("SERIAL", "SERIALP"),
    "person": ("PERNUM",),
    "year": ("YEAR", "YEARP"),
    "sex": ("SEX",),
    "age": ("AGE",),
    "marital_status": ("MARSTD", "MARST"),
    "mother": ("MOMLOC", "MOMLOC_HIST"),
    "spouse": ("SPLOC", "SPLOC_HIST"),
    "step": ("STEPMOM", "STEPMOM_HIST"),
    "relationship": ("RELATED", "RELATE"),
    "surname": ("NAMELAST", "SURSIM"),
    "area": ("STATEFIP", "STATEICP", "GEOLEV1", "COUNTRY"),
    "place_type": ("URBAN",),
    "years_married": ("DURMARR",),
    "times_married": ("MARRNO",),
    "children_born": ("CHBORN",),
    "children_living": ("CHSURV",),
    "children_dead": ("CHDEAD",),
    "weight": ("PERWT",),
}
_USA_STATUS = {
    1: "married",
    2: "spouse_absent",
    3: "spouse_absent",
    4: "divorced",
    5: "widowed",
    6: "single",
    9: None,
}
# Code 3 is "separated, divorced or spouse absent". The detailed codes tell the divorced apart.
_INTERNATIONAL_STATUS = {0: None, 1: "single", 2: "married", 3: "spouse_absent", 4: "widowed", 9: None}
_INTERNATIONAL_DIVORCED = (340, 350)

# Each relationship runs from its first detailed code up to the next one listed.
_USA_RELATIONSHIPS = {
    100: "Head", 200: "Spouse", 300: "Child", 302: "Adopted child", 303: "Stepchild", 304: "Adopted child",
    400: "Child-in-law", 500: "Parent", 502: "Stepparent", 600: "Parent-in-law", 700: "Sibling",
    800: "Sibling-in-law", 900: "Grandchild", 902: "Adopted grandchild", 903: "Grandchild",
    904: "Grandchild-in-law", 1000: "Other relative", 1011: "Grandparent", 1021: "Aunt or uncle",
    1031: "Nephew/niece", 1032: "Other relative", 1033: "Nephew/niece", 1034: "Great nephew/niece",
    1041: "Cousin", 1051: "Great grandchild", 1052: "Other relative", 1100: "Visitor", 1200: "Non-relative",
    1201: "Boarder", 1206: "Foster child", 1210: "Employee", 1211: "Servant", 1217: "Employee",
    1219: "Relative of employee", 1220: "Non-relative", 1240: "Boarder", 1242: "Foster child",
    1250: "Employee", 1251: "Servant", 1252: "Employee", 1253: "Relative of employee", 1260: "Non-relative",
    1300: "Inmate", 1400: None,
}  # fmt: skip
_INTERNATIONAL_RELATIONSHIPS = {
    1000: "Head", 2000: "Spouse", 3000: "Child", 3200: "Adopted child", 3300: "Stepchild", 3400: "Child",
    3600: "Stepchild", 4000: "Other relative", 4100: "Grandchild", 4120: "Great grandchild", 4200: "Parent",
    4211: "Stepparent", 4220: "Parent-in-law", 4300: "Child-in-law", 4400: "Sibling", 4430: "Sibling-in-law",
    4500: "Grandparent", 4600: "Other relative", 4700: "Aunt or uncle", 4800: "Other relative",
    4810: "Nephew/niece", 4820: "Cousin", 4830: "Other relative", 5000: "Non-relative", 5200: "Employee",
    5210: "Servant", 5220: "Relative of employee", 5300: "Boarder", 5330: "Foster child",
    5400: "Non-relative", 5620: "Inmate", 5900: "Non-relative", 6000: None,
}  # fmt: skip


def _detect(header: Header) -> bool:
    return bool(header.find(*_COLUMNS["household"]) and header.find("PERNUM", "MARST"))


def _plan(header: Header) -> Plan:
    fields = readings(header, _COLUMNS)
    international = _is_international(header)
    parsers: dict[str, Callable[[str], object]] = {
        "sex": coded({1: "M", 2: "F", 8: None, 9: None}, parse_sex),
        "marital_status": _international_status if international else coded(_USA_STATUS, parse_status),
        "relationship": _relationship(
            *((_INTERNATIONAL_RELATIONSHIPS, 1000) if international else (_USA_RELATIONSHIPS, 100))
        ),
        "step": _is_step,
        "place_type": coded({0: None, 1: "Rural", 2: "Urban", 9: None}, _urban_label),
        "years_married": lambda text: None if as_code(text) == 98 else parse_duration(text),
        "times_married": _times_married,
    }
    for name in fields.keys() & {"children_born", "children_living", "children_dead"}:
        # Among labels, "2" means two children; among the codes of IPUMS USA it means one.
        texts = set(header.values(fields[name].columns[0])) - {"", "NA", "."}
        labelled = any(as_code(text) is None for text in texts)
        parsers[name] = _children(0 if international or labelled else 1)
    if "surname" in fields and fields["surname"].columns[0].upper() == "SURSIM":
        parsers["surname"] = _surname_number
    fields = {name: Reading(reading.columns, parsers.get(name)) for name, reading in fields.items()}
    scope = tuple(filter(None, (header.find("SAMPLE", "DATANUM"), header.find("COUNTRY", "CNTRY"))))
    if scope:
        fields["sample"] = Reading(scope, lambda *texts: texts)
    collection = "IPUMS International" if international else "IPUMS USA"
    return Plan(
        fields, scope=scope, polygyny=True, review=_review, notes=(f"Read with the codes of {collection}.",)
    )


def _is_international(header: Header) -> bool:
    """The collections share column names, but a child's MARST is 6 in one and 0 or 1 in the other."""
    status, age = header.find("MARST"), header.find("AGE")
    if status and age:
        pairs = zip(header.values(status), header.values(age), strict=True)
        codes = Counter(as_code(code) for code, years in pairs if _is_child(years))
        if codes[6] != codes[0] + codes[1]:
            return codes[6] < codes[0] + codes[1]
    sample = header.find("SAMPLE")
    long_sample_code = bool(sample) and any(
        (as_code(text) or 0) > 999_999 for text in header.values(sample or "")
    )
    return long_sample_code or bool(header.find("COUNTRY", "CNTRY", "MARSTD", "GEOLEV1"))


def _is_child(age: str) -> bool:
    try:
        return parse_age(age) in range(10)
    except Unreadable:
        return False


def _international_status(text: str) -> str | None:
    code = as_code(text)
    if code in _INTERNATIONAL_DIVORCED:
        return "divorced"
    general = str(code // 100) if code is not None and code >= 100 else text
    return coded(_INTERNATIONAL_STATUS, _international_status_label)(general)


def _international_status_label(text: str) -> str | None:
    label = words(text)
    if label.startswith(("separated", "married spouse absent")):
        return "spouse_absent"
    if label.startswith(("married", "consensual union")):
        return "married"
    return parse_status(label.split()[0] if label.startswith(("single", "widowed")) else text)


def _relationship(labels: Mapping[int, str | None], first_detailed: int) -> Callable[[str], str | None]:
    def parse(text: str) -> str | None:
        code = as_code(text)
        if code is None:
            return parse_label(text)
        detailed = code if code >= first_detailed else code * first_detailed
        return labels[max(first for first in labels if first <= detailed)] if code > 0 else None

    return parse


def _is_step(text: str) -> bool:
    code = as_code(text)
    if code is not None:
        return code > 0
    return not (is_missing(text) or words(text).startswith(("no step", "biological")))


def _urban_label(text: str) -> str | None:
    return None if is_missing(text) else parse_label(text.capitalize())


def _times_married(text: str) -> int | None:
    code = as_code(text)
    if code is not None:
        return code if 1 <= code <= 6 else None
    return next(
        (count for word, count in (("once", 1), ("twice", 2), ("thrice", 3)) if word in words(text)), None
    )


def _surname_number(text: str) -> str | None:
    """SURSIM numbers the surnames within a household. The letters keep near numbers from looking alike."""
    code = as_code(text.split()[0].rstrip("stndrh")) if text else None
    return "".join("bcdfglmprs"[int(digit)] * 4 for digit in str(code)) if code and 0 < code < 99 else None


def _children(offset: int) -> Callable[[str], int | None]:
    def parse(text: str) -> int | None:
        code = as_code(text)
        if code is None:
            return parse_count(text)
        return None if code < offset or code >= 97 else parse_count(str(code - offset))

    return parse


def _review(plan: Plan, tally: Tally) -> Review:
    warnings = []
    if "weight" not in plan.fields:
        warnings.append("There is no PERWT, so everyone counts once. That is right only for a flat sample.")
    if {"sample", "year"} <= plan.fields.keys():
        samples = Counter(year for year, _, _ in tally("year", "sample"))
        warnings += [
            f"{count} samples of {year} were pooled. Import each by itself to keep them apart."
            for year, count in samples.items()
            if count > 1 and year
        ]
    return Review(warnings=tuple(warnings))


_GROUPS = {
    "religion": ("RELIGION",),
    "birthplace": ("NATIVITY", "BPL", "BPLCOUNTRY"),
    "language": ("MTONGUE", "LANGUAGE", "SPEAKENG"),
    "literacy": ("LIT",),
    "race": ("RACE",),
}
_HEADER_WORDS = ("SERIAL", "PERNUM", "PERWT", "MARST", "MOMLOC", "SPLOC")
LAYOUT = Layout("ipums", "IPUMS", _HEADER_WORDS, _detect, _plan, groups=_GROUPS)
