"""A separate implementation's TMFRs for a simulated census, through `import` and `estimate`."""

import csv
import io
import json

import pytest
from typer.testing import CliRunner

import fertility_explorer as fe
from fertility_explorer.cli import app
from tests.paths import CHECKS

with (CHECKS / "expected.csv").open() as file:
    EXPECTED = list(csv.DictReader(file))


def run(*arguments):
    result = CliRunner().invoke(app, [str(argument) for argument in arguments], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    folder = tmp_path_factory.mktemp("library")
    census = ["import", CHECKS / "census.csv", "--year", 1911, "--library", folder]
    run(*census, "--name", "check", "--life-table", CHECKS / "life-table.csv")
    run(*census, "--name", "bare")
    return folder


@pytest.mark.parametrize("row", EXPECTED, ids=lambda row: "-".join(list(row.values())[:3]))
def test_expected_row(library, row):
    group = ["--place-type", row["place_type"], "--social-class", row["social_class"]]
    printed = run(
        "estimate", "check", *group, "--variant", row["variant"], "--format", "csv", "--library", library
    )
    found = {line["measure"]: line["value"] for line in csv.DictReader(io.StringIO(printed.stdout))}
    for measure in ("tmfr20", "tmfr25"):
        assert float(found[measure]) == pytest.approx(float(row[measure]), abs=1e-5)


def test_the_default_is_every_variant_that_the_data_allow_in_tidy_columns(library):
    records = json.loads(
        run("estimate", "check", "--social-class", "manual", "--format", "json", "--library", library).stdout
    )
    assert (
        ",".join(records[0])
        == "dataset,year,place_type,social_class,variant,measure,age_group,value,lower,upper,note"
    )
    assert list(dict.fromkeys(record["variant"] for record in records)) == [
        "B",
        "B.exact",
        "C",
        "E",
        "E.std",
        "F",
    ]
    assert {record["social_class"] for record in records} == {"Manual"}
    assert all("Biased low" in record["note"] for record in records if record["variant"] == "C")


def test_with_no_life_table_the_result_is_unadjusted_and_says_so(library):
    bare = fe.estimate("bare", variant="D", library=library)
    switched_off = fe.estimate("check", variant="D", mortality="none", library=library)
    assert bare.value.tolist() == pytest.approx(switched_off.value.tolist())
    assert bare.note.str.contains("Not adjusted for mortality").all()
    assert "Not adjusted for mortality" in run("estimate", "bare", "--library", library).stderr


def test_a_group_with_a_life_table_of_its_own_uses_it(tmp_path):
    rows = [f"{age},{alive},{place}" for place, alive in (("", 0.8), ("Mining", 0.5)) for age in range(5)]
    (tmp_path / "tables.csv").write_text("\n".join(["age,Lx,place_type", *rows]))
    options = ["--year", 1911, "--life-table", tmp_path / "tables.csv", "--library", tmp_path / "library"]
    run("import", CHECKS / "census.csv", "--name", "groups", *options)

    def survival(**settings):
        adjusted, raw = (
            fe.estimate("groups", variant="C", library=tmp_path / "library", **settings | extra).value.iloc[
                -1
            ]
            for extra in ({}, {"mortality": "none"})
        )
        return raw / adjusted

    assert survival() == pytest.approx(0.8)
    assert survival(place_type="Mining") == pytest.approx(0.5)
    assert survival(place_type="Mining", social_class="Manual") == pytest.approx(0.5)
    assert survival(place_type="Professional") == pytest.approx(0.8)
    assert survival(place_type="Mining", mortality="national") == pytest.approx(0.8)
    assert 0.5 < survival(social_class="Manual") < 0.7


@pytest.mark.parametrize(
    ("dataset", "settings", "message"),
    [
        ("nowhere", {}, "no dataset named 'nowhere'.*aarhus"),
        ("check", {"year": 1900}, "no census of 1900; it has 1911"),
        ("check", {"place_type": "Coast"}, "no place type 'Coast'; it has Mining, Professional"),
        ("check", {"variant": "Z"}, "one of overall, A, B"),
        ("check", {"colour": "red"}, "no setting 'colour'"),
        ("check", {"standard_dataset": "gone"}, "no dataset named 'gone'"),
    ],
)
def test_a_mistake_is_named(library, dataset, settings, message):
    with pytest.raises(fe.InputError, match=message):
        fe.estimate(dataset, library=library, **settings)
