"""Pairing a census's names for its areas with a map's."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from functools import lru_cache

from rapidfuzz import fuzz, process
from rapidfuzz.distance import OSA

_LETTERS = str.maketrans(
    {"æ": "ae", "ø": "o", "œ": "oe", "ð": "d", "þ": "th", "ł": "l", "đ": "d", "&": " and "}
)
_SAME_WORDS = {
    "saint": "st",
    "sankt": "st",
    "sct": "st",
    "skt": "st",
    "gt": "great",
    "lt": "little",
    "upon": "on",
}
_SAME_WORDS |= {"n": "north", "s": "south", "e": "east", "w": "west", "cum": "with"}
# They say what kind of unit a place is, and not which.
_UNITS = {
    "parish",
    "civil",
    "cp",
    "ap",
    "county",
    "co",
    "district",
    "ded",
    "ed",
    "rsd",
    "township",
    "of",
    "the",
}
_UNITS |= {"sogn", "kobstad", "kommune", "socken", "forsamling", "herred", "amt", "city", "borough"}
_SHORTEST_MISSPELT = 6
_LEAST_LIKENESS = 70


@lru_cache(maxsize=100_000)
def _words(name: str) -> tuple[str, ...]:
    letters = unicodedata.normalize("NFKD", name.casefold().translate(_LETTERS))
    text = "".join(letter for letter in letters if not unicodedata.combining(letter) and letter not in "'’")
    return tuple(_SAME_WORDS.get(word, word.lstrip("0") or word) for word in re.findall(r"[^\W_]+", text))


def _plain(name: str) -> str:
    """Without case, accents, spaces or punctuation. Århus is Aarhus, and Alrø is Alroe."""
    return re.sub(r"(?<=a)[ae]|(?<=[ou])e", "", _run_together(_words(name)))


def _run_together(words: Iterable[str]) -> str:
    # Ward 1-12 is not ward 11-2.
    return re.sub(r"(?<!\d) | (?!\d)", "", " ".join(words))


def _core(name: str) -> str:
    """Also without the kind of unit, and in any order: "Co. Cork" is Cork, and "Ham, East" is East Ham."""
    words = [word.removesuffix("shire") for word in _words(name) if word not in _UNITS]
    if all(word.isdigit() for word in words):
        # Otherwise "District 5" would be whichever shape has the serial number 5.
        return _plain(name)
    return _plain(" ".join([*sorted(w for w in words if not w.isdigit()), *filter(str.isdigit, words)]))


_KEYS: tuple[Callable[[str], str], ...] = (str, lambda name: " ".join(name.casefold().split()), _plain, _core)


def _by_key(names: Iterable[str], key: Callable[[str], str]) -> dict[str, list[str]]:
    found = defaultdict(list)
    for name in names:
        found[key(name)].append(name)
    return found


def same_names(areas: Collection[str], names: Collection[str]) -> dict[str, str]:
    """Each area's name on the map. Ever looser spellings are tried on what is left, if they point one way."""
    pairs: dict[str, str] = {}
    for key in _KEYS:
        taken = set(pairs.values())
        theirs = _by_key((name for name in names if name not in taken), key)
        for spelling, ours in _by_key((area for area in areas if area not in pairs), key).items():
            if spelling and len(ours) == len(theirs.get(spelling, ())) == 1:
                pairs[ours[0]] = theirs[spelling][0]
    return pairs


def near_names(areas: Collection[str], names: Collection[str]) -> dict[str, str]:
    """Long names one letter apart, where neither is so near any other. Ward 1 is never Ward 2."""
    ours, theirs = list(areas), list(names)
    if not ours or not theirs:
        return {}
    distances = process.cdist(
        list(map(_core, ours)), list(map(_core, theirs)), scorer=OSA.distance, score_cutoff=1, dtype="uint8"
    )
    is_near = distances <= 1
    is_only = is_near & (is_near.sum(axis=1, keepdims=True) == 1) & (is_near.sum(axis=0) == 1)
    return {
        ours[row]: theirs[column]
        for row, column in zip(*is_only.nonzero(), strict=True)
        if len(_core(ours[row])) >= _SHORTEST_MISSPELT and _marks(ours[row]) == _marks(theirs[column])
    }


def _marks(name: str) -> list[str]:
    """The numbers and letters that tell a place from its siblings."""
    return re.findall(r"\d+|\b(?:\w|[ivx]+)\b", " ".join(_words(name)))


def likeliest(area: str, names: Collection[str]) -> str:
    """A name to suggest, or none."""
    found = process.extractOne(
        area,
        names,
        scorer=fuzz.token_set_ratio,
        processor=lambda name: " ".join(_words(name)),
        score_cutoff=_LEAST_LIKENESS,
    )
    return found[0] if found else ""


def split_qualifier(area: str) -> tuple[str, str]:
    """Newport and Salop, from "Newport (Salop)" or "Newport, Salop"."""
    found = re.fullmatch(r"(.+?)\s*(?:\((.+)\)|, (.+))", area)
    return (found[1], found[2] or found[3]) if found else (area, "")
