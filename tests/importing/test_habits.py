"""A spreadsheet's habits: merged cells, ditto marks and the names of sheets."""

import pandas as pd
import pytest

from tests.importing.parish import parish, truth, written

ROWS = [
    row
    | {
        "Year": 1871 if row["Parish"] == "Alby" else 1881,
        "Religion": ("RC", "RC", "CofI")[row["Schedule"] % 3],
    }
    for row in parish(12, names=("Alby", "Brede"))
]
RELIGION = {"groups": {"religion": "Religion"}}


def repeats_as(mark, columns, rows=ROWS):
    return [
        row | {name: mark for name in columns if row[name] == above.get(name) != ""}
        for above, row in zip([{}, *rows], rows, strict=False)
    ]


@pytest.mark.parametrize(
    "rows",
    [
        repeats_as("", ("Parish", "Schedule", "Address", "Year", "Religion")),
        repeats_as("do", ROWS[0]),
        [
            row if row["Relation"] == "Head" else row | {"Parish": "", "Religion": "", "Year": ""}
            for row in ROWS
        ],
    ],
    ids=["merged", "ditto", "on the head's line"],
)
def test_what_is_written_once_holds_for_the_lines_below(run, rows):
    imported = run(written(rows), **RELIGION)
    assert imported.cross_tabs() == run(written(ROWS), **RELIGION).cross_tabs()
    assert imported.totals() == truth(ROWS)


def test_a_group_that_is_mostly_blank_is_not_spread_to_other_households(run):
    speakers = [row | {"Religion": "Quaker" if row["Schedule"] in (1, 5) else ""} for row in ROWS]
    for rows in (
        speakers,
        [row | ({} if row["Relation"] == "Head" else {"Religion": ""}) for row in speakers],
    ):
        imported = run(written(rows), **RELIGION)
        assert imported.rows("SELECT sum(n) FROM wives WHERE group_religion = 'Quaker'") == [(4,)]


def test_dittos_and_merged_cells_under_plain_headings(run):
    imported = run("""household,person,sex,age,marital_status,mother,area
        1,1,F,30,single,,Alby
        ,2,do,3,do,1,
        ,3,do,1,do,do,
        2,1,do,25,do,,Brede
        ,2,M,2,do,1,""")
    assert imported.rows("SELECT area, child_age, mother_age FROM children ORDER BY 2") == [
        ("Alby", 1, 30), ("Brede", 2, 25), ("Alby", 3, 30),
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("areas", "is_doubted"),
    [
        (["Mwanga"] * 4 + ["Same"] * 4, True),
        (["SAME"] * 4 + ["MWANGA"] * 4, True),
        (["Alby"] * 4 + ["Idem"] * 2 + ["Brede"] * 2, True),
        (["Alby", *["Same"] * 3, "Brede", *["Same"] * 3], False),
        (["Alby"] * 4 + ['""""'] * 4, False),
        (["Alby"] * 4 + ["do"] * 4, False),
    ],
)
def test_an_area_named_like_a_ditto_mark_is_not_merged_in_silence(run, areas, is_doubted):
    people = ["Head,Mar,M,35", "Wife,Mar,F,30"] * 4
    rows = [f"{area},{at // 2 + 1},{people[at]}" for at, area in enumerate(areas)]
    imported = run("\n".join(["Parish,Schedule,Relation,Condition,Sex,Age", *rows]))
    assert bool(imported.warns("in 'Parish' was read as a ditto mark")) == is_doubted


@pytest.mark.parametrize(
    ("sheets", "years", "areas"),
    [
        (("Alby 1871", "Brede census, 1881"), (1871, 1881), ("Alby", "Brede")),
        (("Census 1871", "Census 1881"), (1871, 1881), ()),
        (("Sheet1", "Page 2"), (1911,), ()),
    ],
)
def test_a_sheets_name_gives_what_its_columns_do_not(run, tmp_path, sheets, years, areas):
    with pd.ExcelWriter(tmp_path / "book.xlsx") as book:
        for sheet, (_, rows) in zip(sheets, pd.DataFrame(ROWS).groupby("Parish"), strict=True):
            rows.drop(columns=["Parish", "Year"]).to_excel(book, sheet_name=sheet, index=False)
    imported = run(tmp_path / "book.xlsx")
    assert (imported.dataset.years, imported.dataset.labels("area")) == (years, areas)
