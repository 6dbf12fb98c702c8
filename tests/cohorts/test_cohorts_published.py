import numpy as np
import pytest

from data.analysis.cohorts import results as analysis
from data.published import taylor
from estimators.cohorts import rates as est
from estimators.cohorts.progression import parity_progression, progression_limits
from fertility_explorer import cohorts
from rebuild.ons_marriages import by_year, rates_csv
from tests.paths import OUTSIDE, needs_outside

TAYLOR = analysis.taylors_cohorts()


@pytest.mark.parametrize(
    ("age", "latest"),
    [
        ("16-20", [2145, 2066, 1826, 1792, 1720, 1568, 1429, 1334, 1287, 1042, 760, 410]),
        ("21-25", [1569, 1579, 1488, 1471, 1400, 1344, 1229, 1162, 1037, 795, 530, 246]),
        ("26-30", [1335, 1346, 1298, 1269, 1238, 1195, 1079, 1060, 924, 710, 467, 220]),
        ("31-35", [1014, 976, 995, 967, 966, 937, 896, 861, 719, 560, 390, 188]),
    ],
)
def test_every_cohort_cumulates_to_table_v(age, latest):
    assert np.nanmax(est.cumulate(TAYLOR.rates[age]), axis=1).tolist() == latest


def test_the_average_matches_table_v():
    printed = [233, 496, 695, 865, 1009, 1140, 1264, 1373, 1467, 1545]
    assert TAYLOR.mean_cumulated("21-25") == pytest.approx(printed, abs=0.51)


@pytest.mark.parametrize(
    ("age", "printed"),
    [
        ("16-20", [2145, 920, 690, 335, 127, 45, 13]),
        ("21-25", [1569, 792, 497, 188, 56, 17, 5]),
        ("26-30", [1335, 696, 422, 141, 40, 11, 3]),
        ("31-35", [1014, 553, 292, 98, 33, 9, 3]),
        ("36-40", [450, 286, 102, 30, 9, 2, 0]),
        ("41-45", [88, 66, 9, 2, 0, 0, 0]),
    ],
)
def test_appendix_table_a_sums_to_its_own_accumulated_columns(age, printed):
    yearly = [values for cell, values in taylor.parities_of_1939().items() if cell[0] == age]
    assert np.sum(yearly, axis=0).tolist() == printed


def test_appendix_table_a_gives_the_1939_rows_of_table_viii():
    assert TAYLOR.family_sizes("21-25", 1939, 10)[:3] == pytest.approx([20.8, 29.5, 30.9])
    for duration in range(1, 11):
        printed = taylor.family_sizes()[1939, duration]
        assert TAYLOR.family_sizes("21-25", 1939, duration) == pytest.approx(printed)


def test_each_row_of_table_viii_sums_to_100_and_implies_the_mean_of_table_v():
    rows = taylor.family_sizes()
    assert len(rows) == 75
    for (cohort, duration), shares in rows.items():
        assert sum(shares) == pytest.approx(99.9 if (cohort, duration) == (1943, 2) else 100)
        births = TAYLOR.rates["21-25"][cohort - 1939, :duration].sum()
        assert 10 * np.dot(shares, range(7)) == pytest.approx(births, rel=0.015)


@pytest.mark.parametrize(
    ("parity", "cohort", "printed"),
    [
        (1, 1939, [-13, -51, -14, -27, -33, -29, 0, -34, -53]),
        (2, 1939, [97, 10, -3, 12, -36, 43, -22, -40]),
        (1, 1941, [14, -38, -33, -40, 34, -30, -57, -50, -30]),
        (1, 1946, [32, -62, -45, -41]),
    ],
)
def test_yearly_change_matches_table_iv(parity, cohort, printed):
    change = est.yearly_change(TAYLOR.births("21-25", parity))[cohort - 1939]
    assert change[np.isfinite(change)][-len(printed) :] == pytest.approx(printed, abs=0.51)


def test_older_brides_against_the_youngest_match_table_x():
    frame = cohorts().query("cohort == 1940 and age_at_marriage == '21-25'")
    printed = [58.3, 67.4, 71.2, 73.7, 75.4, 76.2, 76.6, 76.6, 76.6, 76.4]
    assert frame["percent_of_youngest"].tolist() == pytest.approx(printed, abs=0.06)


def test_completed_sizes_stand_beside_the_printed_ones():
    result = analysis.completed(TAYLOR)
    sizes = [found.size for found in result.sizes.values()]
    assert sizes == pytest.approx([3.26, 2.14, 1.60, 1.05, 0.450, 0.088], abs=0.006)
    assert list(TAYLOR.printed_sizes.values())[:4] == [3.309, 2.259, 1.605, 1.006]
    assert result.printed_index == pytest.approx(1.025, abs=5e-4)


def test_the_boom_of_1947_stands_out_by_year_far_more_than_by_cohort():
    (year, by_year), (_, by_cohort) = (analysis.peak(TAYLOR, "21-25", flag) for flag in (True, False))
    assert year == 1947
    assert by_year > 2 * by_cohort > 0


@pytest.mark.parametrize(
    ("children", "duration", "printed"),
    [
        (1, 1, [7, 10, 12, 11, 9, 5, 8, 6, 1, 2, 3, 4]),
        (1, 2, [9, 12, 11, 10, 8, 5, 4, 2, 1, 3, 6]),
        (2, 2, [5, 9, 12, 11, 9, 7, 7, 4, 2, 1, 3]),
    ],
)
def test_the_legible_columns_of_table_ix(children, duration, printed):
    grades = analysis.size_grades(TAYLOR, "21-25", children)[:, duration - 1]
    assert grades[: len(printed)].tolist() == pytest.approx(printed)


def test_table_xi_takes_the_first_two_cohorts_at_ten_years():
    sizes = [est.cumulate(TAYLOR.rates[age])[:2, 9].mean() for age in TAYLOR.ages[:4]]
    assert sizes == pytest.approx([2106, 1574, 1341, 995], abs=0.51)


def test_parity_progression_of_1939():
    rows = cohorts(show="family-sizes").query(
        "age_at_marriage == '21-25' and cohort == 1939 and duration == 10"
    )
    assert rows["progression"][:3].tolist() == pytest.approx([0.792, 0.628, 0.378], abs=5e-4)


def test_intervals_of_progression_hold_the_true_ratios():
    true, rng = np.array([0.9, 0.8, 0.5]), np.random.default_rng(0)
    samples = rng.multinomial(60, -np.diff([1, *true.cumprod(), 0]), 1000)
    assert np.mean([parity_progression(wives) for wives in samples], axis=0) == pytest.approx(true, abs=0.01)
    limits = np.array([progression_limits(wives, wives) for wives in samples])
    assert ((limits[:, 0] <= true) & (true <= limits[:, 1])).mean() == pytest.approx(0.95, abs=0.02)


@needs_outside
def test_birth_and_marriage_rates_agree_with_those_that_the_ons_prints():
    births, marriages = OUTSIDE / "ons" / "births-summary-2022.xlsx", OUTSIDE / "ons" / "marriages-2020.xlsx"
    rebuilt = rates_csv(births, marriages, OUTSIDE / "hmd" / "GBRTENW.Population.txt")
    assert rebuilt == taylor.NATIONAL_RATES.read_text(encoding="utf-8")
    printed = by_year(births, "Table_1", slice(8, 9)), by_year(marriages, "10a")
    for at, year in [(0, 1938), (0, 1947), (0, 1951), (1, 1868), (1, 1911), (1, 1938), (1, 1951)]:
        assert taylor.national_rates()[year][at] == pytest.approx(printed[at][year], abs=0.15)
