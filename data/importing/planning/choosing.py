"""Choosing a table's layout, and laying the user's settings over its plan."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from data.files.numbers import NumberError, parse_number
from data.files.options import ReadOptions
from data.files.prepared import PreparedTable
from data.importing.planning.layout import FIELDS, GROUPS, IDENTIFIERS, Header, Layout, Plan, Reading
from data.importing.planning.layouts import LAYOUTS
from data.importing.planning.lookups import read_lookup
from data.importing.planning.values import PARSERS, Unreadable, is_missing, joined_label, match_key, parse_age
from data.importing.settings import ImportSettings
from estimators.errors import InputError

_ROUNDED = re.compile(r"\d[.,]\d{1,6}E\+[1-9]\d")


def read_options(settings: ImportSettings) -> ReadOptions:
    return ReadOptions(settings.encoding, settings.decimal, settings.sheet)


def expected_headings(settings: ImportSettings) -> set[str]:
    chosen = {column for columns in settings.columns.values() for column in _listed(columns)}
    return chosen | {word for layout in LAYOUTS.values() for word in layout.header_words}


def header_of(table: PreparedTable) -> Header:
    if not table.value_labels:
        return Header(table.name, table.columns, table.sample)
    labels = [table.value_labels.get(column, {}) for column in table.columns]
    return Header(table.name, table.columns, [_labelled(row, labels) for row in table.sample])


def choose_layout(header: Header, name: str) -> Layout:
    if name == "auto":
        return next(
            (layout for layout in LAYOUTS.values() if layout.detect(header)), LAYOUTS["transcription"]
        )
    if name not in LAYOUTS:
        raise InputError(f"There is no layout '{name}'. Choose auto or one of: {', '.join(LAYOUTS)}.")
    return LAYOUTS[name]


def make_plan(table: PreparedTable, layout: Layout, settings: ImportSettings) -> Plan:
    """The layout's plan with the user's corrections, and with a parser for every field that needs one."""
    header = header_of(table)
    plan = layout.plan(header)
    fields = dict(plan.fields)
    for name in [*settings.columns, *settings.meanings]:
        if name not in layout.fields:
            raise InputError(f"There is no field '{name}'. The fields are: {', '.join(layout.fields)}.")
    for name, columns in settings.columns.items():
        _choose_columns(fields, name, tuple(_find(header, name, column) for column in _listed(columns)))
    if settings.ignore_pointers:
        fields = {name: fields[name] for name in fields if name not in ("mother", "spouse", "step")}
    for name, path in settings.lookups.items():
        fields[name] = read_lookup(Path(path), name, header, fields, name in settings.columns)
    _refuse_twin_columns(header, {name: fields[name] for name in fields if name not in settings.columns})
    fields = _join_ages_by_sex(fields, settings)
    fields = {name: _with_parser(name, reading, table) for name, reading in fields.items()}
    for name, meanings in settings.meanings.items():
        if name in fields:
            fields[name] = with_meanings(name, fields[name], meanings)
    if fields.get("household") != plan.fields.get("household"):
        plan = replace(plan, households="id" if "household" in fields else "head")
    return replace(
        plan,
        fields=fields,
        age_shift=plan.age_shift if settings.age_shift is None else settings.age_shift,
        vocabulary=settings.language or plan.vocabulary,
        chosen=frozenset({*settings.columns, *settings.lookups}),
    )


def unfit_for_persons(plan: Plan, header: Header) -> str:
    """Why the plan cannot give person records, or "" if it can."""
    fields = plan.fields
    for column in fields["household"].columns if "household" in fields else ():
        if rounded := next(filter(_ROUNDED.fullmatch, header.values(column)), None):
            return (
                f"{header.name}: a spreadsheet has rounded the identifiers in '{column}' to the likes of "
                f"{rounded}, which would join households. Export the file again with that column as text."
            )
    lacks = {
        "age": "age" not in fields,
        "sex": "sex" not in fields and "relationship" not in fields,
        "household": "household" not in fields
        and (plan.households != "head" or "relationship" not in fields),
        "relationship": "relationship" not in fields and "mother" not in fields,
        "person": "person" not in fields and bool(fields.keys() & {"mother", "spouse"}),
    }
    lacking = [name for name, is_lacking in lacks.items() if is_lacking]
    if not lacking:
        return ""
    pointer = " A pointer to the mother serves in place of the relationship." if lacks["relationship"] else ""
    return (
        f"{header.name} has no column that is known to hold: {', '.join(lacking)}. Say which it is "
        f"(--map {lacking[0]}=COLUMN).{pointer} Its columns are: {_some(header.columns)}."
    )


def _listed(columns: str | Sequence[str]) -> list[str]:
    return [column for column in ([columns] if isinstance(columns, str) else columns) if column]


def _some(columns: Sequence[str]) -> str:
    return ", ".join(column[:40] for column in columns[:40]) + (" and more" if len(columns) > 40 else "")


def _find(header: Header, name: str, column: str) -> str:
    found = column if column in header.columns else header.find(column)
    if not found:
        raise InputError(
            f"{header.name} has no column '{column}' to read as {name}. Its columns are: "
            f"{_some(header.columns)}."
        )
    return found


def _choose_columns(fields: dict[str, Reading], name: str, columns: tuple[str, ...]) -> None:
    guess = fields.pop(name, None)
    if guess and guess.columns == columns:
        fields[name] = guess
    elif len(columns) > 1 and name not in ("household", *GROUPS):
        raise InputError(f"Give one column for {name}. Only a household or a group can take several.")
    elif columns:
        # A layout's codes still hold for another column, but its rules for groups and servants do not.
        keeps_codes = guess and len(guess.columns) == 1 and name not in (*GROUPS, "occupation", "servant")
        fields[name] = Reading(columns, guess.parse if guess and keeps_codes else None)


def _refuse_twin_columns(header: Header, fields: dict[str, Reading]) -> None:
    for name in fields.keys() & FIELDS.keys():
        for column in fields[name].columns:
            twin = re.compile(re.escape(column) + r" \(\d+\)", re.IGNORECASE)
            for other in filter(twin.fullmatch, header.columns):
                if header.values(other) != header.values(column):
                    raise InputError(
                        f"{header.name} has two columns headed '{column}'. Rename one, or say which holds "
                        f"{name}: --map '{name}={column}' or --map '{name}={other}'."
                    )


def _join_ages_by_sex(fields: dict[str, Reading], settings: ImportSettings) -> dict[str, Reading]:
    fields = dict(fields)
    male, female = fields.pop("age_male", None), fields.pop("age_female", None)
    if male and female:
        columns = male.columns + female.columns
        if "age" not in fields or "age_male" in settings.columns:
            fields["age"] = Reading(columns, lambda *texts: parse_age(_given_age(*texts)[1]))
        fields.setdefault("sex", Reading(columns, lambda *texts: _given_age(*texts)[0]))
    return fields


def _given_age(male: str, female: str) -> tuple[str | None, str]:
    given = {sex: text for sex, text in (("M", male), ("F", female)) if not is_missing(text)}
    if len(given) == 2:
        # A zero in one column may only be filling it.
        given = {sex: text for sex, text in given.items() if text != "0"}
        if not given:
            return None, "0"
    if len(given) == 2:
        raise Unreadable("given for both sexes")
    return next(iter(given.items()), (None, ""))


def _with_parser(name: str, reading: Reading, table: PreparedTable) -> Reading:
    if name in (*IDENTIFIERS, "surname") and not reading.parse:
        return reading
    default = joined_label if len(reading.columns) > 1 else PARSERS.get(name)
    parse: Callable[..., Any] = reading.parse or default or partial(_parse_amount, decimal=table.decimal)
    labels = [table.value_labels.get(column, {}) for column in reading.columns]
    return Reading(reading.columns, partial(_parse_labelled, parse, labels) if any(labels) else parse)


def _parse_amount(text: str, decimal: str | None) -> float | None:
    try:
        amount = parse_number(text, decimal)
    except NumberError as error:
        raise Unreadable(str(error).split(". ")[0].removeprefix("is ")) from None
    if amount is not None and not 0 <= amount < 1e12:
        raise Unreadable("negative" if amount < 0 else "too large")
    return amount


def _labelled(texts: Sequence[str], labels: Sequence[dict[str, str]]) -> list[str]:
    return [known.get(match_key(text), text) for text, known in zip(texts, labels, strict=True)]


def _parse_labelled(parse: Callable[..., Any], labels: Sequence[dict[str, str]], *texts: str) -> Any:
    """A Stata or SPSS code means what its label says, since R and pandas renumber codes on writing."""
    try:
        return parse(*_labelled(texts, labels))
    except Unreadable:
        return parse(*texts)


def shown(texts: Sequence[str]) -> str:
    """A field's text as the report and the preview give it, and as `meanings` takes it."""
    return " | ".join(texts) if any(texts) else ""


def with_meanings(name: str, reading: Reading, meanings: dict[str, str]) -> Reading:
    parse = reading.parse
    if parse is None or name not in PARSERS:
        raise InputError(f"Meanings cannot be given for {name}. They can for: {', '.join(PARSERS)}.")
    values = {}
    for text, meaning in meanings.items():
        try:
            values[match_key(text)] = PARSERS[name](meaning)
        except Unreadable as reason:
            raise InputError(f"'{text}' cannot mean '{meaning}' for {name}: that is {reason}.") from None

    def parse_with_meanings(*texts: str) -> Any:
        key = match_key(shown(texts))
        return values[key] if key in values else parse(*texts)

    return Reading(reading.columns, parse_with_meanings)
