"""What holds for every section of every page."""

import re
from dataclasses import replace
from importlib.resources import files

import pytest

from components.pages import PAGES
from components.sharing.captions import caption_of
from components.sharing.tables import about_block, tabular_blocks
from components.shell.address import Address
from components.shell.cards import card_html, card_top
from components.shell.controls import chosen_in_words
from components.view import Figure
from data.library import BUNDLED_FOLDER, Library
from tests.browser import PHONE, PROJECTOR, serving
from tests.shell.test_greyscale import CROWDED, confused

AXE = (files("selenium_axe_python") / "axe-core" / "axe.min.js").read_text(encoding="utf-8")
SIMULATED = "dataset=england-wales-simulated"
_library = Library(BUNDLED_FOLDER, read_only=True)
SECTIONS_OF = {
    route: [f"{route}?tab={tab}" for tab in Address.parse(route).view(_library).tabs or [""]]
    for route in PAGES
}
SECTIONS = [section for sections in SECTIONS_OF.values() for section in sections]
_SCREEN_WORDS = re.compile(
    r"\b(?:[Cc]lick|[Hh]over|[Tt]ick|[Uu]ntick|Choose|[Tt]ap|Drag|More options|controls|slider|tab)\b"
)
_DRAWING_WORDS = re.compile(
    r"\b(?:shaded|hatched|dotted|dashed|hollow|outlined|grey|whiskers|crosses|bars?|dots?|lines?|colours?)\b",
    re.I,
)
_PAGE_WIDTH = "return document.documentElement.scrollWidth"
_SERIOUS_VIOLATIONS = """
    const lesser = axe._audit.rules.filter(({ impact }) => impact === "minor" || impact === "moderate");
    const rules = Object.fromEntries(lesser.map(({ id }) => [id, { enabled: false }]));
    axe.configure({ noHtml: true }); // Quoting the element behind each text is a third of the work.
    axe.run({ rules, resultTypes: ["violations"] }).then(({ violations }) =>
        arguments[0](violations.map(({ id, nodes }) => [id, nodes[0].target])));
"""


def serious_violations(visitor):
    if not visitor.run("return !!window.axe"):
        visitor.run(AXE)
    return visitor.driver.execute_async_script(_SERIOUS_VIOLATIONS)


def test_the_check_finds_faint_text_and_a_nameless_button(visitor):
    visitor.open("/lessons")
    visitor.run("main.insertAdjacentHTML('afterbegin', '<p style=color:#ccc>Faint</p><button></button>')")
    assert [rule for rule, _ in serious_violations(visitor)] == ["button-name", "color-contrast"]


@pytest.mark.parametrize("route", PAGES)
def test_each_section_is_accessible_needs_no_internet_and_fits_a_phone(visitor, route):
    # A section is drawn at the size of the last check, which saves drawing it a third time.
    sizes, arrive = [PROJECTOR, PHONE], visitor.open
    for section in SECTIONS_OF[route]:
        arrive(f"{section}&{SIMULATED}&missed_infants=2")
        visitor.run("document.querySelector('#more-options')?.setAttribute('open', '')")
        assert not visitor.find_elements("#block-problem"), section
        for size in sizes:
            visitor.resize(size)
            if size == PHONE:
                visitor.wait_until(lambda: visitor.run(_PAGE_WIDTH) <= PHONE[0])
            else:
                visitor.settle()
                assert serious_violations(visitor) == [], section
        sizes, arrive = sizes[::-1], visitor.go
    fetched = visitor.run("return performance.getEntriesByType('resource').map((entry) => entry.name)")
    assert [url for url in fetched if not url.startswith(visitor.site)] == []


def test_table_views_dialogs_slides_and_the_upload_form_are_accessible(visitor, tmp_path):
    visitor.open("/?as_table=curves&as_table=married&mortality=none")
    assert serious_violations(visitor) == []
    visitor.element("#open-cite").click()
    assert serious_violations(visitor) == []
    visitor.open("/")
    visitor.run("document.querySelector('[data-print]').click()")
    visitor.element("#print img")
    assert serious_violations(visitor) == []
    visitor.open("/?slide=1")
    assert serious_violations(visitor) == []
    with serving(Library(tmp_path)) as visitor.site:
        visitor.open("/data")
        assert serious_violations(visitor) == []


