import json
import shutil
from datetime import date

import frictionless
import pytest

import fertility_explorer as fe
from data.library import BUNDLED_FOLDER, Library
from data.library.format import FORMAT_VERSION, MANIFEST_NAME, read_manifest
from data.selection import Selection
from data.selection.resolving import resolve
from estimators.errors import InputError
from tests.handmade import write_dataset
from tests.library.parishes import census, contents, tables
from tests.paths import FIXTURES

STORED = FIXTURES / "library"


@pytest.fixture
def old(tmp_path):
    shutil.copytree(STORED / "format-1", tmp_path / "library" / "old")
    return tmp_path / "library"


def rewrite(folder, **changes):
    path = folder / MANIFEST_NAME
    path.write_text(json.dumps(json.loads(path.read_text("utf-8")) | changes), "utf-8")


def errors(folder):
    report = frictionless.validate(str(folder / MANIFEST_NAME))
    return report.flatten(["type", "note"])


def test_the_frictionless_validator_passes_a_dataset_and_sees_damage(imported, tmp_path):
    imported(census()[:150], "Łódź St. Mary", groups={"religion": "Religion"}, source="An archive")
    folder = tmp_path / "library" / "Łódź St. Mary"
    assert errors(folder) == []
    assert read_manifest(folder).name == "Łódź St. Mary"
    shutil.copyfile(folder / "wives.parquet", folder / "people.parquet")
    assert errors(folder)


@pytest.mark.parametrize("name", ["aarhus", "england-wales-simulated"])
def test_the_bundled_descriptions_are_frictionless(name):
    record = json.loads((BUNDLED_FOLDER / name / MANIFEST_NAME).read_text("utf-8"))
    assert record["format_version"] == FORMAT_VERSION
    assert record["licenses"][0]["title"] == record["licence"]
    assert frictionless.Package.validate_descriptor(record).flatten(["note"]) == []


def test_version_1_is_read_untouched_and_becomes_the_present_version_when_changed(old):
    files, before = contents(old), tables(old, "old")
    estimates = fe.estimate("old", library=old)
    assert contents(old) == files
    fe.edit("old", library=old, author="A. Historian")
    assert json.loads((old / "old" / MANIFEST_NAME).read_text())["format_version"] == FORMAT_VERSION
    assert errors(old / "old") == []
    assert tables(old, "old") == before
    assert fe.estimate("old", library=old).equals(estimates)


def test_version_1_says_why_it_lacks_groups_and_its_own_mortality(old):
    with pytest.raises(InputError, match=r"earlier release.*Import it again"):
        fe.edit("old", library=old, census_mortality=True)
    with pytest.raises(InputError, match="chosen when a census is imported"):
        resolve(Library(old), Selection(dataset="old", where=["religion=Catholic"]))


@pytest.mark.parametrize(
    ("layout", "year", "day"),
    [
        ("aarhus", 1801, date(1801, 2, 1)),
        ("icem", 1851, date(1851, 3, 30)),
        ("transcription", 1911, date(1911, 4, 2)),
        ("transcription", 1910, date(1910, 7, 1)),
        ("plain", 1911, date(1911, 7, 1)),
    ],
)
def test_migration_fills_in_the_dates_that_are_known(old, layout, year, day):
    rewrite(old / "old", kind="census", import_report={"files": [{"layout": layout}], "years": {year: {}}})
    assert Library(old).open("old").census_date(year) == day


@pytest.mark.parametrize(
    ("settings", "day"),
    [
        ({"country": "Denmark"}, date(1911, 2, 1)),
        ({"country": "UK"}, date(1911, 4, 2)),
        ({"country": "Denmark", "census_dates": ["1911-12-31"]}, date(1911, 12, 31)),
    ],
)
def test_an_import_takes_the_date_of_its_country_unless_it_is_given(imported, tmp_path, settings, day):
    imported(census()[:50], "dated", **settings)
    assert Library(tmp_path / "library").open("dated").census_date(1911) == day


@pytest.mark.parametrize(
    "changes",
    [
        {"groups": {"x FROM people; --": {"title": "X"}}},
        {"groups": {"x": {"title": "X", "taken_from": "lodger"}}},
        {"relabelled": {"area": {"a": 1}}},
        {"census_dates": {"1901": "spring"}},
        {"cautions": {"1901": [{}]}},
    ],
)
def test_a_description_that_is_not_ours_is_refused(tmp_path, changes):
    write_dataset(tmp_path / "odd", people=[{"year": 1901, "n": 1}])
    rewrite(tmp_path / "odd", **changes)
    with pytest.raises(InputError, match=r"damaged|cannot name a group"):
        Library(tmp_path).open("odd")


def test_published_figures_are_no_census(tmp_path):
    (tmp_path / "atlas.csv").write_text(
        "CEN_1881,REGDIST,SUBDIST,TMFR,TFR\n1,A,Alpha,7.1,4.2\n2,A,Beta,6.5,4.0\n"
    )
    library = tmp_path / "library"
    assert fe.import_census(tmp_path / "atlas.csv", "atlas", library=library)["areas"] == 2
    with pytest.raises(InputError, match="published figures and no census"):
        fe.estimate("atlas", library=library)
    fe.edit("atlas", library=library, title="An atlas", labels={"area": {"Alpha": "Aleph"}})
    chosen = resolve(Library(library), Selection(dataset="atlas"), needs_people=False)
    assert (chosen.year, chosen.dataset.labels("area")) == (1881, ("Aleph", "Beta"))
    for label in ("Beta", ""):
        with pytest.raises(InputError, match="cannot be merged or left out"):
            fe.edit("atlas", library=library, labels={"area": {"Aleph": label}})
    with pytest.raises(InputError, match="cannot be added up"):
        fe.merge(["atlas", "aarhus"], "both", library=library)
