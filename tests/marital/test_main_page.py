"""The main page in a real browser, against the Python API."""

import re

import pytest

import fertility_explorer as fe
from estimators.own_children.variants import VARIANTS
from tests.browser import PHONE, PROJECTOR

SIMULATED = "england-wales-simulated"


def totals(dataset="aarhus", **settings):
    """For each variant, TMFR20 and TMFR25 as the page prints them."""
    frame = fe.estimate(dataset, **settings).query("measure in ('tmfr20', 'tmfr25')")
    return [
        [VARIANTS[variant].label, *(f"{value:.2f}".replace("nan", "–") for value in rows.value)]
        for variant, rows in frame.groupby("variant", sort=False)
    ]


def rates(variant, dataset="aarhus", **settings):
    frame = fe.estimate(dataset, variant=variant, **settings)
    return frame[frame.age_group != ""].set_index("age_group").value


def test_it_opens_on_aarhus_and_fits_a_projector(visitor):
    visitor.open("/")
    assert visitor.table("totals") == totals()
    assert visitor.traces("curves")["D"]["y"] == pytest.approx(rates("D")["20-24":].tolist())
    assert "about 5.9 children" in visitor.text("#block-answer")
    assert visitor.traces("curve")["1845"]["y"] == pytest.approx(rates("F")["20-24":].tolist())
    assert "Fitted curve" in visitor.traces("married")
    bottom = "return document.querySelector('#block-curve .graph').getBoundingClientRect().bottom"
    assert visitor.run(bottom) <= PROJECTOR[1]
    assert "It needs years married" in visitor.element("#control-variant").get_attribute("textContent")
    visitor.press("Explore the example")
    assert "0.6 more children among farmers" in visitor.text("#block-answer")
    verdict = "Could be chance: it is one of 10 comparisons"
    assert visitor.table("differences")[0] == ["Farmers minus Craftsmen", "0.53", verdict]


def test_each_control_changes_the_numbers_and_back_and_reload_restore_them(visitor, bundled):
    visitor.open("/")
    visitor.choose("year", "1801")
    assert visitor.table("totals") == totals(year=1801)
    visitor.choose("place_type", "Country")
    assert visitor.table("totals") == totals(year=1801, place_type="Country")
    visitor.choose("social_class", "Farmers")
    farmers = totals(year=1801, place_type="Country", social_class="Farmers")
    assert visitor.table("totals") == farmers
    assert "use E.std" in visitor.text("#block-totals")
    visitor.choose("variant", "No correction (C)")
    assert visitor.table("totals") == farmers[1:]

    visitor.driver.refresh()
    visitor.settle()
    assert visitor.table("totals") == farmers[1:]
    for _ in range(2):
        with visitor.redrawing():
            visitor.driver.back()
    assert visitor.table("totals") == totals(year=1801, place_type="Country")
    assert visitor.chosen("social_class") == "All classes"

    visitor.choose("dataset", bundled.open(SIMULATED).manifest.title)
    assert visitor.table("totals") == totals(SIMULATED)


def test_the_folded_controls(visitor, bundled):
    visitor.open("/?year=1787")
    visitor.choose("common_areas", "Only areas")
    assert visitor.table("totals") == totals(year=1787, common_areas=True) != totals(year=1787)
    visitor.choose("single_ages", "Single years")
    visitor.choose("teens", "Include ages")
    expected = rates("C", year=1787, common_areas=True, single_ages=True)
    assert visitor.traces("curves")["C"]["y"][3:] == pytest.approx(expected.tolist()[3:])
    visitor.press("Only areas", ".chip")
    visitor.choose("area", area := bundled.open("aarhus").labels("area", 1787)[0])
    assert area in visitor.text()


@pytest.mark.parametrize(
    ("label", "setting"), [("Place type", "place_type"), ("Social class", "social_class"), ("Year", "year")]
)
def test_compare_by(visitor, label, setting):
    visitor.open("/")
    visitor.choose("compare", label)
    for shown in ("F", "C"):
        if shown == "C":
            visitor.choose("focus", "No correction (C)")
        rows = visitor.table("totals")
        assert len(rows) > 1
        assert rows == [[group, *totals(variant=shown, **{setting: group})[0][1:]] for group, *_ in rows]
    assert "Biased low" in visitor.text("#block-totals")


def test_a_click_on_a_curve_shows_the_sum_behind_that_rate(visitor):
    visitor.open("/")
    visitor.click_point("curves", "C", 1)
    text = visitor.text("#block-lexis-exposure")
    assert "years at risk at age 27" in text
    assert "so the rate is too low" in text
    births, years, rate = (
        float(n.replace(",", "")) for n in re.search(r"(\S+) births ÷ (\S+) years = (\d+)", text).groups()
    )
    assert rate == round(rates("C", single_ages=True)["27"])
    assert 1000 * births / years == pytest.approx(rate, rel=0.01)
    assert f"= {rates('C')['25-29']:.0f} per 1,000." in visitor.text("#block-lexis-sum")

    visitor.enter("age", 33)
    visitor.press("Table", "#toggle-lexis-births")
    *cells, total = visitor.table("lexis-births")
    assert [cell[:2] for cell in cells[:3]] == [["0", "33"], ["0", "34"], ["1", "34"]]
    assert sum(float(cell[2]) * float(cell[3]) for cell in cells) == pytest.approx(float(total[4]), abs=0.3)


