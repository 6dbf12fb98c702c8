"""Decoding a batch of staged rows as `records`, with a `fault` for each that cannot be counted."""

from enum import IntEnum

import duckdb

from data.importing.planning.layout import Plan
from data.importing.planning.layouts.ipums import SAMPLE_LINE_YEARS
from data.importing.planning.relationships import interpret, is_servant, is_step
from data.importing.reading.codebook import Codebook
from data.importing.reading.households import Households
from data.importing.reading.labels import Labels
from data.library.format import OLDEST_AGE, STATUSES

SEX = "ENUM('F', 'M')"
STATUS = f"ENUM{STATUSES}"
ANSWERS = ("years_married", "children_born", "children_living", "children_dead")
# Fields that only some layouts have, with their types.
OCCASIONAL = {"answer_weight": "DOUBLE", "recent_birth": "BOOLEAN"}
FEMALE = f"'F'::{SEX}"


def status(name: str) -> str:
    """SQL for a status. Compared with plain text, each row's status would be turned into text."""
    return f"'{name}'::{STATUS}"


class Fault(IntEnum):
    """The first three rows still help to link others. The rest belong to no household."""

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


def _kin(text: str, language: str) -> int:
    if is_step(text, language):
        return Kin.not_own_child
    said = interpret(text, language)
    if said.role == "child" and said.parentage == "step":
        return Kin.heads_stepchild
    return {"head": Kin.head, "spouse": Kin.spouse}.get(said.role, Kin.other)


def records_query(
    book: Codebook, plan: Plan, households: Households, labels: Labels, year: int | None, by_rule: bool
) -> str:
    """`year` is for rows without one. `{rows}` in the query stands for the condition that picks a batch."""
    language = plan.vocabulary
    servant = [book.sql("servant", "BOOLEAN", missing=False)]
    if "servant" not in book.fields:
        servant = [
            book.sql("occupation", "BOOLEAN", missing=False),
            book.sql("relationship", "BOOLEAN", lambda text: is_servant(text, language), False),
        ]
    columns = {
        "household": f"({households.key} >> 1)::BIGINT",
        "year": book.sql("year", "SMALLINT", missing=year),
        "sex": book.sql("sex", SEX),
        "age": book.sql("age", "TINYINT", lambda age: min(max(age + plan.age_shift, 0), OLDEST_AGE)),
        "status": book.sql("marital_status", STATUS, missing="unknown"),
        "weight": book.sql("weight", "DOUBLE") if "weight" in book.fields else "1::DOUBLE",
        "servant": " OR ".join(servant),
        "step": book.sql("step", "BOOLEAN", missing=False),
        "kin": book.sql("relationship", "TINYINT", lambda text: int(_kin(text, language)), 0),
    }
    columns |= {name: book.sql(name, "TINYINT") for name in ANSWERS}
    columns |= {
        name: book.sql(name, "SMALLINT", labels.coder(name, book.values(name))) for name in labels.names
    }
    if plan.area:
        columns["area"] = f"{labels.coder('area', {plan.area: 1})(plan.area)}::SMALLINT"
    columns |= {name: book.sql(name, kind) for name, kind in OCCASIONAL.items() if name in book.fields}
    if "resident" in book.fields:
        columns["resident"] = book.sql("resident", "BOOLEAN", lambda is_one: is_one or None, True)
    if "answer_weight" in columns:
        is_asked_of_some = f"{columns['year']} IN {SAMPLE_LINE_YEARS}"
        columns["answer_weight"] = f"if({is_asked_of_some}, {columns['answer_weight']}, {columns['weight']})"
    if by_rule:
        columns["relationship"] = book.sql("relationship", "VARCHAR")
        columns["times_married"] = book.sql("times_married", "TINYINT")
        surname = book.fields.get("surname")
        is_verbatim = surname and not surname.parse
        columns["surname"] = (
            f"nullif(trim({book.text('surname')}), '')" if is_verbatim else book.sql("surname", "VARCHAR")
        )
    # A test is left out where no row can fail it, since it would be run in every query on the batch.
    may_lack = {
        Fault.household: households.leaves_out_rows,
        Fault.year: year is None,
        Fault.age: book.has_missing("age"),
        Fault.weight: book.has_missing("weight"),
        Fault.resident: False in book.values("resident"),
    }
    tests = " ".join(f"WHEN {fault.name} IS NULL THEN {fault}" for fault in may_lack if may_lack[fault])
    decoded = ", ".join(f"{sql} AS {name}" for name, sql in columns.items())
    return f"""
        SELECT *, {f"CASE {tests} END" if tests else "NULL"}::TINYINT AS fault
        FROM (SELECT row, person, mother, spouse, {decoded} FROM staged WHERE {{rows}})"""


def mark_repeats(connection: duckdb.DuckDBPyConnection) -> int:
    """Reject a row that repeats another. Unnumber and count different people who share a number."""
    in_doubt = f"""
        FROM records WHERE household IN (SELECT (key >> 1)::BIGINT FROM irregular WHERE is_doubtful)
        AND person IS NOT NULL AND coalesce(fault, 0) < {Fault.household}"""
    connection.execute(f"""
        UPDATE records SET fault = {Fault.repeat} WHERE row IN (
            SELECT row {in_doubt}
            QUALIFY row_number() OVER (
                PARTITION BY household, person, sex, age, status, mother, spouse ORDER BY row) > 1)
        """)
    return connection.execute(f"""
        UPDATE records SET person = NULL WHERE row IN (
            SELECT row {in_doubt} QUALIFY count(*) OVER (PARTITION BY household, person) > 1)""").fetchall()[
        0
    ][0]
