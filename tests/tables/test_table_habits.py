"""The habits of printed tables: percentages, subtotals, footnotes, misprints and stacked sexes."""

import numpy as np
import pytest

from data.files.heading_match import matching_columns
from data.mortality.life_table_files import EVERYONE, read_life_tables
from data.readers.births import form as births_form
from data.readers.births.records import read_records
from data.readers.cohorts import form as cohorts_form
from data.readers.cohorts.reading import read_cohorts
from data.readers.pyramids.reading import read_typed
from data.tables.small import parse_table
from estimators.errors import InputError

AGES = [f"{age}-{age + 4}" for age in range(0, 50, 5)]
YEARS = [f"{1850 + at},120,{6 * (at % 2)}" for at in range(12)]


def births(*lines):
    return read_records(parse_table("\n".join(lines), "t", births_form.FORM.known))


def ratio(read):
    legitimate, illegitimate = np.sum([record.births for record in read.records if record.births], axis=0)
    return 100 * illegitimate / (legitimate + illegitimate)


def pyramid(heading="age,male,female", row="{age},200,100", first=None, last=()):
    rows = [row.format(age=age, low=age.split("-")[0], high=age.split("-")[1]) for age in AGES]
    return read_typed("\n".join([heading, first or rows[0], *rows[1:], *last]), None)


def test_a_percentage_is_a_share_of_its_whole_or_is_refused():
    assert ratio(births("parish,births,illegitimate", "Alby,300,10%")) == pytest.approx(10)
    assert ratio(births("parish,births,legitimate", "Alby,300,95 %")) == pytest.approx(5)
    rates = births("parish,illegitimacy_ratio,illegitimate_rate,marital_rate", "Alby,5%,2%,30%")
    assert rates.records[0].rates == pytest.approx((5, 20, 300))
    for heading in ("legitimate,illegitimate", "illegitimate,births"):
        with pytest.raises(InputError, match="10% is a percentage"):
            births(f"parish,{heading}", "Alby,3,10%")
    for text in ("births,marriages\n1900,1,10%,400", "births_per_1000\n1900,1,10%"):
        table = read_cohorts(parse_table(f"cohort,duration,{text}", "t", cohorts_form.FORM.known))
        assert next(iter(table.rates.values()))[0, 0] == pytest.approx(100)
    [record] = read_typed("C,W,q5\n12%,25%,15%", None).records
    assert record.no_counts and record.pyramid.q5 == pytest.approx(0.15)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (["1850,120,6", "1851,120,", "1852,120,"], 5 / 3),
        (["1850,120.0,6.0", "1851,120.0,", "1852,120.0,"], 5 / 3),
        (["1850,120,6", "1851,120,"], 5),
        (["1850,120,6", "1851,120,?", "1852,120,"], 5),
        (["1850,120,6", "1851,120,", "1852,120,0", "1853,120,"], 2.5),  # It writes 0 where it means none.
        (["1850,1200,60", "1851,1200,", "1852,1200,"], 5),  # So many births cannot have had none.
    ],
)
def test_a_blank_is_none_only_where_that_is_credible(rows, expected):
    read = births("year,births,illegitimate", *rows)
    assert ratio(read) == pytest.approx(expected)
    assert "row 3" in " ".join(read.notes)


@pytest.mark.parametrize(
    "rows",
    [
        [*YEARS, "1850-61,1440,36"],
        ["1850s,1200,30", *YEARS],
        [*YEARS, "1850-55,720,18", "1856-61,720,18", "1850-61,1440,36"],
        [*YEARS, "Average,120,3"],
    ],
)
def test_a_subtotal_is_not_counted_again(rows):
    read = births("year,births,illegitimate", *rows)
    assert len(read.records) == 12 and "Check it" not in " ".join(read.notes)


def test_a_period_that_is_no_subtotal_is_named():
    assert (
        "they have 36 illegitimate" in births("year,births,illegitimate", *YEARS, "1850-61,1440,9").notes[-1]
    )
    with pytest.raises(InputError, match="also on row"):
        births("year,births,illegitimate", *YEARS, "1858-65,960,9")


@pytest.mark.parametrize("misprint", ["1862,12,120", "1862,12O,6", "1862,120,-6", "18622,120,6"])
def test_one_misprint_is_left_out_and_many_are_refused(misprint):
    read = births("year,births,illegitimate", *YEARS, misprint)
    assert ratio(read) == pytest.approx(2.5) and "Left out: t, row 14" in read.notes[-1]
    with pytest.raises(InputError, match="row 4"):
        births("year,births,illegitimate", *YEARS[:2], misprint)


