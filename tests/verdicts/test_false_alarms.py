"""Every sentence that states a finding, where it is true and where it is false."""

import pytest

from validation.verdicts import Worlds, share_of_findings, states_a_finding

# With so few wives a side, these two see a halving less often.
LEAST_SEEN = {"Four classes of one parish": 0.3, "Its parts": 0.4}


@pytest.mark.parametrize(
    ("text", "is_finding"),
    [
        ("The difference, 0.6 (0.2 to 1.1), is more than chance.", True),
        ("Fertility fell from 5.1 in 1801 to 4.6 in 1845.", True),
        ("The difference could be chance, because it is one of 114 areas.", False),
        (
            "We cannot tell whether the difference, 4.3 (1.7 to 7.0), is more than chance, because of x.",
            False,
        ),
        ("We cannot tell for A, because of x. The differences are more than chance.", True),
    ],
)
def test_a_finding_is_known_by_its_words(text, is_finding):
    assert states_a_finding(text) == is_finding


@pytest.mark.sampling
def test_none_cries_wolf_and_each_sees_a_real_difference(tmp_path):
    trials = Worlds.simulate(120, tmp_path).trials()
    alarms = {name: share_of_findings(trial, False, 75) for name, trial in trials.items()}
    seen = {name: share_of_findings(trial, True, 12) for name, trial in trials.items()}
    assert {name: share for name, share in alarms.items() if share > 0.08} == {}
    assert {name: share for name, share in seen.items() if share < LEAST_SEEN.get(name, 0.6)} == {}
