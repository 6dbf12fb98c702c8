"""Parsing each distinct text of the staged table once, in Python, and handing the results back to SQL."""

import json
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

import duckdb

from data.importing.layout import Reading
from data.importing.planning import shown
from data.importing.values import Unreadable

_SEPARATOR = "\x1f"
_serial = count()


@dataclass(frozen=True)
class Entry:
    """One distinct text of a field. If it is unreadable, `value` is None and `refusal` says why."""

    text: str
    rows: int
    value: Any
    refusal: str = ""


@dataclass(frozen=True)
class _Texts:
    position: str  # SQL for a row's position in `counted`, from 1.
    counted: list[tuple[list[str], int]]


def read_entry(reading: Reading, texts: Sequence[str], rows: int) -> Entry:
    try:
        return Entry(shown(texts), rows, reading.parse(*texts) if reading.parse else texts[0] or None)
    except Unreadable as refusal:
        return Entry(shown(texts), rows, None, str(refusal))


class Codebook:
    def __init__(
        self, connection: duckdb.DuckDBPyConnection, columns: Sequence[str], fields: dict[str, Reading]
    ) -> None:
        self._connection = connection
        self._columns = columns
        self.fields = dict(fields)
        self._texts: dict[tuple[str, ...], _Texts] = {}
        self._entries: dict[Reading, list[Entry]] = {}

    def entries(self, name: str) -> list[Entry]:
        """Empty for a field that the table lacks."""
        if name not in self.fields:
            return []
        reading = self.fields[name]
        if reading not in self._entries:
            counted = self._distinct(reading.columns).counted
            self._entries[reading] = [read_entry(reading, texts, rows) for texts, rows in counted]
        return self._entries[reading]

    def values(self, name: str) -> Counter[Any]:
        """The rows that have each value, leaving out the missing."""
        rows: Counter[Any] = Counter()
        for entry in self.entries(name):
            if entry.value is not None:
                rows[entry.value] += entry.rows
        return rows

    def sql(
        self, name: str, kind: str, convert: Callable[[Any], Any] | None = None, missing: Any = None
    ) -> str:
        """SQL of type `kind` for each staged row's value, after `convert`."""
        values = [
            missing if entry.value is None else convert(entry.value) if convert else entry.value
            for entry in self.entries(name)
        ] or [missing]
        variable = f"values_{next(_serial)}"
        self._connection.execute(
            f"SET VARIABLE {variable} = from_json(?, '[\"VARCHAR\"]')::{kind}[]", [json.dumps(values)]
        )
        position = self.position(name) if len(set(values)) > 1 else 1
        return f"getvariable('{variable}')[{position}]"

    def position(self, name: str) -> str:
        """SQL for each staged row's position in `entries`, from 1."""
        return self._distinct(self.fields[name].columns).position

    def text(self, name: str) -> str:
        """SQL for the field as it was written."""
        return self._text(self.fields[name].columns)

    def tally(self, *names: str) -> list[tuple[Any, ...]]:
        """The rows for each combination of the fields' values."""
        values = {name: [None, *self.values(name)] for name in names}
        codes = [
            self.sql(name, "INTEGER", {value: code for code, value in enumerate(values[name])}.get, 0)
            for name in names
        ]
        rows = self._connection.execute(
            f"SELECT {', '.join(codes)}, count(*) FROM staged GROUP BY ALL"
        ).fetchall()
        return [(*(values[name][row[at]] for at, name in enumerate(names)), row[-1]) for row in rows]

    def _text(self, columns: tuple[str, ...]) -> str:
        parts = [f"coalesce(c{self._columns.index(column)}, '')" for column in columns]
        if len(parts) == 1:
            return parts[0]
        return " || chr(31) || ".join(f"replace({part}, chr(31), ' ')" for part in parts)

    def _distinct(self, columns: tuple[str, ...]) -> _Texts:
        if columns not in self._texts:
            text, kind = self._text(columns), f"texts_{next(_serial)}"
            raw = ", ".join(f"c{self._columns.index(column)}" for column in columns)
            counted = self._connection.execute(f"""
                CREATE OR REPLACE TEMP TABLE texts AS
                SELECT {text} AS text, sum(n) AS n FROM (SELECT {raw}, count(*) AS n FROM staged GROUP BY ALL)
                GROUP BY ALL;
                CREATE TYPE {kind} AS ENUM (SELECT text FROM texts);
                SELECT text, n FROM texts ORDER BY text::{kind}""").fetchall()
            self._texts[columns] = _Texts(
                f"enum_code(({text})::{kind})::BIGINT + 1",
                [([part.strip() for part in t.split(_SEPARATOR, len(columns) - 1)], n) for t, n in counted],
            )
        return self._texts[columns]
