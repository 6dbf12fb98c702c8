"""Each line of a file is a row of the scan or is counted as something else, whichever way it is read."""

import random

import duckdb
import pytest

from data.files import delimited
from data.files.grid import CONTINUED
from data.files.limits import Limits
from data.files.options import ReadOptions
from data.files.prepare import prepare, repair
from estimators.errors import InputError

HEADINGS = "household|sex|age|occupation|place"
EXPECTED = HEADINGS.split("|")
FAULTS = [
    "",
    "||||",
    "-|-|-|-|-",
    "Total||31||",
    "Source: the census",
    "High Street",
    HEADINGS,
    '7|F|3|"BOOTS AT INN|Alby',
    '7|F|3|NAILS 3"|Alby',
    '7|"|3|"|"',
    '7|F|3|"two\nlines"|Alby',
    '7|F|3|"a|b"|Alby',
    '7|F|3|"a|b"',
    "7|F|3",
    "7|F|3|x|Alby||",
    "7|F|3|x|Alby|surplus",
    " 7 | F |3|Væver|A\u030aby\xa0",
    "7|F|3|x\ty|Alby ",
    "7|F|3|x\u2003y|Alby",
    '7|""|3|"a""b"|"St  Mary"',
    "7|F|3|x|Total",
    "7||||",
]


def people(count):
    return [f"{row}|F|{row % 80}|Weaver|Alby" for row in range(count)]


def scanned(table):
    rows = duckdb.connect().execute(f"FROM {table.scan}").fetchall()
    return [tuple((cell or "").strip() for cell in row) for row in rows]


@pytest.fixture
def read(tmp_path):
    def run(lines, **options):
        (tmp_path / "a.txt").write_text("\n".join(lines), encoding="utf-8")
        return prepare(tmp_path / "a.txt", tmp_path / "work", EXPECTED, **options)[0]

    return run


@pytest.mark.parametrize(("seed", "separator"), [(0, "|"), (1, "|"), (0, "  ")])
def test_faults_anywhere_lose_no_line_and_nobody(read, seed, separator):
    draw, lines = random.Random(seed), people(6000)
    faults = [fault for fault in FAULTS if seed % 2 or fault != HEADINGS]
    for _ in range(draw.choice([30, 1000])):
        lines.insert(draw.randrange(300, len(lines)), draw.choice(faults))
    text = ["Census", *(line.replace("|", separator) for line in [HEADINGS, *lines])]
    table = read(text, limits=Limits(line_characters=9000))  # So that it is decoded in many blocks.
    rows = scanned(table)
    assert {row[0] for row in rows} >= set(map(str, range(6000)))
    assert table.lines == 2 + sum(1 + line.count("\n") for line in lines)
    assert table.accounts_for(len(rows))


@pytest.mark.parametrize("between", ["|", "||", "|||"])
@pytest.mark.parametrize("tables", [2, 3])
def test_tables_side_by_side_are_each_read(tmp_path, between, tables):
    lines = [between.join([line] * tables) for line in [HEADINGS, *people(9)]]
    (tmp_path / "a.txt").write_text("\n".join(["Census", *lines, people(10)[-1]]))
    found = prepare(tmp_path / "a.txt", tmp_path / "work", EXPECTED)
    assert [len(scanned(table)) for table in found] == [10] + [9] * (tables - 1)
    assert [table.row_numbers([0]) for table in found] == [[3]] * tables
    assert all(table.accounts_for(len(scanned(table))) for table in found)


@pytest.mark.parametrize("before", [0, 400, 499])
def test_the_limit_on_a_line_holds_wherever_the_line_begins(read, before):
    lines, limits = [HEADINGS, "1|F|3|x|" + "y" * before], Limits(line_characters=1000)
    assert read([*lines, "1|F|3|x|".ljust(1000, "y"), *people(1)], limits=limits).lines == 4
    with pytest.raises(InputError, match="over 1,000 characters"):
        read([*lines, "1|F|3|x|".ljust(1001, "y"), *people(1)], limits=limits)


@pytest.mark.parametrize("apart", [1, 2, 40, 3000])
@pytest.mark.parametrize("closing", ['y|M|6|NAILS 3"|Alby', 'y|M"|6|Nailer|Alby', 'y|M|6|Nailer|Alby"'])
def test_lone_quotation_marks_lose_nobody(read, tmp_path, monkeypatch, apart, closing):
    monkeypatch.setattr(delimited, "ALWAYS_CHECKED_BYTES", 1000)
    monkeypatch.setattr(delimited, "_has_faults", lambda *_: False)
    lines = people(12_000)
    lines[7000], lines[7000 + apart] = 'x|M|5|"BOOTS|Alby', closing
    table = read([HEADINGS, *lines])
    assert not table.is_checked
    assert table.accounts_for(12_000)
    assert not table.accounts_for(12_000 - apart)
    mended = repair(table, tmp_path / "work", EXPECTED)
    assert [row[0] for row in scanned(mended)] == [line.partition("|")[0] for line in lines]


