"""Invented awkward households, with the links that a careful reader would make."""

from pathlib import Path

import pytest

from tests.importing.linking.households import as_expected, links_of, parse


def cases(language):
    text = Path(__file__).with_name(f"{language}.txt").read_text(encoding="utf-8")
    blocks = (block.partition("\n") for block in text.split("\n\n"))
    return [pytest.param(language, lines, id=title.removeprefix("# ")) for title, _, lines in blocks]


@pytest.mark.parametrize(("language", "lines"), cases("english") + cases("danish"))
def test_household(language, lines):
    persons, expected = parse(lines)
    links = links_of(persons, language)
    assert as_expected(links) == expected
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
    links = links_of(persons, "danish")
    assert [(links[row]["sex"], links[row]["servant"]) for row in (1, 2, 3, 4)] == [
        ("F", False),
        ("M", False),
        ("F", True),
        ("M", True),
    ]
