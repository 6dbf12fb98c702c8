"""Small made-up populations for testing the estimators."""

import numpy as np

from estimators.own_children.counts import (
    AGES,
    CHILD_AGES,
    DURATIONS,
    Assumptions,
    Counts,
    Kind,
    Survival,
    Weighted,
)
from estimators.own_children.population import Population
from estimators.own_children.rates import estimate_fertility


def fertility(counts, variant, survival=None, standard=None, **assumptions):
    population = Population(counts, survival or Survival(), Assumptions(**assumptions), standard)
    return estimate_fertility(population, variant)


def full_count(n):
    return Weighted(n, n.copy())


def random_counts(seed, size=200.0, weight=1.0):
    """Random counts around a late-marrying population with `size` women of each age."""
    generator = np.random.default_rng(seed)
    ages = np.arange(AGES)

    def adults(median_age):
        married = 0.85 / (1 + np.exp((median_age - ages) / 2.5))
        expected = np.zeros((len(Kind), AGES))
        expected[Kind.MARRIED], expected[Kind.SINGLE] = size * married, size * (1 - married)
        return generator.poisson(expected * (ages < 75)).astype(float)

    women, men = adults(24), adults(26)
    children = np.zeros((len(Kind), CHILD_AGES, AGES))
    for child_age in range(CHILD_AGES):
        at_birth = ages - child_age
        rate = (
            np.clip(0.012 * (50 - at_birth), 0, None) / (1 + np.exp((22 - at_birth) / 2)) * (at_birth >= 15)
        )
        children[Kind.MARRIED, child_age] = generator.binomial(women[Kind.MARRIED].astype(int), rate)
    durations = np.array(
        [generator.multinomial(n, np.full(DURATIONS, 1 / DURATIONS)) for n in women[Kind.MARRIED].astype(int)]
    )
    return Counts(
        *(Weighted(n * weight, n * weight**2) for n in (women, men, children)),
        unlinked=generator.poisson(size / 5, CHILD_AGES) * weight,
        durations=durations * weight,
        age_gap=2.0,
    )
