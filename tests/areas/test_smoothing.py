import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from data.analysis.areas.results import area_figures
from data.library import Library
from data.selection import Selection
from estimators.areas.association import association
from estimators.areas.smoothing import marshall
from tests.areas.invented import make_dataset
from tests.paths import OUTSIDE, needs_outside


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


def test_the_correlation_and_its_test_are_scipys():
    x, noise = np.random.default_rng(2).normal(size=(2, 40))
    found, theirs = association(x, 0.3 * x + noise), stats.pearsonr(x, 0.3 * x + noise)
    assert (found.correlation, found.p_value) == pytest.approx((theirs.statistic, theirs.pvalue))
    assert association(x, np.ones(40)) is None
