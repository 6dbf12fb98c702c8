"""Run the stages of linking, and gather their results in the table `links`."""

import duckdb

from data.importing.linking import couples, mothers
from data.importing.linking.families import create_pairs
from data.importing.linking.households import create_households
from data.importing.linking.members import create_members
from data.importing.linking.sql import rule_name, said_sex
from data.importing.linking.texts import create_texts
from data.library.format import OLDEST_CHILD

_WORKING_TABLES = "texts households described members matches couples parents children pairs mothers"
AMBIGUOUS = "unlinked: mother ambiguous"
_FOSTER_CHILD = "unlinked: foster child"

_SIMPLE_LINKS = f"""
CREATE OR REPLACE TEMP TABLE links AS
SELECT p.row, coalesce({{said_sex}}, p.sex::VARCHAR) AS sex,
    CASE WHEN t.role = 'child' AND p.age <= {OLDEST_CHILD} THEN h.mother END AS mother_row,
    CASE p.row WHEN h.head THEN h.wife WHEN h.wife THEN h.head END AS spouse_row,
    t.role = 'foster' AS step, t.servant,
    CASE
        WHEN mother_row IS NOT NULL THEN '{mothers.CHILD_OF_THE_HEAD}'
        WHEN spouse_row IS NOT NULL THEN '{couples.HEAD_AND_SPOUSE}'
        WHEN step THEN '{_FOSTER_CHILD}'
    END AS rule
FROM persons p
JOIN (FROM link_households WHERE is_simple) h USING (household)
JOIN link_texts t ON t.text = coalesce(p.relationship, '')
"""

_OTHER_LINKS = f"""
INSERT INTO links
SELECT p.row, p.sex, m.mother, c.spouse, coalesce(m.step, p.role = 'foster'), p.servant,
    CASE
        WHEN m.mother IS NOT NULL THEN {rule_name(mothers.RULES, "m.rule")}
        WHEN c.spouse IS NOT NULL THEN {rule_name(couples.RULES, "c.rule")}
        WHEN m.is_ambiguous THEN '{AMBIGUOUS}'
        WHEN m.child IS NOT NULL THEN 'unlinked: father only'
        WHEN p.role = 'foster' THEN '{_FOSTER_CHILD}'
        WHEN p.age <= {OLDEST_CHILD} THEN 'unlinked: no possible mother'
    END
FROM link_members p
LEFT JOIN link_mothers m ON m.child = p.row
LEFT JOIN (
    SELECT husband AS row, wife AS spouse, rule FROM link_couples WHERE rule <> {couples.CO_WIFE}
    UNION ALL SELECT wife, husband, rule FROM link_couples
) c USING (row)
"""


def link(connection: duckdb.DuckDBPyConnection, vocabulary: str, doubts_sex: bool = False) -> dict[str, int]:
    """Link the table or view `persons`, and return the unrecognised texts, the most frequent first.

    `persons` has `row` (unique, in file order), `household`, `sex`, `age`, `status`, `relationship`,
    `surname`, `years_married`, `children_born`, `children_living` and optionally `times_married`.
    `links` gets a row for each person: `row`, `sex`, `mother_row` (for ages
    0-14), `spouse_row`, `step` (not that mother's own child), `servant` and the `rule` that made the link.
    The relationship gives a sex that is missing, and with `doubts_sex` it overrules one that is not.
    """
    unrecognised = create_texts(connection, vocabulary)
    create_households(connection)
    create_members(connection, doubts_sex)
    couples.create_couples(connection)
    create_pairs(connection)
    mothers.create_mothers(connection)
    connection.execute(_SIMPLE_LINKS.format(said_sex=said_sex(doubts_sex)))
    connection.execute(_OTHER_LINKS)
    for table in _WORKING_TABLES.split():
        connection.execute(f"DROP TABLE link_{table}")
    return unrecognised
