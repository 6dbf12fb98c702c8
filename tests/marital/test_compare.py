"""Differences between groups, through the estimators, the Python API and the command line."""

import json

import numpy as np
import pytest
from scipy import stats
from typer.testing import CliRunner

import fertility_explorer as fe
from estimators.core.differences import chance_of_spread, difference
from estimators.core.estimate import Estimate, SamplingError
from estimators.errors import InputError
from fertility_explorer.cli import app


def total(value, variance, shared=(), source=None):
    return Estimate(value, error=SamplingError(variance, np.array(shared, dtype=float), source))


def test_variances_add_and_the_noise_of_a_shared_curve_cancels():
    apart = difference(total(6, 0.09, [0.3], "one"), total(5, 0.16, [0.3], "other"))
    together = difference(total(6, 0.09, [0.3], "one"), total(5, 0.16, [0.3], "one"))
    assert apart.upper == pytest.approx(1 + 1.96 * (0.09 + 0.16 + 0.18) ** 0.5, abs=1e-4)
    assert (together.lower, together.upper) == pytest.approx((0.02, 1.98), abs=1e-4)


def test_the_test_of_several_is_cochrans_q_on_square_roots():
    values, variances = np.array([5.1, 6.0, 5.6, 4.9]), np.array([0.04, 0.09, 0.25, 0.16])
    roots, weights = np.sqrt(values), 4 * values / variances
    q = weights @ (roots - np.average(roots, weights=weights)) ** 2
    assert chance_of_spread([*map(total, values, variances)]) == pytest.approx(stats.chi2.sf(q, 3))


def test_each_difference_is_that_of_the_estimates():
    frame = fe.compare("aarhus", "social_class")
    assert len(frame) == 10
    (finding,) = set(frame.finding)
    assert (
        "would have had 0.6 more children among farmers than among labourers and servants (0.2 to 1.1)."
        in finding
    )
    row = frame.iloc[0]
    first, second = (
        fe.estimate("aarhus", variant="F", social_class=name).iloc[-1] for name in (row.group, row.other)
    )
    assert row.difference == pytest.approx(first.value - second.value)
    margins = [one.upper - one.lower for one in (first, second)]
    assert row.upper - row.lower == pytest.approx(np.hypot(*margins), rel=0.05)


def test_the_widest_of_many_gaps_is_not_taken_for_a_finding():
    frame = fe.compare("aarhus", "area", year=1787)
    assert (frame.lower > 0).any()
    assert frame.p_any.iloc[0] > 0.05
    assert not frame.is_real.any()
    assert frame.finding.str.contains("The differences could be chance.").all()


def test_the_command_prints_the_finding_and_gives_the_same_numbers(own):
    arguments = ["compare", "alby", "--by", "Religion", "--library", str(own.folder)]
    frame = fe.compare("alby", "religion", library=own.folder)
    printed = CliRunner().invoke(app, arguments)
    assert frame.finding[0] in printed.stdout.replace("\n", " ")
    assert "Not adjusted for mortality" in printed.stderr
    records = json.loads(CliRunner().invoke(app, [*arguments, "--format", "json"]).stdout)
    assert [record["lower"] for record in records] == frame.lower.tolist()
    pair = frame.set_index(["group", "other"]).loc["Catholic", "Protestant"]
    assert pair.lower < 15 * (0.35 - 0.2) < pair.upper
    assert pair.is_real


@pytest.mark.parametrize(
    ("by", "settings", "message"),
    [
        ("religion", {}, "has no group 'religion'"),
        ("place_type", {"area": "Viby"}, "only Country has a figure"),
        ("social_class", {"variant": "D"}, "It needs unmarried women"),
        ("year", {"variant": ["C", "D"]}, "one variant at a time"),
        ("social_class", {"among": ["Farmers", "Kings"]}, "no 'Kings' to compare"),
    ],
)
def test_what_cannot_be_compared_is_refused_with_the_reason(by, settings, message):
    with pytest.raises(InputError, match=message):
        fe.compare("aarhus", by, **settings)