def test_the_link_to_the_simulated_census_shows_truth_errors_and_the_papers_figures(visitor, bundled):
    visitor.open("/")
    visitor.press("Which variant is right?")
    sql = """
        SELECT 5 * sum(rate) FROM (SELECT sum(births) / sum(exposure) AS rate FROM true_marital
        WHERE year = 1911 AND age >= 25 GROUP BY age // 5)
    """
    (truth,) = bundled.open(SIMULATED).query(sql).fetchone()
    rows = {row[0]: row for row in visitor.table("totals")}
    assert rows["Truth"][3] == f"{truth:.2f}"
    assert rows["No correction (C)"][
        4
    ] == f"{fe.estimate(SIMULATED, variant='C').value.iloc[-1] / truth - 1:.1%}".replace("-", "−")
    assert "Truth" in visitor.traces("curves")
    assert ["Years married (B)", "5.89", "3.64"] in visitor.table("printed")
    assert "Published figures" in visitor.text("#block-printed")
    assert "6.26" in visitor.text("#block-printed")
    assert "SIMULATED" in visitor.text("#block-curves .graph")


def test_a_pinned_selection_stays_beside_another_dataset(visitor, bundled):
    visitor.open("/?year=1801&place_type=Town")
    visitor.press("Pin to compare")
    visitor.choose("dataset", bundled.open(SIMULATED).manifest.title)
    assert visitor.table("totals")[-1] == [
        "Pinned: Aarhus region, 1801",
        *totals(year=1801, place_type="Town", variant="F")[0][1:],
    ]
    assert "Town, 1801, Fitted curve (F)" in visitor.text("#block-totals")
    assert "Pinned" in visitor.traces("curves")


def test_a_mangled_link_gives_the_default_and_says_what_was_wrong(visitor):
    visitor.open("/?dataset=<b>cork-1911</b>&age=old&variant=Q")
    assert "no dataset named '<b>cork-1911</b>'" in visitor.text()
    assert "'age' must be a whole number" in visitor.text()
    assert visitor.table("totals") == totals()


def test_an_unadjusted_result_and_an_impossible_variant_say_so(visitor):
    visitor.open("/?mortality=none&variant=B&variant=D")
    assert "Not adjusted for mortality" in visitor.text("#block-answer")
    assert visitor.table("totals") == [
        ["Years married (B)", "–", "–"],
        *totals(mortality="none", variant="D"),
    ]
    assert "It needs years married" in visitor.text("#block-totals")


def test_an_empty_or_tiny_group_says_why(visitor, bundled):
    visitor.open("/?place_type=Town&social_class=Farmers")
    assert "Few wives" in visitor.text("#block-answer")
    aarhus = bundled.open("aarhus")
    gone = min(set(aarhus.labels("area", 1801)) - set(aarhus.labels("area", 1845)))
    visitor.open(f"/?area={gone}")
    assert "no wives of childbearing age" in visitor.text("#block-problem")


def test_presentation_shows_one_figure_at_a_time_by_keyboard(visitor):
    visitor.open("/")
    visitor.press("Present")
    titles = []
    for key in ("\ue014", "\ue014", "\ue012"):  # Right, right, left.
        with visitor.redrawing():
            visitor.driver.switch_to.active_element.send_keys(key)
        (card,) = visitor.find_elements(".card")
        titles.append(card.get_attribute("id"))
    assert titles == ["block-total", "block-curves", "block-total"]
    with visitor.redrawing():
        visitor.driver.switch_to.active_element.send_keys("\ue00c")
    assert len(visitor.find_elements(".card")) == 10


def test_a_phone_needs_no_sideways_scrolling(visitor):
    visitor.resize(PHONE)
    visitor.open(f"/?dataset={SIMULATED}&truth=1&compare=social_class")
    assert visitor.run("return document.documentElement.scrollWidth") <= PHONE[0]


def test_the_groups_of_a_comparison_can_be_chosen(visitor, bundled):
    visitor.open("/?compare=area")
    largest = bundled.open("aarhus").largest("area", 1845)
    assert {row[0] for row in visitor.table("totals")} == set(largest[:12])
    visitor.open(f"/?compare=area&among={largest[0]}&among={largest[1]}")
    visitor.choose("among", largest[-1])
    assert {row[0] for row in visitor.table("totals")} == {*largest[:2], largest[-1]}
