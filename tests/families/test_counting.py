"""The cross-tabs behind the Families page, against counts made from the person records."""

import shutil
from collections import Counter

import pytest

import fertility_explorer as fe
from data.simulation.chunks import simulate_records
from data.simulation.world import make_world
from tests.library.parishes import tables
from tests.paths import FIXTURES

HEADINGS = "Schedule,Relation to head,Condition,Sex,Age,Years married,Children born,Children living"
# A wife's age, her answers, and the ages of her children at home.
WIVES = [(40, "20,0,0", []), (35, "14,5,4", [12, 8, 8, 2]), (23, "1,0,0", []), (30, "6,2,2", [5, 1])]
WIVES += [(60, "35,7,4", []), (28, "4,1,1", [3])]


def sheet(wives=WIVES, on_his_line=False, filler=",,", wife_first=False):
    lines = [HEADINGS]
    for number, (age, answers, children) in enumerate(wives, 1):
        his, hers = (answers, filler) if on_his_line else (filler, answers)
        couple = [f"Head,Mar,M,{age + 2},{his}", f"Wife,Mar,F,{age},{hers}"]
        if wife_first:
            couple = [f"Head,Mar,F,{age},{hers}", f"Husband,Mar,M,{age + 2},{his}"]
        lines += [f"{number},{line}" for line in (*couple, *(f"Son,Unm,M,{a},{filler}" for a in children))]
    return "\n".join(lines)


def census():
    return next(simulate_records(make_world(1911), 3000, seed=1)).to_pandas()


@pytest.fixture
def load(tmp_path):
    def load(name, *texts, **settings):
        paths = [tmp_path / f"{name}-{at}.csv" for at in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text)
        report = fe.import_census(paths, name, library=tmp_path / "library", year=1911, **settings)
        return tables(tmp_path / "library", name), " ".join(report["warnings"])

    return load


def test_gaps_and_deaths_equal_those_counted_from_the_records(load):
    people = census().assign(weight=lambda frame: 1 + frame.household % 3)
    stored, _ = load("whole", people.to_csv(index=False))
    wives = people.query("sex == 'F' and spouse != 0")
    ages = people.groupby(["household", "mother"]).age.agg(list)
    gaps, deaths = Counter(), Counter()
    for wife in wives.itertuples():
        children = [age for age in ages.get((wife.household, wife.person), []) if 15 <= wife.age - age <= 50]
        for at, age in enumerate(children):
            if 5 <= age <= 12 and 25 <= wife.age - age <= 39:
                gap = min((age - other for other in children if 0 < age - other <= 5), default=None)
                gaps[(wife.age - age) // 5 * 5, age, 0 if age in children[:at] else gap] += wife.weight
        if wife.age - wife.years_married >= 14:
            bands = ((wife.age - wife.years_married) // 5 * 5, wife.years_married // 5 * 5)
            deaths[*bands, wife.children_born, wife.children_born - wife.children_living] += wife.weight
    for name, expected in (("sibling_gaps", gaps), ("child_deaths", deaths)):
        found = Counter()
        for row in stored[name]:
            found[row[4:-2]] += row[-2]
        assert found == expected
        assert len(found) > 50


def test_children_of_one_age_are_one_birth(load):
    stored, _ = load("clean", sheet())
    assert [row[4:-1] for row in stored["sibling_gaps"]] == [(25, 5, 4, 1), (25, 8, 0, 1), (25, 8, None, 1)]


def test_a_blank_means_none_where_no_wife_has_a_zero(load):
    clean, said = load("clean", sheet())
    assert "blank" not in said
    blank, said = load("blank", sheet().replace(",0,0", ",,"))
    assert blank == clean
    assert "a blank was read as none for 2 wives" in said
    assert load("his", sheet(on_his_line=True).replace(",0,0", ",,"))[0] == clean


def childless(stored):
    return sum(row[-2] for row in stored["families"] if row[-3] == 0)


def test_a_blank_is_no_answer_where_others_wrote_zero_or_mothers_are_blank_too(load):
    stored, said = load("some", sheet().replace("20,0,0", "20,,"))
    assert (childless(stored), "blank" in said) == (1, False)
    stored, said = load("silent", sheet().replace(",0,0", ",,").replace("6,2,2", "6,,"))
    assert (childless(stored), len(stored["families"])) == (0, 3)
    assert "were left out" in said
    stored, said = load("unasked", sheet([(age, "5,,", children) for age, _, children in WIVES]))
    assert (stored["families"], "blank" in said) == ([], False)


def test_each_file_has_its_own_habit(load):
    others = [(age + 1, answers, children) for age, answers, children in WIVES]
    assert childless(load("two", sheet(), sheet(others).replace(",0,0", ",,"))[0]) == 4


@pytest.mark.parametrize("wife_first", [False, True])
def test_zeros_that_only_fill_a_line_are_no_answers(load, wife_first):
    clean, _ = load("clean", sheet())
    assert load("his", sheet(on_his_line=True, filler="0,0,0", wife_first=wife_first))[0] == clean
    assert load("hers", sheet(filler="0,0,0", wife_first=wife_first))[0] == clean


def test_a_bride_keeps_her_zeros_in_her_father_in_laws_house(load):
    bride = "\n1,Son,Mar,M,25,,,\n1,Daughter in law,Mar,F,24,0,0,0"
    stored, _ = load("bride", sheet([(55, "30,4,4", [])], on_his_line=True) + bride)
    assert [row[4:7] for row in stored["families"]] == [(24, 0, 0), (25, 30, 4)]


def test_version_2_takes_a_new_census_and_stays_whole(tmp_path):
    library = tmp_path / "library"
    shutil.copytree(FIXTURES / "library" / "format-2", library / "old")
    before = tables(library, "old")
    assert (before["sibling_gaps"], before["child_deaths"]) == ([], [])
    census().assign(year=1901).to_csv(tmp_path / "new.csv", index=False)
    fe.import_census(tmp_path / "new.csv", add_to="old", library=library)
    after = tables(library, "old")
    for name in ("people", "wives", "children", "families", "child_survival"):
        assert [row for row in after[name] if row[0] == 1911] == before[name]
    assert {row[0] for row in after["sibling_gaps"]} == {1901}
