"""Grouping and counting along an array that has an item for each line."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Columns = dict[str, Array]
MISSING = -2  # In a column of ages, answers or codes, all of which are higher.
_MIXER = np.uint64(0x9E3779B97F4A7C15)


def digest(*parts: Array) -> Array:
    """A 64-bit number that is equal where all the parts are."""
    mixed = parts[0].astype(np.uint64)
    for part in parts[1:]:
        mixed ^= mixed >> np.uint64(29)
        mixed *= _MIXER
        mixed += part.astype(np.uint64, copy=False)
    return mixed


def numbered(*parts: Array) -> Array:
    """A number for each combination of the parts, from 0, in order of first appearance."""
    import pyarrow as pa

    return pa.array(digest(*parts)).dictionary_encode().indices.to_numpy()


def sorted_into_groups(parts: Sequence[Array]) -> tuple[Array, Array]:
    """An order of the lines that brings equal ones together, and where in it each kind starts.

    The parts are small numbers. Packed into one with the line's own, they sort faster than they would hash.
    """
    lines = len(parts[0])
    packed, room, line_bits = np.zeros(lines, np.int64), 1, lines.bit_length()
    for part in parts if lines else ():
        lowest = int(part.min())
        if (span := int(part.max()) - lowest + 1) > 1:
            if span * room << line_bits >= 2**60:
                packed, room = numbered(packed).astype(np.int64), lines
            packed *= span
            packed += part if abs(lowest) < span else part - np.int64(lowest)
            room *= span
    packed <<= line_bits
    packed |= np.arange(lines)
    packed.sort()
    return packed & (1 << line_bits) - 1, np.flatnonzero(starts(packed >> line_bits))


def narrowed(numbers: Array) -> Array:
    """In the smallest signed type that holds them."""
    reach = max(int(numbers.max(initial=0)), -int(numbers.min(initial=0)))
    return numbers.astype(np.min_scalar_type(-reach - 1))


def at(values: Array, lines: Array) -> Array:
    """The values on those lines, and `MISSING` where the line is."""
    return np.append(values, np.full(-MISSING, MISSING, values.dtype)).take(lines)


def coalesce(values: Array, others: Array) -> Array:
    return np.where(values == MISSING, others, values)


def to_arrow(values: Array, names: Sequence[str] = ()) -> Any:
    """With nulls for `MISSING`, and with any `names` in place of their positions."""
    import pyarrow as pa

    if values.dtype == object:
        return pa.array(values, pa.string())
    array = pa.array(values, mask=values == MISSING if values.dtype.kind == "i" else None)
    return pa.DictionaryArray.from_arrays(array, pa.array(names)) if names else array


def is_first_of(groups: Array) -> Array:
    """Whether each line is the first of its group. `groups` are as `numbered` gives them."""
    return starts(np.maximum.accumulate(groups))


def starts(values: Array) -> Array:
    """Whether each line differs from the one above."""
    return np.concatenate([[True], values[1:] != values[:-1]])[: len(values)]


def runs(values: Array) -> Array:
    return np.cumsum(starts(values)) - 1


def latest(marked: Array) -> Array:
    """The nearest marked line at or above each, or else the first line."""
    return np.maximum.accumulate(np.where(marked, np.arange(len(marked)), 0))


def count_in(groups: Array, marked: Array | None = None) -> Array:
    """For each line, the lines of its group, or the marked ones."""
    return np.bincount(groups if marked is None else groups[marked], minlength=groups.max() + 1)[groups]
