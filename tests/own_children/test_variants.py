from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from estimators.core.intervals import gamma_interval
from estimators.own_children.counts import AGES, CHILD_AGES, Kind, Survival
from estimators.own_children.nuptiality import marriage_pattern, singulate_mean_age
from estimators.own_children.rates import FIRST_AGES
from estimators.own_children.variants import EXACT_WEIGHTS, PUBLISHED_WEIGHTS, VARIANTS, whole_age_gap
from tests.own_children.populations import fertility, full_count, random_counts

seeds = st.integers(0, 10_000)
quick = settings(max_examples=15)


def test_exact_weights_are_the_overlap_of_evenly_spread_birthdays_and_anniversaries():
    generator = np.random.default_rng(1)
    past_birthday, past_anniversary = generator.random((2, 400_000))
    for older, married in np.ndindex(EXACT_WEIGHTS.shape):
        reached_age = -(older + past_birthday)
        start = np.maximum.reduce([reached_age, -(married + past_anniversary), np.full(400_000, -5)])
        years = np.clip(np.minimum(reached_age + 1, 0) - start, 0, None)
        assert EXACT_WEIGHTS[older, married] == pytest.approx(years.mean(), abs=0.003)


def test_published_weights_are_those_of_the_papers_appendix_3():
    assert PUBLISHED_WEIGHTS[0].tolist() == [1 / 8, *[1 / 2] * 6]
    assert PUBLISHED_WEIGHTS[2].tolist() == [0, 0, 1 / 2, 1, 1, 1, 1]
    assert PUBLISHED_WEIGHTS[5].tolist() == [0, 0, 0, 0, 0, 3 / 8, 1 / 2]


def test_the_age_gap_rounds_half_up():
    assert [whole_age_gap(gap) for gap in (2.5, 3.5, 2.49, -0.5)] == [3, 4, 2, 0]


@quick
@given(seeds, st.sampled_from(list(VARIANTS)))
def test_the_working_adds_up_to_the_rates(seed, variant):
    result = fertility(random_counts(seed), variant, Survival(np.linspace(0.9, 0.7, CHILD_AGES)))
    working = result.working
    births = np.nansum(working.children * working.child_weights, axis=(1, 2))
    years = np.nansum(working.adults * working.adult_weights, axis=1)
    assert 1000 * births[5:] / years[5:] == pytest.approx(result.single_year.value[5:])
    assert np.all(result.five_year.lower[1:] <= result.five_year.value[1:])
    assert np.all(result.five_year.value[1:] < result.five_year.upper[1:])


@quick
@given(seeds)
def test_a_population_that_is_its_own_standard_gives_variant_d(seed):
    counts = random_counts(seed)
    d, standard = (fertility(counts, variant).totals["tmfr20"] for variant in ("D", "E.std"))
    assert standard.value == pytest.approx(d.value)


@quick
@given(seeds, st.sampled_from(list(VARIANTS)), st.floats(0.1, 500))
def test_a_uniform_survey_weight_changes_neither_rates_nor_intervals(seed, variant, weight):
    plain, weighted = (fertility(random_counts(seed, weight=w), variant).five_year for w in (1.0, weight))
    for part in ("value", "lower", "upper"):
        assert getattr(weighted, part) == pytest.approx(getattr(plain, part), nan_ok=True)


@quick
@given(seeds)
def test_c_is_never_above_the_variants_that_know_years_married(seed):
    c, exact, published = (
        fertility(random_counts(seed), v).totals["tmfr20"].value for v in ("C", "B.exact", "B")
    )
    assert c < exact < published


@pytest.mark.parametrize("variant", ["A", "C", "D", "E", "E.std"])
@pytest.mark.sampling
def test_the_interval_is_as_wide_as_the_spread_of_repeated_samples(variant):
    standard = random_counts(0, size=100_000)
    totals = [
        fertility(random_counts(seed, size=300), variant, standard=standard).totals["tmfr20"]
        for seed in range(300)
    ]
    spread = np.std([total.value for total in totals])
    stated = np.mean([total.upper - total.lower for total in totals]) / (2 * 1.96)
    assert stated == pytest.approx(spread, rel=0.15)


@pytest.mark.parametrize("events", [0, 3, 10, 200])
def test_with_poisson_variance_the_interval_is_the_exact_one(events):
    lower, upper = gamma_interval(np.array(float(events)), np.array(float(events)), np.array(1.0))
    assert lower == pytest.approx(stats.chi2.ppf(0.025, 2 * events) / 2 if events else 0, abs=0.02)
    assert upper == pytest.approx(stats.chi2.ppf(0.975, 2 * events + 2) / 2, abs=0.03)


def test_a_ratio_with_no_married_men_is_missing_and_so_is_the_total_that_needs_it():
    counts = random_counts(1)
    counts.men.n[Kind.MARRIED, 24] = 0
    result = fertility(counts, "E")
    assert np.isnan(result.five_year.value[1])
    assert np.isnan(result.totals["tmfr20"].value)
    assert "20-24" in result.totals["tmfr20"].note
    assert np.isfinite(result.totals["tmfr25"].value)
    assert np.isfinite(fertility(counts, "E", smooth_men=True).totals["tmfr20"].value)


