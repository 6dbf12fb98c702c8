"""A chart's plot, table, hover text and summary all tell of the same figures."""

import math

import numpy as np
import pytest

from components.charts import Bars, Dots, Lines, Scale, Series
from components.view import Text
from estimators.core.estimate import Estimate
from estimators.core.measures import MEASURES

TFR = MEASURES["tfr"]
KINDS = [(Lines, "y"), (Dots, "x"), (Bars, "y")]


def figure(kind, *series):
    return kind(series, Scale("Census"), TFR).figure(id="chart", title="A chart")


def drawn(block, name, axis):
    (trace,) = (
        one for one in block.plot["data"] if one.get("name") == name and one.get("hoverinfo") != "skip"
    )
    return [value for value in trace[axis] if value is not None and math.isfinite(value)]


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(("kind", "axis"), KINDS)
def test_what_is_drawn_is_what_is_tabled(kind, axis, seed):
    rng, years = np.random.default_rng(seed), [1787, 1801, 1845, 1860]
    values = {name: rng.uniform(2, 8, len(years)).round(2).tolist() for name in ("Town", "Country")}
    block = figure(kind, *(Series.of(name, years, own) for name, own in values.items()))
    assert [column.title for column in block.rows.columns] == ["Census", "Town", "Country"]
    for at, (name, own) in enumerate(values.items(), start=1):
        assert drawn(block, name, axis) == own == [row[at] for row in block.rows.cells]
        low, high = (years[own.index(pick(own))] for pick in (min, max))
        assert f"{name}: from {min(own):.1f} ({low}) to {max(own):.1f} ({high})." in block.summary


@pytest.mark.parametrize(("kind", "axis"), KINDS)
def test_a_missing_figure_is_not_drawn_as_zero_and_gives_its_reason(kind, axis):
    block = figure(kind, Series("Town", {1787: 4.0, 1801: Estimate.missing("No wives."), 1845: 5.0}))
    assert drawn(block, "Town", axis) == [4.0, 5.0]
    assert "Some figures are not drawn. No wives." in block.notes
    assert block.summary.endswith("where there is a figure.")


@pytest.mark.parametrize("kind", [Lines, Dots, Bars])
def test_with_nothing_to_draw_it_says_why(kind):
    block = figure(kind, Series("Town", {1801: Estimate.missing("No wives.")}))
    assert isinstance(block, Text)
    assert block.notes == ["No wives."]


def test_an_implausible_figure_is_marked_and_left_out_of_the_summary():
    block = figure(Lines, Series("Town", {1787: 4.0, 1801: Estimate(40.0).flagged("Too high."), 1845: 5.0}))
    assert "From 4.0 (1787) to 5.0 (1845), apart from implausible figures." in block.summary
    assert "A cross marks an implausible figure." in block.notes
    assert block.plot["layout"]["yaxis"]["range"][1] < 10


def test_the_axis_holds_the_intervals():
    low, high = figure(Dots, Series("Town", {"A": Estimate(5, 3, 8)})).plot["layout"]["xaxis"]["range"]
    assert low <= 3 and high >= 8
