"""No step touches what it was not asked to, and whatever it does can be undone."""

import json
import shutil
import subprocess
import sys
import zipfile

import frictionless
import pytest
from typer.testing import CliRunner

import fertility_explorer as fe
from data.importing.amending.standing import standing_warnings
from data.library import Library
from data.library.format import read_manifest
from data.library.store import delete_dataset, work_folder
from data.library.versions import earlier_versions
from fertility_explorer.cli import app
from tests.library import machine
from tests.library.parishes import contents, tables
from tests.library.sheets import MARRIED, map_of, sheet, start, wives
from tests.paths import FIXTURES, ROOT


@pytest.fixture(scope="module")
def _built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("built")
    library = folder / "library"
    start(library, sheet(folder / "alby 1881.csv"), year=1881, licence="CC BY 4.0", author="A. Historian")
    fe.import_census(sheet(folder / "alby 1891.csv", 8), add_to="x", year=1891, q5=0.3, library=library)
    fe.attach_map(
        "x",
        map_of(folder / "map.geojson", "Old town", "Dale"),
        pairs={"Alby": "Old town"},
        credit="Surveyor",
        library=library,
    )
    fe.edit("x", title="Alby", source="Record office", library=library)
    return folder


@pytest.fixture
def library(_built, tmp_path):
    """It holds `x`: two censuses, each with its mortality, a map paired by hand, and a description."""
    return shutil.copytree(_built, tmp_path, dirs_exist_ok=True) / "library"


def command(library, *words):
    return CliRunner().invoke(app, [*map(str, words), "--library", str(library)], catch_exceptions=False)


def said(library):
    about = read_manifest(library / "x")
    kept = tables(library, "x")
    return about.title, about.credit, about.sources, about.mortality, kept["survival"], kept["shapes"]


def messages(library, name="x"):
    return " ".join(notice.message for notice in standing_warnings(read_manifest(library / name)))


def test_random_steps_two_at_a_time_leave_what_a_plain_model_says(tmp_path):
    assert machine.run(tmp_path, seed=1, rounds=8).total() > 8


def test_assigning_occupations_later_changes_only_those_classes(library, tmp_path):
    before = said(library)
    assert [source.title for source in before[2]] == ["Record office", "Map: Surveyor"]
    assert wives(library) == {1881: [6, 3], 1891: [8, 4]}
    assert "alby 1891.csv: Only 4 of 8 husbands" in messages(library)
    command(
        library, "import", tmp_path / "alby 1891.csv", "--recount", "x", "--meaning", "social_class:Zzyx=Own"
    )
    assert (wives(library), said(library)) == ({1881: [6, 3], 1891: [8, 8]}, before)
    assert "Only 4 of 8" not in messages(library) and "Only 3 of 6" in messages(library)
    assert "--" not in messages(library)
    assert read_manifest(library / "x").import_report["persons"] == 70


def test_one_sheet_of_a_census_is_counted_again_without_its_fellow(tmp_path):
    library, first, second = tmp_path / "library", sheet(tmp_path / "a.csv"), sheet(tmp_path / "b.csv", 4)
    start(library, first, year=1881)
    fe.import_census(second, add_to="x", year=1881, library=library)
    report = fe.import_census(sheet(second, 2), recount="x", library=library)
    assert "10 persons in place of 20" in report["warnings"][0]
    start(library, [first, second], "together", year=1881)
    assert tables(library, "x") == tables(library, "together")
    with pytest.raises(fe.InputError, match=r"counts of b\.csv were stored together"):
        fe.import_census(first, recount="together", library=library)


def test_an_addition_follows_the_recipe_without_its_files_and_keeps_no_name(tmp_path):
    library, files = (
        tmp_path / "library",
        [sheet(tmp_path / f"{area}.csv", area=area) for area in ("Alby", "Dale")],
    )
    for path in files:
        path.write_text(path.read_text().replace("Son", "Quillfeather's boy").replace("Age", "Summers"))
    rules, lookup = tmp_path / "rules.toml", tmp_path / "types.csv"
    rules.write_text('[[rules]]\nclass = "Diggers"\nwords = "zzyx"')
    lookup.write_text("Parish,type\nAlby,Town\nDale,Village")
    settings = {
        "year": 1881,
        "columns": {"age": "Summers"},
        "meanings": MARRIED | {"relationship": {"Quillfeather's boy": "son"}},
        "age_shift": 1,
        "class_rules": rules,
        "lookups": {"place_type": lookup},
    }
    start(library, files, "together", **settings)
    start(library, files[0], **settings)
    rules.unlink()
    lookup.unlink()
    report = fe.import_census(files[1], add_to="x", year=1881, library=library)
    assert tables(library, "x") == tables(library, "together")
    assert report["linked_under_5"] == 6
    assert any(
        "every age shifted by +1" in text and "'Joined' as married" in text for text in report["warnings"]
    )
    assert not any(b"uillfeather" in content for content in contents(library).values())


