"""Decoding a batch of staged rows as records: a column for each field, and one for any `fault`."""

from collections.abc import Callable
from enum import IntEnum

import numpy as np

from data.importing.planning.layout import Plan
from data.importing.planning.layouts.ipums import SAMPLE_LINE_YEARS
from data.importing.planning.relationships import interpret, is_servant, is_step
from data.importing.reading.arrays import MISSING, Array, Columns, count_in, is_first_of, numbered, runs
from data.importing.reading.codebook import Codebook, Decoder
from data.importing.reading.identifiers import NO_HOUSEHOLD, NOBODY
from data.importing.reading.labels import Spellings
from data.importing.reading.scratch import Batch
from data.library.format import OLDEST_AGE, STATUSES

SEXES = ("F", "M")
FEMALE, MALE = range(len(SEXES))
MARRIED, SPOUSE_ABSENT, UNKNOWN = map(STATUSES.index, ("married", "spouse_absent", "unknown"))
ANSWERS = ("years_married", "children_born", "children_living", "children_dead")
_NUMBERS = ("person", "mother", "spouse")


class Fault(IntEnum):
    """Rows with a fault up to `resident` still help to link others. The rest belong to no household."""

    none = 0
    age = 1
    weight = 2
    resident = 3
    household = 4
    year = 5
    repeat = 6


class Kin(IntEnum):
    """What a relationship adds to a pointer."""

    other = 0
    head = 1
    heads_stepchild = 2
    not_own_child = 3
    spouse = 4
    child = 5  # The head's.


def _kin(text: str, language: str) -> int:
    if is_step(text, language):
        return Kin.not_own_child
    said = interpret(text, language)
    if said.role == "child" and said.parentage == "step":
        return Kin.heads_stepchild
    if said.role == "child" and said.owner == "head":
        return Kin.child
    return {"head": Kin.head, "spouse": Kin.spouse}.get(said.role, Kin.other)


def record_reader(
    book: Codebook, plan: Plan, key: str, labels: Spellings, year: int | None, by_rule: bool
) -> Callable[[Batch], Columns]:
    """`key` is the staged column that tells households apart, and `year` is for rows without one."""
    decoders = _decoders(book, plan, labels, year, by_rule)

    def read(batch: Batch) -> Columns:
        keys = batch[key]
        records = {name: decode(batch) for name, decode in decoders.items()}
        records |= {name: batch[name] for name in _NUMBERS} | {"household": runs(keys)}
        lacking = {
            Fault.household: keys == NO_HOUSEHOLD,
            Fault.year: records["year"] == MISSING,
            Fault.age: records["age"] == MISSING,
            Fault.weight: np.isnan(records["weight"]) if "weight" in records else False,
            Fault.resident: ~records.pop("resident"),
        }
        records["fault"] = np.zeros(len(batch), np.int8)
        for fault in reversed(lacking):
            records["fault"][lacking[fault]] = fault
        if "answer_weight" in records:
            is_asked_of_some = np.isin(records["year"], SAMPLE_LINE_YEARS)
            records.setdefault("weight", np.ones(len(batch)))
            records["answer_weight"] = np.where(is_asked_of_some, records["answer_weight"], records["weight"])
        _unnumber_strangers(records)
        return records

    return read


def _decoders(
    book: Codebook, plan: Plan, labels: Spellings, year: int | None, by_rule: bool
) -> dict[str, Decoder]:
    language = plan.vocabulary
    servant = book.decoder("servant", missing=False, kind=bool)
    if "servant" not in book.fields:
        by_work = book.decoder("occupation", missing=False, kind=bool)
        by_place = book.decoder("relationship", lambda text: is_servant(text, language), False, bool)
        servant = lambda batch: by_work(batch) | by_place(batch)  # noqa: E731
    decoders = {
        "year": book.years(year),
        "sex": book.decoder("sex", SEXES.index),
        "age": book.decoder("age", lambda age: min(max(age + plan.age_shift, 0), OLDEST_AGE)),
        "status": book.decoder("marital_status", STATUSES.index, UNKNOWN),
        "servant": servant,
        "step": book.decoder("step", missing=False, kind=bool),
        "resident": book.decoder("resident", missing=True, kind=bool),
        "kin": book.decoder("relationship", lambda text: _kin(text, language), Kin.other),
    }
    decoders |= {name: book.decoder(name) for name in ANSWERS}
    decoders |= {name: book.decoder(name, labels.coder(name, book.values(name))) for name in labels.names}
    if plan.area:
        area = labels.coder("area", {plan.area: 1})(plan.area)
        decoders["area"] = book.decoder("area", lambda _: area, area)
    for name in book.fields.keys() & {"weight", "answer_weight"}:
        decoders[name] = book.decoder(name, missing=np.nan, kind=float)
    if "recent_birth" in book.fields:
        decoders["recent_birth"] = book.decoder("recent_birth")
    if by_rule:
        # A slip of the pen seldom changes how a name begins.
        beginnings: dict[str, int] = {}
        decoders["family_name"] = book.decoder(
            "surname", lambda name: beginnings.setdefault(name[:2].casefold(), len(beginnings)), kind=np.int32
        )
        decoders["times_married"] = book.decoder("times_married")
        decoders |= {
            name: book.decoder(name, missing=None, kind=object) for name in ("relationship", "surname")
        }
    return decoders


def _unnumber_strangers(records: Columns) -> None:
    """No pointer leads to or from a row that is in no household."""
    for name in _NUMBERS:
        records[name][records["fault"] >= Fault.household] = NOBODY


def mark_repeats(records: Columns, prints: Callable[[], Array]) -> int:
    """Reject a row that repeats another in every cell, as `prints` shows.

    Unnumber and count different people who share a number.
    """
    household, person = records["household"], records["person"]
    is_numbered = person != NOBODY
    if (
        not is_numbered.any()
        or ((person[1:] > person[:-1]) & is_numbered[1:] | (household[1:] != household[:-1])).all()
    ):
        return 0
    rows = np.flatnonzero(is_numbered)
    rows = rows[count_in(numbered(household[rows], person[rows])) > 1]
    if not len(rows):
        return 0
    is_first = is_first_of(numbered(household[rows], prints()[rows]))
    records["fault"][rows[~is_first]] = Fault.repeat
    _unnumber_strangers(records)
    rows = rows[is_first]
    sharing = rows[count_in(numbered(household[rows], person[rows])) > 1]
    person[sharing] = NOBODY
    return len(sharing)
