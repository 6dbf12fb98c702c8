import shutil
import subprocess
import sys
from dataclasses import replace
from datetime import date

import pyarrow
import pytest
from typer.testing import CliRunner

import fertility_explorer as fe
from data.library import Library
from data.library.amending import amend_dataset
from data.library.format import read_manifest
from estimators.errors import InputError
from fertility_explorer.cli import app
from tests.library.parishes import GROUPS, census, contents, tables
from tests.paths import CHECKS, FIXTURES, ROOT

CATHOLIC = {"religion": {"R C": "Catholic", "roman catholic": "Catholic"}}


def tmfr(library, name="whole", **settings):
    found = fe.estimate(name, library=library, variant=["D"], **settings)
    return found.set_index("measure").value["tmfr25"]


def command(library, *words):
    return CliRunner().invoke(app, [*map(str, words), "--library", str(library)], catch_exceptions=False)


@pytest.mark.parametrize("mortality", [{"q5": 0.2}, {"census_mortality": True}, {"country": "Ireland"}])
def test_areas_and_a_census_added_later_give_what_one_import_gives(imported, tmp_path, mortality):
    frame, library = census().copy(), tmp_path / "library"
    frame.loc[frame.area == "Parish 0", ["year", "children_living"]] = "1901", ""
    whole = imported(frame, "together", **GROUPS, **mortality)
    imported(frame.query("area == 'Parish 1'"), "grown", title="Mine", **GROUPS, **mortality)
    imported(frame.query("area == 'Parish 0'"), add_to="grown")
    report = imported(frame.query("area >= 'Parish 2'"), add_to="grown")

    assert tables(library, "grown") == tables(library, "together")
    grown, together = (read_manifest(library / name) for name in ("grown", "together"))
    assert (grown.title, grown.groups, grown.census_dates) == ("Mine", together.groups, together.census_dates)
    assert grown.mortality_details == together.mortality_details
    assert grown.import_report["years"] == whole["years"]
    assert (report["name"], report["years"]["1911"]["q5"]) == ("grown", whole["years"]["1911"]["q5"])


def test_each_census_keeps_the_mortality_that_came_with_it(grouped, imported):
    before = tmfr(grouped)
    imported(census().assign(year="1901"), add_to="whole", q5=0.3)
    assert tmfr(grouped, year=1911) == before < tmfr(grouped, year=1901)


@pytest.mark.parametrize(
    "again",
    [
        lambda frame: frame,
        lambda frame: frame.sample(frac=1, random_state=1).assign(area="Another spelling"),
        lambda frame: frame[frame.household.isin(frame.household.unique()[:25])].drop(columns="area"),
        lambda frame: frame[frame.household == frame.household.iloc[0]],
    ],
)
def test_people_who_are_already_there_are_refused(grouped, imported, again):
    before = contents(grouped)
    with pytest.raises(InputError, match="nothing was added"):
        imported(again(census()), add_to="whole")
    assert contents(grouped) == before


def test_other_households_of_one_area_are_taken_but_not_with_some_of_the_first(imported, tmp_path):
    frame = census().drop(columns="area")
    number = frame.household.astype(int)
    imported(frame[number < number.median()], "halves")
    with pytest.raises(InputError, match="already in 'halves'"):
        imported(frame[number >= number.quantile(0.45)], add_to="halves")
    report = imported(frame[number >= number.median()], add_to="halves")
    assert any("already had people from the census of 1911" in warning for warning in report["warnings"])
    assert read_manifest(tmp_path / "library" / "halves").import_report["persons"] == len(frame)


def test_a_version_1_dataset_grows_by_areas_that_it_lacks(imported, tmp_path):
    library = tmp_path / "library"
    shutil.copytree(FIXTURES / "library" / "format-1", library / "old")
    area = Library(library).open("old").labels("area")[0]
    before, frame = tables(library, "old"), census()
    with pytest.raises(InputError, match=f"already has people from {area} in 1911"):
        imported(frame.assign(area=area.upper()), add_to="old", kind="simulated")
    report = imported(frame, add_to="old", kind="simulated", groups={"religion": "Religion"})
    assert any("Only the new files have religion" in warning for warning in report["warnings"])
    after = tables(library, "old")
    for name in ("survival", "registered_births"):
        assert after[name] == before[name] != []
    assert sum(row[-2] for row in after["people"]) == 400 + len(frame)


