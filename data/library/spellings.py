"""Suggesting which of a group's labels are spellings of one another. The user has the last word."""

import re
import unicodedata
from collections.abc import Iterable

from data.files.likeness import close_matches
from data.library.labels import StoredLabel

Words = tuple[str, ...]
# A label means the same with these as without them.
_FILLERS = {"of", "the", "and", "co", "county", "church", "ch", "roman", "rom"}
_INITIALS = {"rc": ("roman", "catholic")}
_LEAST_LIKENESS = 80  # per cent
_SHORTEST_MISSPELT = 5
_RARITY_OF_SLIPS = 0.2  # Iceland is no slip for Ireland if it is nearly as common.


def suggest_merges(labels: Iterable[StoredLabel]) -> dict[str, list[str]]:
    """For each set of spellings, the one to keep and the others, as they are now shown."""
    sizes: dict[str, float] = {}
    for one in labels:
        sizes[one.shown] = sizes.get(one.shown, 0) + one.persons
    words = {label: _words(label) for label in sizes}
    sets: list[list[str]] = []

    def is_like(label: str, fuller: str) -> bool:
        smaller, larger = sorted((sizes[label], sizes[fuller]))
        return _is_spelling(words[label], words[fuller], smaller <= max(1, _RARITY_OF_SLIPS * larger))

    for label in sorted(filter(words.get, sizes), key=lambda label: (-len("".join(words[label])), label)):
        fitting = [found for found in sets if any(is_like(label, fuller) for fuller in found)]
        # Initials that fit two labels belong to neither.
        if len(fitting) == 1:
            fitting[0].append(label)
        else:
            sets.append([label])
    merges = {}
    for found in sorted(sets, key=lambda found: -sum(map(sizes.__getitem__, found))):
        kept = max(found, key=lambda label: (_is_in_full(label, found), sizes[label]))
        if len(found) > 1:
            merges[kept] = sorted(set(found) - {kept}, key=lambda label: (-sizes[label], label))
    return merges


def _words(label: str) -> Words:
    plain = "".join(
        c for c in unicodedata.normalize("NFKD", label.casefold()) if not unicodedata.combining(c)
    )
    words = tuple(re.findall(r"[^\W_]+", re.sub("['’]", "", plain)))
    return _INITIALS.get("".join(words), words)


def _is_in_full(label: str, others: list[str]) -> bool:
    return 2 * sum(map(str.isalpha, label)) > max(sum(map(str.isalpha, other)) for other in others)


def _is_spelling(short: Words, full: Words, may_be_slip: bool) -> bool:
    if any(map(str.isdigit, "".join(short + full))):
        return short == full
    if "".join(short) == "".join(full):
        return True
    initials = (
        "".join(word[0] for word in full),
        "".join(word[0] for word in full if word not in ("of", "and", "the")),
        "".join(word if word == "of" else word[0] for word in full),
    )
    if len("".join(short)) > 1 and "".join(short) in initials:
        return True
    cores = tuple(tuple(word for word in words if word not in _FILLERS) for words in (short, full))
    return any(
        len(one) == len(other) > 0
        and max(map(len, one)) >= 3
        and all(_is_same_word(*pair, may_be_slip) for pair in zip(one, other, strict=True))
        for one, other in ((short, full), cores)
    )


def _is_same_word(short: str, full: str, may_be_slip: bool) -> bool:
    if short == full:
        return True
    if short[0] != full[0] or "not" in (short[-3:], full[-3:]):
        return False
    is_slip = may_be_slip and min(len(short), len(full)) >= _SHORTEST_MISSPELT
    return full.startswith(short) or (is_slip and bool(close_matches(short, [full], _LEAST_LIKENESS)))
