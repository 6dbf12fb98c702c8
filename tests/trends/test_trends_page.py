import numpy as np
import pytest

import fertility_explorer as fe
from components.pages.trends.page import TABS, view
from components.sharing.tables import frames_of
from data.analysis.own_children import estimate
from data.analysis.trends.indices import indices
from data.selection import Selection
from estimators.trends.indices import HUTTERITE_RATES

SIMULATED = "england-wales-simulated"


def frames(library, **settings):
    return frames_of(view(library, Selection(**settings)))


def total(measure, dataset="aarhus", **settings):
    return fe.estimate(dataset, **settings).query("measure == @measure")["value"].item()


def split(library, **settings):
    return frames(library, tab="marriage", **settings)["split"].set_index("Part")["Births per woman"]


def test_annual_tfr_follows_the_simulated_truth(bundled):
    annual = frames(bundled, dataset=SIMULATED)["annual"]
    assert len(annual) == 6 * 15
    assert annual.query("Census == '1911'")["Year"].tolist() == [str(year) for year in range(1896, 1911)]
    assert annual["Year"].min() == "1836"  # As in Figure 2 of Reid and colleagues.
    by_census = annual.groupby("Census")[["TFR", "Truth"]].mean()
    assert by_census["TFR"].tolist() == pytest.approx(by_census["Truth"].tolist(), rel=0.03)
    assert np.corrcoef(annual["TFR"], annual["Truth"])[0, 1] > 0.95


def test_the_overlap_of_two_censuses_is_the_mean_of_their_shared_years(bundled):
    found = frames(bundled, dataset=SIMULATED)
    overlap = found["overlaps"].set_index("Years").loc["1896–1900"]
    shared = found["annual"].query("'1896' <= Year <= '1900'").groupby("Census")["TFR"].mean()
    assert [overlap["TFR by the first"], overlap["By the second"]] == pytest.approx(shared.tolist())


def test_common_parishes_change_the_wider_censuses_only(bundled):
    every, common = (
        frames(bundled, tab="groups", every_area=flag)["overall"].iloc[0] for flag in (True, False)
    )
    assert common["1787"] == total("tfr", year=1787, common_areas=True, variant="overall") != every["1787"]
    assert common["1845"] == pytest.approx(every["1845"], abs=0.03)


@pytest.mark.parametrize(("query", "fall"), [("", 0.48), ("common_areas=1", 0.48), ("common_areas=0", 0.75)])
def test_it_opens_on_common_areas_and_tmfr25_unless_a_link_says_otherwise(bundled, query, fall):
    shown = view(bundled, Selection.from_query(query)[0])
    changes = frames_of(shown)["changes"].set_index("Censuses").loc["1801 to 1845"]
    assert changes["Change in TFR"] == pytest.approx(-fall, abs=0.005)
    assert changes["Change in TMFR25, lower"] < 0 < changes["Change in TMFR25, upper"]
    assert ("Like for like" in str(shown.answer.notes)) == (fall == 0.48)
    assert shown.selection.shared().common_areas == (query == "common_areas=1")
    stated = frames(bundled, tab="groups", measure="tmfr20")["marital"].loc[0, "1801"]
    assert stated == total("tmfr20", year=1801, common_areas=True, variant="F")


@pytest.mark.parametrize(("year", "step"), [(1787, -0.18), (1801, -0.19), (1845, -0.24)])
def test_widowhood_around_aarhus(bundled, year, step):
    ladder = frames(bundled, tab="marriage", year=year, base_year=year, measure="tmfr20")["ladder"]
    assert ladder.iloc[3, 0].endswith("widowhood") and ladder.iloc[3, 1] == pytest.approx(step, abs=0.01)


def test_ig_and_ih_take_the_share_outside_marriage_from_births_or_from_the_user(bundled):
    """The simulated truth of 1851 is 0.609 and 0.047."""
    simulated = frames(bundled, tab="indices", dataset=SIMULATED)["by-census"].set_index("Census").loc["1851"]
    assert [simulated["Ig"], simulated["Ih"]] == pytest.approx([0.609, 0.047], rel=0.03)
    alone, given = (
        frames(bundled, tab="indices", legitimate_share=s)["by-census"].iloc[0] for s in (100, 93)
    )
    assert alone["Ih"] is None and "every birth as within marriage" in alone["Footnote"]
    assert given["Ig"] == pytest.approx(0.93 * alone["Ig"])
    assert given["If"] == pytest.approx(given["Im"] * given["Ig"] + (1 - given["Im"]) * given["Ih"])


def test_the_profile_of_the_simulated_places_is_table_1(bundled):
    """The simulation was fitted to the table, so this checks only that the profile measures the same."""
    found = frames(bundled, tab="groups", dataset=SIMULATED)["profile"].set_index("Place type")
    places = found.loc[["All places", "Professional", "Mining", "Textile"]]
    assert places["Men per 100 women, 20–49"].tolist() == pytest.approx([92, 69, 115, 86], rel=0.05)
    assert places["Mean age at marriage, women"].tolist() == pytest.approx(
        [26.23, 28.49, 24.2, 26.72], abs=0.5
    )
    assert places["Infant deaths per 1,000"].tolist() == pytest.approx([117, 87, 127, 122], rel=0.1)


def test_no_age_at_marriage_is_given_for_a_class_that_men_enter_by_marrying(bundled):
    found = frames(bundled, tab="groups", year=1801, group_by="social_class")["profile"].set_index("Class")
    assert found["Mean age at marriage, men"].min() > 20
    assert "by marrying" in found.loc["Smallholders", "Footnote"]


