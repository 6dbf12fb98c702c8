import gzip
import zipfile
from dataclasses import replace

import duckdb
import pandas as pd
import pyreadstat
import pytest

from data.files import columnar, delimited
from data.files.limits import LIMITS
from data.files.options import ReadOptions
from data.files.prepare import prepare, repair
from data.files.spreadsheets import xlsx_bytes
from estimators.errors import InputError

EXPECTED = ("household", "sex", "age")
PEOPLE = pd.DataFrame({"household": [12345678901, 12345678901, 7], "sex": [1, 2, 2], "age": [40, 38.5, None]})
GRID = [list(EXPECTED), [1, "F", 30], [1, "M", 2]]
DDI = """<?xml version="1.0"?><codeBook xmlns="ddi:codebook:2_5">
<stdyDscr><citReq>Cite us</citReq></stdyDscr>
<fileDscr><fileTxt><fileName>x_01.dat</fileName></fileTxt></fileDscr>
<dataDscr>
<var name="SERIAL" dcml="0"><location StartPos="1" EndPos="8"/><varFormat type="numeric"/></var>
<var name="PERWT" dcml="2"><location StartPos="9" EndPos="14"/><varFormat type="numeric"/></var>
<var name="SEX"><location StartPos="15" width="1"/>
<catgry><catValu>2</catValu><labl>Female</labl></catgry></var>
<var name="PLACE"><location StartPos="16" EndPos="19"/><varFormat type="character"/></var>
</dataDscr></codeBook>"""
FIXED = b"000000100100502\xc5by\r\n000000000000051007 \r\n"


@pytest.fixture
def prepared(tmp_path):
    def run(files, given=None, **options):
        for name, content in files.items():
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return prepare([tmp_path / name for name in given or files], tmp_path / "work", EXPECTED, **options)

    return run


@pytest.fixture
def large(monkeypatch):
    """The lines of a file whose middle is not looked at."""
    monkeypatch.setattr(delimited, "ALWAYS_CHECKED_BYTES", 1000)
    return [b"household,sex,age,place", *(b'%d,F,30,"Town, East"' % row for row in range(12_000))]


def scanned(table):
    return duckdb.connect().execute(f"SELECT COLUMNS(*)::VARCHAR FROM {table.scan}").fetchall()


def test_a_large_clean_file_is_not_copied(prepared, large, tmp_path):
    [table] = prepared({"it's [a].csv": b"\xef\xbb\xbf" + b"\r\n".join(large) + b"\r\n"})
    assert table.path == tmp_path / "it's [a].csv"
    assert not (tmp_path / "work").exists()
    assert scanned(table) == [(str(row), "F", "30", "Town, East") for row in range(12_000)]
    assert table.row_numbers([0, 11_999]) == [2, 12_001]


def test_empty_lines_deep_in_a_large_file_do_not_shift_row_numbers(prepared, large):
    large[9000:9000] = [b"", b""]
    [table] = prepared({"a.csv": b"\n".join(large)})
    assert not table.is_checked
    assert len(scanned(table)) == 12_000
    assert table.row_numbers([8998, 8999]) == [9000, 9003]


@pytest.mark.parametrize(
    ("line", "row"),
    [
        (b"x,M,5,\xc5by", ("x", "M", "5", "Åby")),
        (b"x,M,5", ("x", "M", "5", None)),
        (b'x,M,5,"Town', ("x", "M", "5", '"Town')),
        (b"x,M,5,Town\r", ("x", "M", "5", "Town")),
        (b"x,M,5,Town,East", None),
    ],
)
def test_a_fault_deep_in_a_large_file_is_refused_by_the_scan_and_then_mended(
    prepared, large, tmp_path, monkeypatch, line, row
):
    monkeypatch.setattr(delimited, "_has_faults", lambda *_: False)
    large.insert(9000, line)
    [table] = prepared({"a.csv": b"\n".join(large)})
    with pytest.raises(duckdb.Error):
        scanned(table)
    mended = repair(table, tmp_path / "work", EXPECTED)
    rows = scanned(mended)
    assert len(rows) == 12_000 + bool(row)
    assert [one for one in rows if one[0] == "x"] == ([row] if row else [])
    assert [skipped.row for skipped in mended.skipped if skipped.is_fault] == ([] if row else [9001])


@pytest.mark.parametrize("row", [9000, 12_001])
def test_a_total_in_a_large_file_is_no_person(prepared, large, row):
    [table] = prepared({"a.csv": b"\n".join([*large[:row], b"Total,,360000,", *large[row:]])})
    assert len(scanned(table)) == 12_000
    assert table.skipped_counts == {"total row": 1}


def test_ditto_marks_deep_in_a_large_file_swallow_no_rows(prepared, large):
    large[9000:9000] = [b'x,",5,Town', b'y,",6,Town']
    assert len(scanned(prepared({"a.csv": b"\n".join(large)})[0])) == 12_002


