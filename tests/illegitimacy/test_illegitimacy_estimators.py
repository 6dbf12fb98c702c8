import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from estimators.errors import InputError
from estimators.illegitimacy import measures as est

quick = settings(max_examples=60)
whole = st.integers(1, 50_000)
counts = st.builds(est.BirthCounts, whole, whole, whole, whole)


def test_dimchester_has_a_ratio_of_3_06():
    assert est.illegitimacy_ratio(18, 589).value == pytest.approx(3.06, abs=0.005)


def test_baldock_has_the_printed_rates_and_ratio():
    baldock = est.measures_from_counts(est.BirthCounts(233.8, 15.6, 952, 938))
    assert baldock.marital_rate.value == pytest.approx(246, abs=0.5)
    assert baldock.illegitimate_rate.value == pytest.approx(16.6, abs=0.05)
    assert baldock.ratio.value == pytest.approx(6.2, abs=0.06)


def test_the_parishes_of_note_11_share_a_rate_and_not_a_ratio():
    one, two = (est.measures_from_counts(est.BirthCounts(births, 10, 300, 200)) for births in (90, 40))
    assert (one.illegitimate_rate.value, two.illegitimate_rate.value) == (50, 50)
    assert (one.ratio.value, two.ratio.value) == pytest.approx((10, 20))
    assert est.split(two, one) == est.Split(1, pytest.approx(2.25), 1)


@pytest.mark.parametrize(("printed", "unmarried"), [((7.8, 26.8, 278), 88), ((11.4, 24.3, 254), 134)])
def test_the_identity_recovers_the_unmarried_of_ware_and_st_albans(printed, unmarried):
    assert est.measures_from_rates(*printed).unmarried_per_100_married == pytest.approx(unmarried, abs=0.5)


@pytest.mark.parametrize(("illegitimate", "births"), [(18, 589), (0, 40), (7, 7), (288, 1706)])
def test_the_ratio_interval_matches_the_exact_binomial_test(illegitimate, births):
    expected = stats.binomtest(illegitimate, births).proportion_ci(method="exact")
    ratio = est.illegitimacy_ratio(illegitimate, births)
    assert (ratio.lower, ratio.upper) == pytest.approx((100 * expected.low, 100 * expected.high), abs=1e-6)


@pytest.mark.parametrize("births", [1, 10, 140])
def test_each_rate_limit_leaves_two_and_a_half_per_cent_in_its_tail(births):
    rate = est.fertility_rate(births, 1000)
    assert stats.poisson.sf(births - 1, rate.lower) == pytest.approx(0.025)
    assert stats.poisson.cdf(births, rate.upper) == pytest.approx(0.025)


def test_averaged_births_get_no_exact_interval():
    rate = est.fertility_rate(15.6, 938)
    assert not rate.has_interval
    assert "not averages" in rate.note


def test_what_cannot_be_computed_is_missing_with_a_reason():
    nothing = [est.illegitimacy_ratio(0, 0), est.fertility_rate(3, 0), est.fertility_rate(3, None)]
    assert all(measure.is_missing and measure.note for measure in nothing)
    none_illegitimate = est.measures_from_counts(est.BirthCounts(9, 0, 40, 30))
    assert est.split(none_illegitimate, est.measures_from_rates(7.3, 20.3, 274)) is None
    assert est.fit_line([1, 2, 3], [5, 5, 5]) is None


def test_impossible_counts_and_windows_are_refused():
    with pytest.raises(InputError, match="between 0 and all births"):
        est.illegitimacy_ratio(11, 10)
    with pytest.raises(InputError, match="negative"):
        est.fertility_rate(-1, 10)
    with pytest.raises(InputError, match="odd number"):
        est.window_years(1851, 10)


def test_pooling_sums_counts_and_does_not_average_rates():
    pooled = est.pool([est.BirthCounts(9, 1, 30, 10), est.BirthCounts(980, 20, 3000, 1990)])
    assert est.measures_from_counts(pooled).illegitimate_rate.value == pytest.approx(10.5)
    assert est.pool([est.BirthCounts(9, 1, 30, 10), est.BirthCounts(980, 20)]).unmarried_years is None


def test_equal_values_share_the_better_rank():
    assert est.ranks([7.8, 11.4, 7.8, 2.6]) == [2, 1, 2, 4]


@quick
@given(counts, counts)
def test_the_split_leads_exactly_from_one_ratio_to_the_other(first, second):
    place, reference = est.measures_from_counts(first), est.measures_from_counts(second)
    parts = est.split(place, reference)
    odds = first.illegitimate / first.legitimate / (second.illegitimate / second.legitimate)
    assert math.log(parts.odds) == pytest.approx(math.log(odds), abs=1e-9)
    steps = est.ratio_steps(reference.ratio.value, parts)
    assert (steps[0], steps[-1]) == pytest.approx((reference.ratio.value, place.ratio.value))


@quick
@given(counts)
def test_printed_rates_give_back_the_marital_structure(place):
    m = est.measures_from_counts(place)
    printed = est.measures_from_rates(m.ratio.value, m.illegitimate_rate.value, m.marital_rate.value)
    assert printed.unmarried_per_100_married == pytest.approx(m.unmarried_per_100_married)
    assert m.ratio.lower <= m.ratio.value <= m.ratio.upper
