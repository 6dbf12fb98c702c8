"""A published site in Chromium, from a folder and from a web host, beside the dashboard."""

import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from tests.browser import PHONE, serving
from tests.publishing.sites import HOSTILE, TINY
from tests.shell.test_every_page import serious_violations

_OPTIONS = "return [...document.querySelectorAll(`#control-${arguments[0]} option`)].map((one) => one.text)"


class _QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def hosted(published):
    handler = partial(_QuietHandler, directory=published.folder.parents[1])
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/a%20sub-path/parish/"
        server.shutdown()


@pytest.fixture
def reader(visitor, published):
    visitor.site = (published.folder / "index.html").as_uri()
    return visitor


def explore(visitor):
    """What a reader sees after each of the choices that a site must offer."""
    seen = []
    choices = {"year": "1901", "place_type": "Town", "social_class": "Merchants", "focus": "No correction"}
    for setting, label in choices.items():
        visitor.choose(setting, label)
        seen.append((visitor.text("#block-answer h2"), visitor.table("totals")))
    visitor.choose("social_class", "All")
    visitor.choose("compare", "Place")
    seen.append((visitor.table("totals"), visitor.traces("curves")["Country"]["y"]))
    return seen


def test_a_site_shows_the_dashboards_numbers_from_a_folder_and_from_a_sub_path(reader, hosted, library):
    in_folder = reader.site
    with serving(library) as reader.site:
        reader.open("/?dataset=parish")
        expected = explore(reader)
    for reader.site in (in_folder, hosted):
        reader.open("")
        assert explore(reader) == expected
        link = reader.driver.current_url
        reader.open(link.removeprefix(reader.site))
        assert reader.table("totals") == expected[-1][0]
    fetched = reader.run("return performance.getEntriesByType('resource').map((entry) => entry.name)")
    assert fetched and all(url.startswith(hosted) for url in fetched)


def test_a_reader_can_hold_a_group_equal(reader):
    reader.open("#/?compare=place_type")
    reader.choose("hold", "Social class")
    assert "social class held equal" in reader.text("#block-answer")
    assert reader.table("ratios")[0][0] == "Place type: Country (reference)"
    reader.choose("hold", "Nothing")
    assert "held equal" not in reader.text("#block-answer")


def test_the_working_the_tables_and_the_downloads(reader, published):
    reader.open("#/?compare=place_type")
    reader.click_point("curves", "Country", 2)
    assert "age 32" in reader.text("#block-lexis-births h2") and "Country" in reader.text(
        "#block-lexis-births"
    )
    with reader.redrawing():
        reader.driver.back()
    reader.press("Table", "#toggle-curves")
    assert reader.table("curves")[0][0] in ("Town", "Country") and "as_table" in reader.driver.current_url
    saved = reader.download("#block-totals [data-download=csv]", "totals.csv").read_text(encoding="utf-8-sig")
    assert published.tables(("/", "compare=place_type"))["totals"][1][1] in saved and "Source," in saved
    assert reader.download("#block-married [data-download=svg]", "married.svg").read_text().count("<path") > 2


def test_what_was_not_drawn_is_absent_and_a_link_to_it_says_so(reader):
    reader.open("#/?place_type=Country")
    assert "Merchants" not in reader.run(_OPTIONS, "social_class") and not reader.find_elements(
        "#control-dataset"
    )
    visible = [
        button.text for button in reader.find_elements("header a, .share > *") if button.is_displayed()
    ]
    assert "Copy link" in visible and not {"Data", "Save as report", "Pin to compare"} & set(visible)
    reader.open(f"#/?year=1901&area={TINY['area']}")
    assert "Area" in reader.text("#site-notice") and reader.driver.current_url.endswith("#/?year=1901")
    reader.open("#/constructor?__proto__=1&as_table=toString")
    assert "does not hold that page" in reader.text("#site-notice") and reader.table("totals")


def test_a_page_whose_first_section_is_absent_opens_with_no_warning(reader):
    reader.open("#/")
    for page in ("Illegitimacy", "Pyramids"):
        reader.press(page, "header a")
        assert not reader.find_elements("#site-notice") and "tab=census" in reader.driver.current_url


def test_areas_are_linked_and_their_names_stay_text(reader, hosted):
    reader.site = hosted  # From a folder, axe-core cannot fetch the style sheet.
    reader.open("")
    reader.press("Areas", "header a")
    reader.press(HOSTILE, "#block-area-table button")
    assert HOSTILE in reader.text("#block-area-curve") and not reader.find_elements("#page img")
    assert serious_violations(reader) == []
    reader.resize(PHONE)
    reader.wait_until(lambda: reader.run("return document.documentElement.scrollWidth") <= PHONE[0])


def test_a_lesson_runs_to_its_exercises(reader):
    reader.open("#/lessons")
    reader.press("Start", ".card a")
    for _ in range(20):
        if not reader.find_elements("#lesson-next"):
            break
        assert not reader.find_elements("#site-notice")
        reader.press(None, "#lesson-next")
    reader.element("#block-exercise-1 summary").click()
    assert reader.find_element("#block-exercise-1 details .quoted").is_displayed() and reader.text(
        "#block-recap"
    )