@pytest.mark.parametrize(
    ("headings", "cells", "unmarried"),
    [
        ("Single,Widowed", "300,50", 350),
        ("Spinsters,Widows,Divorced", "300,50,-", 350),
        ("Unmarried,Widowed", "300,50", 350),
        ("Unmarried,Single,Widowed", "350,300,50", 350),
        ("Single,Widowed", "300,", None),
    ],
)
def test_the_single_and_the_widowed_are_summed(headings, cells, unmarried):
    read = births(f"year,births,illegitimate,Married,{headings}", f"1851,120,6,400,{cells}")
    assert (read.records[0].married, read.records[0].unmarried) == (400, unmarried)


@pytest.mark.parametrize(
    "habit",
    [
        {"heading": "place,age,male,female", "row": "Alby,{age},200,100", "last": ["Total,,2000,1000"]},
        {"heading": "place,age,male,female", "row": "Alby,{age},200,100", "last": ["Alby total,,2000,1000"]},
        {"row": "{age},-200,100"},
        {"row": "{age},200,−100"},
        *({"first": f"0-4{mark},200,100"} for mark in ("*", " †", "¹", " [a]", " (1)")),
        *({"first": f"0-4,200{mark},100"} for mark in ("*", "¹", " (a)")),
        *(
            {"first": f"0-4,200,100\n{part},40,20"}
            for part in ("of which under 1", "- thereof 0", "incl. 0-1")
        ),
        {"row": "From {low} to {high} years,200,100"},
        {"row": "Between {low} and {high},200,100"},
        {"last": ["1. The hundreds are set out on another sheet.,,"]},
        {"last": ["2,The hundreds are set out on another sheet.,"]},
        {"heading": "Alder,Mænd,Kvinder"},
    ],
)
def test_a_pyramid_keeps_its_counts_whatever_the_habit(habit):
    [record] = pyramid(**habit).records
    assert record.counts == (300, 700) and not record.no_counts


def test_one_negative_figure_is_a_fault():
    with pytest.raises(InputError, match="negative"):
        pyramid(first="0-4,-200,100")


@pytest.mark.parametrize("unit", ["per 10,000", "per 100 000", "per thousand", "per million"])
def test_shares_have_no_interval(unit):
    [record] = pyramid(f'age,"males {unit}","females {unit}"').records
    assert record.no_counts


@pytest.mark.parametrize(
    ("heading", "row"),
    [
        ("line,family,name,age,gender,birth_year", "{n},{n},Ann,{age},{sex},{born}"),
        ("no,age,sex", "{n},{age},{sex}"),
        ("age,sex,year of birth", "{age},{sex},{born}"),
        ("Alder,Køn", "{age},{word}"),
    ],
)
def test_a_list_of_people_is_counted(heading, row):
    people = [(age, sex, word) for age in range(50) for sex, word in (("F", "kvinde"), ("M", "mand"))]
    rows = [row.format(n=n, age=a, sex=s, word=w, born=1870 - a) for n, (a, s, w) in enumerate(people, 1)]
    assert read_typed("\n".join([heading, *rows]), None).records[0].counts == (10, 35)


@pytest.mark.parametrize("layout", ["column", "subheadings", "side by side", "with a total"])
def test_a_life_table_is_read_by_sex(tmp_path, layout):
    male, female = ([start - 500 * age for age in range(66)] for start in (82_000, 86_100))
    sexes = {"Males": male, "Females": female}
    if layout == "with a total":
        sexes["Total"] = [lived + 2000 for lived in male]
    lines = ["sex,age,Lx", *(f"{sex},{age},{n}" for sex in sexes for age, n in enumerate(sexes[sex]))]
    if layout == "subheadings":
        lines = ["age,Lx"]
        for sex, lived in sexes.items():
            lines += [f"{sex},", *(f"{age},{n}" for age, n in enumerate(lived))]
    elif layout == "side by side":
        lines = ["age,Lx_male,Lx_female", *(f"{age},{male[age]},{female[age]}" for age in range(66))]
    (path := tmp_path / "life.csv").write_text("\n".join(lines))
    tables = read_life_tables(path)
    assert tables.female[EVERYONE][None][0] == pytest.approx(0.861)
    assert tables.both[EVERYONE][None][0] == pytest.approx((105 * 0.82 + 100 * 0.861) / 205)


def test_numbers_are_taken_off_headings_only_where_they_number_the_columns():
    for columns in (
        ["2 Name", "5 Sex", "7 Age"],
        ["(1) Name", "(2) Sex", "(3) Age"],
        ["Q1. Name", "Q2. Sex", "Q3. Age"],
    ):
        assert next(matching_columns(columns, ["age"])) == columns[2:]
    assert not list(matching_columns(["2 children", "3 children", "4 children"], ["children"]))
