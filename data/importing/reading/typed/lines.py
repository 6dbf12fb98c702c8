"""The staged table in memory, with each distinct text held once."""

from collections.abc import Callable, Iterable
from typing import Any

import duckdb
import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from data.importing.planning.layout import Plan
from data.importing.planning.relationships import interpret
from data.importing.reading.arrays import Array, digest, firsts, numbered
from data.importing.reading.codebook import read_entry


class Lines:
    """`codes` has, for each column, each line's place in its `texts`. `marks` has whatever else is known."""

    def __init__(self, connection: duckdb.DuckDBPyConnection, table: pa.Table, plan: Plan) -> None:
        self.plan = plan
        self.texts: dict[str, pa.Array] = {}
        self.codes: dict[str, Array] = {}
        self.marks: dict[str, Array] = {"record": np.arange(table.num_rows)}
        self._connection = connection
        self._keys: dict[str, Array] = {}
        for name in table.column_names:
            column = table[name].unify_dictionaries().combine_chunks()
            self.texts[name] = pa.concat_arrays([pc.utf8_trim_whitespace(column.dictionary), pa.array([""])])
            self.codes[name] = column.indices.to_numpy()
        self.describe()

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
            tidied = texts.select("tidy_identifier(text) AS id").select("if(id IS NULL, 0, hash(id)) AS key")
            self._keys[column] = tidied.fetchnumpy()["key"].astype(np.uint64)
        keys = [self._keys[column][self.codes[column]] for column in columns]
        return digest(*keys) if keys else np.zeros(len(self), np.uint64)

    def values(self, field: str, missing: Any, convert: Callable[[Any], Any] = lambda value: value) -> Array:
        """A field as the import will read it, after `convert`."""
        if field not in self.plan.fields:
            return np.full(len(self), missing)
        reading = self.plan.fields[field]
        kinds = numbered(*(self.codes[column] for column in reading.columns))
        examples = np.flatnonzero(firsts(kinds))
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
