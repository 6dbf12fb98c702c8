"""`import --wives-out`."""

import csv
import re

import pandas as pd
import pytest

import fertility_explorer as fe
from data.library import Library
from tests.paths import CHECKS, ROOT

SHEET = """House,Name,Relation,Condition,Age,Sex,Years married,Children born,Children living,Faith,Weight kg
Rose Cottage,Tom Quill,Head,Married,41,M,,,,RC,heavy
Rose Cottage,Ann Quill,Wife,Married,38,F,12,5,4,=1+1,light
Rose Cottage,Bo Quill,Son,Single,9,M,,,,RC,light
Rose Cottage,Cy Quill,Son,Single,0,M,,,,RC,light
Rose Cottage,Di Quill,Daughter,Single,3,F,,,,RC,light
Mill,Eve Stone,Head,Widow,50,F,,,,RC,light
Forge,Gus Reed,Head,Married,25,M,,,,RC,light
Forge,Ida Reed,Wife,Married,27,F,1,,,,light
"""


def test_each_wife_has_her_row_with_no_name_and_no_formula(tmp_path):
    (sheet := tmp_path / "parish.csv").write_text(SHEET)
    groups, columns = {"faith": "Faith", "weight": "Weight kg"}, {"household": "House"}
    out, library = tmp_path / "wives.csv", tmp_path / "library"
    fe.import_census(
        sheet, "parish", year=1911, groups=groups, columns=columns, wives_out=out, library=library
    )
    wanted = ("faith", "age", "husband_age", "years_married", "children_born", "children_living")
    rows = sorted(csv.DictReader(out.open()), key=lambda row: row["age"])
    assert [[row[name] for name in (*wanted, "children_under_5", "child_ages")] for row in rows] == [
        ["", "27", "25", "1", "", "", "0", ""],
        ["'=1+1", "38", "41", "12", "5", "4", "2", "0 3 9"],
    ]
    assert (rows[0]["group_weight"], rows[0]["weight"]) == ("light", "1.0")
    assert "Quill" not in out.read_text() and "Rose" not in out.read_text()
    assert not list(library.rglob("*.csv"))


def test_the_rows_add_up_to_the_stored_counts(tmp_path):
    fe.import_census(CHECKS / "census.csv", "checks", wives_out=tmp_path / "wives.csv", library=tmp_path)
    listed = pd.read_csv(tmp_path / "wives.csv").groupby("social_class")["children_under_5"]
    query = Library(tmp_path).open("checks").query
    stored = "SELECT social_class, sum(n) FROM {} AND social_class IS NOT NULL GROUP BY ALL"
    assert listed.size().to_dict() == dict(query(stored.format("wives WHERE true")).fetchall())
    of_wives = "children WHERE link = 'linked' AND mother_status = 'married' AND child_age < 5"
    assert listed.sum().to_dict() == dict(query(stored.format(of_wives)).fetchall())


def test_it_never_overwrites_the_census(tmp_path):
    (sheet := tmp_path / "parish.csv").write_text(SHEET)
    with pytest.raises(fe.InputError, match="would be overwritten"):
        fe.import_census(sheet, "parish", wives_out=sheet, library=tmp_path)
    assert sheet.read_text() == SHEET


def test_the_manuals_regression_runs_on_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    fe.import_census(CHECKS / "census.csv", "checks", wives_out="wives.csv", library=tmp_path)
    manual = (ROOT / "docs" / "regression.md").read_text(encoding="utf-8")
    exec(re.search(r"```python\n(import pandas.*?)```", manual, re.DOTALL)[1], names := {})
    assert -0.6 < names["model"].params["social_class[T.Non-manual]"] < -0.25
