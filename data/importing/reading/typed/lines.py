"""The staged table in memory, with each distinct text held once."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

import duckdb
import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from data.files.vocabulary import DITTOS, is_missing
from data.importing.planning.layout import Plan, Reading
from data.importing.planning.relationships import interpret
from data.importing.planning.values import PARSERS
from data.importing.reading.arrays import Array, digest, is_first_of, latest, numbered
from data.importing.reading.codebook import read_entry

# One clerk's 007 is another's 7.
_WITHOUT_ZEROS = r"if(id LIKE '0%', regexp_replace(id, '^0+([0-9])', '\1'), id)"


class TypedLines:
    """`codes` has, for each column, each line's place in its `texts`. `marks` has whatever else is known."""

    def __init__(
        self,
        connection: duckdb.DuckDBPyConnection,
        plan: Plan,
        read: Callable[[list[str]], pa.Table],
        known: Sequence[str],
        every: Sequence[str],
    ) -> None:
        """Of `every` column of the table, only the `known` are `read` at first."""
        self.plan = plan
        self.texts: dict[str, pa.Array] = {}
        self.codes: dict[str, Array] = {}
        self.rest = [column for column in every if column not in known]
        self._connection, self._read = connection, read
        self._keys: dict[str, Array] = {}
        table = read(list(dict.fromkeys(known)))
        self.marks: dict[str, Array] = {"record": np.arange(table.num_rows)}
        self._take(table)
        self.describe()

    def _take(self, table: pa.Table) -> None:
        for name in table.column_names:
            column = table[name].unify_dictionaries().combine_chunks()
            self.texts[name] = pa.concat_arrays([pc.utf8_trim_whitespace(column.dictionary), pa.array([""])])
            self.codes[name] = column.indices.to_numpy()[self.marks["record"]]

    def read_rest(self) -> list[str]:
        """Read the other columns, once a doubt has arisen that one of them might settle."""
        if self.rest and self.rest[0] not in self.codes:
            self._take(self._read(self.rest))
        return self.rest

    def __len__(self) -> int:
        return len(self.marks["record"])

    def __getitem__(self, mark: str) -> Array:
        return self.marks[mark]

    def keep(self, chosen: Array) -> None:
        """Keep the lines that are marked, or those listed, in that order."""
        self.codes = {name: codes[chosen] for name, codes in self.codes.items()}
        self.marks = {name: marks[chosen] for name, marks in self.marks.items()}

    def columns_of(self, *fields: str) -> tuple[str, ...]:
        read = self.plan.fields
        return tuple(
            dict.fromkeys(column for name in fields if name in read for column in read[name].columns)
        )

    def is_among(self, column: str, texts: Iterable[str]) -> Array:
        found = pc.is_in(pc.utf8_lower(self.texts[column]), pa.array(texts))
        return found.to_numpy(zero_copy_only=False)[self.codes[column]]

    def key(self, *columns: str) -> Array:
        """A number that is equal where the cells are, but for case and the like. One blank cell gives 0."""
        for column in set(columns) - self._keys.keys():
            texts = self._connection.from_arrow(pa.table({"text": self.texts[column]}))
            tidied = texts.select("tidy_identifier(text) AS id")
            tidied = tidied.select(f"if(id IS NULL, 0, hash({_WITHOUT_ZEROS})) AS key")
            self._keys[column] = tidied.fetchnumpy()["key"].astype(np.uint64)
        keys = [self._keys[column].take(self.codes[column]) for column in columns]
        return digest(*keys) if keys else np.zeros(len(self), np.uint64)

    def carried(self, column: str) -> Array:
        """As `key`, where a blank or a ditto mark stands for the cell above."""
        key = self.key(column)
        return key[latest((key > 0) & ~self.is_among(column, DITTOS))]

    def cell(self, column: str, line: int | np.integer) -> str:
        return self.texts[column][self.codes[column][line]].as_py()

    def each(self, column: str, convert: Callable[[str], Any]) -> Array:
        return np.array(list(map(convert, self.texts[column].to_pylist())))[self.codes[column]]

    def is_blank(self, field: str) -> Array:
        blank = [self.each(column, is_missing) for column in self.columns_of(field)]
        return np.logical_and.reduce([np.ones(len(self), bool), *blank])

    def can_write(self, field: str) -> bool:
        """Whether the field shares no column with another."""
        others = self.columns_of(*(name for name in self.plan.fields if name != field))
        return set(others).isdisjoint(self.columns_of(field))

    def write(self, field: str, wanted: Array, texts: Sequence[str], positions: Array | int) -> None:
        """Give each wanted line the text at its position, adding a column if need be."""
        if field not in self.plan.fields:
            column = f"{field.replace('_', ' ')} (inferred)"
            self.plan = replace(
                self.plan, fields=self.plan.fields | {field: Reading((column,), PARSERS[field])}
            )
            self.texts[column], self.codes[column] = pa.array([""]), np.zeros(len(self), np.int32)
        column = self.columns_of(field)[0]
        old = self.texts[column].to_pylist()
        self.codes[column] = np.where(wanted, len(old) + positions, self.codes[column]).astype(np.int32)
        self.retext(column, [*old, *texts, ""])

    def retext(self, column: str, texts: list[str]) -> None:
        self.texts[column] = pa.array(texts, pa.string())
        self._keys.pop(column, None)

    def values(self, field: str, missing: Any, convert: Callable[[Any], Any] = lambda value: value) -> Array:
        """A field as the import will read it, after `convert`."""
        if field not in self.plan.fields:
            return np.full(len(self), missing)
        reading = self.plan.fields[field]
        kinds = numbered(*(self.codes[column] for column in reading.columns))
        examples = np.flatnonzero(is_first_of(kinds))
        cells = [
            self.texts[column].take(self.codes[column][examples]).to_pylist() for column in reading.columns
        ]
        found = (read_entry(reading, texts, 1).value for texts in zip(*cells, strict=True))
        return np.array([missing if value is None else convert(value) for value in found])[kinds]

    def describe(self) -> None:
        """Mark what is needed to tell families by."""
        ranks = {"head": 0, "spouse": 1, "child": 2}
        role = self.values(
            "relationship", 3, lambda text: ranks.get(interpret(text, self.plan.vocabulary).role, 3)
        )
        self.marks |= {"rank": role.astype(np.int8)} | {f"is_{name}": role == ranks[name] for name in ranks}
        self.marks["age"] = self.values("age", -1).astype(np.int8)
        self.marks["is_female"] = self.values("sex", False, lambda sex: sex == "F")
        alphabet: dict[str, int] = {"": 0}
        surnames = self.values("surname", 0, lambda name: alphabet.setdefault(name.casefold(), len(alphabet)))
        # Numbered in alphabetical order, with 0 for none.
        self.marks["surname"] = np.argsort(np.argsort(list(alphabet))).astype(np.int32)[surnames]

    def column(self, name: str) -> pa.Array:
        return pa.DictionaryArray.from_arrays(self.codes[name], self.texts[name])
