"""Grouping and counting along an array that has an item for each line."""

from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

Array = NDArray[Any]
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
    return pa.array(digest(*parts)).dictionary_encode().indices.to_numpy()


def firsts(groups: Array) -> Array:
    """Whether each line is the first of its group. `groups` are as `numbered` gives them."""
    return starts(np.maximum.accumulate(groups))


def starts(values: Array) -> Array:
    """Whether each line differs from the one above."""
    return np.concatenate([[True], values[1:] != values[:-1]])


def runs(values: Array) -> Array:
    return np.cumsum(starts(values)) - 1


def latest(marked: Array) -> Array:
    """The nearest marked line at or above each, or else the first line."""
    return np.maximum.accumulate(np.where(marked, np.arange(len(marked)), 0))


def count_in(groups: Array, marked: Array | None = None) -> Array:
    """For each line, the lines of its group, or the marked ones."""
    return np.bincount(groups if marked is None else groups[marked], minlength=groups.max() + 1)[groups]
