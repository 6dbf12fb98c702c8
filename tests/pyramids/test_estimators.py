import csv

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from estimators.mortality.life_tables import log_quadratic_rates, model_life_table
from estimators.pyramids.bayes import HIGHEST_Q5, LOWEST_Q5, btfr, posterior_given_prior, q5_prior
from estimators.pyramids.closed_forms import (
    METHODS,
    Pyramid,
    advise,
    calibrated_intervals,
    estimate_pyramid,
    itfr,
    q5_from_survival,
)
from tests.paths import OUTSIDE, needs_outside

WOMEN = (120.0, 110.0, 100.0, 90.0, 70.0, 60.0, 50.0)
any_women = st.tuples(*[st.one_of(st.just(0.0), st.floats(1e-6, 1e9))] * 7).filter(any)


def test_closed_forms_of_a_worked_example():
    """C/W is 0.5, 190 of 600 women are 25-34, and 0.85 of the births survive."""
    values = estimate_pyramid(Pyramid(300, 600, WOMEN, q5=0.2)).values
    expected = {"itfr": 3.5, "xtfr": 3.3379167, "itfr_plus": 4.1176471, "xtfr_plus": 3.9269608}
    assert {name: values[name] for name in expected} == pytest.approx(expected)


def test_other_age_spans_give_the_lions_of_table_2():
    assert itfr(2643, 3819, fertile_years=15, child_years=1) == pytest.approx(10.38, abs=0.005)
    assert list(estimate_pyramid(Pyramid(2643, 3819, WOMEN, 0.1, 15, 1)).values) == ["itfr"]


def test_prior_for_q5_of_five_per_cent():
    assert q5_prior(0.05) == pytest.approx((5.74, 94.1), rel=1e-3)


@given(st.floats(LOWEST_Q5, HIGHEST_Q5))
def test_prior_has_five_per_cent_in_each_tail(q5):
    prior = stats.beta(*q5_prior(q5))
    assert (prior.cdf(q5 / 2), prior.sf(2 * q5)) == pytest.approx((0.05, 0.05), abs=1e-6)


def test_the_model_never_has_more_survivors_at_five_than_at_one():
    q5 = np.geomspace(1e-7, 1, 2000)
    assert (np.exp(-log_quadratic_rates(q5)[:, 0]) > 1 - q5).all()


@needs_outside
def test_btfr_is_within_half_a_per_cent_of_stan():
    with (OUTSIDE / "pyramids" / "stan-runs.csv").open() as file:
        runs = [run for run in csv.DictReader(file) if run["life_table"] == "corrected"]
    assert len(runs) == 3
    for run in runs:
        women = [float(run[f"W{age}"]) for age in range(15, 50, 5)]
        posterior = posterior_given_prior(float(run["C"]), women, float(run["q5_a"]), float(run["q5_b"]))
        for percentile in (10, 50, 90):
            assert posterior.quantile(percentile / 100) == pytest.approx(
                float(run[f"{percentile}%"]), rel=0.005
            )
        assert posterior.mean == pytest.approx(float(run["mean"]), rel=0.005)


def rejection_sample(children, women, q5, draws=400_000):
    """Simulate the model forwards, and keep the TFRs that gave exactly these children."""
    random = np.random.default_rng(1)
    shapes = [[0, 0.27, 0.54, 0.73, 0.88, 1.04, 1.52], [0, 0.32, 0.51, 0.51, 0.35, 0.05, -0.72]]
    odds = np.exp([0, 1.39, 1.59, 1.23, 0.45, -0.89, -3.44] + random.normal(size=(draws, 2)) @ shapes)
    phi = np.pad(odds / odds.sum(axis=1, keepdims=True), ((0, 0), (1, 0)))
    true_q5, tfr = random.beta(*q5_prior(q5), draws), random.uniform(0, 20, draws)
    rates = log_quadratic_rates(true_q5, random.normal(size=draws))
    at_1, at_5 = np.exp(-rates[:, 0]), 1 - true_q5
    alive = at_5[:, None] * np.exp(-5 * rates[:, 1:].cumsum(axis=1))
    lived = 2.5 * (alive[:, :-1] + alive[:, 1:])
    per_woman = phi[:, :-1] * lived[:, :-1] / lived[:, 1:] + phi[:, 1:]
    expected = tfr * ((1 + at_1) / 2 + 2 * (at_1 + at_5)) / 10 * (per_woman @ women)
    return tfr[random.poisson(expected) == children]


