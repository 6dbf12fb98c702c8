import gzip
import io
import zipfile
from contextlib import suppress

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from data.files.numbers import NumberError, parse_number
from data.files.options import ReadOptions
from data.files.spreadsheets import xlsx_bytes
from data.tables.small import Upload, parse_table, read_table
from estimators.errors import InputError

CLEAN = "parish,women,rate\nSøften,1234,0.5\nÅby,987,12.25\nHasle,15000,3\n"
TRUTH = [("Søften", 1234, 0.5), ("Åby", 987, 12.25), ("Hasle", 15000, 3)]
GRID = [["parish", "women", "rate"], *map(list, TRUTH)]


def zipped(entries):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, data in entries.items():
            archive.writestr(name, data)
    return content.getvalue()


def figures(content, **options):
    content = content.encode() if isinstance(content, str) else content
    table = read_table(Upload("t.csv", content), ["parish", "women", "rate"], ReadOptions(**options))
    parish, women, rate = (table.find(name) for name in ("parish", "women", "rate"))
    return [
        (table.text(i, parish), table.number(i, women), table.number(i, rate)) for i in range(len(table.rows))
    ]


SAVED_AS = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
    **{name: CLEAN.encode(name) for name in ("cp1252", "cp850", "mac_roman")},
    "one stray byte": CLEAN.encode().replace("Å".encode(), b"\xc5"),
    "decomposed accents": CLEAN.replace("Å", "A\u030a"),
    "old Mac lines": CLEAN.replace("\n", "\r"),
    "mixed lines": CLEAN.replace("\n", "\r\n", 2),
    "semicolons": "parish;women;rate\nSøften;1.234;0,5\nÅby;987;12,25\nHasle;15.000;3\n",
    "sep line": "sep=|\n" + CLEAN.replace(",", "|"),
    "tabs and spaced thousands": "parish\twomen\trate\nSøften\t1\xa0234\t0,5\nÅby\t987\t12,25\nHasle\t15 "
    "000\t3",
    "quoted thousands": 'parish,women,rate\nSøften,"1,234",0.5\nÅby,987,12.25\nHasle, "15,000" ,3\n',
    "aligned": CLEAN.replace(",", "   "),
    "markdown": "|parish|women|rate|\n|---|--:|--:|\n|Søften|1234|0.5|\n|Åby|987|12.25|\n|Hasle|15000|3|",
    "titles and totals": f"Women, by parish, 1801\n\nExported,2024-01-05\n{CLEAN},,\nTOTAL,17221,\nSource: "
    "a, b",
    "units": CLEAN.replace("rate\n", "Rate (per 1000) \n,(number),-\n"),
    "repeated headings": CLEAN.replace("Hasle", "parish,women,rate\nHasle"),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "gzip": gzip.compress(CLEAN.encode()),
    "zip": zipped({"README.txt": "Read me", "__MACOSX/._t.csv": "\0\0", "a/t.csv": CLEAN}),
    "workbook": xlsx_bytes({"Notes": [["About"], ["Counts"]], "Data": [[], *([None, *row] for row in GRID)]}),
    "parquet": pd.DataFrame(TRUTH, columns=GRID[0]).to_parquet(),
}


@pytest.mark.parametrize("way", SAVED_AS)
def test_every_way_of_saving_gives_the_same_table(way):
    assert figures(SAVED_AS[way]) == TRUTH


@pytest.mark.parametrize(
    ("word", "page"), [("Łęczyca", "cp1250"), ("Тверь", "cp1251"), ("O’Néill", "cp1252")]
)
def test_code_pages_are_told_apart_and_the_guess_is_reported(word, page):
    table = read_table(Upload("t.csv", f"parish,women\n{word},3\n".encode(page)))
    assert table.rows == [[word, "3"]]
    assert page in table.notes[0]
    assert word not in table.notes[0]


def test_skipped_rows_are_listed_and_the_rest_keep_their_numbers():
    table = parse_table("Births\n\nyear,births\n1801,5\n\n1802,7\nTotal,12", "t", ["year", "births"])
    assert table.row_numbers == [4, 6]
    assert [(row.row, row.reason) for row in table.skipped] == [
        (1, "title above the table"),
        (7, "total row"),
    ]


