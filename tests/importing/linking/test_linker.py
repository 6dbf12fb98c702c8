"""What holds for any census, and the links against the simulator's truth."""

import random

import duckdb
import pytest

from data.importing.linking import households, linker
from data.importing.linking.linker import link
from data.simulation.chunks import simulate_records
from data.simulation.world import make_world
from estimators.errors import InputError
from tests.importing.linking.households import as_expected, links_of, load, parse

WORDS = {
    "english": "Head,Wife,Husband,Son,Son,Daughter,Child,Stepson,Grandson,Son in law,Daughter in law,Mother,"
    "Father,Sister,Niece,Boarder,Servant,Nurse child,Inmate,Lodger's wife,Smith,",
    "danish": "Husbond,Madmoder,hans kone,deres søn,hendes datter,hans søn,dattersøn,tjenestepige,",
}


def random_census(language, count, seed):
    """Ordinary families, each spoilt in a few random ways."""
    chance = random.Random(seed)
    spoilers = {
        "relationship": WORDS[language].split(","),
        "sex": ["F", "M", None],
        "age": [None, 0, 3, 14, 15, 20, 35, 70],
        "status": ["married", "single", "widowed", "spouse_absent", "unknown", None],
        "surname": ["Ash", "Elm", None],
        "years_married": [0, 2, 10],
        "children_born": [0, 1, 5],
    }
    family, _ = parse(
        "Head, M 40 m\nWife, F 35 m\nSon, M 9 s\nDaughter, F 2 s\nServant, F 20 s\nFather, M 70 w"
    )
    persons = []
    for household in range(count):
        members = [{**person, "household": household} for person in family if chance.random() < 0.8]
        for _ in range(chance.choice([0, 1, 2, 4, 12]) if members else 0):
            column = chance.choice(list(spoilers))
            chance.choice(members)[column] = chance.choice(spoilers[column])
        if chance.random() < 0.2:
            chance.shuffle(members)
        persons += members
    return [person | {"row": row} for row, person in enumerate(persons, 1)]


@pytest.mark.parametrize("language", WORDS)
def test_links_are_well_formed(language):
    persons = {person["row"]: person for person in random_census(language, 5000, seed=1)}
    links = links_of(list(persons.values()), language)
    assert links.keys() == persons.keys()
    assert sum(bool(link["mother_row"]) for link in links.values()) > 100
    for row, found in links.items():
        if spouse := found["spouse_row"]:
            assert links[spouse]["spouse_row"] == row or found["rule"] == "another wife of the head"
            assert {found["sex"], links[spouse]["sex"]} == {"F", "M"}
            assert persons[spouse]["household"] == persons[row]["household"]
            assert persons[row]["status"] != "spouse_absent"
        if mother := found["mother_row"]:
            assert mother != row and links[mother]["sex"] == "F" and persons[row]["age"] <= 14
            assert persons[mother]["household"] == persons[row]["household"]


def test_simple_households_get_the_links_that_the_rules_give(monkeypatch):
    persons = random_census("english", 8000, seed=2)
    quick = links_of(persons)
    simple = []

    def with_none_simple(connection):
        households.create_households(connection)
        simple.extend(connection.sql("SELECT household FROM link_households WHERE is_simple").fetchall())
        connection.execute("UPDATE link_households SET is_simple = false")

    monkeypatch.setattr(linker, "create_households", with_none_simple)
    by_rules = links_of(persons)
    assert len(simple) > 1500
    assert [(quick[row], by_rules[row]) for row in quick if quick[row] != by_rules[row]][:3] == []


def test_households_may_be_interleaved():
    persons = random_census("english", 1000, seed=3)
    first_rows = {person["household"]: person["row"] for person in reversed(persons)}
    moved = {p["row"]: (p["row"] - first_rows[p["household"]]) * 1000 + p["household"] + 1 for p in persons}
    found = as_expected(links_of([person | {"row": moved[person["row"]]} for person in persons]))
    assert found == {(kind, moved[a], moved[b]) for kind, a, b in as_expected(links_of(persons))}


def test_an_institution_is_linked_without_comparing_everyone(monkeypatch):
    families = 3000
    lines = [
        f"Inmate, M 35 m {name} spouse={3 * i + 2}\nInmate, F 30 m {name}\n"
        f"Inmate, F 2 s {name} mother={3 * i + 2}"
        for i, name in enumerate(["Ash", "Elm", "Oak"] * (families // 3))
    ]
    persons, expected = parse("\n".join(lines))
    pairs = []
    create_pairs = linker.create_pairs

    def counting(connection):
        create_pairs(connection)
        pairs.extend(connection.execute("SELECT count(*) FROM link_pairs").fetchone())

    monkeypatch.setattr(linker, "create_pairs", counting)
    assert as_expected(links_of(persons)) == expected
    assert pairs[0] < 30 * families


def test_links_agree_with_the_simulated_truth():
    connection = duckdb.connect()
    connection.register("simulated", next(iter(simulate_records(make_world(1911), 60_000, 1))))
    connection.execute("""
        CREATE TABLE persons AS SELECT row_number() OVER () AS row, *,
            marital_status AS status, NULL AS surname
        FROM simulated""")
    link(connection, "english")
    for pointer, where in (("mother", "p.age < 5"), ("spouse", "true")):
        true, ours, agreed = connection.execute(f"""
            SELECT count(*) FILTER (p.{pointer} > 0), count(o.row), count(*) FILTER (o.person = p.{pointer})
            FROM persons p JOIN links l USING (row)
            LEFT JOIN persons o ON o.row = l.{pointer}_row AND NOT l.step
            WHERE {where}""").fetchone()
        assert true > 5000
        assert agreed / ours > 0.99 and agreed / true > 0.99


def test_unrecognised_texts_come_back_by_frequency():
    persons, _ = parse("Head, M 40 m\nZzyx, F 9 s\nQuux'; --, F 9 s\nQuux'; --, F 8 s\n, F 7 s\n-, F 6 s")
    assert list(link(load(persons), "english").items()) == [("Quux'; --", 2), ("Zzyx", 1)]


def test_an_empty_census_can_be_linked_twice():
    connection = load([])
    assert link(connection, "english") == link(connection, "danish") == {}
    assert connection.sql("SHOW TABLES").fetchall() == [("links",), ("persons",)]


def test_an_unknown_language_is_refused():
    with pytest.raises(InputError, match="danish, english"):
        link(load(parse("Head, M 40 m")[0]), "../klingon")
