"""Windows cannot be run here, so each of its conditions is simulated."""

import gzip
from contextlib import suppress
from pathlib import Path, PureWindowsPath

import pandas as pd
import psutil
import pytest

from data.files.paths import extended, literal_path
from data.files.prepare import prepare
from data.files.spreadsheets import xlsx_bytes
from estimators.errors import InputError

ROWS = [["household", "sex", "age", "place"], *([n, "F", 30, "Łódź"] for n in range(3000))]
TEXT = "\r\n".join(",".join(map(str, row)) for row in ROWS)
FILES = {
    "a.csv": TEXT.encode(),
    "b.csv": TEXT.encode("utf-16"),
    "c.csv.gz": gzip.compress(TEXT.encode()),
    "d.xlsx": xlsx_bytes({"a": ROWS[:9]}),
    "e.parquet": pd.DataFrame(ROWS[1:], columns=ROWS[0]).to_parquet(),
    "refused.csv": (TEXT + "\r\nhousehold,sex,born,place\r\n1,F,1850,x").encode(),
}


@pytest.mark.parametrize(
    ("path", "long_form"),
    [(r"C:\Users\a.csv", r"\\?\C:\Users\a.csv"), (r"\\server\share\a.csv", r"\\?\UNC\server\share\a.csv")],
)
def test_the_prefix_of_a_long_path_is_added_once_and_is_no_wildcard(path, long_form):
    assert extended(path) == extended(long_form) == long_form
    assert literal_path(PureWindowsPath(long_form)) == path


def test_no_library_is_given_a_path_of_over_260_characters(tmp_path):
    folder = tmp_path / ("x" * 150) / ("y" * 150)
    folder.mkdir(parents=True)
    (folder / "e.parquet").write_bytes(FILES["e.parquet"])
    [table] = prepare(folder / "e.parquet", tmp_path / "work")
    assert (table.name, table.lines, table.path.parent) == ("e.parquet", 3000, tmp_path / "work")


@pytest.mark.parametrize("most_rows", [None, 5])
@pytest.mark.parametrize("name", FILES)
def test_no_file_stays_open_to_stop_its_folder_being_deleted(tmp_path, name, most_rows):
    (tmp_path / name).write_bytes(FILES[name])
    with suppress(InputError):
        prepare(tmp_path / name, tmp_path / "work", ROWS[0], most_rows=most_rows)
    assert not [file for file in psutil.Process().open_files() if file.path.startswith(str(tmp_path))]


def test_a_file_that_a_spreadsheet_has_locked_is_explained(tmp_path, monkeypatch):
    def locked(*_):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(Path, "open", locked)
    with pytest.raises(InputError, match="another program has it open"):
        prepare(tmp_path / "a.xlsx", tmp_path / "work")
