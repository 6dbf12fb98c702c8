"""Against simulated and real truth. `python -m benchmarks families` runs the whole grid."""

from collections import Counter
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from data.simulation.chunks import simulate_chunk
from data.simulation.parameters import read_parameters
from data.simulation.world import make_world
from estimators.families.answers import Answers, held_equal, pooled_bands
from estimators.families.marriage import FROM_CURVE, compare_shares, mean_ages_at_marriage, never_married
from estimators.families.spacing import Habit, estimate_spacing, habit_of
from estimators.own_children.counts import AGES, Kind, Weighted
from estimators.own_children.nuptiality import marriage_pattern
from tests.paths import OUTSIDE, needs_outside
from validation import families as known

WORLDS = {"natural": 0.35, "stop": 0.08, "space": 0.2}
HABITS = {"natural": Habit.NATURAL, "stop": Habit.STOPPING, "space": Habit.SPACING}


@cache
def chunk(habit):
    return known.simulated(habit, WORLDS[habit], 100_000)


@cache
def census(habit):
    return known.known_census(chunk(habit))


@cache
def parishes(habit, wives=80):
    return census(habit).parishes(wives)


def full(cells):
    return Weighted(cells, cells)


def assert_near_truth(census):
    found = census.spacing()
    assert found.going_on.value == pytest.approx(census.going_on, abs=3)
    assert found.gap.value == pytest.approx(census.gap, abs=0.1)


def test_with_no_deaths_the_three_ages_of_mother_have_an_equal_say():
    births = np.zeros((3, 8, 6))
    births[0, 0, 1], births[1, 3, [2, 5]], births[2, 7, 5] = 900, (5, 5), 10
    found = estimate_spacing(full(births), np.ones(15))
    assert (found.going_on.value, found.gap.value) == pytest.approx((50, (2 + 3 / 2) / 1.5))
    births[2] = 0
    assert "Too few children" in estimate_spacing(full(births), np.ones(15)).gap.note


@settings(max_examples=30)
@given(st.integers(0, 10**6), st.floats(0.6, 1), st.floats(0.01, 500))
def test_any_counts_give_possible_figures_whatever_the_weights(seed, alive, weight):
    births = np.random.default_rng(seed).poisson(0.4, (3, 8, 6)).astype(float)
    found = estimate_spacing(full(births), np.full(15, alive))
    weighted = estimate_spacing(Weighted(weight * births, weight**2 * births), np.full(15, alive))
    for one, same, (least, most) in zip(
        vars(found).values(), vars(weighted).values(), [(0, 100), (1, 5)], strict=True
    ):
        assert least <= one.lower <= one.value <= one.upper <= most
        assert one.upper - one.lower > 0.02 * most
        assert (same.value, same.lower) == pytest.approx((one.value, one.lower), rel=1e-4)


@pytest.mark.parametrize("habit", WORLDS)
def test_stopping_and_spacing_recover_the_truth_and_cover_it_at_80_wives(habit):
    truth = census(habit)
    assert 1 - truth.survival[4:6].mean() == pytest.approx(WORLDS[habit], abs=0.02)
    assert_near_truth(truth)
    assert truth.spacing(is_corrected=False).going_on.value < truth.going_on - 3
    assert 0.9 <= known.coverage([one.going_on for one in parishes(habit)], truth.going_on) <= 0.995
    assert 0.9 <= known.coverage([one.gap for one in parishes(habit)], truth.gap) <= 0.995


@needs_outside
@pytest.mark.parametrize(("year", "q5"), [(1865, 0.2), (1855, 0.35)])
def test_real_births_with_simulated_deaths(year, q5):
    real = known.skelleftea(OUTSIDE / "skelleftea" / "intervals.csv", year, q5)
    assert_near_truth(real)
    assert habit_of(real.spacing()) is Habit.NATURAL


@pytest.mark.parametrize("habit", WORLDS)
def test_the_reading_is_right_in_a_large_census_and_seldom_wrong_in_a_parish(habit):
    assert habit_of(census(habit).spacing()) is HABITS[habit]
    true = {HABITS[habit], Habit.UNCLEAR, *([] if habit == "natural" else [Habit.EITHER])}
    said = Counter(map(habit_of, parishes(habit)))
    assert sum(said[reading] for reading in true) >= 0.92 * said.total()


@pytest.mark.parametrize(("name", "other"), [("going_on", "stop"), ("gap", "space")])
def test_parishes_differ_seldom_by_chance_and_usually_when_they_do(name, other):
    for groups in (2, 8):
        assert (
            known.share_said_to_differ([[getattr(one, name) for one in parishes("natural")]] * groups) <= 0.08
        )
    unlike = [[getattr(one, name) for one in parishes(habit, 800)] for habit in ("natural", other)]
    assert known.share_said_to_differ(unlike, 100) >= 0.8


