"""A linked batch's wives and children, with what each takes from a husband or a mother."""

from collections.abc import Iterable

import numpy as np

from data.importing.counting.answers import Blank
from data.importing.linking.sql import OLDEST_MOTHER, YOUNGEST_MOTHER
from data.importing.planning.values import DASH
from data.importing.reading.arrays import MISSING, Array, Columns, at, coalesce, starts
from data.importing.reading.records import ANSWERS, FEMALE, MALE, Fault
from data.library.format import (
    BAND,
    GAP_BIRTH_AGES,
    GAP_CHILD_AGES,
    LINKS,
    LONGEST_GAP,
    OLDEST_CHILD,
    SAMPLES,
)
from data.library.groups import STANDARD_GROUPS

YOUNGEST_BRIDE = 14
KEPT, LINKED = SAMPLES.index("kept"), LINKS.index("linked")
_DATED = [KEPT, SAMPLES.index("children_inconsistent")]  # Their years married are known and plausible.
# The answers on child survival are kept for wives under this age, married for less than this.
SURVIVAL_AGE, SURVIVAL_YEARS = 45, 15
_WOMAN_RANK, _RANK_STEP = 200, 2**16


def families_of(people: Columns, by_wife: dict[str, bool]) -> tuple[Columns, Columns, Columns]:
    """The groups that everyone counts in, the wives and the children. The last two have their `row`.

    `by_wife` has each group's column, and whether a couple takes the wife's value. A man keeps his own.
    """
    is_counted = people["fault"] == Fault.none
    is_woman = is_counted & (people["sex"] == FEMALE)
    rows = np.flatnonzero(is_woman & people["has_spouse"])
    husbands = people["spouse_row"][rows].astype(np.intp)
    husbands[at(people["sex"], husbands) == FEMALE] = MISSING

    groups = {name: people[name] for name in ("year", *by_wife)}
    for name in (name for name, is_hers in by_wife.items() if not is_hers):
        groups[name] = np.where(people["sex"] == MALE, people[name], MISSING)
        groups[name][rows] = at(people[name], husbands)
    wives = {name: values[rows] for name, values in groups.items()} | _marriages(people, rows, husbands)
    children = _children(people, is_counted, is_woman, groups, by_wife)

    mothers = np.full(len(is_woman), MISSING, np.int32)
    mothers[rows] = np.arange(len(rows))
    mothers = at(mothers, children["mother_row"]).astype(np.intp)  # Among the wives.
    _drop_false_dashes(wives, mothers[mothers != MISSING])
    children["mother_sample"] = at(wives["sample"], mothers)
    is_recent = wives["is_asked"] & (wives["age"] < SURVIVAL_AGE) & (wives["years_married"] < SURVIVAL_YEARS)
    is_dated = np.isin(wives["sample"], _DATED)
    years_married = at(np.where(is_dated, wives["years_married"], MISSING), mothers)
    is_older = (years_married != MISSING) & (children["child_age"] > years_married)
    children["is_before_marriage"] = is_older & (children["child_age"] < 5)
    children["has_answers"] = at(np.where(is_recent, wives["children_living"], MISSING), mothers) != MISSING
    children["wife"] = mothers
    _mark_blanks(wives, people)
    return groups, wives, children


