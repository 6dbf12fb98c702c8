"""Every label of a code list reads as its code does, and each survey is dated in our calendar."""

import pytest

from data.importing.planning.layouts.ipums_codes import parsers, relationship_codes
from data.importing.planning.relationships import interpret
from data.importing.planning.values import Unreadable, parse_age, parse_year
from tests.paths import FIXTURES

CODES = FIXTURES / "cases" / "codes"
# IPUMS's labels, by whether they are IPUMS International's.
LISTS = {
    (True, "marital_status"): "0 NIU (not in universe)|100 Single/never married|110 Engaged|"
    "111 Never married and never cohabited|200 Married or consensual union|2 Married/in union|"
    "210 Married, formally|211 Married, civil|217 Married, polygamous|220 Consensual union|"
    "219 Married, spouse absent (historical samples)|300 Separated/divorced/spouse absent|"
    "310 Separated or divorced|320 Separated or annulled|330 Separated|334 Separated from consensual union|"
    "340 Annulled|350 Divorced|400 Widowed|410 Widowed or divorced|412 Widowed from marriage|"
    "9 Unknown/missing",
    (False, "marital_status"): "1 Married, spouse present|2 Married, spouse absent|3 Separated|4 Divorced|"
    "5 Widowed|6 Never married/single",
    (False, "children_born"): "0 N/A|1 No children|2 1 child|3 2 children|13 12 (12+ 1960-1990)",
    (False, "children_living"): "0 N/A|1 No children surviving|2 1 child surviving|3 2",
    (True, "children_born"): "0 No children|1 1 child|30 30+|98 Unknown|99 NIU (not in universe)",
    (False, "times_married"): "0 Not Applicable|1 Married once|2 Married twice (or more)|4 Four times",
    (False, "age"): "0 Less than 1 year old|90 90 (90+ in 1980 and 1990)",
    (True, "age"): "0 Less than 1 year|2 2 years|100 100+|999 Not reported/missing",
    (True, "recent_birth"): "0 None|1 1 (1 or more)|4 4+|8 Unknown|9 NIU (not in universe)",
    (True, "resident"): "1 Present resident|2 Absent resident|3 Visitor/non-resident|9 Unknown/missing",
}
DHS = "hhid,hvidx,hv000,hv005,hv007,hv101,hv104,hv105,hv106,hv112,hv116"


@pytest.mark.parametrize(("is_international", "field"), LISTS)
def test_each_label_reads_as_its_code(is_international, field):
    of_code, of_label = parsers(is_international)[field]
    for code, label in (entry.split(" ", 1) for entry in LISTS[is_international, field].split("|")):
        assert of_label(label) == of_code(code), label


@pytest.mark.parametrize("is_international", [False, True])
def test_each_relationship_reads_as_its_code_and_is_understood(is_international):
    of_code, of_label = parsers(is_international)["relationship"]
    for label, code in relationship_codes(is_international).items():
        assert of_label(label.upper()) == of_code(str(code)), label
        assert interpret(of_label(label), "english").role != "unrecognised", label


@pytest.mark.parametrize(
    ("text", "role"),
    [
        *[("BroL", "sibling_in_law"), ("SisL", "sibling_in_law"), ("DauL", "child_in_law")],
        *[("MotLaw", "parent_in_law"), ("GMother", "grandparent"), ("GFather", "grandparent")],
        *[("GDau", "grandchild"), ("Spouse/partner of child", "child_in_law"), ("Ex-wife", "lodger")],
    ],
)
def test_shortened_relationships(text, role):
    assert interpret(text, "english").role == role


@pytest.mark.parametrize("kind", ["kin", "survival"])
def test_an_extract_of_labels_is_its_extract_of_codes(run, kind):
    codes, labels = (run(CODES / f"ipums-{kind}-{form}.csv", year=None) for form in ("codes", "labels"))
    assert labels.cross_tabs() == codes.cross_tabs()
    assert labels.report.linked_under_5 >= 40


def test_a_servants_child_is_linked(run):
    report = run(CODES / "ipums-servants-child.csv", year=None).report
    assert (report.linked_under_5, report.children_under_5) == (10, 10)


def test_visitors_are_left_out_only_where_the_absent_are_listed(run):
    text = (CODES / "ipums-resident.csv").read_text("utf-8")
    assert run(text, year=None).report.persons == 160
    assert run(text.replace(",2\n", ",1\n"), year=None).report.persons == 170


def survey(name, year):
    rows = [
        "1,1,{},1,{},1,1,30,8,,1",
        "1,2,{},1,{},2,2,25,2,,1",
        "1,3,{},1,{},13,2,20,0,0,2",
        "1,4,{},1,{},3,1,1,0,2,",
    ]
    return "\n".join([DHS, *(row.format(name, year) for row in rows)])


@pytest.mark.parametrize(
    ("name", "written", "year"),
    [("ET7", 2008, 2016), ("ET7", 2016, 2016), ("NP7", 2073, 2016), ("AF7", 1394, 2015), ("KE5", 2008, 2008)],
)
def test_a_survey_is_dated_in_our_calendar(run, name, written, year):
    assert list(run(survey(name, written), year=None).report.years) == [str(year)]


def test_a_survey_with_only_hv116_gives_marital_status_and_schooling(run):
    imported = run(survey("KE6", 2014), year=None, groups={"education": "hv106"})
    women = "SELECT age, status, group_education FROM people WHERE sex = 'F' ORDER BY age"
    assert imported.rows(women) == [(20, "widowed", "No education"), (25, "married", "Secondary")]
    assert not imported.report.unrecognised.get("relationship")


@pytest.mark.parametrize(
    ("country", "day"),
    [("", "1910-04-15"), ("", "1950-04-01"), ("578", "1891-01-01"), ("Ireland", "1926-04-18")],
)
def test_an_extract_shows_its_census_day(run, country, day):
    heading = "YEAR,SERIAL,PERNUM,SEX,AGE,MARST,RELATE" + (",COUNTRY" if country else "")
    row = f"{day[:4]},1,1,2,30,2,1" + (f",{country}" if country else "")
    assert run(f"{heading}\n{row}", year=None).dataset.manifest.census_dates == {day[:4]: day}


def test_a_transcription_of_1926_is_irelands(run):
    imported = run("Surname,Relation,Sex,Age,Condition\nRyan,Head,F,30,W", year=1926)
    assert imported.dataset.manifest.census_dates == {"1926": "1926-04-18"}


def test_the_number_of_a_piece_is_no_year():
    texts = ("RG14/1923", "RG 11/1851/23", "RG09 piece 2001", "1851 HO107/1923", "FT-1880")
    assert [parse_year(text) for text in texts] == [1911, 1881, 1861, 1851, 1880]
    with pytest.raises(Unreadable):
        parse_year("HO107/1923")


def test_danish_ages():
    texts = ("Under et År", "1/2 Aar", "3 Uger", "14 Maaneder", "2 År og 3 Måneder", "..")
    assert [parse_age(text) for text in texts] == [0, 0, 0, 1, 2, None]
