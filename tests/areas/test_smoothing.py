import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from data.analysis.areas.links import link_between
from data.analysis.areas.results import area_figures
from data.library import Library
from data.selection import Selection
from estimators.areas.association import association
from estimators.areas.readings import Readings
from estimators.areas.smoothing import marshall
from estimators.core.estimate import Estimate
from tests.areas.invented import make_dataset
from tests.paths import OUTSIDE, needs_outside
from validation.areas import add_world, findings


@needs_outside
def test_auckland_gives_marshalls_figures():
    deaths, children = np.loadtxt(OUTSIDE / "auckland" / "infant-deaths.csv", delimiter=",", skiprows=1).T
    spread = marshall(deaths, 9 * children)
    assert spread.mean == pytest.approx(0.002633436, rel=1e-6)
    assert spread.real == pytest.approx(7.284173e-07, rel=1e-6)
    assert spread.smoothed(deaths / (9 * children))[0] == pytest.approx(0.002978034, rel=1e-6)


@given(st.lists(st.tuples(st.integers(0, 500), st.floats(0.1, 500)), min_size=1, max_size=30))
def test_a_smoothed_ratio_lies_between_its_own_and_the_mean(areas):
    observed, expected = np.array(areas, dtype=float).T
    spread, ratios = marshall(observed, expected), observed / expected
    assert ((spread.smoothed(ratios) - ratios) * (spread.smoothed(ratios) - spread.mean) <= 1e-9).all()
    assert 0 <= spread.share_real <= 1


def test_equal_areas_are_seldom_said_to_differ():
    rng = np.random.default_rng(1)
    expected = rng.lognormal(3.5, 0.8, 60)
    claims = [marshall(rng.poisson(expected).astype(float), expected).is_beyond_chance for _ in range(1000)]
    assert 0.02 < np.mean(claims) < 0.07


def test_smoothing_lowers_the_error_against_the_truth(invented):
    library, truth = invented
    figures = area_figures(library, Selection(dataset="shire"))
    true, readings = np.array([truth[area] for area in figures.areas]), figures.readings
    raw, smoothed, flat = (
        np.sqrt(np.nanmean((values - true) ** 2))
        for values in (readings.values, readings.smoothed, readings.whole.value)
    )
    assert smoothed < 0.8 * min(raw, flat)
    assert figures.spread.is_beyond_chance
    assert np.sqrt(figures.spread.real) == pytest.approx(true.std(), rel=0.25)


def test_areas_that_are_alike_show_no_pattern_in_any_measure(tmp_path):
    make_dataset(tmp_path / "library", "alike", 300, women=60, spread=0, weight=10)
    library = Library(tmp_path / "library")
    for measure in ("tmfr25", "tmfr20", "tfr", "age_at_marriage", "share_married"):
        figures = area_figures(library, Selection(dataset="alike", area_measure=measure))
        readings = figures.readings
        lower, upper = readings.chance_limits(readings.sizes)
        assert figures.is_chance, measure
        assert 0.015 < np.mean((readings.values < lower) | (readings.values > upper)) < 0.1, measure


def counted(births, expected):
    """Readings of Poisson counts, per 1,000."""
    rates, whole = 1000 * births / expected, 1000 * births.sum() / expected.sum()
    return Readings(Estimate(whole), list(map(Estimate, rates)), expected, rates, 1000 * whole / expected)


