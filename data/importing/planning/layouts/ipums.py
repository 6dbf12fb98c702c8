"""IPUMS USA and IPUMS International extracts, with codes or with labels."""

from collections import Counter

from data.files.vocabulary import plain_words
from data.importing.planning.layout import FIELDS, Header, Layout, Plan, Reading, Review, Tally, readings
from data.importing.planning.layouts.dhs import RESIDENT
from data.importing.planning.layouts.ipums_codes import (
    COUNTS,
    children,
    group_parsers,
    is_absent,
    parsers,
    surname_number,
)
from data.importing.planning.values import Unreadable, as_code, parse_age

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
    "times_married": ("MARRNO", "MARRNUM"),
    "resident": ("RESIDENT",),
    "children_born": ("CHBORN",),
    "children_living": ("CHSURV",),
    "children_dead": ("CHDEAD",),
    "recent_birth": ("FERTYR", "BIRTHSLYR"),
    "weight": ("PERWT",),
}
SAMPLE_LINE_YEARS = (1940, 1950)
_COUNTRIES = {
    124: "Canada", 208: "Denmark", 372: "Ireland", 578: "Norway", 752: "Sweden", 826: "United Kingdom",
    840: "United States",
}  # fmt: skip
_ADVICE = (
    "Make the extract again with SERIAL, PERNUM, PERWT, AGE, SEX, MARST, RELATE, MOMLOC, SPLOC and STEPMOM, "
    "and for the fuller methods DURMARR, CHBORN and CHSURV."
)
_NO_STEPMOM = "Without STEPMOM, stepchildren cannot be told apart, and count as their stepmothers' own."


def _detect(header: Header) -> bool:
    is_numbered = header.find(*_COLUMNS["household"]) and header.find("PERNUM", "MARST")
    return bool(is_numbered) or header.has("PERWT", "SEX", "AGE")


def _plan(header: Header) -> Plan:
    fields = readings(header, _COLUMNS)
    international = _is_international(header)
    known = parsers(international)
    fields = {name: Reading(reading.columns, *known.get(name, ())) for name, reading in fields.items()}
    for name in () if international else fields.keys() & COUNTS:
        [column] = fields[name].columns
        if column in header.labels:
            continue
        if any(map(_is_worded, set(header.values(column)))):
            fields[name] = Reading((column,), children(0))
        else:
            fields[f"{name}_is_worded"] = Reading((column,), _is_worded)
    if "surname" in fields and fields["surname"].columns[0].upper() == "SURSIM":
        fields["surname"] = Reading(fields["surname"].columns, surname_number)
    if "resident" in fields:
        fields["absent"] = Reading(fields["resident"].columns, is_absent, is_absent)
    if header.has("SLWT") and fields.keys() & COUNTS:
        fields["answer_weight"] = Reading(header.find_each("SLWT"))
    scope = tuple(filter(None, (header.find("SAMPLE", "DATANUM"), header.find("COUNTRY", "CNTRY"))))
    if scope:
        fields["sample"] = Reading(scope, lambda *texts: texts)
    collection = "IPUMS International" if international else "IPUMS USA"
    # A file's own labels need no help.
    codes = {header.find(variable): parse for variable, parse in group_parsers(international).items()}
    return Plan(
        fields,
        country=_country(header) if international else "United States",
        scope=scope,
        polygyny=True,
        checks_births=True,
        advice=_ADVICE,
        group_codes={column: codes[column] for column in codes if column and column not in header.labels},
        review=lambda plan, tally: _review(plan, tally, international),
        notes=(f"Read with the codes of {collection}.",),
    )


def _country(header: Header) -> str:
    """That of an extract of one country, where its census days are known."""
    column = header.find("COUNTRY", "CNTRY")
    names = {_COUNTRIES.get(as_code(text) or 0, text) for text in header.values(column)} if column else set()
    return names.pop() if len(names) == 1 else ""


def _is_worded(text: str) -> bool:
    """Among labels, "2" means two children; among the codes of IPUMS USA it means one."""
    return as_code(text) is None and text not in ("", "NA", ".")


def _is_international(header: Header) -> bool:
    """The collections share column names, but a child's MARST is 6 in one and 0 or 1 in the other."""
    status, age = header.find("MARST"), header.find("AGE")
    if status and age:
        pairs = zip(header.values(status), header.values(age), strict=True)
        codes = Counter(as_code(code) or plain_words(code) for code, years in pairs if _is_child(years))
        usa, other = (
            codes[6] + codes["never married single"],
            codes[1] + codes["0"] + codes["single never married"],
        )
        if usa != other:
            return usa < other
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


def _review(plan: Plan, tally: Tally, is_international: bool) -> Review:
    fields, warnings, notes = {}, [], []
    if "weight" not in plan.fields:
        warnings.append("There is no PERWT, so everyone counts once. That is right only for a flat sample.")
    if "mother" in plan.fields and "step" not in plan.fields:
        warnings.append(f"{_NO_STEPMOM} Add it to the extract.")
        notes.append(_NO_STEPMOM)
    if {"sample", "year"} <= plan.fields.keys():
        samples = Counter(year for year, _, _ in tally("year", "sample"))
        warnings += [
            f"{count} samples of {year} were pooled. Import each by itself to keep them apart."
            for year, count in samples.items()
            if count > 1 and year
        ]
    # Only a census that lists the absent at home has counted its visitors twice.
    if (
        "absent" in plan.fields
        and "resident" in plan.fields
        and not any(is_away for is_away, _ in tally("absent"))
    ):
        fields["resident"] = Reading(plan.fields["resident"].columns, lambda text: True)
    # The first rows may be of a census that did not ask.
    for name in plan.fields.keys() & COUNTS:
        if f"{name}_is_worded" in plan.fields and any(
            is_worded for is_worded, _ in tally(f"{name}_is_worded")
        ):
            fields[name] = Reading(plan.fields[name].columns, children(0))
    has_answers = plan.fields.keys() & {*COUNTS, "years_married"}
    if has_answers and not is_international and any(year in SAMPLE_LINE_YEARS for year, _ in tally("year")):
        asked = "In 1940 and 1950 only the sample line was asked about marriage and children"
        if "answer_weight" in plan.fields:
            notes.append(
                f"{asked}. Children ever born take its weight, SLWT, but years married in variant B do not."
            )
        else:
            warnings.append(
                f"{asked}, so without SLWT those answers are wrongly weighted. Add it to the extract."
            )
    return Review(fields, tuple(warnings), tuple(notes))


_GROUPS = {
    "religion": ("RELIGION",),
    "birthplace": ("NATIVITY", "BPL", "BPLCOUNTRY"),
    "language": ("MTONGUE", "LANGUAGE", "SPEAKENG"),
    "literacy": ("LIT",),
    "race": ("RACE",),
}
_HEADER_WORDS = ("SERIAL", "PERNUM", "PERWT", "MARST", "MOMLOC", "SPLOC")
LAYOUT = Layout("ipums", "IPUMS", _HEADER_WORDS, _detect, _plan, FIELDS | RESIDENT, _GROUPS)
