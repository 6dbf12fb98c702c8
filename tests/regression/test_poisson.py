"""The Poisson model against statsmodels, and on cells that have no ordinary answer."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.stats import chi2

from estimators.regression.poisson import Reasons, fit

REASONS = Reasons()


def drawn(seed, sizes, cells=300, exposure=40):
    random = np.random.default_rng(seed)
    factors = {name: random.integers(size, size=cells) for name, size in sizes.items()}
    logs = sum(random.normal(0, 0.4, sizes[name])[codes] for name, codes in factors.items())
    years = random.gamma(2, exposure / 2, cells)
    return random.poisson(0.2 * years * np.exp(logs)), years, factors


def dummies(factors):
    frame = pd.get_dummies(pd.DataFrame(factors).astype("category"), drop_first=True, dtype=float)
    return frame.assign(constant=1.0)


def peer(events, years, factors):
    return sm.GLM(events, dummies(factors), sm.families.Poisson(), exposure=years).fit(tol=1e-12)


@pytest.mark.parametrize("factor", ["age", "class", "area"])
def test_ratios_intervals_and_tests_are_those_of_statsmodels(factor):
    events, years, factors = drawn(1, {"age": 5, "class": 3, "area": 30})
    events = events * 0.83
    model, theirs = fit(events, years, factors), peer(events, years, factors)
    for value, found in list(model.ratios(factor, 0).items())[1:]:
        term = f"{factor}_{value}"
        expected = np.exp([theirs.params[term], *theirs.conf_int().loc[term]])
        assert [found.value, found.lower, found.upper] == pytest.approx(expected, rel=1e-6)
    simpler = peer(events, years, {name: codes for name, codes in factors.items() if name != factor})
    statistic, degrees = simpler.deviance - theirs.deviance, theirs.df_model - simpler.df_model
    test = model.test(factor)
    assert (test.statistic, test.degrees) == (pytest.approx(statistic), degrees)
    assert test.chance == pytest.approx(chi2.sf(statistic, degrees))


@pytest.mark.parametrize("factor", ["class", "area"])
def test_an_adjusted_total_is_the_mean_prediction_with_everyone_given_the_value(factor):
    events, years, factors = drawn(2, {"age": 5, "class": 3, "area": 12})
    theirs = peer(events, years, factors)
    given = dummies(factors)
    given[[name for name in given if name.startswith(factor)]] = 0.0
    given[f"{factor}_2"] = 1.0
    parts = np.exp(given @ theirs.params) * years / years.sum()
    slope = given.T @ parts / parts.sum()
    margin = 1.959964 * np.sqrt(slope @ theirs.cov_params() @ slope)
    found = fit(events, years, factors).adjusted(factor)[2]
    assert [found.value, found.upper] == pytest.approx(parts.sum() * np.exp([0, margin]), rel=1e-6)


def test_values_with_no_events_or_no_exposure_are_named_and_leave_the_rest_alone():
    model = fit([10, 30, 0, 0], [100, 200, 50, 0], {"class": list("abcd")})
    ratios = model.ratios("class")
    assert (ratios["a"].value, ratios["b"].value) == (pytest.approx(2 / 3), 1)
    assert (ratios["c"].note, ratios["d"].note) == (REASONS.no_events, REASONS.no_exposure)
    assert model.ratios("class", "c")["a"].note == REASONS.no_reference
    # The zero is evidence: 5.7 events were expected there.
    test = model.test("class")
    assert (test.degrees, test.chance < 0.01) == (2, True)


def test_factors_that_coincide_are_named_and_a_third_keeps_its_ratio():
    events, years, factors = drawn(3, {"class": 3, "parish": 8})
    model = fit(events, years, {**factors, "county": factors["parish"] // 4})
    assert model.ratios("county", 0)[1].note == model.adjusted("county")[0].note == REASONS.entangled
    assert (model.coinciding("county"), model.coinciding("parish")) == (["parish"], [])
    assert np.isnan(model.test("county").chance)
    assert [found.is_known for found in model.ratios("parish", 0).values()] == [True] * 4 + [False] * 4
    plain = fit(events, years, factors).ratios("class", 0)[1]
    assert model.ratios("class", 0)[1].upper == pytest.approx(plain.upper)


def test_an_empty_cell_that_alone_joins_two_factors_gives_no_huge_ratio():
    model = fit([20, 0, 30], [100, 10, 100], {"class": list("aab"), "place": list("xyy")})
    assert model.ratios("class", "a")["b"].note == REASONS.entangled
    assert model.fitted == pytest.approx([20, 0, 30])


def test_no_events_at_all():
    model = fit([0, 0], [5, 9], {"class": list("ab")})
    assert model.ratios("class")["a"].is_missing and model.adjusted("class")["a"].is_missing
    assert np.isnan(model.test("class").chance)


def test_sparse_tables_always_fit_their_margins_and_give_modest_ratios():
    for seed in range(150):
        events, years, factors = drawn(seed, {"age": 5, "class": 4, "place": 3}, 6 + seed % 20, exposure=4)
        model = fit(events, years, factors)
        for name, codes in factors.items():
            assert np.bincount(codes, model.fitted) == pytest.approx(np.bincount(codes, events), abs=1e-4)
            assert all(1e-4 < each.value < 1e4 for each in model.ratios(name).values() if each.is_known)
