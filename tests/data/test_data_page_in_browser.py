import csv

import numpy as np
import pytest
from selenium.webdriver.common.action_chains import ActionChains
from selenium.webdriver.support.ui import Select
from typer.testing import CliRunner

import fertility_explorer as fe
from data.library import Library
from estimators.own_children.variants import VARIANTS
from fertility_explorer.cli import app
from tests.browser import PHONE, serving
from tests.handmade import write_dataset
from tests.importing.parish import parish, written
from tests.library.parishes import census as grouped_census
from tests.library.sheets import map_of, sheet, wives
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
    # A redraw that is under way would replace the file box.
    visitor.wait_until(lambda: visitor.element("census-import").get_attribute("aria-busy") != "true")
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
    # What is typed while the file is being read again must survive the redraw, which replaces the box.
    visitor.run("document.querySelector('#import-title').focus()")
    ActionChains(visitor.driver).send_keys("St Mary's <parish>").perform()
    idle(visitor)
    visitor.element("#meanings-marital_status summary", "1 not understood").click()
    Select(visitor.element(f"#meaning-marital_status-{ODD_WORD}")).select_by_value("married")
    drop(visitor, CHECKS / "life-table.csv", "life_table")
    visitor.driver.refresh()
    visitor.settle()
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
    wife = next(csv.DictReader(visitor.download("#download-wives", "wives.csv").open()))
    assert (wife["age"], wife["husband_age"], wife["years_married"]) == ("39", "40", "16")
    settings = visitor.download("#download-settings", "import-settings.json")

    visitor.press("Open the result")
    with (CHECKS / "expected.csv").open() as file:
        expected = [row for row in csv.DictReader(file) if not row["place_type"] and not row["social_class"]]
    tmfr20 = {row["variant"]: float(row["tmfr20"]) for row in expected}
    curves = visitor.traces("curves")
    drawn = {variant: 5 * sum(curves[VARIANTS[variant].label]["y"]) / 1000 for variant in tmfr20}
    assert drawn == pytest.approx(tmfr20, abs=1e-5)

    arguments = ["import", census, "--settings", settings, "--life-table", CHECKS / "life-table.csv"]
    CliRunner().invoke(
        app, [*map(str, arguments), "--library", str(tmp_path / "again")], catch_exceptions=False
    )
    again, first = (Library(folder).open("st-mary-1911") for folder in (tmp_path / "again", library))
    assert again.manifest.resources == first.manifest.resources


WHILE_THE_FORM_IS_SENT = """
const importer = document.querySelector("census-import");
const [title, box] = ["import-title", "life_table-files"].map((id) => importer.part(id));
const enter = (control, change, type) =>
  Object.assign(control, change).dispatchEvent(new Event(type, { bubbles: true }));
const chosen = new DataTransfer();
chosen.items.add(new File([arguments[0]], "deaths.csv"));

enter(title, { value: "St" }, "input");
const redrawn = importer.submit("preview");
enter(title, { value: "St Mary" }, "input");
return redrawn.then(() => enter(box, { files: chosen.files }, "change"));
"""


def test_typing_and_a_file_dialog_outlast_a_redraw(visitor, library, tmp_path):
    census = tmp_path / "parish 1901.csv"
    census.write_text("household,sex,age,marital_status,relationship\n1,F,30,single,head")
    visitor.open("/data")
    drop(visitor, census)
    visitor.run(WHILE_THE_FORM_IS_SENT, (CHECKS / "life-table.csv").read_text())
    idle(visitor)
    assert visitor.element("#import-title").get_attribute("value") == "St Mary"
    assert "deaths.csv" in visitor.text("#import-form")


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

    for answer, is_kept in (("Keep it", True), ("Delete for good", False)):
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
    visitor.element("#mortality-none").click()
    click(visitor, "#start-import")
    click(visitor, "#import-again")
    drop(visitor, census)
    assert f"1 not understood: {ODD_WORD}" in visitor.text("#meanings-marital_status")

    visitor.run(
        "const it = document.querySelector('census-import'); it.part('start-import').click(); it.cancel()"
    )
    idle(visitor)
    assert (visitor.text("#import-panel"), visitor.text("#import-said")) == (
        "",
        "Cancelled, nothing changed.",
    )
    assert [path.name for path in library.iterdir()] == ["late-1901"]


