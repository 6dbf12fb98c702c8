"""Typing, pasting and keeping a table of one's own."""

from urllib.parse import parse_qs, quote, urlsplit

import pytest
from selenium.webdriver.common.action_chains import ActionChains
from selenium.webdriver.common.keys import Keys

from components.pages import PAGES
from components.sharing.report import report_html
from components.shell.address import Address

BIRTHS = "place,year,births,illegitimate\nAlby,1851,100,5"
TABLES = {
    "/illegitimacy": ("births_table", BIRTHS),
    "/pyramids": ("pyramid_table", "place,C,W\nAlby,300,600"),
    "/cohorts": ("cohorts_table", "cohort,duration,births,marriages\n1900,1,30,100\n1900,2,40,"),
}


def address_of(route, query=""):
    setting, text = TABLES[route]
    return f"{route}?tab=own{query}#{setting}={quote(text)}"


def table_of(visitor):
    return next(iter(parse_qs(urlsplit(visitor.driver.current_url).fragment).values()), [""])[0].strip()


def paste(visitor, text, row=0, column=0):
    copy = """
        document.addEventListener("copy", (event) => {
            event.clipboardData.setData("text/plain", arguments[0]);
            event.preventDefault();
        }, { once: true });
    """
    visitor.element(f"#block-table [row-index='{row}'] [col-id='c{column}']").click()
    visitor.run(copy, text)
    with visitor.redrawing():
        ActionChains(visitor.driver).key_down(Keys.CONTROL).send_keys("cv").key_up(Keys.CONTROL).perform()


def test_ctrl_v_takes_a_whole_table_or_fills_cells_from_the_chosen_one(visitor):
    visitor.open("/illegitimacy?tab=own")
    paste(visitor, "place\tyear\tbirths\tillegitimate\r\nAlby\t1851\t100\t5\r\n")
    assert table_of(visitor) == BIRTHS
    paste(visitor, '"Bex,\nSt Mary"\t1851\t50\t10\r\n' + "Cray\t1851\t50\t5\r\n", row=1)
    assert table_of(visitor) == f'{BIRTHS}\n"Bex, St Mary",1851,50,10\nCray,1851,50,5'
    paste(visitor, "15\r\n", column=3)
    assert "15.0%" in visitor.text(".answer h2")

    with visitor.redrawing():
        visitor.element("#control-table_source input").send_keys("Alby's registers\n")
    assert "Source: Alby's registers" in visitor.text("#block-ratios")


@pytest.mark.parametrize("route", TABLES)
def test_nothing_but_forgetting_erases_a_kept_table(visitor, route):
    visitor.open(f"{route}?tab=own")
    visitor.type_in_grid("table", 0, 2, "77")
    earlier = table_of(visitor)
    visitor.type_in_grid("table", 1, 2, "78")
    mine = table_of(visitor)

    visitor.go(address_of(route))
    visitor.press("Back to the example")
    for typed in ("11", "12"):
        visitor.type_in_grid("table", 2, 2, typed)
    visitor.press("Back to the example")
    visitor.press("Start a blank table")

    assert len(visitor.find_elements("#kept-table > div")) == 3
    visitor.press("Open it", "#kept-table > :last-child button")
    assert table_of(visitor) == mine
    for version in (earlier, mine):
        visitor.press("Restore its previous version")
        assert table_of(visitor) == version

    visitor.run("window.confirm = () => true")
    visitor.press("Back to the example")
    for _ in range(3):
        visitor.element("button", "Forget it").click()
    assert visitor.run("return localStorage.length + sessionStorage.length") == 0


def test_a_table_kept_by_the_earlier_release_is_still_offered(visitor):
    visitor.open("/pyramids")
    kept = address_of("/pyramids").removeprefix("/pyramids")
    visitor.run("localStorage.setItem('fertility-explorer:/pyramids', arguments[0])", kept)
    visitor.go("/pyramids?tab=species")
    visitor.press("Open it")
    assert visitor.text(".answer h2").startswith("Alby")


@pytest.mark.parametrize("route", TABLES)
def test_its_report_names_its_source_and_no_census(bundled, route):
    view = Address.parse(address_of(route, "&table_source=Alby+registers")).view(bundled)
    words = report_html(PAGES[route], view).partition("<main>")[2].partition("</main>")[0]
    assert "Source: Alby registers" in words and "Section: Your own table" in words
    assert not any(text in words for text in ("1845", "arhus", "BTFR", "XTFR", "ITFR", "Section: own"))


@pytest.mark.parametrize("route", TABLES)
def test_a_refusal_points_to_the_page_and_not_to_a_flag(bundled, route):
    view = Address.parse(f"{route}?tab=own#{TABLES[route][0]}=this,that%0A1,2").view(bundled)
    (problem,) = view.blocks[0].problems
    assert "below the table" in problem and "--" not in problem


def test_a_mortality_that_looks_like_a_share_is_questioned_and_not_used(bundled):
    def blocks(deaths):
        return Address.parse(address_of("/pyramids", f"&pyramid_deaths={deaths}")).view(bundled).blocks

    answer = blocks(0.2)[0]
    assert "Did you mean 200 per 1,000?" in answer.cautions[0] and answer.title == blocks("")[0].title
    assert answer.notes[0].changes == {"pyramid_deaths": 200} and not blocks(200)[0].cautions
