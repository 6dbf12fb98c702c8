"""Invented extracts in each layout."""

import gzip

import pandas as pd
import pyreadstat
import pytest

from data.importing.planning.layouts.icem_occupations import rules, type_of_place
from data.importing.previews import preview
from data.importing.settings import ImportSettings
from estimators.errors import InputError

USA = """YEAR,SAMPLE,SERIAL,PERNUM,PERWT,SEX,AGE,MARST,MOMLOC,SPLOC,STEPMOM,\
RELATE,RELATED,DURMARR,CHBORN,CHSURV,URBAN
    1910,191002,7,1,100,1,35,1,0,2,0,1,101,8,0,0,2
    1910,191002,7,2,100.5,2,30,1,0,1,0,2,201,8,3,2,2
    1910,191002,7,3,99,2,2,6,2,0,0,3,301,99,0,0,2
    1910,191002,7,4,99,1,4,6,2,0,3,3,302,99,0,0,2
    1910,191002,7,5,100,2,19,6,0,0,0,12,1211,99,0,0,2
    1910,191002,8,1,100,2,40,2,0,0,0,1,101,20,1,1,1
    1910,191002,8,2,100,2,999,5,0,0,0,5,501,99,0,0,1"""
USA_LABELS = {
    "SEX": {1: "Male", 2: "Female"},
    "AGE": {999: "Missing"},
    "MARST": {
        1: "Married, spouse present",
        2: "Married, spouse absent",
        5: "Widowed",
        6: "Never married/single",
    },
    "STEPMOM": {0: "No stepmother present", 3: "Identified stepmother"},
    "RELATED": {
        101: "Head/Householder",
        201: "Spouse",
        301: "Child",
        302: "Adopted Child",
        501: "Parent",
        1211: "Servant",
    },
    "DURMARR": {99: "N/A"},
    "CHBORN": {0: "N/A", 1: "No children", 3: "2"},
    "CHSURV": {0: "N/A", 1: "No children", 2: "1 child"},
    "URBAN": {1: "Rural", 2: "Urban"},
}


def frame_of(text):
    header, *rows = [line.strip().split(",") for line in text.splitlines()]
    return pd.DataFrame(rows, columns=header).apply(pd.to_numeric)


def test_ipums_usa(run):
    imported = run(USA, year=None)
    assert imported.report.files[0]["layout"] == "ipums"
    assert imported.rows("SELECT year, place_type, age, years_married, sample, n, n2 FROM wives") == [
        (1910, "Urban", 30, 8, "kept", 100.5, 100.5**2)
    ]
    assert imported.rows("SELECT children_born FROM families") == [(2,)]
    assert imported.rows("SELECT child_age, link, n FROM children ORDER BY 1") == [
        (2, "linked", 99),
        (4, "step_or_adopted", 99),
    ]
    assert imported.rows("SELECT age FROM people WHERE servant") == [(19,)]
    assert imported.rows("SELECT status, place_type FROM people WHERE age = 40") == [
        ("spouse_absent", "Rural")
    ]
    assert imported.report.rejections == {"no age": 1}
    assert imported.mothers() == {("7", "3"): "2"}


def test_ipums_gives_the_same_from_labels_other_formats_and_without_pointers(run, tmp_path):
    expected = run(USA).cross_tabs()
    frame = frame_of(USA)
    frame.rename(columns=str.lower).astype(float).to_parquet(tmp_path / "usa.parquet")
    labelled = frame.astype(object).replace(USA_LABELS)
    labelled.to_csv(tmp_path / "labels.csv", index=False)
    pyreadstat.write_dta(frame, str(tmp_path / "usa.dta"), variable_value_labels=USA_LABELS)
    # pandas renumbers the codes of the columns that it labels.
    labelled.astype(dict.fromkeys(USA_LABELS, str)).astype(
        dict.fromkeys(USA_LABELS, "category")
    ).infer_objects().to_stata(tmp_path / "renumbered.dta", write_index=False)
    for name in ("usa.parquet", "labels.csv", "usa.dta", "renumbered.dta"):
        assert run(tmp_path / name).cross_tabs() == expected, name
    assert run(USA, ignore_pointers=True).cross_tabs() == expected


