"""Groups, each file's own columns, and what is said of anything inferred or ignored."""

import pandas as pd
import pyreadstat
import pytest

from data.files.prepared import PreparedTable
from data.importing.previews import preview
from data.importing.settings import ImportSettings
from estimators.errors import InputError
from tests.importing.parish import parish, truth, written

FAMILY = """household,relationship,sex,age,marital_status,Faith,Occupation
    1,Head,M,35,married,RC,Ag Lab
    1,Wife,F,30,married,CofI,
    1,Son,M,2,single,RC,
    2,Head,M,41,married,RC,Zither Whisperer
    2,Wife,F,37,married,rc,"""


@pytest.fixture
def previewed(tmp_path):
    def previewed(text, **settings):
        (tmp_path / "census.csv").write_text("\n".join(map(str.strip, text.splitlines())), encoding="utf-8")
        return preview([tmp_path / "census.csv"], ImportSettings("", **settings))[0]

    return previewed


def test_a_group_is_read_from_the_files_that_have_its_column(run):
    other = "household,relationship,sex,age,marital_status\n1,Head,M,50,married\n1,Wife,F,44,married"
    imported = run(
        FAMILY, other, groups={"religion": "faith"}, meanings={"group_religion": {"RC": "Catholic"}}
    )
    assert imported.rows("SELECT group_religion FROM wives ORDER BY age") == [
        ("CofI",),
        ("Catholic",),
        (None,),
    ]
    assert imported.warns("no column 'faith', so its religion is left unknown")
    with pytest.raises(InputError, match="no column 'Creed' to read as religion"):
        run(FAMILY, other, groups={"religion": "Creed"})


@pytest.mark.parametrize(
    ("text", "groups"),
    [
        (FAMILY, {"religion": "Faith"}),
        (
            "SERIAL,PERNUM,SEX,AGE,BPL,LIT,RACE\n1,1,1,30,36,4,2",
            {"birthplace": "BPL", "literacy": "LIT", "race": "RACE"},
        ),
        (
            "H,PID,Sex,Age,BpCnty,BpCtry,Lang\n1,1,M,30,Kent,ENG,.",
            {"birthplace": "BpCtry", "birth_county": "BpCnty"},
        ),
        ("hhid,hv104,hv105,hv270\n1,1,30,2", {"wealth": "hv270"}),
    ],
)
def test_the_preview_offers_likely_groups(previewed, text, groups):
    assert {group["name"]: group["column"] for group in previewed(text)["likely_groups"]} == groups


def test_the_preview_names_the_codes_of_a_group_and_catches_too_many_values(previewed):
    table = previewed("SERIAL,PERNUM,SEX,AGE,RACE\n1,1,1,30,2", groups={"race": "RACE"})
    assert [item["meaning"] for item in table["meanings"]["group_race"]] == ["Black"]
    rows = [row | {"Born": f"Village {at}"} for at, row in enumerate(parish())]
    assert (
        "314 different values of birthplace"
        in previewed(written(rows), groups={"birthplace": "Born"})["problem"]["message"]
    )


def test_occupations_give_classes_and_what_is_left_can_be_assigned(run):
    imported = run(FAMILY)
    assert imported.report.husbands_classed == {"husbands": 2, "classed": 1}
    assert imported.report.unclassed_occupations == {"Zither Whisperer": 1}
    assert "Zither" not in (imported.dataset.folder / "datapackage.json").read_text()
    assigned = run(FAMILY, meanings={"social_class": {"zither whisperer": "3 Skilled"}})
    assert assigned.rows("SELECT social_class FROM wives ORDER BY age") == [
        ("Agricultural labourers",),
        ("3 Skilled",),
    ]


def test_each_file_can_have_its_own_columns(run, tmp_path):
    one, other = parish(8), parish(8, seed=2, names=("Brede",))
    (tmp_path / "b.csv").write_text(written(other).replace(",Age", ",Alder"))
    first = written(one).replace(",Age", ",Yrs")
    for settings in (
        {"columns": {"age": ["Yrs", "Alder"]}},
        {"columns": {"age": "Yrs"}, "file_columns": {"B.csv": {"age": "Alder"}}},
    ):
        assert run(first, tmp_path / "b.csv", **settings).totals() == truth(one + other)


def test_an_option_that_matches_nothing_is_reported(run):
    imported = run(
        FAMILY,
        meanings={"sex": {"Hombre": "M", "F": "F"}, "servant": {"x": "yes"}},
        file_columns={"lost.csv": {"age": "Yrs"}},
        sheet="Census",
    )
    idle = [warning for warning in imported.report.warnings if warning.startswith("Nothing was changed")]
    assert len(idle) == 4
    assert all(
        any(word in warning for warning in idle)
        for word in ("Hombre", "no servant is", "lost.csv", "choice of sheet")
    )


