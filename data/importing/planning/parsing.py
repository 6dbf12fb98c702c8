"""Giving each field its parser: the layout's codes, the file's labels, and over both the user's meanings."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from data.files.numbers import NumberError, parse_number
from data.importing.planning.birthdays import day_reading
from data.importing.planning.layout import IDENTIFIERS, Header, Reading
from data.importing.planning.relationships import NOT_KIN, UNRECOGNISED, interpret
from data.importing.planning.values import PARSERS, Unreadable, as_code, joined_label, match_key, parser_of
from estimators.errors import InputError

SEALED = "sha256:"
Labels = Sequence[Mapping[str, str]]  # For each of a field's columns, the label of each code.


def shown(texts: Sequence[str]) -> str:
    """A field's text as the report and the preview give it, and as `meanings` takes it."""
    return " | ".join(texts) if any(texts) else ""


def labelled(texts: Sequence[str], labels: Labels) -> list[str]:
    return [known.get(match_key(text), text) for text, known in zip(texts, labels, strict=True)]


def labels_of(reading: Reading, header: Header) -> Labels:
    return [header.labels.get(column, {}) for column in reading.columns]


def meaning_keys(texts: Sequence[str], labels: Labels) -> list[str]:
    """What the user may call a cell: its text, or the label of that code."""
    return [match_key(shown(form)) for form in (texts, labelled(texts, labels))]


def sealed(text: str) -> str:
    """A relationship as a recipe keeps it, since as written it may name a person."""
    if text.startswith(SEALED):
        return text
    return SEALED + hashlib.sha256(match_key(text).encode(errors="replace")).hexdigest()[:12]


def with_parser(name: str, reading: Reading, header: Header, decimal: str | None) -> Reading:
    if name in ("birth_date", "marriage_date"):
        return day_reading(header, reading.columns)
    if name in (*IDENTIFIERS, "surname", "running_number") and not reading.parse:
        return reading
    default = joined_label if len(reading.columns) > 1 else parser_of(name)
    parse: Callable[..., Any] = reading.parse or default or partial(_parse_amount, decimal=decimal)
    labels = labels_of(reading, header)
    if not any(labels):
        return Reading(reading.columns, parse)
    by_label = reading.parse_label or parse
    codes_first = bool(reading.parse_label) and not is_renumbered(name, reading, labels[0])

    def parse_either(*texts: str) -> Any:
        named = labelled(texts, labels)
        if named == list(texts):
            return parse(*texts)
        ways = [partial(parse, *texts), partial(by_label, *named)]
        first, second = ways if codes_first else reversed(ways)
        try:
            return first()
        except Unreadable:
            return second()

    return Reading(reading.columns, parse_either)


def is_renumbered(name: str, reading: Reading, labels: Mapping[str, str]) -> bool:
    """Whether a column's codes are not the layout's. R and pandas number them afresh, from 1 or 0."""
    if not reading.parse or not reading.parse_label:
        return False
    meanings = [
        (_gist(name, reading.parse, code), _gist(name, reading.parse_label, label))
        for code, label in labels.items()
    ]
    at_odds = [by_code != by_label for by_code, by_label in meanings if by_label is not None]
    codes = {as_code(code) for code in labels}
    runs_on = any(codes == set(range(first, first + len(codes))) for first in (0, 1))
    return sum(at_odds) > (0 if runs_on else len(at_odds) / 2)


def _gist(name: str, parse: Callable[[str], Any], text: str) -> Any:
    try:
        value = parse(text)
    except Unreadable:
        return None
    if name != "relationship" or value is None:
        return value
    role = interpret(value, "english").role
    return None if role in (UNRECOGNISED, "unstated") else "other" if role in (*NOT_KIN, "relative") else role


def _parse_amount(text: str, decimal: str | None) -> float | None:
    try:
        amount = parse_number(text, decimal)
    except NumberError as error:
        raise Unreadable(str(error).split(". ")[0].removeprefix("is ")) from None
    if amount is not None and not 0 <= amount < 1e12:
        raise Unreadable("negative" if amount < 0 else "too large")
    return amount


def with_meanings(name: str, reading: Reading, header: Header, meanings: Mapping[str, str]) -> Reading:
    parse, parse_meaning = reading.parse, parser_of(name)
    if parse is None or parse_meaning is None:
        raise InputError(f"Meanings cannot be given for {name}. They can for: {', '.join(PARSERS)}.")
    values, labels = {}, labels_of(reading, header)
    for text, meaning in meanings.items():
        try:
            values[match_key(text)] = parse_meaning(meaning)
        except Unreadable as reason:
            raise InputError(f"'{text}' cannot mean '{meaning}' for {name}: that is {reason}.") from None

    def parse_with_meanings(*texts: str) -> Any:
        keys = meaning_keys(texts, labels)
        if name == "relationship":
            keys += list(map(sealed, keys))
        given = [values[key] for key in keys if key in values]
        return given[0] if given else parse(*texts)

    return Reading(reading.columns, parse_with_meanings)
