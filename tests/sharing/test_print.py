"""Figures and tables as they go into a journal. Each is drawn from a view whose content is known."""

import re
import shutil
import struct
import subprocess
import zlib
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from bs4 import BeautifulSoup

from components import plots
from components.charts import Lines, Scale, Series
from components.pages import PAGES
from components.view import Answer, Column, Figure, Notice, Provenance, Rows, Table, View
from estimators.core.estimate import Estimate
from estimators.core.measures import Measure
from tests.browser import PHONE, serving

SVG = "{http://www.w3.org/2000/svg}"
MARKER = "rgb(1, 2, 3)"
NAMES = ("Łódź", "Labourers and servants", "Farmers")
SOURCE = Provenance("The vestry's books", "simulated")
WORDS = ["Births by age", "Simulated data", "From 63 wives", "Hollow points", "Too few", "Not adjusted"]
WORDS += ["Ages are heaped", "Infants missed by the census: 5%", "The vestry's books"]


def known_view(library, selection):
    ages, y_range = [22, 27, 32], [0, 500]
    curves = {name: [400 - 10 * place, 300, 100] for place, name in enumerate(NAMES)}
    series = [
        Series.of(name, ages, y, plots.group_style(n), drawn_as="line")
        for n, (name, y) in enumerate(curves.items())
    ]
    lines = Lines(series, Scale("Age"), Measure("Births")).plot["data"]
    labels = [
        plots.Label(name, ages[-1], y[-1], plots.PALETTE[n]) for n, (name, y) in enumerate(curves.items())
    ]
    marker = {"type": "line", "x0": 27, "x1": 27, "y0": 0, "y1": 500, "line": {"color": MARKER}}
    cells = [["=Town", Estimate(5.914, 5.7, 6.1, "Few births.")], ["Łódź", Estimate.missing("No wives.")]]
    rows = Rows([Column("Place"), Column("Children", ".2f")], cells)
    figure = Figure(
        id="curves",
        title="Births by age",
        plot=plots.plot(
            [plots.band(ages, [100, 200, 50], [900, 400, 150], plots.BLUE), *lines],
            plots.axis("Age", tickfont={"size": 8}),
            plots.axis("Births", range=y_range),
            plots.direct_labels(labels, y_range),
            shapes=[plots.screen_only(marker)],
        ),
        summary="They fall.",
        rows=rows,
        basis="From 63 wives",
        prompt="Click a point.",
        notes=["Hollow points rest on few births."],
        cautions=["Too few wives."],
        sources=[SOURCE],
        height=380,
        width=12,
    )
    table = Table(id="totals", title="Children per marriage", rows=rows, sources=[SOURCE])
    answer = Answer(title="Wives had 5.9 children.", cautions=["Ages are heaped."])
    blocks, notices = [answer, figure, table], [Notice("Not adjusted for mortality.")]
    return View(selection=selection, blocks=blocks, notices=notices, uses_census=True)


@pytest.fixture(scope="module")
def site(bundled):
    with pytest.MonkeyPatch.context() as patch, serving(bundled) as address:
        patch.setitem(PAGES, "/trends", replace(PAGES["/trends"], view=known_view))
        yield address


def for_print(visitor, width, *ticks):
    visitor.open("/trends?missed_infants=5")
    for selector in ("#download-curves", "[data-print=curves]", f"#print option[value='{width}']"):
        visitor.element(selector).click()
    for name in ticks:
        visitor.element(f"#print [name={name}]").click()
    visitor.element("#print .preview img")


def saved(visitor, kind):
    return visitor.download(f"#print-{kind}", f"curves.{kind}").read_bytes()


def words_of(image):
    return " ".join(" ".join(image.itertext()).split())


@pytest.mark.parametrize("millimetres", [85, 175])
def test_an_image_has_its_width_legible_type_whole_intervals_and_every_caution(visitor, millimetres):
    for_print(visitor, millimetres)
    assert MARKER in visitor.run("return document.querySelector('.graph').innerHTML")
    text = saved(visitor, "svg").decode()
    image = ElementTree.fromstring(text)
    assert image.get("width") == f"{millimetres}mm"
    assert [word for word in [*WORDS, *NAMES] if word not in words_of(image)] == []
    assert MARKER not in text and "Click" not in text

    points_a_unit = millimetres / 25.4 * 72 / float(image.get("viewBox").split()[2])
    sizes = [float(size) * points_a_unit for size in re.findall(r'font-size(?:="|: )([\d.]+)', text)]
    assert 6.95 < min(sizes) < max(sizes) < 10.05
    # The band reaches 900, and the axis on screen 500. Above the plot a height would be negative.
    band = next(path for path in image.iter(f"{SVG}path") if path.get("class") == "js-fill")
    assert min(float(y) for y in re.findall(r",(-?[\d.]+)", band.get("d"))) > 0

    picture = saved(visitor, "png")
    assert struct.unpack(">I", picture[16:20]) == (round(millimetres / 25.4 * 300),)
    chunk = picture[picture.index(b"pHYs") :]
    across, down, unit, checksum = struct.unpack(">IIBI", chunk[4:17])
    assert (round(across * 0.0254), round(down * 0.0254), unit) == (300, 300, 1)
    assert checksum == zlib.crc32(chunk[:13])


