import pandas as pd
import pytest

import fertility_explorer as fe
from data.analysis.fetching import Partition, fetch_counts
from data.library import Library
from data.library.labels import StoredLabel
from data.library.spellings import suggest_merges
from data.selection import Selection
from data.selection.resolving import resolve
from estimators.errors import InputError
from tests.library.parishes import census

HEAD = (
    "household,person,sex,age,marital_status,mother,spouse,faith,years_married,children_born,children_living"
)


def chosen(library, **settings):
    return resolve(Library(library), Selection(dataset="whole", **settings))


def test_a_group_gives_what_its_households_give_alone_by_every_variant(grouped, imported):
    imported(census().query("Religion == 'Roman Catholic'"), "alone", q5=0.2)
    variants = ["A", "B", "B.exact", "C", "D", "E"]
    alone = fe.estimate("alone", library=grouped, variant=variants)
    within = fe.estimate("whole", library=grouped, variant=variants, where=["Religion=roman catholic"])
    assert set(alone.dropna(subset="value").variant) >= set(variants)
    pd.testing.assert_frame_equal(within[["value", "lower", "upper"]], alone[["value", "lower", "upper"]])


@pytest.mark.parametrize(("by_husband", "couple", "others"), [([], "hers", "own"), (["faith"], "his", None)])
def test_whose_value_each_person_takes(imported, tmp_path, by_husband, couple, others):
    rows = [
        "1,1,M,40,married,,2,his,,,",
        "1,2,F,35,married,,1,hers,10,3,2",
        "1,3,F,2,single,2,,infant,,,",
        "2,1,F,60,widowed,,,own,,,",
        "2,2,M,3,single,,,infant,,,",
    ]
    frame = pd.DataFrame([row.split(",") for row in rows], columns=HEAD.split(","))
    imported(frame, "few", year=1911, groups={"faith": "faith"}, husband_groups=by_husband)
    rows = Library(tmp_path / "library").open("few").query
    adults = rows("SELECT age, group_faith FROM people WHERE age > 15").fetchall()
    assert dict(adults) == {40: "his", 35: couple, 60: others}
    assert dict(rows("SELECT child_age, group_faith FROM children").fetchall()) == {2: couple, 3: others}
    assert rows("SELECT group_faith, children_born, children_living FROM child_survival").fetchall() == [
        (couple, 3, 2)
    ]
    assert rows("SELECT group_faith, child_age, n FROM child_survival_ages").fetchall() == [(couple, 2, 1)]


def test_child_survival_counts_the_wives_whose_answers_can_be_used(imported, tmp_path):
    answers = {  # Age, years married, born, living and dead.
        "40,10,5,,2": (5, 3),
        "40,10,4,3,1": (4, 3),
        "30,2,-,-,-": (0, 0),
        "30,5,2,-,2": (2, 0),
        "30,5,6,,": None,
        "45,10,7,7,0": None,
        "40,15,8,8,0": None,
        "40,10,9,3,1": None,
    }
    rows = [f"{at},1,M,50,married,2,,,,,".split(",") for at in range(len(answers))]
    for at, (age, *given) in enumerate(text.split(",") for text in answers):
        rows.append([at, 2, "F", age, "married", 1, "", *given])
    columns = ["household", "person", "sex", "age", "marital_status", "spouse", "mother", "years_married"]
    frame = pd.DataFrame(rows, columns=[*columns, "children_born", "children_living", "children_dead"])
    imported(frame, "few", year=1911)
    found = Library(tmp_path / "library").open("few").query("SELECT COLUMNS('^children') FROM child_survival")
    assert sorted(found.fetchall()) == sorted(filter(None, answers.values()))


def test_groups_are_chosen_together_and_those_of_the_husband_hold_only_wives(grouped):
    picked = chosen(grouped, where=("birthplace=cork", "literacy=Cannot read", "area=Parish 1"))
    frame = census().set_index(["household", "person"])
    wives = frame.query("sex == 'F' and spouse != '0' and Education == 'Cannot read' and area == 'Parish 1'")
    husbands = frame.loc[list(zip(wives.index.get_level_values(0), wives.spouse, strict=True))]
    assert fetch_counts(picked).women.n.sum() == (husbands["Where born"] == "Cork").sum() > 0
    assert picked.description == "Parish 1, Literacy: Cannot read, Birthplace: Cork, 1911"
    assert picked.is_wives_only and not picked.place().is_wives_only
    assert picked.place().selection.where == ("literacy=Cannot read",)
    assert picked.within("literacy", "").selection.where == ("birthplace=Cork",)


