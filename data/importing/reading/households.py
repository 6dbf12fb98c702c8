"""Settling who lives with whom, and cutting the staged table into batches of whole households."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from data.importing.planning.layout import Plan
from data.importing.planning.values import label_key
from data.importing.reading.arrays import Array, digest, is_first_of, numbered, runs, starts
from data.importing.reading.codebook import Codebook, Decoder
from data.importing.reading.identifiers import NO_HOUSEHOLD, NOBODY
from data.importing.reading.scratch import Batch
from data.importing.reading.staging import Staging
from data.library.format import OLDEST_CHILD
from estimators.errors import InputWarning, Remedy

# Work on this many rows stays small, so time grows in step with the census and memory does not grow.
BATCH_ROWS = 500_000
_NUMBER_BITS = 62


def reused_ids(count: int) -> InputWarning:
    return InputWarning(
        f"{count:,} household identifiers recur for other households, so each run of lines with one "
        "identifier was taken as a household.",
        (
            Remedy.column(
                "If the lines are not in household order, name all the columns that identify one", "household"
            ),
        ),
    )


class SortedError(Exception):
    """Households cannot be found, since the lines are out of order. The message says what shows that."""


@dataclass(frozen=True)
class Households:
    key: str  # The staged column in which each is one run of rows.
    count: int
    batches: list[tuple[int, int]]  # The first row of each, and the row after its last.
    cut_short: int = 0  # Those with gaps in their person numbers, or with no adult.
    warnings: list[InputWarning] = field(default_factory=list)


@dataclass(frozen=True)
class _Survey:
    batches: list[tuple[int, int]]
    scattered: Array  # The keys that have several runs of rows.
    runs: Counter[str]  # All that have a key, and those that show each sign.


def settle_households(staging: Staging, book: Codebook, plan: Plan, by_rule: bool) -> Households:
    """`by_rule` says that the links will rest on the order of each household's members."""
    key = "household"
    if len(book.values("year")) > 1:
        key = "key"
        staging.put(key, _within(staging, "household", book.decoder("year")))
    # Without person numbers, the sign of missing members is a household of children alone.
    is_adult = None
    if "person" not in plan.fields:
        is_adult = book.decoder("age", lambda age: age > OLDEST_CHILD, missing=True, kind=bool)

    warnings: list[InputWarning] = []
    found = _survey(staging, key, is_adult)
    if not plan.rests_on_order and (reused := _reused_ids(staging, book, key, found)):
        key, warnings = "household", [_tell_apart(staging, book, key, reused)]
        found = _survey(staging, key, is_adult)
    if len(found.scattered) or (by_rule and found.runs["out of order"]):
        staging.sort(f"min(row) OVER (PARTITION BY {key}), nullif(person, {NOBODY}), row")
        found = _survey(staging, key, is_adult)

    # Person numbers that run on through the file show nothing of gaps.
    gaps = found.runs["with gaps"] if found.runs["from one"] > found.runs["all"] / 2 else 0
    return Households(key, found.runs["all"], found.batches, gaps + found.runs["without adults"], warnings)


def _within(staging: Staging, key: str, scope: Decoder) -> Iterator[Array]:
    for block in staging.blocks():
        keys = block[key]
        yield np.where(keys == NO_HOUSEHOLD, keys, digest(keys, scope(block)))


def _tell_apart(staging: Staging, book: Codebook, key: str, reused: int) -> InputWarning:
    """Renumber households whose identifiers recur: by their area if that is enough, or else by their run."""
    if "area" in book.fields:
        areas: dict[str, int] = {}
        area = book.decoder(
            "area", lambda label: areas.setdefault(label_key(label), len(areas)), kind=np.int32
        )
        staging.put("in_area", _within(staging, key, area))
        if not _reused_ids(staging, book, "in_area", _survey(staging, "in_area")):
            staging.put("household", (block["in_area"] for block in staging.blocks()))
            return InputWarning(f"{reused:,} household identifiers recur, so each area's were kept apart.")
    staging.put(
        "household", (digest(runs(keys) + batch.first + 1, keys) for batch, keys in _batches(staging, key))
    )
    found = _survey(staging, "household").runs
    if found["from one"] < 0.8 * found["all"]:
        raise SortedError("household identifiers recur, and a household's lines are not together")
    return reused_ids(reused)


def _batches(staging: Staging, key: str) -> Iterator[tuple[Batch, Array]]:
    """Each with its keys. No run of one key is cut."""
    first, rows = 0, BATCH_ROWS
    while first < staging.length:
        keys = staging.batch(first, first + rows + 1)[key]
        if whole := len(keys) if len(keys) <= rows else int(np.flatnonzero(starts(keys))[-1]):
            yield staging.batch(first, first + whole), keys[:whole]
        first, rows = first + whole, BATCH_ROWS if whole else 2 * rows


def _survey(staging: Staging, key: str, is_adult: Decoder | None = None) -> _Survey:
    cuts, met, counts = [0], [np.zeros(0, np.uint64)], Counter[str]()
    for batch, keys in _batches(staging, key):
        is_first = starts(keys)
        heads = np.flatnonzero(is_first)
        signs = _signs_in_numbers(batch["person"], is_first, heads)
        if is_adult:
            signs["without adults"] = ~np.logical_or.reduceat(is_adult(batch), heads)
        is_housed = signs["all"] = keys[heads] != NO_HOUSEHOLD
        counts.update({sign: int(np.count_nonzero(shows & is_housed)) for sign, shows in signs.items()})
        met.append(keys[heads[is_housed]])
        cuts.append(batch.end)
    every = np.concatenate(met)
    met.clear()
    every.sort()
    is_first = starts(every)
    return _Survey(list(pairwise(cuts)), every[:-1][is_first[:-1] & ~is_first[1:]], counts)


def _signs_in_numbers(person: Array, is_first: Array, heads: Array) -> dict[str, Array]:
    """What the person numbers of each run show. `heads` are the rows that are first in theirs."""
    person = person.astype(np.int64)
    if (person[heads] == 1).all() and (is_first[1:] | (np.diff(person) == 1)).all():
        return {"from one": np.ones(len(heads), bool)}
    is_numbered, offsets = person != NOBODY, np.arange(len(person)) - person
    lowest = np.minimum.reduceat(np.where(is_numbered, offsets, np.iinfo(np.int64).max), heads)
    highest = np.maximum.reduceat(np.where(is_numbered, offsets, np.iinfo(np.int64).min), heads)
    # A bit for each number that is met, and for 0. With no gap, they are all in a row.
    bits = np.bitwise_or.reduceat(is_numbered << (np.abs(person) % _NUMBER_BITS), heads) | 1
    is_small = np.diff(heads, append=len(person)) < _NUMBER_BITS
    return {
        "out of order": lowest < highest,
        "from one": (bits & 2) > 0,
        "with gaps": is_small & ((bits & (bits + 1)) > 0),
    }


def _reused_ids(staging: Staging, book: Codebook, key: str, found: _Survey) -> int:
    """The scattered households that have two different first members, if most have."""
    if not len(found.scattered):
        return 0
    age = book.positions("age")
    parts = []
    for block in staging.blocks():
        is_one = block["person"] == 1
        parts.append((block[key][is_one], age(block)[is_one]))
    keys, ages = map(np.concatenate, zip(*parts, strict=True))
    different = np.sort(keys[is_first_of(numbered(keys, ages))])
    reused = int(np.isin(found.scattered, different[~starts(different)]).sum())
    return reused if reused > len(found.scattered) / 2 else 0
