"""What people tell the census: the truth in completed years, or the faults that real returns show."""

from dataclasses import dataclass

import numpy as np

from data.simulation.draws import chance
from data.simulation.persons import NOT_ASKED, Persons
from data.simulation.world import World

HEAPING_FROM = 23


@dataclass(frozen=True)
class GivenAnswers:
    age: np.ndarray
    years_married: np.ndarray
    children_born: np.ndarray
    children_living: np.ndarray


def give_answers(world: World, rng: np.random.Generator, persons: Persons) -> GivenAnswers:
    age, years_married = np.floor(persons.age).astype(int), np.floor(persons.years_married).astype(int)
    if not world.misreporting:
        return GivenAnswers(age, years_married, persons.children_born, persons.children_living)
    faulty = (years_married != NOT_ASKED) & (
        rng.random(len(age)) < world.parameters["misreporting/faulty_answers"]
    )
    blank, age_for_duration, miscounted = (
        faulty & kind for kind in rng.integers(3, size=len(age)) == np.c_[:3]
    )
    stated_age = _misstate_ages(world, rng, persons.age)
    stated_years = _misstate_durations(world, rng, years_married, persons.social_class)
    return GivenAnswers(
        stated_age,
        np.select([blank, age_for_duration], [NOT_ASKED, stated_age], stated_years),
        persons.children_born,
        np.where(miscounted, persons.children_born + 1, persons.children_living),
    )


def _misstate_ages(world: World, rng: np.random.Generator, exact: np.ndarray) -> np.ndarray:
    parameters, age = world.parameters, np.floor(exact).astype(int)
    draw, heaping = rng.random(len(age)), parameters.curve("misreporting/heaping_by_year", world.year)
    adult = age >= HEAPING_FROM
    nearly_older = (age < 2) & (exact - age > 0.75)
    return np.select(
        [
            adult & (draw < heaping / 2) & (age % 10 != 5),
            adult & (draw < heaping),
            nearly_older & (draw < parameters["misreporting/infants_rounded_up"]),
        ],
        [_nearest(age, 10), _nearest(age, 5), age + 1],
        age,
    )


def _misstate_durations(
    world: World, rng: np.random.Generator, years: np.ndarray, social_class: np.ndarray
) -> np.ndarray:
    parameters = world.parameters
    short = parameters["misreporting/short_marriage"]
    overstated = (years != NOT_ASKED) & (years < short)
    overstated &= chance(rng, parameters.by_class("overstating")[social_class])
    heaped = (years > short) & (np.abs(years - _nearest(years, 10)) == 1)
    heaped &= rng.random(len(years)) < parameters["misreporting/duration_heaping"]
    return np.select([overstated, heaped], [years + 1, _nearest(years, 10)], years)


def _nearest(values: np.ndarray, step: int) -> np.ndarray:
    return (values + step // 2) // step * step