def test_an_age_group_without_wives_has_no_rate_and_is_not_zero():
    counts = random_counts(1)
    counts.women.n[Kind.MARRIED, 45:] = counts.children.n[Kind.MARRIED, :, 45:] = 0
    result = fertility(counts, "C")
    assert np.isnan(result.five_year.value[-1])
    assert result.totals["tmfr25"].note == "No years at risk at 45-49."


@pytest.mark.parametrize(
    ("change", "variant", "reason"),
    [
        ({"durations": None}, "B", "years married"),
        ({"all_women": False}, "D", "no social class"),
        ({"men": full_count(np.zeros((len(Kind), AGES)))}, "E", "needs men"),
        ({"women": full_count(np.zeros((len(Kind), AGES)))}, "C", "no wives"),
    ],
)
def test_a_variant_that_the_data_cannot_support_says_why(change, variant, reason):
    total = fertility(replace(random_counts(1), **change), variant).totals["tmfr25"]
    assert np.isnan(total.value)
    assert reason in total.note


def test_men_who_marry_into_a_class_are_detected():
    counts = random_counts(1)
    assert not fertility(counts, "E").warnings
    counts.men.n[Kind.SINGLE] = 0.03 * counts.men.n[Kind.MARRIED]
    assert "use E.std" in fertility(counts, "E").warnings[0]


def test_wives_left_out_at_random_do_not_move_variant_d():
    counts = random_counts(1)
    before = fertility(counts, "D").totals["tmfr20"].value
    share_left_out = np.linspace(0.4, 0, AGES)
    for cells in (counts.women.n, counts.children.n):
        cells[Kind.MARRIED_LEFT_OUT] = cells[Kind.MARRIED] * share_left_out
        cells[Kind.MARRIED] -= cells[Kind.MARRIED_LEFT_OUT]
    assert fertility(counts, "D").totals["tmfr20"].value == pytest.approx(before, rel=0.002)
    assert fertility(counts, "D", consistent_only=False).totals["tmfr20"].value == pytest.approx(before)


def test_mean_age_at_marriage_is_the_age_at_which_everyone_marries():
    assert singulate_mean_age(np.array([1, 1, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2])) == pytest.approx(25)
    people = np.zeros((len(Kind), AGES))
    people[Kind.SINGLE, :28] = people[Kind.MARRIED, 28:40] = people[Kind.WIDOWED, 40:] = 10
    assert marriage_pattern(people).mean_age_at_marriage == pytest.approx(28)
    people[:, 50:] = 0
    assert "every age group" in marriage_pattern(people).note


@quick
@given(seeds, st.sampled_from(list(VARIANTS)), st.sampled_from([0.5, 1.5, 4]))
def test_every_impossible_rate_is_flagged_with_each_total_that_holds_it(seed, variant, size):
    result = fertility(random_counts(seed, size), variant, Survival(np.full(CHILD_AGES, 0.6)))
    for rates in (result.single_year, result.five_year):
        for age, rate, note in zip(rates.first_ages, rates.value, rates.notes, strict=True):
            assert ("Implausible" in note) == (rate > (750 if age >= 20 else 1000))
    for measure, total in result.totals.items():
        held = result.five_year.value[max(1, FIRST_AGES[measure] // 5 - 3) :]
        if total.value > 0 and (held > 750).any():
            assert "Implausible" in total.note


def _remove(who, kinds, ages):
    def change(counts):
        getattr(counts, who).n[kinds, ..., ages] = 0

    return change


@pytest.mark.parametrize(
    ("change", "variant", "reason"),
    [
        (_remove("women", slice(None), 27), "D", "there are no women aged 27"),
        (_remove("women", Kind.MARRIED, slice(45, 50)), "D", "45-49: no woman of that age is a wife"),
        (_remove("men", slice(None), 27), "E", "there are no men aged 27"),
        (_remove("men", Kind.MARRIED, 33), "E", "there are no husbands aged 33"),
        (_remove("children", slice(None), slice(25, None)), "C", "at age 25 or over were found"),
        (_remove("children", slice(None), slice(None)), "A", "no child is linked to a mother"),
    ],
)
def test_a_missing_total_gives_its_true_reason(change, variant, reason):
    counts = random_counts(1)
    change(counts)
    total = fertility(counts, variant).totals["tmfr25"]
    assert np.isnan(total.value)
    assert reason in total.note


def test_a_life_table_that_falls_short_is_named_as_the_reason():
    survival = Survival(np.where(np.arange(CHILD_AGES) < 3, 0.9, np.nan))
    for variant in ("A", "D", "F"):
        assert (
            "life table does not reach"
            in fertility(random_counts(1), variant, survival).totals["tmfr25"].note
        )


def test_where_husbands_are_far_older_e_blames_the_age_gap():
    (warning,) = fertility(replace(random_counts(1), age_gap=15.0), "E").warnings
    assert "husbands are 15 years older" in warning
    assert "class" not in warning
