import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from scipy import stats

from estimators.cohorts import rates as est
from estimators.cohorts.completion import completed_size, fertile_years, replacement_index
from estimators.cohorts.experiment import thought_experiment
from estimators.errors import InputError

quick = settings(max_examples=60)
tables = arrays(float, array_shapes(min_dims=2, max_dims=2), elements=st.floats(0, 500) | st.just(np.nan))


@pytest.mark.parametrize(
    ("rush", "second", "printed"),
    [
        (200, 5, [200, 200, 200, 300, 300, 150, 250, 250, 100, 150, 150, 150, 200]),
        (100, 3, [200, 200, 200, 200, 300, 300, 200, 100, 100, 200, 200, 200, 200]),
        (200, 3, [200, 200, 200, 300, 500, 350, 100, 50, 50, 150, 150, 150, 200]),
    ],
    ids=["Table I", "Table II", "Table III"],
)
def test_the_thought_experiment_gives_the_printed_totals(rush, second, printed):
    assert thought_experiment(rush, second).births[4:17].tolist() == printed


@quick
@given(st.integers(0, 300), st.integers(3, 8), st.integers(0, 6))
def test_no_shift_changes_the_number_of_births_or_marriages(rush, second, cohorts):
    result = thought_experiment(rush, second, cohorts)
    assert result.births.mean() == pytest.approx(200)
    assert result.marriages.mean() == pytest.approx(100)
    assert result.marriages.min() >= 0


def test_a_rush_that_no_lull_can_repay_is_refused():
    with pytest.raises(InputError, match="between 0 and 300"):
        thought_experiment(301)


@quick
@given(tables)
def test_restacking_moves_each_cell_to_its_calendar_year_and_loses_none(rates):
    years = est.by_calendar_year(rates)
    assert np.isfinite(years).sum() == np.isfinite(rates).sum()
    for cohort, lag in np.argwhere(np.isfinite(rates)):
        assert years[est.calendar_year(cohort, lag + 1), lag] == rates[cohort, lag]


def test_stacks_of_unchanging_fertility_are_level_however_incomplete():
    rates = np.array([[300, 200, 100], [300, 200, np.nan], [300, np.nan, np.nan]])
    assert set(est.stack(rates).heights) == set(est.stack(est.by_calendar_year(rates)).heights) == {600}


def test_a_gap_is_not_cumulated_as_zero():
    assert np.isnan(est.cumulate([100, np.nan, 50])[1:]).all()


def test_counts_become_rates_under_either_mapping():
    births, marriages = [[20, 10], [60, 30]], [100, 300]
    assert est.rates_from_counts(births, marriages).tolist() == [[200, 100], [200, 100]]
    straddled = est.rates_from_counts(births, marriages, straddle=True)
    assert np.isnan(straddled[0]).all()
    assert straddled[1].tolist() == [300, 150]


@quick
@given(st.lists(st.integers(0, 6), min_size=1, max_size=40))
def test_family_sizes_match_a_count_of_the_families(families):
    families = np.array(families)
    by_parity = [1000 * np.mean(families >= k) for k in range(1, 7)]
    shares = est.family_sizes(by_parity)
    assert shares == pytest.approx(100 * np.bincount(families, minlength=7) / len(families))
    assert est.births_from_family_sizes(shares) == pytest.approx(by_parity)


@pytest.mark.parametrize(
    ("youngest", "table_v_averages", "expected"),
    [
        (16, [1585, 1743, 1877, 2012], 3.26),
        (21, [1264, 1373, 1467, 1545], 2.14),
        (26, [1112, 1197, 1265, 1326], 1.60),
        (31, [895, 941, 970, 995], 1.05),
    ],
)
def test_least_squares_on_table_v(youngest, table_v_averages, expected):
    size = completed_size([0] * 6 + table_v_averages, fertile_years(youngest)).size
    assert size == pytest.approx(expected, abs=0.0055)  # The last is 1.0449, which was rounded twice.


def test_a_true_parabola_is_recovered():
    truth = 2500 - 4 * (24 - np.arange(1, 25)) ** 2
    completion = completed_size(truth[:12], 24)
    assert completion.size == pytest.approx(2.5)
    assert completion.curve == pytest.approx(truth[8:])


def test_short_or_falling_series_are_not_extrapolated():
    assert "has 6" in completed_size([1, 2, 3, 4, 5, 6], 24).note
    assert completed_size([0] * 6 + [900, 880, 860, 840], 24).size is None


def test_table_vii_gives_a_replacement_index_of_1_025():
    sizes, shares = [3.309, 2.259, 1.605, 1.006, 0.450, 0.075], [19.7, 46.6, 19.3, 7.7, 4.2, 2.5]
    assert replacement_index(sizes, shares, female_share=1) == pytest.approx(2.112569, abs=1e-6)
    assert replacement_index(sizes, shares) == pytest.approx(1.025, abs=5e-4)


def test_the_interval_of_a_mean_family_matches_students_t_and_ignores_the_scale_of_weights():
    children, wives = np.arange(5), np.array([3, 5, 9, 4, 2])
    sample = np.repeat(children, wives)
    expected = stats.ttest_1samp(sample, 0).confidence_interval()
    for weight in (1, 20):
        mean, margin = est.mean_family_size(children, wives * weight, wives * weight**2)
        assert (mean - margin, mean + margin) == pytest.approx(tuple(expected))
    assert est.mean_family_size([4], [1], [1]) == (4, None)