def test_a_census_is_moved_with_its_mortality_and_stays_moved_when_counted_again(library, tmp_path):
    command(library, "edit", "x", "--move-year", "1891=1901")
    fe.import_census(tmp_path / "alby 1891.csv", recount="x", library=library)
    about = read_manifest(library / "x")
    assert wives(library) == {1881: [6, 3], 1901: [8, 4]}
    assert {year: one["q5"] for year, one in about.mortality_details.items()} == {"1881": 0.2, "1901": 0.3}
    assert about.census_dates == {"1881": "1881-04-03", "1901": "1901-03-31"}
    fe.import_census(tmp_path / "alby 1891.csv", recount="x", year=1891, library=library)
    assert read_manifest(library / "x").mortality_details["1891"]["q5"] == 0.3


def test_ages_from_dates_of_birth_are_counted_again_as_they_were_and_never_moved(tmp_path):
    library, path = tmp_path / "library", tmp_path / "born.csv"
    lines = ["1,Head,M,Mar,1870-01-09", "1,Wife,F,Mar,1872-05-06", "1,Son,M,Unm,1899-06-10"]
    path.write_text("\n".join(["Schedule,Relation,Sex,Condition,Date of birth", *lines]))
    start(library, path, year=1901, meanings={}, census_dates=["1901-12-31"])
    before = tables(library, "x")
    fe.import_census(path, recount="x", library=library)
    assert tables(library, "x") == before
    assert Library(library).open("x").query("SELECT age FROM wives").fetchall() == [(29,)]
    with pytest.raises(fe.InputError, match="worked out from dates"):
        fe.edit("x", move_years={1901: 1911}, library=library)


def test_a_moved_census_takes_its_countrys_mortality_of_the_right_year(tmp_path):
    library, path = tmp_path / "library", sheet(tmp_path / "a.csv")
    for name, year in (("x", None), ("right", 1881)):
        start(library, path, name, year=year, q5=None, country="England and Wales")
    assert "stands as 1900" in messages(library)
    fe.edit("x", move_years={1900: 1881}, library=library)
    assert tables(library, "x") == tables(library, "right")
    assert messages(library) == messages(library, "right")
    assert read_manifest(library / "x").notes == read_manifest(library / "right").notes


def test_removing_a_census_leaves_what_was_there_before_it_and_can_be_undone(library):
    whole = tables(library, "x")
    command(library, "edit", "x", "--remove-year", "1891")
    assert tables(library, "x") == {
        name: [row for row in rows if row[0] != 1891] for name, rows in whole.items()
    }
    assert "1891" not in (library / "x" / "datapackage.json").read_text()
    assert earlier_versions(library, "x")[0].differences(read_manifest(library / "x")) == [
        "censuses (it had 1881, 1891)"
    ]
    command(library, "undo", "x")
    assert tables(library, "x") == whole


def test_a_census_removed_from_one_import_stays_removed_when_all_its_files_are_counted_again(tmp_path):
    library, files = tmp_path / "library", [sheet(tmp_path / "a 1881.csv"), sheet(tmp_path / "a 1891.csv", 8)]
    start(library, files)
    fe.edit("x", remove_years=[1881], library=library)
    assert read_manifest(library / "x").recipes[0].file_names == ["a 1891.csv"]
    assert "1881 has" not in messages(library)
    assert "Before the census of 1881 was removed: Only 7 of 14 husbands" in messages(library)
    fe.import_census(files, recount="x", meanings={"social_class": {"Zzyx": "Own"}}, library=library)
    assert wives(library) == {1891: [8, 8]}


def test_a_dataset_of_an_earlier_format_has_its_year_corrected_whole(tmp_path):
    shutil.copytree(FIXTURES / "library" / "format-2", tmp_path / "old")
    before = tables(tmp_path, "old")
    fe.edit("old", move_years={1911: 1901}, library=tmp_path)
    after = tables(tmp_path, "old")
    assert after.pop("registered_births") == before.pop("registered_births")
    assert after == {name: [(row[0] and 1901, *row[1:]) for row in rows] for name, rows in before.items()}
    assert read_manifest(tmp_path / "old").cautions == {"1901": ["A caution from the import."]}


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--remove-year 1881 --remove-year 1891", "no census. Delete"),
        ("--remove-year 1871", "no census of 1871"),
        ("--move-year 1891=1881", "same people"),
        ("--move-year 1891=91", "in full"),
        ("--move-year 1891", "not two years"),
        ("--move-year 1891=1901 --remove-year 1891", "not both"),
    ],
)
def test_a_change_of_year_that_cannot_be_meant_is_refused(library, options, cause):
    before = contents(library)
    with pytest.raises(fe.InputError, match=cause):
        command(library, "edit", "x", *options.split())
    assert contents(library) == before


