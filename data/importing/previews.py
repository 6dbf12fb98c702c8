"""How an import would read the start of each file, so that the user can correct it first."""

import tempfile
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from data.files.prepare import prepare
from data.files.prepared import SAMPLE_ROWS, PreparedTable
from data.files.vocabulary import is_ditto
from data.importing.planning.choosing import expected_headings, header_of, plan_tables, read_options
from data.importing.planning.headings import likely_groups
from data.importing.planning.layout import Layout, Plan, is_group
from data.importing.planning.mapping import spoken
from data.importing.planning.relationships import UNRECOGNISED, interpret
from data.importing.planning.values import DASH, PARSERS, label_key
from data.importing.reading.codebook import read_entry
from data.importing.reading.labels import check_label_count
from data.importing.run import check_usable
from data.importing.settings import ImportSettings
from estimators.errors import InputError, InputWarning, Question

_ROWS_SHOWN = 20


def preview(
    paths: Sequence[Path | str], settings: ImportSettings, workdir: Path | None = None
) -> list[dict[str, Any]]:
    """A description of each table, fit for JSON. Any copies go into `workdir` and are deleted.

    Each has `name`, `layout`, `layout_title`, `columns`, its first `rows`, `notes`, `year`, `fields` (each of
    the layout's, with its `description` and `columns`), `meanings` (for each field, the texts of the first
    thousand rows, as `text`, `count`, `meaning` and `refusal`), `likely_groups` (each with its
    `name` and `column`) and `problem` (why it cannot be imported yet, or None). Notes and
    problems are as `as_record` gives them.
    """
    with tempfile.TemporaryDirectory(dir=workdir) as folder:
        files = [Path(path) for path in paths]
        expected, options = expected_headings(settings), read_options(settings)
        tables = prepare(files, Path(folder), expected, options=options, most_rows=SAMPLE_ROWS)
        plans = plan_tables(tables, settings)
        return [_describe(table, *planned, settings) for table, planned in zip(tables, plans, strict=True)]


def as_record(said: str | InputWarning | InputError) -> dict[str, Any]:
    """A notice's fields, fit for JSON, and whether it `is_question`."""
    if isinstance(said, InputError):
        grave = InputWarning(said.message, said.remedies, is_grave=True)
        return asdict(grave) | {"is_question": isinstance(said, Question)}
    return asdict(InputWarning(said) if isinstance(said, str) else said)


def _describe(table: PreparedTable, layout: Layout, plan: Plan, settings: ImportSettings) -> dict[str, Any]:
    header = header_of(table)
    own = {name: f"Your group {spoken(name)}" for name in settings.group_columns}
    meanings = {name: _meanings(table, plan, name) for name in (*PARSERS, *own) if name in plan.fields}
    problem = None
    try:
        check_usable(layout, plan, header)
        for name in filter(is_group, meanings):
            labels = {label_key(item["meaning"]) for item in meanings[name] if item["meaning"]}
            check_label_count(name, len(labels))
    except InputError as error:
        problem = as_record(error)
    return {
        "name": table.name,
        "layout": layout.name,
        "layout_title": layout.title,
        "columns": list(table.columns),
        "rows": table.sample[:_ROWS_SHOWN],
        "notes": list(map(as_record, [*table.notes, *plan.warnings])),
        "year": plan.year,
        "fields": {
            name: {
                "description": text,
                "columns": list(plan.fields[name].columns) if name in plan.fields else [],
            }
            for name, text in {**layout.fields, **own}.items()
        },
        "meanings": meanings,
        "likely_groups": likely_groups(header, layout, plan),
        "problem": problem,
    }


def _meanings(table: PreparedTable, plan: Plan, name: str) -> list[dict[str, Any]]:
    """The unreadable texts come first, then the commonest."""
    reading = plan.fields[name]
    places = [table.columns.index(column) for column in reading.columns]
    found = []
    for texts, count in Counter(tuple(row[at] for at in places) for row in table.sample).most_common():
        if plan.as_written and any(is_ditto(text) for text in texts):
            continue
        entry = read_entry(reading, texts, count)
        item = {"text": entry.text, "count": count, "refusal": entry.refusal}
        if name == "relationship":
            item["role"] = interpret(entry.value, plan.vocabulary).role
            if item["role"] == UNRECOGNISED:
                item["refusal"] = "not a known relationship"
        found.append(item | {"meaning": None if item["refusal"] else _in_plain_format(name, entry.value)})
    return sorted(found, key=lambda item: not item["refusal"])


def _in_plain_format(name: str, value: Any) -> str:
    """A meaning as `ImportSettings.meanings` takes it back."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return ("servant" if name == "occupation" else "yes") if value else "no"
    return "-" if value == DASH else str(value)