def test_merged_labels_count_as_one_and_can_be_parted_again(grouped, imported):
    before = tables(grouped, "whole")
    fe.edit("whole", library=grouped, labels=CATHOLIC)
    imported(census()[census().Religion.str.contains("Catholic|R C")], "alone", q5=0.2)
    assert tmfr(grouped, where=["religion=Catholic"]) == pytest.approx(tmfr(grouped, "alone"))
    assert tmfr(grouped, where=["religion=R C"]) == tmfr(grouped, where=["religion=Catholic"])
    fe.edit("whole", library=grouped, labels={"religion": {"Catholic": "RC", "Quaker": ""}})
    assert Library(grouped).open("whole").labels("religion") == ("C of I", "Church of Ireland", "RC")
    stored = ("R C", "Roman Catholic", "Catholic", "Quaker")
    fe.edit("whole", library=grouped, labels={"religion": dict(zip(stored, stored, strict=True))})
    assert tables(grouped, "whole") == before


def test_a_map_follows_its_areas_through_a_renaming_an_addition_and_a_zip(grouped, imported, tmp_path):
    fe.edit("whole", library=grouped, labels={"area": {"Parish 1": "Kilmore"}})
    with amend_dataset(grouped, "whole") as amendment:
        amendment.write_table("shapes", pyarrow.table({"area": ["Kilmore"], "wkt": ["POINT (0 0)"]}))
    fe.edit("whole", library=grouped, labels={"area": {"Kilmore": "Kilbeg"}})
    imported(census().assign(year="1901"), add_to="whole")
    command(grouped, "export", "whole", "--out", tmp_path / "whole.zip")
    command(grouped, "add", tmp_path / "whole.zip", "--name", "copy")
    assert tables(grouped, "copy")["shapes"] == [(None, None, "Kilbeg", None, "POINT (0 0)")]
    assert "Kilbeg" in Library(grouped).open("copy").labels("area", 1901)


def test_edited_mortality_is_that_of_an_import(grouped, imported):
    life_table = CHECKS / "life-table.csv"
    for at, mortality in enumerate([{"life_tables": [life_table]}, {"census_mortality": True}, {"q5": 0.1}]):
        fe.edit("whole", library=grouped, **mortality)
        imported(census(), f"fresh-{at}", **mortality)
        assert tables(grouped, "whole")["survival"] == tables(grouped, f"fresh-{at}")["survival"]
        assert read_manifest(grouped / "whole").mortality == read_manifest(grouped / f"fresh-{at}").mortality
    fe.edit("whole", library=grouped, no_mortality=True)
    assert tmfr(grouped) == tmfr(grouped, "fresh-0", mortality="none")


def test_a_figure_for_one_year_leaves_the_other_alone_and_old_warnings_go(imported, tmp_path):
    library = tmp_path / "library"
    imported(census().assign(year=lambda frame: frame.area.map({"Parish 0": "1901"}).fillna("1911")), "whole")
    fe.edit("whole", library=library, q5=0.2)
    before = tmfr(library, year=1911)
    command(library, "edit", "whole", "--q5", "1901=0.3")
    report = read_manifest(library / "whole").import_report
    assert {year: counts["q5"] for year, counts in report["years"].items()} == {"1901": 0.3, "1911": 0.2}
    assert tmfr(library, year=1911) == before
    assert not any("life table" in warning for warning in report["warnings"])


