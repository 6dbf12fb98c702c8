"""Datasets as format version 3 was first written. Never rebuild them: every later release must open them."""

import shutil

import pytest

import fertility_explorer as fe
from data.library import Library
from tests.library.parishes import tables
from tests.library.sheets import sheet
from tests.paths import FIXTURES

LIBRARY = FIXTURES / "library"


def test_it_opens_whole_and_gives_the_counts_of_its_records():
    dataset = Library(LIBRARY, read_only=True).open("format-3")
    about = dataset.manifest
    assert [(recipe.years, recipe.moved) for recipe in about.recipes] == [
        ([1911], {}),
        ([1901], {"1910": 1901}),
    ]
    assert about.map_pairs == {"map.geojson": {"Parish 0": "Old town"}}
    known = {
        "SELECT sum(n) FROM people": 1223 + 40,
        "SELECT sum(households) FROM household_marks": 534 + 8,
        "SELECT sum(n) FROM wives WHERE group_religion = 'Catholic'": 180,
        "SELECT sum(n) FROM children_before_marriage": 4,
        "SELECT sum(n * children_born) FROM families": 275,
        "SELECT sum(n * children_living) FROM child_survival": 122,
        "SELECT sum(n) FROM child_survival_ages": 122,
        "SELECT sum(n * children_dead) FROM child_deaths": 129,
        "SELECT sum(n * years_married_from) FROM child_deaths": 5825,
        "SELECT sum(n) FROM sibling_gaps": 14,
        "SELECT sum(n) FROM sibling_gaps WHERE gap IS NULL": 2,
        "SELECT count(*) FROM survival WHERE kind = 'child'": 30,
        "SELECT sum(illegitimate) FROM registered_births": 2,
        "SELECT sum(exposure) FROM true_marital": 100,
        "SELECT sum(births) FROM true_overall": 20,
        "SELECT name FROM shapes WHERE area = 'Parish 0'": "Old town",
    }
    assert {query: dataset.query(query).fetchall()[0][0] for query in known} == known


def test_it_gives_the_estimates_that_it_first_gave():
    found = fe.estimate("format-3", library=LIBRARY, year=1911, variant=["B", "D"])
    assert found.query("measure == 'tmfr25'").value.tolist() == pytest.approx([3.994778, 3.737021], abs=1e-6)


def test_its_recipe_still_gives_its_counts(tmp_path):
    """That needs its meanings, a sealed relationship, its class rules and its look-up table."""
    shutil.copytree(LIBRARY / "format-3", tmp_path / "old")
    path = sheet(tmp_path / "invented.csv", 8, area="Parish 0")
    path.write_text(path.read_text().replace("Son", "Laddie"))
    fe.import_census(path, recount="old", library=tmp_path)
    assert tables(tmp_path, "old") == tables(LIBRARY, "format-3")


def test_computed_figures_open_too_and_their_intervals_follow_a_change_of_year(tmp_path):
    shutil.copytree(LIBRARY / "format-3-computed", tmp_path / "old")
    sql = "SELECT year, value, lower FROM area_measures JOIN area_estimates USING (year, area) ORDER BY area"
    assert Library(tmp_path).open("old").query(sql).fetchall() == [(1881, 4, 3.5), (1881, 5, 4.5)]
    fe.edit("old", move_years={1881: 1891}, library=tmp_path)
    assert Library(tmp_path).open("old").query(sql).fetchall() == [(1891, 4, 3.5), (1891, 5, 4.5)]
