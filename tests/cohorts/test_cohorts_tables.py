import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

from data.analysis.cohorts import results as analysis
from data.published import taylor
from data.readers.cohorts.form import FORM
from data.readers.cohorts.reading import read_cohorts
from data.tables.small import parse_table
from estimators.errors import InputError
from fertility_explorer import cohorts
from fertility_explorer.cli import app
from tests.handmade import write_dataset

COUNTS = "cohort,duration,births,marriages\n"
PARITIES = "cohort,duration,parity,births,marriages\n"


def read(text, marriages=None, **options):
    own = marriages and parse_table(marriages, "marriages.csv", FORM.known)
    return read_cohorts(parse_table(text, "births.csv", FORM.known), own, **options)


@pytest.mark.parametrize(
    ("births", "marriages"),
    [
        ("age," + COUNTS + ",1939,1,20,100\n,1939,2,30,100\n,1940,1,50,200", None),
        ("year,duration,births\n1939,1,20\n1940,2,30\n1940,1,50", "year,marriages\n1939,100\n1940,200"),
        ("year,duration,births,marriages\n1939,,,100\n1940,,,200\n1939,0,20,\n1940,1,30,\n1940,0,50,", None),
        ("Year of marriage;Years married;Births per 1,000\n1939;0;200\n1939;1;300\n1940;0;250", None),
    ],
)
def test_each_layout_gives_the_same_rates(births, marriages):
    table = read(births, marriages)
    assert table.cohorts == range(1939, 1941)
    np.testing.assert_array_equal(table.rates["All ages"], [[200, 300], [250, np.nan]])


def test_straddling_divides_by_two_years_of_marriages():
    table = read(COUNTS + "1939,1,20,100\n1940,1,60,200", straddle=True)
    assert (table.cohorts[0], table.rates["All ages"].tolist()) == (1940, [[400]])
    assert "count of marriages: 1939" in table.notes[0]


def test_birth_orders_give_family_sizes_and_an_open_order_counts_only_in_the_total():
    table = read(PARITIES + "1900,1,1,50,100\n1900,2,1,30,\n1900,2,2,20,\n1900,2,3+,7,")
    assert table.rates["All ages"].tolist() == [[500, 570]]
    assert table.family_sizes("All ages", 1900, 2) == pytest.approx([20, 60, 20])
    assert read(PARITIES + "1900,1,1,5,100\n1900,1,2,30,").family_sizes("All ages", 1900, 1) is None


def test_a_missing_row_is_unknown_and_reported():
    table = read(COUNTS + "1939,1,20,100\n1939,3,30,100")
    assert np.isnan(table.mean_cumulated("All ages")[1:]).all()
    assert "1939 (All ages) at duration 2" in table.notes[0]
    assert "missing figure: row 2" in read(COUNTS + "1939,1,n/a,100\n1939,2,30,").notes[0]


def test_counts_weight_the_replacement_index_by_the_marriages_at_each_age():
    rows = [
        f"{age},1900,{duration},{births},{marriages}"
        for age, births, marriages in (("40 - 44", 10, 100), ("35 to 39", 90, 300))
        for duration in range(1, 11)
    ]
    table = read("age," + COUNTS + "\n".join(rows))
    assert table.ages == ["35-39", "40-44"]
    assert analysis.completed(table, female_share=0.5).index == pytest.approx((0.75 * 3 + 0.25 * 1) / 2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (COUNTS + "1939,1,20,100\n1939,2,-5,100", "row 3, column 'births': -5 is negative"),
        (COUNTS + "1939,1,20,0", "row 2, column 'marriages': .* births but no marriages"),
        (COUNTS + "1939,1,200,100", "row 2, column 'births': 100 marriages cannot have 200"),
        (COUNTS + "1939,1,20,100\n1939,2,20,90", "row 3, column 'marriages': .* on row 2"),
        (COUNTS + "1939,1,20,100\n1939,1,25,100", "row 3, column 'births': .* also on row 2"),
        (COUNTS + "1939,1.5,20,100", "row 2, column 'duration'"),
        (COUNTS + "39,1,20,100", "row 2, column 'cohort'"),
        (COUNTS + "1939,,20,100", "row 2, column 'duration': the duration is blank"),
        (COUNTS + "1939,1,20,100\n1039,1,20,100", "mistyped year"),
        (PARITIES + "1939,1,all,20,100\n1939,1,1,21,100", "row 2, column 'births': 20 is less"),
        ("cohort,year,duration,rate\n1939,1947,3,200", "row 2, column 'year': .* falls in 1941"),
        ("cohort,duration,births\n1939,1,20", "no marriages to divide them by"),
        ("cohort,births\n1939,20", "needs the columns"),
    ],
)
def test_impossible_input_is_named_by_row_and_column(text, message):
    with pytest.raises(InputError, match="births.csv.*" + message):
        read(text)


figure = st.sampled_from(["", "0", "1", "2", "3", "40", "2+", "-1"])


@settings(max_examples=150)
@given(st.lists(st.tuples(st.sampled_from(["20,1939", "x,1941"]), *[figure] * 4), max_size=3), st.booleans())
def test_any_table_gives_finite_figures_or_a_named_refusal(rows, straddle):
    try:
        table = read("age," + PARITIES + "\n".join(map(",".join, rows)), straddle=straddle)
    except InputError as error:
        assert "births.csv" in str(error)
    else:
        results = analysis.rate_rows(table), analysis.completed_rows(table), analysis.family_size_rows(table)
        json.dumps(results, allow_nan=False)


def test_the_command_reads_table_vi_and_states_the_mapping():
    path = str(taylor.FOLDER / "taylor-1952-yearly-rates.csv")
    result = CliRunner().invoke(app, ["cohorts", path, "--format", "json"])
    ninth = json.loads(result.stdout)[8]
    assert (ninth["calendar_year"], ninth["cumulated_per_1000"]) == (1947, 2027)
    assert "cohort + duration − 1" in result.stderr
    assert "3.26" in CliRunner().invoke(app, ["cohorts", path, "--show", "completed"]).stdout


def test_a_census_gives_family_size_by_cohort_age_and_class(tmp_path):
    columns = ("social_class", "marriage_age", "years_married", "children_born", "n")
    wives = [
        ("Miners", 19, 20, 12, 10),
        ("Miners", 22, 24, 4, 30),
        ("Clerks", 22, 21, 0, 40),
        (None, 36, 3, 1, 1),
    ]
    families = [{"year": 1911} | dict(zip(columns, wife, strict=True)) for wife in wives]
    people = [{"year": 1901, "n": 1}, *families]
    write_dataset(tmp_path / "town", people=people, families=families)
    frame = cohorts(dataset="town", library=tmp_path)
    frame = frame.set_index(["first_cohort", "age_at_marriage", "social_class"])
    assert frame.loc[(1887, "All", "All"), ["mean_children", "percent_0"]].tolist() == [3, 50]
    assert frame.loc[(1887, "All", "Miners"), ["mean_children", "percent_10_or_more"]].tolist() == [6, 25]
    assert frame.loc[(1887, "20-24", "All"), "mean_children"] == pytest.approx(120 / 70)
    assert frame.loc[(1907, "35 and over", "All"), "note"] == "Fewer than 30 wives."
    assert set(cohorts(dataset="town", social_class="clerks", library=tmp_path)["mean_children"]) == {0}
    with pytest.raises(InputError, match=r"in 1901\. Choose 1911"):
        cohorts(dataset="town", year=1901, library=tmp_path)
