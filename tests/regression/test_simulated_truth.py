"""Ratios, intervals and warnings in worlds whose truth is known. validation/regression.py runs more."""

import pytest

import fertility_explorer as fe
from tests.paths import CHECKS
from validation.regression import NAME, RATES, Setup, accuracy, changes_found, warnings

TRUTH = {"abroad": 1.3, "manual": (1.4,)}


@pytest.mark.sampling
@pytest.mark.parametrize(("wives", "is_survey"), [(60, False), (240, False), (240, True)])
def test_ratios_are_unbiased_and_their_intervals_hold(world, wives, is_survey):
    missing, error, coverage = accuracy(world(wives, 90, **TRUTH, is_survey=is_survey), Setup(**TRUTH))
    assert missing < 0.03 and abs(error) < 0.06 and 0.92 <= coverage < 1


@pytest.mark.parametrize("setup", [{"is_survey": True}, {"has_years_married": True}])
def test_fifty_thousand_wives(world, setup):
    frame = fe.regress(
        NAME, ["birthplace", "religion", "social_class"], library=world(50_000, **TRUTH, **setup).folder
    )
    rows = frame.set_index("level")
    assert rows.loc[["Abroad", "Catholic", "Non-manual"], "ratio"].tolist() == pytest.approx(
        [1.3, 1, 1 / 1.4], rel=0.035
    )
    assert rows.loc["Catholic", "ratio_alone"] > 1.12
    assert rows.loc["Home", "adjusted"] == pytest.approx(RATES[10:].sum() * (0.6 * 1.4 + 0.4), rel=0.02)


def test_a_group_that_only_marries_earlier_is_no_more_fertile(world):
    rows = fe.regress(NAME, "birthplace", library=world(50_000).folder).set_index("level")
    assert rows.loc["Abroad", "ratio"] == pytest.approx(1, abs=0.025)


def test_the_independent_census(tmp_path):
    """Its classes differ by 1.44, and its types of place only in their classes."""
    fe.import_census(CHECKS / "census.csv", "checks", life_tables=CHECKS / "life-table.csv", library=tmp_path)
    rows = fe.regress("checks", ["place_type", "social_class"], library=tmp_path).set_index("level")
    place, other = (
        rows.query("group == 'place_type'").sort_values("ratio_alone").iloc[0],
        rows.loc["Non-manual"],
    )
    assert place["ratio_alone"] < 0.9 and place["lower"] < 1 < place["upper"]
    assert other["lower"] < 1 / 1.44 < other["upper"]


@pytest.mark.sampling
def test_the_warning_finds_the_group_that_accounts_for_a_gap(world):
    found = warnings(world(1000, 15, abroad=1.5))
    assert (
        len(found) > 12 and sum(bool(one and one.is_sure and one.group == "birthplace") for one in found) > 11
    )


@pytest.mark.sampling
def test_the_warning_spares_a_real_gap_though_another_group_nearly_coincides(world):
    found = warnings(world(1000, 30, catholic=1.33, overlap=0.97))
    assert len(found) > 25 and sum(bool(one and one.is_sure) for one in found) <= 2
    assert any(found)  # Noise does halve some of these gaps, so the test of the move is what spares them.


@pytest.mark.sampling
def test_a_change_in_a_gap_is_found_where_there_is_one(world):
    assert changes_found(world(1000, 12, manual=(1.5, 1.0))) > 0.7
    assert changes_found(world(1000, 12, manual=(1.5, 1.5))) < 0.2
