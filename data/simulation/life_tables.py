"""The survival that the simulation used, as a dataset's `survival` table and as a life table to import."""

from itertools import product

import numpy as np
import pyarrow as pa

from data.library.format import OLDEST_CHILD
from data.simulation.births import OUTSIDE_MARRIAGE, child_mortality_factors, simulate_births
from data.simulation.lives import simulate_lives
from data.simulation.mortality import ADULT
from data.simulation.parameters import PLACE_TYPES, SOCIAL_CLASSES
from data.simulation.world import World

OLDEST_MOTHER = 65
_PILOT_PAIRS = 200_000
_WITHIN_YEAR = (np.arange(200) + 0.5) / 200

Group = tuple[str | None, str | None]


def survival_table(world: World) -> pa.Table:
    """Rows for `survival`. Adult mortality is the same everywhere, so only children have rows by group."""
    rows = [
        (*group, "child", age, 0, probability)
        for group, (both_sexes, _) in _child_survival(world).items()
        for age, probability in enumerate(both_sexes)
    ]
    for age, back in product(range(ADULT, OLDEST_MOTHER + 1), range(OLDEST_CHILD + 2)):
        rows.append((None, None, "woman", age, back, _adult_survival(world, age + 0.5, back, male=False)))
    names = ("place_type", "social_class", "kind", "age", "years_back", "probability")
    return pa.table(
        {"year": [world.year] * len(rows)} | dict(zip(names, zip(*rows, strict=True), strict=True))
    )


def life_table(world: World) -> pa.Table:
    """Lx by group. Children have the survival of their own cohorts, and adults the rates of recent years."""

    def adult_years(male: bool) -> np.ndarray:
        # A woman who is 2.5 years past an age at the census lived through it in the middle of the last five.
        ages = np.arange(ADULT, OLDEST_MOTHER + 1) + 0.5
        survival = world.mortality.survival
        return np.cumprod(survival(-ages - 2, ages, male) / survival(-ages - 2, ages - 1, male))

    women, men = adult_years(male=False), adult_years(male=True)
    tables = []
    for (place_type, social_class), (both_sexes, girls) in _child_survival(world).items():
        ages = range(OLDEST_MOTHER + 1)
        columns = {
            "year": [world.year] * len(ages),
            "place_type": pa.array([place_type] * len(ages), pa.string()),
            "social_class": pa.array([social_class] * len(ages), pa.string()),
            "age": list(ages),
            "Lx": np.append(both_sexes, both_sexes[-1] * (women + men) / 2).round(6),
            "Lx_female": np.append(girls, girls[-1] * women).round(6),
        }
        tables.append(pa.table(columns))
    return pa.concat_tables(tables)


def _adult_survival(world: World, age: float, years_back: int, male: bool) -> float:
    now, before = world.mortality.survival(-age, [age, age - years_back], male)
    return float(now / before)


def _child_survival(world: World) -> dict[Group, tuple[np.ndarray, np.ndarray]]:
    """The share of births alive at each census age, for both sexes and for girls. None stands for all."""
    ages = np.arange(OLDEST_CHILD + 1)[:, None] + _WITHIN_YEAR
    factors = child_mortality_factors(world)[..., None, None]
    girls, boys = (
        world.mortality.survival(-ages, ages, male, factors).mean(axis=-1) for male in (False, True)
    )
    both_sexes = girls + world.parameters["population/boys_share"] * (boys - girls)
    births = _birth_shares(world)
    survival = {}
    for place, social_class in product((None, *PLACE_TYPES), (None, *SOCIAL_CLASSES)):
        weights = births.copy()
        if place:
            weights[np.array(PLACE_TYPES) != place] = 0
        if social_class:
            # Only wives have a class, so a class's table is for legitimate children.
            weights[:, np.array(SOCIAL_CLASSES) != social_class] = 0
            weights[:, :, 0] = 0
        weights /= weights.sum()
        survival[place, social_class] = (
            np.tensordot(weights, both_sexes, 3),
            np.tensordot(weights, girls, 3),
        )
    return survival


def _birth_shares(world: World) -> np.ndarray:
    """Recent births by place type, class and legitimacy in a pilot run, to weight the groups' tables."""
    rng = np.random.default_rng(world.year)
    lives = simulate_lives(world, rng, _PILOT_PAIRS)
    births = simulate_births(world, rng, lives)
    recent = np.abs(births.born + 2.5) < 5
    mother, legitimate = births.mother[recent], births.union[recent] != OUTSIDE_MARRIAGE
    counts = np.ones_like(child_mortality_factors(world))
    np.add.at(
        counts, (world.areas.place[lives.area[mother]], lives.social_class[mother], legitimate.astype(int)), 1
    )
    return counts