def test_ipums_gives_the_same_in_fixed_width_and_under_its_full_count_headings(run, tmp_path):
    expected = run(USA).cross_tabs()
    frame = frame_of(USA)
    variables = "".join(
        f'<var ID="{name}" dcml="{2 * (name == "PERWT")}"><location StartPos="{8 * at + 1}" width="8"/></var>'
        for at, name in enumerate(frame.columns)
    )
    (tmp_path / "usa_1.xml").write_text(
        f'<codeBook xmlns="ddi:codebook:2_5"><dataDscr>{variables}</dataDscr></codeBook>'
    )
    digits = frame.assign(PERWT=frame.PERWT * 100).astype(int).map("{:08}".format)
    lines = "".join("".join(row) + "\n" for row in digits.to_numpy())
    (tmp_path / "usa_1.dat.gz").write_bytes(gzip.compress(lines.encode()))
    assert run(tmp_path / "usa_1.dat.gz").cross_tabs() == expected
    assert (
        run(USA.replace("YEAR", "YEARP").replace("SERIAL", "SERIALP"), year=None).cross_tabs()
        == run(USA, year=None).cross_tabs()
    )


def test_ipums_international_has_its_own_codes_and_polygyny(run):
    imported = run("""YEAR,SERIAL,PERNUM,PERWT,SEX,AGE,MARST,MOMLOC,SPLOC,CHBORN,DURMARR
        1998,1,1,10,1,50,2,0,2,99,99
        1998,1,2,10,2,40,2,0,1,5,20
        1998,1,3,10,2,25,2,0,1,0,1
        1998,1,4,10,2,3,1,2,0,99,99
        1998,1,5,10,2,70,4,0,0,98,99""")
    assert imported.rows("SELECT age, status FROM people WHERE sex = 'F' ORDER BY 1") == [
        (3, "single"), (25, "married"), (40, "married"), (70, "widowed"),
    ]  # fmt: skip
    assert imported.rows("SELECT children_born FROM families ORDER BY 1") == [(0,), (5,)]


ICEM = """Year,ParID,H,PID,RegDist,SubDist,Sex,Age,Cond,Mar,Rela,Occode,Spouse,Mother,\
YearsMar,ChildTot,ChildAlive,ChildDead
    1911,5,1,1,Pitby,East,M,35,Mar,2,11,196,2,0,999,999,999,999
    1911,5,1,2,Pitby,East,F,30,Mar,2,22,788,1,0,8,3,2,1
    1911,5,1,3,Pitby,East,F,0.58,,1,32,-1,0,2,,,,
    1911,5,1,4,Pitby,East,M,4,,1,33,-1,0,2,,,,
    1911,5,1,5,Pitby,East,M,3,,1,37,-1,0,2,,,,
    1911,6,1,1,Loomley,East,M,45,Married,2,11,551,2,0,,,,
    1911,6,1,2,Loomley,East,F,41,Married,2,22,551,1,0,20,2,3,0
    1911,6,1,3,Loomley,East,F,18,Single,1,6200,84,0,0,,,,
    1911,6,2,1,Loomley,East,F,50,Married,3,12,-1,0,0,,,,"""


def test_icem(run):
    imported = run(ICEM)
    assert (imported.report.files[0]["layout"], imported.report.households) == ("icem", 3)
    assert imported.rows("SELECT area, place_type, social_class, sample FROM wives ORDER BY age") == [
        ("Pitby / East", "Mining", "Miners", "kept"),
        ("Loomley / East", "Textile", "Textile workers", "children_inconsistent"),
    ]
    # The head's stepson is his wife's own.
    assert imported.mothers() == {("5/1", "3"): "2", ("5/1", "4"): "2"}
    assert imported.rows("SELECT age FROM people WHERE servant") == [(18,)]
    assert sum("model-labelled" in note for note in imported.dataset.manifest.notes) == 2
    header, rest = ICEM.split("\n", 1)
    assert run(f"{header.upper()}\n{rest}".replace(",", "\t")).cross_tabs() == imported.cross_tabs()
    respelt = (
        ICEM.replace("East,F,30", "EAST.,F,30").replace(",6200,", ',"6,200",').replace("5,1,3,", "5,１,３,")
    )
    assert run(respelt, columns={"occupation": ""}).cross_tabs() == imported.cross_tabs()
    assert run(ICEM, ignore_pointers=True).cross_tabs() == imported.cross_tabs()


def test_icem_stops_if_mar_disagrees_with_cond_or_spouses(run):
    swapped = ICEM.replace("Mar,2,", "Mar,4,").replace("Married,2,", "Married,4,")
    with pytest.raises(InputError, match="Cond says otherwise for 4 of the 4 persons with Mar 4"):
        run(swapped)
    with pytest.raises(InputError, match="4 of the 4 persons with a Spouse"):
        run(swapped.replace("Cond", "Other"))
    expected = run(ICEM).rows("FROM wives ORDER BY ALL")
    for cure in ({"meanings": {"marital_status": {"4": "married"}}}, {"columns": {"marital_status": "Cond"}}):
        assert run(swapped, **cure).rows("FROM wives ORDER BY ALL") == expected


