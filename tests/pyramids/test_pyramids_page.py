from urllib.parse import quote

import pytest

import fertility_explorer as fe
from components.pages.pyramids.page import TABS, view
from components.sharing.tables import frames_of
from components.view import Grid
from data.analysis.pyramids.results import MOST_BTFR_ON_PAGE
from data.selection import Selection
from estimators.pyramids import bayes as pyramids_bayes

HEADER = "place,C,W15,W20,W25,W30,W35,W40,W45,q5\n"
ROW = "Alby,300,120,110,100,90,70,60,50,0.2\n"
SIMULATED = "england-wales-simulated"


def blocks_of(library, **settings):
    return {block.id: block for block in view(library, Selection(**settings)).blocks}


def estimates_of(library, **settings):
    return frames_of(view(library, Selection(**settings)))["estimates"].set_index("Estimate").iloc[:, 0]


def test_a_census_pyramid_is_its_count_of_people(bundled):
    children, women = (
        bundled.open("aarhus")
        .query(
            """SELECT sum(n) FILTER (age < 5), sum(n) FILTER (sex = 'F' AND age BETWEEN 15 AND 49)
            FROM people WHERE year = 1801 AND place_type = 'Country'"""
        )
        .fetchall()[0]
    )
    found = estimates_of(bundled, tab="census", year=1801, place_type="Country")
    assert found["iTFR"] == pytest.approx(7 * children / women, rel=1e-3)
    own = fe.estimate("aarhus", year=1801, place_type="Country", variant="overall").query("measure == 'tfr'")
    assert found["Own children"] == pytest.approx(own["value"].item())


@pytest.mark.parametrize("year", [1851, 1881, 1911])
def test_both_routes_come_near_the_simulated_truth(bundled, year):
    found = estimates_of(bundled, tab="census", dataset=SIMULATED, year=year)
    assert found["Own children"] == pytest.approx(found["Truth"], rel=0.03)
    assert found["bTFR"] == pytest.approx(found["Truth"], rel=0.1)
    assert abs(found["iTFR+"] - found["Truth"]) < abs(found["iTFR"] - found["Truth"])


def test_without_a_life_table_the_mortality_variants_are_missing(bundled):
    found = estimates_of(bundled, tab="census", mortality="none")
    assert list(found.dropna().index) == ["iTFR", "xTFR", "Own children"]


def test_a_class_gives_way_to_everyone_with_a_notice(bundled):
    social_class = bundled.open("aarhus").labels("social_class")[0]
    shown = view(bundled, Selection(tab="census", social_class=social_class))
    assert "Showing all classes" in shown.notices[0].text
    assert shown.blocks[2].rows == blocks_of(bundled, tab="census")["estimates"].rows


def test_deaths_per_1000_and_a_released_link_with_a_share_agree(bundled):
    table = "C,W\n300,600\n"
    for given in ({"pyramid_deaths": 180}, {"pyramid_q5": 0.18}):
        found = estimates_of(bundled, tab="own", pyramid_table=table, **given)
        assert found["iTFR+"] == pytest.approx(3.5 / (1 - 0.75 * 0.18))
    assert "not given" in blocks_of(bundled, tab="own", pyramid_table=table)["answer"].cautions[0]


def test_the_answer_quotes_the_calibrated_interval_of_each_country(bundled):
    shown = blocks_of(bundled, pyramid_country="sweden", pyramid_year=1751)
    assert "Sweden, 1751" in shown["answer"].title and "(4.0 to 5.3)" in shown["answer"].title
    assert shown["series"].rows.cells[0][0] == "1751"


