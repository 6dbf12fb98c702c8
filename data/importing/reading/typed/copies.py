"""Lines that were pasted twice. Twins, and households that only look alike, are not among them."""

from collections.abc import Callable, Iterable

import numpy as np

from data.importing.reading.arrays import Array, count_in, digest, is_first_of, numbered, runs, starts
from data.importing.reading.typed.lines import TypedLines

_LONG_LIST = 5000
_MOST_PASTES = 3  # What recurs more often is a pattern, as in invented data.


def is_named(lines: TypedLines) -> bool:
    """Whether people have names by which to tell them apart."""
    return any(len(lines.texts[column]) > 5 for column in lines.plan.clues.names)


def line_prints(lines: TypedLines, but: Iterable[str] = ()) -> Array:
    """Equal for lines that say the same, in all the columns that have been read `but` these."""
    ignored = {*but, *lines.columns_of("running_number")}
    return lines.key(*(column for column in lines.codes if column not in ignored))


def proven_copies(lines: TypedLines, find: Callable[[Array], Array]) -> tuple[Array, Array]:
    """The lines that `find` takes for copies by every cell, and the others that only look so."""
    serials = set(lines.plan.clues.serials) - set(lines.columns_of("person"))
    is_suspect = find(line_prints(lines, [*serials, *lines.rest]))
    if not is_suspect.any():
        return is_suspect, is_suspect
    lines.read_rest()
    is_copy = find(line_prints(lines)) & is_suspect
    return is_copy, is_suspect & ~is_copy


def differing_columns(lines: TypedLines, is_alike: Array) -> list[str]:
    """The columns in which most of these lines differ from the first one of their name and age."""
    people = numbered(lines.key(*lines.plan.clues.names, *lines.columns_of("surname", "age", "relationship")))
    originals = np.flatnonzero(is_first_of(people))[people[is_alike]]
    return [c for c in lines.codes if (lines.key(c)[is_alike] != lines.key(c)[originals]).mean() > 0.5]


def repeated_blocks(lines: TypedLines, prints: Array, is_distinctive: bool) -> Array:
    """The lines in any long run that repeats an earlier one. Ages alone need a longer run to beat chance."""
    length, fewest_households = (6, 2) if is_distinctive else (12, 3)
    count = len(prints) - length + 1
    if count <= length:
        return np.zeros(len(prints), bool)
    windows = numbered(*(prints[at : at + count] for at in range(length)))
    is_first, times = is_first_of(windows), count_in(windows)
    if (times > _MOST_PASTES).mean() > 0.25:
        return np.zeros(len(prints), bool)
    is_repeat = (np.arange(count) - np.flatnonzero(is_first)[windows] >= length) & (times <= _MOST_PASTES)
    covered = np.convolve(is_repeat, np.ones(length, np.int8)) > 0
    couples = np.maximum(*(count_in(runs(covered), lines[role]) for role in ("is_head", "is_spouse")))
    return covered & (couples >= fewest_households)


def repeated_members(lines: TypedLines, prints: Array, households: Array, is_in_order: bool) -> Array:
    """The lines that repeat another of their household, where they cannot be twins."""
    alike = numbered(households, prints)
    is_first = is_first_of(alike)
    if is_first.all():
        return ~is_first
    part = runs(households) if is_in_order else households
    # Twins are listed together.
    is_apart = part != part[is_first][alike]
    alike = numbered(part, prints)
    times, named = count_in(alike), is_named(lines)

    # Nobody has two heads alike. Without names that may be chance, unless the others are doubled too.
    pastes = np.ones(part.max() + 1, int)
    is_sure = lines["is_head"] & (named | (2 * count_in(part, times > 1) > count_in(part)))
    np.maximum.at(pastes, part[is_sure], times[is_sure])
    is_copy = _nth(alike) >= -(-times // pastes[part])
    if named and not is_in_order and is_copy.any():
        # The pasted lines began within a household, and a sort has since hidden where.
        is_copy |= ~is_first_of(alike) & (pastes[part] == 1)
    return is_copy | is_apart


def repeated_households(prints: Array, households: Array) -> Array:
    """The lines of each family that is, line for line, an earlier one."""
    first_lines = np.flatnonzero(starts(households))
    sizes = np.diff(first_lines, append=len(prints))
    kinds = numbered(np.add.reduceat(digest(prints, prints), first_lines))
    times = count_in(kinds)
    if (times > _MOST_PASTES).mean() > 0.25:
        return np.zeros(len(prints), bool)
    # In a long list, two couples may share their names and ages by chance.
    smallest = 2 if len(prints) < _LONG_LIST else 4
    return np.repeat(~is_first_of(kinds) & (sizes >= smallest) & (times <= _MOST_PASTES), sizes)


def _nth(groups: Array) -> Array:
    """How many lines of its group come before each."""
    order = np.argsort(groups, kind="stable")
    ordered, nth = groups[order], np.empty(len(groups), int)
    nth[order] = np.arange(len(groups)) - np.flatnonzero(starts(ordered))[ordered]
    return nth
