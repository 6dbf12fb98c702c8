import math
from dataclasses import fields

import pytest

from data.analysis.assumptions.limits import why_not
from data.analysis.assumptions.sensitivity import STANDARD_SETTINGS, TRIALS, sensitivity
from data.analysis.own_children import estimate
from data.selection import Selection
from data.selection.settings.assumptions import AssumptionSettings
from estimators.own_children.variants import VARIANTS
from tests.assumptions.invented import total_by_hand

WORKED = ("overall", "A", "C", "D", "E", "E.std")
SIMULATED = "england-wales-simulated"


def ranked(library, dataset="invented", **settings):
    return sensitivity(library, estimate(library, Selection(dataset=dataset, **settings)))


def by_label(result):
    return {outcome.trial.label: outcome for outcome in result.outcomes}


def test_every_assumption_is_tried():
    tried = {name for trial in TRIALS for name in trial.changes} | set(STANDARD_SETTINGS)
    assert tried == {declared.name for declared in fields(AssumptionSettings)} | {"common_areas"}


@pytest.mark.parametrize("place_type", [None, "Town"])
@pytest.mark.parametrize("variant", WORKED)
def test_each_trial_does_what_plain_arithmetic_does(invented, variant, place_type):
    result = ranked(invented, focus=variant, place_type=place_type)
    current = total_by_hand(variant, place_type)
    assert result.current.value == pytest.approx(current, rel=1e-9)
    for outcome in result.outcomes:
        changes = {name: value for name, value in outcome.trial.changes.items() if value is not None}
        expected = total_by_hand(variant, place_type, **changes)
        if outcome.applies:
            assert outcome.total.value == pytest.approx(expected, rel=1e-9), outcome.trial.label
            assert outcome.change == pytest.approx(expected / current - 1, abs=1e-9)
            assert abs(outcome.change) > 1e-6, outcome.trial.label
        else:
            assert expected == pytest.approx(current, rel=1e-9), outcome.trial.label
            assert math.isnan(outcome.total.value) and outcome.total.note


@pytest.mark.parametrize("variant", WORKED)
def test_the_assumptions_combine(invented, variant):
    settings = {name: value for trial in TRIALS for name, value in trial.changes.items()}
    settings |= {"mortality": "national", "standard_year": 1901, "standard_place_type": "Town"}
    result = ranked(invented, focus=variant, place_type="Town", **settings)
    assert result.current.value == pytest.approx(total_by_hand(variant, "Town", **settings), rel=1e-9)


def test_a_standard_can_come_from_another_dataset(invented):
    ours = {"year": 1801, "focus": "E.std"}
    borrowed = estimate(invented, Selection(standard_dataset="invented", standard_year=1901, **ours))
    lender = estimate(invented, Selection(dataset="invented", year=1901))
    assert (borrowed.population.standard.women.n == lender.population.counts.women.n).all()
    assert by_label(sensitivity(invented, borrowed))["Undo: another standard"].total.value == pytest.approx(
        estimate(invented, Selection(**ours))["D"].totals["tmfr25"].value
    )


def test_the_largest_change_comes_first_and_the_missing_last(invented):
    outcomes = ranked(invented).outcomes
    sizes = [abs(outcome.change) for outcome in outcomes if outcome.applies]
    assert sizes == sorted(sizes, reverse=True) and 5 < len(sizes) < len(outcomes)
    assert all(outcome.applies for outcome in outcomes[: len(sizes)])


def test_an_assumption_in_force_is_offered_for_undoing(invented):
    outcomes = by_label(ranked(invented, mortality="none", focus="D"))
    assert "No mortality adjustment" not in outcomes
    assert outcomes["Undo: No mortality adjustment"].total.value == pytest.approx(total_by_hand("D"))
    assert outcomes["Mortality 10% higher"].total.note == "No life table is being applied."


def test_a_census_without_a_life_table_cannot_test_mortality(invented):
    outcomes = by_label(ranked(invented, year=1901))
    assert outcomes["No mortality adjustment"].total.note == "This census has no life table."


@pytest.mark.parametrize(
    "group",
    [
        {},
        {"social_class": "Farmers"},
        {"dataset": SIMULATED, "place_type": "Mining"},
        {"dataset": SIMULATED, "year": 1851},
    ],
)
def test_no_trial_is_refused_that_would_have_moved_the_estimate(bundled, group):
    for variant in VARIANTS:
        estimates = estimate(bundled, Selection(focus=variant, **group))
        if estimates.obstacle(variant):
            continue
        current = next(iter(estimates[variant].totals.values())).value
        for trial in TRIALS:
            tried = estimate(bundled, estimates.chosen.selection.but(**trial.changes))
            value = next(iter(tried[variant].totals.values())).value
            is_idle = math.isnan(value) or value == pytest.approx(current, rel=1e-12)
            assert is_idle == any(why_not(estimates, *change) for change in trial.changes.items()), (
                variant,
                trial,
            )


def test_leaving_out_servants_matters_most_where_they_work(bundled):
    def change(place_type):
        return by_label(ranked(bundled, SIMULATED, focus="A", place_type=place_type))[
            "Servants left out"
        ].change

    # As in the paper's Table A4.1.
    assert change("Professional") < min(change("Mining"), change("Textile")) < 0