def test_each_occupation_has_at_most_one_class():
    codes = [code for listed in rules("classes").values() for code in listed]
    assert len(codes) == len(set(codes))
    assert set(range(1, 772)) <= set(codes)


@pytest.mark.parametrize(
    ("workers", "density", "expected"),
    [
        ({"textiles": 25, "mining_or_metals": 75, "general_labour": 100}, 5, "Textile"),
        ({"textiles": 24, "mining_or_metals": 30, "other": 46}, 5, "Mining"),
        ({"professions": 8, "services": 30, "farming": 62}, 0.5, "Professional"),
        ({"farming": 5, "other": 95}, 0.9, "Agricultural"),
        ({"farming": 5, "transport": 95}, 1, "Semi-rural"),
        ({"farming": 30, "other": 70}, None, "Agricultural"),
        ({"transport": 15, "professions": 85}, 5, "Transport"),
        ({"professions": 8, "other": 92}, 5, "Semi-professional"),
        ({"other": 1}, 5, "Other urban"),
        ({"general_labour": 1}, 5, None),
    ],
)
def test_types_of_place(workers, density, expected):
    assert type_of_place(workers, density) == expected


def test_icem_density_comes_from_the_parishes(run):
    imported = run("""ParID,H,PID,SubDist,Area,Population,Sex,Age,Mar,Rela,Occode
        1,1,1,Wold,"2,000",300,M,35,1,11,181
        2,1,1,Wold,100,900,M,35,1,11,409
        3,1,1,Vale,500,900,M,35,1,11,181""")
    assert imported.rows("SELECT DISTINCT area, place_type FROM people ORDER BY 1") == [
        ("Vale", "Semi-rural"),
        ("Wold", "Agricultural"),
    ]


def test_look_up_tables(run):
    lookups = {
        "social_class": "OCCODE,My class\n196.0,Manual\n1,Clerical",
        "place_type": "District,Type\npitby,Coalfield",
    }
    imported = run(ICEM, lookups=lookups, columns={"place_type": "RegDist"})
    assert imported.rows("SELECT place_type, social_class FROM wives ORDER BY age") == [
        ("Coalfield", "Manual"),
        (None, None),
    ]
    assert imported.report.unrecognised["place_type"] == {"Loomley": 4}
    assert imported.dataset.manifest.notes == ()
    with pytest.raises(InputError, match="row 3: '196' is given 'B' here and 'A' above"):
        run(ICEM, lookups={"social_class": "Occode,class\n196,A\n196,B"})


IRISH = """census_year,ded,image_group,surname,age,sex,relation_to_head,marriage_status,\
marriage_years,children_born,children_living
    1911,Kilnone,g1,Aherne,7mths,F,Daur,-,-,-,-
    1911,Kilnone,g1,Aherne,40?,M,Head of Family,Married,9,4,3
    1911,Kilnone,g2,Brophy,25,M,Head of Family,Mar,-,-,-
    1911,Kilnone,g1,Aherne,34.0,F,Wife,Married?,-,-,-
    1911,Kilnone,g2,Brophy,24,F,Wife,Married,1,-,-
    1911,Kilnone,g3,Coyle,30,M,Head of Family,Married,No Data,No Data,No Data
    1911,Kilnone,g3,Coyle,28,F,Wife,Married,5,-,-
    1911,Kilnone,g3,Coyle,2 1/2,M,Son,Singe,-,-,-
    1911,Kilnone,g3,Doyle,60,M,Zzyzx,Boarder,-,-,-"""


def test_transcription_with_answers_on_the_husbands_line_and_dashes(run):
    imported = run(IRISH)
    assert (imported.report.files[0]["layout"], imported.report.households) == ("transcription", 3)
    assert imported.rows("SELECT area, child_age, mother_age FROM children ORDER BY 2") == [
        ("Kilnone", 0, 34),
        ("Kilnone", 2, 28),
    ]
    # The dash of the wife with a son at home cannot mean that she has borne none.
    assert imported.rows("SELECT years_married, children_born FROM families ORDER BY 1") == [(1, 0), (9, 4)]
    assert imported.report.unrecognised == {"marital_status": {"Boarder": 1}, "relationship": {"Zzyzx": 1}}
    assert all(row["rule"] for row in imported.links if row["mother"] or row["spouse"])


