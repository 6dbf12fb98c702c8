"""Reports, citations and the tables that users type."""

import re
import tomllib
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest
from bs4 import BeautifulSoup
from hypothesis import given
from hypothesis import strategies as st
from typer.testing import CliRunner

import fertility_explorer as fe
from components.sharing.text import command_line
from components.shell.address import Address
from components.shell.dashboard import create_dashboard
from data.library import Library
from data.library.amending import amend_dataset
from data.published.papers import RELEASE_YEAR, SOFTWARE_AUTHOR, Reference
from data.selection import Selection
from fertility_explorer.cli import app
from tests.hosting.censuses import URL, write_village
from tests.paths import ROOT


def report_of(address, path, **options):
    fe.report(address, path, **options)
    page = path.read_text(encoding="utf-8")
    return BeautifulSoup(page[: page.index("<script>")], "html.parser")


def test_a_report_can_be_read_cold(bundled, tmp_path):
    address = "/?year=1801&place_type=Town&mortality=none"
    report, view = (
        report_of(address, tmp_path / "r.html", author="A. <Reader>"),
        Address.parse(address).view(bundled),
    )
    assert (
        all(word in report.h1.text for word in ("Aarhus", "Town", "1801"))
        and report.title.text == report.h1.text
    )
    assert report.find(id="byline").text == f"A. <Reader>, {date.today().day} {date.today():%B %Y}"
    order = [section["id"] for section in report("section")]
    assert order[:2] == ["block-answer", "cautions"] and order.index("block-curves") < order.index("methods")
    assert view.answer.title in report.find(id="block-answer").text
    assert "Not adjusted for mortality" in report.find(id="cautions").text
    assert "TMFR25." in report.find(id="terms").text
    assert report_of(address, tmp_path / "r.html", title="Mine").h1.text == "Mine"


def test_a_report_that_fails_leaves_the_earlier_one(tmp_path, monkeypatch):
    def fill_the_disk(path, text, **_):
        path.write_bytes(text[:100].encode())
        raise OSError(28, "No space left on device")

    out = tmp_path / "report.html"
    out.write_bytes(b"good")
    monkeypatch.setattr(Path, "write_text", fill_the_disk)
    for address, cause in (("/", "No space left"), ("dataset=gone", "no dataset named")):
        with pytest.raises(fe.InputError, match=cause):
            fe.report(address, out)
    assert [(path.name, path.read_bytes()) for path in tmp_path.iterdir()] == [("report.html", b"good")]


@pytest.mark.parametrize("kind", ["csv", "xlsx", "report"])
@pytest.mark.parametrize("url", [URL, "/?pinned=dataset%3Dvillage", "/?standard_dataset=village"])
def test_a_download_fails_once_its_dataset_is_deleted(tmp_path, url, kind):
    write_village(tmp_path, 100)
    client = create_dashboard(Library(tmp_path)).server.test_client()
    form = {"url": url, "block": "curves", "format": kind}
    assert client.post("/download", data=form).status_code == 200
    (tmp_path / "village").rename(tmp_path / ".gone")
    refusal = client.post("/download", data=form)
    assert refusal.status_code == 404 and "no dataset named 'village'" in refusal.text


@pytest.mark.parametrize(
    ("address", "cause"),
    [
        ("/lessons", "no numbers"),
        ("/data", "no numbers"),
        ("/pyramids?tab=own#pyramid_table=a%2Cb%0A1%2C2", "column"),
    ],
)
def test_tables_fails_with_the_reason_when_it_has_nothing_to_print(address, cause):
    result = CliRunner().invoke(app, ["tables", address])
    assert (result.exit_code, result.stdout) == (1, "")
    assert isinstance(result.exception, fe.InputError) and cause in str(result.exception)


def test_cite_uses_the_source_that_was_given(tmp_path):
    write_village(tmp_path, 100)
    for given_, cited in (
        ({"title": "Ambridge", "credit": "Record Office, RG 13/2"}, "Ambridge. Record Office, RG 13/2."),
        ({"author": "P. Clerk"}, "P. Clerk. Ambridge. Record Office, RG 13/2."),
        ({"citation": "As I would have it"}, "As I would have it"),
    ):
        with amend_dataset(tmp_path, "village") as amendment:
            amendment.manifest = replace(amendment.manifest, **given_)
        assert report_of(URL, tmp_path / "r.html", library=tmp_path).select_one("#sources li").text == cited


@given(st.text("{}\\a %"))
def test_bibtex_keeps_its_braces_balanced_whatever_the_title(title):
    entry, depth = Reference("key", "misc", {"title": title, "year": "1911"}).bibtex, 0
    # As BibTeX counts them: a backslash hides none.
    depths = [depth := depth + (letter == "{") - (letter == "}") for letter in entry]
    assert depths[entry.index("\n  year")] == min(depths[entry.index("{") : -1]) == 1 and depth == 0


