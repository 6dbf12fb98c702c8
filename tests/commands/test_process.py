"""The command line under Windows's conditions, and when it is told to end."""

import csv
import io
import json
import signal
import subprocess
import sys
import time
import tomllib
from pathlib import Path

import pytest

import fertility_explorer as fe
from data.files import outputs
from fertility_explorer.cli import main
from fertility_explorer.wildcards import matching_files
from tests.paths import CHECKS, ROOT

HEADING = "household,person,sex,age,marital_status,mother,spouse,area\n"
FAMILY = "1,1,M,30,married,,2,{0}\n1,2,F,28,married,,1,{0}\n1,3,F,{1},single,2,,{0}\n"


@pytest.fixture
def run(monkeypatch, tmp_path):
    """Runs a command with its output redirected as on Windows, and gives the bytes written."""

    def command(*arguments):
        out, err = (io.TextIOWrapper(io.BytesIO(), "cp1252", newline="\r\n") for _ in range(2))
        with monkeypatch.context() as patch:
            patch.setattr(sys, "argv", ["fertility-explorer", *map(str, arguments)])
            patch.setattr(sys, "stdout", out)
            patch.setattr(sys, "stderr", err)
            patch.setenv("FERTILITY_EXPLORER_LIBRARY", str(tmp_path / "library"))
            try:
                main()
            except SystemExit as stop:
                err.flush()
                assert not stop.code, err.buffer.getvalue()
        out.flush()
        return out.buffer.getvalue()

    return command


def test_the_version_is_the_projects(run):
    version = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    assert run("--version").decode().split() == ["fertility-explorer", version]


def test_output_is_utf8_whatever_the_code_page(run, tmp_path):
    census = tmp_path / "Łódź_1897.csv"
    census.write_text(HEADING + FAMILY.format("Łódź", 2), encoding="utf-8")
    assert "Łódź" in run("import", census, "--name", "Łódź", "--q5", 0.2).decode()
    assert "Łódź" in run("datasets").decode()
    assert json.loads(run("estimate", "Łódź", "--format", "json"))[0]["dataset"] == "Łódź"
    table = run("estimate", "Łódź", "--format", "csv")
    assert b"\r\r" not in table
    assert {row["dataset"] for row in csv.DictReader(io.StringIO(table.decode()))} == {"Łódź"}


def test_import_expands_wildcards_itself(run, tmp_path):
    folder = tmp_path / "census [copy]"
    folder.mkdir()
    for age, name in enumerate(("Alby", "Bolby")):
        (folder / f"{name}.csv").write_text(HEADING + FAMILY.format(name, age))
    (folder / "~$Alby.csv").write_text("held by Excel")
    report = json.loads(run("import", folder / "*.csv", "--name", "both", "--year", 1881, "--format", "json"))
    assert report["persons"] == 6
    with pytest.raises(fe.InputError, match=r"No file matches .*\*\.xlsx"):
        matching_files([folder / "*.xlsx"])


def test_a_failed_write_leaves_the_earlier_file(tmp_path):
    target = tmp_path / "report.html"
    target.write_text("good")
    with pytest.raises(fe.InputError, match="No space left"), outputs.replacing(target) as draft:
        draft.write_text("half")
        raise OSError(28, "No space left on device")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["good"]


@pytest.mark.parametrize(("refusals", "content"), [(2, "new"), (99, "old")])
def test_a_file_that_another_program_holds_is_waited_for(tmp_path, monkeypatch, refusals, content):
    target, replace, tries = tmp_path / "rates.csv", Path.replace, []
    target.write_text("old")

    def held(source, destination):
        tries.append(source)
        if len(tries) <= refusals:
            raise PermissionError(13, "Access is denied")
        return replace(source, destination)

    monkeypatch.setattr(Path, "replace", held)
    monkeypatch.setattr(time, "sleep", lambda _: None)
    try:
        with outputs.replacing(target) as draft:
            draft.write_text("new")
    except fe.InputError as error:
        assert "If another program has it open" in str(error)
    assert [path.read_text() for path in tmp_path.iterdir()] == [content]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows ends a process without telling it")
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_an_import_that_is_told_to_end_leaves_no_copy_of_the_census(tmp_path, name):
    heading, *rows = (CHECKS / "census.csv").read_text().splitlines()
    census, library = tmp_path / "census.csv", tmp_path / "library"
    # UTF-16 has to be copied before it is read.
    lines = [heading, *(f"{copy}-{row}" for copy in range(20) for row in rows)]
    census.write_text("\n".join(lines), encoding="utf-16")
    # The tests may themselves be running under nohup.
    script = f"import signal; signal.signal(signal.{name}, signal.SIG_DFL)"
    command = [
        "-c",
        f"{script}; from fertility_explorer.cli import main; main()",
        "import",
        census,
        "--name=x",
    ]
    with subprocess.Popen(
        [sys.executable, *command, "--library", library], stderr=subprocess.PIPE
    ) as process:
        while not any(path.suffix == ".csv" for path in library.rglob("*")):
            assert process.poll() is None
            time.sleep(0.005)
        process.send_signal(getattr(signal, name))
        assert b"Traceback" not in process.communicate()[1]
    assert process.returncode == 128 + getattr(signal, name)
    assert list(library.iterdir()) == []


LONG_QUERY = """
import signal, threading, duckdb
from fertility_explorer.commands.process import clearing_up_on_signals

signal.signal(signal.SIGINT, signal.default_int_handler)
# DuckDB would let another thread finish its share first.
with clearing_up_on_signals(), duckdb.connect(config={"threads": 1}) as connection:
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    connection.execute("SELECT sum(hash(i)) FROM range(100_000_000_000) t(i)")
"""


def test_ctrl_c_in_the_middle_of_a_query_ends_the_command_quietly():
    ended = subprocess.run([sys.executable, "-c", LONG_QUERY], capture_output=True, timeout=60, check=False)
    assert (ended.returncode, ended.stderr) == (130, b"")
