"""Controls that hold several values in one setting."""

from dataclasses import replace
from urllib.parse import parse_qs, urlsplit

import pytest

from components.pages import PAGES
from components.view import Control, Option, Text, View
from tests.browser import PHONE, serving

GROUPS = {"religion": ["Quaker", "A=B & C"], "trade": ["Weaver", "Smith"]}


def view_of_groups(library, selection):
    options = {name: [Option(label, label) for label in labels] for name, labels in GROUPS.items()}
    controls = [Control("where", key=name, options=[Option("", "All"), *options[name]]) for name in GROUPS]
    controls.append(Control("among", "dropdown", options["trade"]))
    return View(selection=selection, blocks=[Text(id="text", title="Text")], controls=controls)


@pytest.fixture(scope="module")
def site(bundled):
    with pytest.MonkeyPatch.context() as patch, serving(bundled) as address:
        patch.setitem(PAGES, "/trends", replace(PAGES["/trends"], view=view_of_groups))
        yield address


def settings(visitor):
    return parse_qs(urlsplit(visitor.driver.current_url).query)


def test_each_group_has_a_dropdown_and_several_can_be_picked(visitor):
    visitor.open("/trends?where=trade%3DSmith")
    visitor.choose("where-religion", "A=B & C")
    visitor.choose("where-trade", "Weaver")
    assert settings(visitor) == {"where": ["religion=A=B & C", "trade=Weaver"]}
    assert visitor.chosen("where-religion") == "A=B & C"
    visitor.choose("where-religion", "All")
    visitor.choose("among", "Smith")
    visitor.choose("among", "Weaver")
    assert settings(visitor) == {"where": ["trade=Weaver"], "among": ["Smith", "Weaver"]}
    visitor.press("Smith ×")
    assert settings(visitor)["among"] == ["Weaver"]


def test_on_a_phone_one_button_stands_for_the_controls_and_unfolds_them(visitor):
    visitor.resize(PHONE)
    visitor.open("/trends?where=trade%3DSmith")
    assert visitor.text("#sidebar") == "Change\nSmith"
    visitor.element("#fold").click()
    visitor.press("Quaker", "option")
    assert visitor.text("#fold") == "Change\nQuaker · Smith"
    assert visitor.find_element("#control-among").is_displayed()
