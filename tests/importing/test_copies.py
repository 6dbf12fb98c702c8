"""Nobody is counted twice. Twins, and households that only look alike, stay."""

import pytest

from estimators.errors import InputError
from tests.importing.parish import by, parish, shuffled, truth, written
from tests.paths import CHECKS

ROWS = parish()
PAGE = ROWS[42:83]
PASTED = ROWS[:150] + PAGE + ROWS[150:]
NAMES, PLACES = ("Forename", "Surname"), ("Schedule", "Address")


@pytest.mark.parametrize(
    ("rows", "without"),
    [
        (PASTED, ()),
        (PASTED, NAMES),
        (PASTED, PLACES),
        (PASTED, NAMES + PLACES),
        (ROWS[:83] + PAGE + ROWS[83:], NAMES),
        (ROWS + ROWS[3:5], NAMES),
        (ROWS + ROWS[:4], ("Schedule",)),
        (ROWS + ROWS, NAMES + PLACES),
        (by(PASTED, "Age"), ()),
        (shuffled(PASTED), ("Schedule",)),
        (shuffled(ROWS * 3), NAMES),
    ],
)
def test_pasted_rows_are_left_out_and_named(run, rows, without):
    imported = run(written(rows, without))
    assert imported.totals() == truth(ROWS)
    assert imported.report.rejections == {"repeats an earlier row": len(rows) - len(ROWS)}
    assert imported.warns("rows 152-192" if rows is PASTED else "repeat earlier ones")


@pytest.mark.parametrize("without", [(), NAMES, PLACES, NAMES + PLACES])
def test_twins_and_a_lookalike_household_stay(run, without):
    lookalike = [row | {"Schedule": 61, "Address": "61 High St"} for row in ROWS if row["Schedule"] == 10]
    rows = ROWS + lookalike
    assert run(written(rows, without)).totals() == truth(rows)


def test_twins_stay_in_a_sorted_list_without_names(run):
    assert run(written(by(ROWS, "Age"), NAMES)).totals() == truth(ROWS)


def test_a_large_list_without_names_keeps_its_identical_households(run):
    one, other = parish(1500, seed=2), parish(1500, seed=3)
    imported = run(written(one, NAMES + PLACES), written(other, NAMES + PLACES))
    assert imported.report.persons == len(one) + len(other)
    assert not imported.warns("also in")


def test_a_copy_under_new_numbers_is_pointed_out(run):
    renumbered = [row | {"Schedule": row["Schedule"] + 100} for row in PAGE]
    assert run(written(ROWS + renumbered)).warns("repeat earlier rows, under other numbers")


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (written(ROWS), written(by(ROWS, "Forename"))),
        (written(ROWS), written(ROWS, NAMES + PLACES + ("Parish",))),
        (written(ROWS[:170]), written(ROWS[150:])),
        (written(ROWS[:200], NAMES), written(shuffled(ROWS[150:]), NAMES)),
        (written(ROWS, NAMES), written([row | {"Schedule": row["Schedule"] + 7} for row in ROWS], NAMES)),
    ],
    ids=["sorted", "fewer columns", "overlapping", "overlapping without names", "renumbered"],
)
def test_two_tables_that_share_households_are_refused_by_name(run, first, second):
    with pytest.raises(InputError, match=r"households in table-\d\.csv are also in table-\d\.csv"):
        run(first, second)


def test_large_tables_are_compared_by_a_sample(run, monkeypatch):
    monkeypatch.setattr("data.importing.checking.overlaps._LARGE_LINES", 1000)
    header, *lines = (CHECKS / "census.csv").read_text().splitlines()
    with pytest.raises(InputError, match=r"About (4|5)\d% of the households"):
        run("\n".join([header, *lines[:8000]]), "\n".join([header, *lines[4000:12_000]]))


def test_the_same_households_may_be_in_another_census_or_place(run):
    def dated(year):
        return written([row | {"Year": year} for row in ROWS])

    assert run(dated(1871), dated(1881)).dataset.years == (1871, 1881)
    imported = run(written(ROWS), written([row | {"Parish": "Brede"} for row in ROWS]))
    assert imported.report.persons == 2 * len(ROWS)
    assert imported.warns("make sure that neither is a copy")
