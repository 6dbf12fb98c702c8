"""Splitting a difference between two products exactly among their factors."""

from itertools import combinations
from math import comb

import numpy as np

from estimators.core.arrays import Floats, ratio


def split_product(first: Floats, second: Floats) -> Floats:
    """Each factor's part of prod(second) - prod(first). The factors run along the first axis.

    A factor's part is the effect of changing it alone, averaged over every order in which the factors could
    change (the Shapley value; demographers know it from Das Gupta). So no factor is favoured, and nothing is
    left over. From 2 x 3 to 4 x 5:

    >>> split_product(np.array([2.0, 3.0]), np.array([4.0, 5.0])).tolist()
    [8.0, 6.0]
    """
    count = len(first)
    parts = np.zeros(first.shape)
    for factor in range(count):
        others = [other for other in range(count) if other != factor]
        for size in range(count):
            for changed in combinations(others, size):
                rest = np.prod([second[i] if i in changed else first[i] for i in others], axis=0)
                parts[factor] += (second[factor] - first[factor]) * rest / (count * comb(count - 1, size))
    return parts


def split_chain(first: Floats, second: Floats) -> tuple[Floats, Floats]:
    """Split the change in the last row's sum, where each row holds a wider population's rates by age.

    The last row is the first row times the ratio of each row to the one before. Returns the part due to the
    first row and to each ratio, and then the change at ages where some ratio is undefined. A third axis
    may hold draws of the same rates.
    """
    factors = [np.vstack([rates[:1], ratio(rates[1:], rates[:-1])]) for rates in (first, second)]
    defined = np.isfinite(factors).all(axis=(0, 1)).reshape(first.shape[1], -1).all(axis=1)
    parts = split_product(factors[0][:, defined], factors[1][:, defined]).sum(axis=1)
    return parts, (second[-1] - first[-1])[~defined].sum(axis=0)