def test_classes_share_one_variant_and_have_no_tfr(bundled):
    found = frames(bundled, tab="groups", group_by="social_class", measure="tmfr25")
    name, value = found["marital"].loc[2, ["Class", "1801"]]
    assert value == total("tmfr25", year=1801, social_class=name, variant="F", common_areas=True)
    assert "overall" not in found


@pytest.mark.parametrize(
    ("settings", "first"),
    [
        ({}, {"year": 1787}),
        ({"place_type": "Town", "base_place_type": "Country"}, {"place_type": "Country"}),
        ({"place_type": "Town", "base_place_type": "*", "base_year": 1801}, {"year": 1801}),
        ({"pinned": f"dataset={SIMULATED}&year=1881"}, {"dataset": SIMULATED, "year": 1881}),
    ],
)
def test_the_parts_lead_from_one_tfr_to_the_other(bundled, settings, first):
    start, *parts, whole, end = split(bundled, every_area=True, **settings)
    assert start == pytest.approx(total("tfr", variant="overall", **first))
    assert end == pytest.approx(total("tfr", variant="overall", place_type=settings.get("place_type", "")))
    assert sum(parts) == pytest.approx(whole) == pytest.approx(end - start)


def test_the_simulated_decline_is_mostly_within_marriage(bundled):
    parts = split(bundled, dataset=SIMULATED, base_year=1881)
    assert parts["Fertility within marriage"] < parts["Marriage"]
    assert 0.5 < parts["Fertility within marriage"] / parts["Whole difference"] < 1.1


def test_princeton_indices_against_the_simulated_births(bundled):
    dataset = bundled.open(SIMULATED)

    def true_index(table, condition):
        sql = f"""SELECT sum(births), sum(exposure) FROM {table}
            WHERE year = 1891 AND age BETWEEN 15 AND 49 AND {condition} GROUP BY age // 5 ORDER BY age // 5"""
        births, exposure = np.array(dataset.query(sql).fetchall()).T
        return births.sum() / (HUTTERITE_RATES @ exposure)

    found = indices(estimate(bundled, Selection(dataset=SIMULATED, year=1891)), "D").figures
    assert found["If"].value == pytest.approx(true_index("true_overall", "years_back < 5"), rel=0.02)
    assert found["Ig"].value == pytest.approx(true_index("true_marital", "true"), rel=0.02)


def test_control_rises_through_the_simulated_decline(bundled):
    control = frames(bundled, tab="indices", dataset=SIMULATED)["by-census"].set_index("Census")["m"]
    assert control["1911"] > control["1891"] > control["1861"]


def test_every_group_by_every_variant_beside_the_paper(bundled):
    found = frames(bundled, tab="variants", dataset=SIMULATED, group_by="social_class", measure="tmfr25")
    ours, printed = found["variants"].set_index("Class"), found["printed"].set_index("Class")
    miners = next(name for name in ours.index if name.lower().startswith("miners"))
    assert len(ours) == 9
    assert ours.loc[miners, "B"] == total("tmfr25", SIMULATED, social_class=miners, variant="B")
    assert printed.loc[miners, ["B", "E", "E.std"]].tolist() == [4.91, 4.70, 4.83]
    assert np.isnan(ours.loc[miners, "D"]) and "no social class" in ours.loc[miners, "Footnote"]


@pytest.mark.parametrize("tab", TABS)
def test_a_small_or_empty_group_gives_figures_or_reasons(bundled, tab):
    aarhus = bundled.open("aarhus")
    lost = min(set(aarhus.labels("area")) - set(aarhus.labels("area", 1845)))
    for settings in (
        {"area": lost},
        {"area": lost, "year": 1787, "group_by": "social_class", "focus": "B"},
        {"area": lost, "place_type": "Town", "focus": "overall"},
        {"social_class": aarhus.labels("social_class")[0], "wives": "married", "mortality": "none"},
        {"base_year": 3, "base_place_type": "Moon", "pinned": "dataset=absent"},
    ):
        shown = view(bundled, Selection(tab=tab, **settings))
        assert shown.blocks
        for block in shown.blocks:
            words = " ".join([block.title, block.subtitle, getattr(block, "summary", "")])
            assert "nan" not in words.replace("(", " ").split()
            assert hasattr(block, "rows") or all(block.notes)


def test_each_tab_in_a_browser(visitor, bundled):
    visitor.open("/trends")
    last_year = estimate(bundled, Selection(year=1801, common_areas=True)).annual()[0].totals["tfr"].value
    segment = visitor.traces("annual")["1801"]
    assert (segment["x"][-1], segment["y"][-1]) == (1800, pytest.approx(last_year))

    assert "only the 67 areas" in visitor.text("#block-answer")
    visitor.choose("every_area", "Include")
    assert "from 4.9 children per woman in 1787 to 4.6 in 1845" in visitor.text("#block-answer")
    visitor.press("Keep only the areas in every census")
    visitor.press(TABS["groups"])
    country = total("tmfr25", year=1787, place_type="Country", common_areas=True, variant="F")
    assert visitor.traces("marital")["Country"]["y"][0] == pytest.approx(country)

    visitor.press(TABS["marriage"])
    visitor.choose("place_type", "Town")
    visitor.choose("base_place_type", "Country")
    town, country = (total("tfr", place_type=p, variant="overall") for p in ("Town", "Country"))
    assert visitor.traces("split")["Parts"]["x"][-1] == pytest.approx(town - country)

    visitor.press(TABS["indices"])
    visitor.press("1801", "#block-by-census button")
    assert f"m = {visitor.table('by-census')[1][-1]} (" in visitor.text("#block-fit")

    visitor.press(TABS["variants"])
    expected = total("tmfr25", year=1801, place_type="Town", variant="A")
    assert visitor.traces("dots")["All births to wives (A)"]["x"][1] == pytest.approx(expected)
