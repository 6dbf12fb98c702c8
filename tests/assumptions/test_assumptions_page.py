import pytest
from selenium.webdriver.common.action_chains import ActionChains

import fertility_explorer as fe
from components.shell.address import Address
from data.selection import SETTINGS
from estimators.own_children.variants import VARIANTS
from tests.browser import PHONE

_END_OF_BAR = """
    const graph = document.querySelector('#block-sensitivity .js-plotly-plot');
    const { xaxis, yaxis } = graph._fullLayout;
    const box = graph.getBoundingClientRect(), row = yaxis.ticktext.indexOf(arguments[0]);
    return [box.left + xaxis._offset + xaxis._length - 10, box.top + yaxis._offset + yaxis.d2p(row)];
"""


def tmfr25(variant="F", **settings):
    frame = fe.estimate("aarhus", year=1801, variant=[variant], **settings)
    return frame.set_index("measure").at["tmfr25", "value"]


@pytest.mark.parametrize("tab", ["sensitivity", "ages"])
def test_every_assumption_has_one_control(bundled, tab):
    view = Address.parse(f"/assumptions?tab={tab}").view(bundled)
    names = [control.setting for control in (*view.controls, *view.more_controls)]
    assert sorted(name for name in names if SETTINGS[name].assumption) == sorted(
        name for name, declared in SETTINGS.items() if declared.assumption
    )


def test_a_test_is_applied_by_a_click_carried_to_the_main_page_and_removed_there(visitor):
    visitor.open("/assumptions?year=1801")
    assert visitor.traces("sensitivity")["Change"]["x"][0] == pytest.approx(
        tmfr25(mortality="none") / tmfr25() - 1
    )

    # Far from the bar itself, which may be too thin to hit.
    x, y = visitor.run(_END_OF_BAR, "Smoothed child ages")
    with visitor.redrawing():
        mouse = ActionChains(visitor.driver).w3c_actions
        mouse.pointer_action.move_to_location(round(x), round(y)).pause(0.2).click()
        mouse.perform()
    smoothed = f"{tmfr25(smooth_child_ages=True):.2f}"
    assert f"TMFR25 is {smoothed}" in visitor.text()

    visitor.press("Marital fertility", "header a")
    assert smoothed in visitor.text()
    visitor.press("Smoothed child ages", ".chip")
    assert f"{tmfr25():.2f}" in visitor.text() and "smooth" not in visitor.driver.current_url


def test_a_control_waits_for_the_variant_that_uses_it(visitor):
    visitor.open("/assumptions?year=1801")
    assert not visitor.element("#control-without_servants input").is_enabled()
    visitor.choose("focus", VARIANTS["A"].label)
    visitor.choose("without_servants", "Servants")
    assert f"TMFR25 is {tmfr25('A', without_servants=True):.2f}" in visitor.text()
    visitor.choose("focus", VARIANTS["E.std"].label)
    visitor.choose("standard_place_type", "Town")
    assert f"TMFR25 is {tmfr25('E.std', standard_place_type='Town'):.2f}" in visitor.text()


def test_every_tab_fits_a_phone(visitor):
    visitor.resize(PHONE)
    visitor.open("/assumptions?dataset=england-wales-simulated")
    for tab in (
        "Child deaths",
        "Ages",
        "Mothers",
        "Years married",
        "Wives left out",
        "Life table",
        "Sensitivity",
    ):
        visitor.press(tab, ".tabs button")
        assert visitor.run("return document.documentElement.scrollWidth") == PHONE[0]
        assert "Simulated data" in visitor.text()