def test_a_read_only_server_offers_no_changes(visitor):
    visitor.open("/data")
    assert "read-only" in visitor.text("#block-add")
    assert not visitor.find_elements("input[type=file], [data-ask]")
    assert "Aarhus City Archives" in visitor.text("[data-name=aarhus]")


def test_groups_are_chosen_tidied_and_added_to(visitor, library, tmp_path):
    frame = grouped_census().drop(columns=["area", "social_class"])[:1500]
    frame["Occupation"] = np.where(frame.household.astype(int) % 2, "Coal Hewer", "<i>Zzyx</i>")
    frame.to_csv(tmp_path / "cork.csv", index=False)
    visitor.open("/data")
    drop(visitor, tmp_path / "cork.csv")
    assert visitor.element("#mortality-census").is_selected()
    click(visitor, "#likely-religion")
    Select(visitor.element("#new-group")).select_by_value("Where born")
    idle(visitor)
    Select(visitor.element("#whose-where_born")).select_by_value("husband")
    click(visitor, "#start-import")

    assert "Coal Hewer Miners" in " ".join(visitor.text("#classed").split())
    assert "<i>Zzyx</i>" in visitor.text("#unclassed")
    Select(visitor.element("#unclassed select")).select_by_index(1)
    click(visitor, "#assign")
    assert "100.0%" in visitor.text(".headline") and not visitor.find_elements("#unclassed")

    visitor.element("#tidy-groups").click()
    visitor.element("[data-into='Roman Catholic']").click()
    visitor.wait_until(lambda: visitor.text("[data-into='Roman Catholic']") == "Merged")
    assert "R C" not in Library(library).open("cork").labels("religion")
    visitor.element("[name=compared-religion][value=Quaker]").click()
    visitor.element("#edit-author").send_keys("A. Historian")
    visitor.element("#edit-q5").send_keys("0.18")
    visitor.resize(PHONE)
    assert visitor.run("return document.documentElement.scrollWidth") == PHONE[0]
    visitor.element("#save-edit").click()
    visitor.wait_until(lambda: "per 1,000" in visitor.text("#edit-error"))
    assert ["400" in error for error in visitor.console_errors()] == [True]
    visitor.element("#edit-q5").clear()
    visitor.element("#edit-q5").send_keys("180\n")
    visitor.wait_until(lambda: not visitor.find_elements("#edit-form"))
    assert "A. Historian" in visitor.text("[data-name=cork]")

    frame.assign(year="1901").to_csv(tmp_path / "earlier.csv", index=False)
    click(visitor, "button", "Add another")
    drop(visitor, tmp_path / "earlier.csv")
    Select(visitor.element("#import-add_to")).select_by_value("cork")
    idle(visitor)
    visitor.element("#mortality-country").click()
    Select(visitor.element("#import-country")).select_by_visible_text("Ireland")
    idle(visitor)
    assert "borrowed" in visitor.text(".country-figure")
    click(visitor, "#start-import")
    assert "one census under two years" in visitor.text("#import-problem")
    assert Library(library).open("cork").years == (1911,)
    click(visitor, "#import-problem button", "That is as it should be")

    dataset = Library(library).open("cork")
    about = dataset.manifest
    assert dataset.labels("religion", 1901) == ("C of I", "Church of Ireland", "Quaker", "Roman Catholic")
    assert (about.compared, about.groups["where_born"].taken_from) == ({"religion": ["Quaker"]}, "husband")
    assert (about.mortality_details["1901"]["basis"], about.mortality_details["1911"]["q5"]) == (
        "country",
        0.18,
    )


def test_published_figures_dropped_as_a_census_go_to_the_panel_for_them(visitor, library, tmp_path):
    (tmp_path / "atlas.csv").write_text("CEN_1881,REGDIST,SUBDIST,TMFR,TFR\n1,A,Alpha,7.1,4.2\n")
    visitor.open("/data")
    drop(visitor, tmp_path / "atlas.csv")
    visitor.element("map-attach [data-step=import]").click()
    assert "/areas?dataset=atlas" in visitor.element("[data-name=atlas] a").get_attribute("href")