def sibling_gaps(children: Columns, keys: Iterable[str]) -> Columns:
    """The children who are followed to their next sibling, each with its `gap` and its other `keys`."""
    of_wives = np.flatnonzero((children["wife"] != MISSING) & (children["child_age"] < GAP_CHILD_AGES.stop))
    wife, age = children["wife"][of_wives], children["child_age"][of_wives]
    # Each wife has a slot for every age, which holds one of her children of that age.
    slot = wife * GAP_CHILD_AGES.stop + age
    slots = np.full((wife.max(initial=0) + 1) * GAP_CHILD_AGES.stop, MISSING, np.int32)
    slots[slot] = of_wives

    birth_age = children["mother_age"][of_wives] - age
    is_followed = (
        (age >= GAP_CHILD_AGES.start)
        & (birth_age >= GAP_BIRTH_AGES.start)
        & (birth_age < GAP_BIRTH_AGES.stop)
    )
    rows, slot = of_wives[is_followed], slot[is_followed]
    gap = np.full(len(rows), MISSING, np.int8)
    for years in range(LONGEST_GAP, 0, -1):
        gap[slots[slot - years] != MISSING] = years
    gap[slots[slot] != rows] = 0
    followed = {name: children[name][rows] for name in children.keys() & {*keys, "weight"}}
    return followed | {"birth_age_from": birth_age[is_followed] // BAND * BAND, "gap": gap}


def _marriages(people: Columns, rows: Array, husbands: Array) -> Columns:
    """The answers on a marriage may be on the husband's line, and a dash for children may mean none."""
    hers = {name: people[name][rows] for name in ("age", *ANSWERS)}
    his = {name: at(people[name], husbands) for name in hers}
    her_born, his_born = hers["children_born"], his["children_born"]
    is_his = (her_born < 0) & (
        (his_born >= 0) | ((his_born == DASH) & (her_born == MISSING) & (his["years_married"] != MISSING))
    )
    born, living, dead = (np.where(is_his, his[name], hers[name]) for name in ANSWERS[1:])
    age, years = hers["age"], coalesce(hers["years_married"], his["years_married"])
    most, alive, died = np.maximum(living, dead), np.maximum(living, 0), np.maximum(dead, 0)
    has_living, has_dead = living != MISSING, dead != MISSING
    sample = _first_of(
        SAMPLES,
        "kept",
        duration_missing=years == MISSING,
        age_at_marriage_implausible=age - years < YOUNGEST_BRIDE,
        children_inconsistent=(born >= 0)
        & ((most > born) | (has_living & has_dead & (alive + died != born))),
    )
    wives = {name: people[name][rows] for name in people.keys() & {"weight", "answer_weight"}}
    is_asked = sample == KEPT
    if wives:
        is_asked &= wives.setdefault("answer_weight", wives["weight"]) > 0
    is_dash = born == DASH
    born[is_dash] = np.where(most[is_dash] > 0, MISSING, 0)
    survivors = np.where(has_living | (born == 0), alive, np.where(has_dead, born - died, MISSING))
    has_gap = his["age"] != MISSING
    return wives | {
        "row": rows,
        "age": age,
        "gap": np.where(has_gap, his["age"] - age, 0),
        "has_gap": has_gap,
        "years_married": years,
        "marriage_age": age - years,
        "sample": sample,
        "is_asked": is_asked,
        "children_born": born,
        "children_living": np.where(born == MISSING, MISSING, survivors),
        "is_blank": (born == MISSING) & (most <= 0) & ~is_dash,
        "is_dash": is_dash,
        "is_living_dash": (living == DASH) & ~has_dead,
    }


def _drop_false_dashes(wives: Columns, mothers: Array) -> None:
    """A dash beside a wife who has a child at home was no answer."""
    wives["children_born"][mothers[wives["is_dash"][mothers]]] = MISSING
    wives["children_living"][mothers[(wives["is_dash"] | wives["is_living_dash"])[mothers]]] = MISSING


def _mark_blanks(wives: Columns, people: Columns) -> None:
    wives["blank"] = np.full(len(wives["row"]), Blank.no, np.int8)
    if len(blanks := np.flatnonzero(wives["is_blank"] & wives["is_asked"])):
        is_mother = np.isin(wives["row"][blanks], people["mother_row"][~people["step"]], kind="table")
        wives["blank"][blanks] = np.where(is_mother, Blank.mother, Blank.without_child_at_home)


def _children(
    people: Columns, is_counted: Array, is_woman: Array, groups: Columns, by_wife: dict[str, bool]
) -> Columns:
    """`mother_row` is missing unless the link is counted."""
    rows = np.flatnonzero(is_counted & (people["age"] <= OLDEST_CHILD))
    mothers, age = people["mother_row"][rows].astype(np.intp), people["age"][rows]
    mother_age = at(people["age"], mothers)
    fits = (
        is_woman[mothers.clip(0)]
        & (mother_age - age >= YOUNGEST_MOTHER)
        & (mother_age - age <= OLDEST_MOTHER)
    )
    link = _first_of(
        LINKS,
        "age_implausible",
        no_mother=mothers == MISSING,
        step_or_adopted=people["step"][rows],
        linked=fits,
    )
    unlinked = np.flatnonzero(link != LINKED)
    mothers[unlinked] = mother_age[unlinked] = MISSING
    children = {name: people[name][rows] for name in people.keys() & {"year", "weight"}}
    for name, is_hers in by_wife.items():
        children[name] = at(groups[name], mothers)
        if is_hers:
            own = people[name] if name in STANDARD_GROUPS else _of_elders(people, is_counted, name)
            children[name][unlinked] = own[rows[unlinked]]
    of_mother = {
        "mother_row": mothers,
        "mother_age": mother_age,
        "mother_status": at(people["status"], mothers),
    }
    return children | of_mother | {"row": rows, "child_age": age, "link": link}


def _of_elders(people: Columns, is_counted: Array, group: str) -> Array:
    """A child's own literacy or birthplace says little of its mother's.

    Without her, it takes the value of the oldest woman in the household, or else of the oldest person.
    """
    age, values, household = people["age"], people[group], people["household"]
    rank = (age + _WOMAN_RANK * ((age >= YOUNGEST_MOTHER) & (people["sex"] == FEMALE))).astype(np.int32)
    # Ties are broken by value, so that the order of the rows does not matter.
    ranked = np.where(is_counted & (values != MISSING), rank * _RANK_STEP + values, MISSING)
    best = np.maximum.reduceat(ranked, np.flatnonzero(starts(household)))
    return np.where(best == MISSING, MISSING, best % _RANK_STEP)[household]


def _first_of(names: tuple[str, ...], otherwise: str, **tests: Array) -> Array:
    """For each row, the position in `names` of the first test that holds."""
    return np.select(
        list(tests.values()), [np.int8(names.index(name)) for name in tests], np.int8(names.index(otherwise))
    )
