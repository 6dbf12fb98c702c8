import csv

import pytest
from selenium.webdriver.support.ui import Select
from typer.testing import CliRunner

from data.library import Library
from fertility_explorer.cli import app
from tests.browser import PHONE, serving
from tests.handmade import write_dataset
from tests.messy_census import ODD_WORD, messy_transcription
from tests.paths import CHECKS


@pytest.fixture
def library(tmp_path, visitor):
    with serving(Library(tmp_path / "library")) as visitor.site:
        yield tmp_path / "library"


def idle(visitor):
    visitor.wait_until(lambda: visitor.element("census-import").get_attribute("aria-busy") == "false")
    assert visitor.text("#import-error") == ""


def drop(visitor, path, role="census"):
    visitor.element(f"#{role}-files").send_keys(str(path))
    idle(visitor)


def click(visitor, selector, text=None):
    visitor.element(selector, text).click()
    idle(visitor)


def test_from_a_messy_transcription_to_the_right_curve(visitor, library, tmp_path):
    census = tmp_path / "St Mary 1911.csv"
    census.write_bytes(messy_transcription())
    visitor.open("/data")
    drop(visitor, census)
    assert "Zoë" in visitor.text("#sample")
    assert "age" in visitor.text("#table-problem")

    Select(visitor.element("#column-age-0")).select_by_value("Alder i år")
    # What is typed while the file is being read again must survive the redraw.
    visitor.element("#import-title").send_keys("St Mary's <parish>")
    idle(visitor)
    visitor.element("#meanings-marital_status summary", "1 not understood").click()
    Select(visitor.element(f"#meaning-marital_status-{ODD_WORD}")).select_by_value("married")
    drop(visitor, CHECKS / "life-table.csv", "life_table")
    visitor.open("/data")
    idle(visitor)
    visitor.resize(PHONE)
    assert visitor.run("return document.documentElement.scrollWidth") == PHONE[0]
    click(visitor, "#start-import")

    assert visitor.text(".headline").count("18,489") == 1
    assert "<b>old</b>" in visitor.text("#rejected")
    assert "St Mary's <parish>" in visitor.text("[data-name=st-mary-1911]")
    assert not any(path.is_file() and b"Quillfeather" in path.read_bytes() for path in library.rglob("*"))
    rejected = list(csv.DictReader(visitor.download("#download-rejected", "rejected-rows.csv").open()))
    lines = census.read_bytes().splitlines()
    assert [lines[int(row["row"]) - 1][:4] for row in rejected] == [b"9001", b"9002"]
    assert rejected[0]["text"] == "'=HYPERLINK(1)"
    settings = visitor.download("#download-settings", "import-settings.json")

    visitor.press("Open the result")
    with (CHECKS / "expected.csv").open() as file:
        expected = [row for row in csv.DictReader(file) if not row["place_type"] and not row["social_class"]]
    tmfr20 = {row["variant"]: float(row["tmfr20"]) for row in expected}
    drawn = {variant: 5 * sum(curve["y"]) / 1000 for variant, curve in visitor.traces("curves").items()}
    assert drawn == pytest.approx(tmfr20, abs=1e-5)

    arguments = ["import", census, "--settings", settings, "--life-table", CHECKS / "life-table.csv"]
    CliRunner().invoke(
        app, [*map(str, arguments), "--library", str(tmp_path / "again")], catch_exceptions=False
    )
    again, first = (Library(folder).open("st-mary-1911") for folder in (tmp_path / "again", library))
    assert again.manifest.resources == first.manifest.resources


def test_a_dataset_is_downloaded_added_and_deleted(visitor, library):
    write_dataset(
        library / "mine", people=[{"year": 1901, "sex": "F", "age": 30, "status": "single", "n": 7}]
    )
    visitor.open("/data")
    drop(visitor, visitor.download("[data-name=mine] a[download]", "mine.zip"))
    assert "This name is in use" in visitor.text("#replace")
    visitor.element("#import-name").send_keys("-too")
    click(visitor, "#start-import")
    assert Library(library).open("mine-too").query("SELECT n FROM people").fetchall() == [(7,)]

    for answer, is_kept in (("Keep it", True), ("Delete it", False)):
        visitor.element("[data-name=mine] [data-ask]").click()
        visitor.element("dialog[open] button", answer).click()
        visitor.wait_until(lambda: not visitor.find_elements("dialog[open]"))
        assert (library / "mine").exists() == bool(visitor.find_elements("[data-name=mine]")) == is_kept


def test_words_met_late_can_be_corrected_and_cancelling_deletes_the_upload(visitor, library, tmp_path):
    census = tmp_path / "late 1901.csv"
    rows = [f"{number},F,30,{'single' if number < 1100 else ODD_WORD},head" for number in range(1101)]
    census.write_text("\n".join(["household,sex,age,marital_status,relationship", *rows]))
    visitor.open("/data")
    drop(visitor, census)
    assert ODD_WORD not in visitor.text("#import-form")
    click(visitor, "#start-import")
    click(visitor, "#import-again")
    drop(visitor, census)
    assert f"1 not understood: {ODD_WORD}" in visitor.text("#meanings-marital_status")

    visitor.element("#import-replace").click()
    visitor.element("#start-import").click()
    visitor.wait_until(visitor.element("#import-progress button").is_displayed)
    click(visitor, "#import-progress button")
    assert visitor.text("#import-panel") == ""
    assert [path.name for path in library.iterdir()] == ["late-1901"]


def test_a_read_only_server_offers_no_changes(visitor):
    visitor.open("/data")
    assert "read-only" in visitor.text("#block-add")
    assert not visitor.find_elements("input[type=file], [data-ask]")
    assert "Aarhus City Archives" in visitor.text("[data-name=aarhus]")
