"""The classroom benchmark's count of wrong answers is worth something only if it can be above zero."""

from dataclasses import replace

import pytest

from benchmarks.classroom import Reply, is_right
from benchmarks.server_walk import url_of
from benchmarks.serving import figures_in
from components.shell.dashboard import create_dashboard
from data.selection import Selection
from tests.hosting.censuses import ask


@pytest.mark.parametrize("compare", ["variant", "place_type"])
def test_another_users_page_or_a_missing_curve_is_wrong(bundled, compare):
    selection = Selection(year=1801, compare=compare)
    traces = figures_in(ask(create_dashboard(bundled), url_of(selection)))["curves"]
    answer = Reply(selection, {name: trace["y"] for name, trace in traces.items()})
    assert is_right(bundled, answer)
    assert not is_right(bundled, replace(answer, selection=selection.but(year=1845)))
    assert not is_right(bundled, replace(answer, curves=dict(list(answer.curves.items())[1:])))