def test_a_question_is_answered_and_the_households_are_drawn_once(visitor, library, tmp_path):
    rows = parish(12)
    rows[1] |= {"Surname": "Quillfeather"}
    header, *lines = written(rows).splitlines()
    census = tmp_path / "parish 1901.csv"
    census.write_text("\n".join([f"Age,{header}", *(f"99,{line}" for line in lines)]))
    visitor.open("/data")
    drop(visitor, census)
    assert "Which holds age?" in visitor.text("#table-problem")
    assert "--map" not in visitor.text("#import-panel")
    click(visitor, "#table-problem button", "The second")
    visitor.element("#mortality-none").click()
    click(visitor, "#start-import")

    drawn = visitor.find_elements("#specimens figure")
    assert len(drawn) == 10
    assert "different surnames" in drawn[0].text
    assert "Quillfeather" in drawn[0].text
    children = sum(row["Schedule"] == 1 and row["Age"] < 15 for row in rows)
    ties = [len(drawn[0].find_elements("css selector", f"path.{kind}")) for kind in ("husband", "mother")]
    assert ties == [1, children]
    assert not any(path.is_file() and b"Quillfeather" in path.read_bytes() for path in library.rglob("*"))
    visitor.resize(PHONE)
    assert visitor.run("return document.documentElement.scrollWidth") == PHONE[0]
    visitor.driver.refresh()
    visitor.settle()
    idle(visitor)
    assert "is in your library" in visitor.text("#import-done")
    assert not visitor.find_elements("#specimens")


def test_work_outlasts_assigning_adding_and_deleting(visitor, library, tmp_path):
    first, second = sheet(tmp_path / "alby 1881.csv"), sheet(tmp_path / "alby 1891.csv", 8)
    name, card = "st-marys-alby", "[data-name=st-marys-alby]"
    visitor.open("/data")
    drop(visitor, first)
    visitor.element("#meanings-marital_status summary").click()
    Select(visitor.element("#meaning-marital_status-Joined")).select_by_value("married")
    idle(visitor)
    assert not visitor.find_elements("[name=mortality]:checked")
    visitor.element("#import-q5").send_keys("200")
    visitor.element("#import-name").clear()
    visitor.element("#import-name").send_keys("St Mary's, Alby")
    ActionChains(visitor.driver).double_click(visitor.element("#start-import")).perform()
    idle(visitor)
    assert "St Mary's, Alby" in visitor.text(f"{card} h3")

    fe.edit(name, title="Mine", q5=0.3, library=library)
    fe.attach_map(name, map_of(tmp_path / "map.geojson", "Alby"), library=library)
    visitor.press("Open the result")
    visitor.go("/data")
    idle(visitor)
    Select(visitor.element("#unclassed select")).select_by_index(1)
    click(visitor, "#assign")
    dataset = Library(library).open(name)
    assert (wives(library, name), dataset.manifest.title) == ({1881: [6, 6]}, "Mine")
    assert "shapes" in dataset.tables and dataset.manifest.mortality_details["1881"]["q5"] == 0.3

    click(visitor, f"{card} [data-add-to]")
    drop(visitor, sheet(second, 8, trade="Qqux"))
    visitor.element("#import-year").clear()
    visitor.element("#import-year").send_keys("1819")
    click(visitor, "#start-import")
    click(visitor, "#import-problem button", "It is 1891")
    assert wives(library, name) == {1881: [6, 6], 1891: [8, 4]}

    click(visitor, f"{card} [data-assigns]")
    assert "Drop alby 1891.csv here again" in visitor.text("#import-wanted")
    drop(visitor, second)
    Select(visitor.element("#unclassed select")).select_by_index(1)
    click(visitor, "#assign")
    assert wives(library, name) == {1881: [6, 6], 1891: [8, 8]}

    visitor.element(f"{card} [data-edit]").click()
    assert "300 per 1,000" in visitor.text("#mortality-in-use")
    visitor.element("#edit-remove-1881").click()
    visitor.element("#save-edit").click()
    visitor.wait_until(lambda: not visitor.find_elements("#edit-form"))
    assert "censuses (it had 1881, 1891)" in visitor.text(".last-change")
    visitor.element("[data-undo]").click()
    visitor.element(f"{card} .said p", "Undone")
    visitor.element(f"{card} .title-row [data-ask]").click()
    visitor.element("dialog[open] button", "Delete it").click()
    visitor.element(".deleted button", "Bring it back").click()
    visitor.wait_until(lambda: visitor.find_elements(f".dataset{card}"))
    assert wives(library, name) == {1881: [6, 6], 1891: [8, 8]}