@pytest.mark.parametrize("line", [b"x|M|5", b"x|M|5|a|b|c", b'x|M|5|"a|b', b"x|M|5|V\xe6ver|b"])
def test_a_fault_deep_in_a_large_file_is_found_before_any_scan(tmp_path, monkeypatch, line):
    monkeypatch.setattr(delimited, "ALWAYS_CHECKED_BYTES", 1000)
    rows = "\n".join(people(9000)).encode()
    (tmp_path / "a.txt").write_bytes(b"\n".join([HEADINGS.encode(), rows, line, rows]))
    [table] = prepare(tmp_path / "a.txt", tmp_path / "work", EXPECTED)
    assert table.is_checked
    assert table.accounts_for(len(scanned(table)))


def test_a_cell_over_two_lines_is_counted(read):
    table = read([HEADINGS, '1|F|3|"two', 'lines"|Alby', *people(3)])
    assert (table.lines, table.skipped_counts) == (6, {CONTINUED: 1})


def test_headings_deep_in_a_large_file_are_followed(read, monkeypatch):
    monkeypatch.setattr(delimited, "ALWAYS_CHECKED_BYTES", 1000)
    turned = ["|".join(line.split("|")[::-1]) for line in [HEADINGS, *people(2000)]]
    table = read([HEADINGS, *people(9000), *turned])
    assert scanned(table) == [tuple(line.split("|")) for line in people(9000) + people(2000)]


def test_ditto_marks_in_columns_aligned_by_spaces_are_cells(read):
    lines = [
        line.replace("|", "  ") for line in [HEADINGS, *people(9), '9|"|3|"|"', '9|F|4|"Boot maker"|Alby']
    ]
    assert scanned(read(lines))[-2:] == [("9", '"', "3", '"', '"'), ("9", "F", "4", "Boot maker", "Alby")]


@pytest.mark.parametrize("alignment", ["<<<<<", ">>>>>", "><><<"])
@pytest.mark.parametrize("whole_rows", [5, 1500])
def test_a_blank_or_two_words_in_aligned_columns_shift_nothing(read, alignment, whole_rows):
    odd = [
        "7||3|Weaver|Alby",
        "123456|F||Weaver|",
        "7|F||Boot maker|Alby",
        "7|F|3|Nailer|St Mary",
        "|M|30||Alby",
    ]
    rows = [tuple(line.split("|")) for line in [HEADINGS, *people(whole_rows), *odd, *people(20), *odd]]
    lines = [" ".join(f"{cell:{side}12}" for cell, side in zip(row, alignment, strict=True)) for row in rows]
    table = read(["Census of the parish of Alby", *lines])
    assert (scanned(table), table.notes) == (rows[1:], ())


def test_a_cell_that_overflows_its_column_pushes_nothing_out_of_place(read):
    rows = [
        tuple(line.split("|")) for line in [HEADINGS, *people(9), "7|Femaleorsoitseemsfromthename|3|x|Alby"]
    ]
    assert scanned(read([" ".join(f"{cell:10}" for cell in row) for row in rows])) == rows[1:]


def test_a_short_row_that_spaces_cannot_place_is_warned_of(read):
    table = read([line.replace("|", " ") for line in [HEADINGS, *people(9), "7|3|Weaver|Alby"]])
    assert len(table.notes) == 1 and "row 11, is the first with fewer cells" in table.notes[0]


def test_unnamed_columns_go_where_the_layout_knows_them_to_be(read):
    lines = [HEADINGS, *(line.replace("|Weaver", "|||Weaver") for line in people(9))]
    table = read(lines, options=ReadOptions(unnamed_after=("Age",)))
    assert table.columns == ("household", "sex", "age", "column 4", "column 5", "occupation", "place")
    assert "after 'age'" in table.notes[0]
    with pytest.raises(InputError, match="7 cells in its rows under 5 headings"):
        read(lines)


def test_row_names_as_r_writes_them_shift_nothing(read):
    table = read([HEADINGS, *(f"{number}|{line}" for number, line in enumerate(people(9), start=1))])
    assert table.columns[1:] == tuple(EXPECTED)