@pytest.mark.parametrize(
    ("file", "year", "like", "slip"),
    [
        ("alby 1901.csv", 1910, {}, "given as 1910, but the file is named alby 1901.csv"),
        ("other.csv", 1901, {"area": "Dale"}, "areas (Dale) match none of those of 'x' (Alby)"),
        ("again.csv", 1901, {"seed": "alby 1881.csv"}, "one census under two years"),
        ("alby 1901 typed 2019.csv", 1901, {}, ""),
    ],
)
def test_a_script_is_warned_of_a_slip(library, tmp_path, file, year, like, slip):
    report = fe.import_census(sheet(tmp_path / file, **like), add_to="x", year=year, library=library)
    found = [text for text in report["warnings"] if not text.startswith(("Only", "The new files were read"))]
    assert [slip in text for text in found] == ([True] if slip else [])


def test_a_figure_for_one_census_is_not_called_unused_when_another_is_added(tmp_path):
    library = tmp_path / "library"
    start(library, sheet(tmp_path / "a.csv"), year=1881, q5={1881: 0.2})
    report = fe.import_census(
        sheet(tmp_path / "b.csv"), add_to="x", year=1891, q5={1891: 0.3}, library=library
    )
    assert "not used" not in " ".join(report["warnings"]) + messages(library)
    assert "too low" not in messages(library)
    fe.edit("x", no_mortality=True, library=library)
    assert "1881, 1891 are too low" in messages(library)


def test_pairs_and_credit_outlast_attaching_the_map_again(library, tmp_path):
    fe.edit("x", labels={"area": {"Alby": "Alby St Mary"}}, library=library)
    match = fe.attach_map("x", tmp_path / "map.geojson", library=library).match
    assert match.paired == {"Alby St Mary": "Old town"}
    assert read_manifest(library / "x").sources[-1].title == "Map: Surveyor"
    other = fe.attach_map("x", map_of(tmp_path / "new.geojson", "Alby St Mary"), library=library)
    assert other.match.paired == {"Alby St Mary": "Alby St Mary"}


def test_a_zip_opens_in_frictionless_and_has_no_marks_of_households(library, tmp_path):
    command(library, "export", "x", "--out", tmp_path / "x.zip")
    package = frictionless.Package(str(tmp_path / "x.zip"))
    assert package.licenses == [{"name": "CC-BY-4.0", "title": "CC BY 4.0"}]
    assert package.contributors[0]["title"] == "A. Historian"
    assert sum(row["n"] for row in package.get_resource("people").read_rows()) == 70
    with zipfile.ZipFile(tmp_path / "x.zip") as archive:
        assert not any("marks" in name for name in archive.namelist())
        assert "household_marks" not in json.dumps(json.loads(archive.read("datapackage.json")))
    command(library, "add", tmp_path / "x.zip", "--name", "copy")
    assert tables(library, "copy") == tables(library, "x") | {"household_marks": []}


def test_deleting_for_good_leaves_nothing_and_macos_files_do_not_stop_it(library):
    (library / "x" / "._people.parquet").write_text("resource fork")
    delete_dataset(library, "x")
    assert len(earlier_versions(library, "x")) == 4
    command(library, "delete", "x", "--for-good", "--yes")
    assert list(library.iterdir()) == []


def test_an_edit_that_changes_nothing_leaves_the_last_change_to_undo(library):
    fe.edit("x", title="Alby", library=library)
    fe.undo("x", library=library)
    assert read_manifest(library / "x").title == "x"


@pytest.mark.parametrize("by_command", [True, False])
def test_any_command_deletes_the_records_of_a_killed_import(tmp_path, by_command):
    (tmp_path / ".fertility-work-killed").mkdir()
    (tmp_path / ".fertility-work-killed" / "copy.csv").write_text("Quillfeather")
    command(tmp_path, "datasets") if by_command else fe.datasets(library=tmp_path)
    assert list(tmp_path.iterdir()) == []
    with work_folder(tmp_path) as in_use:
        (in_use / "copy.csv").touch()
        command(tmp_path, "datasets")
        assert (in_use / "copy.csv").exists()


def test_a_change_killed_once_it_is_in_place_can_still_be_undone(library):
    script = """
import os, pathlib, sys, fertility_explorer
rename, left = pathlib.Path.replace, iter(range(2))
pathlib.Path.replace = lambda *paths: os._exit(9) if next(left, None) is None else rename(*paths)
fertility_explorer.edit("x", library=sys.argv[1], title="New")
"""
    assert subprocess.run([sys.executable, "-c", script, library], cwd=ROOT).returncode == 9
    assert Library(library).open("x").manifest.title == "New"
    fe.undo("x", library=library)
    assert read_manifest(library / "x").title == "Alby"
