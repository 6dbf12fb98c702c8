"""The shipped `england-wales-districts`, against its sources and against what is known of the country."""

import numpy as np
import pandas as pd
import pytest
import shapely
from scipy.stats import spearmanr

import fertility_explorer as fe
from components.pages import PAGES
from data.geography.stored import layout_of
from data.library import BUNDLED_FOLDER
from data.selection import Selection
from rebuild import districts
from rebuild.districts import NAME
from rebuild.districts_map import centres_of
from tests.browser import PHONE, PROJECTOR
from tests.paths import OUTSIDE, ROOT, needs_outside

FOLDER = BUNDLED_FOLDER / NAME


def values(measure, year):
    return fe.areas(NAME, measure=measure, year=year).set_index("area").value


def blocks(library, route, **settings):
    return {block.id: block for block in PAGES[route].view(library, Selection(**settings)).blocks}


@pytest.fixture(scope="module")
def cells(bundled):
    rows = dict(bundled.open(NAME).query("SELECT area, wkt FROM shapes").fetchall())
    return pd.Series(shapely.from_wkt(list(rows.values())), index=rows)


def test_the_check_values():
    xtfr = values("xtfr", 1881)
    assert (len(xtfr), round(xtfr["Kensington"], 3)) == (453, 2.203)
    assert xtfr.sort_values().iloc[[0, -1]].round(2).to_dict() == {"Hampstead": 1.83, "Hoo": 5.42}
    for year in (1861, 1871, 1881, 1891):
        surviving = values("children_per_100_births", year)
        assert surviving.median() == pytest.approx(83, abs=0.7) and surviving["Williton"] > 100
    assert values("illegitimacy_ratio", 1861).isna().all() and values("general_rate", 1851).notna().all()


def test_the_nations_illegitimacy_is_that_of_the_official_series(bundled):
    official = pd.read_csv(
        ROOT / "data/published/england-wales-illegitimacy-ratio.csv", comment="#", index_col=0
    )
    ours = fe.illegitimacy(dataset=NAME, year=1881).set_index("place")
    assert ours.illegitimacy_ratio["All places"] == pytest.approx(
        official.loc[1877:1885].iloc[:, -1].mean(), abs=0.03
    )
    assert ours.rank_by_ratio.idxmin() == ours.illegitimacy_ratio.idxmax() == "Longtown"


def test_it_is_small_and_holds_no_count_or_point(cells):
    assert sum(path.stat().st_size for path in FOLDER.iterdir()) < 2_000_000
    assert {path.stem for path in FOLDER.glob("*.parquet")} == {"area_measures", "area_estimates", "shapes"}
    expected = pd.read_parquet(FOLDER / "area_estimates.parquet").expected.dropna()
    assert all(events == float(f"{events:.2g}") for events in expected)
    assert (shapely.get_dimensions(cells) == 2).all()


def test_the_cells_tile_the_country_and_hold_their_towns(cells):
    country = shapely.union_all(cells)
    assert shapely.area(cells).sum() == pytest.approx(country.area, rel=0.001)
    assert country.area * 111.2**2 * np.cos(np.radians(52.4)) == pytest.approx(151_000, rel=0.05)
    # Model-labelled: longitude and latitude.
    towns = {
        "Glendale": (-2.01, 55.55),
        "Kendal": (-2.74, 54.33),
        "Greater Leeds": (-1.55, 53.82),
        "Isle of Wight": (-1.52, 50.68),
        "Liverpool": (-2.98, 53.405),
    }
    assert all(cells[name].contains(shapely.Point(place)) for name, place in towns.items())
    edinburgh, bristol_channel = shapely.points([(-3.19, 55.95), (-3.8, 51.35)])
    assert not country.intersects(edinburgh) and not country.intersects(bristol_channel)


def test_only_a_knot_of_small_areas_gets_a_close_up(bundled):
    close_up = layout_of(bundled.open(NAME), 1881).close_up
    assert {"St Giles", "Whitechapel", "Kensington"} <= close_up.outlines.keys() and len(
        close_up.outlines
    ) < 40
    assert layout_of(bundled.open("aarhus"), 1801).close_up is None


def test_every_census_has_one_scale_and_the_caution_on_child_deaths(bundled):
    scales = set()
    for year in (1851, 1891):
        shown = blocks(bundled, "/areas", dataset=NAME, year=year)
        assert "no allowance for children who died" in shown["answer"].cautions[0]
        for name in ("map", "close-up"):
            (bar,) = (one["marker"] for one in shown[name].plot["data"] if "cmin" in one.get("marker", ()))
            scales.add((bar["cmin"], bar["cmax"]))
            assert shown[name].notes[0].startswith("Approximate") and not shown[name].marks
    assert len(scales) == 1


