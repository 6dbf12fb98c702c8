import itertools
import re
import shutil

import pytest

import fertility_explorer as fe
from components.charts.area_map import SHADES
from components.pages.areas.page import view
from components.pages.marital.page import view as main_page
from data.library import Library
from data.selection import Selection
from tests.areas.invented import area_names, make_dataset, write_map
from tests.browser import serving


def blocks_of(library, **settings):
    return {block.id: block for block in view(library, Selection(**settings)).blocks}


def colours_on(figure):
    return {trace.get("fillcolor") for trace in figure.plot["data"]} & set(SHADES)


def test_1845_is_called_chance_and_painted_flat(bundled):
    blocks = blocks_of(bundled)
    assert blocks["answer"].title == (
        "In 1845, the differences in marital fertility among 67 areas could be chance."
    )
    assert re.search("Any link between age at marriage and .* could be chance", blocks["scatter"].subtitle)
    assert len(colours_on(blocks["map"])) == 1
    assert [row[0].label for row in blocks["area-table"].rows.cells] == list(
        bundled.open("aarhus").labels("area", 1845)
    )
    printed = [note["text"] for note in blocks["map"].plot["layout"]["annotations"]]
    assert sorted(printed) == ["10 km", "Aarhus", "Skanderborg"]
    assert any("Approximate" in str(note) for note in blocks["map"].notes)
    raw = blocks_of(bundled, raw=True)["map"]
    assert len(colours_on(raw)) > 10
    assert "chance alone" in raw.cautions[0]


def test_1801_leads_with_the_town_and_paints_the_villages_alike(bundled):
    blocks = blocks_of(bundled, year=1801)
    assert blocks["answer"].title.startswith("In 1801, only Århus Købstad (4.8) stands out")
    assert len(colours_on(blocks["map"])) == 2
    assert "but Århus Købstad" in blocks["map"].subtitle


def test_a_variant_that_few_areas_allow_is_tested_on_those_alone(bundled):
    blocks = blocks_of(bundled, year=1801, focus="E")
    assert blocks["spread"].rows.cells[0][:2] == ["Areas compared", 7]
    assert "the other 6 areas" in blocks["answer"].title
    assert "107 of the 114 areas have no figure that can be tested." in blocks["answer"].subtitle


@pytest.mark.parametrize(
    ("area", "said"),
    [
        ("Gødvad", "We cannot tell whether"),
        ("Århus Købstad", "is more than chance"),
        ("Odder", "could be chance"),
    ],
)
def test_an_area_gets_the_verdict_of_its_own_page(bundled, area, said):
    own = main_page(bundled, Selection(year=1801, area=area)).answer
    assert said in blocks_of(bundled, year=1801, area=area)["area-curve"].subtitle
    assert said in own.subtitle


@pytest.mark.parametrize(
    ("world", "said"),
    [
        ({"spread": 0}, "among 40 areas could be chance."),
        ({"spread": 0.2}, "among 40 areas are more than chance."),
        ({"spread": 0, "town": 0.7}, "only Parish 1 ("),
    ],
)
def test_the_headline_says_what_is_true_of_an_invented_county(tmp_path, world, said):
    make_dataset(tmp_path / "library", "county", 40, 150, **world)
    assert said in blocks_of(Library(tmp_path / "library"), dataset="county")["answer"].title


def test_the_colours_darken_steadily():
    def luminance(colour):
        return sum(
            weight * (part / 255) ** 2.2
            for weight, part in zip((0.2126, 0.7152, 0.0722), bytes.fromhex(colour[1:]), strict=True)
        )

    assert all(luminance(a) > luminance(b) for a, b in itertools.pairwise(SHADES))


def test_areas_without_a_figure_or_a_shape_are_shown_as_such(bundled, invented):
    drawn = blocks_of(bundled, social_class="Officials and merchants")["map"]
    assert {"No figure", "Not counted"} <= {trace["name"] for trace in drawn.plot["data"]}
    assert "Not on the map: Parish 150." in blocks_of(invented[0], dataset="shire")["map"].notes


def test_without_a_map_the_rest_of_the_page_works(bundled):
    blocks = blocks_of(
        bundled, dataset="england-wales-simulated", area="Deep Seam", against="child_mortality"
    )
    assert list(blocks) == ["answer", "funnel", "area-curve", "area-table", "scatter", "spread"]
    x, y = (
        fe.areas("england-wales-simulated", measure=name, library=bundled.folder)
        for name in ("child_mortality", "tmfr25")
    )
    drawn = blocks["scatter"].plot["data"][0]
    assert (drawn["x"], drawn["y"]) == (x.smoothed.tolist(), y.smoothed.tolist())
    assert f"raw figures {x.value.corr(y.value):.2f}" in blocks["scatter"].subtitle


def test_one_parish_gets_its_figure_and_no_claim(tmp_path):
    make_dataset(tmp_path / "library", "parish", 1, women=150, spread=0)
    blocks = blocks_of(Library(tmp_path / "library"), dataset="parish")
    assert blocks["answer"].title.startswith("With only one area")
    assert blocks["answer"].subtitle.startswith("Parish 1 has ")


def test_the_map_the_funnel_and_the_table_are_linked(visitor, bundled):
    own = fe.areas("aarhus", year=1801, library=bundled.folder).set_index("area")
    visitor.open("/areas?year=1801")
    spots = [click["area"] for click in visitor.traces("map")["Areas"]["customdata"]]
    # The last of an area's spots is not its centre.
    visitor.click_point("map", "Areas", len(spots) - 1 - spots[::-1].index("Odder"))
    assert f"{own.value['Odder']:.1f} children" in visitor.text("#block-area-curve")
    assert visitor.traces("funnel")["Picked"]["y"] == [pytest.approx(own.value["Odder"])]
    assert visitor.text("#block-area-table [aria-current]") == "Odder"

    visitor.press("Wives", "#block-area-table thead button")
    assert visitor.table("area-table")[0][:2] == ["Århus Købstad", f"{own.wives.max():,.0f}"]
    visitor.press("Show raw values")
    assert "Raw" in visitor.text("#block-map .subtitle")
    visitor.press("Open the main page for Odder")
    assert f"{own.value['Odder']:.1f} children" in visitor.text("#block-answer")


def test_a_map_is_dropped_paired_and_drawn_with_its_names_as_text(visitor, invented, tmp_path):
    shutil.copytree(invented[0].folder / "shire", tmp_path / "library" / "shire")
    odd = "<img src=x onerror=alert(1)> Parish 150"
    path = write_map(tmp_path / "mine.geojson", [*area_names(149), odd])
    with serving(Library(tmp_path / "library")) as visitor.site:
        visitor.open("/data")
        visitor.find_element("#map-files").send_keys(str(path))
        assert visitor.element("#map-result").text.startswith("149 of 150 areas")
        assert visitor.text("#map-places-left") == odd
        visitor.element("#map-pairs button", "Use").click()
        visitor.element("button", "Attach the map").click()
        visitor.element("#map-result", "150 of 150 areas")
        visitor.press("See the areas")
        assert "Not on the map" not in visitor.text("#block-map")
        assert {click["area"] for click in visitor.traces("map")["Areas"]["customdata"]} == set(
            area_names(150)
        )
