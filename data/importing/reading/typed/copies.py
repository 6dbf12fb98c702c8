"""Lines that were pasted twice. Twins, and households that only look alike, are not among them."""

import numpy as np

from data.importing.reading.arrays import Array, count_in, firsts, numbered, runs, starts
from data.importing.reading.typed.lines import Lines

_MOST_PASTES = 3  # What recurs more often is a pattern, as in invented data.


def is_named(lines: Lines) -> bool:
    """Whether people have names by which to tell them apart."""
    return any(len(lines.texts[column]) > 5 for column in lines.plan.clues.names)


def line_prints(lines: Lines, but: tuple[str, ...] = ()) -> Array:
    """Equal for lines that say the same. A line's own number may have been filled in afresh."""
    ignored = {*but, *lines.plan.clues.serials} - set(lines.columns_of("person"))
    return lines.key(*(column for column in lines.codes if column not in ignored))


def repeated_blocks(lines: Lines, prints: Array, is_distinctive: bool) -> Array:
    """The lines in any long run that repeats an earlier one. Ages alone need a longer run to beat chance."""
    length, fewest_households = (6, 2) if is_distinctive else (12, 3)
    count = len(prints) - length + 1
    if count <= length:
        return np.zeros(len(prints), bool)
    windows = numbered(*(prints[at : at + count] for at in range(length)))
    is_first, times = firsts(windows), count_in(windows)
    if (times > _MOST_PASTES).mean() > 0.25:
        return np.zeros(len(prints), bool)
    is_repeat = (np.arange(count) - np.flatnonzero(is_first)[windows] >= length) & (times <= _MOST_PASTES)
    covered = np.convolve(is_repeat, np.ones(length, np.int8)) > 0
    couples = np.maximum(*(count_in(runs(covered), lines[role]) for role in ("is_head", "is_spouse")))
    return covered & (couples >= fewest_households)


def repeated_members(lines: Lines, households: Array, is_in_order: bool) -> Array:
    """The lines that repeat another of their household, where they cannot be twins."""
    prints = line_prints(lines)
    alike = numbered(households, prints)
    is_first = firsts(alike)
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
        is_copy |= ~firsts(alike) & (pastes[part] == 1)
    return is_copy | is_apart


def _nth(groups: Array) -> Array:
    """How many lines of its group come before each."""
    order = np.argsort(groups, kind="stable")
    ordered, nth = groups[order], np.empty(len(groups), int)
    nth[order] = np.arange(len(groups)) - np.flatnonzero(starts(ordered))[ordered]
    return nth
