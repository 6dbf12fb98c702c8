"""Whatever leaves the page must hold the page's numbers, sources and marks."""

import csv
import io
import re
import shlex

import openpyxl
import pytest
from typer.testing import CliRunner

import fertility_explorer as fe
from components.pages import PAGES
from components.sharing.tables import records, tabular_blocks
from components.sharing.text import Sharing
from components.shell.address import Address
from data.importing.run import import_census
from data.importing.settings import ImportSettings
from data.library import Library
from fertility_explorer.cli import app
from tests.browser import serving
from tests.paths import CHECKS

SIMULATED = "/?dataset=england-wales-simulated&place_type=Mining&missed_infants=5"
HOSTILE = ('=HYPERLINK("x")', "</script><img src=x onerror=alert(1)> %{x} '; --")


def shown(library, url):
    address = Address.parse(url)
    view = address.strict_view(library)
    return view, Sharing.of(address.page, view)


def shell(commands):
    """What they print, split as a shell would split them but run in this process."""
    printed = ""
    for command in commands.splitlines():
        program, *arguments = shlex.split(command)
        result = CliRunner().invoke(app, arguments, catch_exceptions=False)
        assert (program, result.exit_code) == ("fertility-explorer", 0)
        printed += result.stdout
    return printed


def python(lines, name="result"):
    names = {}
    exec(lines, names)
    return names[name]


@pytest.mark.parametrize(
    "url",
    [
        "/?year=1801&place_type=Town&mortality_change=-10&smooth_men=1",
        "/?compare=place_type&focus=E&pinned=year%3D1787%26social_class%3DLabourers%2520and%2520servants",
    ],
)
def test_the_main_pages_command_and_python_give_its_numbers(bundled, url):
    view, sharing = shown(bundled, url)
    on_page = [row[2].value for row in tabular_blocks(view)["totals"].rows.cells]
    estimates = sharing.command.partition("fertility-explorer compare")[0]
    printed = [
        float(row["value"])
        for row in csv.DictReader(io.StringIO(shell(estimates)))
        if row["measure"] == "tmfr25"
    ]
    assert len(on_page) >= 3
    assert printed == pytest.approx(on_page)
    assert python(sharing.python).query("measure == 'tmfr25'").value.tolist() == pytest.approx(on_page)


@pytest.mark.parametrize(
    "query",
    [
        "compare=social_class&year=1801&mortality_change=-10",
        "compare=place_type&focus=E&pinned=year%3D1787",
        "compare=year&place_type=Town&among=1787&among=1845&among=1066",
        "compare=area&among=Viby&among=Tilst&variant=D&variant=A",
    ],
)
def test_a_comparisons_differences_are_reproduced(bundled, query):
    view, sharing = shown(bundled, f"/?{query}")
    on_page = [abs(row[1].value) for row in tabular_blocks(view)["differences"].rows.cells]
    printed = csv.DictReader(io.StringIO(shell(sharing.command.splitlines()[-1])))
    computed = python(sharing.python, "differences").difference
    for found in ([float(row["difference"]) for row in printed], computed):
        # Of many pairs, the page shows only some.
        assert on_page and {round(gap, 8) for gap in on_page} <= {round(abs(gap), 8) for gap in found}


@pytest.mark.parametrize(
    "route", ["/areas", "/trends", "/assumptions", "/illegitimacy", "/pyramids", "/cohorts"]
)
def test_every_other_page_is_reproduced_too(bundled, route):
    view, sharing = shown(bundled, f"{route}?year=1801")
    name, block = next(iter(tabular_blocks(view).items()))
    on_page = [cell for row in records(block.rows) for cell in row if isinstance(cell, float)]
    assert on_page
    frame = python(sharing.python)[name].select_dtypes("number")
    printed = [float(number) for number in re.findall(r"-?\d+\.?\d*(?:e-?\d+)?", shell(sharing.command))]
    for reproduced in (frame.to_numpy().ravel().tolist(), printed):
        assert {round(number, 8) for number in on_page} <= {round(number, 8) for number in reproduced}


def test_cite_gives_the_data_the_paper_and_the_software(bundled):
    for route, page in PAGES.items():
        if page.is_shareable and route != "/lessons":
            _, sharing = shown(bundled, route)
            assert "@article{" in sharing.bibtex, route
            assert re.search(
                r"\(2026\)\. Fertility Explorer\. Computer software, version \d", sharing.citation
            )
    _, sharing = shown(bundled, "/")
    assert "Aarhus City Archives" in sharing.citation
    assert "doi = {10.1080/00324728.2019.1630563}" in sharing.bibtex


