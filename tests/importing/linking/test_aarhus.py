"""The Aarhus layout, on invented lines, and the bundled dataset, against its sources."""

import csv

import duckdb
import pytest

from data.analysis.own_children import estimate
from data.importing.planning.layouts.aarhus import social_class
from data.importing.run import import_census
from data.importing.settings import ImportSettings
from data.library import BUNDLED_FOLDER, Library
from data.library.format import read_manifest
from data.selection import Selection
from rebuild.aarhus import rebuild
from tests.paths import OUTSIDE, needs_outside

BUNDLED = BUNDLED_FOLDER / "aarhus"
YEARS = (1787, 1801, 1845)
# Invented. The third family has the first one's numbers, and the last line is an empty placeholder.
CENSUS_1801 = """\
county,parish,location_number,family_number,gender,family_position,age,marital_status,marriage_number,occupation
Skanderborg,Ousted,1,1,mand,Huusbonde,41,gift,2,Bonde og Gaardmand
Skanderborg,Ousted,1,1,kvinde,hans Koene,31,gift,1,
Skanderborg,Ousted,1,1,mand,Søn af 1te Ægteskab,9,ugift,,
Skanderborg,Ousted,1,1,kvinde,deres Søn,1,ugift,,
Skanderborg,Ousted,1,1,kvinde,Tieniste Pige,20,ugift,,
Skanderborg,Ousted,1,,kvinde,Enke,36,enke,1,
Skanderborg,Ousted,1,,kvinde,hendes Datter,0,ugift,,
Skanderborg,Ousted,1,1,kvinde,Kone,61,enke,1,
Århus,Århus Købstad,1,1,mand,Mand,51,gift,1,Kiøbmand
Århus,Århus Købstad,1,1,kvinde,Kone,46,gift,1,
Århus,Århus Købstad,1,1,,,0,,,
"""
CENSUS_1845 = """\
ft,sogn,amt,loknr,ejendom,husstand,koen,alder,civilstand,erhverv
0,Tulstrup,Skanderborg,1,1,1,M,31,gift,"indsidder, daglejer"
1845,Tulstrup,Skanderborg,1,1,1,K,29,gift,hans kone
1845,Tulstrup,Skanderborg,1,1,1,K,3,ugift,deres datter
1845,Tulstrup,Skanderborg,1,2,1,K,3,ugift,deres datter
"""


def imported(tmp_path, text):
    (tmp_path / "census.csv").write_text(text, encoding="utf-8")
    links = tmp_path / "links.csv"
    report = import_census(
        [tmp_path / "census.csv"], ImportSettings("test"), tmp_path / "library", links=links
    )
    with links.open(encoding="utf-8-sig") as file:
        mothers = [row["mother"] for row in csv.DictReader(file)]
    return report, mothers, Library(tmp_path / "library").open("test")


def test_the_layout_of_1801(tmp_path):
    report, mothers, dataset = imported(tmp_path, CENSUS_1801)
    assert (report.persons, report.households, report.rejected_rows) == (10, 4, 1)
    assert mothers[:7] == ["", "", "", "2", "", "", "1"]
    assert dataset.query(
        "SELECT year, area, place_type, social_class, age FROM wives ORDER BY age"
    ).fetchall() == [
        (1801, "Ovsted", "Country", "Farmers", 30),
        (1801, "Århus Købstad", "Town", "Officials and merchants", 45),
    ]
    assert dataset.query("SELECT sex, age FROM people WHERE age = 0 OR servant ORDER BY ALL").fetchall() == [
        ("F", 0),
        ("F", 19),
        ("M", 0),
    ]


def test_the_layout_of_1845(tmp_path):
    _, mothers, dataset = imported(tmp_path, CENSUS_1845)
    assert mothers == ["", "", "2", ""]
    assert dataset.query("SELECT year, area, social_class FROM wives").fetchall() == [
        (1845, "Tulstrup (Skanderborg)", "Labourers and servants")
    ]


@pytest.mark.parametrize(
    ("occupation", "position", "expected"),
    [
        ("Sogne Præst", "Hosbonde", "Officials and merchants"),
        ("Gaard Beboer og Smed", "", "Farmers"),
        ("Bonde og Huusmand", "", "Smallholders"),
        ("Huusmand med Jord, Wæver", "", "Smallholders"),
        ("Huusmand og Skoemager", "", "Craftsmen"),
        ("Jordløs Huusmand", "", "Labourers and servants"),
        ("", "Tieneste Karl", "Labourers and servants"),
        ("nyder Ophold af Gaarden", "", None),
        ("", "Hosbonde", None),
        ("", "Huusbonde", None),
    ],
)
def test_social_class(occupation, position, expected):
    assert social_class(occupation, position) == expected


@pytest.mark.parametrize("year", YEARS)
def test_the_bundled_links_and_fertility_are_in_the_expected_range(year, tmp_path):
    library = Library(tmp_path)
    [(linked,)] = (
        library.open("aarhus")
        .query(
            "SELECT sum(n) FILTER (link = 'linked') / sum(n) FROM children WHERE child_age < 5 AND year = ?",
            [year],
        )
        .fetchall()
    )
    assert linked >= 0.9
    assert 5.4 < estimate(library, Selection(dataset="aarhus", year=year))["D"].totals["tmfr25"].value < 6.3


def test_the_bundle_says_whose_life_tables_it_uses():
    mortality = read_manifest(BUNDLED).mortality
    assert ["Sweden" in mortality[str(year)] for year in YEARS] == [True, True, False]
    assert "Denmark" in mortality["1845"]


@needs_outside
def test_the_bundle_is_what_its_sources_give(tmp_path):
    rebuilt = tmp_path / "aarhus"
    rebuild(OUTSIDE, rebuilt)
    tables = sorted(path.name for path in BUNDLED.glob("*.parquet"))
    assert tables == sorted(path.name for path in rebuilt.glob("*.parquet"))
    for name in tables:
        fresh, shipped = (
            duckdb.execute("FROM read_parquet(?) ORDER BY ALL", [str(folder / name)]).fetchall()
            for folder in (rebuilt, BUNDLED)
        )
        assert [row[:-1] for row in fresh] == [row[:-1] for row in shipped], name
        last = [row[-1] for row in shipped]
        is_text = name == "shapes.parquet"
        assert [row[-1] for row in fresh] == (last if is_text else pytest.approx(last, rel=1e-9)), name
    report = read_manifest(rebuilt).import_report
    assert report["years"] == read_manifest(BUNDLED).import_report["years"]
    assert report["persons"] + report["rejected_rows"] == 40_876 + 44_559 + 43_156
