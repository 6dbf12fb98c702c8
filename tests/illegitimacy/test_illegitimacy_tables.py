import json

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

from data.analysis.illegitimacy.places import compare, ratio_by_year
from data.published import goose
from data.readers.births.form import FORM
from data.readers.births.records import read_records
from data.tables.small import parse_table
from estimators.errors import InputError
from fertility_explorer import illegitimacy
from fertility_explorer.cli import app

COUNTS = "place,legitimate,illegitimate,married_women,unmarried_women\n"
# Births rise by ten a year, so that a window off centre gives another rate.
YEARLY = "place,year,legitimate,illegitimate,married_women,unmarried_women\n" + "".join(
    f"Ash,{year},{200 + 10 * (year - 1851)},10,{'1000,500' if year == 1851 else ','}\n"
    for year in range(1845, 1861)
)


def compared(text, **options):
    return compare(read_records(parse_table(text, "births.csv", FORM.known)), **options)


def test_births_are_averaged_over_nine_years_centred_on_the_count_of_women():
    result = compared(YEARLY)
    assert result.period == "1847–1855"
    assert result.places[0].measures.marital_rate.value == pytest.approx(200)
    assert result.places[0].counts.illegitimate == 90


def test_a_window_that_the_table_only_partly_covers_says_so():
    result = compared(YEARLY, window=15)
    assert result.places[0].measures.marital_rate.value == pytest.approx(205)
    assert "only part of 1844–1858" in result.notes[0]
    with pytest.raises(InputError, match="covers 1845–1860"):
        compared(YEARLY, year=1901)


def test_the_moving_window_sums_counts_and_is_missing_at_the_ends():
    rows = {row["first_year"]: row for row in ratio_by_year(compared(YEARLY), window=3)}
    assert rows[1851]["ratio_over_window"] == pytest.approx(100 * 30 / 630)
    assert rows[1845]["ratio_over_window"] is None


@pytest.mark.parametrize(
    "text",
    [
        COUNTS + "Baldock,233.8,15.6,952,938",
        "year," + COUNTS + ",Baldock,233.8,15.6,952,938",
        "parish,year,births,illegitimate,married,unmarried\nBaldock,1847-55,2244,140,952,938",
        "Sub-district;Years;Legitimate;Illegitimate;Wives;Unmarried\nBaldock;9;2104;140;952;938",
        "hamlet,year,years,births,legitimate,married,unmarried\nBaldock,1851,9,2244,2104,952,938",
    ],
)
def test_averages_totals_and_periods_all_give_baldock(text):
    baldock = compared(text).place("Baldock").measures
    assert baldock.marital_rate.value == pytest.approx(246, abs=0.5)
    assert baldock.illegitimate_rate.value == pytest.approx(16.6, abs=0.05)


def test_groups_are_pooled_from_counts():
    result = compared("group," + COUNTS + "a,One,90,10,300,200\nA.,Two,40,10,300,800\nb,Three,5,5,50,50")
    assert result.place("a").measures.illegitimate_rate.value == pytest.approx(20)
    assert result.place("All places").measures.ratio.value == pytest.approx(100 * 25 / 160)


def test_a_place_without_women_keeps_its_ratio_and_stays_out_of_the_reference():
    result = compared(COUNTS + "One,90,10,300,200\nTwo,40,10,300,200\nRegister,571,18,,")
    assert result.place("Register").measures.ratio.value == pytest.approx(3.06, abs=0.005)
    assert list(result.ranks) == ["One", "Two"]
    assert result.reference.counts.legitimate == 130


def test_the_age_range_stays_with_the_data():
    assert compared("ages," + COUNTS + "15-49,One,90,10,300,200").ages == "15-49"
    assert compared("place,births,illegitimate,Married women 15-49\nOne,90,10,300").ages == "15-49"


