import csv
import io
import json

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from typer.testing import CliRunner

from data.readers.pyramids.reading import read_pyramids, table_for_grid
from data.tables.small import Upload, parse_table
from estimators.errors import InputError
from fertility_explorer import pyramid
from fertility_explorer.cli import app

HEADER = "place,C,W15,W20,W25,W30,W35,W40,W45,q5\n"
ROW = "Alby,300,120,110,100,90,70,60,50,0.2\n"
WOMEN = dict(zip(range(15, 50, 5), (120, 110, 100, 90, 70, 60, 50), strict=True))
FEMALES = {0: 145, 5: 135, 10: 130} | WOMEN | {50: 40}
MALES = FEMALES | {0: 155, 20: 85}
ESTIMATES = ["itfr", "xtfr", "itfr_plus", "xtfr_plus", "btfr", "btfr_q10", "btfr_q90"]
LIMITS = [f"{name}_{side}" for name in ("btfr", *ESTIMATES[:4]) for side in ("low", "high")]


@pytest.fixture
def run(tmp_path):
    def run(text, **options):
        (tmp_path / "table.csv").write_text(text, encoding="utf-8")
        return pyramid(tmp_path / "table.csv", **options)

    return run


def long_table(label=lambda age: f"{age}-{age + 4}"):
    rows = [f"{label(age)},{sex},{n}" for sex, by in (("F", FEMALES), ("M", MALES)) for age, n in by.items()]
    return "\n".join(["age,sex,count", *rows, ""])


def hmd_file(years=("1900", "1901-", "1901+")):
    lines = [
        "Nowhere, Population size (abridged)\tLast modified: 01 Jan 2000",
        "",
        "  Year   Age   Female   Male   Total",
    ]
    for scale, year in enumerate(years, start=1):
        for age in range(55):
            females, males = (by[age // 5 * 5] / 5 * (scale if age < 5 else 1) for by in (FEMALES, MALES))
            lines.append(f"  {year}   {age}   {females:.2f}   {males:.2f}   {females + males:.2f}")
        lines.append(f"  {year}   110+   0.00   0.00   0.00")
    return "\n".join(lines) + "\n"


def test_the_command_returns_the_input_rows_with_estimates_and_blanks(tmp_path):
    path = tmp_path / "table.csv"
    path.write_text(HEADER + ROW + "=Bexby,300,120,110,100,90,70,60,50,\nCosby,,1,1,1,1,1,1,1,0.1\n")
    result = CliRunner().invoke(app, ["pyramid", str(path), "--format", "csv"])
    full, no_q5, no_children = csv.DictReader(io.StringIO(result.stdout))
    assert list(full) == [*HEADER.strip().split(","), *ESTIMATES, *LIMITS]
    assert [float(full[name]) for name in ESTIMATES[:4]] == pytest.approx([3.5, 3.337917, 4.117647, 3.926961])
    assert float(full["btfr_q10"]) < float(full["btfr"]) < float(full["btfr_q90"])
    assert [name for name in ESTIMATES if no_q5[name]] == ["itfr", "xtfr"]
    assert no_q5["place"] == "'=Bexby"
    assert not any(no_children[name] for name in ESTIMATES)
    assert "under-five mortality" in result.stderr and "Row 4 has nothing under C" in result.stderr

    as_json = json.loads(
        CliRunner().invoke(app, ["pyramid", str(path), "--format", "json", "--q5", "0.2"]).stdout
    )
    assert as_json[1]["btfr"] == as_json[0]["btfr"] == float(full["btfr"])
    assert as_json[2]["itfr"] is None


def test_totals_alone_and_other_spans(run):
    frame = run(
        "who,C,W,q5,fertile_years,child_years\nall,300,600,0.2,,\n"
        "to 44,300,600,0.2,30,\nlion,2643,3819,,15,1\n"
    )
    assert frame["itfr"].tolist() == pytest.approx([3.5, 3, 10.381], abs=1e-3)
    assert frame["itfr_plus"].tolist()[:2] == pytest.approx([3.5 / 0.85, 3 / 0.85])
    assert frame[["xtfr", "btfr"]].isna().all(axis=None)


def test_a_data_frame_and_its_own_result_can_be_read():
    first = pyramid(pd.read_csv(io.StringIO(HEADER + ROW)))
    again = pyramid(first)
    assert again["btfr"][0] == first["btfr"][0] == float(again["btfr_input"][0])


@pytest.mark.parametrize(
    "text",
    [
        long_table(),
        long_table(lambda age: age),
        long_table(lambda age: f"{age}-"),
        long_table(lambda age: f"{age}-{age + 5}"),
        long_table(lambda age: {5: "05-Sep", 10: "Oct-14"}.get(age, f"{age}-{age + 4}")),
        long_table(lambda age: {0: "Under 5", 50: "50 and over"}.get(age, f"{age} to {age + 4} years")),
        long_table(lambda age: f'"[{age},{age + 5})"'),
        long_table().replace("0-4,F,145", "<1,F,30\n1-4,F,115") + "0-4,Total,300\nUnknown,F,9\n",
        "Age;Males;Females;Total\n"
        + "".join(f"{a}–{a + 4};{MALES[a]};{n};{n + MALES[a]}\n" for a, n in FEMALES.items()),
        "age,female,male\n0,30,35\n1,115,120\n" + "".join(f"{a},{n},1\n" for a, n in WOMEN.items()),
        "age,female,male\n"
        + "".join(f"{a},{FEMALES[a // 5 * 5] / 5},{MALES[a // 5 * 5] / 5}\n" for a in range(55)),
    ],
)
def test_every_long_layout_gives_the_wide_tables_result(run, text):
    assert run(text, q5=0.2)[ESTIMATES].values == pytest.approx(run(HEADER + ROW)[ESTIMATES].values)


def test_broad_age_groups_give_itfr_alone(run):
    frame = run("age,females,males\n0-4,145,155\n15-29,330,1\n30-49,270,1\n")
    assert (frame["W"][0], frame["itfr"][0]) == (600, 3.5)
    assert pd.isna(frame["xtfr"][0])


def test_single_years_under_five_do_not_make_the_later_groups_single_years(run):
    frame = run(
        "age,female,male\n" + "".join(f"{age},2,2\n" for age in [*range(5), *range(5, 50, 5)]), q5=0.1
    )
    assert (frame["C"][0], frame["W"][0], frame.attrs["notes"]) == (20, 14, [])


def test_single_years_with_no_row_count_as_none_and_are_reported(run):
    frame = run("age,female,male\n" + "".join(f"{age},2,2\n" for age in range(50) if age != 33))
    assert (frame["C"][0], frame["W30"][0]) == (20, 8)
    assert any("age 33" in note for note in frame.attrs["notes"])
    with pytest.raises(InputError, match="no row for women aged 33"):
        run("age,female,male\n" + "".join(f"{age},900,900\n" for age in range(50) if age != 33))


def test_an_hmd_file_gives_a_row_a_year_and_takes_q5_from_a_life_table(run, tmp_path):
    rows = [
        f"{year},{age},{alive}" for year, alive in ((1898, 0.7), (1899, 0.9), (1900, 0.5)) for age in range(6)
    ]
    (tmp_path / "life.csv").write_text("\n".join(["year,age,Lx", *rows]))
    frame = run(hmd_file(), life_table=tmp_path / "life.csv")
    assert frame["Year"].tolist() == ["1900", "1901"]
    assert frame["itfr"].tolist() == pytest.approx([3.5, 10.5])
    assert frame["q5"].tolist() == pytest.approx([0.2, 0.3])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER + ROW + ROW.replace(",90,", ",-90,"), "row 3, column 'W30': -90 is negative"),
        (HEADER + ROW.replace("300", "many"), "row 2, column 'C': 'many' is not a number"),
        (HEADER + ROW.replace("0.2", "200"), "row 2, column 'q5': 200 is out of range"),
        (HEADER + ROW.replace("0.2", "-0.1"), "row 2, column 'q5': -0.1 is out of range"),
        (HEADER + "Alby,3,0,0,0,0,0,0,0,\n", "row 2, column 'W15': there are no women"),
        ("C,W\n3,0\n", "row 2, column 'W': there are no women"),
        (HEADER.replace("q5", "W") + ROW.replace("0.2", "500"), "row 2, column 'W': 500 women, but"),
        ("C,W15,W20\n1,2,3\n", "has no column W25"),
        ("C,Women (15-44)\n1,2\n", "the ages are not 15-49"),
        ("a,b\n1,2\n", "needs the columns C"),
        (long_table().replace("5-9,F", "17-Aug,F"), "row 3, column 'age': '17-Aug' is not an age"),
        (long_table().replace("20-24,F", "20-24,X"), "row 6, column 'sex'"),
        (long_table() + "22,F,4\n", "row 24, column 'age': age 22 is also counted in row 6"),
        (long_table().replace("45-49,F,50\n", ""), "no row for women aged 45-49"),
        (long_table().replace("0-4,M,155\n", ""), "no row for boys aged 0-4"),
        (
            long_table().replace("45-49,F,50\n50-54", "45-54"),
            "row 11, column 'age': this group cannot be split",
        ),
        (hmd_file().replace("Population size", "Deaths"), "not a file of population"),
    ],
)
def test_impossible_input_is_named(run, text, message):
    with pytest.raises(InputError) as error:
        run(text)
    assert message in str(error.value)


