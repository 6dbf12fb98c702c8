"""Who is alive and in the country on census night, and who is with a spouse or a parent."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from data.simulation.births import FIRST_MARRIAGE, OUTSIDE_MARRIAGE, SECOND_MARRIAGE, SimulatedBirths
from data.simulation.draws import NOBODY, between, chance
from data.simulation.lives import Lives
from data.simulation.mortality import ADULT
from data.simulation.world import World

MARITAL_STATUSES = ("single", "married", "widowed")
SINGLE, MARRIED, WIDOWED = range(3)
NOT_ASKED = -1


@dataclass(frozen=True)
class Persons:
    """One entry a person. `spouse`, `mother` and `parent` are indices into these arrays, or NOBODY."""

    male: np.ndarray
    age: np.ndarray  # Exact.
    area: np.ndarray
    status: np.ndarray
    social_class: np.ndarray  # A man's own, or a married woman's husband's; otherwise NOT_ASKED.
    spouse: np.ndarray
    mother: np.ndarray
    parent: np.ndarray  # Whom a child lives with: its mother or its widowed father.
    stepchild: np.ndarray  # Of the mother's present husband.
    father_remarried: np.ndarray
    servant: np.ndarray
    years_married: np.ndarray  # Exact. This and the next two describe a wife's present marriage.
    children_born: np.ndarray
    children_living: np.ndarray


@dataclass(frozen=True)
class GrownChildren:
    """The living children, aged 15 and over, of the women in Persons."""

    mother: np.ndarray
    age: np.ndarray
    male: np.ndarray
    stepchild: np.ndarray


_DEFAULTS: dict[str, Any] = {
    "status": SINGLE,
    **dict.fromkeys(("spouse", "mother", "parent"), NOBODY),
    **dict.fromkeys(("stepchild", "father_remarried", "servant"), False),
    **dict.fromkeys(("social_class", "years_married", "children_born", "children_living"), NOT_ASKED),
}


def enumerate_persons(
    world: World, rng: np.random.Generator, lives: Lives, births: SimulatedBirths
) -> tuple[Persons, GrownChildren]:
    """Women, then men, then children. Adults come from the pairs, and children only from their births."""
    wed, rewed = lives.wedding < 0, lives.second_wedding < 0
    he_born = np.where(rewed, lives.second_born, lives.he_born)
    he_lives = np.where(rewed, lives.second_dies, np.minimum(lives.he_dies, lives.he_remarries)) > 0
    married = wed & he_lives & (lives.she_dies > 0)
    together = married & ~lives.often_away
    roaming = ~wed | (married & lives.often_away)
    status = np.select([married, wed], [MARRIED, WIDOWED], SINGLE)
    union = np.select([rewed, wed], [SECOND_MARRIAGE, FIRST_MARRIAGE], OUTSIDE_MARRIAGE)

    women = np.flatnonzero((lives.she_dies > 0) & (lives.she_born <= -ADULT))
    men = np.flatnonzero(he_lives & (he_born <= -ADULT) & ~(roaming & lives.abroad))
    woman_of, man_of = np.full((2, len(wed)), NOBODY)
    woman_of[women] = np.arange(len(women))
    man_of[men] = len(women) + np.arange(len(men))

    alive = (births.born < 0) & (births.dies > 0)
    of_present_union = births.union == union[births.mother]
    in_service = ~wed & (lives.service_starts < 0)
    still_serving = chance(rng, world.parameters.curve("migration/servants_by_age", -lives.she_born))

    def of_wives(values: np.ndarray) -> np.ndarray:
        return np.where(married, values, NOT_ASKED)[women]

    def family_size(counted: np.ndarray) -> np.ndarray:
        return of_wives(np.bincount(births.mother[counted & of_present_union], minlength=len(wed)))

    women_columns = {
        "male": False,
        "age": -lives.she_born[women],
        "area": np.where(in_service, lives.service_area, lives.area)[women],
        "status": status[women],
        "social_class": of_wives(lives.social_class),
        "spouse": np.where(together, man_of, NOBODY)[women],
        "servant": (in_service & still_serving)[women],
        "years_married": of_wives(-np.where(rewed, lives.second_wedding, lives.wedding)),
        "children_born": family_size(births.born < 0),
        "children_living": family_size(alive),
    }
    men_columns = {
        "male": True,
        "age": -he_born[men],
        "area": np.where(roaming, lives.his_area, lives.area)[men],
        "status": status[men],
        "social_class": lives.social_class[men],
        "spouse": np.where(together, woman_of, NOBODY)[men],
    }
    # A child of a single servant stays behind when she leaves.
    at_home = np.where(in_service, NOBODY, woman_of)
    widower = np.where(wed & ~married, man_of, NOBODY)
    young = np.flatnonzero(alive & (births.born > -ADULT))
    children = _children(world, rng, lives, births, young, at_home, widower, of_present_union[young])
    grown = np.flatnonzero(alive & (births.born <= -ADULT) & (woman_of[births.mother] != NOBODY))
    grown_children = GrownChildren(
        woman_of[births.mother[grown]], -births.born[grown], births.male[grown], ~of_present_union[grown]
    )
    return _stack([women_columns, men_columns, children]), grown_children


def _children(
    world: World,
    rng: np.random.Generator,
    lives: Lives,
    births: SimulatedBirths,
    young: np.ndarray,
    mother_of: np.ndarray,
    widower_of: np.ndarray,
    of_present_union: np.ndarray,
) -> dict[str, Any]:
    parameters = world.parameters
    pair, age, male = births.mother[young], -births.born[young], births.male[young]
    area, legitimate = lives.area[pair], births.union[young] != OUTSIDE_MARRIAGE
    apart = np.where(
        legitimate,
        parameters.curve("households/apart_by_age", age) * world.areas.apart[area],
        1 - parameters["illegitimacy/with_mother"],
    )
    # A girl goes into service as the adults did, and to the same places.
    servant = ~male & chance(rng, parameters.by_place("entering_service")[world.areas.place[area]])
    servant &= age > between(rng, parameters["migration/service_starts"], len(age))
    away = chance(rng, apart) | servant
    mother = np.where(away, NOBODY, mother_of[pair])
    father = np.where(away | ~legitimate, NOBODY, widower_of[pair])
    return {
        "male": male,
        "age": age,
        "area": np.where(servant, lives.service_area[pair], area),
        "mother": mother,
        "parent": np.where(mother == NOBODY, father, mother),
        "stepchild": ~of_present_union,
        "father_remarried": legitimate & ~away & (lives.he_remarries[pair] < 0),
        "servant": servant,
    }


def _stack(blocks: list[dict[str, Any]]) -> Persons:
    filled = [_DEFAULTS | block for block in blocks]
    return Persons(
        **{
            name: np.concatenate([np.broadcast_to(block[name], len(block["age"])) for block in filled])
            for name in filled[0]
        }
    )
