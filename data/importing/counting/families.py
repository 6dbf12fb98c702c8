"""A linked batch's wives and children, with what each takes from a husband or a mother."""

import numpy as np

from data.importing.linking.sql import OLDEST_MOTHER, YOUNGEST_MOTHER
from data.importing.planning.values import DASH
from data.importing.reading.arrays import MISSING, Array, Columns, at, coalesce, starts
from data.importing.reading.records import ANSWERS, FEMALE, MALE, Fault
from data.library.format import LINKS, OLDEST_CHILD, SAMPLES
from data.library.groups import STANDARD_GROUPS

YOUNGEST_BRIDE = 14
KEPT, LINKED = SAMPLES.index("kept"), LINKS.index("linked")
# The answers on child survival are kept for wives under this age, married for less than this.
_SURVIVAL_AGE, _SURVIVAL_YEARS = 45, 15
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
    children["has_answers"] = at(wives["children_living"], mothers) != MISSING
    return groups, wives, children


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
    is_recent = is_asked & (born != MISSING) & (age < _SURVIVAL_AGE) & (years < _SURVIVAL_YEARS)
    survivors = np.where(has_living | (born == 0), alive, np.where(has_dead, born - died, MISSING))
    has_gap = his["age"] != MISSING
    return wives | {
        "row": rows,
        "age": age,
        "gap": (his["age"] - age) * has_gap,
        "has_gap": has_gap,
        "years_married": years,
        "marriage_age": age - years,
        "sample": sample,
        "is_asked": is_asked,
        "children_born": born,
        "children_living": np.where(is_recent, survivors, MISSING),
        "is_dash": is_dash,
        "is_living_dash": (living == DASH) & ~has_dead,
    }


def _drop_false_dashes(wives: Columns, mothers: Array) -> None:
    """A dash beside a wife who has a child at home was no answer."""
    wives["children_born"][mothers[wives["is_dash"][mothers]]] = MISSING
    wives["children_living"][mothers[(wives["is_dash"] | wives["is_living_dash"])[mothers]]] = MISSING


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
