"""A large CSV is read in place, in blocks. It must give what the row-by-row reader of small files gives."""

from unittest.mock import Mock

import pyarrow as pa
import pytest

from data.files import blocks, delimited, prepare
from data.importing.reading import database, scanning
from data.importing.reading.database import ScanError
from estimators.errors import InputError
from tests.paths import CHECKS

MIDDLE = 3000
LINES = (CHECKS / "census.csv").read_bytes().splitlines()[:6000]


def with_line(line):
    return lambda lines: b"\n".join([*lines[:MIDDLE], line(lines[MIDDLE]), *lines[MIDDLE + 1 :]])


def with_cell(column, text):
    return with_line(
        lambda line: b",".join([*(cells := line.split(b","))[:column], text, *cells[column + 1 :]])
    )


HEADINGS = (CHECKS / "census.csv").read_text().partition("\n")[0].split(",")
AGE, PLACE, MOTHER = (HEADINGS.index(name) for name in ("age", "place_type", "mother"))
# Each with the reader that should end up with it.
SAVED = {
    "clean": (b"\n".join, "blocks"),
    "Windows line endings": (lambda lines: b"\r\n".join([*lines, b""]), "blocks"),
    "byte-order mark": (lambda lines: b"\xef\xbb\xbf" + b"\n".join(lines), "blocks"),
    "semicolons": (lambda lines: b"\n".join(lines).replace(b",", b";"), "blocks"),
    "empty line above a bad age": (
        lambda lines: with_cell(AGE, b"old")([*lines[:2500], b"", *lines[2500:]]),
        "blocks",
    ),
    "row of empty cells": (with_line(lambda line: b"," * line.count(b",") + b"\n" + line), "blocks"),
    "NA": (with_cell(MOTHER, b"NA"), "blocks"),
    "spaces and accents": (with_cell(PLACE, " Købstad ".encode()), "blocks"),
    "quoted cell": (with_cell(PLACE, b'"Town, old"'), "scan"),
    "code page": (with_cell(PLACE, "Købstad".encode("cp1252")), "rewrite"),
    "NUL": (with_cell(PLACE, b"Town\0"), "rewrite"),
    "invisible space": (with_cell(PLACE, "To\u200bwn".encode()), "rewrite"),
    "accent apart from its letter": (with_cell(PLACE, "A\u030arhus".encode()), "rewrite"),
    "long row": (with_line(lambda line: line + b",x"), "rewrite"),
    "short row": (with_line(lambda line: line.rpartition(b",")[0]), "rewrite"),
}


@pytest.mark.parametrize("way", SAVED)
def test_a_large_file_gives_what_a_small_one_does(run, tmp_path, monkeypatch, way):
    save, reader = SAVED[way]
    path = tmp_path / "census.csv"
    path.write_bytes(save(LINES))
    small = run(path)

    used = []

    def watch(module, name, reader):
        function = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *arguments: used.append(reader) or function(*arguments))

    monkeypatch.setattr(delimited, "ALWAYS_CHECKED_BYTES", 0)
    monkeypatch.setattr(blocks, "BLOCK_BYTES", 60_000)
    monkeypatch.setattr(delimited, "SAMPLE_BYTES", 40_000)
    watch(scanning, "read_blocks", "blocks")
    watch(scanning, "select_derived", "scan")
    watch(prepare, "rewrite_text", "rewrite")
    large = run(path)
    if reader == "rewrite":
        assert used[-2:] == ["rewrite", "scan"]  # The rewritten copy is small enough to be scanned.
    else:
        assert used == {"blocks": ["blocks"], "scan": ["blocks", "scan"]}[reader]
    assert large.cross_tabs() == small.cross_tabs()
    assert (large.links, large.rejected) == (small.links, small.rejected)


def test_lines_that_a_scan_swallows_are_missed_and_read_again(run, tmp_path, monkeypatch):
    """Two lone quotation marks make one cell of all the lines between them."""
    lines = with_cell(PLACE, b'"Town')(LINES).split(b"\n")
    cells = lines[MIDDLE + 50].split(b",")
    lines[MIDDLE + 50] = b",".join([*cells[:PLACE], b'Town"', *cells[PLACE + 1 :]])
    (tmp_path / "census.csv").write_bytes(b"\n".join(lines))
    monkeypatch.setattr(delimited, "ALWAYS_CHECKED_BYTES", 0)
    monkeypatch.setattr(delimited, "SAMPLE_BYTES", 40_000)
    monkeypatch.setattr(delimited, "_has_faults", lambda *_: False)
    assert run(tmp_path / "census.csv").report.persons == len(LINES) - 1


@pytest.mark.parametrize(
    ("words", "error"), [("Invalid Input Error", ScanError), ("Out of Memory Error", InputError)]
)
def test_an_error_late_in_a_scan_is_told_from_a_lack_of_memory(tmp_path, words, error):
    """Arrow hands on either as an OSError. Only the first is cause to read the file again."""

    def batches():
        yield pa.record_batch({"a": [1]})
        raise OSError(f"{words}: something")

    reader = pa.RecordBatchReader.from_batches(pa.schema({"a": pa.int64()}), batches())
    connection = Mock(**{"sql.return_value.to_arrow_reader.return_value": reader})
    with pytest.raises(error), database.scratch_database(tmp_path), database.scanning():
        list(database.streamed(connection, "", 1))
