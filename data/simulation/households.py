"""Put people into households, and name each one's relationship to the head.

A family is a couple or a lone person, with any children. Its anchor is the wife, or the lone person. A family
either heads a household or is the guest of one that does, in the same area.
"""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from data.simulation.draws import NOBODY, chance, match, pick
from data.simulation.mortality import ADULT, LONGEST_LIFE
from data.simulation.persons import MARRIED, NOT_ASKED, SINGLE, WIDOWED, GrownChildren, Persons
from data.simulation.world import World

GRANDMOTHERS = (45, 75)
MIDDLE_AGED = (25, 55)
OLD = 60
GENERATION = 20
NEWLY_WED = 6


class Tie(IntEnum):
    """What a family's anchor is to the household, in the order that a census page lists them."""

    HEAD = 0
    CHILD = 1
    STEPCHILD = 2
    GRANDCHILD = 3
    PARENT = 4
    SIBLING = 5
    NEPHEW = 6
    NURSE_CHILD = 7
    LODGER = 8
    SERVANT = 9


HUSBAND, WIFE, ALONE, CHILD, STEPCHILD = range(5)
# The words for a husband, a wife, a lone anchor and a child (female/male where they differ).
_WORDS = {
    Tie.HEAD: ("head", "wife", "head", "daughter/son"),
    Tie.CHILD: ("son-in-law", "daughter", "daughter/son", "granddaughter/grandson"),
    Tie.STEPCHILD: ("son-in-law", "stepdaughter", "stepdaughter/stepson", "granddaughter/grandson"),
    Tie.GRANDCHILD: ("", "", "granddaughter/grandson", ""),
    Tie.PARENT: ("", "", "mother/father", "sister/brother"),
    Tie.SIBLING: ("brother-in-law", "sister", "sister/brother", "niece/nephew"),
    Tie.NEPHEW: ("", "", "niece/nephew", ""),
    Tie.NURSE_CHILD: ("", "", "nurse child", ""),
    Tie.LODGER: ("lodger", "lodger", "lodger", "lodger"),
    Tie.SERVANT: ("", "", "servant", ""),
}
_WORD_TABLE = [
    [(word.split("/")[0], word.split("/")[-1]) for word in (*words, words[CHILD])]
    for words in _WORDS.values()
]
_WORD_TABLE[Tie.HEAD][STEPCHILD] = ("stepdaughter", "stepson")
RELATIONSHIPS, _WORD_CODES = np.unique(_WORD_TABLE, return_inverse=True)


@dataclass(frozen=True)
class SimulatedHouseholds:
    """One entry for each of Persons."""

    order: np.ndarray  # The persons, as the census lists them.
    head: np.ndarray  # The anchor of the household's first family.
    relationship: np.ndarray  # Index into RELATIONSHIPS.
    mother: np.ndarray  # As in Persons, with grown children who live at home.


class _Lodgings:
    """Each anchor's host and tie. Everyone heads a household until placed in another."""

    def __init__(self, rng: np.random.Generator, persons: Persons) -> None:
        self.rng, self.area = rng, persons.area
        self.host = np.arange(len(persons.age))
        self.tie = np.full(len(persons.age), Tie.HEAD)

    @property
    def unplaced(self) -> np.ndarray:
        return self.tie == Tie.HEAD

    def place(self, guests: np.ndarray, hosts: np.ndarray, tie: Tie, anywhere: bool = False) -> None:
        """Send each of the `guests` who is still unplaced to any of the `hosts` in the same area."""
        seekers, offers = np.flatnonzero(guests & self.unplaced), np.flatnonzero(hosts)
        area = np.zeros_like(self.area) if anywhere else self.area
        found = pick(self.rng, area[seekers], offers, area[offers])
        self.host[seekers[found != NOBODY]] = found[found != NOBODY]
        self.tie[seekers[found != NOBODY]] = tie


