"""Build `link_households`, which settles the simple households in one pass over the persons.

In a simple household there is one head, any wife stands next to him, and every child is plainly theirs. The
rules would give the same links (a test holds them to it), at several times the cost.
"""

import duckdb

from data.importing.linking.sql import OLDEST_MOTHER, REACH, YOUNGEST_MOTHER
from data.library.format import OLDEST_CHILD

_HOUSEHOLDS = f"""
CREATE OR REPLACE TEMP TABLE link_households AS
WITH described AS (
    SELECT p.row, p.household, p.age, p.years_married, hash(p.surname) AS surname,
        t.role = 'head' AS is_head,
        t.role = 'spouse' AS is_spouse,
        t.role = 'child' AND p.age <= {OLDEST_CHILD} AS is_child,
        coalesce(p.status = 'married', false) AS married,
        coalesce(p.status = 'unknown', true) AS status_unknown,
        p.sex = 'F' AS is_female,
        t.role, t.owner, t.parentage, t.marriage, t.sex AS said_sex
    FROM persons p JOIN link_texts t ON t.text = coalesce(p.relationship, '')
),
counted AS (
    SELECT household, count(*) AS size, min(row) AS first_row, max(row) AS last_row,
        sum(is_head::TINYINT) AS heads,
        sum(is_spouse::TINYINT) AS spouses,
        sum((married OR (role IN ('parent', 'parent_in_law') AND status_unknown))::TINYINT) AS marriageable,
        max(CASE WHEN is_head THEN row END) AS head,
        max(CASE WHEN is_spouse THEN row END) AS wife,
        bool_or(is_head AND is_female) AS has_female_head,
        bool_or(is_head AND married) AS has_married_head,
        max(CASE WHEN is_head THEN age END) AS head_age,
        max(CASE WHEN is_spouse THEN age END) AS wife_age,
        max(CASE WHEN is_spouse THEN years_married END) AS years_married,
        min(CASE WHEN is_child THEN age END) AS youngest,
        max(CASE WHEN is_child THEN age END) AS eldest,
        min(CASE WHEN is_child OR is_head THEN surname END)
            = max(CASE WHEN is_child OR is_head THEN surname END) AS has_one_surname,
        bool_and(coalesce(CASE
            WHEN is_head THEN is_female IS NOT NULL AND said_sex IS NULL AND age > {OLDEST_CHILD}
            WHEN is_spouse THEN is_female AND married AND owner = 'head' AND age > {OLDEST_CHILD}
                AND said_sex IS DISTINCT FROM 'M'
            WHEN is_child THEN owner = 'head' AND parentage = 'own' AND marriage IS NULL AND NOT married
            ELSE role = 'foster' OR coalesce(age > {OLDEST_CHILD}, true)
        END, false)) AS all_plain
    FROM described GROUP BY household
)
SELECT household, size, first_row, last_row, heads, head, wife,
    CASE WHEN has_female_head THEN head ELSE wife END AS mother,
    coalesce(
        all_plain AND heads = 1 AND size <= {REACH} AND has_one_surname
        AND CASE spouses
            WHEN 0 THEN marriageable <= 1
            WHEN 1 THEN marriageable <= 3 AND has_married_head AND NOT has_female_head AND wife = head + 1
        END
        AND (eldest IS NULL OR (
            (has_female_head OR spouses = 1)
            AND coalesce(wife_age, head_age) - eldest >= {YOUNGEST_MOTHER}
            AND coalesce(wife_age, head_age) - youngest <= {OLDEST_MOTHER}
            AND coalesce(eldest <= years_married, true)
        )),
        false
    ) AS is_simple
FROM counted
"""


def create_households(connection: duckdb.DuckDBPyConnection) -> None:
    connection.execute(_HOUSEHOLDS)
