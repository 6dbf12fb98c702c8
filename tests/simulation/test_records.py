"""The person records: do they hold together as a census would?"""

import pandas as pd
import pyarrow as pa
import pytest

from data.simulation.chunks import FEWEST_PAIRS, simulate_chunks, simulate_records
from data.simulation.parameters import PLACE_TYPES, SOCIAL_CLASSES
from data.simulation.world import make_world

PERSONS = 300_000  # More than one chunk.


def census(year=1911, persons=PERSONS, seed=1, **options):
    tables = simulate_records(make_world(year, **options), persons, seed)
    return pa.concat_tables(tables).to_pandas()


@pytest.fixture(scope="module")
def people():
    return census()


@pytest.fixture(scope="module")
def misreported():
    return census(misreporting=True)


def joined(people, pointer):
    pointing = people[people[pointer] > 0]
    pairs = pointing.merge(
        people, left_on=["household", pointer], right_on=["household", "person"], suffixes=("", "_other")
    )
    assert len(pairs) == len(pointing)
    return pairs


@pytest.mark.parametrize(("persons", "year", "areas"), [(1, 1841, 8), (777, 1921, 50), (5000, 1881, 5000)])
def test_exactly_the_persons_asked_for(persons, year, areas):
    people = census(year, persons, areas=areas)
    assert len(people) == persons
    assert (people.relationship[people.person == 1] == "head").all()
    assert (people.age[people.person == 1] >= 15).all()


def test_the_count_is_exact_when_a_chunk_is_only_just_too_large(monkeypatch):
    monkeypatch.setattr("data.simulation.chunks.CHUNK_PAIRS", FEWEST_PAIRS)
    world = make_world(1911)
    whole = len(next(simulate_chunks(world, 1, seed=3)).records)
    for persons in range(whole - 6, whole + 2):
        assert sum(map(len, simulate_records(world, persons, seed=3))) == persons


def test_a_seed_fixes_the_census():
    pd.testing.assert_frame_equal(census(persons=3000), census(persons=3000))
    assert not census(persons=3000).age.equals(census(persons=3000, seed=2).age)


def test_households_are_numbered_once_and_led_by_one_head(people):
    assert len(people) == PERSONS
    assert people.household.is_monotonic_increasing
    assert (people.person == people.groupby("household").cumcount() + 1).all()
    assert ((people.relationship == "head") == (people.person == 1)).all()
    assert (people.groupby("household").area.nunique() == 1).all()
    assert 4 < PERSONS / people.household.nunique() < 5


def test_spouses_point_at_each_other(people):
    couples = joined(people, "spouse")
    assert (couples.spouse_other == couples.person).all()
    assert (couples.sex != couples.sex_other).all()
    assert (couples.marital_status == "married").all()


def test_mothers_are_women_of_a_possible_age(people):
    children = joined(people, "mother")
    assert (children.sex_other == "F").all()
    assert (children.age_other - children.age).between(15, 50).all()


def test_a_wife_has_no_more_children_at_home_than_she_says_are_living(people):
    own = joined(people, "mother").query(
        "relationship_other == 'wife' and relationship in ('son', 'daughter')"
    )
    families = own.groupby("household").agg(home=("age", "size"), living=("children_living_other", "first"))
    assert (families.home <= families.living).all()
    wives = people.dropna(subset="years_married")
    assert (wives.children_living <= wives.children_born).all()
    assert (wives.age - wives.years_married >= 15).all()


def test_households_hold_the_cases_that_make_linking_hard(people):
    young = people[people.age < 5]
    mothers = joined(people, "mother").query("age < 5").relationship_other
    assert {"wife", "head", "daughter", "lodger", "sister"} <= set(mothers)
    assert {"son", "grandson", "niece", "nurse child"} <= set(young[young.mother == 0].relationship)
    assert (people.relationship != "").all()


def test_servants_are_single_women_drawn_to_professional_places(people):
    servants = people[people.servant == 1]
    assert set(servants.sex) == {"F"}
    assert set(servants.marital_status) == {"single"}
    assert set(servants.relationship) == {"servant"}
    shares = people.groupby("place_type").servant.mean()
    assert shares["Professional"] > 4 * shares["Mining"]


def test_groups_and_the_shape_of_the_pyramid(people):
    assert set(people.place_type) == set(PLACE_TYPES)
    assert set(people.social_class.dropna()) == set(SOCIAL_CLASSES)
    assert (people.social_class.notna() == ((people.sex == "M") & (people.age >= 15))).all()
    assert people.groupby(people.age // 10).size().is_monotonic_decreasing
    assert 0.03 < (people.age >= 65).mean() < 0.07


def test_only_1911_asks_about_marriages(people):
    asked = (people.sex == "F") & (people.marital_status == "married")
    assert (people.years_married.notna() == asked).all()
    assert "years_married" not in census(1901, 100)


def test_misreporting_changes_answers_and_not_people(people, misreported):
    answers = ["age", "years_married", "children_living"]
    assert people.drop(columns=answers).equals(misreported.drop(columns=answers))

    def round_ages(table):
        return (table.age[table.age.between(23, 62)] % 5 == 0).mean() * 5

    assert round_ages(people) == pytest.approx(1, abs=0.02)
    assert round_ages(misreported) > 1.07
    assert (misreported.years_married == 0).sum() < 0.9 * (people.years_married == 0).sum()
