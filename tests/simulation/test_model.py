"""The simulation's own parts, each against a value worked out another way."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from data.simulation.areas import invent_areas
from data.simulation.births import OUTSIDE_MARRIAGE
from data.simulation.chunks import simulate_chunk
from data.simulation.draws import NOBODY, match, pick
from data.simulation.life_tables import life_table, survival_table
from data.simulation.parameters import MARKS, PLACE_TYPES, read_parameters
from data.simulation.truth import LexisGrid, Truth
from data.simulation.world import make_world

seeded = settings(derandomize=True, deadline=None, max_examples=60)


@pytest.fixture(scope="module")
def world():
    return make_world(1911)


@pytest.fixture(scope="module")
def chunk(world):
    return simulate_chunk(world, np.random.default_rng(1), 150_000)


@pytest.fixture(scope="module")
def truth(world, chunk):
    recorded = Truth(world)
    recorded.add(chunk.lives, chunk.births)
    return {name: table.to_pandas() for name, table in recorded.tables().items()}


def test_every_parameter_is_marked():
    assert set(read_parameters().marks.values()) == set(MARKS)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [("[a]\nb = 1", "a/b is not marked"), ("[a]\nb.published = 1", "a/b has no source")],
)
def test_a_parameter_without_its_mark_or_source_is_refused(tmp_path, text, complaint):
    (tmp_path / "p.toml").write_text(text)
    with pytest.raises(ValueError, match=complaint):
        read_parameters(tmp_path / "p.toml")


@pytest.mark.parametrize("count", [8, 50, 2000])
def test_areas_have_distinct_names_and_cover_every_type(count):
    areas = invent_areas(read_parameters(), count, 1881)
    assert len(set(areas.names)) == count
    assert set(areas.place) == set(range(len(PLACE_TYPES)))
    assert areas.share.sum() == pytest.approx(1)


@seeded
@given(st.lists(st.integers(0, 4), max_size=30), st.lists(st.integers(0, 5), max_size=30))
def test_matching_keeps_to_the_key_and_uses_each_offer_once(keys, offer_keys):
    keys, offer_keys = np.array(keys, dtype=int), np.array(offer_keys, dtype=int)
    rng, offers = np.random.default_rng(0), np.arange(len(offer_keys))
    matched, picked = match(rng, keys, offers, offer_keys), pick(rng, keys, offers, offer_keys)
    for found in (matched, picked):
        assert (offer_keys[found[found != NOBODY]] == keys[found != NOBODY]).all()
    assert ((picked != NOBODY) == np.isin(keys, offer_keys)).all()
    possible = np.minimum(np.bincount(keys, minlength=6), np.bincount(offer_keys, minlength=6)).sum()
    assert len(set(matched) - {NOBODY}) == (matched != NOBODY).sum() == possible


@seeded
@given(st.floats(-70, -10), st.floats(-20, 2), st.floats(0, 25))
def test_years_lived_agree_with_counting_days(born, start, length):
    grid = LexisGrid(groups=1, years=15)
    days = start + (np.arange(int(length * 365)) + 0.5) / 365
    counted = np.zeros((15, 35))
    for back, age in zip(np.floor(-days).astype(int), np.floor(days - born).astype(int), strict=True):
        if 0 <= back < 15 and 15 <= age < 50:
            counted[back, age - 15] += 1 / 365
    lived = grid.years_lived(*(np.array([value]) for value in (0, born, start, start + length)))
    assert lived[0] == pytest.approx(counted, abs=2 / 365)


def test_the_truth_holds_every_birth_and_year_including_those_of_the_dead(chunk, truth):
    lives, births = chunk.lives, chunk.births
    recent = (births.born >= -5) & (births.born < 0)
    assert (lives.she_dies[births.mother[recent]] < 0).sum() > 100
    assert truth["true_overall"].query("years_back < 5").births.sum() == recent.sum()
    assert truth["true_marital"].births.sum() == (recent & (births.union != OUTSIDE_MARRIAGE)).sum()
    fertile = np.minimum(np.minimum(lives.she_dies, lives.she_born + 50), 0)
    fertile -= np.maximum(lives.she_born + 15, -15)
    assert truth["true_overall"].exposure.sum() == pytest.approx(fertile.clip(0).sum(), rel=1e-6)


def test_births_are_registered_in_full_for_nine_years_around_the_census(truth):
    by_year = truth["registered_births"].groupby("year").legitimate.sum().loc[1907:1915]
    assert len(by_year) == 9
    assert by_year.min() > 0.9 * by_year.max()


def test_births_are_spaced_and_fall_within_the_lives_of_both_parents(chunk):
    lives, births = chunk.lives, chunk.births
    assert (births.born < lives.she_dies[births.mother]).all()
    for union, (start, end) in enumerate(lives.marriages(), 1):
        mother, born = births.mother[births.union == union], births.born[births.union == union]
        assert ((born >= start[mother]) & (born < end[mother])).all()
        order = np.lexsort((born, mother))
        intervals = np.diff(born[order])[np.diff(mother[order]) == 0]
        assert intervals.min() > 0.75
        assert 2 < np.median(intervals) < 3


def test_birthdays_and_anniversaries_fall_evenly_and_independently(chunk):
    wed = chunk.lives.wedding < -6
    cells, _, _ = np.histogram2d(chunk.lives.she_born[wed] % 1, chunk.lives.wedding[wed] % 1, bins=4)
    assert cells == pytest.approx(cells.mean(), rel=0.07)


def test_the_life_table_is_the_survival_of_the_simulated_people(world, chunk):
    survival = survival_table(world).to_pandas()
    national = survival[survival.place_type.isna() & survival.social_class.isna()]
    lives, births = chunk.lives, chunk.births
    young = (births.born < 0) & (births.born > -15)
    age = np.floor(-births.born[young]).astype(int)
    alive = np.bincount(age, births.dies[young] > 0) / np.bincount(age)
    expected = national.query("kind == 'child'").probability.to_numpy()
    assert alive == pytest.approx(expected, abs=0.015)
    assert alive.mean() == pytest.approx(expected.mean(), abs=0.004)

    at_risk = (lives.she_born < -40) & (lives.she_born > -60) & (lives.she_dies > -15)
    women = national.query("kind == 'woman' and years_back == 15").set_index("age").probability
    predicted = women[np.floor(-lives.she_born[at_risk])].mean()
    assert (lives.she_dies[at_risk] > 0).mean() == pytest.approx(predicted, abs=0.005)


def test_the_life_table_to_import_agrees_with_the_stored_survival(world):
    table = life_table(world).to_pandas().query("place_type == 'Mining' and social_class.isna()")
    table, stored = table.set_index("age"), survival_table(world).to_pandas()
    children = stored.query("place_type == 'Mining' and social_class.isna()").probability
    assert table.Lx[:15].to_numpy() == pytest.approx(children.to_numpy(), abs=1e-6)
    woman = stored.query("kind == 'woman' and age == 40 and years_back == 5").probability.item()
    assert table.Lx_female[40] / table.Lx_female[35] == pytest.approx(woman, abs=0.001)
