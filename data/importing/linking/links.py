"""Making the view `linked`: a batch's records with their mothers and spouses, by pointer or by rule."""

from collections import Counter
from dataclasses import dataclass

import duckdb

from data.importing.linking.couples import RULES as COUPLE_RULES
from data.importing.linking.linker import link
from data.importing.planning.values import DASH
from data.importing.reading.records import ANSWERS, FEMALE, SEX, Fault, Kin, status

_MAY_HAVE_SPOUSE = f"(status = {status('married')} OR status = {status('unknown')})"
# Why a pointer is not used. `p` points to `m` as mother and to `s` as spouse.
_MOTHER_PROBLEMS = {
    "mother pointers lead to the person themselves": "p.mother = p.person",
    "mother pointers lead to nobody in the household": "m.row IS NULL",
    "mother pointers lead to someone who is not entered as female": f"m.sex IS DISTINCT FROM {FEMALE}",
}
_SPOUSE_PROBLEMS = {
    "spouse pointers lead to the person themselves": "p.spouse = p.person",
    "spouse pointers lead to nobody in the household": "s.row IS NULL",
    "spouse pointers lead to someone of the same sex": "s.sex = p.sex",
    "spouse pointers belong to someone who is not entered as living in marriage": "NOT p.may_have_spouse",
    "spouse pointers lead to someone whose own spouse is another": (
        "s.spouse IS NOT NULL AND s.spouse IS DISTINCT FROM p.person AND NOT (is_polygynous AND p.sex = "
        f"{FEMALE})"
    ),
}
_MEMBERS = f"(FROM records WHERE coalesce(fault, 0) < {Fault.household})"
_NO_LINKS = {
    "spouse_problem": "NULL::TINYINT",
    "mother_problem": "NULL::TINYINT",
    "is_one_sided": "false",
    "sex": "p.sex",
    "step": "false",
    "rule": "NULL::VARCHAR",
    "mother_row": "NULL::BIGINT",
    "spouse_row": "NULL::BIGINT",
}
_IS_STEP = f"p.step OR p.kin = {Kin.not_own_child}"
# A man's stepchild is his wife's own, but a woman's is not hers.
_IS_HER_STEPCHILD = f"p.kin = {Kin.heads_stepchild} AND m.kin = {Kin.head}"

# Each couple gives the same hash twice, so the hashes cancel only if every spouse pointer is returned.
# The outer hash is needed: the inner one alone would cancel between two crossed couples.
_POINTERS_ARE_SOUND = f"""
SELECT (
    SELECT coalesce(bool_and({_MAY_HAVE_SPOUSE} AND person IS NOT NULL), true) AND coalesce(bit_xor(hash(
        hash(household, if(is_woman, person, spouse), if(is_woman, spouse, person))
    )), 0) = 0
    FROM (SELECT *, sex IS NOT DISTINCT FROM {FEMALE} AS is_woman FROM {_MEMBERS} WHERE spouse IS NOT NULL)
) AND (
    SELECT count(*) = count(*) FILTER (m.household = p.household AND m.person = p.mother AND m.row <> p.row
        AND NOT ({_IS_HER_STEPCHILD}))
    FROM (FROM {_MEMBERS} WHERE mother IS NOT NULL) p
    LEFT JOIN (FROM {_MEMBERS} WHERE sex = {FEMALE}) m ON m.row = p.row + p.mother - p.person
)"""


@dataclass(frozen=True)
class Linking:
    """Where each kind of link comes from."""

    mother_pointers: bool
    spouse_pointers: bool
    by_rule: bool  # For each kind that has no pointers.
    vocabulary: str
    polygyny: bool
    doubts_sex: bool
    carried: tuple[str, ...]  # The groups and other fields that `linked` takes over from `records`.


