"""Turning the texts that identify households and persons into numbers."""

from collections.abc import Sequence
from string import ascii_lowercase, digits
from typing import Any, NamedTuple

import duckdb
import numpy as np

from data.files.vocabulary import BLANK_MARKS

_NO_IDENTIFIER = (*BLANK_MARKS, "nan", "none", "#ref!", "#value!", "#div/0!", "#name?")
NO_HOUSEHOLD, NOBODY = 0, -1  # No identifier is turned into either.
_MOST_KNOWN = 5000
_NARROW = digits + ascii_lowercase
_FULL_WIDTH = "".join(chr(ord(character) + ord("０") - ord("0")) for character in _NARROW)
MACROS = f"""
CREATE OR REPLACE MACRO plain(text) AS translate(lower(trim(text)), '{_FULL_WIDTH}', '{_NARROW}');
-- Most identifiers are plain digits, which the first test of each macro lets through quickly.
CREATE OR REPLACE MACRO tidy_identifier(text) AS CASE
    WHEN try_cast(text AS UBIGINT) IS NOT NULL AND NOT contains(text, ' ') AND NOT contains(text, '.')
        THEN text
    WHEN plain(text) NOT IN {_NO_IDENTIFIER} THEN regexp_replace(plain(text), '\\.0?$', '') END;
-- A cast to an integer would round 2.5 to the number of someone else.
CREATE OR REPLACE MACRO is_whole(number) AS number BETWEEN 0 AND 1e15 AND number % 1 = 0;
CREATE OR REPLACE MACRO person_number(text) AS CASE
    WHEN strlen(text) = 1 AND text BETWEEN '0' AND '9' THEN ascii(text) - 48
    WHEN is_whole(try_cast(text AS DOUBLE)) THEN text::DOUBLE::BIGINT
    WHEN is_whole(try_cast(plain(text) AS DOUBLE)) THEN plain(text)::DOUBLE::BIGINT
    WHEN plain(text) NOT IN {_NO_IDENTIFIER} THEN -2 - (hash(plain(text)) >> 2)::BIGINT END;
CREATE OR REPLACE MACRO pointer(text) AS CASE
    WHEN text IS NULL OR text = '0' THEN NULL
    WHEN strlen(text) = 1 AND text BETWEEN '1' AND '9' THEN ascii(text) - 48
    -- Labels say such things as "mother not in household".
    WHEN NOT regexp_matches(text, '(?i)\\bnot? ') THEN nullif(person_number(text), 0) END;
"""


class Derived(NamedTuple):
    """A column that is worked out from some of the table's."""

    name: str
    columns: list[str]
    expression: str
    parts: tuple[str, ...] = ()  # Named steps, each worked out once however often `expression` uses it.

    @property
    def sql(self) -> str:
        return f"{self.expression} AS {self.name}"


def household(ids: list[str], scope: list[str]) -> Derived:
    parts = {f"part_{at}": f"tidy_identifier({column})" for at, column in enumerate(ids + scope)}
    has_id = f"coalesce({', '.join(list(parts)[: len(ids)])}) IS NOT NULL"
    key = f"if({has_id}, hash({', '.join(parts)}), {NO_HOUSEHOLD})::UBIGINT"
    return Derived("household", ids + scope, key, tuple(f"{sql} AS {part}" for part, sql in parts.items()))


def numbers(fields: dict[str, list[str]], keep_ids: bool) -> list[Derived]:
    """Each person's number and pointers, and with `keep_ids` the identifiers as they were written."""
    derived = []
    for name, macro in (("person", "person_number"), ("mother", "pointer"), ("spouse", "pointer")):
        columns = fields.get(name, [])
        number = f"coalesce({macro}({columns[0]}), {NOBODY})" if columns else NOBODY
        derived.append(Derived(name, columns, f"({number})::BIGINT"))
    for name in ("household", "person") if keep_ids else ():
        columns = fields.get(name, [])
        written = ", ".join(f"regexp_replace(trim(nullif({column}, '')), '\\.0$', '')" for column in columns)
        derived.append(Derived(f"{name}_text", columns, f"nullif(concat_ws('/', {written or 'NULL'}), '')"))
    return derived


def select_derived(derived: Sequence[Derived], source: str, texts: Sequence[str] = ()) -> str:
    parts = "".join(f", {part}" for one in derived for part in one.parts)
    return f"SELECT {', '.join([*texts, *(one.sql for one in derived)])} FROM (SELECT *{parts} FROM {source})"


class Deriver:
    """Works out a column of Arrow tables. SQL sees each distinct text, or each run of equal rows, once."""

    def __init__(self, connection: duckdb.DuckDBPyConnection, derived: Derived) -> None:
        self._connection, self._derived = connection, derived
        self._known: tuple[Any, Any] | None = None  # Texts and their values: most blocks have the same few.

    def __call__(self, block: Any) -> Any:
        import pyarrow as pa
        import pyarrow.compute as pc

        columns = {name: block[name].chunk(0) for name in self._derived.columns}
        first = next(iter(columns.values()), None)
        if len(columns) == 1 and isinstance(first, pa.DictionaryArray):
            return self._of_texts(first.dictionary).take(first.indices)
        is_new = np.arange(block.num_rows) == 0
        for column in columns.values():
            is_new[1:] |= pc.not_equal(column[1:], column[:-1]).to_numpy(zero_copy_only=False)
        examples = block.select(list(columns) or block.column_names[:1]).filter(is_new)
        return self._query(examples).take(np.cumsum(is_new) - 1)

    def _of_texts(self, texts: Any) -> Any:
        import pyarrow as pa
        import pyarrow.compute as pc

        known = self._known
        if not known or pc.index_in(texts, known[0]).null_count:
            every = pa.concat_arrays([known[0][:_MOST_KNOWN], texts]).unique() if known else texts
            known = self._known = every, self._query(pa.table({self._derived.columns[0]: every}))
        return known[1].take(pc.index_in(texts, known[0]))

    def _query(self, examples: Any) -> Any:
        with self._connection.cursor() as cursor:
            cursor.register("examples", examples)
            return cursor.sql(select_derived([self._derived], "examples")).to_arrow_table()[0]
