import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from estimators.trends.indices import (
    CONTROL_PATTERN,
    HUTTERITE_RATES,
    NATURAL_FERTILITY,
    fit_coale_trussell,
    princeton_indices,
)

quick = settings(derandomize=True, deadline=None, max_examples=50)


def test_brostroms_example_matches_stata():
    """Stata's Poisson regression on grodri.github.io/demography/brostrom: log M -0.0274852, m 0.3584115."""
    fit = fit_coale_trussell([109, 250, 280, 157, 60, 4], [261.5, 643.9, 897.7, 746.7, 628.7, 350.0])
    assert np.log(fit.level) == pytest.approx(-0.0274852, abs=1e-6)
    assert fit.control == pytest.approx(0.3584115, abs=1e-6)


@quick
@given(st.floats(0.2, 1.5), st.floats(-0.5, 3), st.lists(st.floats(1, 1e6), min_size=6, max_size=6))
def test_a_model_schedule_gives_back_its_parameters(level, control, exposure):
    rates = level * NATURAL_FERTILITY * np.exp(control * CONTROL_PATTERN)
    fit = fit_coale_trussell(rates * exposure, exposure)
    assert (fit.level, fit.control) == pytest.approx((level, control), abs=1e-6)
    assert fit.rates == pytest.approx(rates, rel=1e-6)


@pytest.mark.parametrize("births", [[0] * 6, [9, 0, 0, 0, 0, 0], [9, 8, 7, np.nan, 2, 0]])
def test_too_few_births_give_no_fit(births):
    assert fit_coale_trussell(births, [50] * 6) is None


def test_princeton_indices_of_a_worked_example():
    """Hutterite rates would give 248.8 births to 100 women of each age, and 99.52 to 40 wives."""
    indices = princeton_indices(80, 74.64, [100] * 7, [40] * 7)
    assert indices.overall == pytest.approx(80 / 248.8)
    assert indices.marital == pytest.approx(0.75)
    assert indices.non_marital == pytest.approx(5.36 / 149.28)
    assert indices.married == pytest.approx(0.4)


@quick
@given(st.lists(st.floats(0.01, 0.99), min_size=7, max_size=7), st.floats(0, 1))
def test_princeton_identity(married, in_marriage):
    women = np.arange(700, 0, -100)
    i = princeton_indices(300, 300 * in_marriage, women, women * married)
    assert i.overall == pytest.approx(i.married * i.marital + (1 - i.married) * i.non_marital)


def test_an_index_with_nobody_at_risk_is_missing():
    indices = princeton_indices(HUTTERITE_RATES.sum(), HUTTERITE_RATES.sum(), [1] * 7, [1] * 7)
    assert indices.marital == pytest.approx(1)
    assert np.isnan(indices.non_marital)
