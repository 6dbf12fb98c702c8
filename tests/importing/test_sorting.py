"""Households survive sorting by any column that identifies them. With none, a sorted list is refused."""

import pytest

from estimators.errors import InputError
from tests.importing.parish import by, parish, shuffled, truth, written

ROWS = parish(40, names=("Alby", "Brede"))
ORDERS = {
    "surname": by(ROWS, "Surname"),
    "full name": by(ROWS, "Surname", "Forename"),
    "forename": by(ROWS, "Forename"),
    "age": by(ROWS, "Age"),
    "falling age in each parish": by(ROWS, "Parish", "Age", reverse=True),
    "condition": by(ROWS, "Condition"),
    "sex": by(ROWS, "Sex"),
    "chance": shuffled(ROWS),
}


@pytest.mark.parametrize("order", ORDERS)
def test_with_no_column_for_the_household_a_sorted_list_is_refused(run, order):
    with pytest.raises(InputError, match=r"not in the order of the census \(.+\).*--map household"):
        run(written(ORDERS[order], without=("Schedule", "Address")))


@pytest.mark.parametrize(
    ("order", "without"),
    [
        ("surname", "Schedule"),
        ("age", "Schedule"),
        ("chance", "Schedule"),
        ("forename", "Address"),
        ("age", "Address"),
    ],
)
def test_a_number_or_an_address_that_restarts_in_each_parish_is_enough(run, order, without):
    imported = run(written(ORDERS[order], without=(without,)))
    assert imported.totals() == truth(ROWS)
    assert imported.dataset.labels("area") == ("Alby", "Brede")


def test_the_order_of_the_census_is_enough_and_so_is_a_column_that_gives_it(run):
    assert run(written([row | {"Schedule": ""} for row in ROWS], without=("Address",))).totals() == truth(
        ROWS
    )
    numbered = by([row | {"Entry": at} for at, row in enumerate(ROWS, 1)], "Surname")
    imported = run(written(numbered, without=("Schedule", "Address")))
    assert imported.totals() == truth(ROWS)
    assert imported.warns("put back in the order of 'Entry'")


@pytest.mark.parametrize(
    "text",
    [
        written(ORDERS["chance"], without=("Parish", "Address")),
        written([row | {"Address": "High St"} for row in ORDERS["age"]], without=("Schedule",)),
        written([row | ({} if row["Relation"] == "Head" else {"Schedule": ""}) for row in ORDERS["age"]]),
        written([row | ({} if row["Relation"] == "Head" else {"Schedule": "do"}) for row in ORDERS["age"]]),
    ],
    ids=["numbers that recur", "a street alone", "numbers on first lines only", "ditto marks"],
)
def test_what_does_not_identify_a_household_is_not_trusted(run, text):
    with pytest.raises(InputError, match="not in the order of the census"):
        run(text)


@pytest.mark.parametrize("renamed", [("Address", "Hearth"), ("Parish", "Book")])
def test_a_column_under_any_heading_may_identify_the_households(run, renamed):
    without = ("Schedule",) if "Address" in renamed else ("Address",)
    assert run(written(ORDERS["chance"], without).replace(*renamed)).totals() == truth(ROWS)


def test_a_slip_in_a_place_or_a_blank_year_does_not_split_a_household(run):
    rows = [row | {"Year": 1911} for row in parish(30)]
    rows[1] |= {"Parish": "Albi", "Year": ""}
    rows[-1]["Schedule"] = "#REF!"
    assert run(written(rows)).totals() == truth(rows)


def test_two_households_at_one_address_are_parted_by_surname(run):
    rows = [row | {"Address": "1 High St"} if row["Schedule"] == 2 else row for row in ORDERS["chance"]]
    imported = run(written(rows, without=("Schedule",)))
    assert imported.totals() == truth(ROWS)
    assert imported.warns("parted by surname")


def test_a_county_of_birth_does_not_split_sorted_households(run):
    rows = [row | {"County": ("Kent", "Essex", "Devon")[at % 3]} for at, row in enumerate(ORDERS["chance"])]
    assert run(written(rows)).totals() == truth(ROWS)


def test_numbered_persons_in_any_order_under_numbers_that_restart(run):
    rows = [
        {"area": area, "household": number, "person": person, "sex": "F", "age": age + number * (person == 1)}
        | {"marital_status": "single", "mother": person - 1}
        for area, ages in (("North", (25, 1)), ("South", (30, 2)))
        for number in range(12)
        for person, age in enumerate(ages, 1)
    ]
    assert run(written(shuffled(rows))).totals() == (48, 24, 24, 24)
    with pytest.raises(InputError, match="identifiers recur"):
        run(written(shuffled(rows), without=("area",)))
