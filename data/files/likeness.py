"""Finding the known words that a misspelt one is most like."""

from collections.abc import Iterable

from rapidfuzz import fuzz, process


def close_matches(text: str, known: Iterable[str], least_percent: float, most: int = 1) -> list[str]:
    """The likest first. Likeness is the share of the two texts' letters that they have in common, in order.

    >>> close_matches("Swedn", ["Norway", "Sweden"], 80), close_matches("Peru", ["Norway", "Sweden"], 80)
    (['Sweden'], [])
    """
    found = process.extract(text, list(known), scorer=fuzz.ratio, score_cutoff=least_percent, limit=most)
    return [match for match, _, _ in found]