def test_areas_fetched_together_are_those_fetched_apart(grouped):
    picked, areas = chosen(grouped, where=("religion=R C",)), ["Parish 3", "Nowhere", "Parish 0"]
    together = Partition(picked, ("area",)).counts([(area,) for area in areas])
    for at, area in enumerate(areas):
        assert (together.children.n[at] == fetch_counts(picked.within("area", area)).children.n).all()
    assert together.children.n[0].sum() > 0 == together.children.n[1].sum()


@pytest.mark.parametrize(
    ("where", "message"),
    [
        (["race=White"], "no group 'race'; it has area, place_type, social_class, religion"),
        (["religion=Jedi"], "no religion 'Jedi'; it has C of I"),
        (["religion"], "GROUP=VALUE"),
        (["religion=R C", "religion=Quaker"], "one value"),
    ],
)
def test_a_group_that_is_not_there_is_refused_or_on_a_page_explained(grouped, where, message):
    with pytest.raises(InputError, match=message):
        chosen(grouped, where=where)
    (notice,) = resolve(Library(grouped), Selection(dataset="whole", where=where), forgiving=True).notices
    assert message in notice


@pytest.mark.parametrize("name", ["year", "social class", "", "x" * 31])
def test_a_name_that_already_means_something_cannot_name_a_group(imported, name):
    with pytest.raises(InputError, match=r"cannot name a group|Every dataset has"):
        imported(census(), "bad", groups={name: "Religion"})


def test_a_comparison_shows_the_largest_unless_others_are_chosen(grouped):
    assert chosen(grouped).compared("religion", 1) == ("Roman Catholic",)
    fe.edit("whole", library=grouped, compared={"religion": ["quaker", "R C"]})
    assert chosen(grouped).compared("religion", 1) == ("Quaker", "R C")
    assert chosen(grouped, among=["c of i"]).compared("religion", 1) == ("C of I",)
    fe.edit("whole", library=grouped, labels={"religion": {"R C": "Catholic"}})
    assert chosen(grouped).compared("religion", 1) == ("Catholic", "Quaker")


@pytest.mark.parametrize(
    ("sizes", "expected"),
    [
        ({"R C": 90, "Roman Catholic": 50, "Catholic": 9}, {"Roman Catholic": {"R C", "Catholic"}}),
        (
            {"R.C.": 9, "Catholic": 5, "Rom Cath": 1, "Catholick": 1},
            {"Catholic": {"R.C.", "Rom Cath", "Catholick"}},
        ),
        (
            {"Church of Ireland": 9, "C of I": 3, "C.I.": 1, "Church of England": 5, "C of E": 2},
            {"Church of Ireland": {"C of I", "C.I."}, "Church of England": {"C of E"}},
        ),
        ({"Presbyterian": 40, "Presbeterian": 2, "Presb": 3}, {"Presbyterian": {"Presbeterian", "Presb"}}),
        ({"Co Cork": 9, "County Cork": 4, "Cork City": 5}, {"Co Cork": {"County Cork"}}),
        ({"Read": 9, "Read and write": 90, "Cannot read": 50, "Can read": 2}, {}),
        ({"Literate": 90, "Illiterate": 2, "Irish": 4, "Irish and English": 50}, {}),
        ({"Ireland": 9, "Iceland": 8, "Methodist": 20, "Primitive Methodist": 2}, {}),
        ({"Class 1": 90, "Class 11": 1, "1 1": 1, "11": 4}, {}),
    ],
)
def test_spellings_are_suggested_and_different_things_are_not(sizes, expected):
    found = suggest_merges([StoredLabel(text, text, size, 0) for text, size in sizes.items()])
    assert {kept: set(others) for kept, others in found.items()} == expected
