"""Finding families by surname, age and order, in a census that gives no relationships."""

import numpy as np
from rapidfuzz.distance import JaroWinkler
from rapidfuzz.process import cpdist

from data.importing.linking.sql import ALIKE, OLDEST_MOTHER, REACH, YOUNGEST_MOTHER
from data.importing.reading.arrays import MISSING, Array, Columns
from data.importing.reading.records import FEMALE, MALE, MARRIED, UNKNOWN, Fault
from data.library.format import OLDEST_CHILD

COUPLE = "man and woman of one surname, on adjacent lines"
WIFE_ABOVE, WOMAN_ABOVE = "wife above, of the same surname", "woman above, of the same surname"
NO_MOTHER = "unlinked: no possible mother"
_YOUNGEST_WIFE, _YOUNGEST_HUSBAND = 16, 19
_MOST_OLDER, _MOST_YOUNGER = 15, 24  # A wife, than her husband. A younger one is more likely his daughter.


def link_by_surname(people: Columns) -> None:
    """Set `spouse_row`, `mother_row` and `rule`."""
    people["rule"] = np.full(len(people["age"]), None)
    _pair_couples(people)
    _find_mothers(people)


def _are_kin(people: Columns, ones: Array, others: Array) -> Array:
    """Whether the two of each pair share a household and, but for its spelling, a surname."""
    is_housed = (others >= 0) & (people["fault"][ones] < Fault.household)
    is_housed &= (people["household"][ones] == people["household"][others]) & (
        people["fault"][others] < Fault.household
    )
    names, other_names = people["surname"][ones], people["surname"][others]
    is_named = is_housed & names.astype(bool) & other_names.astype(bool)
    are_kin = is_named & (names == other_names)
    if len(unlike := np.flatnonzero(is_named & ~are_kin)):
        likeness = cpdist(
            names[unlike], other_names[unlike], scorer=JaroWinkler.similarity, processor=str.lower
        )
        are_kin[unlike] = likeness >= ALIKE
    return are_kin


def _pair_couples(people: Columns) -> None:
    age, sex, status = people["age"], people["sex"], people["status"]
    may_be_married = (status == MARRIED) | (status == UNKNOWN)
    women = np.flatnonzero((sex == FEMALE) & (age >= _YOUNGEST_WIFE) & may_be_married)
    men = women - 1
    is_couple = _are_kin(people, women, men) & (sex[men] == MALE) & (age[men] >= _YOUNGEST_HUSBAND)
    women, men = women[is_couple & may_be_married[men]], men[is_couple & may_be_married[men]]

    gap, next_line = age[men] - age[women], np.minimum(women + 1, len(age) - 1)
    has_child = _are_kin(people, next_line, women) & _could_bear(age[women], age[next_line])
    has_child &= age[next_line] <= OLDEST_CHILD
    # A man under a parent of his name, with a woman under him, is more likely her brother than her husband.
    under_parent = np.zeros(len(men), bool)
    for above in (men - distance for distance in range(1, 6)):
        under_parent |= _are_kin(people, men, above) & (age[above] - np.maximum(age[men], age[women]) >= 16)
    is_likely = (gap >= -_MOST_OLDER) & ((gap <= _MOST_YOUNGER) | has_child | (age[women] >= 35))
    is_likely &= ~under_parent | (has_child & (age[women] - age[next_line] >= 18) & (age[next_line] < 5))
    is_stated = (status[women] == MARRIED) & (status[men] == MARRIED)
    women, men = women[is_likely | is_stated], men[is_likely | is_stated]
    people["spouse_row"][women], people["spouse_row"][men] = men, women
    people["rule"][np.concatenate([women, men])] = COUPLE


def _could_bear(her_age: Array, childs_age: Array) -> Array:
    gap = her_age - childs_age
    return (gap >= YOUNGEST_MOTHER) & (gap < OLDEST_MOTHER) & (childs_age != MISSING)


def _find_mothers(people: Columns) -> None:
    """The nearest wife above who fits, or else the first woman who does, who is not the child's sister."""
    age, mothers = people["age"], people["mother_row"]
    children = np.flatnonzero((age >= 0) & (age <= OLDEST_CHILD) & (people["fault"] < Fault.household))
    people["rule"][children] = NO_MOTHER
    for distance in range(1, REACH + 1):
        children = children[children >= distance]
        children = children[people["household"][children - distance] == people["household"][children]]
        women = children - distance
        fits = (people["sex"][women] == FEMALE) & _could_bear(age[women], age[children])
        fits[fits] = _are_kin(people, children[fits], women[fits])
        is_wife = fits & (people["spouse_row"][women] != MISSING)
        # A woman further up replaces a nearer one if she could be the mother of both.
        nearer = mothers[children]
        is_taken = is_wife | (fits & ((nearer == MISSING) | (age[women] - age[nearer] >= YOUNGEST_MOTHER)))
        mothers[children[is_taken]] = women[is_taken]
        people["rule"][children[is_taken]] = np.where(is_wife[is_taken], WIFE_ABOVE, WOMAN_ABOVE).tolist()
        children = children[~is_wife]