@pytest.mark.parametrize(("children", "q5"), [(0, 0.05), (4, 0.3), (11, 0.4)])
def test_btfr_matches_forward_simulation(children, q5):
    """With seven women the limit of 20 bites, and the weights on the draws matter."""
    women = [2, 1, 1, 0, 1, 1, 1]
    kept, posterior = rejection_sample(children, women, q5), btfr(children, women, q5)
    for share in (0.1, 0.5, 0.9):
        assert np.mean(kept < posterior.quantile(share)) == pytest.approx(share, abs=0.012)


def test_btfr_is_deterministic_and_its_density_holds_the_whole_chance():
    assert btfr(300, WOMEN, 0.2).median == btfr(300, WOMEN, 0.2).median
    tfr, density = btfr(300, WOMEN, 0.2).density()
    assert density.sum() * (tfr[1] - tfr[0]) == pytest.approx(1, abs=0.002)


@settings(max_examples=150)
@given(st.floats(0, 1e9), any_women, st.one_of(st.none(), st.floats(0, 0.999)))
def test_each_estimate_is_a_sound_number_or_has_a_reason(children, women, q5):
    pyramid = Pyramid(children, sum(women), women, q5)
    estimates = estimate_pyramid(pyramid)
    assert sorted([*estimates.values, *estimates.missing]) == sorted(METHODS)
    assert all(np.isfinite(value) and value >= 0 for value in estimates.values.values())
    assert advise(pyramid, estimates)[0] in estimates.values
    if posterior := estimates.posterior:
        assert 0 < posterior.quantile(0.1) < posterior.median < posterior.quantile(0.9) < 20


@settings(max_examples=20)
@given(st.integers(0, 700), st.floats(0.001, 0.3))
def test_btfr_rises_with_children_and_with_mortality(children, q5):
    median = btfr(children, WOMEN, q5).median
    assert btfr(children + 5, WOMEN, q5).median > median
    assert btfr(children, WOMEN, q5 + 0.05).median > median


@pytest.mark.parametrize(
    ("pyramid", "best"),
    [
        (Pyramid(300, 600, WOMEN, 0.2), "btfr"),
        (Pyramid(300, 600, WOMEN, 0.6), "xtfr_plus"),
        (Pyramid(300, 600, None, 0.2), "itfr_plus"),
        (Pyramid(150, 600, WOMEN), "xtfr"),
        (Pyramid(400, 600, WOMEN), "itfr"),
        (Pyramid(150, 600), "itfr"),
    ],
)
def test_advice_follows_the_inputs(pyramid, best):
    assert advise(pyramid, estimate_pyramid(pyramid))[0] == best


@pytest.mark.parametrize("q5", [0.02, 0.15, 0.4])
def test_q5_is_recovered_from_a_life_table(q5):
    table = model_life_table(q5).tolist()
    assert q5_from_survival(table) == pytest.approx(q5, rel=0.02)
    assert q5_from_survival([*table[:5], np.nan]) == pytest.approx(q5, rel=0.02)


@pytest.mark.parametrize("q5", [None, 0.3])
@pytest.mark.parametrize("children", [0, 1, 40, 1e6])
def test_every_interval_holds_its_estimate(children, q5):
    pyramid = Pyramid(children, 7 * (children + 20), (children + 20,) * 7, q5)
    estimates = estimate_pyramid(pyramid)
    intervals = calibrated_intervals(pyramid, estimates)
    assert intervals.keys() == estimates.values.keys()
    assert all(0 <= low <= estimates.values[name] < high < 20 for name, (low, high) in intervals.items())


def test_the_interval_of_itfr_reaches_the_truth_where_known_child_deaths_hide_it():
    """5,000 births in five years to 7,000 women is a TFR of 5, and three-quarters of q5 have died."""
    pyramid = Pyramid(5000 * (1 - 0.75 * 0.3), 7000, q5=0.3)
    low, high = calibrated_intervals(pyramid, estimate_pyramid(pyramid))["itfr"]
    assert low == pytest.approx(3.875) and 5 < high < 5.7
