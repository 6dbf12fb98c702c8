"""Build `link_texts`: what each distinct relationship text says, ready to be joined to the persons."""

import json

import duckdb

from data.importing.planning.relationships import OWNERS, PARENTAGES, ROLES, UNRECOGNISED, interpret

# One enumeration for all three, so that they compare with each other, and as fast as numbers.
WORD = f"ENUM{tuple(dict.fromkeys((*ROLES, *OWNERS, *PARENTAGES)))}"
_COLUMNS = dict.fromkeys(("text", "role", "sex", "owner", "parentage", "through"), "VARCHAR")
_COLUMNS |= {"marriage": "TINYINT", "servant": "BOOLEAN"}

_TEXTS = f"""
CREATE OR REPLACE TEMP TABLE link_texts AS
SELECT * REPLACE (
    replace(role, '{UNRECOGNISED}', 'unstated')::{WORD} AS role,
    owner::{WORD} AS owner,
    parentage::{WORD} AS parentage
)
FROM (SELECT unnest(from_json(?, '{json.dumps([_COLUMNS])}'), recursive := true))
"""


def create_texts(connection: duckdb.DuckDBPyConnection, language: str) -> dict[str, int]:
    """Interpret each text once, and return the unrecognised ones with their frequencies."""
    counts = connection.execute(
        "SELECT coalesce(relationship, '') AS text, count(*) AS n FROM persons GROUP BY 1 ORDER BY n DESC, 1"
    ).fetchall()
    said = {text: interpret(text, language) for text, _ in counts}
    records = [{"text": text, **vars(relationship)} for text, relationship in said.items()]
    connection.execute(_TEXTS, [json.dumps(records)])
    return {text: count for text, count in counts if said[text].role == UNRECOGNISED}
