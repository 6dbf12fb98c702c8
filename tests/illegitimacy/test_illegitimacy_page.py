import orjson
import pytest

from components.pages.illegitimacy.page import PAGE
from components.shell.address import Address
from components.shell.dashboard import create_dashboard, page_json
from data.library import Library
from data.published import goose
from data.selection import Selection
from data.tables.small import Upload
from fertility_explorer import attach_births, illegitimacy
from tests.browser import serving

COUNTS = "place,year,legitimate,illegitimate,married women,unmarried women\n"


def blocks(library, **settings):
    return {block.id: block for block in PAGE.view(library, Selection(**settings)).blocks}


def test_a_click_explains_a_place_and_filters_rank_what_is_left(visitor):
    visitor.open("/illegitimacy")
    assert "correlation is 0.81 across 28 places" in visitor.text("#block-scatter")
    assert "ranks 2nd by the rate of births outside marriage, and 9th by" in visitor.text("#block-answer")
    assert "88 against 106" in visitor.text("#block-why")
    assert visitor.table("groups")[0] == ["Hertfordshire", "7.3", "20.3", "274", "105"]
    visitor.click_point("scatter", "Straw-plait", visitor.traces("scatter")["Straw-plait"]["y"].index(11.4))
    assert "Why St Albans has a ratio of 11.4%" in visitor.text("#block-why")
    visitor.choose("straw", "Plaiting")
    visitor.choose("urban", "Urban")
    assert visitor.traces("ranks")["St Albans"]["y"] == [-2, -1]


def test_the_sandbox_starts_from_note_11_and_follows_its_sliders(visitor):
    visitor.open("/illegitimacy?tab=sandbox")
    assert visitor.traces("ratio")["The ratio"]["y"] == [10, 20]
    visitor.enter("unmarried_2", 400)
    assert visitor.traces("illegitimate-rate")["The rate"]["y"] == [50, 25]
    assert visitor.traces("ratio")["The ratio"]["y"] == [10, 20]


def test_an_impossible_entry_is_named_and_the_others_stay_as_typed(visitor):
    visitor.open("/illegitimacy?tab=own")
    visitor.type_in_grid("table", 1, 3, "101")
    visitor.type_in_grid("table", 2, 3, "999")
    assert "row 4, column 'illegitimate': 999 illegitimate births are more" in visitor.text("#block-table")
    visitor.type_in_grid("table", 2, 3, "92")
    assert [row[1] for row in visitor.table("places")[:3]] == ["16.9", "25.0", "25.0"]


def test_uploaded_births_are_attached_and_give_rates(visitor, vale, vale_births):
    with serving(Library(vale)) as visitor.site:
        visitor.open("/illegitimacy?tab=own&dataset=vale")
        with visitor.redrawing():
            visitor.find_element("#block-table input[type=file]").send_keys(str(vale_births))
        visitor.element("#attach-button").click()
        visitor.press("See its rates")
        assert visitor.traces("scatter")["Country"]["x"] == pytest.approx([50, 25])
        visitor.choose("place_type", "Country")
        assert visitor.table("groups")[0][:3] == ["All places", "13.3", "33.3"]


@pytest.mark.parametrize(
    ("origin", "read_only", "answer"),
    [
        ("http://localhost", False, "now has the births"),
        ("http://localhost:9", False, "own pages"),
        ("http://localhost", True, "read-only"),
    ],
)
def test_only_the_apps_own_pages_attach_to_a_writable_library(vale, vale_births, origin, read_only, answer):
    given = {"dataset": "vale", "table": vale_births.read_text()}
    body = {
        "output": "attach-result.children",
        "outputs": {"id": "attach-result", "property": "children"},
        "inputs": [
            {"id": name, "property": "n_clicks", "value": 1} for name in ("attach-button", "attach-replace")
        ],
        "state": [
            {"id": "attach-input", "property": "data", "value": given},
            {"id": "attach-name", "property": "value", "value": "vale"},
        ],
        "changedPropIds": ["attach-button.n_clicks"],
    }
    client = create_dashboard(Library(vale, read_only)).server.test_client()
    assert answer in client.post("/_dash-update-component", json=body, headers={"Origin": origin}).text
    assert (vale / "vale" / "registered_births.parquet").exists() == (answer == "now has the births")


def test_a_read_only_server_offers_no_attaching(vale, vale_births):
    shown = blocks(Library(vale, read_only=True), tab="own", births_table=vale_births.read_text())
    assert "read-only" in shown["attach"].notes[-1]


def test_the_page_and_the_api_agree_on_a_dataset(vale, vale_births):
    assert (
        "from 2.0% to 9.0%" in blocks(Library(vale), dataset="vale", births_from="dataset")["bounds"].summary
    )
    attach_births("vale", vale_births, library=vale)
    rows = blocks(Library(vale), dataset="vale", window=3, women_aged="15-49")["scatter"].rows.cells
    frame = illegitimacy(dataset="vale", window=3, ages="15-49", library=vale).query("level == 'place'")
    assert [row[2].upper for row in rows] == frame["illegitimate_rate_upper"].tolist()
    assert "R² is 1.00" in blocks(Library(vale), dataset="vale", tab="census")["unlinked"].summary


def test_the_national_series_is_drawn_whole(bundled):
    drawn = blocks(bundled, tab="series")["national"].plot["data"][0]
    assert dict(zip(drawn["x"], drawn["y"], strict=True)) == goose.national_ratio()


def test_an_upload_keeps_the_meaning_of_its_separators(bundled):
    upload = Upload("births.csv", b"place;births;illegitimate\nA;1.706;288\nB;1.000;12,5\n")
    shown = blocks(bundled, tab="own", births_table=PAGE.uploads["births_table"](upload))
    assert [row[1].value for row in shown["places"].rows.cells[:2]] == pytest.approx([100 * 288 / 1706, 1.25])


@pytest.mark.parametrize("tab", ["places", "series", "own"])
@pytest.mark.parametrize(
    "table",
    [
        COUNTS,
        COUNTS + "A,1851,0,0,,",
        COUNTS + "A,1851,0,0,5,5\nB,1852,0,0,5,5",
        COUNTS + "A,1851,9,0,50,50\nB,1851,0,3,50,50",
        COUNTS + "A,1851,9,1,,50\nB,1851,9,1,,50\nC,1851,9,1,50,",
        COUNTS + "All places,1851,9,1,50,50\n{0}<b>,1851,9,1,50,50\nC,1851,9,1,50,50",
        "place,ratio,illegitimate_rate,marital_rate\nA,0,0,0\nB,100,5,0",
        '"unclosed',
    ],
)
def test_awkward_tables_still_draw_a_page_and_stay_text(bundled, tab, table):
    address = Address.parse("/illegitimacy?" + Selection(tab=tab, births_table=table).to_query())
    assert orjson.loads(page_json(bundled, address))
    plots = [getattr(block, "plot", None) for block in address.view(bundled).blocks]
    assert plots
    assert b"<b>" not in orjson.dumps(
        [[t.get("hovertext") for t in p["data"]] + [p["layout"]] for p in plots if p]
    )
