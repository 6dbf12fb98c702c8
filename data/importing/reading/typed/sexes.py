"""Each person's sex, in a census that gives none."""

import re
import tomllib
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from data.files.vocabulary import plain_words
from data.importing import planning
from data.importing.planning.relationships import interpret
from data.importing.reading.arrays import Array, starts
from data.importing.reading.typed.lines import TypedLines

# Evidence is a sign, so that it adds up: positive for a woman, negative for a man, and 0 for none.
_SIGNS = {"F": 1, "M": -1, None: 0}
_TITLES = ("mr", "mrs", "miss", "master", "rev", "revd", "dr", "infant", "baby")
_FEW_LACKING = 0.1
_AGREEMENT = 0.6  # Of a name's bearers, the surplus of one sex: four in five.


@cache
def _lists() -> dict[str, Any]:
    return tomllib.loads(Path(planning.__file__).with_name("forenames.toml").read_text(encoding="utf-8"))


def infer_sexes(lines: TypedLines) -> tuple[int, int]:
    """Fill in the sexes, if many are blank. Return how many were inferred, and how many could not be."""
    sexes = lines.values("sex", 0, _SIGNS.get)
    is_blank = lines.is_blank("sex")
    if is_blank.mean() <= _FEW_LACKING or not lines.can_write("sex"):
        return 0, 0

    def add(evidence: Array) -> None:
        np.copyto(sexes, evidence, where=sexes == 0)

    add(lines.values("relationship", 0, lambda text: _SIGNS[interpret(text, lines.plan.vocabulary).sex]))
    is_above_spouse = lines["is_head"] & np.roll(lines["is_spouse"] & ~starts(lines["household"]), -1)
    add(np.where(is_above_spouse, -np.roll(sexes, -1), 0))
    listed = {name: _SIGNS[sex] for sex, names in _lists()["forenames"].items() for name in names.split()}
    first, second = (_forenames(lines, nth) for nth in (0, 1))
    for names, positions in (first, second):
        add(_learnt(names, positions, sexes, listed))
    for column in (*lines.plan.clues.names[:1], *lines.columns_of("marital_status", "occupation")):
        add(lines.each(column, _named_sex))
    if "relationship" not in lines.plan.fields:
        # The first two of a household are a man and his wife, if they share a surname and a generation.
        age, surname = lines["age"], lines["surname"]
        is_man = starts(lines["household"]) & (surname == np.roll(surname, -1)) & (np.roll(age, -1) >= 18)
        is_man &= np.abs(age - np.roll(age, -1)) < 15
        add(np.roll(is_man & (sexes <= 0), 1).astype(int) - (is_man & (np.roll(sexes, -1) >= 0)))
        add(_learnt(*first, sexes, listed))
    # An unknown name is taken to go with the known ones that end like it.
    names, positions = first
    for letters in (4, 3, 2, 1):
        add(_learnt([name[-letters:] for name in names], positions, sexes, {}, fewest=3))
    for sex in "FM":
        lines.write("sex", is_blank & (sexes == _SIGNS[sex]), [sex], 0)
    return int((is_blank & (sexes != 0)).sum()), int((is_blank & (sexes == 0)).sum())


def _forenames(lines: TypedLines, nth: int) -> tuple[list[str], Array]:
    """The distinct texts' first or second forenames, and each line's place among them."""
    if not lines.plan.clues.names:
        return [""], np.zeros(len(lines), int)
    column = lines.plan.clues.names[0]
    has_surname = "surname" not in lines.plan.fields or column in lines.columns_of("surname")

    def forename(text: str) -> str:
        words = [word for word in plain_words(text.rpartition(",")[2]).split() if word not in _TITLES]
        if has_surname and "," not in text and len(words) > 1:
            words.pop()
        return [*(word for word in words if len(word) > 1), "", ""][nth]

    return list(map(forename, lines.texts[column].to_pylist())), lines.codes[column]


def _learnt(
    names: list[str], positions: Array, sexes: Array, listed: dict[str, int], fewest: int = 1
) -> Array:
    """The sex that a name's bearers in this file agree on. Being listed counts as two of them."""
    distinct, kinds = np.unique(names, return_inverse=True)
    prior = np.array([2 * listed.get(name, 0) for name in distinct.tolist()])
    surplus = prior + np.bincount(kinds[positions], sexes, len(distinct))
    bearers = np.abs(prior) + np.bincount(kinds[positions], sexes != 0, len(distinct))
    is_agreed = (bearers >= fewest) & (np.abs(surplus) >= _AGREEMENT * bearers) & (distinct != "")
    return np.where(is_agreed, np.sign(surplus), 0).astype(int)[kinds[positions]]


def _named_sex(text: str) -> int:
    found = [sex for sex, pattern in _lists()["words"].items() if re.search(pattern, text.casefold())]
    return _SIGNS[found[0]] if len(found) == 1 else 0
