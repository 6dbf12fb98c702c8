"""Choosing a table's layout, and laying the user's settings over its plan."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, pairwise
from pathlib import Path

from data.files.options import ReadOptions
from data.files.prepared import PreparedTable
from data.files.vocabulary import is_ditto, is_missing
from data.importing.planning.classes import with_classes
from data.importing.planning.companions import with_companions
from data.importing.planning.layout import FIELDS, Header, Layout, Plan, Reading, is_group
from data.importing.planning.layouts import LAYOUTS
from data.importing.planning.layouts.icem_headings import UNNAMED_AFTER
from data.importing.planning.lookalikes import lookalike_warnings
from data.importing.planning.lookups import read_lookup
from data.importing.planning.mapping import (
    check_choices,
    chosen_headings,
    own_choices,
    shared_choices,
    some,
    with_choices,
)
from data.importing.planning.parsing import is_renumbered, labelled, with_meanings, with_parser
from data.importing.planning.relationships import UNRECOGNISED, interpret
from data.importing.planning.sheets import with_sheet_names
from data.importing.planning.values import Unreadable, looks_merged, parse_age
from data.importing.planning.vocabulary import languages
from data.importing.settings import ImportSettings
from estimators.errors import InputError, Question, Remedy

_TEXTS_TRIED = 40
_ROUNDED = re.compile(r"\d[.,]\d{1,6}E\+[1-9]\d")


def read_options(settings: ImportSettings) -> ReadOptions:
    return ReadOptions(settings.encoding, settings.decimal, settings.sheet, UNNAMED_AFTER)


def expected_headings(settings: ImportSettings) -> set[str]:
    return chosen_headings(settings) | {word for layout in LAYOUTS.values() for word in layout.header_words}


def header_of(table: PreparedTable) -> Header:
    if not table.value_labels:
        return Header(table.name, table.columns, table.sample)
    labels = [table.value_labels.get(column, {}) for column in table.columns]
    return Header(
        table.name, table.columns, [labelled(row, labels) for row in table.sample], table.value_labels
    )


def choose_layout(header: Header, name: str) -> Layout:
    if name == "auto":
        return next(
            (layout for layout in LAYOUTS.values() if layout.detect(header)), LAYOUTS["transcription"]
        )
    if name not in LAYOUTS:
        raise InputError(f"There is no layout '{name}'. Choose auto or one of: {', '.join(LAYOUTS)}.")
    return LAYOUTS[name]


def plan_tables(tables: Sequence[PreparedTable], settings: ImportSettings) -> list[tuple[Layout, Plan]]:
    """Each table has its own layout and columns."""
    layouts = [choose_layout(header_of(table), settings.layout) for table in tables]
    known = dict.fromkeys([*(name for layout in layouts for name in layout.fields), *settings.group_columns])
    for name in chain(settings.columns, settings.meanings, *settings.file_columns.values()):
        if name not in known:
            raise InputError(f"There is no field '{name}'. The fields are: {', '.join(known)}.")
    check_choices(tables, settings)
    plans = [make_plan(table, layout, settings) for table, layout in zip(tables, layouts, strict=True)]
    return list(zip(layouts, with_sheet_names(tables, plans, settings.year), strict=True))


def make_plan(table: PreparedTable, layout: Layout, settings: ImportSettings) -> Plan:
    """The layout's plan with the user's corrections, and with a parser for every field that needs one."""
    header = header_of(table)
    guess = layout.plan(header)
    shared = {
        name: columns
        for name, columns in shared_choices(settings).items()
        if name in layout.fields or is_group(name)
    }
    plan = with_choices(guess, header, shared, own_choices(table, settings))
    fields = dict(plan.fields)
    pointers = ("mother", "spouse", "step") if settings.ignore_pointers else ()
    if pointers and fields.keys().isdisjoint(pointers):
        plan = replace(plan, warnings=(*plan.warnings, "It has no pointers to ignore."))
    fields = {name: fields[name] for name in fields if name not in pointers}
    for name, path in settings.lookups.items():
        if name in fields or name not in settings.group_columns:
            fields[name] = read_lookup(Path(path), name, header, fields, name in plan.chosen)
    twins = _twin_columns(header, {name: fields[name] for name in fields if name not in plan.chosen})
    if fields.get("household") != guess.fields.get("household"):
        plan = replace(plan, households="id" if "household" in fields else "head")
    plan = replace(
        plan,
        fields=_join_ages_by_sex(fields, "age_male" in plan.chosen),
        age_shift=plan.age_shift if settings.age_shift is None else settings.age_shift,
        vocabulary=settings.language or plan.vocabulary,
        questions=(*plan.questions, *twins),
        chosen=plan.chosen | settings.lookups.keys(),
    )
    if layout.name in ("plain", "danish", "transcription"):
        plan = with_companions(plan, header)
        plan = plan if settings.language else _with_language(plan, header)
    if layout.name != "crosstab":
        plan = with_classes(plan, header, settings)
        plan = replace(
            plan,
            as_written=plan.as_written or _lacks_a_field(plan) or _looks_typed(plan, header),
            warnings=(*plan.warnings, *lookalike_warnings(header, plan, {*plan.chosen, *pointers})),
        )
    return _with_parsers(plan, header, table.decimal, settings)


def _with_parsers(plan: Plan, header: Header, decimal: str | None, settings: ImportSettings) -> Plan:
    fields = {name: with_parser(name, reading, header, decimal) for name, reading in plan.fields.items()}
    for name in fields.keys() & settings.meanings.keys():
        fields[name] = with_meanings(name, fields[name], header, settings.meanings[name])
    renumbered = [
        reading.columns[0]
        for name, reading in plan.fields.items()
        if is_renumbered(name, reading, header.labels.get(reading.columns[0], {}))
    ]
    if renumbered:
        said = f"The codes of {some(renumbered)} are not the usual ones, so their labels were read instead."
        plan = replace(plan, warnings=(*plan.warnings, said))
    return replace(plan, fields=fields)


def _with_language(plan: Plan, header: Header) -> Plan:
    """Another language is taken if it explains far more of the relationships."""
    if "relationship" not in plan.fields:
        return plan
    texts = Counter(header.values(plan.fields["relationship"].columns[0])).most_common(_TEXTS_TRIED)

    def understood(language: str) -> int:
        return sum(
            rows for text, rows in texts if interpret(text, language).role not in (UNRECOGNISED, "unstated")
        )

    usual = understood(plan.vocabulary)
    if usual > 0.8 * sum(rows for text, rows in texts if text):
        return plan
    best = max(languages(), key=understood)
    if understood(best) <= 1.5 * usual + 1:
        return plan
    said = f"Its relationships were read as {best.capitalize()}."
    return replace(plan, vocabulary=best, warnings=(*plan.warnings, said))


def _lacks_a_field(plan: Plan) -> bool:
    """Whether something must be inferred, which is done while the lines are in their order."""
    return not {"age", "sex"} <= plan.fields.keys() or plan.lacks_kinship


def _looks_typed(plan: Plan, header: Header) -> bool:
    """Whether the first rows have ditto marks, or a household or place that is mostly left blank."""
    for name, reading in plan.fields.items():
        texts = header.values(reading.columns[0])
        if name in FIELDS or is_group(name):
            if any(is_ditto(text) for text in set(texts)):
                return True
            may_be_merged = name in ("household", "year") or (is_group(name) and name != "social_class")
            repeats = sum(bool(text) and text == above for above, text in pairwise(texts))
            if may_be_merged and texts[0] and looks_merged(len(texts), len(texts) - texts.count(""), repeats):
                return True
    return False


def check_fit_for_persons(plan: Plan, header: Header) -> None:
    if plan.questions:
        raise plan.questions[0]
    fields = plan.fields
    for column in fields["household"].columns if "household" in fields else ():
        if rounded := next(filter(_ROUNDED.fullmatch, header.values(column)), None):
            raise InputError(
                f"{header.name}: a spreadsheet has rounded the identifiers in '{column}' to the likes of "
                f"{rounded}, which would join households. Export the file again with that column as text."
            )
    lacks = {
        "age": fields.keys().isdisjoint({"age", "birth_date"}),
        "sex": "sex" not in fields and "relationship" not in fields and not plan.clues.names,
        "household": "household" not in fields
        and (plan.households != "head" or fields.keys().isdisjoint({"relationship", "surname"})),
        "relationship": fields.keys().isdisjoint({"relationship", "mother", "surname"}),
        "person": "person" not in fields and bool(fields.keys() & {"mother", "spouse"}),
    }
    lacking = [name for name, is_lacking in lacks.items() if is_lacking]
    if not lacking:
        return
    advice = plan.advice
    if lacks["relationship"] and not advice:
        advice = "A pointer to the mother, or a surname, serves in place of the relationship."
    if lacks["relationship"] and {"age", "sex"} <= fields.keys():
        advice += (
            " Age and sex alone give an estimate of total fertility from the age pyramid: open the file "
            "on the Pyramids page, or run `fertility-explorer pyramid FILE`."
        )
    problem = f"{header.name} has no column that is known to hold: {', '.join(lacking)}. {advice}".strip()
    remedies = [] if plan.advice else [Remedy.column("Say which it is", lacking[0])]
    raise InputError(f"{problem} Its columns are: {some(header.columns)}.", *remedies)


def _twin_columns(header: Header, fields: dict[str, Reading]) -> Iterator[Question]:
    for name in fields.keys() & FIELDS.keys():
        for column in fields[name].columns:
            twin = re.compile(re.escape(column) + r" \(\d+\)", re.IGNORECASE)
            for other in filter(twin.fullmatch, header.columns):
                if header.values(other) != header.values(column):
                    yield Question(
                        f"{header.name} has two columns headed '{column}'. Which holds {name}?",
                        Remedy.column("The first", name, column),
                        Remedy.column("The second", name, other),
                    )


def _join_ages_by_sex(fields: dict[str, Reading], is_chosen: bool) -> dict[str, Reading]:
    fields = dict(fields)
    male, female = fields.pop("age_male", None), fields.pop("age_female", None)
    if male and female:
        columns = male.columns + female.columns
        if "age" not in fields or is_chosen:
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