def test_a_page_that_needs_persons_says_so_and_names_a_dataset_that_has_them(bundled):
    with pytest.raises(fe.InputError, match=r"no census of persons.*'aarhus'"):
        fe.estimate(NAME)
    assert (
        "person records, such as 'aarhus'"
        in PAGES["/"].view(bundled, Selection(dataset=NAME)).notices[0].text
    )


def test_the_test_of_ranks_is_spearmans_and_finds_the_towns(bundled):
    shown = blocks(bundled, "/pyramids", tab="small-areas", dataset=NAME, year=1881)
    births, xtfr = (values(measure, 1881).drop("Williton") for measure in ("general_rate", "xtfr"))
    assert shown["rank-agreement"].rows.cells[3][1:3] == [
        452,
        pytest.approx(spearmanr(xtfr, births)[0], abs=1e-4),
    ]
    assert "'Town'" in shown["answer"].subtitle and "chance" not in shown["answer"].subtitle
    assert shown["misses"].rows.cells[0][0] == (births.rank() - xtfr.rank()).idxmax()


@needs_outside
def test_the_measures_are_those_of_the_source():
    people = districts.read_source(OUTSIDE, districts.PEOPLE).query("year == 1881").set_index("district")
    births = districts.read_source(OUTSIDE, districts.BIRTHS)
    assert people.total_pop.astype(int).sum() == 25_974_439
    women = people[[f"age_{age}_F" for age in range(15, 50, 5)]].sum(axis=1)
    children = people.under_5_F + people.under_5_M

    def summed(first, last, rows=births):
        return rows[rows.year.between(first, last)].groupby("district").sum()

    divided = summed(1877, 1885, births.query("births == legitimate + illegitimate"))
    for measure, expected in {
        "itfr": 7 * children / women,
        "general_rate": 200 * summed(1879, 1883).births / women,
        "children_per_100_births": 100 * children / summed(1876, 1880).births,
        "illegitimacy_ratio": 100 * divided.illegitimate / divided.births,
    }.items():
        assert (values(measure, 1881) - expected).abs().max(skipna=False) < 0.001


@needs_outside
def test_no_centre_is_left_far_from_the_districts_next_in_number():
    numbers = districts.read_source(OUTSIDE, districts.PEOPLE).groupby("district").dist_no.first()
    in_order = districts.read_source(OUTSIDE, districts.DISTRICTS).set_index("district")
    in_order = in_order.loc[numbers.sort_values(kind="stable").index]

    def strays(centres):
        near = ([*centres[max(at - 2, 0) : at], *centres[at + 1 : at + 3]] for at in range(len(centres)))
        kilometres = [shapely.distance(one, others).min() for one, others in zip(centres, near, strict=True)]
        return set(in_order.index[np.array(kilometres) > 60])

    assert strays(centres_of(in_order, is_corrected=False)) >= {"Glendale", "Bootle", "Kendal", "Aston"}
    # Kington is in its right place, and out of order.
    assert strays(centres_of(in_order)) == {"Kington"}
    assert len(set(centres_of(in_order))) == 453


def test_a_reader_steps_through_the_censuses_and_finds_a_district(visitor):
    visitor.open(f"/areas?dataset={NAME}")
    visitor.choose("year", "1881")
    visitor.choose("area", "Kensington")
    lines = visitor.traces("area-curve")
    assert (
        lines["Kensington"]["y"][3] == pytest.approx(2.203, abs=0.001) and len(lines["All areas"]["y"]) == 5
    )
    spots = [click["area"] for click in visitor.traces("close-up")["Areas"]["customdata"]]
    visitor.click_point("close-up", "Areas", spots.index("St Giles"))
    assert visitor.text("#block-area-curve").startswith("St Giles")
    visitor.resize(PHONE)
    visitor.go(f"/illegitimacy?dataset={NAME}&year=1881")
    assert visitor.table("ranking")[0] == ["Longtown", "1", "18.2"]
    assert "Hampstead" in visitor.text("#block-close-up")
    visitor.resize(PROJECTOR)
    visitor.go("/pyramids?tab=small-areas")
    visitor.press("1881", "#block-rank-agreement button")
    assert "In 1881, the ranks of 452 areas" in visitor.text("#block-answer")
    assert not visitor.console_errors()