def test_a_meaning_may_name_a_label(run, tmp_path):
    frame = pd.DataFrame({"household": 1, "relationship": [1, 2], "sex": ["F", "M"], "age": [30, 2]})
    labels = {"relationship": {1: "Capo", 2: "Figlio"}}
    pyreadstat.write_dta(frame, str(tmp_path / "census.dta"), variable_value_labels=labels)
    imported = run(tmp_path / "census.dta", meanings={"relationship": {"Capo": "Head", "Figlio": "Son"}})
    assert imported.report.linked_under_5 == 1
    assert not imported.warns("Nothing was changed")


def test_a_field_is_found_by_its_words_or_its_lookalike_is_named(run):
    imported = run(FAMILY.replace(",sex,", ",Sukupuoli,"))
    assert imported.warns("'Sukupuoli' was read as the sex")
    coded = run(FAMILY.replace(",sex,", ",sexcode,").replace(",M,", ",1,").replace(",F,", ",2,"))
    assert coded.warns("'sexcode' looks like the sex, but was not read")
    assert "Sex was inferred" in coded.dataset.manifest.cautions["1911"][0]


def test_the_sex_column_beats_the_relationship_and_the_conflict_is_counted(run):
    imported = run(FAMILY.replace("Son,M", "Son,F"))
    assert imported.rows("SELECT sex FROM people WHERE age = 2") == [("F",)]
    assert imported.warns("the other for 1 of its people. The sex column was followed")


def test_a_second_wife_may_point_to_her_husband(run):
    imported = run("""household,person,sex,age,marital_status,mother,spouse,relationship
        1,1,M,45,married,0,2,Head
        1,2,F,40,married,0,1,Wife
        1,3,F,25,married,0,1,Wife
        1,4,F,1,single,3,0,Daughter""")
    assert (imported.report.wives, imported.report.unused_pointers) == ({"duration_missing": 2}, {})


DHS = """HHID,HVIDX,HV005,HV007,HV025,HV101,HV102,HV104,HV105,HV112,HV115,HV270
    1  1,1,1500000,2014,2,1,1,1,45,,1,1
    1  1,2,1500000,2014,2,2,1,2,38,,1,1
    1  1,3,1500000,2014,2,9,1,2,24,,2,1
    1  1,4,1500000,2014,2,3,1,2,1,3,,1
    1  1,5,1500000,2014,2,12,0,2,20,,0,1
    1  1,6,1500000,2014,2,6,1,2,98,,3,1
    1 11,1,500000,2015,1,1,1,2,30,,3,5
    1 11,2,500000,2015,1,11,1,1,3,0,,5"""


def test_dhs_household_members(run, tmp_path):
    imported = run(DHS, year=None, groups={"wealth": "hv270"})
    assert imported.rows("SELECT year, place_type, group_wealth, age, n FROM wives ORDER BY age") == [
        (2014, "Rural", "Poorest", 24, 1.5), (2014, "Rural", "Poorest", 38, 1.5),
    ]  # fmt: skip
    assert imported.totals() == (6, 2, 2, 1)
    assert imported.report.rejections == {"no age": 1, "not a usual resident": 1}
    worded = pd.read_csv(tmp_path / "table-1.csv", dtype=str).replace(
        {
            "HV025": {"1": "urban", "2": "rural"},
            "HV101": {
                "1": "head",
                "2": "wife or husband",
                "3": "son/daughter",
                "6": "parent",
                "9": "co-spouse",
            }
            | {"11": "adopted/foster child", "12": "not related"},
            "HV102": {"0": "no", "1": "yes"},
            "HV104": {"1": "male", "2": "female"},
            "HV105": {"98": "don't know"},
            "HV112": {"0": "mother not in household"},
            "HV115": {"0": "never married", "1": "married", "2": "living together", "3": "widowed"},
            "HV270": {"1": "poorest", "5": "richest"},
        }
    )
    again = run(worded.to_csv(index=False), year=None, groups={"wealth": "hv270"})
    assert (again.cross_tabs(), again.report.unused_pointers) == (imported.cross_tabs(), {})


def test_children_ever_born_in_words_below_a_census_that_did_not_ask(run):
    lines = [f"1880,{serial},1,2,60,5,0,0,," for serial in range(1000)]
    lines += ["1910,1,1,1,35,1,0,2,,N/A", "1910,1,2,2,30,1,0,1,9,3"]
    census = "\n".join(["YEAR,SERIAL,PERNUM,SEX,AGE,MARST,MOMLOC,SPLOC,DURMARR,CHBORN", *lines])
    assert run(census).rows("SELECT children_born FROM families") == [(3,)]


def test_an_import_stops_if_a_line_or_a_person_goes_missing(run, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(PreparedTable, "accounts_for", lambda table, rows: False)
        with pytest.raises(InputError, match="not all of its 6 lines"):
            run(FAMILY)
    monkeypatch.setattr("data.importing.persons.reject_faulty", lambda *arguments: None)
    with pytest.raises(InputError, match="has 5 rows, but 4 were counted or rejected"):
        run(FAMILY.replace(",2,single", ",,single"))
