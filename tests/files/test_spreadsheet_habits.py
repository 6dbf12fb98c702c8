import datetime
import io
import zipfile

import pytest
import xlsxwriter
from python_calamine import CalamineWorkbook

from data.files.containers import UnpackedFile
from data.files.dates import typed_pair, undated_fraction
from data.files.limits import LIMITS
from data.files.prepare import prepare
from data.files.stray_cells import without_stray_cells
from data.tables.small import parse_table
from estimators.errors import InputError

EXPECTED = ("parish", "sex", "age", "age m", "age f", "relation to head", "age last birthday")
ROWS = [["Parish", "Sex", "Age"], ["Alby", "M", 30], [None, "F", 28], [None, "F", 2], ["Brede", "F", 61]]


def workbook(path, change):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet("1881")
        for at, row in enumerate(ROWS):
            sheet.write_row(2 + at, 1, row)
        change(sheet)
    return prepare(path, path.parent / "work", EXPECTED)[0]


def test_a_merged_cell_belongs_to_each_of_its_rows_and_a_merged_title_stays_one(tmp_path):
    def merge(sheet):
        sheet.merge_range("B1:D1", "The census of 1881")
        sheet.merge_range("B4:B6", "Alby")

    table = workbook(tmp_path / "a.xlsx", merge)
    assert [row[0] for row in table.sample] == ["Alby", "Alby", "Alby", "Brede"]
    assert (table.columns, table.sheet) == (("Parish", "Sex", "Age"), "1881")


@pytest.mark.parametrize("cell", ["AT1048576", "XFD2", "B900000", "XFD1048576"])
def test_a_far_cell_is_named_and_does_not_stretch_the_sheet(tmp_path, cell):
    path = tmp_path / "a.xlsx"
    table = workbook(path, lambda sheet: sheet.write(cell, "x"))
    assert len(table.sample) == 4
    assert cell in table.notes[0]
    content, _ = without_stray_cells(UnpackedFile("a", path, "workbook"), LIMITS)
    assert CalamineWorkbook.from_filelike(io.BytesIO(content.read())).get_sheet_by_index(0).end == (6, 3)


def test_a_cell_beside_the_table_is_a_note(tmp_path):
    table = workbook(tmp_path / "a.xlsx", lambda sheet: sheet.write("H12", 7))
    assert (len(table.sample), table.skipped_counts["note"]) == (4, 1)


def test_rows_far_below_are_still_read(tmp_path):
    table = workbook(tmp_path / "a.xlsx", lambda sheet: sheet.write_row("B5000", ["Cole", "M", 4]))
    assert table.row_numbers([4]) == [5000]


@pytest.mark.parametrize(
    ("headings", "columns"),
    [
        ("Parish,Relation,Age,\n,,M,F", "Parish,Relation,Age M,Age F"),
        ("Parish,Relation,Age,\nParish,Relation,M,F", "Parish,Relation,Age M,Age F"),
        (",,Age,\nParish,Relation,M,F", "Parish,Relation,Age M,Age F"),
        ("Parish,Relation,Age,Age\n,,M,F", "Parish,Relation,Age M,Age F"),
        (
            "Parish,Relation,Age last,Rooms\n,to head,birthday,",
            "Parish,Relation to head,Age last birthday,Rooms",
        ),
        (
            ",Relation,Age last,\nParish,to head,birthday,Rooms",
            "Parish,Relation to head,Age last birthday,Rooms",
        ),
        (
            "Parish,Relation,Age,Rooms\nname,to head,years,held",
            "Parish (name),Relation to head,Age (years),Rooms held",
        ),
        ("Place,Person,,\nParish,Relation,Age,Rooms", "Parish,Relation,Age,Rooms"),
        ("Parish,Relation,Age,Rooms\n(1),(2),(3),(4)", "Parish,Relation,Age,Rooms"),
    ],
)
def test_headings_over_two_rows_are_joined(headings, columns):
    table = parse_table(f"{headings}\nAlby,Head,30,\nAlby,Wife,,28\nAlby,Son,3,\nAlby,Daur,,1", "t", EXPECTED)
    assert (",".join(table.columns), table.row_numbers) == (columns, [3, 4, 5, 6])