def test_q5_beyond_the_models_prior_leaves_btfr_empty_with_the_reason(run):
    frame = run(HEADER + ROW.replace("0.2", "0.6"))
    assert pd.isna(frame["btfr"][0]) and frame["itfr_plus"][0] == pytest.approx(3.5 / 0.55)
    assert "needs q5 between" in frame.attrs["notes"][0]


@given(st.text("0123456789-+<>.,[) andtover", max_size=9), st.text("0123456789-.e", max_size=5))
def test_any_age_and_count_is_read_or_refused(age, count):
    try:
        read = read_pyramids(parse_table(long_table() + f'"{age}",F,{count}\n', "typed"))
    except InputError as error:
        assert "row 24" in str(error)
    else:
        assert read.records[0].pyramid.women == 600


def test_an_upload_reaches_the_grid_with_decimal_points_and_its_faults():
    text = table_for_grid(Upload("t.csv", b"place;C;W;q5\nAlby;1.300;-2.600;0,125\n"))
    assert text == "place,C,W,q5\nAlby,1300,-2600,0.125\n"


def test_a_long_upload_is_summed_to_a_row_a_population():
    text = table_for_grid(Upload("Population.txt", hmd_file(range(1900, 1912)).encode()))
    assert text.splitlines()[:2] == ["Year,C,W15,W20,W25,W30,W35,W40,W45", "1900,300,120,110,100,90,70,60,50"]
    with pytest.raises(InputError, match="too long for the page"):
        table_for_grid(Upload("t.csv", (HEADER + ROW * 501).encode()))