def test_in_grey_lines_differ_by_dash_and_the_caption_holds_what_a_bare_image_lacks(visitor):
    for_print(visitor, 115, "grey", "words")
    text = saved(visitor, "svg").decode()
    colours = re.findall(r"rgb\((\d+), (\d+), (\d+)\)", text)
    assert len(colours) > 20 and all(red == green == blue for red, green, blue in colours)
    assert not re.search(r'(fill|stroke)="#', text)
    image = ElementTree.fromstring(text)
    styles = [path.get("style") for path in image.iter(f"{SVG}path") if path.get("class") == "js-line"]
    assert len({tuple(re.findall(r"dasharray: [^;]*", style)) for style in styles}) == len(NAMES)
    assert "SIMULATED" in words_of(image) and "63 wives" not in words_of(image)
    assert [word for word in WORDS if word not in visitor.text("#print-caption")] == []


def test_a_pdf_is_one_page_of_vectors_and_words_that_looks_like_the_png(visitor, tmp_path):
    for_print(visitor, 85)
    content = saved(visitor, "pdf")
    assert float(re.search(rb"/MediaBox\[0 0 ([\d.]+)", content)[1]) == pytest.approx(
        85 / 25.4 * 72, abs=0.01
    )
    for number, place in enumerate(re.findall(rb"(\d{10}) 00000 n", content), start=1):
        assert content[int(place) :].startswith(b"%d 0 obj" % number)
    # Only Łódź, which Helvetica cannot spell, is an image: its colours and its outline.
    assert content.count(b"/Subtype/Image") == 2
    if not shutil.which("pdftoppm"):
        pytest.skip("poppler, which reads the PDF back, is not installed")
    path = visitor.downloads / "curves.pdf"
    read = subprocess.run(["pdftotext", path, "-"], capture_output=True, encoding="utf-8", check=True)
    assert read.stderr == ""
    assert [word for word in WORDS if word not in " ".join(read.stdout.split())] == []
    subprocess.run(["pdftoppm", "-r", "300", "-png", "-singlefile", path, tmp_path / "page"], check=True)
    pictures = [list(picture) for picture in (saved(visitor, "png"), (tmp_path / "page.png").read_bytes())]
    assert visitor.driver.execute_async_script(_LARGEST_DIFFERENCE, *pictures) < 20


# Of two pictures, each averaged over squares of about 2 mm, in levels out of 255.
_LARGEST_DIFFERENCE = """
    const [first, second, done] = arguments;
    const size = { resizeWidth: 40, resizeHeight: 50, resizeQuality: "high" };
    const dots = async (bytes) => {
        const pen = new OffscreenCanvas(40, 50).getContext("2d");
        pen.drawImage(await createImageBitmap(new Blob([new Uint8Array(bytes)]), size), 0, 0);
        return [...pen.getImageData(0, 0, 40, 50).data];
    };
    Promise.all([first, second].map(dots))
        .then(([a, b]) => done(Math.max(...a.map((level, i) => Math.abs(level - b[i])))));
"""


@pytest.mark.parametrize("has_clipboard", [True, False], ids=["localhost", "classroom"])
def test_a_table_is_copied_for_word_with_its_notes(visitor, has_clipboard):
    visitor.open("/trends")
    visitor.driver.execute_cdp_cmd("Browser.grantPermissions", {"permissions": ["clipboardReadWrite"]})
    visitor.run("window.board = navigator.clipboard")
    if not has_clipboard:
        visitor.run("Object.defineProperty(navigator, 'clipboard', { value: undefined })")
    visitor.element("[data-word=totals]").click()
    visitor.element("[data-word=totals]", "Copied")
    html, text = visitor.driver.execute_async_script(
        """window.board.read().then(([item]) => Promise.all(
            ["text/html", "text/plain"].map(async (type) => (await item.getType(type)).text())
        )).then(arguments[0])"""
    )
    pasted = BeautifulSoup(html, "html.parser")
    assert [[cell.text for cell in row(["th", "td"])] for row in pasted("tr")] == [
        ["Place", "Children"],
        ["=Town", "5.91 (5.70 to 6.10)a"],
        ["Łódź", "–b"],
    ]
    assert [paragraph.text for paragraph in pasted("p")] == [
        "Children per marriage",
        "Simulated data.",
        "In brackets: 95% intervals.",
        "a Few births.",
        "b No wives.",
        "Not adjusted for mortality. Ages are heaped.",
        "Source: The vestry's books. Made with Fertility Explorer.",
    ]
    assert "'=Town\t5.91 (5.70 to 6.10) [a]\n" in text


@pytest.mark.parametrize("screen", [(1024, 768), (1366, 768), (1920, 1080)])
def test_a_slide_fills_the_projector_in_large_type_and_keeps_its_cautions(visitor, screen):
    visitor.resize(screen)
    visitor.open("/trends?slide=1")
    width, height, page = visitor.run(
        """const { width, height } = document.querySelector(".graph .main-svg").getBoundingClientRect();
        return [width, height, document.documentElement.scrollHeight]"""
    )
    assert width > 0.9 * screen[0] and height > 0.6 * screen[1] and page == screen[1]
    size = visitor.find_element(".graph .ytick text").value_of_css_property("font-size")
    assert float(size.removesuffix("px")) > screen[0] / 60
    assert all(words in visitor.text() for words in ("Too few", "Not adjusted", "Ages are heaped"))


def test_on_a_phone_the_answer_comes_first_and_long_names_go_under_the_plot(visitor):
    visitor.resize(PHONE)
    visitor.open("/trends")
    tops = [visitor.find_element(part).rect["y"] for part in (".answer", "#block-curves", "#copy-link")]
    assert tops == sorted(tops)
    assert visitor.text(".graph .legend").splitlines() == list(reversed(NAMES))
