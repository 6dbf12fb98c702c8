"""Adult lives: marriage, death, remarriage and migration.

The unit is a pair: a woman and the man she would marry. Either may die first, and some pairs never wed, so
single men and women, husbands and wives, widows and widowers all come from one draw and agree in number.
Times are in years from the census, and an event that never happens is at infinity.
"""

from dataclasses import dataclass

import numpy as np

from data.simulation.draws import between, chance, from_density, weighted
from data.simulation.mortality import ADULT
from data.simulation.world import World

OLDEST_WOMAN = 100
WIDEST_GAP = 15


@dataclass(frozen=True)
class Lives:
    """One entry for each pair."""

    area: np.ndarray  # Where both grew up, and where they live if they marry.
    social_class: np.ndarray
    she_born: np.ndarray
    she_dies: np.ndarray
    he_born: np.ndarray
    he_dies: np.ndarray
    wedding: np.ndarray
    often_away: np.ndarray  # Her husband is away for much of the marriage, and on census night.
    second_wedding: np.ndarray  # Hers, as a widow.
    second_born: np.ndarray
    second_dies: np.ndarray
    # He remarries as a widower, and from then on is counted as another pair's second husband.
    he_remarries: np.ndarray
    service_starts: np.ndarray  # She lives in `service_area` from then until her wedding.
    service_area: np.ndarray
    his_area: np.ndarray  # Where he is on census night, if single or away.
    abroad: np.ndarray  # He is out of the country, if single or away.

    def marriages(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """When first and second marriages start and end."""
        return [
            (self.wedding, np.minimum(self.she_dies, self.he_dies)),
            (self.second_wedding, np.minimum(self.she_dies, self.second_dies)),
        ]


def simulate_lives(world: World, rng: np.random.Generator, pairs: int) -> Lives:
    parameters, mortality = world.parameters, world.mortality
    area = weighted(rng, world.areas.share, pairs)
    place = world.areas.place[area]
    social_class = _social_classes(world, rng, place)
    she_born = -_ages(world, rng, pairs)
    bride_age, gap = _ages_at_marriage(world, rng, she_born, place, social_class)
    he_born = she_born - gap
    she_dies = mortality.adult_deaths(rng, she_born, male=False)
    he_dies = mortality.adult_deaths(rng, he_born, male=True)

    first_death = np.minimum(she_dies, he_dies)
    never = chance(rng, parameters.curve("marriage/never_by_cohort", world.date + she_born))
    wedding = np.where(never | (first_death <= she_born + bride_age), np.inf, she_born + bride_age)
    again = np.isfinite(wedding) & chance(
        rng, parameters.curve("marriage/remarry_by_age", first_death - she_born)
    )
    remarriage = np.full(pairs, np.inf)
    remarriage[again] = first_death[again] + rng.gamma(
        3, parameters["marriage/years_to_remarry"] / 3, again.sum()
    )
    second_wedding = np.where(remarriage < she_dies, remarriage, np.inf)
    second = np.flatnonzero(np.isfinite(second_wedding))
    second_born, second_dies = np.full(pairs, np.inf), np.full(pairs, np.inf)
    second_born[second] = np.minimum(
        he_born[second] + rng.normal(0, parameters["marriage/age_gap_spread"], len(second)),
        second_wedding[second] - parameters["marriage/earliest_age_men"],
    )
    second_dies[second] = mortality.adult_deaths(
        rng, second_born[second], male=True, alive_at=second_wedding[second] - second_born[second]
    )

    enters_service = chance(rng, parameters.by_place("entering_service")[place])
    service_starts = she_born + between(rng, parameters["migration/service_starts"], pairs)
    left_home = he_born + between(rng, parameters["migration/men_leave_home"], pairs) < 0
    moved = left_home & (rng.random(pairs) < parameters["migration/men_moving"])
    return Lives(
        area=area,
        social_class=social_class,
        she_born=she_born,
        she_dies=she_dies,
        he_born=he_born,
        he_dies=he_dies,
        wedding=wedding,
        often_away=chance(rng, parameters.by_place("absent_husbands")[place]),
        second_wedding=second_wedding,
        second_born=second_born,
        second_dies=second_dies,
        he_remarries=np.where(remarriage < he_dies, remarriage, np.inf),
        service_starts=np.where(enters_service & (service_starts < wedding), service_starts, np.inf),
        service_area=_destinations(world, rng, "servants_drawn", pairs),
        his_area=np.where(moved, _destinations(world, rng, "men_drawn", pairs), area),
        abroad=left_home & (rng.random(pairs) < parameters["migration/men_abroad"]),
    )


def _ages(world: World, rng: np.random.Generator, pairs: int) -> np.ndarray:
    """Women's ages at the census, alive or not. Girls are here for the sake of their future grooms."""
    parameters = world.parameters
    edges = np.linspace(ADULT - WIDEST_GAP, OLDEST_WOMAN, 401)
    growth = np.where(
        edges[:-1] < parameters["population/older_from"],
        parameters.curve("population/younger_growth", world.year),
        parameters["population/older_growth"],
    )
    return from_density(rng, edges, np.exp(-np.cumsum(growth * np.diff(edges))), pairs)


def _social_classes(world: World, rng: np.random.Generator, place: np.ndarray) -> np.ndarray:
    social_class = np.empty(len(place), dtype=np.intp)
    for index, shares in enumerate(world.parameters.by_place("classes")):
        here = np.flatnonzero(place == index)
        social_class[here] = weighted(rng, shares, len(here))
    return social_class


def _ages_at_marriage(
    world: World, rng: np.random.Generator, she_born: np.ndarray, place: np.ndarray, social_class: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The bride's age, which is log-normal above the earliest age, and how much older the groom is."""
    parameters = world.parameters

    def group_mean(national: str, shift: str) -> np.ndarray:
        return (
            parameters[national]
            + parameters.by_place(shift)[place]
            + parameters.by_class(shift)[social_class]
        )

    mean = group_mean("marriage/mean_age", "marriage_age")
    mean += parameters.curve("marriage/mean_age_by_cohort", world.date + she_born)
    earliest, spread = parameters["marriage/earliest_age"], parameters["marriage/spread"]
    bride_age = earliest + (mean - earliest) * rng.lognormal(-(spread**2) / 2, spread, len(mean))
    gap = group_mean("marriage/age_gap", "age_gap")
    gap += parameters["marriage/age_gap_per_year_of_bride"] * (bride_age - mean)
    gap += rng.gumbel(-np.euler_gamma, 1, len(mean)) * parameters["marriage/age_gap_spread"] * 6**0.5 / np.pi
    narrowest = np.maximum(parameters["marriage/earliest_age_men"] - bride_age, -WIDEST_GAP)
    return bride_age, np.clip(gap, narrowest, WIDEST_GAP)


def _destinations(world: World, rng: np.random.Generator, draw: str, size: int) -> np.ndarray:
    return weighted(rng, world.areas.share * world.parameters.by_place(draw)[world.areas.place], size)
