"""Parsing each distinct text of the staged table once, and giving each row the result for its text."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from data.importing.planning.layout import Reading
from data.importing.planning.parsing import shown
from data.importing.planning.values import Unreadable
from data.importing.reading.arrays import MISSING, Array, sorted_into_groups
from data.importing.reading.scratch import Batch
from data.importing.reading.staging import Staging, staged_name

Decoder = Callable[[Batch], Array]


@dataclass(frozen=True)
class CodedText:
    """One distinct text of a field. If it is unreadable, `value` is None and `refusal` says why."""

    text: str
    rows: int
    value: Any
    refusal: str = ""


@dataclass(frozen=True)
class _Texts:
    column: str  # Of the staged table.
    positions: Array  # In `counted`, for each of the column's codes.
    counted: list[tuple[list[str], int]]


def read_entry(reading: Reading, texts: Sequence[str], rows: int) -> CodedText:
    try:
        return CodedText(shown(texts), rows, reading.parse(*texts) if reading.parse else texts[0] or None)
    except Unreadable as refusal:
        return CodedText(shown(texts), rows, None, str(refusal))


class Codebook:
    def __init__(self, staging: Staging, columns: Sequence[str], fields: dict[str, Reading]) -> None:
        self._staging = staging
        self._columns = columns
        self.fields = dict(fields)
        self._texts: dict[tuple[str, ...], _Texts] = {}
        self._entries: dict[Reading, list[CodedText]] = {}

    def entries(self, name: str) -> list[CodedText]:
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

    def decoder(
        self,
        name: str,
        convert: Callable[[Any], Any] | None = None,
        missing: Any = MISSING,
        kind: Any = np.int16,
    ) -> Decoder:
        """What gives each row's value, after `convert`, as the NumPy type `kind`."""
        values = [
            missing if entry.value is None else convert(entry.value) if convert else entry.value
            for entry in self.entries(name)
        ] or [missing]
        if len(set(values)) == 1:
            return lambda batch: np.full(len(batch), values[0], kind)
        return self._looking_up(name, np.array(values, kind))

    def years(self, otherwise: int | None) -> Decoder:
        """What gives each row's year. `otherwise` is for rows without one."""
        return self.decoder("year", missing=MISSING if otherwise is None else otherwise)

    def positions(self, name: str) -> Decoder:
        """What gives each row's position in `entries`."""
        return self._looking_up(name, np.arange(len(self.entries(name))))

    def cells(self, column: str, batch: Batch) -> list[str]:
        """A column's texts in a few rows. They are blank if it was not staged."""
        if not self._staging.has(staged_name(self._columns, column)):
            return [""] * len(batch)
        texts = self._distinct((column,))
        return [texts.counted[at][0][0] for at in texts.positions[batch[texts.column]]]

    def tally(self, *names: str) -> list[tuple[Any, ...]]:
        """The rows for each combination of the fields' values."""
        values = {name: [None, *self.values(name)] for name in names}
        decoders = [
            self.decoder(name, {value: code for code, value in enumerate(values[name])}.get, 0, np.int32)
            for name in names
        ]
        rows: Counter[tuple[int, ...]] = Counter()
        for block in self._staging.blocks():
            codes = [decode(block) for decode in decoders]
            order, heads = sorted_into_groups(codes)
            met = zip(*(column[order[heads]].tolist() for column in codes), strict=True)
            rows.update(dict(zip(met, np.diff(heads, append=len(order)).tolist(), strict=True)))
        return [
            (*(values[name][code] for name, code in zip(names, codes, strict=True)), count)
            for codes, count in rows.items()
        ]

    def _looking_up(self, name: str, of_entries: Array) -> Decoder:
        texts = self._distinct(self.fields[name].columns)
        of_codes = of_entries[texts.positions]
        return lambda batch: of_codes.take(batch[texts.column])

    def _distinct(self, columns: tuple[str, ...]) -> _Texts:
        if columns not in self._texts:
            name, texts, rows = self._staging.distinct(
                [staged_name(self._columns, column) for column in columns]
            )
            # The codes depend on which thread met a text first, and a dataset must not.
            order = sorted(np.flatnonzero(rows).tolist(), key=texts.__getitem__)
            positions = np.zeros(len(texts), np.intp)
            positions[order] = np.arange(len(order))
            counted = [([text.strip() for text in texts[code]], int(rows[code])) for code in order]
            self._texts[columns] = _Texts(name, positions, counted)
        return self._texts[columns]