def test_the_command_changes_the_description_and_suggests_merges(grouped):
    assert '--label "religion:R C=Roman Catholic"' in command(grouped, "edit", "whole").stdout
    options = ["--title", "Cork", "--author", "A. Historian", "--source", "National Archives"]
    options += ["--citation", "Cite me", "--census-date", "1911-04-03", "--group-title", "literacy=Reading"]
    command(grouped, "edit", "whole", *options, "--label", "religion:R C=Roman Catholic")
    dataset = Library(grouped).open("whole")
    about = dataset.manifest
    assert (about.title, about.author, about.citation) == ("Cork", "A. Historian", "Cite me")
    assert about.credit == about.sources[0].title == "National Archives"
    assert (dataset.census_date(1911), dataset.group_title("literacy")) == (date(1911, 4, 3), "Reading")
    assert "R C" not in dataset.labels("religion")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"q5": 180}, "share of births"),
        ({"q5": {1901: 0.2}}, "no census of 1901"),
        ({"country": "Atlantis"}, "Atlantis"),
        ({"labels": {"religion": {"Jedi": "Other"}}}, "no religion 'Jedi'"),
        ({"labels": {"race": {"a": "b"}}}, "no group 'race'"),
        ({"census_dates": ["1901-03-31"]}, "not in a census year"),
        ({"year": 1901}, "cannot be edited"),
    ],
)
def test_an_edit_that_fails_changes_nothing(grouped, change, message):
    before = contents(grouped)
    with pytest.raises(InputError, match=message):
        fe.edit("whole", library=grouped, title="Half done", **change)
    assert contents(grouped) == before


def test_a_bundled_dataset_is_edited_only_as_a_copy(tmp_path):
    with pytest.raises(InputError, match="comes with Fertility Explorer"):
        fe.edit("aarhus", library=tmp_path, title="Mine")
    fe.edit("aarhus", library=tmp_path, labels={"place_type": {"Town": "City"}}, save_as="mine")
    assert Library(tmp_path).open("mine").labels("place_type") == ("City", "Country")
    assert tmfr(tmp_path, "mine", place_type="City") == tmfr(tmp_path, "aarhus", place_type="Town")


def test_groups_with_life_tables_of_their_own_are_not_merged(tmp_path):
    first, second, *_ = Library(tmp_path).open("england-wales-simulated").labels("place_type")
    with pytest.raises(InputError, match="life tables of their own"):
        fe.edit(
            "england-wales-simulated", library=tmp_path, labels={"place_type": {first: second}}, save_as="x"
        )


def test_a_change_killed_between_its_renames_leaves_the_dataset_readable_and_as_it_was(grouped):
    script = """
import os, pathlib, sys, fertility_explorer
rename, left = pathlib.Path.replace, iter(range(1))
pathlib.Path.replace = lambda *paths: os._exit(9) if next(left, None) is None else rename(*paths)
fertility_explorer.edit("whole", library=sys.argv[1], q5=0.4)
"""
    before = tmfr(grouped)
    assert subprocess.run([sys.executable, "-c", script, grouped], cwd=ROOT).returncode == 9
    assert not (grouped / "whole").exists()
    assert tmfr(grouped) == before
    fe.edit("whole", library=grouped, title="Again")
    assert ({path.name for path in grouped.iterdir()}, tmfr(grouped)) == ({"whole", ".earlier"}, before)


def test_of_two_changes_at_once_the_later_is_refused(grouped):
    with pytest.raises(InputError, match="meanwhile"), amend_dataset(grouped, "whole") as amendment:
        amendment.manifest = replace(amendment.manifest, title="Slow")
        fe.edit("whole", library=grouped, author="Quick")
    assert read_manifest(grouped / "whole").author == "Quick"


def test_a_dataset_that_windows_holds_open_is_left_as_it_was(grouped, monkeypatch):
    def refuse(*_):
        raise PermissionError(13, "The process cannot access the file")

    before = contents(grouped)
    monkeypatch.setattr(type(grouped), "replace", refuse)
    monkeypatch.setattr("time.sleep", lambda _: None)
    with pytest.raises(InputError, match="close it and try again"):
        fe.edit("whole", library=grouped, title="New")
    assert contents(grouped) == before


def test_an_export_that_fails_leaves_the_earlier_file(grouped, tmp_path, monkeypatch):
    def fail(*_):
        raise OSError(28, "No space left on device")

    (tmp_path / "out.zip").write_text("good")
    monkeypatch.setattr("zipfile.ZipFile.write", fail)
    with pytest.raises(InputError, match="No space"):
        command(grouped, "export", "whole", "--out", tmp_path / "out.zip")
    assert (tmp_path / "out.zip").read_text() == "good"
