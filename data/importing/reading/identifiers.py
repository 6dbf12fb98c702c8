"""Turning the texts that identify households and persons into numbers."""

from collections.abc import Sequence
from string import ascii_lowercase, digits
from typing import Any, NamedTuple

import duckdb
import numpy as np

_NO_IDENTIFIER = (
    *("", "-", "–", "—", ".", "?", "na", "n/a", "nan", "null", "none", "no data"),
    *("#n/a", "#ref!", "#value!", "#div/0!", "#name?"),
)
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
    WHEN plain(text) NOT IN {_NO_IDENTIFIER} THEN -1 - (hash(plain(text)) >> 2)::BIGINT END;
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
    key = f"CASE WHEN {has_id} THEN hash({', '.join(parts)}) END"
    return Derived("household", ids + scope, key, tuple(f"{sql} AS {part}" for part, sql in parts.items()))


def numbers(fields: dict[str, list[str]], keep_ids: bool) -> list[Derived]:
    """Each person's number and pointers, and with `keep_ids` the identifiers as they were written."""
    derived = []
    for name, macro in (("person", "person_number"), ("mother", "pointer"), ("spouse", "pointer")):
        columns = fields.get(name, [])
        derived.append(Derived(name, columns, f"{f'{macro}({columns[0]})' if columns else 'NULL'}::BIGINT"))
    for name in ("household", "person") if keep_ids else ():
        columns = fields.get(name, [])
        written = ", ".join(f"regexp_replace(trim({column}), '\\.0$', '')" for column in columns)
        derived.append(Derived(f"{name}_text", columns, f"nullif(concat_ws('/', {written or 'NULL'}), '')"))
    return derived


def select_derived(derived: Sequence[Derived], source: str, texts: Sequence[str] = ()) -> str:
    parts = "".join(f", {part}" for one in derived for part in one.parts)
    return f"SELECT {', '.join([*texts, *(one.sql for one in derived)])} FROM (SELECT *{parts} FROM {source})"


def worked_out(cursor: duckdb.DuckDBPyConnection, block: Any, derived: Derived) -> Any:
    """The column for an Arrow table of text. SQL sees each distinct text, or each run of equal rows, once."""
    import pyarrow as pa
    import pyarrow.compute as pc

    columns = {name: block[name].combine_chunks() for name in derived.columns}
    first = next(iter(columns.values()), None)
    if len(columns) == 1 and isinstance(first, pa.DictionaryArray):
        examples, places = pa.table({derived.columns[0]: first.dictionary}), first.indices
    else:
        is_new = np.arange(block.num_rows) == 0
        for column in columns.values():
            is_new[1:] |= pc.not_equal(column[1:], column[:-1]).fill_null(True).to_numpy(zero_copy_only=False)
        examples = block.select(list(columns) or block.column_names[:1]).filter(is_new)
        places = np.cumsum(is_new) - 1
    cursor.register("examples", examples)
    return cursor.sql(select_derived([derived], "examples")).to_arrow_table()[0].take(places)