@pytest.mark.filterwarnings("error")
def test_two_towns_keep_their_own_figures_and_the_villages_are_smoothed_among_themselves():
    expected = np.array([3000, 2000, *[40.0] * 60])
    births = np.random.default_rng(1).poisson(expected * [0.7, 0.7, *[1] * 60]).astype(float)
    readings = counted(births, expected)
    assert np.flatnonzero(readings.pattern.is_exception).tolist() == [0, 1]
    assert not readings.spread.is_beyond_chance
    assert readings.smoothed[:2] == pytest.approx(readings.values[:2])
    villages = marshall(births[2:], expected[2:])
    assert readings.smoothed[2:] == pytest.approx(1000 * villages.smoothed(births[2:] / 40))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("births", "exceptions"),
    [
        ([0] * 12, []),
        ([1, *[0] * 11], []),
        ([30, *[0] * 11], [0]),
        ([0, *[30] * 11], [0]),
        ([0, *[3] * 11], []),
    ],
)
def test_a_count_of_zero_is_data(births, exceptions):
    readings = counted(np.array(births, dtype=float), np.full(12, 500.0))
    assert np.flatnonzero(readings.pattern.is_exception).tolist() == exceptions
    assert np.isfinite([readings.pattern.chances, readings.smoothed]).all()
    assert not readings.spread.verdict.differs
    assert not association(readings, counted(np.arange(12.0), np.full(12, 500.0)), 0, "").verdict.differs


def test_in_aarhus_in_1801_only_the_town_differs(bundled):
    figures = area_figures(bundled, Selection(year=1801))
    (town,) = figures.exceptions
    assert (figures.areas[town], figures.spread.verdict.label) == ("Århus Købstad", "Could be chance")
    verdicts = [figures.verdict_on(at) for at in figures.known]
    assert [at for at, verdict in enumerate(verdicts) if verdict.differs] == [town]
    assert "it is one of 114 areas" in {verdict.reason for verdict in verdicts}
    assert set(figures.without_chance) == {figures.readings.values[town], figures.readings.centre}


def test_only_the_areas_that_have_a_figure_are_tested(bundled):
    figures = area_figures(bundled, Selection(year=1801, focus="E"))
    assert figures.tested == len(figures.known) == 7
    is_weighed = np.isfinite(figures.spread.weights)
    assert sorted([*np.flatnonzero(is_weighed), *figures.exceptions]) == figures.known


@pytest.mark.parametrize(
    ("x", "y", "label"),
    [
        ("age_at_marriage", "tmfr25", "Could be chance"),
        ("tmfr20", "tmfr25", "Cannot tell: both count the same births"),
        ("age_at_marriage", "share_married", "Cannot tell: in one of the two"),
    ],
)
def test_aarhus_in_1845_shows_no_link_that_shared_noise_could_give(bundled, x, y, label):
    across, up = (area_figures(bundled, Selection(year=1845, area_measure=name)) for name in (x, y))
    link = link_between(bundled, across, up)
    theirs = stats.pearsonr(across.readings.values, up.readings.values)
    assert theirs.pvalue < 0.01
    assert link.correlation == pytest.approx(theirs.statistic)
    assert link.verdict.label.startswith(label)


@pytest.mark.sampling
def test_villages_that_are_alike_raise_few_false_alarms_beside_a_town_that_is_seen(tmp_path):
    add_world(tmp_path / "library", "town", 600)
    found = findings(tmp_path / "library", "town", areas=40, trials=40, has_town=True)
    assert min(found.first_stands_out[name] for name in ("tmfr25", "tmfr20", "tfr")) > 0.8
    assert max(*found.rest_differ.values(), *found.linked.values()) <= 0.08
    # Small draws overlap little, so one odd village cannot decide the rate.
    assert max(findings(tmp_path / "library", "town", areas=10, trials=100).any_differ.values()) <= 0.08


@pytest.mark.sampling
@pytest.mark.parametrize("world", ["linked", "unlinked"])
def test_where_both_measures_vary_a_link_is_found_only_if_there_is_one(tmp_path, world):
    add_world(tmp_path / "library", world, 400)
    found = findings(tmp_path / "library", world, areas=120, trials=20)
    assert min(found.rest_differ[name] for name in ("tmfr25", "age_at_marriage")) > 0.8
    share = found.linked["tmfr25", "age_at_marriage"]
    assert share > 0.8 if world == "linked" else share <= 0.08
