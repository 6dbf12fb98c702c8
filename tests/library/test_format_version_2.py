"""Datasets as format version 2 was first written. Never rebuild them: every later release must open them."""

from datetime import date

import pytest

import fertility_explorer
from data.library import Library
from data.library.groups import Group
from tests.paths import FIXTURES

LIBRARY = FIXTURES / "library"


def test_it_opens_whole_and_gives_the_counts_of_its_records():
    dataset = Library(LIBRARY, read_only=True).open("format-2")
    about = dataset.manifest
    assert about.groups == {"religion": Group("Religion"), "born": Group("Birthplace", "husband")}
    assert (dataset.labels("religion"), about.compared) == (
        ("Anglican", "Catholic"),
        {"religion": ["Anglican"]},
    )
    assert (about.author, dataset.census_date(1911)) == ("Fertility Explorer", date(1911, 4, 3))
    assert about.cautions == {"1911": ["A caution from the import."]}
    assert about.mortality_details["1911"]["basis"] == "census"
    known = {
        "SELECT sum(n) FROM people": 1200,
        "SELECT sum(n) FROM wives WHERE group_religion = 'Catholic'": 136,
        "SELECT sum(n) FROM wives WHERE group_born = 'Away'": 103,
        "SELECT sum(n) FROM children": 367,
        "SELECT sum(n * children_born) FROM families": 677,
        "SELECT sum(n * children_living) FROM child_survival": 179,
        "SELECT sum(n) FROM child_survival_ages": 178,
        "SELECT sum(households) FROM household_marks": 311,
        "SELECT count(*) FROM survival WHERE kind = 'child'": 15,
        "SELECT sum(illegitimate) FROM registered_births WHERE area = 'Renamed'": 2,
        "SELECT sum(exposure) FROM true_marital": 100,
        "SELECT sum(births) FROM true_overall": 20,
        "SELECT wkt FROM shapes WHERE area = 'Renamed'": "POINT (-1.5 53.5)",
    }
    assert {query: dataset.query(query).fetchall()[0][0] for query in known} == known


def test_it_gives_the_estimates_that_it_first_gave():
    found = fertility_explorer.estimate("format-2", library=LIBRARY, variant=["B", "D"])
    assert found.query("measure == 'tmfr25'").value.tolist() == pytest.approx([3.459455, 3.485272], abs=1e-6)


def test_published_figures_open_too():
    dataset = Library(LIBRARY, read_only=True).open("format-2-published")
    assert (dataset.years, dataset.has_people, dataset.labels("area")) == ((1881,), False, ("Alpha", "Beta"))
    assert sorted(dataset.query("SELECT value FROM area_measures").fetchall()) == [
        (4,),
        (4.2,),
        (6.5,),
        (7.1,),
    ]
