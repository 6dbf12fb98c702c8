"""The one verdict, and the cases that it must get right."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import fertility_explorer as fe
from components.pages.cohorts.boom import timing_in_words
from components.shell.address import Address
from data.library import Library
from estimators.cohorts.timing import timing_of_peak
from estimators.core.differences import chance_of_counts
from estimators.core.estimate import Basis, Estimate
from estimators.core.story import story
from estimators.core.verdict import Outcome, Unstated, compare_pair, contrast


def figure(value, margin=0.2, wives=500, **more):
    return Estimate(value, value - margin, value + margin, basis=Basis(wives, **more))


def said(library, address):
    answer = Address.parse(address).strict_view(library).answer
    return f"{answer.title} {answer.subtitle}"


@pytest.mark.parametrize(
    ("side", "reason"),
    [
        (figure(9, wives=19), "the figure for B rests on only 19 wives"),
        (figure(9, model_share=0.7), "the figure for B comes mostly from a model"),
        (figure(9).flagged("Implausible."), "the figure for B is hard to believe"),
        (figure(9, margin=0), "the figure for B has no interval"),
        (Estimate.missing("No wives."), "there is no figure for B"),
    ],
)
def test_a_doubtful_side_makes_no_finding_however_wide_the_gap(side, reason):
    assert compare_pair({"A": figure(5), "B": figure(9)}).verdict.differs
    for verdict in (
        compare_pair({"A": figure(5), "B": side}).verdict,
        contrast({"A": figure(5), "B": side}).verdict,
    ):
        assert (verdict.outcome, verdict.reason) == (Outcome.CANNOT_TELL, reason)


@given(st.lists(st.tuples(st.floats(0, 9), st.floats(0.05, 3)), min_size=2, max_size=7))
def test_no_pair_differs_unless_some_do_and_chance_beside_a_clear_interval_has_a_reason(groups):
    found = contrast({f"G{at}": figure(round(value, 2), margin) for at, (value, margin) in enumerate(groups)})
    assert found.verdict.is_judged
    for pair in found.pairs:
        if pair.verdict.differs:
            assert found.verdict.differs and pair.gap.excludes_zero
        else:
            assert bool(pair.verdict.reason) == pair.gap.excludes_zero


@pytest.mark.parametrize(("events", "trials"), [([0, 5], [40, 40]), ([3, 0], [20, 60]), ([1, 1], [30, 30])])
def test_small_counts_are_judged_as_a_permutation_test_judges_them(events, trials):
    table = [events, np.subtract(trials, events)]
    method = stats.PermutationMethod(2999, rng=np.random.default_rng(0))
    expected = stats.chi2_contingency(table, correction=False, method=method).pvalue
    assert chance_of_counts(events, trials) == pytest.approx(expected, abs=0.025)


@pytest.mark.parametrize(
    ("values", "course"),
    [
        ([5, 4.5, 4], "fell from 5.0 in 1801 to 4.0 in 1803"),
        ([4, 6, 5], "rose from 4.0 in 1801 to 5.0 in 1803, by way of 6.0 in 1802"),
        ([4, 3, 4.1], "was 4.0 in 1801 and 4.1 in 1803, but 3.0 in 1802"),
        ([4, 4.2, 4.1], "was 4.0 in 1801 and 4.1 in 1803"),
        ([4], "was 4.0 (3.8 to 4.2) in 1801"),
    ],
)
def test_a_series_is_told_from_first_to_last_with_any_turn(values, course):
    assert story({str(1801 + at): figure(value) for at, value in enumerate(values)}).course == course


def test_the_unstated_lead_only_when_they_are_over_a_fifth():
    assert Unstated(21, 100, "religion").around("X.") == ("21 of 100 wives have no religion recorded. X.", "")
    assert Unstated(1, 100, "religion").around("X.") == ("X.", "1 of 100 wives has no religion recorded.")


def test_a_place_with_no_illegitimate_births_does_not_hide_a_difference(bundled):
    address = "/illegitimacy#births_table=place,births,illegitimate%0AA,1000,{}%0AB,1000,20%0AC,50,0"
    assert "ratios are more than chance" in said(bundled, address.format(200))
    assert "ratios could be chance" in said(bundled, address.format(22))


def district(folder, wives_by_religion):
    rows = []
    for religion, (wives, children) in wives_by_religion.items():
        for number in range(wives):
            home, age = (
                {"year": 1911, "household": f"{religion}-{number}", "religion": religion, "area": religion},
                26 + 3 * number % 20,
            )
            rows += [
                home | {"person": 1, "sex": "M", "age": age + 3, "marital_status": "married", "spouse": 2},
                home | {"person": 2, "sex": "F", "age": age, "marital_status": "married", "spouse": 1},
                home | {"person": 3, "sex": "F", "age": 15 + number % 12, "marital_status": "single"},
                *(
                    home | {"person": 4 + n, "sex": "M", "age": 2 * n, "mother": 2}
                    for n in range(children * (age < 40))
                ),
            ]
    pd.DataFrame(rows).convert_dtypes().to_csv(folder / "district.csv", index=False)
    fe.import_census(folder / "district.csv", "district", groups={"religion": "religion"}, library=folder)
    return Library(folder)


def test_seven_wives_and_many_unstated_make_no_finding(tmp_path):
    library = district(tmp_path, {"Catholic": (25, 2), "Protestant": (7, 1), "": (25, 2), "Quaker": (0, 0)})
    expected = (
        "25 of 57 wives have no religion recorded. We cannot tell whether the difference is more than "
        "chance, "
        "because the figure for Protestant rests on only 7 wives."
    )
    for address in ("/?compare=religion", "/trends?tab=groups&group_by=religion"):
        assert said(library, f"{address}&dataset=district").startswith(expected)
    (row,) = fe.compare("district", "religion", library=tmp_path).itertuples()
    assert row.finding == expected and not row.is_real and row.verdict.startswith("Cannot tell")


def test_no_page_gives_a_figure_for_wives_with_no_children(tmp_path):
    library = district(tmp_path, {"Catholic": (30, 2), "Shaker": (30, 0)})
    for page in ("/?", "/assumptions?", "/trends?tab=variants&", "/assumptions?tab=mortality&"):
        view = Address.parse(f"{page}dataset=district&area=Shaker").strict_view(library)
        assert not any(
            word in view.answer.title for word in ("would have had", "might have had", "would give")
        ), page


def test_aarhus_is_told_from_first_to_last_and_its_life_tables_are_named(bundled):
    text = said(bundled, "/trends")
    assert text.startswith("Fertility was 4.6 children per woman in both 1787 and 1845, and 5.1 in 1801.")
    fall, without_tables = (
        -np.diff(
            [
                fe.estimate("aarhus", variant="overall", year=year, common_areas=True, **more).value.iloc[-1]
                for year in (1801, 1845)
            ]
        )[0]
        for more in ({}, {"mortality": "none"})
    )
    assert 1 - without_tables / fall == pytest.approx(0.7, abs=0.1)
    assert "About 70% of the gap between 1801 and 1845 comes from their life tables." in text
    assert "life tables" not in said(bundled, "/trends?mortality=none")
    assert "life tables" not in said(bundled, "/?year=1801&compare=place_type")
    assert "The parts count every age from 15. Counted from 25" in said(bundled, "/trends?tab=marriage")


def test_a_parish_is_one_of_so_many_on_its_own_page(bundled):
    assert "We cannot tell" in said(bundled, "/?year=1801&area=Gødvad")
    assert "could be chance, because it is one of 114 areas" in said(bundled, "/?year=1801&area=Halling")
    assert "is more than chance" in said(bundled, "/?year=1801&area=Århus Købstad")


def test_a_clear_interval_beside_chance_says_that_it_is_one_of_many(bundled):
    pairs = fe.tables("/?place_type=Country&compare=social_class", library=bundled.folder)["differences"]
    assert set(pairs.Verdict[pairs["Children, lower"] > 0]) == {
        "Could be chance: it is one of 10 comparisons"
    }


def boom(is_timing, cohorts=40, durations=12):
    rates = np.tile(300 * 0.7 ** np.arange(12), (cohorts, 1))
    for lag in range(11):
        rates[20 - lag, lag] += (extra := 0.5 * rates[0, lag + 1])
        rates[20 - lag, lag + 1] -= extra if is_timing else 0
    return timing_in_words(timing_of_peak(rates[:, :durations], 20))


def test_only_finished_cohorts_tell_timing_from_family_size(bundled):
    assert boom(is_timing=True).startswith("They were mostly the same children")
    assert boom(is_timing=False).startswith("They made families larger")
    assert boom(True, durations=4).startswith("We cannot tell") and boom(False, durations=4).startswith(
        "We cannot tell"
    )
    taylor = said(bundled, "/cohorts")
    assert "We cannot tell whether that meant more children" in taylor
    assert "years 1–4 of marriage" in taylor and "26% above" in taylor and "18% above" in taylor
