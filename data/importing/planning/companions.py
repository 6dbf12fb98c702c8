"""Unread columns that complete or correct one that is read: units of age, months, and second thoughts."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from data.files.heading_match import squash, without_twin_number
from data.files.vocabulary import is_ditto, is_missing, plain_words
from data.importing.planning.headings import ALIASES
from data.importing.planning.layout import Header, Plan, Reading
from data.importing.planning.lookalikes import unread_columns
from data.importing.planning.values import PARSERS, Unreadable, as_code, parse_age
from estimators.errors import InputWarning, Question, Remedy

CORRECTABLE = ("age", "sex", "marital_status", "relationship")
_CORRECTION = re.compile(r"correct(ed|ions?)?|amend(ed|ments?)|revised|checked|true|actual|fixed|rettet")
_SECOND = re.compile(r"\b(new|alt|alternative|other|second|2|est|estimated|probable)\b|2$")
_ORIGINAL = re.compile(r"orig|written|raw|transcri|kilde|source|text|old|group|band|next")
_SMALL_UNITS = {
    "months": r"month|\bmo?n?ths?\b|\bmos\b|\bmdr\b|måned",
    "weeks": r"week|\bwks\b",
    "days": r"\bdays\b",
}
_OF_A_MARRIAGE = re.compile(r"marr|wed|work|employ|school|resid")


def first_filled(parse: Callable[[str], Any]) -> Callable[..., Any]:
    return lambda *texts: parse(next((text for text in texts if not is_missing(text)), ""))


def age_reading(columns: tuple[str, ...]) -> Reading:
    """The first column that is filled gives the age. Another may give its unit, or an infant's months."""
    headed = [_unit_in_heading(column) for column in columns]

    def parse(*texts: str) -> int | None:
        unit = next(filter(_is_unit, texts), "")
        given = [
            f"{text} {own or unit}".strip() if re.fullmatch(r"[\d.,/ ]+", text) else text
            for text, own in zip(texts, headed, strict=True)
            if not is_missing(text) and not _is_unit(text)
        ]
        if len(given) > 1 and given[0] == "0" and any(headed):
            return parse_age(given[1])
        return parse_age(given[0] if given else "")

    return Reading(columns, parse)


def with_companions(plan: Plan, header: Header) -> Plan:
    """Use the columns whose purpose is clear, and ask about any other that would change the ages."""
    fields, warnings = dict(plan.fields), list(plan.warnings)
    for name in (name for name in CORRECTABLE if name in fields and _is_plain(fields[name])):
        read, unread = fields[name].columns, unread_columns(header, fields)
        corrections = [] if name in plan.chosen else [c for c in unread if _corrects(c, name, read[0])]
        for column in corrections:
            said = f"'{column}' was read in place of '{read[0]}', wherever it is filled."
            warnings.append(InputWarning(said, (Remedy.column(f"Read only '{read[0]}'", name, *read),)))
        parts = [c for c in unread if name == "age" and _completes_ages(header, read[0], c)]
        warnings += [f"'{column}' was read with '{read[0]}', for the ages of infants." for column in parts]
        if corrections or parts:
            columns = tuple(dict.fromkeys((*corrections, *read, *parts)))
            fields[name] = several(name, columns)
    plan = replace(plan, fields=fields, warnings=tuple(warnings))
    return replace(plan, questions=(*plan.questions, *_rival_ages(plan, header)))


def several(name: str, columns: tuple[str, ...]) -> Reading:
    return age_reading(columns) if name == "age" else Reading(columns, first_filled(PARSERS[name]))


def _is_plain(reading: Reading) -> bool:
    return len(reading.columns) == 1 and not reading.parse


def _corrects(column: str, name: str, read: str) -> bool:
    rest, marks = _CORRECTION.subn("", column.casefold())
    return marks > 0 and squash(rest) in map(squash, (read, *ALIASES[name]))


def _age_or_none(text: str) -> int | None:
    try:
        return parse_age(text)
    except Unreadable:
        return None


def _is_unit(text: str) -> bool:
    return text[:1].isalpha() and _age_or_none(f"1 {text}") is not None


def _unit_in_heading(column: str) -> str:
    words = plain_words(column)
    found = [unit for unit, pattern in _SMALL_UNITS.items() if re.search(pattern, words)]
    return found[0] if len(found) == 1 and not re.search(r"\b(years?|yrs)\b", words) else ""


def _pairs(header: Header, read: str, column: str) -> list[tuple[str, str]]:
    """The two cells of each of the first rows in which the unread one is filled."""
    pairs = zip(header.values(read), header.values(column), strict=True)
    return [(age, text) for age, text in pairs if not is_missing(text) and not is_ditto(text)]


def _completes_ages(header: Header, read: str, column: str) -> bool:
    pairs, words = _pairs(header, read, column), plain_words(column)
    texts = {text for _, text in pairs}
    if _OF_A_MARRIAGE.search(words):
        return False
    if re.fullmatch(r"(age )?units?( of age)?", words):
        return True
    if texts and all(map(_is_unit, texts)):
        # M and W are also a sex, a race and a condition, but then they are not confined to the few.
        small = [_age_or_none(f"{age} {unit}") for age, unit in pairs if _age_or_none(f"1 {unit}") == 0]
        is_young = all(age is None or age < 2 for age in small)
        has_years = len(small) < len(pairs)
        is_spelt = all(len(text) > 1 for text in texts) or bool(re.search(r"age|\by m\b", words))
        fits = is_young or (has_years and is_spelt)
        return 0 < len(small) < len(header.rows) / 3 and fits and (has_years or is_spelt or len(small) > 1)
    if _unit_in_heading(column):
        is_of_infants = bool(pairs) and all(not _age_or_none(age) for age, _ in pairs)
        is_named = bool(re.fullmatch(r"(age (in )?)?(months|mths)", words))
        return is_named or (is_of_infants and all(_age_or_none(text) is not None for text in texts))
    # The likes of "7 months", written in another column because the age's takes only numbers.
    in_words = all(as_code(text) is None and _age_or_none(text) is not None for text in texts)
    return bool(pairs) and in_words and any(is_missing(age) for age, _ in pairs)


def _rival_ages(plan: Plan, header: Header) -> Iterator[Question]:
    if "age" in plan.chosen or "age" not in plan.fields or not _is_plain(plan.fields["age"]):
        return
    [read] = plan.fields["age"].columns
    for column in unread_columns(header, plan.fields):
        words = plain_words(column)
        if _ORIGINAL.search(words) or without_twin_number(column) == read:
            continue
        pairs = _pairs(header, read, column)
        if any(_age_or_none(text) is None for _, text in pairs):
            continue
        ages = [(_age_or_none(age), _age_or_none(text)) for age, text in pairs]
        differing = sum(one != other for one, other in ages)
        if not differing:
            continue
        rest = _SECOND.sub("", words)
        is_named = _CORRECTION.fullmatch(words) or (rest != words and squash(rest) in ("age", squash(read)))
        if is_named or (len(ages) >= 20 and len(ages) / 100 < differing < len(ages) / 4):
            yield Question(
                f"{header.name}: '{column}' also holds ages, and differs from '{read}' in {differing:,} of "
                f"the first {len(header.rows):,} rows. Which is right?",
                Remedy.column(f"'{column}', where it is filled", "age", column, read),
                Remedy.column(f"'{read}'", "age", read),
            )