def test_age_at_marriage_recovers_the_weddings_of_a_steady_population():
    usual = read_parameters()
    steady = {key: 0.1 for key in usual.values if "marriage/never_by_cohort" in key or "age_by_cohort" in key}
    world = simulate_chunk(
        make_world(1911, parameters=usual.changed(steady)), np.random.default_rng(1), 60_000
    )
    lives = world.lives
    ages = (lives.wedding - lives.she_born)[(lives.she_born < -50) & (lives.she_dies > 0)]
    truth, cells = ages[ages < 50].mean(), known.women_of_parishes(world, 100)
    (whole,) = mean_ages_at_marriage(full(cells.sum(axis=0, keepdims=True)), "women")
    assert (whole.value, whole.note) == (pytest.approx(truth, abs=0.4), "")
    assert whole.value == pytest.approx(marriage_pattern(cells.sum(axis=0)).mean_age_at_marriage)

    each = mean_ages_at_marriage(full(cells), "women")
    plain = np.array([marriage_pattern(one).mean_age_at_marriage for one in cells])
    assert np.mean([one.value for one in each]) == pytest.approx(truth, abs=0.4)
    assert np.std([one.value for one in each]) < np.nanstd(plain) / 2
    assert known.coverage(each, truth) >= 0.92
    assert each[7].value == pytest.approx(mean_ages_at_marriage(full(cells[7:8]), "women")[0].value)
    never = [never_married(full(one), "women") for one in known.women_of_parishes(world, 400)]
    for groups in (2, 8):
        assert known.share_said_to_differ([each] * groups) <= 0.08
        assert known.share_said_to_differ([never] * groups, 200, compare_shares) <= 0.08
    spinsters = known.women_of_parishes(world, 400)
    spinsters[:, Kind.SINGLE] *= 4
    more = [never_married(full(one), "women") for one in spinsters]
    assert known.share_said_to_differ([never, more], 100, compare_shares) >= 0.8
    later = mean_ages_at_marriage(full(np.roll(cells, 5, axis=-1)), "women")
    assert known.share_said_to_differ([each, later], 100) >= 0.6


def district(single, married):
    """By five-year group from 15-19."""
    cells = np.zeros((len(Kind), AGES))
    cells[Kind.SINGLE, 17:55:5], cells[Kind.MARRIED, 17:55:5] = single, married
    return cells


def test_a_district_where_nobody_married_young_is_not_said_to_marry_at_18():
    cells = district([30, 20, 11, 5, 3, 3, 6, 5], [0, 2, 7, 9, 9, 9, 6, 5])
    assert marriage_pattern(cells).mean_age_at_marriage < 20
    (found,) = mean_ages_at_marriage(full(cells[None]), "women")
    assert (24 < found.value < 30, found.note) == (True, FROM_CURVE)
    share = never_married(full(cells), "women")
    assert (share.value, share.lower, share.upper) == pytest.approx((50, 30.72, 69.28), abs=0.01)


def test_blank_or_absent_statuses_are_not_taken_for_universal_marriage():
    cells = district([30, 20, 11, 5, 3, 3, 0, 0], [0, 2, 7, 9, 10, 9, 5, 4])
    cells[Kind.UNKNOWN, 50] = 9
    assert "50% of them is not known" in never_married(full(cells), "women").flag
    cells[Kind.SINGLE] = 0
    assert never_married(full(cells), "women").is_missing
    assert mean_ages_at_marriage(full(cells[None]), "women")[0].is_missing


@pytest.mark.parametrize("name", ["children_born", "childless", "children_dead"])
def test_groups_that_only_married_later_do_not_differ_when_held_equal(name):
    answers = known.answers_of(chunk("natural"), name)
    assert known.share_unequal([answers] * 3, 150, name != "children_born", 150) <= 0.08


@pytest.mark.parametrize("name", ["children_born", "children_dead"])
def test_groups_that_stopped_or_lost_fewer_do_differ(name):
    unlike = [known.answers_of(chunk(habit), name) for habit in ("natural", "stop")]
    assert known.share_unequal(unlike, 60, name != "children_born", 30) >= 0.9


def test_holding_equal_removes_a_gap_that_is_all_age_at_marriage():
    answers = known.answers_of(chunk("natural"), "children_born")
    is_early = np.random.default_rng(0).random(len(answers.n)) < np.where(answers.marriage_age < 25, 0.8, 0.2)
    groups = {"early": answers.where(is_early), "late": answers.where(~is_early)}
    assert groups["early"].mean().value > 1.25 * groups["late"].mean().value
    figures, _ = held_equal(groups, is_percent=False)
    assert [one.value for one in figures.values()] == pytest.approx([answers.mean().value] * 2, rel=0.015)
    weighted = {name: replace(one, n=7 * one.n, squares=49 * one.n) for name, one in groups.items()}
    assert held_equal(weighted, is_percent=False)[0]["late"].lower == pytest.approx(figures["late"].lower)


def test_the_interval_of_the_dead_allows_for_deaths_that_run_in_families():
    answers, rng = known.answers_of(chunk("natural"), "children_dead"), np.random.default_rng(0)
    samples = [answers.where(rng.random(len(answers.n)) < 60 / len(answers.n)).percent() for _ in range(300)]
    assert known.coverage(samples, answers.percent().value) >= 0.92


@settings(max_examples=30)
@given(st.lists(st.integers(0, 70), min_size=10, max_size=80))
def test_pooled_bands_hold_every_wife_once_and_ten_each(years):
    ones = np.ones(len(years))
    answers = Answers(ones, np.array(years), ones, ones, ones, ones)
    wives = [len(answers.married_for(*band).n) for band in pooled_bands(answers)]
    assert (sum(wives), min(wives) >= 10) == (len(years), True)
