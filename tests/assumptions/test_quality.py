from dataclasses import replace

import pytest

import fertility_explorer as fe
from components.shell.address import Address
from components.shell.dashboard import page_json
from data.library import Library
from data.library.format import read_manifest, write_manifest
from tests.assumptions.invented import child_survival, tally
from tests.handmade import write_dataset

SIMULATED = "england-wales-simulated"
TABS = ("sensitivity", "ages", "mothers", "durations", "wives", "notes")


def table(library, query, name):
    frame = fe.tables(f"/assumptions?{query}", library=library.folder)[name]
    return frame.set_index(frame.columns[0])


def test_children_are_counted_by_their_mothers_status_and_age(invented):
    mothers = table(invented, "dataset=invented&tab=mothers&place_type=Town", "mothers")
    where = {"year": 1911, "place_type": "Town", "child_age": list(range(5))}
    for label, status in (
        ("Single", "single"),
        ("Married, husband present", "married"),
        ("Widowed", "widowed"),
    ):
        by_age = tally("children", "mother_age", mother_status=status, **where)
        assert mothers.at[label, "Children"] == by_age.total()
        mean = sum(age * n for age, n in by_age.items()) / by_age.total()
        assert mothers.at[label, "Her mean age"] == pytest.approx(mean)
    by_link = tally("children", "link", **where)
    assert mothers.at["Not linked to a mother", "Share"] == pytest.approx(
        by_link["no_mother"] / by_link.total()
    )
    assert mothers.at["Divorced", "Footnote"] == "No such mothers."


def test_the_papers_table_2_sums_to_nearly_the_children_of_its_table_a1_1(bundled):
    printed = table(bundled, f"dataset={SIMULATED}&tab=mothers", "printed-mothers")
    assert printed.at["All children", "Children"] == pytest.approx(3_837_019, rel=0.015)
    assert set(printed["Marked as"]) == {"Published figures"}


def test_wives_left_out_are_given_by_reason(invented):
    reasons = table(invented, "dataset=invented&tab=wives", "left-out")["Number"]
    where = {"year": 1911, "age": list(range(15, 55))}
    samples, statuses = tally("wives", "sample", **where), tally("people", "status", sex="F", **where)
    assert reasons.to_dict() == {
        "In the sample": samples["kept"],
        "Left out: husband absent": statuses["spouse_absent"],
        "Left out: years married not given": 0,
        "Left out: married implausibly young": 0,
        "Left out: children do not add up": samples["children_inconsistent"],
        "All married women": statuses["married"] + statuses["spouse_absent"],
    }


def test_a_census_without_years_married_leaves_out_nobody_for_lacking_them(bundled):
    reasons = table(bundled, "tab=wives", "left-out")
    assert list(reasons.index) == ["In the sample", "Left out: husband absent", "All married women"]


def test_the_life_table_shown_is_the_one_in_use(invented):
    shown = table(invented, "dataset=invented&tab=notes&place_type=Town&mortality_change=50", "life-table")
    assert shown.at["4", "In use, %"] == pytest.approx(100 - 150 * (1 - child_survival("Town", 4)))
    assert shown.at["4", "National, %"] == pytest.approx(100 * child_survival(None, 4))


def test_durations_are_indexed_to_the_newly_wed_of_each_class(tmp_path):
    answers = [
        ("Miners", 0, 40),
        ("Miners", 1, 50),
        ("Clerks", 0, 10),
        ("Clerks", 1, 9),
        ("Clergy", 1, 3),
        (None, 0, 5),
    ]
    wives = [
        {"year": 1911, "social_class": label, "age": 30, "years_married": years, "sample": "kept", "n": n}
        for label, years, n in answers
    ]
    people = [wife | {"sex": "F", "status": "married"} for wife in wives]
    write_dataset(
        tmp_path / "few", people=people, wives=[*wives, wives[0] | {"sample": "children_inconsistent"}]
    )
    library = Library(tmp_path)
    assert table(library, "dataset=few&tab=durations", "durations")["Couples"].tolist()[:3] == [55, 62, 0]
    after_a_year = table(library, "dataset=few&tab=durations", "durations-by-class").loc["1"]
    assert (after_a_year["Miners"], after_a_year["Clerks"]) == (125, 90)
    assert after_a_year["Clergy"] is None and "under a year" in after_a_year["Footnote"]


def test_illegitimate_births_are_survived_to_the_census(tmp_path):
    year = {"year": 1911}
    write_dataset(
        tmp_path / "few",
        people=[year | {"sex": "F", "age": 30, "status": "single", "n": 1}],
        children=[year | {"child_age": 0, "link": "no_mother", "n": 100}],
        survival=[
            year | {"kind": "child", "age": a, "years_back": 0, "probability": 0.9 - a / 10} for a in range(5)
        ],
        registered_births=[
            {"year": y, "legitimate": 99, "illegitimate": y - 1900} for y in range(1904, 1913)
        ],
    )
    mothers = table(Library(tmp_path), "dataset=few&tab=mothers", "mothers")
    expected = 10 * 0.9 + 9 * 0.8 + 8 * 0.7 + 7 * 0.6 + 6 * 0.5
    assert mothers.at["Illegitimate, estimated from births", "Children"] == pytest.approx(expected)


def test_heaping_is_measured_on_ages_as_they_were_written(tmp_path):
    people = [
        {"year": 1801, "sex": "M", "age": age, "status": "single", "n": 1 + 4 * (age % 10 == 9)}
        for age in range(95)
    ]
    write_dataset(tmp_path / "few", people=people)
    report = {"years": {"1801": {"age_shift": -1}}}
    write_manifest(tmp_path / "few", replace(read_manifest(tmp_path / "few"), import_report=report))
    indices = table(Library(tmp_path), "dataset=few&tab=ages", "heaping").loc["1801"]
    # Ages 23-62 hold 56 men, of whom 4 x 5 + 4 x 1 wrote an age that ends in 0 or 5.
    assert indices["Whipple, men"] == pytest.approx(500 * 24 / 56)
    assert indices["Whipple, women"] is None


def test_danish_ages_are_heaped_and_became_less_so(bundled):
    whipple = table(bundled, "tab=ages", "heaping")["Whipple, women"]
    assert whipple["1787"] > 115 and whipple["1787"] > whipple["1845"] > 100


@pytest.mark.parametrize("tab", TABS)
def test_every_tab_draws_for_small_and_empty_groups(bundled, tab):
    aarhus = bundled.open("aarhus")
    lost = next(area for area in aarhus.labels("area") if area not in aarhus.labels("area", 1845))
    queries = [
        f"area={lost}",
        f"area={lost}&year=1787&social_class=Craftsmen&focus=B",
        "wives=married&social_class=Farmers",
    ]
    queries += [
        "mortality=none&standard_dataset=nowhere&focus=E.std",
        f"dataset={SIMULATED}&social_class=Miners",
    ]
    for query in queries:
        page = page_json(bundled, Address.parse(f"/assumptions?tab={tab}&{query}")).decode()
        assert '"block-' in page and not {"nan", "inf"} & set(
            page.replace("%", " ").replace(".", " ").split()
        )