def test_a_doubtful_number_is_refused_until_the_mark_is_stated():
    text = "parish;women;rate\nA;1.234;2\nB;2.500;3\n"
    with pytest.raises(InputError, match=r"t.csv, row 2, column 'women': '1.234' could mean 1234"):
        figures(text)
    assert figures(text, decimal=",")[0][1] == 1234
    assert figures(text, decimal=".")[0][1] == 1.234


@pytest.mark.parametrize(
    "save",
    [lambda rows: xlsx_bytes({"a": rows}), lambda rows: "\n".join(",".join(map(str, row)) for row in rows)],
)
def test_three_decimal_places_are_not_taken_for_thousands(save):
    assert [row[1] for row in figures(save([GRID[0], ["A", 1.234, 1], ["B", 100, 1]]))] == [1.234, 100]


def test_ditto_marks_and_stray_quotes_swallow_no_rows():
    text = 'a,b,c\n1,Smith,x\n2,",y\n3,",z\n4,","\n5,"Big Tom,w\n6,"two\nlines",v\n7,Jones,u'
    assert [row[1] for row in parse_table(text, "t").rows] == [
        "Smith",
        *'"""',
        '"Big Tom',
        "two lines",
        "Jones",
    ]


def test_a_heading_that_spans_two_columns_is_joined_to_theirs():
    table = parse_table(
        "Name,Age,,Trade\n,Males,Females,\nAnn,,30,Weaver\nTom,31,,Miner", "t", ["name", "age"]
    )
    assert table.columns == ("Name", "Age Males", "Age Females", "Trade")
    assert table.row_numbers == [3, 4]


def test_data_that_look_like_headings_stay_data():
    text = "Køn,Stand\n" + "Male,Married\nFemale,Single\n" * 5
    assert parse_table(text, "t", ["male", "married"]).columns == ("Køn", "Stand")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        ("parish,women,rate\n", "no rows"),
        (CLEAN + "Hasle, East,3,4\n", "row 5, has 4 cells under 3 headings"),
        (CLEAN.replace("987", "about 987"), "row 3, column 'women': 'about 987' is not a number"),
        ("parish,women,Women,rate\nA,1,2,3", "more than one column that could be 'women'"),
        (b"%PDF-1.7 ...", "not a table in a known format"),
        (bytes(range(256)) * 9, "not a table in a known format"),
        (gzip.compress(CLEAN.encode())[:-12], "cut short"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "cannot be read as a workbook"),
        (",".join("c" * 2001) + "\n1", "2,001 columns"),
        (gzip.compress(bytes(21_000_000)), "limit of 20 MB"),
        (xlsx_bytes({"a": [*GRID, *[[]] * 30_000, [None] * 1500 + ["x"] * 30]}), "reaches cell"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_what_cannot_be_read_is_refused_with_its_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        figures(content)


@given(st.integers(0, 10**11), st.sampled_from([",.", ".,", " ,", "'.", "\u202f,"]))
def test_grouped_numbers_are_read_back(hundredths, marks):
    written = f"{hundredths / 100:,.2f}".translate(str.maketrans(",.", marks))
    assert parse_number(written, None) == hundredths / 100


@given(st.text() | st.text("0123456789.,-+e ’²٣"), st.sampled_from([".", ",", None]))
def test_any_text_gives_a_finite_number_or_a_refusal(text, decimal):
    with suppress(NumberError):
        number = parse_number(text, decimal)
        assert number is None or abs(number) < float("inf")


@given(st.binary() | st.text('a1,;\t" \n\r').map(str.encode))
def test_any_bytes_give_a_rectangle_or_a_refusal(content):
    with suppress(InputError):
        table = read_table(Upload("t", content))
        assert {len(row) for row in table.rows} == {len(table.columns)}


@given(
    st.lists(st.text('ab,;" \n', max_size=6).map(lambda text: f"x{text}y"), min_size=1, max_size=6),
    st.sampled_from(",;\t"),
)
def test_well_formed_csv_is_read_as_written(texts, separator):
    frame = pd.DataFrame({"id": range(len(texts)), "note": texts, "age": 7, "sex": "F"})
    table = parse_table(frame.to_csv(index=False, sep=separator), "t", frame.columns.tolist())
    assert [row[1].split() for row in table.rows] == [text.split() for text in texts]
