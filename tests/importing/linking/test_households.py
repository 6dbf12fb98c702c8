"""Invented awkward households, with the links that a careful reader would make."""

from functools import cache
from pathlib import Path

import pytest

from tests.importing.linking.households import as_expected, links_of, parse


@cache
def cases(language):
    text = Path(__file__).with_name(f"{language}.txt").read_text(encoding="utf-8")
    blocks = (block.partition("\n") for block in text.split("\n\n"))
    return {title.removeprefix("# "): parse(lines) for title, _, lines in blocks}


@cache
def linked_together(language, doubts_sex):
    """One run links every case, with a hundred rows set aside for each."""
    persons = [
        person | {"household": number, "row": 100 * number + person["row"]}
        for number, (members, _) in enumerate(cases(language).values())
        for person in members
    ]
    return links_of(persons, language, doubts_sex)


@pytest.mark.parametrize(
    ("language", "title"),
    [(language, title) for language in ("english", "danish") for title in cases(language)],
)
def test_household(language, title):
    persons, expected = cases(language)[title]
    start = 100 * list(cases(language)).index(title)
    found = linked_together(language, language == "danish" or "doubted" in title)
    links = {start + person["row"]: found[start + person["row"]] for person in persons}
    assert as_expected(links) == {(kind, start + one, start + other) for kind, one, other in expected}
    assert all(link["rule"] for link in links.values() if link["mother_row"] or link["spouse_row"])


def test_the_reason_for_no_link_is_recorded():
    persons, _ = parse("""
        Head, M 60 w
        Son, M 12 s
        Daughter, F 30 m
        Daughter, F 28 m
        Grandson, M 2 s
        Nurse child, F 1 s""")
    links = links_of(persons)
    assert [links[row]["rule"] for row in (2, 5, 6)] == [
        "unlinked: father only",
        "unlinked: mother ambiguous",
        "unlinked: foster child",
    ]


def test_the_relationship_corrects_sex_and_marks_servants():
    persons, _ = parse("Husbonde, F 60 w\nhendes søn, F 20 s\nTienestepige, ? 20 s\ntjenestepige, M 30 s")
    links = links_of(persons, "danish", doubts_sex=True)
    assert [(links[row]["sex"], links[row]["servant"]) for row in (1, 2, 3, 4)] == [
        ("F", False),
        ("M", False),
        ("F", True),
        ("M", True),
    ]