@pytest.mark.parametrize("dataset", ["dataset=aarhus", SIMULATED])
@pytest.mark.parametrize("section", SECTIONS)
def test_every_figure_has_a_table_a_summary_and_a_source(bundled, section, dataset):
    view = Address.parse(f"{section}&{dataset}").strict_view(bundled)
    assert len({block.id for block in view.blocks}) == len(view.blocks) > 0
    for figure in (block for block in view.blocks if isinstance(block, Figure)):
        assert figure.summary and "nan" not in figure.summary.split(), figure.id
        hovers = [trace.get("hovertext") for trace in figure.plot["data"]]
        assert not re.search(r"\bnan\b", repr(hovers)), figure.id
        assert figure.sources, figure.id
        assert confused(figure.plot) == [], figure.id
        assert not _SCREEN_WORDS.search(" ".join(caption_of(figure, view).values())), figure.id
        assert {len(row) for row in figure.rows.cells} == {len(figure.rows.columns)}, figure.id


@pytest.mark.parametrize("dataset", ["dataset=aarhus", SIMULATED])
@pytest.mark.parametrize("section", [*SECTIONS, *CROWDED, "/?compare=place_type&hold=social_class"])
def test_a_table_for_word_names_its_brackets_and_a_plot_its_intervals(bundled, section, dataset):
    view = Address.parse(f"{section}&{dataset}").view(bundled)
    for block in tabular_blocks(view).values():
        caption = caption_of(block, view)
        key, table = caption.pop("key"), card_top(block, is_plotted=False)
        assert ('class="interval"' in table) == ("In brackets: " in table), block.id
        if "In brackets: " in table:
            assert ("80%" in block.intervals) == section.startswith("/pyramids"), block.id
        if isinstance(block, Figure):
            assert not _DRAWING_WORDS.search(" ".join(caption.values())), block.id
            has_whiskers = any({"error_x", "error_y"} & trace.keys() for trace in block.plot["data"])
            assert block.intervals in key or not has_whiskers, block.id


@pytest.mark.parametrize(
    ("address", "block", "key", "brackets"),
    [
        ("/", "curve", "Shaded: 95% intervals.", "95% intervals"),
        ("/trends?tab=groups", "ranked", "Lines: 95% intervals.", "95% intervals"),
        ("/pyramids", "series", "Shaded: bTFR's 80% interval.", "bTFR's 80% interval"),
        ("/pyramids", "estimates", "Lines: 80% intervals.", "80% intervals"),
        ("/areas", "map", "Approximate: each cell", "95% intervals"),
    ],
)
def test_a_figures_key_stays_with_its_plot(bundled, address, block, key, brackets):
    view = Address.parse(address).strict_view(bundled)
    figure = tabular_blocks(view)[block]
    as_table = replace(view, selection=view.selection.but(as_table=[block]))
    plotted, tabled = (card_html(figure, one).striptags() for one in (view, as_table))
    assert key in plotted and key not in tabled
    assert figure.prompt in plotted and "Click" not in tabled
    assert f"In brackets: {brackets}." in tabled and "In brackets" not in plotted
    about = about_block(view, figure)
    assert ["Lower and upper", brackets] in about and key not in repr(about)


@pytest.mark.parametrize(
    ("address", "words"),
    [
        ("/trends?tab=variants&year=1845", "Aarhus region · 1845 · By Place type"),
        ("/cohorts?tab=progress", "Age at marriage: 21–25 · Married in: 1939"),
    ],
)
def test_a_phones_summary_of_the_controls_stands_without_their_labels(bundled, address, words):
    view = Address.parse(address).strict_view(bundled)
    assert chosen_in_words(view.controls, view.selection) == words


@pytest.mark.parametrize("route", [route for route in PAGES if route not in ("/data", "/lessons")])
def test_the_answer_and_most_of_a_figure_are_on_the_first_screen(visitor, route):
    visitor.open(route)
    answer, graph = (visitor.find_element(part).rect for part in (".cards > .answer:first-child", ".graph"))
    assert answer["y"] < graph["y"] and graph["y"] + 0.8 * graph["height"] < PROJECTOR[1]
    visitor.resize(PHONE)
    visitor.settle()
    answer, controls = (visitor.find_element(part).rect for part in (".answer h2", "#sidebar"))
    assert answer["y"] + answer["height"] < min(controls["y"], PHONE[1] / 2) and controls["height"] < 50
