"""Random choices made for many people at once."""

import numpy as np

NOBODY = -1


def chance(rng: np.random.Generator, probability: np.ndarray) -> np.ndarray:
    return rng.random(len(probability)) < probability


def between(rng: np.random.Generator, limits: list[float], size: int) -> np.ndarray:
    return rng.uniform(limits[0], limits[1], size)


def weighted(rng: np.random.Generator, weights: np.ndarray, size: int) -> np.ndarray:
    """Indices into `weights`, drawn in proportion to them."""
    return np.repeat(np.arange(len(weights)), rng.multinomial(size, weights / weights.sum()))[
        rng.permutation(size)
    ]


def from_density(rng: np.random.Generator, edges: np.ndarray, density: np.ndarray, size: int) -> np.ndarray:
    """Values from a density that is constant between evenly spaced `edges`."""
    return edges[weighted(rng, density, size)] + rng.random(size) * (edges[1] - edges[0])


def pick(
    rng: np.random.Generator, keys: np.ndarray, offers: np.ndarray, offer_keys: np.ndarray
) -> np.ndarray:
    """For each key, any one of the `offers` with that key, or NOBODY."""
    ordered, first, count = _runs(keys, offers, offer_keys)
    return ordered[np.where(count > 0, first + (rng.random(len(keys)) * count).astype(np.intp), -1)]


def match(
    rng: np.random.Generator, keys: np.ndarray, offers: np.ndarray, offer_keys: np.ndarray
) -> np.ndarray:
    """As `pick`, but an offer is taken at most once."""
    shuffle = rng.permutation(len(offers))
    ordered, first, count = _runs(keys, offers[shuffle], offer_keys[shuffle])
    queue = np.argsort(keys + rng.random(len(keys)) / 2)
    turn = np.empty(len(keys), dtype=np.intp)
    turn[queue] = np.arange(len(keys)) - np.searchsorted(keys[queue], keys[queue])
    return ordered[np.where(turn < count, first + turn, -1)]


def _runs(
    keys: np.ndarray, offers: np.ndarray, offer_keys: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The offers in key order and then NOBODY; and where each key's run starts, and its length."""
    counts = np.bincount(offer_keys, minlength=keys.max(initial=0) + 1)
    ordered = np.append(offers[np.argsort(offer_keys, kind="stable")], NOBODY)
    return ordered, (np.cumsum(counts) - counts)[keys], counts[keys]
