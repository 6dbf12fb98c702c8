"""Every birth to every woman, inside and outside marriage, and when the child dies."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from data.simulation.draws import chance, from_density
from data.simulation.lives import Lives
from data.simulation.world import World

OUTSIDE_MARRIAGE, FIRST_MARRIAGE, SECOND_MARRIAGE = range(3)


@dataclass(frozen=True)
class SimulatedBirths:
    mother: np.ndarray  # Index into Lives.
    born: np.ndarray
    dies: np.ndarray
    male: np.ndarray
    union: np.ndarray  # OUTSIDE_MARRIAGE, FIRST_MARRIAGE or SECOND_MARRIAGE.


def simulate_births(world: World, rng: np.random.Generator, lives: Lives) -> SimulatedBirths:
    ages, sterile = world.parameters.points("fertility/sterile_by_age")
    last_chance = lives.she_born + np.interp(rng.random(len(lives.area)), sterile, ages)
    last_chance = np.minimum(last_chance, world.horizon)
    batches = [_outside_marriage(world, rng, lives, last_chance)]
    for union, (start, end) in enumerate(lives.marriages(), FIRST_MARRIAGE):
        batches += _within_marriage(world, rng, lives, union, start, np.minimum(end, last_chance))
    return SimulatedBirths(
        **{name: np.concatenate([vars(b)[name] for b in batches]) for name in vars(batches[0])}
    )


def child_mortality_factors(world: World) -> np.ndarray:
    """Multiples of childhood death rates, by place type, class and legitimacy (illegitimate first)."""
    parameters = world.parameters
    groups = np.outer(parameters.by_place("child_mortality"), parameters.by_class("child_mortality"))
    return groups[:, :, None] * [parameters["mortality/illegitimate"], 1.0]


def _deliver(
    world: World, rng: np.random.Generator, lives: Lives, mother: np.ndarray, born: np.ndarray, union: int
) -> SimulatedBirths:
    male = rng.random(len(mother)) < world.parameters["population/boys_share"]
    factors = child_mortality_factors(world)[:, :, int(union != OUTSIDE_MARRIAGE)]
    factor = factors[world.areas.place[lives.area[mother]], lives.social_class[mother]]
    dies = world.mortality.child_deaths(rng, born, male, factor)
    return SimulatedBirths(mother, born, dies, male, np.full(len(mother), union, dtype=np.int8))


def _within_marriage(
    world: World, rng: np.random.Generator, lives: Lives, union: int, start: np.ndarray, end: np.ndarray
) -> Iterator[SimulatedBirths]:
    """All first births, then all second births, and so on, until every couple has stopped."""
    parameters, areas = world.parameters, world.areas
    gestation = parameters["fertility/gestation"]
    group_control = (parameters.by_place("control")[areas.place] * areas.control)[lives.area]
    group_control *= parameters.by_class("control")[lives.social_class]
    slowness = rng.lognormal(0, parameters["fertility/wait_spread"], len(start))
    slowness[lives.often_away] *= parameters["fertility/absent_husband_wait"]

    def control(wives: np.ndarray, time: np.ndarray) -> np.ndarray:
        return group_control[wives] * parameters.curve("fertility/control", world.date + time)

    def next_birth(wives: np.ndarray, fertile_from: np.ndarray) -> np.ndarray:
        wait = (
            parameters.curve("fertility/wait_by_age", fertile_from - lives.she_born[wives]) * slowness[wives]
        )
        wait *= 1 + parameters["fertility/spacing"] * control(wives, fertile_from)
        return fertile_from + wait * rng.standard_exponential(len(wives)) + gestation

    wives = np.flatnonzero(start < end)
    wedding = start[wives]
    pregnant = chance(
        rng, parameters.curve("fertility/pregnant_brides_by_age", wedding - lives.she_born[wives])
    )
    due = np.where(
        pregnant, wedding + rng.triangular(0, 0.5, gestation, len(wives)), next_birth(wives, wedding)
    )
    parity = 0
    while (in_time := due < end[wives]).any():
        parity += 1
        births = _deliver(world, rng, lives, wives[in_time], due[in_time], union)
        yield births
        stopping = parameters.curve("fertility/stopping_by_parity", parity)
        goes_on = chance(rng, np.exp(-stopping * control(births.mother, births.born)))
        wives = births.mother[goes_on]
        weaned = births.born[goes_on] + rng.gamma(
            5, parameters["fertility/infertile_after_birth"] / 5, len(wives)
        )
        bereaved = births.dies[goes_on] + parameters["fertility/infertile_after_death"]
        due = next_birth(wives, np.minimum(weaned, bereaved))


def _outside_marriage(
    world: World, rng: np.random.Generator, lives: Lives, last_chance: np.ndarray
) -> SimulatedBirths:
    """Births to single women: drawn at the highest rate of any year, then thinned to their own year's."""
    parameters, areas = world.parameters, world.areas
    ages, _ = parameters.points("illegitimacy/by_age")
    edges = np.arange(ages[0], ages[-1] + 1)
    by_age = parameters.curve("illegitimacy/by_age", edges[:-1] + 0.5)
    highest = parameters.points("illegitimacy/rate")[1].max()
    by_area = parameters.by_place("illegitimacy")[areas.place] * areas.illegitimacy
    mother = np.repeat(np.arange(len(lives.area)), rng.poisson(highest * by_age.sum() * by_area[lives.area]))
    born = lives.she_born[mother] + from_density(rng, edges, by_age, len(mother))
    gestation = parameters["fertility/gestation"]
    single_until = np.minimum.reduce([lives.wedding - gestation, lives.she_dies, last_chance])
    kept = (born < single_until[mother]) & chance(
        rng, parameters.curve("illegitimacy/rate", world.date + born) / highest
    )
    order = np.lexsort((born[kept], mother[kept]))
    mother, born = mother[kept][order], born[kept][order]
    spaced = (np.diff(mother, prepend=-1) > 0) | (np.diff(born, prepend=-np.inf) > gestation)
    return _deliver(world, rng, lives, mother[spaced], born[spaced], OUTSIDE_MARRIAGE)
