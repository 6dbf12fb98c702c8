"""Invented households, written a person to a line: `relationship, sex age status [surname] [key=value]...`.

`mother=2`, `stepmother=2` and `spouse=2` give the links expected, by line. `spouse` is written once,
and `cowife` is for a further wife.
`years`, `born`, `living` and `times` are what the census says. `?` is a missing sex, age or status.
"""

import json

import duckdb

from data.importing.linking.linker import link

STATUSES = {"s": "single", "m": "married", "w": "widowed", "a": "spouse_absent", "?": None}
COLUMNS = {
    "row": "BIGINT",
    "household": "BIGINT",
    **dict.fromkeys(("sex", "status", "relationship", "surname"), "VARCHAR"),
    **dict.fromkeys(("age", "years_married", "children_born", "children_living", "times_married"), "TINYINT"),
}
_ANSWERS = {
    "years": "years_married",
    "born": "children_born",
    "living": "children_living",
    "times": "times_married",
}


def parse(text):
    """The persons, and the links expected as {(kind, line, line)}."""
    persons, expected = [], set()
    for row, line in enumerate(text.strip().splitlines(), 1):
        relationship, _, rest = line.rpartition(",")
        sex, age, status, *more = rest.split()
        person = {"row": row, "household": 1, "relationship": relationship.strip() or None}
        person |= {"sex": None if sex == "?" else sex, "age": None if age == "?" else int(age)}
        person["status"] = STATUSES[status]
        for key, _, value in (item.partition("=") for item in more):
            if not value:
                person["surname"] = key
            elif key in _ANSWERS:
                person[_ANSWERS[key]] = int(value)
            else:
                expected.add((key, row, int(value)))
        persons.append(person)
    returned = {(kind, other, row) for kind, row, other in expected if kind == "spouse"}
    return persons, returned | {(kind.replace("cowife", "spouse"), *lines) for kind, *lines in expected}


def load(persons):
    connection = duckdb.connect()
    connection.execute(
        f"CREATE TABLE persons AS SELECT unnest(from_json(?, '{json.dumps([COLUMNS])}'), recursive := true)",
        [json.dumps(persons)],
    )
    return connection


def links_of(persons, language="english", doubts_sex=False):
    """Each row's line of `links`, as a dictionary."""
    with load(persons) as connection:
        link(connection, language, doubts_sex)
        table = connection.sql("FROM links")
        return {row[0]: dict(zip(table.columns, row, strict=True)) for row in table.fetchall()}


def as_expected(links):
    found = {("spouse", row, link["spouse_row"]) for row, link in links.items()}
    found |= {
        ("stepmother" if link["step"] else "mother", row, link["mother_row"]) for row, link in links.items()
    }
    return {entry for entry in found if entry[2]}