class Linker:
    """Links each batch of a table, and counts the unused pointers and unrecognised relationships."""

    def __init__(
        self, connection: duckdb.DuckDBPyConnection, how: Linking, numbers_follow_rows: bool
    ) -> None:
        self._connection = connection
        self._how = how
        self._numbers_follow_rows = numbers_follow_rows
        self.problems: Counter[str] = Counter()
        self.unrecognised: Counter[str] = Counter()

    def link_batch(self) -> None:
        """Link `records`. In `linked`, `status` is `married` only where one `has_spouse` at home."""
        source, has_spouse = self._by_arithmetic(), "spouse IS NOT NULL"  # A scan can filter on this one.
        may_be_spouse = has_spouse  # Every spouse pointer is returned, so a search for one can skip the rest.
        if not source:
            source, has_spouse, may_be_spouse = self._by_joins(), "spouse_row IS NOT NULL", "true"
        settled = f"""CASE WHEN {has_spouse} THEN {status("married")}
            WHEN status = {status("married")} THEN {status("spouse_absent")} ELSE status END"""
        # Where nothing can show a spouse, those who say that they are married are believed.
        if not (self._how.spouse_pointers or self._how.by_rule):
            settled, has_spouse = "status", f"status = {status('married')}"
        self._connection.execute(f"""
            CREATE OR REPLACE TEMP VIEW linked AS
            SELECT * REPLACE ({settled} AS status), {has_spouse} AS has_spouse,
                {may_be_spouse} AS may_be_spouse
            FROM {source}""")

    def _by_arithmetic(self) -> str | None:
        """Where persons are numbered row by row, a sound pointer is a distance and needs no join."""
        if self._how.by_rule or not self._numbers_follow_rows:
            return None
        if not self._connection.execute(_POINTERS_ARE_SOUND).fetchall()[0][0]:
            return None
        found = {f"{name}_row": f"row + {name} - person" for name in ("mother", "spouse")}
        return f"({self._select(found | {'step': _IS_STEP, 'spouse': 'spouse'})} FROM {_MEMBERS} p)"

    def _by_joins(self) -> str:
        how, joins = self._how, ""
        found: dict[str, str] = {}
        if how.by_rule:
            self._link_by_rule()
            joins += " JOIN links l ON l.row = p.row"
            found |= {name: f"l.{name}" for name in ("step", "rule", "mother_row", "spouse_row")}
            found["sex"] = f"l.sex::{SEX}"
        if how.mother_pointers:
            joins += f" LEFT JOIN {_MEMBERS} m ON m.household = p.household AND m.person = p.mother"
            found["mother_problem"] = _first_problem("p.mother", _MOTHER_PROBLEMS)
            found["mother_row"] = "CASE WHEN mother_problem IS NULL THEN m.row END"
            found["step"] = f"{_IS_STEP} OR coalesce({_IS_HER_STEPCHILD}, false)"
        if how.spouse_pointers:
            joins += f" LEFT JOIN {_MEMBERS} s ON s.household = p.household AND s.person = p.spouse"
            found["spouse_problem"] = _first_problem("p.spouse", _SPOUSE_PROBLEMS)
            found["spouse_row"] = "CASE WHEN spouse_problem IS NULL THEN s.row END"
            found["is_one_sided"] = "spouse_problem IS NULL AND s.row IS NOT NULL AND s.spouse IS NULL"
        if how.by_rule and (how.mother_pointers or how.spouse_pointers):
            # A rule is not credited with the kind of link that the pointers decide.
            is_of_couple = f"l.rule IN {tuple({rule.name for rule in COUPLE_RULES})}"
            found["rule"] = f"CASE WHEN {is_of_couple} = {how.mother_pointers} THEN l.rule END"
        self._connection.execute(f"""
            CREATE OR REPLACE TEMP TABLE joined AS {self._select(found)}
            FROM (SELECT *, {_MAY_HAVE_SPOUSE} AS may_have_spouse,
                    {how.polygyny} OR kin = {Kin.spouse} AS is_polygynous
                FROM {_MEMBERS}) p
            {joins}""")
        self._settle_problems()
        return "joined"

    def _select(self, found: dict[str, str]) -> str:
        personal = ("row", "household", "fault", "year", "age", "status", "weight", "servant", *ANSWERS)
        kept = [f"p.{name}" for name in (*personal, *self._how.carried)]
        return "SELECT " + ", ".join(kept + [f"{sql} AS {name}" for name, sql in (_NO_LINKS | found).items()])

    def _link_by_rule(self) -> None:
        self._connection.execute(f"""
            CREATE OR REPLACE TEMP VIEW persons AS
            SELECT row, household, sex, age, status, relationship, surname, years_married, times_married,
                nullif(children_born, {DASH}) AS children_born,
                nullif(children_living, {DASH}) AS children_living
            FROM {_MEMBERS}""")
        self.unrecognised.update(link(self._connection, self._how.vocabulary, self._how.doubts_sex))

    def _settle_problems(self) -> None:
        found = self._connection.execute("""
            SELECT mother_problem, spouse_problem, is_one_sided, count(*) FROM joined
            WHERE mother_problem IS NOT NULL OR spouse_problem IS NOT NULL OR is_one_sided GROUP BY ALL
            """).fetchall()
        for mother, spouse, _, rows in found:
            if mother is not None:
                self.problems[list(_MOTHER_PROBLEMS)[mother]] += rows
            if spouse is not None:
                self.problems[list(_SPOUSE_PROBLEMS)[spouse]] += rows
        if any(is_one_sided for _, _, is_one_sided, _ in found):
            # Some files give the pointer on one partner's line only.
            self._connection.execute(f"""
                UPDATE joined SET spouse_row = claimant
                FROM (SELECT spouse_row AS claimed, min(row) AS claimant
                    FROM joined WHERE is_one_sided GROUP BY 1)
                WHERE row = claimed AND {_MAY_HAVE_SPOUSE}""")


def _first_problem(pointer: str, problems: dict[str, str]) -> str:
    tests = " ".join(f"WHEN {test} THEN {number}" for number, test in enumerate(problems.values()))
    return f"CASE WHEN {pointer} IS NULL THEN NULL {tests} END::TINYINT"
