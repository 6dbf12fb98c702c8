"""I-CeM, the British censuses of 1851-1911. Built from its code books, without a real extract."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable

from data.importing.planning.layout import Header, Layout, Plan, Reading, Review, Tally, readings
from data.importing.planning.layouts.icem_headings import unshifted
from data.importing.planning.layouts.icem_occupations import PLACE_TYPES, label_of, rules, type_of_place
from data.importing.planning.values import (
    as_code,
    coded,
    joined_label,
    label_key,
    parse_age,
    parse_label,
    parse_sex,
    parse_status,
    qualified,
)
from estimators.errors import InputError, Remedy

_COLUMNS = {
    "year": ("Year",),
    "person": ("PID",),
    "sex": ("Sex",),
    "age": ("Age", "Cage"),
    "marital_status": ("Mar", "Cond"),
    "mother": ("Mother",),
    "spouse": ("Spouse",),
    "relationship": ("Rela", "Relat"),
    "surname": ("Sname",),
    "social_class": ("Occode",),
    "occupation": ("Occode",),
    "years_married": ("YearsMar",),
    "children_born": ("ChildTot",),
    "children_living": ("ChildAlive",),
    "children_dead": ("ChildDead",),
}
# No code book gives these, so `_check_status_codes` tests them on every file.
_STATUS = {1: "single", 2: "married", 3: "spouse_absent", 4: "widowed", 5: "divorced", 9: None}
_MOST_DISAGREEMENT = 0.1

# Each relationship runs from its first code up to the next one listed.
_RELATIONSHIPS = {
    0: "Head", 20: "Spouse", 21: "Husband", 22: "Wife", 23: "Non-relative", 30: "Child", 31: "Son",
    32: "Daughter", 33: "Stepson", 34: "Stepdaughter", 35: "Son-in-law", 36: "Daughter-in-law",
    37: "Adopted child", 40: "Nephew/niece", 45: "Husband of niece", 46: "Wife of nephew", 47: "Foster child",
    50: "Other relative", 60: "Grandchild", 65: "Grandchild-in-law", 67: "Foster child",
    70: "Great nephew/niece", 80: "Great grandchild", 110: "Grandparent", 120: "Parent", 125: "Parent-in-law",
    127: "Parent", 130: "Other relative", 150: "Sibling", 155: "Sibling-in-law", 157: "Sibling",
    160: "Cousin", 190: "Other relative", 1000: "Non-relative", 2000: "Visitor", 3000: "Lodger",
    4000: "Boarder", 5000: "Inmate", 6000: "Servant", 6300: "Employee", 6800: "Servant",
    6900: "Employee", 9000: None,
}  # fmt: skip


def _detect(header: Header) -> bool:
    return header.has("H", "PID") or (header.has("ParID") and bool(header.find("Rela", "Mar", "Occode")))


def _plan(header: Header) -> Plan:
    parsers: dict[str, Callable[[str], object]] = {
        "sex": lambda text: (
            None if text.upper() == "U" else coded({1: "M", 2: "F", 9: None}, parse_sex)(text)
        ),
        "marital_status": coded(_STATUS, parse_status),
        "relationship": _relationship,
        "social_class": lambda code: label_of("classes", code),
        "occupation": lambda code: label_of("servants", code) is not None,
    }
    fields = readings(header, _COLUMNS)
    by_label = {"sex": parse_sex, "marital_status": parse_status, "relationship": parse_label}
    fields = {name: Reading(fields[name].columns, parsers.get(name), by_label.get(name)) for name in fields}
    if header.has("H"):
        fields["household"] = Reading(header.find_each("ParID", "H"))
    if area := _area(header):
        fields["area"] = area
        fields["sub_district"] = Reading(
            area.columns, lambda *texts: area.parse and area.parse(*map(label_key, texts))
        )
    own: dict[str, tuple[tuple[str, ...], Callable[..., object]]] = {
        "written_status": (("Cond",), _written_status),
        "status_code": (("Mar",), as_code),
        "has_spouse": (("Spouse",), lambda text: bool(as_code(text))),
        "sector": (("Occode",), lambda code: label_of("sectors", code)),
        "working_age": (("Age",), _is_working_age),
        "parish": (
            ("ParID", "Area", "Population" if header.has("Population") else "Pop"),
            lambda *texts: texts,
        ),
    }
    fields |= {
        name: Reading(header.find_each(*names), parse)
        for name, (names, parse) in own.items()
        if header.has(*names)
    }
    plan = Plan(
        fields,
        scope=header.find_each("Country"),
        group_order={"social_class": list(rules("classes")), "place_type": PLACE_TYPES},
        review=_review,
    )
    return unshifted(plan, header)


def _area(header: Header) -> Reading | None:
    """The sub-district, or else the parish, as in Scotland. Its county follows, since names recur."""
    county = header.find_each("RegCnty")
    levels = [("RegDist", "SubDist"), ("RC", "RD", "RSD"), ("RegDist",), ("Parish",), ("ParID",)]
    found = [header.find_each(*level) for level in levels if header.has(level[-1])]
    columns = tuple(dict.fromkeys([*(column for level in found for column in level), *county]))

    def parse(*texts: str) -> str | None:
        cells = dict(zip(columns, texts, strict=True))
        for level in found:
            if parse_label(cells[level[-1]]) not in (None, "0"):
                return qualified(joined_label(*map(cells.__getitem__, level)) or "", *map(cells.get, county))
        return None

    return Reading(columns, parse) if found else None


def _relationship(text: str) -> str | None:
    code = as_code(text)
    if code is None:
        return parse_label(text)
    if 1 <= code <= 9:  # There are no such codes: this is 6.000 for 6000.
        code *= 1000
    return _RELATIONSHIPS[max(first for first in _RELATIONSHIPS if first <= code)] if code >= 0 else None


def _written_status(text: str) -> str | None:
    status = parse_status(text)
    return "married" if status == "spouse_absent" else status


def _is_working_age(text: str) -> bool:
    return parse_age(text) in range(15, 65)


def _review(plan: Plan, tally: Tally) -> Review:
    warnings = _check_status_codes(plan, tally)
    notes = []
    if "sector" in plan.fields and "social_class" not in plan.chosen:
        notes.append("Social classes are model-labelled from occupation codes, after the scheme of 1911.")
    if "place_type" in plan.chosen or not {"sub_district", "sector", "working_age"} <= plan.fields.keys():
        return Review(warnings=warnings, notes=tuple(notes))
    types = _types_of_place(plan, tally)
    district = plan.fields["sub_district"]
    reading = Reading(district.columns, lambda *texts: types.get(district.parse and district.parse(*texts)))
    notes.append(
        "Types of place are model-labelled from the occupations in this extract, after Populations Past. "
        "They are unreliable if the extract leaves out some of a sub-district's workers."
    )
    return Review({"place_type": reading}, warnings, tuple(notes))


def _check_status_codes(plan: Plan, tally: Tally) -> tuple[str, ...]:
    """Stop if the meaning given to any code of `Mar` is at odds with `Cond` or with the spouse pointers."""
    status, codes = plan.fields.get("marital_status"), plan.fields.get("status_code")
    if not status or not codes or status.columns != codes.columns:
        return ()
    checked = False
    if "written_status" in plan.fields:
        given: Counter[int] = Counter()
        at_odds: Counter[int] = Counter()
        for code, meaning, written, count in tally("status_code", "marital_status", "written_status"):
            if code is not None and meaning and written:
                given[code] += count
                at_odds[code] += (
                    0 if written == ("married" if meaning == "spouse_absent" else meaning) else count
                )
        checked = bool(given)
        for code, count in at_odds.items():
            # I-CeM corrects some written conditions, so a few differences are to be expected.
            if count >= 2 and (count > given[code] / 2 or count > _MOST_DISAGREEMENT * given.total()):
                raise _wrong_codes(
                    f"Cond says otherwise for {count:,} of the {given[code]:,} persons with Mar {code}"
                )
    if "has_spouse" in plan.fields:
        spouses = {
            meaning: count for meaning, has, count in tally("marital_status", "has_spouse") if has and meaning
        }
        total = sum(spouses.values())
        unmarried = total - spouses.get("married", 0)
        checked = checked or bool(total)
        if unmarried >= 2 and unmarried > _MOST_DISAGREEMENT * total:
            raise _wrong_codes(
                f"{unmarried:,} of the {total:,} persons with a Spouse would not be living in marriage"
            )
    return () if checked else ("The codes of Mar could not be checked, since Cond and Spouse are absent.",)


def _wrong_codes(evidence: str) -> InputError:
    return InputError(
        "Mar does not seem to be coded 1 single, 2 married, 3 married with spouse absent, 4 widowed, 5 "
        f"divorced: {evidence}.",
        Remedy("Say what each code means", "meaning", "marital_status:1", placeholder="married"),
        Remedy.column("Or read the written condition", "marital_status", "Cond"),
    )


def _types_of_place(plan: Plan, tally: Tally) -> dict[str | None, str | None]:
    workers: dict[str, Counter[str]] = defaultdict(Counter)
    for district, sector, working_age, count in tally("sub_district", "sector", "working_age"):
        if district and sector and working_age:
            workers[district][sector] += count
    acres: dict[str, float] = defaultdict(float)
    persons: dict[str, float] = defaultdict(float)
    for district, parish, _ in tally("sub_district", "parish") if "parish" in plan.fields else ():
        area, population = (_amount(text) for text in parish[1:])
        if area and population:
            acres[district] += area
            persons[district] += population
    return {
        district: type_of_place(sectors, persons[district] / acres[district] if acres[district] else None)
        for district, sectors in workers.items()
    }


def _amount(text: str) -> float:
    """Acres or persons, near enough for a density: a thousands separator or a fraction is dropped."""
    whole = re.sub(r"[,. ](?=[0-9]{3}(?![0-9]))", "", text)
    digits = re.match(r"[0-9]{1,9}", whole)
    return float(digits[0]) if digits else 0.0


_GROUPS = {
    "birthplace": ("BpCtry", "Ctry"),
    "birth_county": ("BpCnty", "Cnti"),
    "language": ("Lang", "Langcode"),
}
_HEADER_WORDS = ("ParID", "PID", "RecID", "Rela", "Occode", "Mar", "Cond")
LAYOUT = Layout("icem", "I-CeM", _HEADER_WORDS, _detect, _plan, groups=_GROUPS)
