"""Whatever changes a number is in sight, and so is the result of a click."""

from dataclasses import replace

import pytest

from components.pages import PAGES
from components.sharing.captions import caption_of
from components.sharing.tables import records, table_csv, tabular_blocks
from components.shell.address import Address
from components.shell.in_sight import carried_on, chips_of, shown_value
from components.view import Action, Column, Control, Rows, Table, Text, View
from data.selection import SETTINGS
from tests.browser import PHONE, serving
from tests.shell.test_every_page import SECTIONS

ASSUMED = {
    **{"mortality": "national", "mortality_change": 20, "smooth_child_ages": True, "missed_infants": 5},
    **{"missed_children": 5, "unlinked": "like_single", "legitimate_share": 90, "without_servants": True},
    **{"wives": "married", "sample": "all", "smooth_men": True, "single_year_totals": True},
    **{"standard_dataset": "aarhus", "standard_year": 1787, "standard_place_type": "Town"},
    **{"common_areas": True, "ignore_years_married": True},
}
# Those in one set do not hide one another's effects.
CHANGES = [
    ASSUMED | {"year": 1801, "focus": "D", "pinned": "year=1787"},
    {"place_type": "Town", "variant": ("C",)},
    {"area": "Viby"},
    {"where": ("social_class=Farmers",)},
    {"social_class": "Farmers", "focus": "C"},
    {"dataset": "england-wales-simulated"},
]
VIEWS = [*SECTIONS, "/?compare=place_type", "/?compare=year", "/areas?area_measure=marriage_age"]


def numbers_of(view):
    return {name: records(block.rows) for name, block in tabular_blocks(view).items()}


def in_sight(view):
    controls = (one for one in view.controls if not one.disabled_because)
    shown = {one.setting for one in controls} | chips_of(view).keys()
    # Of the groups that are compared, one that is chosen only picks the working, which has its own control.
    compared = {view.selection.compare} if "group" in shown else set()
    return shown | compared | ({"where"} if "social_class" in shown else set())


def test_every_shared_setting_is_tried():
    assert set().union(*CHANGES) == {name for name, declared in SETTINGS.items() if declared.shared}


@pytest.mark.parametrize("url", [url for url in VIEWS if not url.startswith(("/data", "/lessons"))])
def test_a_setting_that_is_out_of_sight_changes_no_number(bundled, url):
    address = Address.parse(url)

    def view_with(changes):
        return replace(address, selection=address.selection.but(**changes)).view(bundled)

    for changes in CHANGES:
        view = view_with(changes)
        seen = {name: value for name, value in changes.items() if name in in_sight(view)}
        if seen != changes:
            assert numbers_of(view) == numbers_of(view_with(seen)), changes.keys() - seen.keys()


def test_a_chip_names_a_folded_setting_and_goes_into_exports(bundled):
    view = Address.parse("/areas?year=1801&focus=D").view(bundled)
    (words,) = chips_of(view).values()
    assert words.startswith("Variant: ") and words.endswith("(D)")
    assert words in caption_of(tabular_blocks(view)["map"], view)["notes"]
    assert words in table_csv(PAGES["/areas"], view, tabular_blocks(view)["map"]).decode()
    assert chips_of(Address.parse("/assumptions?area=Gødvad").view(bundled)) == {"area": "Area: Gødvad"}
    assert chips_of(Address.parse("/pyramids?area=Gødvad&focus=D&wives=married").view(bundled)) == {}


@pytest.mark.parametrize("route", ["/", "/areas", "/assumptions", "/trends?tab=groups"])
def test_a_variant_that_cannot_be_used_is_not_replaced_in_silence(bundled, route):
    def notices(variant):
        address = Address.parse(f"{route}{'&' if '?' in route else '?'}social_class=Farmers&focus={variant}")
        return [notice.text for notice in address.view(bundled).notices]

    assert len(notices("D")) == 1 and "D" in notices("D")[0] and notices("F") == []


@pytest.mark.parametrize(
    ("url", "name"),
    [
        ("/trends?social_class=Farmers", "social_class"),
        ("/pyramids?tab=census&social_class=Farmers", "social_class"),
        ("/assumptions?tab=mortality&place_type=Town", "place_type"),
    ],
)
def test_a_group_that_is_set_aside_is_not_shown_as_chosen_and_goes_on_to_the_next_page(bundled, url, name):
    address = Address.parse(url)
    view = address.view(bundled)
    (control,) = (one for one in view.controls if one.setting == name)
    assert control.disabled_because and shown_value(control, view.selection) == ""
    assert getattr(carried_on(view, address.selection), name) == getattr(address.selection, name)


def view_with_a_distant_result(library, selection):
    rows = Rows([Column("Age")], [[Action("Thirty", {"age": 30})]])
    blocks = [
        Table(id="ages", title="Ages", rows=rows, opens="working", width=12),
        Text(id="between", title="Between", notes=["A line"] * 80, width=12),
        Text(id="working", title=f"The working at {selection.age}", width=12),
    ]
    return View(selection=selection, blocks=blocks, controls=[Control("age", inside="working")])


def test_a_click_brings_its_result_into_view_where_its_control_stands(visitor, monkeypatch, bundled):
    def is_in_view():
        return visitor.run("return block.getBoundingClientRect().bottom <= innerHeight")

    monkeypatch.setitem(PAGES, "/trends", replace(PAGES["/trends"], view=view_with_a_distant_result))
    with serving(bundled):
        visitor.resize(PHONE)
        visitor.open("/trends")
        visitor.run("window.block = document.getElementById('block-working')")
        for _ in ("a new choice", "the same again"):
            button = visitor.element("button", "Thirty")
            assert not is_in_view()
            button.click()
            visitor.wait_until(is_in_view)
            visitor.wait_until(lambda: visitor.run("return !block.getAnimations().length"))
        assert visitor.text("#block-working h2") == "The working at 30"
        assert len(visitor.find_elements("#control-age")) == 1
        visitor.enter("age", 41)
        assert visitor.find_elements("#block-working #control-age") and "at 41" in visitor.text()


def test_when_the_server_stops_the_page_says_so_and_dims_until_it_is_back(visitor):
    def block_requests(*patterns):
        visitor.driver.execute_cdp_cmd("Network.enable", {})
        visitor.driver.execute_cdp_cmd("Network.setBlockedURLs", {"urls": patterns})

    visitor.open("/")
    assert not visitor.find_element("#stopped").is_displayed()
    try:
        block_requests("*")
        visitor.element("#control-year option", "1801").click()
        visitor.wait_until(visitor.find_element("#stopped").is_displayed)
        assert float(visitor.find_element(".answer").value_of_css_property("opacity")) < 0.5
    finally:
        block_requests()
    visitor.settle()
    assert "1801" in visitor.text(".answer") and not visitor.find_element("#stopped").is_displayed()
    assert visitor.console_errors()
