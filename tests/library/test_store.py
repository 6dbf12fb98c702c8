import errno
import io
import json
import subprocess
import sys
import zipfile
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from typer.testing import CliRunner

from data.files.limits import LIMITS
from data.library import Library, store
from data.library.zip import add_dataset, export_dataset
from estimators.errors import InputError
from fertility_explorer.cli import app
from tests.handmade import write_dataset
from tests.paths import ROOT

WOMEN = {"year": 1901, "sex": "F", "age": 30, "status": "single", "n": 7}


@pytest.fixture
def library(tmp_path):
    write_dataset(tmp_path / "library" / "mine", people=[WOMEN])
    return tmp_path / "library"


def contents(folder):
    return {path.relative_to(folder): path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def exported(library, edit=lambda entries: entries):
    content = io.BytesIO()
    export_dataset(Library(library).open("mine"), content)
    with zipfile.ZipFile(content) as archive:
        # Earlier releases put the files in a folder.
        entries = edit({f"mine/{name}": archive.read(name) for name in archive.namelist()})
    with zipfile.ZipFile(library.parent / "sent.zip", "w") as archive:
        for name, data in entries.items():
            archive.writestr(name, data)
    return library.parent / "sent.zip"


@pytest.mark.parametrize(
    "name",
    ["", "..", "../x", "a/b", "a\\b", ".hidden", "NUL", "x.", "a\n", "<b>", "=1", "a'; DROP", "x" * 61],
)
def test_an_unsafe_name_is_refused(library, name):
    with pytest.raises(InputError, match="cannot name a dataset"):
        store.check_name(library, name)


@given(st.text())
def test_any_text_yields_a_safe_name(text):
    assert store.is_safe_name(store.name_from(text))


@pytest.mark.parametrize("name", ["mine", "MINE", "aarhus"])
def test_a_name_in_use_is_refused(library, name):
    with pytest.raises(InputError, match="already a dataset"), store.new_dataset(library, name):
        pass


def test_of_two_imports_under_one_name_the_first_to_finish_stands(library):
    with pytest.raises(InputError, match="already a dataset"), store.new_dataset(library, "new") as slow:
        (slow / "people.parquet").write_text("slow")
        with store.new_dataset(library, "new") as quick:
            (quick / "people.parquet").write_text("quick")
        assert slow.exists()
    assert (library / "new" / "people.parquet").read_text() == "quick"


def test_a_full_disk_leaves_the_library_as_it_was(library):
    before = contents(library)
    with (
        pytest.raises(InputError, match="is full"),
        store.new_dataset(library, "mine", replace=True) as folder,
    ):
        (folder / "people.parquet").write_text("half")
        raise OSError(errno.ENOSPC, "No space left on device")
    assert contents(library) == before


@pytest.mark.parametrize("renames_before_death", [0, 1])
def test_a_killed_replacement_is_undone(library, renames_before_death):
    script = f"""
import os, pathlib, sys
from data.library.store import new_dataset
rename, left = pathlib.Path.replace, iter(range({renames_before_death}))
pathlib.Path.replace = lambda *paths: os._exit(9) if next(left, None) is None else rename(*paths)
with new_dataset(pathlib.Path(sys.argv[1]), "mine", replace=True) as folder:
    (folder / "people.parquet").write_text("new")
"""
    before = contents(library)
    assert subprocess.run([sys.executable, "-c", script, library], cwd=ROOT).returncode == 9
    assert contents(library) != before
    store.sweep(library)
    assert contents(library) == before


def test_a_folder_of_other_things_is_never_deleted_or_replaced(library):
    (library / "thesis").mkdir()
    (library / "thesis" / "chapter.doc").write_text("years of work")
    before = contents(library)
    with pytest.raises(InputError, match="left alone"):
        store.delete_dataset(library, "thesis")
    with pytest.raises(InputError, match="left alone"), store.new_dataset(library, "thesis", replace=True):
        pass
    assert contents(library) == before


def test_export_add_and_delete(library, tmp_path):
    def run(*arguments, at):
        return CliRunner().invoke(app, [*map(str, arguments), "--library", str(at)])

    other = tmp_path / "other"
    run("export", "mine", "--out", tmp_path / "a.zip", at=library)
    assert run("add", tmp_path / "a.zip", at=other).stdout == "mine\n"
    assert contents(other) == contents(library)
    assert "already a dataset" in str(run("add", tmp_path / "a.zip", at=other).exception)
    run("add", tmp_path / "a.zip", "--name", "copy", at=other)
    assert Library(other).open("copy").manifest.name == "copy"
    assert "--yes" in str(run("delete", "mine", at=other).exception)
    assert "cannot be changed or deleted" in str(run("delete", "aarhus", "--yes", at=other).exception)
    assert "no dataset named" in str(run("delete", "../library", "--yes", at=other).exception)
    run("delete", "mine", "--yes", at=other)
    assert "mine" not in Library(other).names()
    run("undo", "mine", at=other)
    assert contents(other / "mine") == contents(library / "mine")
    run("edit", "mine", "--title", "Changed", at=other)
    run("delete", "mine", "--for-good", "--yes", at=other)
    assert "no earlier version" in str(run("undo", "mine", at=other).exception)
    assert [path.name for path in other.iterdir()] == ["copy"]


def with_manifest(**changes):
    name = "mine/datapackage.json"
    return lambda entries: entries | {name: json.dumps(json.loads(entries[name]) | changes)}


def test_names_in_a_zip_are_never_paths(library, tmp_path):
    def edit(entries):
        renamed = with_manifest(name="../outside")(entries)
        return {f"../../{name}": data for name, data in renamed.items()} | {"../extra.py": "print()"}

    assert add_dataset(exported(library, edit), library) == "outside"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["library", "sent.zip"]
    assert contents(library / "outside").keys() == contents(library / "mine").keys()


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (with_manifest(format_version=99), "Upgrade"),
        (lambda entries: entries | {"mine/people.parquet": entries["mine/wives.parquet"]}, "has changed"),
        (lambda entries: entries | {"mine/people.parquet": "junk"}, "damaged"),
        (lambda entries: entries | {"mine/people.parquet": bytes(200_000)}, "limit of 100 kB"),
        (lambda entries: entries | {"more/datapackage.json": "{}"}, "more than one dataset"),
        (lambda entries: {"census.csv": "age\n3"}, "not an exported dataset"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_zip_is_refused_and_changes_nothing(library, edit, cause):
    before = contents(library)
    with pytest.raises(InputError, match=cause):
        add_dataset(
            exported(library, edit), library, replace=True, limits=replace(LIMITS, dataset_bytes=100_000)
        )
    assert contents(library) == before


@pytest.mark.parametrize("fault", [{"n": -1}, {"n": float("nan")}, {"age": -3}])
def test_impossible_counts_are_refused(tmp_path, fault):
    write_dataset(tmp_path / "library" / "mine", people=[WOMEN | fault])
    with pytest.raises(InputError, match="impossible value"):
        add_dataset(exported(tmp_path / "library"), tmp_path / "other")