def test_every_row_is_scanned_or_counted(prepared):
    [table] = prepared(
        {"a.csv": "Census\n\nhousehold;sex;age\n1;F;30\n;;\nHigh Street\n2;M;4\nPage total;;2\n3;F;5"}
    )
    assert table.row_numbers(range(len(scanned(table)))) == [4, 7, 9]
    assert table.skipped_counts == {"title above the table": 1, "blank row": 2, "note": 1, "total row": 1}


@pytest.mark.parametrize("write", [pyreadstat.write_dta, pyreadstat.write_sav])
def test_stata_and_spss_keep_codes_labels_and_long_identifiers(write, tmp_path, monkeypatch):
    monkeypatch.setattr(columnar, "_CELLS_AT_A_TIME", 3)
    write(
        PEOPLE.astype({"household": float}),
        str(tmp_path / "a"),
        variable_value_labels={"sex": {1: "Male", 2: "Female"}},
    )
    [table] = prepare(tmp_path / "a", tmp_path / "work")
    assert scanned(table) == [("12345678901", "1", "40"), ("12345678901", "2", "38.5"), ("7", "2", None)]
    assert table.value_labels == {"sex": {"1": "Male", "2": "Female"}}


def test_parquet_is_not_copied(prepared, tmp_path):
    [table] = prepared({"a.parquet": PEOPLE.to_parquet()})
    assert table.path == tmp_path / "a.parquet"
    assert table.sample[2] == ["7", "2", ""]
    assert len(scanned(table)) == 3


@pytest.mark.parametrize("given", [["x_01.dat.gz"], ["x_01.xml"], ["x_01.xml", "x_01.dat.gz"], ["both.zip"]])
def test_fixed_width_data_meet_their_code_book(prepared, tmp_path, given):
    files = {"x_01.dat.gz": gzip.compress(FIXED), "x_01.xml": DDI}
    with zipfile.ZipFile(tmp_path / "both.zip", "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    [table] = prepared(files, given)
    assert scanned(table) == [("10", "100.50", "2", "Åby"), ("0", "0.05", "1", "007")]
    assert (table.value_labels, table.about) == ({"SEX": {"2": "Female"}}, {"citation": "Cite us"})


def test_each_sheet_with_a_census_is_read_and_the_others_are_named(prepared):
    files = {
        "a.xlsx": xlsx_bytes(
            {"Notes": [["About"], ["x"]], "East": [[], [], *GRID], "West": GRID, "Blank": []}
        )
    }
    east, west = prepared(files)
    assert scanned(east) == scanned(west) == [("1", "F", "30"), ("1", "M", "2")]
    assert east.row_numbers([0]) == [4]
    assert "sheet 'Notes'" in east.notes[0]
    assert len(prepared(files, options=ReadOptions(sheet="west"))) == 1


def test_opendocument_is_read(prepared, tmp_path):
    cell = '<t:table-cell office:value-type="string"><text:p>{}</text:p></t:table-cell>'.replace(
        "t:t", "table:t"
    )
    rows = "".join(f"<table:table-row>{''.join(map(cell.format, row))}</table:table-row>" for row in GRID)
    with zipfile.ZipFile(tmp_path / "a.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest></manifest:manifest>")
        archive.writestr(
            "content.xml",
            f'<office:spreadsheet><table:table table:name="a">{rows}</table:table></office:spreadsheet>',
        )
    assert scanned(prepared({}, ["a.ods"])[0]) == [("1", "F", "30"), ("1", "M", "2")]


def test_zip_entries_are_never_paths(prepared, tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("../escaped.csv", "household,sex,age\n1,F,30")
        archive.writestr("README.md", "Hello")
    [table] = prepared({}, ["a.zip"])
    assert table.path.parent == tmp_path / "work"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.zip", "work"]
    assert "README.md" in table.notes[0]


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"x_01.dat": FIXED}, "Give its DDI code book"),
        ({"x_01.xml": DDI}, "only a code book"),
        ({"x_01.dat": FIXED + b"0000", "x_01.xml": DDI}, "row 3, has 4 characters"),
        ({"x_01.dat": FIXED, "x_01.xml": DDI[:-40]}, "not a whole DDI"),
        ({"a.parquet": PEOPLE.to_parquet()[:-9]}, "cannot be read as Parquet"),
        ({"a.dta": b"<stata_dta><header>"}, "cannot be read as a Stata file"),
        ({"a.csv": "household,sex,age\n"}, "no rows"),
        ({"a.csv.gz": gzip.compress(b"a,b\n" * 600_000)}, "limit of 2 MB"),
        ({"a.csv": "a" * 1_500_000}, "a line of over"),
        ({"a.gz": gzip.compress(gzip.compress(gzip.compress(b"a,b\n1,2")))}, "too many times"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_is_refused_with_its_cause(prepared, files, cause):
    with pytest.raises(InputError, match=cause):
        prepared(files, limits=replace(LIMITS, unpacked_bytes=2_000_000))
