"""Each occupation with the class that it was given, so that a user can see what the rules did."""

from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from data.files.spreadsheets import csv_text

_COLUMNS = ("occupation", "class", "husbands", "persons")


def class_list(counts: Mapping[tuple[str, str], Counter[str]]) -> list[dict[str, Any]]:
    """From the husbands and persons of each occupation and class. Those that class most couples are first."""
    rows = [(text, label, found["husbands"], found["persons"]) for (text, label), found in counts.items()]
    rows.sort(key=lambda row: (-row[2], -row[3], row[0]))
    return [dict(zip(_COLUMNS, row, strict=True)) for row in rows]


def write_class_list(rows: Iterable[Mapping[str, Any]], path: Path) -> None:
    text = csv_text([_COLUMNS, *([row[column] for column in _COLUMNS] for row in rows)])
    path.write_text(text, encoding="utf-8-sig")  # Without the mark, Excel misreads accents.