def test_whatever_is_left_out_or_counted_twice_is_reported():
    notes = " ".join(compared(COUNTS + "A,9,1,,\nB,8,,,\nC,7,1,,\nShire,16,2,,\nTotal,32,4,,").notes)
    assert "missing figure: row 3" in notes
    assert "row 6 (total row)" in notes
    assert "Shire has as many births as all the others" in notes


def test_a_census_row_that_lacks_one_kind_of_birth_is_reported_and_keeps_its_women():
    result = compared(YEARLY.replace("1851,200,10", "1851,200,"))
    assert "missing figure: row 8" in result.notes[0]
    assert result.places[0].measures.illegitimate_rate.value == pytest.approx(20)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (COUNTS + "A,90,10,300,200\nB,90,-1,300,200", "row 3, column 'illegitimate': -1 is negative"),
        (
            "place,births,illegitimate\nA,10,11",
            "row 2, column 'illegitimate': 11 illegitimate births are more",
        ),
        (COUNTS + "A,90,10,300,0", "row 2, column 'unmarried_women': a rate needs some women"),
        (COUNTS + "A,2104,140,952,938", "row 2, column 'married_women': .* column 'years'"),
        (COUNTS + "A,ninety,10,300,200", "row 2, column 'legitimate': 'ninety' is not a number"),
        (COUNTS + "A,90,10,,\na,40,10,,", "row 3, column 'place': A is also on row 2"),
        (COUNTS + "A,9,1,,\n,90,10,,", "row 3, column 'place': the place has no name"),
        ("births,legitimate,illegitimate\n100,80,10", "row 2, column 'births': 100 is not the sum"),
        ("year,births,illegitimate\n1621-30,589,18\n1630,50,1", "row 3, column 'year': .*1630"),
        ("year,births,illegitimate\n1855-1847,589,18", "row 2, column 'year': .* not a period"),
        ("ages," + COUNTS + "15-44,A,9,1,30,20\n15-49,B,9,1,30,20", "row 3, column 'ages'"),
        ("place,ratio,illegitimate_rate,marital_rate\nA,104,20,270", "row 2, column 'ratio'"),
        ("place,births\nA,10", "needs a column 'illegitimate'"),
    ],
)
def test_impossible_input_is_named_by_row_and_column(text, message):
    with pytest.raises(InputError, match="births.csv.*" + message):
        compared(text)


cell = st.sampled_from(["", "0", "1", "9", "250", "-3", "2.5", "1e300", "1851", "1847-55", "A", "yes", "?"])


@settings(max_examples=150)
@given(
    st.lists(st.tuples(st.sampled_from(["A,1851", "B,1847-55", "A,1852", "B,1861"]), *[cell] * 4), max_size=3)
)
def test_any_table_gives_finite_figures_or_a_named_refusal(rows):
    try:
        result = compared(YEARLY.splitlines()[0] + "\n" + "\n".join(map(",".join, rows)))
    except InputError as error:
        assert "births.csv" in str(error)
    else:
        json.dumps(result.rows() + ratio_by_year(result), allow_nan=False)


def test_the_command_reads_printed_rates_and_agrees_with_the_api():
    path = goose.FOLDER / "goose-2008-hertfordshire.csv"
    result = CliRunner().invoke(app, ["illegitimacy", str(path), "--format", "json"])
    rows = {row["place"]: row for row in json.loads(result.stdout)}
    assert len(rows) == 28
    assert rows["Ware"]["unmarried_per_100_married"] == pytest.approx(88, abs=0.5)
    frame = illegitimacy(pd.read_csv(path))
    assert frame["factor_marital_rate"].tolist() == [row["factor_marital_rate"] for row in rows.values()]
    assert "Correlation of ratio and rate: 0.813" in CliRunner().invoke(app, ["illegitimacy"]).stdout


def test_marking_an_unknown_place_is_refused():
    with pytest.raises(InputError, match="no place named 'Basing'"):
        illegitimacy(workhouses=["Basing"])
