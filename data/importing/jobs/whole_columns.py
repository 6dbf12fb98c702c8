"""Counting a group's values down the whole of each file, since its first rows may be one small parish."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from data.files.prepare import prepare
from data.importing.jobs.drafts import Draft
from data.importing.planning.choosing import expected_headings, plan_tables, read_options
from data.importing.planning.layout import is_group
from data.importing.planning.values import label_key
from data.importing.previews import as_record
from data.importing.reading.codebook import read_entry
from data.importing.reading.database import ScanError, scanning, scratch_database
from data.importing.reading.labels import check_label_count
from data.importing.settings import ImportSettings
from estimators.errors import InputError

_MOST_TEXTS = 100_000


def check_whole_columns(
    draft: Draft, settings: ImportSettings, previews: list[dict[str, Any]], workdir: Path
) -> dict[str, Any] | None:
    """Why a group that the user chose has too many values, if it has. Each choice is counted once."""
    choices = (settings.columns, settings.group_columns, *settings.file_columns.values())
    fields = sorted({name for chosen in choices for name in chosen if is_group(name)})
    asked = [
        list(map(str, draft.files("census"))),
        [[table["fields"].get(name) for table in previews] for name in fields],
        [[settings.meanings.get(name), settings.lookups.get(name)] for name in fields],
    ]
    known = draft.read("whole-columns")
    if known.get("asked") != json.dumps(asked):
        known = {"asked": json.dumps(asked), "problem": fields and _problem(draft, settings, fields, workdir)}
        draft.write("whole-columns", known)
    return known["problem"] or None


def _problem(
    draft: Draft, settings: ImportSettings, fields: list[str], workdir: Path
) -> dict[str, Any] | None:
    tables = prepare(
        draft.files("census"), workdir, expected_headings(settings), options=read_options(settings)
    )
    labels: dict[str, set[str]] = {name: set() for name in fields}
    with scratch_database(workdir) as connection:
        for table, (_, plan) in zip(tables, plan_tables(tables, settings), strict=True):
            for name in labels.keys() & plan.fields.keys():
                reading = plan.fields[name]
                columns = [f"trim(coalesce(c{table.columns.index(c)}::VARCHAR, ''))" for c in reading.columns]
                sql = f"SELECT DISTINCT {', '.join(columns)} FROM {table.scan} LIMIT {_MOST_TEXTS}"
                # A file that must first be mended is left to the import, which counts the values too.
                with suppress(ScanError), scanning():
                    values = (
                        read_entry(reading, texts, 1).value for texts in connection.execute(sql).fetchall()
                    )
                    labels[name] |= set(map(label_key, filter(None, values)))
    try:
        for name, found in labels.items():
            check_label_count(name, len(found))
    except InputError as error:
        return as_record(error)
    return None
