"""What `regress` and `compare --hold` say, where it is so and where it is not."""

import csv
import io

import pytest
from typer.testing import CliRunner

import fertility_explorer as fe
from fertility_explorer.cli import app
from validation.regression import NAME


def parish(folder, *kinds):
    """Each kind is a number of wives, the share who have each child under five, and their groups' values."""
    lines = ["household,person,sex,age,marital_status,mother,spouse,faith,street"]
    wives = [(at, share, values) for count, share, values in kinds for at in range(count)]
    for home, (at, share, values) in enumerate(wives, 1):
        age = 25 + at * 7 % 25
        lines += [f"{home},1,F,{age},married,,2,{values}", f"{home},2,M,{age},married,,1,{values}"]
        born = [child for child in range(5) if (at * 5 + child) * 0.618 % 1 < share]
        lines += [f"{home},{3 + place},F,{child},single,1,,{values}" for place, child in enumerate(born)]
    (folder / "parish.csv").write_text("\n".join(lines))
    groups = {"faith": "faith", "street": "street"}
    fe.import_census(folder / "parish.csv", "parish", year=1901, q5=0.2, groups=groups, library=folder)
    return fe.regress("parish", ["faith", "street"], library=folder)


@pytest.mark.parametrize(
    ("kinds", "said"),
    [
        (
            [(400, 0.25, "A,High"), (100, 0.25, "B,High"), (100, 0.1, "A,Low"), (300, 0.1, "B,Low")],
            "Street accounts for most of the gap between A and B:",
        ),
        (
            [(400, 0.25, "A,High"), (100, 0.1, "B,High"), (100, 0.25, "A,Low"), (300, 0.1, "B,Low")],
            "With street held equal, the gap between A and B remains:",
        ),
        (
            [(800, 0.2, "A,High"), (200, 0.28, "B,High"), (200, 0.05, "A,Low"), (800, 0.07, "B,Low")],
            "With street held equal, the gap between A and B is reversed:",
        ),
        (
            [(900, 0.26, "A,High"), (300, 0.16, "B,High"), (300, 0.16, "A,Low"), (900, 0.1, "B,Low")],
            "Street accounts for part of the gap between A and B:",
        ),
        (
            [(100, 0.25, "A,High"), (3, 0.2, "B,High"), (3, 0.2, "A,Low"), (100, 0.15, "B,Low")],
            "We cannot tell whether street accounts for the gap between A and B:",
        ),
        (
            [(100, 0.25, "A,High"), (20, 0.25, "B,High"), (20, 0.25, "A,Low"), (100, 0.25, "B,Low")],
            "With street held equal, a woman married from 25 to 50 would have had 0.",
        ),
        ([(100, 0.25, "A,High"), (100, 0.1, "B,Low")], "Faith cannot be told apart from street"),
        (
            [(50, 0.2, "A,High"), (50, 0.2, "A,Low"), (6, 0.1, "B,High"), (6, 0.1, "B,Low")],
            "We cannot tell whether the difference by faith with street held equal is more than chance, "
            "because the figure for B rests on only 12 wives.",
        ),
        (
            [(50, 0.2, "A,High"), (50, 0.2, "B,Low"), (50, 0.2, "B,High"), (90, 0.05, ",Low")],
            "90 of 240 wives have no faith recorded.",
        ),
    ],
)
def test_the_finding(tmp_path, kinds, said):
    assert parish(tmp_path, *kinds).attrs["findings"][0].startswith(said)


def test_values_that_are_small_barren_or_not_stated_keep_their_rows(tmp_path):
    kinds = [(60, 0.2, "A,High"), (40, 0.2, "A,Low"), (25, 0, "B,High"), (30, 0.2, ",Low")]
    frame = parish(tmp_path, *kinds, (6, 0.2, "C,High"), (7, 0.2, "D,Low"))
    rows = frame[frame["group"] == "faith"].set_index("level")
    assert rows["wives"].to_dict() == {"A": 100, "B": 25, "Others, pooled": 13, "Not stated": 30}
    assert rows["ratio"].isna().tolist() == [False, True, False, False]
    assert rows.loc["B", "note"].startswith("No births were counted")
    assert rows.loc["A", "ratio"] == 1 and rows.loc["A", "p"] < 0.001


def test_a_parish_with_no_children_gets_a_sentence(tmp_path):
    frame = parish(tmp_path, (30, 0, "A,High"), (30, 0, "B,High"), (30, 0, "A,Low"))
    assert frame["adjusted"].isna().all() and "No births" in frame.attrs["findings"][0]


def test_the_command_gives_the_promised_columns(bundled):
    words = "regress aarhus --on place_type --on Social-class --year 1787 --year 1801 --format csv"
    result = CliRunner().invoke(app, [*words.split(), "--library", str(bundled.folder)])
    header, *rows = csv.reader(io.StringIO(result.stdout))
    assert header == [
        "group",
        "level",
        "wives",
        "ratio_alone",
        "ratio",
        "lower",
        "upper",
        "adjusted",
        "p",
        "note",
    ]
    assert [row[1] for row in rows if row[4] == "1.0"] == ["Country", "Farmers", "1801"]
    assert "borrowed from Sweden" in result.stderr


def test_compare_holding_equal(world):
    folder = world(4000, abroad=1.5).folder
    (alone,), (held,) = (
        fe.compare(NAME, "religion", hold=hold, library=folder).to_dict("records")
        for hold in ((), "birthplace")
    )
    assert alone["is_real"] and not held["is_real"] and held["lower"] < 0 < held["upper"]
    assert held["finding"].startswith(
        "Birthplace accounts for most of the gap between Catholic and Protestant:"
    )


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda: fe.regress("aarhus", "religion"), "has no group 'religion'"),
        (lambda: fe.regress("aarhus", []), "at least one group"),
        (lambda: fe.regress("aarhus", "social_class", year=[1801, 1802]), "no census of 1802"),
        (lambda: fe.regress("aarhus", "place_type", place_type="Town"), "only one value"),
        (lambda: fe.regress("aarhus", "place_type", changes=True), "two censuses"),
        (lambda: fe.compare("aarhus", "place_type", hold="place_type"), "it is what is compared"),
        (lambda: fe.compare("aarhus", "place_type", hold="area"), "cannot be told apart from area"),
        (lambda: fe.compare("aarhus", "place_type", hold="year", variant="D"), "Only variant F"),
    ],
)
def test_mistakes(call, said):
    with pytest.raises(fe.InputError, match=said):
        call()