def test_a_first_person_with_no_figures_is_no_heading():
    table = parse_table("Parish,Sex,Age\nAlby,M,unknown\nAlby,F,28\nAlby,M,3", "t", EXPECTED)
    assert len(table.rows) == 3


@pytest.mark.parametrize(
    ("first", "again", "row"),
    [
        ("Parish,Name,Age M,Age F", "Parish,Name,Age F,Age M", "Brede,Ann,28,"),
        ("Parish,Name,Age M,Age F", "AGE F,name,Parish", "28,Ann,Brede"),
        ("Parish,Name,Age M,Age F", "Parish,Folio,Name,Age M,Age F", "Brede,7,Ann,,28"),
        ("Parish,Name,Age,\n,,M,F", "Parish,Name,Age,\n,,F,M", "Brede,Ann,28,"),
    ],
)
def test_rows_follow_the_headings_last_given(first, again, row):
    table = parse_table(f"{first}\nAlby,Tom,30,\nAlby,Sam,3,\n{again}\n{row}", "t", EXPECTED)
    named = [dict(zip(table.columns, cells, strict=True)) for cells in table.rows]
    assert [(one["Parish"], one["Name"], one["Age M"], one["Age F"]) for one in named] == [
        ("Alby", "Tom", "30", ""),
        ("Alby", "Sam", "3", ""),
        ("Brede", "Ann", "", "28"),
    ]
    assert "gives the headings again" in table.notes[0]


def test_headings_given_again_with_another_word_are_refused():
    with pytest.raises(InputError, match="row 3, gives the headings again, but with Born in place of Age"):
        parse_table("Parish,Sex,Age\nAlby,M,30\nParish,Sex,Born\nBrede,F,1850", "t", EXPECTED)


@pytest.mark.parametrize("form", ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d-%b", "%d.%m.", "%d. %b", "%b %d"])
@pytest.mark.parametrize("months", range(1, 12))
def test_months_of_age_come_back_from_a_date_in_any_form(form, months):
    for date in (datetime.date(2024, 12, months), datetime.date(2024, months, 12)):
        assert undated_fraction(date.strftime(form)) == f"{months}/12"
        assert undated_fraction(str((date - datetime.date(1899, 12, 30)).days)) == f"{months}/12"


@pytest.mark.parametrize("text", ["3.12", "3/12", "40", "1850-12-03", "17/08/2024", "7 months", "9 dec 1880"])
def test_other_ages_and_dates_are_no_fractions(text):
    assert undated_fraction(text) is None


@pytest.mark.parametrize(
    ("text", "pair"),
    [("05-Sep", (5, 9)), ("2024-05-09", (5, 9)), ("Oct-14", (10, 14)), ("2014-10-01", (10, 14))],
)
def test_age_groups_come_back_from_dates(text, pair):
    assert typed_pair(text) == pair


def test_a_far_cell_does_not_stretch_an_opendocument_sheet(tmp_path):
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'.format
    rows = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in ROWS[:2])
    gap = '<table:table-cell table:number-columns-repeated="45"/>'
    rows += f'<table:table-row table:number-rows-repeated="1048000">{gap}</table:table-row>'
    rows += f"<table:table-row>{gap}{cell('x')}</table:table-row>"
    with zipfile.ZipFile(tmp_path / "a.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest></manifest:manifest>")
        sheet = f'<table:table table:name="a">{rows}</table:table>'
        archive.writestr("content.xml", f"<office:spreadsheet>{sheet}</office:spreadsheet>")
    [table] = prepare(tmp_path / "a.ods", tmp_path / "work", EXPECTED)
    assert (len(table.sample), table.lines, table.skipped_counts["note"]) == (1, 4, 1)
