"""Ditto marks, and the blanks that merged cells leave: both stand for what is written above."""

import numpy as np

from data.files.vocabulary import DITTOS
from data.importing.planning.layout import is_group
from data.importing.planning.values import looks_merged
from data.importing.reading.arrays import Array, latest, starts
from data.importing.reading.typed.lines import TypedLines
from estimators.core.wording import counted
from estimators.errors import InputWarning


def fill(lines: TypedLines, column: str, wanted: Array, within: Array | None = None) -> int:
    """Give the wanted lines the last text above, if that is `within` their group. Return how many had one."""
    is_written = ~wanted & ~lines.is_among(column, [""])
    source = latest(is_written)
    found = wanted & is_written[source] & (within is None or within[source] == within)
    blank = len(lines.texts[column]) - 1
    lines.codes[column] = np.where(
        found, lines.codes[column][source], np.where(wanted, blank, lines.codes[column])
    )
    return int(found.sum())


def fill_dittos(lines: TypedLines) -> dict[str, int]:
    """Return their number in each column that had any."""
    found = {}
    for column in lines.codes:
        dittos = lines.is_among(column, DITTOS)
        if dittos.any():
            fill(lines, column, dittos)
            found[column] = int(dittos.sum())
    return found


def names_like_dittos(lines: TypedLines) -> list[InputWarning]:
    """An area such as Same, in Tanzania, in a list that otherwise writes everything out."""
    marked = [column for column in lines.codes if lines.is_among(column, DITTOS).any()]
    if len(marked) != 1 or (column := marked[0]) not in lines.columns_of("area"):
        return []
    is_mark, key = lines.is_among(column, DITTOS), lines.key(column)
    word, others = lines.cell(column, np.argmax(is_mark)), key[~is_mark & (key > 0)]
    if not (word.isalpha() and word[0].isupper()) or starts(others).sum() > len(others) / 2:
        return []
    said = (
        f"'{word}' in '{column}' was read as a ditto mark for {counted(is_mark.sum(), 'person')}, though the "
        f"other names there are written out. If it is a place, add a word to it, as in '{word} district'."
    )
    return [InputWarning(said, is_grave=True)]


def _is_merged(lines: TypedLines, column: str) -> bool:
    key = lines.key(column)
    return looks_merged(len(key), int((key > 0).sum()), int(((key > 0) & ~starts(key)).sum()))


def _report(column: str, filled: int, whence: str) -> list[str]:
    said = f"{filled:,} blank cells in '{column}' were taken to repeat {whence}, as under merged cells."
    return [said] if filled else []


def fill_places(lines: TypedLines) -> list[str]:
    """A year or place that is written once holds until the next is. Return what to tell the user."""
    warnings = []
    for column in lines.columns_of("year", "area", "place_type"):
        if _is_merged(lines, column):
            warnings += _report(column, fill(lines, column, lines.is_among(column, [""])), "the value above")
    return warnings


def fill_groups(lines: TypedLines, households: Array) -> list[str]:
    """A person's group may be written once for a household, or for many. It may also be blank for most."""
    fields, warnings = lines.plan.fields, []
    others = lines.columns_of(*(name for name in fields if not is_group(name)))
    is_first = starts(households)
    for name in filter(is_group, fields):
        for column in (column for column in fields[name].columns if column not in others):
            is_blank = lines.is_among(column, [""])
            if not is_blank.any():
                continue
            if name in ("area", "place_type"):
                warnings += _report(
                    column, fill(lines, column, is_blank, households), "the household's value"
                )
            elif not is_blank[0] and _is_merged(lines, column) and is_first[~is_blank].mean() > 0.5:
                # A range that spans households is followed by another value, not by the same again.
                spans = is_blank[is_first].mean() > 0.2 and starts(lines.key(column)[~is_blank]).mean() > 0.7
                if spans:
                    warnings += _report(column, fill(lines, column, is_blank), "the value above")
                elif name != "social_class":  # A lodger's class is not the head's.
                    filled = fill(lines, column, is_blank, households)
                    warnings += _report(column, filled, "the household's value")
    return warnings
