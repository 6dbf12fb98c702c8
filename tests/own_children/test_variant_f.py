"""Variant F against its formulas in SciPy, simulated truth, and real small places."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, special, stats

from data.analysis.own_children import estimate
from data.importing.run import import_census
from data.importing.settings import ImportSettings
from data.library import Library
from data.selection import Selection
from estimators.own_children.counts import AGES, Kind
from estimators.own_children.marriage_curve import CURVE_AGES, fit_marriage_curve
from estimators.own_children.rates import FIRST_AGES
from estimators.own_children.schedule import CONTROL_PATTERN, NATURAL_FERTILITY
from tests.own_children.populations import fertility, full_count, random_counts
from tests.paths import OUTSIDE, needs_outside
from validation.parishes import REGIMES, simulated_parishes, world_with
from validation.registers import read_register


def coale_mcneil(ages, mean, sd, ceiling):
    return ceiling * special.gammaincc(0.604, np.exp(-1.896 * ((ages + 0.5 - mean) / sd + 0.805)))


@pytest.mark.parametrize(("mean", "sd", "ceiling"), [(17, 3, 0.99), (25, 5, 0.9), (31, 8, 0.7)])
def test_the_curve_recovers_the_one_that_a_large_population_follows(mean, sd, ceiling):
    women, share = np.zeros((len(Kind), AGES)), coale_mcneil(np.arange(AGES), mean, sd, ceiling)
    women[Kind.MARRIED], women[Kind.WIDOWED], women[Kind.SINGLE] = 9e5 * share, 1e5 * share, 1e6 * (1 - share)
    curve = fit_marriage_curve(full_count(women))
    assert curve.share == pytest.approx(share[CURVE_AGES], abs=0.001)
    assert curve.mean_age == pytest.approx(mean, abs=0.03)


def test_a_parish_gets_the_modes_that_a_general_optimiser_finds():
    counts = random_counts(3, size=4)
    wives, single = (counts.women.n[kind, CURVE_AGES] for kind in (Kind.MARRIED, Kind.SINGLE))

    def curve_misfit(p):
        share = coale_mcneil(CURVE_AGES, p[0], np.exp(p[1]), special.expit(p[2]))
        prior = stats.norm.logpdf(p, [25, np.log(5.5), 2], [5, 0.25, 1.5])
        return -stats.binom.logpmf(wives, wives + single, share).sum() - prior.sum()

    expected = optimize.minimize(curve_misfit, [25, 1.7, 2]).x
    assert fit_marriage_curve(counts.women).parameters == pytest.approx(expected, abs=0.01)

    rates = fertility(counts, "F").five_year

    def rates_of(p):
        return NATURAL_FERTILITY * np.exp(p[0] + p[1] * CONTROL_PATTERN + p[2:])

    def rates_misfit(p):
        prior = stats.norm.logpdf(p, [0, 0.5, *[0] * 7], [1, 1.1, *[0.25] * 7])
        return (rates_of(p) * rates.exposure - rates.births * np.log(rates_of(p))).sum() - prior.sum()

    assert rates.value == pytest.approx(
        1000 * rates_of(optimize.minimize(rates_misfit, np.zeros(9)).x), rel=1e-3
    )


def with_years_married(counts, share=1.0):
    return replace(counts, years_married=share * counts.durations)


@pytest.mark.parametrize("share", [0, 0.3, 1])
def test_wives_with_years_married_get_exact_years_and_only_the_others_the_curve_and_its_noise(share):
    counts = random_counts(1, 5)
    exact, curve = fertility(counts, "B.exact"), fertility(counts, "F")
    mixed = fertility(with_years_married(counts, share), "F")
    by_curve = (1 - share) * curve.working.exposure
    assert mixed.working.exposure == pytest.approx(share * exact.working.exposure + by_curve)
    assert mixed.curve_share == pytest.approx(by_curve.sum() / mixed.working.exposure.sum())
    ours, full = (one.totals["tmfr20"] for one in (mixed, curve))
    noise = np.linalg.norm(ours.error.shared / ours.value) / np.linalg.norm(full.error.shared / full.value)
    assert noise == pytest.approx(1 - share, abs=0.1 if 0 < share < 1 else 1e-9)
    assert fertility(with_years_married(counts, share), "F", ignore_years_married=True).totals == curve.totals


def test_a_list_of_couples_with_years_married_needs_no_usual_age_at_marriage():
    counts = with_years_married(random_counts(1))
    whole = fertility(counts, "F").totals
    counts.women.n[Kind.SINGLE] = counts.women.squares[Kind.SINGLE] = 0
    assert (fertility(counts, "F").totals, fertility(counts, "F").warnings) == (whole, ())


def test_children_older_than_the_marriage_are_left_out_if_its_years_are_plausible(tmp_path):
    lines = [
        "household,person,sex,age,marital_status,spouse,mother,years_married,children_born,children_living"
    ]
    # Her years married, children born and living: sound, miscounted, married at 5, and not given.
    for home, answers in enumerate(["2,3,3", "2,3,9", "25,3,3", ",3,3"], 1):
        lines += [f"{home},1,M,33,married,2,,,,", f"{home},2,F,30,married,1,,{answers}"]
        lines += [f"{home},{3 + age},F,{age},single,,2,,," for age in (0, 2, 4)]
    (path := tmp_path / "remarried.csv").write_text("\n".join(lines))
    import_census([path], ImportSettings(name="remarried"), tmp_path / "library")

    def children(variant, **settings):
        found = estimate(Library(tmp_path / "library"), Selection(dataset="remarried", **settings))
        return found[variant].working.children.sum((0, 2)) / 2

    assert children("F").tolist() == [4, 0, 4, 0, 2]
    assert children("F", ignore_years_married=True).tolist() == children("C").tolist() == [4, 0, 4, 0, 4]


@needs_outside
def test_it_is_close_to_the_births_in_real_parish_registers_where_the_curve_alone_is_not(tmp_path):
    register, years = read_register(OUTSIDE / "skelleftea" / "intervals.csv"), range(1855, 1881)
    register.import_censuses(years, "skelleftea", tmp_path)
    library = Library(tmp_path)

    def worst_error(measure, **settings):
        each = [estimate(library, Selection(dataset="skelleftea", year=year, **settings)) for year in years]
        truths = [register.truth(year).total(FIRST_AGES[measure]) for year in years]
        return np.abs(np.divide([one["F"].totals[measure].value for one in each], truths) - 1).max()

    assert worst_error("tmfr25") < 0.025 < worst_error("tmfr25", ignore_years_married=True)
    assert worst_error("tmfr20") < 0.04 < worst_error("tmfr20", ignore_years_married=True)


@pytest.mark.filterwarnings("error")
@settings(max_examples=60)
@given(st.integers(0, 10_000), st.sampled_from([0.05, 0.2, 1, 5]), st.sampled_from([1, 0.3, 250]))
def test_any_group_with_wives_gets_a_figure_inside_its_interval(seed, size, weight):
    counts = with_years_married(random_counts(seed, size, weight), seed % 3 / 2)
    result = fertility(counts, "F")
    assert bool(result.obstacle) == (not counts.women.n[Kind.MARRIED, 15:55].any())
    for total in () if result.obstacle else result.totals.values():
        assert 0 < total.lower < total.value < total.upper < np.inf


def test_it_says_when_the_model_supplies_most_of_the_answer():
    few, many = (fertility(random_counts(1, size), "F") for size in (0.3, 4))
    assert "the model supplies most of the answer" in " ".join(few.warnings)
    assert not many.warnings


def test_wives_without_children_are_not_reported_as_a_finding():
    counts = random_counts(1, 3)
    counts.children.n[:] = 0
    assert "No child under five is linked" in fertility(counts, "F").warnings[0]


def test_a_list_of_couples_takes_the_usual_curve_and_every_variant_that_needs_spinsters_warns():
    counts = random_counts(1)
    whole = fertility(counts, "F").totals["tmfr25"].value
    counts.women.n[Kind.SINGLE] = counts.women.squares[Kind.SINGLE] = 0
    assert fertility(counts, "F").totals["tmfr25"].value == pytest.approx(whole, rel=0.03)
    for variant in ("overall", "A", "D", "E.std", "F"):
        assert "No unmarried women are recorded" in fertility(counts, variant).warnings[0]


def test_a_blank_marital_status_counts_as_unmarried_and_faulty_answers_leave_no_wife_out():
    counts = random_counts(1, 5)
    before = fertility(counts, "F").totals["tmfr20"].value
    order = np.arange(len(Kind))
    order[[Kind.SINGLE, Kind.UNKNOWN, Kind.MARRIED, Kind.MARRIED_LEFT_OUT]] = [6, 0, 2, 1]
    swapped = replace(
        counts, women=full_count(counts.women.n[order]), children=full_count(counts.children.n[order])
    )
    assert fertility(swapped, "F").totals["tmfr20"].value == pytest.approx(before)


@pytest.mark.parametrize("year", [1787, 1801, 1845])
def test_it_is_within_2_per_cent_of_d_for_each_aarhus_census_and_answers_for_every_parish(bundled, year):
    whole = estimate(bundled, Selection(year=year))
    for measure, total in whole["F"].totals.items():
        assert total.value == pytest.approx(whole["D"].totals[measure].value, rel=0.02)
    areas = bundled.open("aarhus").labels("area", year)
    totals = [estimate(bundled, Selection(year=year, area=area))["F"].totals["tmfr25"] for area in areas]
    assert all(3 < total.value < 8.2 or total.flag for total in totals)
    assert np.mean([bool(total.flag) for total in totals]) < 0.07


def test_d_keeps_the_exposure_of_an_age_that_has_women_and_no_wives(bundled):
    viby = estimate(bundled, Selection(area="Viby"))
    assert viby["D"].totals["tmfr25"].value == pytest.approx(8.867, abs=0.0005)


def test_a_class_takes_the_curve_of_its_place(bundled):
    town, craftsmen = (
        estimate(bundled, Selection(place_type="Town", social_class=c)) for c in ("", "Craftsmen")
    )
    own = fit_marriage_curve(town.population.counts.women)
    assert craftsmen.population.marriage_curve.parameters == pytest.approx(own.parameters)


@pytest.fixture(scope="module")
def dated_parishes(tmp_path_factory):
    return simulated_parishes(world_with(), 60, 300, 7, tmp_path_factory.mktemp("parishes"))


@pytest.fixture(scope="module", params=["by years married", "on the curve"])
def parishes(dated_parishes, request):
    return dated_parishes.on_the_curve() if request.param == "on the curve" else dated_parishes


@pytest.mark.sampling
def test_parishes_of_60_wives_get_totals_near_the_truth_with_intervals_that_hold(parishes):
    assert np.mean([one.counted("F") for one in parishes.each]) == pytest.approx(60, abs=1)
    from_20, from_25 = (parishes.accuracy("F", measure) for measure in ("tmfr20", "tmfr25"))
    assert from_20.missing == from_25.missing == 0
    assert abs(from_25.bias) <= 0.04
    assert from_25.error <= 0.185
    assert 0.92 <= from_20.coverage <= 0.99
    assert 0.92 <= from_25.coverage <= 0.99


@pytest.mark.sampling
def test_few_comparisons_within_one_population_claim_a_difference(parishes):
    shares = parishes.false_alarms("F", 400)
    assert shares.pop("a parish's classes") == 0  # At about 15 wives each, they are too few to judge.
    assert all(0.01 <= share <= 0.08 for share in shares.values())


@pytest.mark.parametrize("regime", REGIMES)
@pytest.mark.sampling
def test_it_holds_under_early_and_late_marriage_and_any_control_or_else_warns(regime, tmp_path):
    parishes = simulated_parishes(world_with(*REGIMES[regime]), 60, 100, 7, tmp_path)
    truth, found = parishes.truth.total(25), parishes.accuracy("F", "tmfr25")
    whole = estimate(parishes.library, parishes.each[0].chosen.selection.but(area=""))
    assert whole["F"].totals["tmfr25"].value == pytest.approx(truth, rel=0.04)
    if truth > 2:
        assert abs(found.bias) < 0.06
        assert found.coverage >= 0.92
    else:
        assert 0 < found.bias * truth < 0.3
        assert np.mean([bool(one["F"].warnings) for one in parishes.each]) > 0.85