def test_a_script_gets_an_error_where_a_page_would_fall_back():
    for address in ("/?dataset=gone", "/trends?year=1700", "age=3", "/nowhere"):
        with pytest.raises(fe.InputError):
            fe.tables(address)


def test_copy_link_copies_the_exact_view(visitor):
    visitor.open("/?year=1801")
    visitor.enter("age", 31)
    visitor.run("navigator.clipboard.writeText = async (text) => { window.copied = text }")
    visitor.element("#copy-link").click()
    before = visitor.text(".cards")
    visitor.open(visitor.wait_until(lambda: visitor.run("return window.copied")).removeprefix(visitor.site))
    assert "at age 31" in before
    assert visitor.text(".cards") == before


def test_tables_carry_unrounded_numbers_settings_and_sources(visitor):
    visitor.open(SIMULATED)
    expected = fe.estimate(
        "england-wales-simulated", place_type="Mining", missed_infants=5, variant="D"
    ).iloc[-1]
    text = visitor.download("[data-block=totals][data-download=csv]", "totals.csv").read_text("utf-8-sig")
    row = next(row for row in csv.DictReader(io.StringIO(text)) if row["Variant"] == "D")
    assert [float(row[name]) for name in ("TMFR25", "TMFR25, upper")] == pytest.approx(
        [expected.value, expected.upper]
    )
    workbook = openpyxl.load_workbook(
        visitor.download("[data-block=totals][data-download=xlsx]", "totals.xlsx")
    )
    assert next(row[4] for row in workbook["Table"].values if row[0] == "D") == pytest.approx(expected.value)
    for content in (text, str(list(workbook["Settings and sources"].values))):
        for expected_text in (
            "Simulated data",
            "Place type: Mining",
            "Infants missed by the census: 5%",
            "Source",
        ):
            assert expected_text in content


def open_offline(visitor, path):
    visitor.driver.get(path.as_uri())
    visitor.wait_until(
        lambda: len(visitor.find_elements(".js-plotly-plot")) == len(visitor.find_elements(".graph")) > 0
    )
    assert visitor.run("return performance.getEntriesByType('resource').length") == 0


def test_a_report_opens_with_no_server_and_no_network(visitor, tmp_path):
    visitor.open(SIMULATED)
    on_page, curve = visitor.table("totals"), visitor.traces("curves")["E"]["y"]
    shell(f"fertility-explorer report '{visitor.driver.current_url}' --out {tmp_path / 'report.html'}")
    for report in (visitor.download("#save-report", "fertility-report.html"), tmp_path / "report.html"):
        open_offline(visitor, report)
        assert visitor.table("totals") == on_page
        assert visitor.traces("curves")["E"]["y"] == pytest.approx(curve)
        assert "own-children method" in visitor.text("#methods")
        assert "Click" not in visitor.text()
        assert visitor.text("#block-lexis-exposure").count("births ÷") == 1
        assert "Infants missed by the census: 5%" in visitor.text("#assumptions")
        assert "[Simulated data.]" in visitor.text("#sources")


def test_users_labels_stay_text_on_the_page_and_in_every_export(visitor, tmp_path):
    with (CHECKS / "census.csv").open() as source, (tmp_path / "census.csv").open("w") as target:
        renamed = dict(zip(("Mining", "Professional"), HOSTILE, strict=True))
        csv.writer(target).writerows([renamed.get(cell, cell) for cell in row] for row in csv.reader(source))
    settings = ImportSettings(name="odd", year=1911, title=HOSTILE[1])
    import_census([tmp_path / "census.csv"], settings, tmp_path / "library")

    with serving(Library(tmp_path / "library")) as visitor.site:
        visitor.open("/?dataset=odd&compare=place_type")
        assert {row[0] for row in visitor.table("totals")} == set(HOSTILE)
        assert HOSTILE[1][:20] in visitor.text("#block-curves .graph")
        assert not visitor.find_elements("img")
        text = visitor.download("[data-block=totals][data-download=csv]", "totals.csv").read_text("utf-8-sig")
        assert "'" + HOSTILE[0] in [row[0] for row in csv.reader(io.StringIO(text)) if row]
        sheet = openpyxl.load_workbook(
            visitor.download("[data-block=totals][data-download=xlsx]", "totals.xlsx")
        )["Table"]
        assert [cell.data_type for cell in sheet["A"] if cell.value == HOSTILE[0]] == ["s"]
        open_offline(visitor, visitor.download("#save-report", "fertility-report.html"))
        assert {row[0] for row in visitor.table("totals")} == set(HOSTILE)
        assert not visitor.find_elements("img")
