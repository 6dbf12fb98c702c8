import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from estimators.assumptions.heaping import blended_shares, myers_by_chance, myers_index, whipple_index

# The males of the US Census Bureau's SINGAGE spreadsheet at ages 0-99, and that spreadsheet's results, as the
# documentation of DemoTools (Riffe and others) reports them.
SINGAGE = np.array(
    """
    80626 95823 104315 115813 100796 105086 97266 116328 75984 89982
    95525 56973 78767 65672 53438 85014 47600 64363 42195 42262
    73221 30080 34391 29072 20531 66171 24029 44227 24128 23599
    82088 16454 22628 17108 12531 57325 17220 28425 16206 17532
    65976 11593 15828 13541 8133 44696 11165 18543 12614 12041
    55798 9324 10772 10453 6773 28358 9916 13348 8039 7583
    42470 5288 5317 6582 3361 17949 3650 5873 3279 3336
    27368 1965 2495 2319 1335 12022 1401 1668 1360 1185
    9167 424 568 462 282 6206 343 409 333 291
    4137 133 169 157 89 2068 68 81 66 57
    """.split(),  # noqa: SIM905
    dtype=float,
)
AGES = np.arange(100)


def test_whipple_matches_singage():
    assert whipple_index(SINGAGE) == pytest.approx(234, abs=0.5)


def myers_by_ten_counts(people, stop_of):
    digits = np.zeros(10)
    for start in range(10, 20):
        for age in range(start, stop_of(start)):
            digits[age % 10] += people[age]
    return abs(100 * digits / digits.sum() - 10).sum() / 2


def test_myers_differs_from_singage_only_in_where_its_counts_end():
    assert 2 * myers_by_ten_counts(SINGAGE, lambda start: 90) == pytest.approx(47.46, abs=0.005)
    assert myers_index(SINGAGE) == pytest.approx(myers_by_ten_counts(SINGAGE, lambda start: start + 70))
    assert 2 * myers_index(SINGAGE) == pytest.approx(47.46, rel=0.005)


def test_the_indices_reach_their_limits_when_every_age_ends_in_zero():
    people = np.where(AGES % 10 == 0, 1.0, 1e-12)
    assert (whipple_index(people), myers_index(people)) == pytest.approx((500, 90))


@given(st.floats(0, 9.9))
def test_numbers_that_fall_steadily_with_age_are_not_heaping(slope):
    people = 1000 - slope * AGES
    assert myers_index(people) == pytest.approx(0, abs=1e-9)
    assert whipple_index(people) == pytest.approx(100, abs=1)


@given(st.floats(0, 0.9), st.integers(1, 9))
def test_myers_is_the_per_cent_who_gave_the_wrong_digit(share, digit):
    people = np.full(100, 50.0)
    people[digit::10] -= 50 * share
    people[::10] += 50 * share
    assert myers_index(people) == pytest.approx(10 * share, abs=1e-9)
    assert blended_shares(people).sum() == pytest.approx(100)


def test_an_extract_that_stops_at_54_has_no_index():
    people = np.where(AGES < 55, 100.0, 0)
    assert np.isnan([whipple_index(people), myers_index(people)]).all()


def test_the_index_expected_by_chance_is_that_of_simulated_samples():
    chances = np.where((AGES >= 10) & (AGES < 90), np.exp(-0.02 * AGES), 0)
    samples = np.random.default_rng(1).multinomial(2000, chances / chances.sum(), size=1000)
    # The blend gives the youngest less weight, which adds a little noise that the formula ignores.
    assert myers_by_chance(2000) == pytest.approx(np.mean([myers_index(s) for s in samples]), rel=0.1)
