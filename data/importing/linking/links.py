"""Giving a batch's records their mothers and spouses, by pointer or by rule."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field

import duckdb
import numpy as np

from data.importing.linking.by_surname import link_by_surname
from data.importing.linking.couples import RULES as COUPLE_RULES
from data.importing.linking.linker import link
from data.importing.planning.values import DASH
from data.importing.reading.arrays import MISSING, Array, Columns, digest, to_arrow
from data.importing.reading.identifiers import NOBODY
from data.importing.reading.records import (
    FEMALE,
    MALE,
    MARRIED,
    SEXES,
    SPOUSE_ABSENT,
    UNKNOWN,
    Fault,
    Kin,
    mark_repeats,
)
from data.library.format import STATUSES

_SHARED_NUMBER = "persons share a number with another in their household, so pointers to them fail"
_PERSONS = f"""
CREATE TEMP TABLE persons AS SELECT * REPLACE (
    sex::ENUM{SEXES} AS sex, status::ENUM{STATUSES} AS status,
    nullif(children_born, {DASH}) AS children_born, nullif(children_living, {DASH}) AS children_living)
FROM members"""
_ASKED_BY_RULES = (
    *("household", "sex", "age", "status", "relationship", "surname"),
    *("years_married", "times_married", "children_born", "children_living"),
)
_FOUND_BY_RULES = f"""
SELECT row, coalesce(list_position({list(SEXES)}, sex) - 1, {MISSING}) AS sex, coalesce(step, false) AS step,
    coalesce(mother_row, {MISSING}) AS mother_row, coalesce(spouse_row, {MISSING}) AS spouse_row, rule
