"""Run the stages of linking, and gather their results in the table `links`."""

import duckdb

from data.linking import couples, mothers
from data.linking.members import create_members

_WORKING_TABLES = ("texts", "members", "matches", "couples", "parents", "children", "mothers")

_LINKS = f"""
CREATE OR REPLACE TEMP TABLE links AS
SELECT p.row, p.sex::VARCHAR AS sex, m.mother AS mother_row, c.spouse AS spouse_row,
    coalesce(m.step, p.role = 'foster') AS step, p.servant,
    CASE
        WHEN m.mother IS NOT NULL THEN {list(mothers.RULES)}[m.rule]
        WHEN c.spouse IS NOT NULL THEN {list(couples.RULES)}[c.rule]
        WHEN m.is_ambiguous THEN 'unlinked: mother ambiguous'
        WHEN m.child IS NOT NULL THEN 'unlinked: father only'
        WHEN p.role = 'foster' THEN 'unlinked: foster child'
    END AS rule
FROM link_members p
LEFT JOIN link_mothers m ON m.child = p.row
LEFT JOIN (
    SELECT husband AS row, wife AS spouse, rule FROM link_couples
    UNION ALL SELECT wife, husband, rule FROM link_couples
) c USING (row)
"""


def link(connection: duckdb.DuckDBPyConnection, vocabulary: str) -> dict[str, int]:
    """Link the table or view `persons`, and return the unrecognised texts, the most frequent first.

    `persons` has `row` (unique, in file order), `household`, `sex`, `age`, `status`, `relationship`,
    `surname`, `years_married`, `children_born`, `children_living` and optionally `times_married`.
    `links` gets a row for each person: `row`, `sex` (corrected from the relationship), `mother_row` (for ages
    0-14), `spouse_row`, `step` (not that mother's own child), `servant` and the `rule` that made the link.
    """
    unrecognised = create_members(connection, vocabulary)
    couples.create_couples(connection)
    mothers.create_mothers(connection)
    connection.execute(_LINKS)
    for table in _WORKING_TABLES:
        connection.execute(f"DROP TABLE link_{table}")
    return unrecognised
