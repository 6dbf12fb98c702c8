"""Making the table `linked`: a batch's records with their mothers and spouses, by pointer or by rule."""

from collections import Counter
from dataclasses import dataclass

import duckdb

from data.importing.records import SEX, STATUS, Fault, Kin
from data.importing.values import DASH
from data.linking import link

# Why a pointer is not used. `p` points to `m` as mother and to `s` as spouse.
_MOTHER_PROBLEMS = {
    "mother pointers lead to the person themselves": "p.mother = p.person",
    "mother pointers lead to nobody in the household": "m.row IS NULL",
    "mother pointers lead to someone who is not entered as female": "m.sex IS DISTINCT FROM 'F'",
}
_SPOUSE_PROBLEMS = {
    "spouse pointers lead to the person themselves": "p.spouse = p.person",
    "spouse pointers lead to nobody in the household": "s.row IS NULL",
    "spouse pointers lead to someone of the same sex": "s.sex = p.sex",
    "spouse pointers belong to someone who is not entered as living in marriage": (
        "p.status NOT IN ('married', 'unknown')"
    ),
    "spouse pointers lead to someone whose own spouse is another": (
        "s.spouse IS NOT NULL AND s.spouse IS DISTINCT FROM p.person AND NOT ({polygyny} AND p.sex = 'F')"
    ),
}
_MEMBERS = f"(FROM records WHERE fault IS NULL OR fault < {Fault.household})"


@dataclass(frozen=True)
class Linking:
    """Where each kind of link comes from."""

    mother_pointers: bool
    spouse_pointers: bool
    by_rule: bool  # For each kind that has no pointers.
    vocabulary: str
    polygyny: bool


def link_batch(
    connection: duckdb.DuckDBPyConnection, how: Linking, problems: Counter[str], unrecognised: Counter[str]
) -> None:
    """Link `records`, adding to the counts of unused pointers and of unrecognised relationships."""
    columns = {
        "sex": "p.sex",
        "step": "false",
        "rule": "NULL::VARCHAR",
        "spouse_row": "NULL::BIGINT",
        "spouse_problem": "NULL::TINYINT",
        "mother_problem": "NULL::TINYINT",
        "is_one_sided": "false",
    }
    joins = ""
    if how.by_rule:
        unrecognised.update(_link_by_rule(connection, how.vocabulary))
        joins += " JOIN links l ON l.row = p.row"
        columns |= {name: f"l.{name}" for name in ("step", "rule", "mother_row", "spouse_row")}
        columns["sex"] = f"l.sex::{SEX}"
    if how.mother_pointers:
        joins += f" LEFT JOIN {_MEMBERS} m ON m.household = p.household AND m.person = p.mother"
        columns["mother_problem"] = _first_problem("p.mother", _MOTHER_PROBLEMS)
        columns["mother_row"] = "CASE WHEN mother_problem IS NULL THEN m.row END"
        # A man's stepchild is his wife's own, but a woman's is not hers.
        columns["step"] = f"""p.step OR p.kin = {Kin.not_own_child}
            OR coalesce(p.kin = {Kin.heads_stepchild} AND m.kin = {Kin.head}, false)"""
    if how.spouse_pointers:
        joins += f" LEFT JOIN {_MEMBERS} s ON s.household = p.household AND s.person = p.spouse"
        columns["spouse_problem"] = _first_problem("p.spouse", _SPOUSE_PROBLEMS).format(polygyny=how.polygyny)
        columns["spouse_row"] = "CASE WHEN spouse_problem IS NULL THEN s.row END"
        columns["is_one_sided"] = "spouse_problem IS NULL AND s.row IS NOT NULL AND s.spouse IS NULL"
    order = sorted(columns, key=lambda name: not name.endswith("problem"))
    unwanted = ", relationship, surname, times_married" if how.by_rule else ""
    connection.execute(f"""
        CREATE OR REPLACE TEMP TABLE linked AS
        SELECT p.* EXCLUDE (household, person, mother, spouse, sex, step, kin {unwanted}),
            {", ".join(f"{columns[name]} AS {name}" for name in order)}
        FROM {_MEMBERS} p {joins}""")
    _settle_problems(connection, problems)


def final_status(how: Linking) -> str:
    """SQL on `linked`. Where nothing can show a spouse, those who say that they are married are believed."""
    if not how.spouse_pointers and not how.by_rule:
        return "status"
    married, absent = f"'married'::{STATUS}", f"'spouse_absent'::{STATUS}"
    return f"CASE WHEN spouse_row IS NOT NULL THEN {married} WHEN status = {married} THEN {absent} ELSE status END"


def _first_problem(pointer: str, problems: dict[str, str]) -> str:
    tests = " ".join(f"WHEN {test} THEN {number}" for number, test in enumerate(problems.values()))
    return f"CASE WHEN {pointer} IS NULL THEN NULL {tests} END::TINYINT"


def _link_by_rule(connection: duckdb.DuckDBPyConnection, vocabulary: str) -> dict[str, int]:
    connection.execute(f"""
        CREATE OR REPLACE TEMP VIEW persons AS
        SELECT row, household, sex, age, status, relationship, surname, years_married, times_married,
            nullif(children_born, {DASH}) AS children_born, nullif(children_living, {DASH}) AS children_living
        FROM {_MEMBERS}""")
    return link(connection, vocabulary)


def _settle_problems(connection: duckdb.DuckDBPyConnection, problems: Counter[str]) -> None:
    found = connection.execute("""
        SELECT mother_problem, spouse_problem, is_one_sided, count(*) FROM linked
        WHERE mother_problem IS NOT NULL OR spouse_problem IS NOT NULL OR is_one_sided GROUP BY ALL""").fetchall()
    for mother, spouse, _, rows in found:
        if mother is not None:
            problems[list(_MOTHER_PROBLEMS)[mother]] += rows
        if spouse is not None:
            problems[list(_SPOUSE_PROBLEMS)[spouse]] += rows
    if any(is_one_sided for _, _, is_one_sided, _ in found):
        # Some files give the pointer on one partner's line only.
        connection.execute("""
            UPDATE linked SET spouse_row = claims.claimant
            FROM (SELECT spouse_row AS row, min(row) AS claimant FROM linked WHERE is_one_sided GROUP BY ALL) claims
            WHERE linked.row = claims.row AND linked.status IN ('married', 'unknown')""")
