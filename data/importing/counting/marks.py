"""Telling whether two datasets hold the same households, though neither keeps a record of anyone.

A household's mark is a short hash of its members' sexes and ages. Many households share each mark, so one
match means nothing; more matches than chance would give mean that the same people were read twice.
"""

import hashlib
import math
from collections.abc import Iterable
from typing import NamedTuple

import duckdb
import numpy as np

from data.importing.reading.arrays import Columns, starts
from data.importing.reading.records import FEMALE, Fault
from data.library.format import OLDEST_AGE

# Larger imports go without, to stay quick and small. They name their areas, which tell them apart.
MOST_PERSONS = 250_000
_SMALLEST, _LARGEST = 3, 8  # Smaller households are too alike, and larger ones are counted as of this size.
_MARKS = 2**20
_FALSE_ALARMS = 1e-4
# Stored marks must match those of later releases, which no library's quick hash promises.
_PERSON_MARKS = [
    int.from_bytes(hashlib.sha256(bytes([code])).digest()[:4]) % _MARKS for code in range(2 * OLDEST_AGE + 2)
]
# The chance that two households of one size look alike, as in the Aarhus censuses, rounded up.
_USUAL_CHANCE = {3: 1e-3, 4: 3e-5}

# Marks for only part of a census would let the rest be added twice.
COMPLETE_MARKS = """(
FROM total_household_marks SEMI JOIN (
    SELECT year, sum(rows) FROM total_household_marks GROUP BY year
    INTERSECT SELECT year, sum(rows) FROM total_people GROUP BY year) USING (year))"""


def marks_of(people: Columns) -> Columns:
    """A row for each household, with the columns of `total_household_marks`."""
    rows = np.flatnonzero(people["fault"] == Fault.none)
    heads = np.flatnonzero(starts(people["household"][rows]))
    persons = np.diff(heads, append=len(rows))
    own = np.take(_PERSON_MARKS, 2 * people["age"][rows] + (people["sex"][rows] == FEMALE))
    return {
        "year": people["year"][rows[heads]],
        "size": np.minimum(persons, _LARGEST),
        "mark": np.where(persons < _SMALLEST, 0, np.add.reduceat(own, heads) % _MARKS),
        "households": np.ones_like(persons),
        "rows": persons,
    }


def repeated_households(connection: duckdb.DuckDBPyConnection, first: str, second: str) -> int:
    """About how many households two sets of marks share, or 0 if chance could give as many matches."""
    sizes = connection.execute(f"""
        SELECT size, sum(a), sum(b), sum(least(a, b)), sum(a * (a - 1) + b * (b - 1)) FROM (
            SELECT size, coalesce(one.households, 0)::DOUBLE AS a, coalesce(other.households, 0)::DOUBLE AS b
            FROM {first} one FULL JOIN {second} other USING (size, mark) WHERE size >= {_SMALLEST})
        GROUP BY size ORDER BY size DESC""").fetchall()
    return beyond_chance(
        Matches(
            shared, one * other, max(likeness(alike, one, other), _USUAL_CHANCE.get(size, 0) + 2 / _MARKS)
        )
        for size, one, other, shared, alike in sizes
    )


class Matches(NamedTuple):
    """Households of one size in two lists."""

    found: float
    pairs: float  # Those that were compared.
    chance: float  # That two different households look alike.


def likeness(alike: float, one: float, other: float) -> float:
    """How often two households of the same list look alike, given the ordered pairs that do in two lists."""
    return alike / max(1, one * (one - 1) + other * (other - 1))


def beyond_chance(largest_first: Iterable[Matches]) -> int:
    """About how many households are repeated, or 0 if chance could give as many matches.

    It serves an import's files and stored datasets alike, by Chernoff's bound on a Poisson count.
    """
    found = expected = repeated = 0.0
    # A few large households are strong evidence, which the chance matches of small ones would drown.
    for matches in largest_first:
        found += matches.found
        expected += matches.chance * matches.pairs
        if found > expected and found - expected - found * math.log(found / expected) < math.log(
            _FALSE_ALARMS
        ):
            repeated = max(repeated, found - expected)
    return math.ceil(repeated)
