"""Matching the headings that people write with those that a reader expects."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

_TWIN_NUMBER = re.compile(r" \(\d{1,4}\)$")
_COLUMN_NUMBER = re.compile(r"(?i)^(?:col(?:umn)?\.? ?|q)?[(\[]?\d{1,2}[a-z]?[-.:)\]_ ]+(?=[^\W\d])")
# "Age (years)" is the age, but "Age (months)" is not.
_OTHER_UNIT = re.compile(r"(?i)(?<!\d )month")


def squash(name: str) -> str:
    """A name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", name).casefold())


def without_brackets(name: str) -> str:
    """A heading without the units or footnote marks that follow it."""
    # It never goes back over text, however long a run of spaces or opening brackets is.
    return re.sub(r"(?<!\s)\s*+[(\[（][^)\]）]*+[)\]）]?", "", name)


def without_number(heading: str) -> str:
    """A heading without the number that a printed form gave its column, as in "7. Age"."""
    return _COLUMN_NUMBER.sub("", heading)


def without_twin_number(column: str) -> str:
    """A column's name without the number that `unique_names` added to tell it from its twin."""
    return _TWIN_NUMBER.sub("", column)


def matching_columns(columns: Sequence[str], aliases: Iterable[str]) -> Iterator[list[str]]:
    """Each set of columns that match an alias equally well, the best first.

    A whole heading is better than one that needs its brackets or its number taken off. Then the earlier
    alias is better.

    >>> next(matching_columns(["Age (years)", "Alder", "Alder (3)"], ["age", "alder"]))
    ['Alder', 'Alder (3)']
    """
    keys = [squash(alias) for alias in aliases]
    for by_key in _indexed(tuple(columns)):
        yield from (list(by_key[key]) for key in keys if key in by_key)


@lru_cache(64)
def _indexed(columns: tuple[str, ...]) -> tuple[dict[str, list[str]], dict[str, list[str]]]:
    """The columns by their whole headings, and by their bare ones."""
    whole: dict[str, list[str]] = {}
    bare: dict[str, list[str]] = {}
    is_numbered = _are_numbered(columns)
    for column in columns:
        whole.setdefault(squash(column), []).append(column)
    for column in columns:
        if (first := without_twin_number(column)) != column:
            whole.setdefault(squash(first), []).append(column)
        heading = without_number(column) if is_numbered else column
        if not _OTHER_UNIT.search(heading):
            heading = without_brackets(heading)
        bare.setdefault(squash(heading), []).append(column)
    return whole, bare


def _are_numbered(columns: Sequence[str]) -> bool:
    """Whether the numbers are those of the columns, and not as in "2 children" and "3 children"."""
    rests = [without_number(column) for column in columns if _COLUMN_NUMBER.match(column)]
    return len(rests) > 2 and len(set(rests)) > 0.75 * len(rests)
