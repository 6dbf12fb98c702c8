"""Whole kinds of census that lack a field, each set against the same people with it."""

from datetime import date, timedelta

import pandas as pd
import pytest

import fertility_explorer
from data.importing.planning.birthdays import parse_day
from data.importing.planning.values import Unreadable
from estimators.errors import InputError
from tests.importing.parish import parish, truth, written
from tests.paths import OUTSIDE, needs_outside

ROWS = parish(30)
KINSHIP = ("Relation", "Condition")


def test_families_are_found_by_surname_and_every_result_says_so(run, library):
    imported = run(written(ROWS, KINSHIP), name="inferred")
    assert imported.mothers() == run(written(ROWS)).mothers()
    assert sum(imported.report.wives.values()) == 30
    assert (
        fertility_explorer.estimate("inferred", library=library)
        .note.str.contains("Families were inferred")
        .all()
    )


def test_grown_children_are_neither_couples_nor_mothers(run):
    imported = run("""household,surname,sex,age
        1,Hale,F,48\n1,Hale,M,24\n1,Hale,F,20\n1,Hale,F,4
        2,Lamb,M,55\n2,Lamb,F,21\n2,Kerr,F,25\n2,Kerr,M,1""")
    assert imported.mothers() == {("1", "4"): "1", ("2", "4"): "3"}
    assert not imported.report.wives


def test_sex_is_learnt_from_the_file_before_the_list(run):
    imported = run("""Forename,Surname,Relation,Age,Occupation
        Xan,Hale,Head,40,\nQuilla,Hale,Wife,41,\nQuilla,Kerr,Lodger,22,\nZib,Orr,Servant,23,Housemaid
        Martha,Lamb,Head,34,\nXan,Orr,Lodger,25,\nJ,Orr,Lodger,26,""")
    sexes = dict(imported.rows("SELECT age, sex FROM people"))
    assert [sexes[age] for age in (40, 41, 22, 23, 34, 25)] == list("MFFFFM")
    assert sexes[26] not in ("F", "M")
    assert "model-labelled" in imported.dataset.manifest.cautions["1911"][0]


def test_ages_are_reckoned_on_the_day_of_the_census(run):
    born = [date(1911 - row["Age"], 6, 1) - timedelta(at % 360) for at, row in enumerate(ROWS)]
    text = written([row | {"DOB": f"{day:%m/%d/%Y}"} for row, day in zip(ROWS, born, strict=True)], ("Age",))
    assert run(text, census_dates=("1911-06-01",)).cross_tabs() == run(written(ROWS)).cross_tabs()
    with pytest.raises(InputError, match="no census year"):
        run(text, year=None)


def test_years_of_birth_alone_give_each_age_its_due(run):
    days = [date(1911, 4, 2) - timedelta(days) for days in range(0, 3652, 2)]
    rows = [
        {"Household": at, "Relation": "Inmate", "Sex": "F", "Birth year": day.year}
        for at, day in enumerate(days)
    ]
    ages = dict(
        run(written(rows), country="England and Wales").rows("SELECT age, sum(n) FROM people GROUP BY age")
    )
    assert [ages[age] for age in range(5)] == pytest.approx([365 / 2] * 5, rel=0.12)


@pytest.mark.parametrize("text", ["19/7/67", "31/13/1867", "1866 or 1867"])
def test_a_doubtful_date_is_not_guessed(text):
    with pytest.raises(Unreadable):
        parse_day(text)


def test_the_danish_archives_layout_needs_no_options(run, tmp_path):
    words = {"Head": "Skrædder", "Wife": "Hans kone", "Son": "Deres søn", "Daur": "Deres datter"}
    rows = [row for row in parish(40) if row["Relation"] in words]
    lines = [
        f"B1709;{at};;{row['Schedule'] % 9};{row['Forename']} {row['Surname']};;{row['Age'] + 1};"
        f"{'Gift' if row['Condition'] == 'Mar' else 'Ugift'};{words[row['Relation']]};;FT-1850"
        for at, row in enumerate(rows)
    ]
    headings = "KIPnr;Løbenr;Kildestednavn;Husstands/familienr.;Kildenavn;Køn;Alder;Civilstand;Kildeerhverv;"
    (path := tmp_path / "B1709.csv").write_text(
        "\n".join([f"{headings}Stilling_i_husstanden;FTår", *lines]), encoding="cp1252"
    )
    imported = run(path, year=None)
    assert imported.totals() == truth(rows)
    assert imported.dataset.manifest.census_dates == {"1850": "1850-02-01"}
    assert sum(imported.report.wives.values()) == 40


def test_the_language_is_detected_under_english_headings(run):
    words = {"Head": "Husbonde", "Wife": "Hans kone", "Son": "Deres søn", "Daur": "Deres datter"}
    rows = [row for row in ROWS if row["Relation"] in words]
    assert run(written([row | {"Relation": words[row["Relation"]]} for row in rows])).totals() == truth(rows)


@needs_outside
def test_a_real_county_without_its_relationships_or_its_sexes(run, tmp_path, library):
    county = pd.read_csv(OUTSIDE / "virginia" / "albemarle-1880.csv.gz", dtype=str)
    ages = pd.to_numeric(county.age.str.replace(r"\d+/12", "0", regex=True), errors="coerce")

    def without(name, *columns):
        county.drop(columns=list(columns)).to_csv(path := tmp_path / f"{name}.csv", index=False)
        imported = run(path, name=name, year=1880, q5=0.2)
        rates = fertility_explorer.estimate(name, library=library).set_index(["variant", "measure"]).value
        return imported, rates["F", "tmfr25"]

    full, tmfr = without("full")
    inferred, inferred_tmfr = without("inferred", "relation", "marital", "head")
    assert len(full.links) == len(inferred.links) == len(county)
    pairs = [
        (true["mother"], ours["mother"])
        for true, ours, age in zip(full.links, inferred.links, ages, strict=True)
        if age < 5 and true["mother"]
    ]
    assert sum(true == ours for true, ours in pairs) >= 0.95 * len(pairs)
    assert sum(ours not in (true, "") for true, ours in pairs) <= 0.02 * len(pairs)
    assert inferred_tmfr == pytest.approx(tmfr, rel=0.05)

    # As a group, the true sex is counted beside the inferred one, and is no clue to it.
    county["truth"] = county.pop("gender").map({"F": "one", "M": "other"})
    county.to_csv(path := tmp_path / "sexless.csv", index=False)
    sexless = run(path, year=1880, groups={"truth": "truth"})
    [(right,)] = sexless.rows("""
        SELECT sum(n) FILTER ((sex, group_truth) IN (('F', 'one'), ('M', 'other'))) / sum(n)
        FROM people WHERE age BETWEEN 15 AND 49""")
    assert right >= 0.97