def test_the_citation_file_agrees_with_the_program():
    text = (ROOT / "CITATION.cff").read_text(encoding="utf-8")
    version = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["version"]
    for field, value in {"version": version, "year": RELEASE_YEAR, "- name": SOFTWARE_AUTHOR}.items():
        assert set(re.findall(rf"^ *{field}: (.*)", text, re.MULTILINE)) == {str(value)}
    assert SOFTWARE_AUTHOR in (ROOT / "LICENSE").read_text(encoding="utf-8")


def test_a_command_is_quoted_so_that_windows_can_run_it_too():
    words = ["tables", "/trends?year=1801&tab=groups", "St Mary's", "$HOME"]
    assert command_line(words) == """tables "/trends?year=1801&tab=groups" "St Mary's" '$HOME'"""


def test_a_report_holds_the_whole_of_a_typed_table(tmp_path):
    rows = [["place", "C", "W"], *([f"<b>{number}", "100", "200"] for number in range(600))]
    query = Selection(pyramid_table="\n".join(map(",".join, rows))).to_query()
    table = report_of(f"/pyramids?{query}", tmp_path / "r.html").find(id="typed-pyramid_table")
    assert [[cell.text for cell in row(["th", "td"])] for row in table("tr")] == rows


@pytest.mark.parametrize("page", ["Illegitimacy", "Pyramids", "Cohorts"])
def test_a_typed_table_outlasts_other_pages_and_a_reload(visitor, page):
    def typed():
        return visitor.element("#block-table [row-index='0'] [col-id='c2']").text

    visitor.open(f"/{page.lower()}")
    visitor.press("Your", ".tabs button")
    visitor.type_in_grid("table", 0, 2, "77")
    visitor.press("Trends", "nav a")
    assert "#" not in visitor.driver.current_url
    visitor.driver.refresh()
    visitor.settle()
    visitor.press(page, "nav a")
    assert typed() == "77"


def test_a_link_shows_what_it_holds_and_offers_the_kept_table(visitor):
    def arrive_in_a_new_tab(address):
        with visitor.redrawing():
            visitor.run("sessionStorage.clear(); location.assign(arguments[0])", visitor.site + address)

    def first_cell():
        return visitor.element("#block-table [row-index='0'] [col-id='c0']").text

    visitor.open("/pyramids?tab=own")
    example = first_cell()
    visitor.type_in_grid("table", 0, 0, "Mine")
    arrive_in_a_new_tab("/pyramids?tab=own&pyramid_row=1#pyramid_table=place,C,W%0ATheirs,100,200")
    assert first_cell() == "Theirs"
    arrive_in_a_new_tab("/pyramids?tab=own")
    assert first_cell() == example
    visitor.press("Open it")
    visitor.wait_until(lambda: first_cell() == "Mine")

    visitor.element("#open-report").click()
    visitor.element("#report [name=author]").send_keys("Zoë")
    report = visitor.download("#save-report", "fertility-report.html").read_text(encoding="utf-8")
    assert '<p id="byline">Zoë, ' in report and "Mine" in report.partition('id="typed-')[2][:2000]


def test_copy_link_says_who_can_open_it(visitor):
    visitor.open("/")
    visitor.element("#copy-link").click()
    notice = visitor.wait_until(lambda: visitor.text("#link-reach"))
    assert "only on this computer" in notice and "publish" in notice and "network" not in notice
    hosts = {
        "computer": ["localhost", "127.0.0.1", "[::1]"],
        "network": ["192.168.1.23", "10.0.0.7", "172.20.1.1", "laptop", "laptop.local"],
        "anyone": ["history.example.edu", "10.example.org", "172.32.1.1"],
    }
    for reach, names in hosts.items():
        assert visitor.run("return arguments[0].map(fertilityExplorer.reachOf)", names) == [reach] * len(
            names
        )


def test_published_figures_leave_their_own_page_and_no_other(tmp_path):
    (tmp_path / "1881.csv").write_text(
        "CEN_1881,SUBDIST,TMFR_25\n1,Ashby,4.8\n2,Cray,5.9\n", encoding="utf-8"
    )
    fe.import_figures([tmp_path / "1881.csv"], "atlas", library=tmp_path / "library")
    assert "Ashby" in fe.tables("/areas?dataset=atlas", library=tmp_path / "library")["area-table"].to_csv()
    with pytest.raises(fe.InputError, match="no census"):
        fe.tables("/?dataset=atlas", library=tmp_path / "library")
