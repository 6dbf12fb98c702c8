"""Whether the lines are still in the order of the census, and what to do if they are not."""

import numpy as np

from data.importing.planning.values import as_code
from data.importing.reading.arrays import Array, count_in, latest, numbered, starts
from data.importing.reading.typed.lines import TypedLines
from data.library.format import OLDEST_CHILD

_FEWEST_COUPLES = 3
_FEWEST_STEPS = 6  # So many in one direction come by chance in one list of 2,500.
_LARGEST_FAMILY = 15


def sign_of_sorting(lines: TypedLines) -> str:
    """What shows that families have been parted, or "" if nothing does."""
    is_head, is_spouse, is_child = lines["is_head"], lines["is_spouse"], lines["is_child"]
    is_adult = lines["age"] > OLDEST_CHILD
    may_be_husband = is_head | (is_adult & ~lines["is_female"] & ~is_child & ~is_spouse)
    if lines.plan.lacks_kinship:
        return _sign_without_relationships(lines)
    couples = min(is_spouse.sum(), may_be_husband.sum())
    if couples < _FEWEST_COUPLES:
        return ""
    if is_child.any() and _is_sorted(lines["age"][lines["age"] >= 0], couples / 3):
        return "they are in order of age"
    # Parents and children stay together in a list by surname, but a servant or lodger seldom stays with them.
    is_adrift = (lines["rank"] == 3) & (count_in(lines["surname"], is_head) != 1)
    if is_adrift.any() and _is_sorted(lines["surname"][lines["surname"] > 0], couples / 3):
        return "they are in order of surname"
    if (is_spouse[1:] & may_be_husband[:-1]).sum() < 0.7 * couples - 0.5:
        return "wives do not follow their husbands"
    below_an_adult = np.arange(len(lines)) - latest(is_head | is_spouse | (is_adult & ~is_child))
    if (is_child & (below_an_adult > _LARGEST_FAMILY)).sum() > is_child.sum() / 4:
        return "children do not follow their parents"
    return ""


def _sign_without_relationships(lines: TypedLines) -> str:
    age, surname = lines["age"], lines["surname"]
    if _is_sorted(age[age >= 0], len(lines) / 20):
        return "they are in order of age"
    if _is_sorted(surname[surname > 0], len(lines) / 20):
        return "they are in order of surname"
    is_young = (age >= 0) & (age < 5) & (surname > 0)
    if is_young.sum() >= _FEWEST_STEPS and starts(surname)[is_young].mean() > 0.6:
        return "children do not follow others of their surname"
    return ""


def _is_sorted(values: Array, most_exceptions: float) -> bool:
    """A sort within each parish, or by another alphabet, leaves a few steps the other way."""
    steps = np.diff(values.astype(np.int64))
    fewer, more = sorted([(steps > 0).sum(), (steps < 0).sum()])
    return more >= _FEWEST_STEPS and fewer <= more / 10 and fewer < most_exceptions


def restore_order(lines: TypedLines) -> str | None:
    """Put the lines back by a column that numbers them, if there is one, and name it."""
    for column in lines.plan.clues.serials:
        texts = lines.texts[column].to_pylist()
        serial = np.array([as_code(text) or 0 for text in texts])[lines.codes[column]]
        for within in (lines.key(), lines.key(*lines.columns_of("year", "area"))):
            if (count_in(numbered(within, serial)) == 1).mean() > 0.9:
                order = np.lexsort((serial, numbered(within)))
                lines.keep(order)
                if not sign_of_sorting(lines):
                    return column
                lines.keep(np.argsort(order))
    return None


def usual_order(lines: TypedLines, households: Array) -> Array:
    """Each household as an enumerator would list it: head, spouse, children, then the others by family."""
    rank, age = lines["rank"], lines["age"]
    family = [
        np.where(rank == 3, key, 0)
        for key in (lines.key(*lines.columns_of("relationship")), lines["surname"])
    ]
    if "relationship" not in lines.plan.fields:
        # The eldest man of each name goes first, though his wife may be older.
        men = np.lexsort((-age, lines["is_female"], names := numbered(households, lines["surname"])))
        is_eldest = np.zeros(len(lines), bool)
        is_eldest[men[starts(names[men])]] = True
        rank = np.where(is_eldest & (age > OLDEST_CHILD), 0, 1)
        return np.lexsort((-age, rank, names, households))
    return np.lexsort((lines["is_female"], -age, *family, rank, households))