def test_a_long_table_gets_only_so_many_posteriors(bundled, monkeypatch):
    calls, real = [], pyramids_bayes.posterior_given_prior
    monkeypatch.setattr(
        pyramids_bayes, "posterior_given_prior", lambda *given: calls.append(1) or real(*given)
    )
    shown = blocks_of(bundled, tab="own", pyramid_table=HEADER + ROW * 500, pyramid_row=400)
    assert len(calls) == MOST_BTFR_ON_PAGE + 1
    assert shown["posterior"].plot and len(shown["results"].rows.cells) == 500
    assert list(blocks_of(bundled, tab="own", pyramid_table=HEADER + ROW * 501)) == ["problem"]


@pytest.mark.parametrize(
    "table",
    [
        "C,W\n0,5\n",
        "C,W\n,5\n",
        "C,W,fertile_years,child_years\n9,5,15,1\n",
        "age,females,total\n0-4,,3\n15-49,9,\n",
        "age,sex,count\n0-4,F,3\n0-4,M,3\n5-14,F,3\n15-49,F,9\n50+,F,2\n",
        HEADER + "x,1e12,0,0,1e-6,0,0,0,0,0\n",
        "\n",
        '"',
    ],
)
def test_odd_tables_stay_in_the_grid_and_give_figures_or_a_reason(bundled, table):
    rest = blocks_of(bundled, tab="own", pyramid_table=table)
    grid = rest.pop("table")
    assert isinstance(grid, Grid) and grid.text == table
    assert bool(rest) != bool(grid.problems)


def test_the_page_opens_on_england_and_a_click_on_the_series_draws_that_pyramid(visitor):
    visitor.open("/pyramids")
    series = visitor.traces("series")["bTFR"]
    assert visitor.traces("estimates")["TFR"]["x"][4] == pytest.approx(series["y"][1911 - 1841], abs=0.003)
    assert "43%" in visitor.text("#block-posterior")
    visitor.click_point("series", "bTFR", 1872 - 1841)
    assert "England and Wales, 1871" in visitor.text("#block-pyramid")
    visitor.choose("pyramid_year", "1951")
    observed = visitor.traces("series")["Observed"]["y"][1951 - 1841]
    assert visitor.traces("estimates")["TFR"]["x"][5] == observed == pytest.approx(2.4, abs=0.01)

    visitor.press(TABS["species"])
    assert visitor.table("species-counts")[1][4:6] == ["10.38", "10.38"]
    visitor.press("Edit these as your own table")
    assert visitor.table("results")[1][:2] == ["African lion", "10.38"]
    visitor.press(TABS["accuracy"])
    assert visitor.table("table-3")[0][:4] == ["Nations: iTFR", "1,750", "0.09", "0.24"]
    visitor.press(TABS["census"])
    visitor.choose("year", "1801")
    assert ", 1801" in visitor.text("#block-pyramid")


def test_a_typed_table_keeps_its_entries_through_a_mistake(visitor, tmp_path):
    visitor.open(f"/pyramids?tab=own#pyramid_table={quote(HEADER + ROW + ROW.replace('Alby', '<b>Bex</b>'))}")
    visitor.type_in_grid("table", 1, 4, "-100")
    assert "row 3, column 'W25': -100 is negative" in visitor.text("#block-table")
    visitor.type_in_grid("table", 1, 4, "700")
    visitor.choose("pyramid_row", "<b>Bex</b>")
    assert [row[:2] for row in visitor.table("results")] == [["Alby", "3.50"], ["<b>Bex</b>", "1.75"]]

    path = tmp_path / "parish.csv"
    rows = "".join(f"{age}-{age + 4};{50 - age / 2:.1f};40\n" for age in range(0, 80, 5)).replace(".", ",")
    path.write_text("Age;Females;Males\n" + rows, encoding="utf-16")
    with visitor.redrawing():
        visitor.find_element("#block-table input[type=file]").send_keys(str(path))
    visitor.enter("pyramid_deaths", 250)
    expected = fe.pyramid(path, q5=0.25).loc[0, ["itfr", "xtfr", "itfr_plus", "xtfr_plus", "btfr"]]
    assert visitor.traces("estimates")["TFR"]["x"] == pytest.approx(expected.tolist())