def form_households(
    world: World, rng: np.random.Generator, persons: Persons, grown: GrownChildren
) -> SimulatedHouseholds:
    parameters, age, index = world.parameters, persons.age, np.arange(len(persons.age))
    coupled, dependent = persons.spouse != NOBODY, persons.parent != NOBODY
    anchor = np.select([coupled & persons.male, dependent], [persons.spouse, persons.parent], index)
    adult = (anchor == index) & (age >= ADULT) & ~persons.servant
    sharing = np.where(
        coupled,
        parameters.curve("households/sharing_by_age", age),
        parameters.curve("households/lone_sharing_by_age", age),
    )
    single = adult & (persons.status == SINGLE)
    guest = adult & (chance(rng, sharing) | (persons.male & ~coupled & (persons.status == MARRIED)))
    head = adult & ~guest & ~single
    with_kin = guest & (rng.random(len(age)) < parameters["households/with_kin"])
    stays_home = single & chance(rng, parameters.curve("households/at_home_by_age", age))

    lodgings = _Lodgings(rng, persons)
    mother = persons.mother.copy()
    seekers = np.flatnonzero(stays_home | (with_kin & ~persons.male & ~single))
    found = _find_mothers(rng, persons, grown, seekers, head)
    seekers, found = seekers[found != NOBODY], found[found != NOBODY]
    lodgings.host[seekers] = mother[seekers] = grown.mother[found]
    lodgings.tie[seekers] = np.where(
        grown.stepchild[found] & coupled[mother[seekers]], Tie.STEPCHILD, Tie.CHILD
    )

    middle_aged = head & _between(age, MIDDLE_AGED)
    lodgings.place(
        with_kin & (persons.status == WIDOWED) & (age > OLD),
        middle_aged & (age < OLD - GENERATION),
        Tie.PARENT,
    )
    lodgings.place(with_kin & (age < MIDDLE_AGED[1]), middle_aged, Tie.SIBLING)
    lodgings.place(guest | (single & (age < MIDDLE_AGED[0])), head, Tie.LODGER)
    keeps_servants = chance(rng, parameters.by_class("keeping_servants")[persons.social_class])
    lodgings.place(persons.servant, head & keeps_servants & (persons.social_class != NOT_ASKED), Tie.SERVANT)
    lodgings.place(persons.servant, head, Tie.SERVANT)
    _place_children(world, lodgings, persons, head, (age < ADULT) & ~dependent)
    # A very small area may have no household to take them in.
    lodgings.place(persons.servant, head, Tie.SERVANT, anywhere=True)
    lodgings.place((age < ADULT) & ~dependent, head, Tie.NURSE_CHILD, anywhere=True)

    role = np.select(
        [coupled & persons.male, coupled, dependent & persons.stepchild & coupled[anchor], dependent],
        [HUSBAND, WIFE, STEPCHILD, CHILD],
        ALONE,
    )
    tie, household = lodgings.tie[anchor], lodgings.host[anchor]
    relationship = _WORD_CODES[tie, role, persons.male.astype(np.intp)]
    return SimulatedHouseholds(
        _listing_order(persons, household, anchor, tie, role), household, relationship, mother
    )


def _between(age: np.ndarray, limits: tuple[int, int]) -> np.ndarray:
    return (age >= limits[0]) & (age < limits[1])


def _find_mothers(
    rng: np.random.Generator, persons: Persons, grown: GrownChildren, seekers: np.ndarray, head: np.ndarray
) -> np.ndarray:
    """Identify adults with grown children of the same area, age and sex. Returns indices into `grown`."""

    def key(area: np.ndarray, age: np.ndarray, male: np.ndarray) -> np.ndarray:
        return (area * (LONGEST_LIFE + 1) + age.astype(np.intp)) * 2 + male

    offers = np.flatnonzero(head[grown.mother])
    return match(
        rng,
        key(persons.area[seekers], persons.age[seekers], persons.male[seekers]),
        offers,
        key(persons.area[grown.mother[offers]], grown.age[offers], grown.male[offers]),
    )


def _place_children(
    world: World, lodgings: _Lodgings, persons: Persons, head: np.ndarray, parentless: np.ndarray
) -> None:
    """Find a home for the children who are with neither their mother nor a widowed father."""
    parameters, age = world.parameters, persons.age
    # A remarried father is now someone's second husband: his children are the head's, but not the wife's.
    late_brides = head & (persons.spouse != NOBODY) & _between(age - persons.years_married, (30, 50))
    for years in range(NEWLY_WED, 0, -1):
        stepmothers = late_brides & (persons.years_married < years)
        lodgings.place(parentless & persons.father_remarried & (age >= years), stepmothers, Tie.CHILD)
    draw = lodgings.rng.random(len(age))
    grandparents = parameters["households/with_grandparents"]
    kin = grandparents + parameters["households/with_aunt"]
    lodgings.place(parentless & (draw < grandparents), head & _between(age, GRANDMOTHERS), Tie.GRANDCHILD)
    lodgings.place(parentless & (draw < kin), head & _between(age, MIDDLE_AGED), Tie.NEPHEW)
    lodgings.place(parentless, head, Tie.NURSE_CHILD)


def _listing_order(
    persons: Persons, household: np.ndarray, anchor: np.ndarray, tie: np.ndarray, role: np.ndarray
) -> np.ndarray:
    """By area and household. The head's children follow eldest first, and a guest family stays together."""
    heads_child = (tie == Tie.HEAD) & (role >= CHILD)
    section = np.where(heads_child | (tie == Tie.STEPCHILD), Tie.CHILD, tie)
    family_age = np.where(heads_child, persons.age, persons.age[anchor])
    days_old = (family_age * 365).astype(np.intp)
    keys = (persons.area[household], household, section, days_old.max() - days_old, np.minimum(role, CHILD))
    keys_then_age = (*keys, LONGEST_LIFE - persons.age.astype(np.intp))
    # One packed key sorts several times faster than six separate ones.
    return np.argsort(np.ravel_multi_index(keys_then_age, [key.max() + 1 for key in keys_then_age]))