def test_transcription_with_no_ids_ages_by_sex_and_dittos(run):
    imported = run("""Address,Name and Surname,RelationToHead,Condition,Age (Males),Age (Females),Parish
        1 Mill Lane,John Abel,Head,Mar,35,,Aston
        ,Mary Do,Wife,do,-,33,Barton
        ,Ann Do,Dau,,,3,Carlton
        ,Jane Do,Ditto,,0,9 days,Dalton
        ,Tom Best,Head,Mar,25,,Aston
        ,Sue Best,Wife,Mar,,22,Eaton
        ,Al Dean,Lodger,Unm,30,,Aston
        ,Bob Dean,Do,Do,31,,Aston
        ,Cy Dean,Do,Do,32,,Aston
        ,Dan Dean,Do,Do,33,,Aston
        2 Mill Lane,Eve Cole,Wife,Mar,,28,Aston
        ,Ned Cole,Son,,1,,Felton
        ,Odd Cole,Son,,5,6,Felton""")
    assert imported.mothers() == {("1", "3"): "2", ("1", "4"): "2", ("3", "2"): "1"}
    assert [row["row"] for row in imported.links] == [str(row) for row in range(2, 15)]
    assert imported.rows("SELECT age FROM wives ORDER BY 1") == [(22,), (33,)]
    assert imported.report.rejections == {"the age is given for both sexes": 1}
    # A parish that changes from line to line is a birthplace.
    assert imported.dataset.labels("area") == ()
    assert imported.warns("varies within households")


@pytest.mark.parametrize("spelling", ["Achill.", "ACHILL", "Ａｃｈｉｌｌ"])
def test_a_place_spelt_another_way_does_not_split_its_household(run, spelling):
    text = """Schedule,DED,Relationship,Condition,Sex,Age
        1,{},Head,M,M,35
        1,Achill,Wife,M,F,33
        1,Achill,Son,S,M,2"""
    assert run(text.format(spelling)).cross_tabs() == run(text.format("Achill")).cross_tabs()


def test_transcription_with_numbers_on_first_lines_only_and_a_column_of_units(run):
    imported = run("""Schedule,Relationship,Condition,Sex,Age,Age unit,Mother
        1,Head,M,M,35,y,
        ,Wife,M,F,33,y,
        ,Son,S,M,7,m,Mary
        ,Head,W,F,40,,
        ,Son,S,M,4,,Ann
        2,Head,S,F,50,,""")
    assert imported.report.households == 3
    assert imported.rows("SELECT child_age, mother_age FROM children ORDER BY 1") == [(0, 33), (4, 40)]


def test_relationships_under_condition_are_listed_but_unknown_words_for_married_stop_the_import(run):
    lines = [f"{n},Head,Mar,M,35\n{n},Wife,Mar,F,30\n{n},Son,Son,M,2" for n in range(6)]
    census = "\n".join(["Schedule,Relation,Condition,Sex,Age", *lines])
    assert run(census).report.unrecognised == {"marital_status": {"Son": 6}}
    with pytest.raises(InputError, match="marital_status:Verh="):
        run(census.replace("Mar,", "Verh,"))


def test_schedule_numbers_that_restart_in_each_district(run):
    imported = run("""District,Schedule,Relation,Condition,Sex,Age
        North,1,Head,Mar,M,35
        North,1,Wife,Mar,F,33
        South,1,Head,Wid,F,40
        South,1,Son,,M,4""")
    assert (imported.report.households, imported.rows("SELECT mother_age FROM children")) == (2, [(40,)])
    assert len({(row["household"], row["person"]) for row in imported.links}) == 4


def test_the_preview_shows_guesses_and_takes_corrections(tmp_path):
    path = tmp_path / "census.csv"
    path.write_text("Relation,Condition,Sex,Yrs\nHead,Mar,1,35\nWife,Yoked,2,7mths\nDaur,Mar,2,1\n")
    [table] = preview([path], ImportSettings(""))
    assert (table["layout"], table["rows"][0]) == ("transcription", ["Head", "Mar", "1", "35"])
    assert "known to hold: age" in table["problem"]["message"]
    assert [
        (item["text"], item["count"], item["meaning"]) for item in table["meanings"]["marital_status"]
    ] == [
        ("Yoked", 1, None),
        ("Mar", 2, "married"),
    ]
    [table] = preview(
        [path], ImportSettings("", columns={"age": "yrs"}, meanings={"sex": {"1": "M", "2": "female"}})
    )
    assert (table["problem"], table["fields"]["age"]["columns"]) == (None, ["Yrs"])
    assert [item["meaning"] for item in table["meanings"]["sex"]] == ["F", "M"]
