"""Age heaping: how far reported ages favour some final digits.

Each function takes the number of people at every single age from 0, and gives NaN if an age group that it
needs is empty.
"""

import numpy as np

from estimators.core.arrays import Floats, ratio
from estimators.core.intervals import Z_95

WHIPPLE_AGES = range(23, 63)
MYERS_AGES = range(10, 90)
# A small population may have nobody older than this, and yet be a whole one.
_OLDEST_NEEDED = 69


def _covers(people: Floats, ages: range) -> bool:
    """False for an extract that stops short, or for wives, who are never children."""
    starts = range(ages.start, min(ages.stop, _OLDEST_NEEDED), 5)
    return all(people[start : start + 5].any() for start in starts)


def whipple_index(people: Floats) -> float:
    """Whipple's index: 100 if ages ending in 0 and 5 are no commoner than others, and 500 if all end so.

        W = 100 x (P[25] + P[30] + ... + P[60]) / ((P[23] + P[24] + ... + P[62]) / 5)

    The males of the US Census Bureau's SINGAGE spreadsheet give 234, as that spreadsheet does.
    """
    if not _covers(people, WHIPPLE_AGES):
        return np.nan
    return float(500 * people[25:61:5].sum() / people[WHIPPLE_AGES].sum())


def blended_shares(people: Floats) -> Floats:
    """The per cent of ages that end in each digit, blended so that each is 10 in the absence of heaping.

    Numbers fall with age, so a count that starts at 10 favours the digit 0. Myers's blend sums ten counts of
    seventy years each, starting at 10, 11, ... 19.
    """
    if not _covers(people, MYERS_AGES):
        return np.full(10, np.nan)
    decades = people[MYERS_AGES].reshape(-1, 10)
    starts_at_or_below = np.arange(1, 11)
    blended = starts_at_or_below * decades[:-1].sum(axis=0) + (10 - starts_at_or_below) * decades[1:].sum(
        axis=0
    )
    return np.asarray(100 * blended / blended.sum())


def myers_index(people: Floats) -> float:
    """Myers's index: the least per cent of people who gave the wrong final digit, from 0 to 90.

        M = (sum over the ten digits of |blended per cent - 10|) / 2

    The SINGAGE males give 23.6. That spreadsheet prints twice 23.7: it does not halve the sum, and all its
    ten counts end at 89.
    """
    return float(np.abs(blended_shares(people) - 10).sum() / 2)


def myers_by_chance(sample_size: float) -> float:
    """The mean of Myers's index in samples of this size whose ages are all true.

    Each digit's share is nearly normal with variance 0.1 x 0.9 / n, and the mean distance of a normal from
    its centre is its standard deviation times the root of 2 / pi.
    """
    return float(10 * 100 * np.sqrt(2 / np.pi * 0.09 / sample_size) / 2)


def whipple_by_chance(people: Floats, squared_weights: Floats) -> float:
    """How far chance can move Whipple's index, at 95%, where a fifth of true ages end in 0 or 5.

    >>> round(whipple_by_chance(np.full(100, 10.0), np.full(100, 10.0)), 1)
    19.6
    """
    inverse_size = ratio(squared_weights[WHIPPLE_AGES].sum(), people[WHIPPLE_AGES].sum() ** 2)
    return float(Z_95 * 500 * np.sqrt(0.2 * 0.8 * inverse_size))
