"""Parsing each distinct text of the staged table once, in Python, and handing the results back to SQL."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

import duckdb

from data.importing.planning.layout import Reading
from data.importing.planning.parsing import shown
from data.importing.planning.values import Unreadable
from data.importing.reading.database import set_list

_FEW_TEXTS = 500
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

    def texts(self, name: str) -> list[list[str]]:
        """The cells of each of `entries`."""
        return (
            [texts for texts, _ in self._distinct(self.fields[name].columns).counted]
            if name in self.fields
            else []
        )

    def values(self, name: str) -> Counter[Any]:
        """The rows that have each value, leaving out the missing."""
        rows: Counter[Any] = Counter()
        for entry in self.entries(name):
            if entry.value is not None:
                rows[entry.value] += entry.rows
        return rows

    def has_missing(self, name: str) -> bool:
        return any(entry.value is None for entry in self.entries(name))

    def sql(
        self, name: str, kind: str, convert: Callable[[Any], Any] | None = None, missing: Any = None
    ) -> str:
        """SQL of type `kind` for each staged row's value, after `convert`."""
        values = [
            missing if entry.value is None else convert(entry.value) if convert else entry.value
            for entry in self.entries(name)
        ] or [missing]
        listed = set_list(self._connection, values, kind)
        return f"{listed}[{self.position(name) if len(set(values)) > 1 else 1}]"

    def position(self, name: str) -> str:
        """SQL for each staged row's position in `entries`, from 1."""
        return self._distinct(self.fields[name].columns).position

    def text(self, name: str) -> str:
        """SQL for the field as it was written, if it has one column."""
        return f"c{self._columns.index(self.fields[name].columns[0])}"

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

    def _distinct(self, columns: tuple[str, ...]) -> _Texts:
        if columns not in self._texts:
            raw = [f"c{self._columns.index(column)}" for column in columns]
            found = self._connection.execute(
                f"SELECT {', '.join(raw)}, count(*) FROM staged GROUP BY ALL ORDER BY ALL"
            ).fetchall()
            if len(raw) == 1 and len(found) <= _FEW_TEXTS:
                # DuckDB then searches once for each text of a row group, and not once for each row.
                texts = set_list(self._connection, [row[0] for row in found], "VARCHAR")
                position = f"list_position({texts}, {raw[0]})"
            else:
                texts = set_list(self._connection, [_key(row[:-1]) for row in found], "VARCHAR")
                kind = f"texts_{next(_serial)}"
                self._connection.execute(f"CREATE TYPE {kind} AS ENUM (SELECT unnest({texts}))")
                parts = [f"coalesce(strlen({column}) || ':' || {column}, '-')" for column in raw]
                position = f"enum_code(concat({', '.join(parts)})::{kind})::BIGINT + 1"
            counted = [([(text or "").strip() for text in row[:-1]], row[-1]) for row in found]
            self._texts[columns] = _Texts(position, counted)
        return self._texts[columns]


def _key(texts: Sequence[str | None]) -> str:
    """One text for several. The lengths keep `a, bc` apart from `ab, c`."""
    return "".join("-" if text is None else f"{len(text.encode())}:{text}" for text in texts)
