"""Links that would hold a worker if the work that they ask for were not bounded."""

from urllib.parse import quote

import pytest

from components.shell.address import Address
from components.shell.dashboard import page_json
from data.selection import SETTINGS, Selection
from data.selection.settings.declare import LONGEST_TABLE, MOST_TABLE_ROWS
from data.tables.small import parse_table
from estimators.errors import InputError

LONG = LONGEST_TABLE - 200
# For each table: the page that reads it, its headings, and a row that lacks its first cell.
TABLES = {
    "births_table": ("/illegitimacy?tab=own", "place,baptisms,illegitimate", ",100,5"),
    "pyramid_table": ("/pyramids?tab=own", "year,C,W", ",50,200"),
    "cohorts_table": (
        "/cohorts?tab=own",
        "age_at_marriage,cohort,duration,births,marriages",
        ",1939,1,23,100",
    ),
}
# Each would keep a pattern that backtracks busy for many minutes.
AWKWARD = {"spaces": "1" + " " * LONG + "x", "digits": "1" * LONG + "x", "brackets": "(" * LONG}


def test_every_table_is_tried():
    assert TABLES.keys() == {name for name, declared in SETTINGS.items() if declared.table}


@pytest.mark.parametrize("kind", AWKWARD)
@pytest.mark.parametrize("setting", TABLES)
def test_a_very_long_cell_or_heading_is_read(bundled, setting, kind):
    route, headings, row = TABLES[setting]
    for text in (f"{headings}\n{AWKWARD[kind]}{row}", f"{headings},{AWKWARD[kind]}\n1{row},1"):
        address = Address.parse(f"{route}#{setting}={quote(text)}")
        assert getattr(address.selection, setting) == text
        assert setting.encode() in page_json(bundled, address)


def test_short_rows_under_many_headings_are_refused():
    text = ",".join(f"column {number}" for number in range(1900)) + "\n1" * 20_000
    with pytest.raises(InputError, match="1,900 headings over a great many short rows"):
        parse_table(text, "Your table")


def test_a_table_of_too_many_rows_is_refused():
    assert Selection(births_table="1\n" * MOST_TABLE_ROWS).births_table
    with pytest.raises(InputError, match="more than 30,000 rows"):
        Selection(births_table="1\n" * (MOST_TABLE_ROWS + 1))
