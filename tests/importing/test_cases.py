"""Invented files that are easy to misread in silence, each with its right result."""

import pytest

import fertility_explorer
from estimators.errors import InputError
from tests.paths import FIXTURES

CASES = FIXTURES / "cases"
CLEAN = (249, 40, 55, 55)


@pytest.fixture
def case(run):
    return lambda *names: run(*(CASES / name for name in names), year=1881, q5=0.2)


@pytest.mark.parametrize(
    ("name", "totals", "said"),
    [
        ("spreadsheets/clean.csv", CLEAN, None),
        ("spreadsheets/page-pasted-twice.csv", CLEAN, "rows 102-141"),
        ("spreadsheets/no-households-sorted.csv", (714, 120, 182, 182), "from 'Address'"),
        ("spreadsheets/sorted-numbers-restart.csv", CLEAN, "not in the order of the census"),
        ("spreadsheets/second-header-swapped.csv", CLEAN, "in another order"),
        ("spreadsheets/two-row-header.csv", CLEAN, None),
        ("spreadsheets/ages-as-dates.csv", CLEAN, "8 entries in 'Age' are dates"),
        ("spreadsheets/ages-as-dates.xlsx", CLEAN, "8 entries in 'Age' are dates"),
        ("spreadsheets/stray-cell.xlsx", CLEAN, "far from the table"),
        ("words/in-law.csv", (5, 1, 1, 1), None),
        ("words/in-law.dta", (5, 1, 1, 1), None),
        ("words/dhs.csv", (3, 1, 1, 1), None),
        ("words/head-with-role.csv", (7, 3, 2, 2), None),
        ("words/two-women.csv", (3, 1, 1, 0), "mother is ambiguous: 1"),
        ("ipums/intl_lodgers.dta", (30, 5, 10, 10), "STEPMOM"),
        ("ipums/no-stepmom.csv", (6, 1, 4, 4), "Without STEPMOM, stepchildren cannot be told apart"),
        ("icem/stray-quotes.txt.gz", (40_000, 8000, 24_000, 24_000), "heaping"),
        ("icem/short-header.txt", (100, 20, 60, 60), "after 'ChildDead'"),
        ("icem/shifted.dta", (100, 20, 60, 60), "shifted by 2 columns"),
    ],
)
def test_totals_and_what_is_said(case, name, totals, said):
    imported = case(name)
    assert imported.totals() == totals
    assert imported.warns(said) if said else imported.report.warnings == []


@pytest.mark.parametrize(
    ("names", "message"),
    [
        (["spreadsheets/clean.csv", "spreadsheets/clean.xlsx"], "in clean.xlsx are also in clean.csv"),
        (["spreadsheets/sheet-copied.xlsx"], r"'Census \(2\)' are also in .*'Census'"),
        (["ipums/usa_two_years.csv", "ipums/usa_two_years.dta"], "would count twice"),
        (["ipums/age-and-sex-only.csv"], "RELATE, MOMLOC.*fertility-explorer pyramid"),
    ],
)
def test_refusals(case, names, message):
    with pytest.raises(InputError, match=message):
        case(*names)


@pytest.mark.parametrize(
    ("name", "column", "labels"),
    [
        ("spreadsheets/place-merged.csv", "place_type", ["Country", "Town"]),
        ("spreadsheets/alby_1871-1881.xlsx", "year", [1871, 1881]),
        ("spreadsheets/sheet-a-parish.xlsx", "area", ["Alby", "Brede"]),
        ("icem/scotland.txt", "area", ["Glenby", "Lochby"]),
        (
            "icem/twin-names.txt",
            "area",
            [f"Wellington / Wellington ({c})" for c in ("Shropshire", "Somerset")],
        ),
    ],
)
def test_everyone_has_a_place_and_a_year(case, name, column, labels):
    assert [
        label for (label,) in case(name).rows(f"SELECT DISTINCT {column} FROM people ORDER BY 1")
    ] == labels


@pytest.mark.parametrize(
    ("name", "mean"), [("usa_two_years.dat", 5), ("usa_two_years.dta", 5), ("usa_1950.csv", 2)]
)
def test_children_ever_born(case, name, mean):
    assert case(f"ipums/{name}").rows("SELECT sum(n * children_born) / sum(n) FROM families") == [(mean,)]


def test_reported_births_are_set_against_the_links(case):
    imported = case("ipums/births-disagree.csv")
    assert imported.warns("for 1 of the 2 women who gave their children ever born")
    assert imported.warns("1 report none but have an infant, and 1 report one but have no infant")


def test_a_corrected_column_of_sex_keeps_the_servants_among_the_women(case, library):
    name = case("words/sex-column-missed.csv").report.name
    found = fertility_explorer.estimate(name, library=library, variant=["overall"]).set_index("measure")
    assert found.value["tfr"] == pytest.approx(2.81, abs=0.005)


def test_the_irish_exports_of_1911_and_1926_go_together(case):
    imported = case("words/ireland-1911.csv", "words/ireland-1926.csv")
    assert imported.totals() == (7, 2, 3, 3)
    assert imported.rows("SELECT status FROM people WHERE age = 4") == [("single",)]


def test_servants_are_not_taken_for_children(case):
    imported = case("words/misread-words.csv")
    assert imported.rows("SELECT sum(n) FROM people WHERE servant") == [(4,)]
    assert (imported.mothers(), imported.report.wives) == ({}, {"duration_missing": 2})


def test_two_wives(case):
    imported = case("words/two-wives.csv")
    assert imported.report.wives == {"duration_missing": 4}
    assert imported.mothers() == {("1", "3"): "2", ("1", "5"): "4"}
    assert imported.report.rules_under_5["unlinked: mother ambiguous"] == 1


def test_the_audit_credits_no_rule_where_pointers_decide(case):
    rules = [row["rule"] for row in case("words/mother-pointers-only.csv").links]
    assert (rules[1], rules[2], rules[6]) == (
        "head and spouse",
        "unlinked: no pointer to a mother",
        "pointer",
    )