FROM links"""


@dataclass(frozen=True)
class Linking:
    """Where each kind of link comes from."""

    mother_pointers: bool
    spouse_pointers: bool
    by_rule: bool  # For each kind that has no pointers.
    vocabulary: str
    polygyny: bool
    doubts_sex: bool
    by_surname: bool = False  # There are neither pointers nor relationships.


@dataclass(frozen=True)
class Linked:
    """Records with `mother_row`, `spouse_row`, `has_spouse`, `has_problem` and, if rules were used, `rule`.

    Their `status` is married only where one `has_spouse` at home.
    """

    people: Columns
    problems: Counter[str] = field(default_factory=Counter)  # The pointers that were not used, by reason.
    unrecognised: Counter[str] = field(default_factory=Counter)  # Relationships.


def link_batch(
    connection: duckdb.DuckDBPyConnection, records: Columns, how: Linking, prints: Callable[[], Array]
) -> Linked:
    """It may run on any thread. `prints` is as `mark_repeats` takes it."""
    shared = mark_repeats(records, prints)
    status, rows = records["status"], len(records["status"])
    people = records | {name: np.full(rows, MISSING, np.int32) for name in ("mother_row", "spouse_row")}
    people |= {name: np.zeros(rows, bool) for name in ("step", "has_problem")}
    linked = Linked(people, Counter({_SHARED_NUMBER: shared}))
    if how.by_surname:
        link_by_surname(people)
    elif how.by_rule:
        _follow_rules(connection, linked, how)
    if how.mother_pointers:
        _follow_mother_pointers(records, linked)
    if how.spouse_pointers:
        _follow_spouse_pointers(records, linked, how.polygyny)

    # Where nothing can show a spouse, those who say that they are married are believed.
    has_spouse = people["spouse_row"] != MISSING if how.spouse_pointers or how.by_rule else status == MARRIED
    people["has_spouse"] = has_spouse
    status[status == MARRIED] = SPOUSE_ABSENT
    np.putmask(status, has_spouse, MARRIED)
    return linked


def _follow_rules(connection: duckdb.DuckDBPyConnection, linked: Linked, how: Linking) -> None:
    import pyarrow as pa

    people, names = linked.people, {"sex": SEXES, "status": STATUSES}
    rows = np.flatnonzero(people["fault"] < Fault.household)
    members = {name: to_arrow(people[name][rows], names.get(name, ())) for name in _ASKED_BY_RULES}
    with connection.cursor() as cursor:  # Its temporary tables are its own, and go with it.
        cursor.register("members", pa.table(members | {"row": rows}))
        cursor.execute(_PERSONS)
        linked.unrecognised.update(link(cursor, how.vocabulary, how.doubts_sex))
        found = cursor.sql(_FOUND_BY_RULES).to_arrow_table()
    rows = found["row"].to_numpy()
    people["sex"] = people["sex"].copy()  # Pointers are checked against the sex as it was entered.
    for name in ("sex", "step", "mother_row", "spouse_row"):
        people[name][rows] = found[name].to_numpy()
    # A rule is not credited with the kind of link that the pointers decide.
    rules = found["rule"].combine_chunks().dictionary_encode()
    of_couples = {rule.name for rule in COUPLE_RULES}
    credited = [
        None if (how.spouse_pointers if rule in of_couples else how.mother_pointers) else rule
        for rule in rules.dictionary.to_pylist()
    ]
    people["rule"] = np.full(len(people["sex"]), None)
    people["rule"][rows] = np.array([*credited, None], object)[rules.indices.fill_null(-1).to_numpy()]


def _follow_mother_pointers(records: Columns, linked: Linked) -> None:
    children, mothers, is_found = _pointed_to(records, "mother")
    problems = {
        "lead to the person themselves": is_found & (mothers == children),
        "lead to nobody in the household": ~is_found,
        "lead to someone who is not entered as female": records["sex"][mothers] != FEMALE,
    }
    _use_pointers(linked, "mother", children, mothers, problems)
    kin = records["kin"]
    step = linked.people["step"] = records["step"] | (kin == Kin.not_own_child)
    # A man's stepchild is his wife's own, but a woman's is not hers.
    step[children[is_found & (kin[children] == Kin.heads_stepchild) & (kin[mothers] == Kin.head)]] = True


def _follow_spouse_pointers(records: Columns, linked: Linked, polygyny: bool) -> None:
    ones, others, is_found = _pointed_to(records, "spouse")
    sex, returned = records["sex"][ones], records["spouse"][others]
    may_have_spouse = (records["status"] == MARRIED) | (records["status"] == UNKNOWN)
    may_be_co_wife = (polygyny | (records["kin"][ones] == Kin.spouse)) & (sex != MALE)
    problems = {
        "lead to the person themselves": is_found & (ones == others),
        "lead to nobody in the household": ~is_found,
        "lead to someone of the same sex": (sex == records["sex"][others]) & (sex != MISSING),
        "belong to someone who is not entered as living in marriage": ~may_have_spouse[ones],
        "lead to someone whose own spouse is another": (
            (returned != NOBODY) & (returned != records["person"][ones]) & ~may_be_co_wife
        ),
    }
    is_used = _use_pointers(linked, "spouse", ones, others, problems)
    # Some files give the pointer on one partner's line only.
    one_sided = np.flatnonzero(is_used & (returned == NOBODY) & may_have_spouse[others])
    claimed, first_claims = np.unique(others[one_sided], return_index=True)
    linked.people["spouse_row"][claimed] = ones[one_sided[first_claims]]


def _pointed_to(records: Columns, pointer: str) -> tuple[Array, Array, Array]:
    """The rows that have the pointer, the rows that it leads to, and whether it leads to any."""
    household, person = records["household"], records["person"]
    sources = np.flatnonzero(records[pointer] != NOBODY)
    homes, wanted = household[sources], records[pointer][sources]
    # Persons are mostly numbered row by row, so that a pointer is a distance and needs no search.
    targets = (sources + wanted - person[sources]).clip(0, len(person) - 1)
    is_found = (person[targets] == wanted) & (household[targets] == homes)
    if len(missed := np.flatnonzero(~is_found)):
        import pyarrow.compute as pc

        near = np.flatnonzero(np.isin(household, homes[missed], kind="table"))
        places = pc.index_in(
            digest(homes[missed], wanted[missed]), to_arrow(digest(household[near], person[near]))
        )
        is_found[missed] = places.is_valid().to_numpy(zero_copy_only=False)
        targets[missed] = near[places.fill_null(0).to_numpy()]
    return sources, targets, is_found


def _use_pointers(
    linked: Linked, pointer: str, sources: Array, targets: Array, problems: dict[str, Array]
) -> Array:
    """Keep those that have no problem, and return which they are. Each other counts under its first."""
    is_used = np.ones(len(sources), bool)
    for problem, has_it in problems.items():
        linked.problems[f"{pointer} pointers {problem}"] += int(np.count_nonzero(is_used & has_it))
        is_used &= ~has_it
    rows = linked.people[f"{pointer}_row"]
    rows.fill(MISSING)
    rows[sources[is_used]] = targets[is_used]
    linked.people["has_problem"][sources[~is_used]] = True
    return is_used
