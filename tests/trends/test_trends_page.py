import numpy as np
import pytest

import fertility_explorer as fe
from components.pages.trends.page import TABS, view
from components.sharing.tables import frames_of
from data.analysis.own_children import estimate
from data.analysis.trends.results import indices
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
    assert annual.query("Census == '1911'")["Year"].tolist() == [str(year) for year in range(1897, 1912)]
    by_census = annual.groupby("Census")[["TFR", "Truth"]].mean()
    assert by_census["TFR"].tolist() == pytest.approx(by_census["Truth"].tolist(), rel=0.03)
    assert np.corrcoef(annual["TFR"], annual["Truth"])[0, 1] > 0.95


def test_the_overlap_of_two_censuses_is_the_mean_of_their_shared_years(bundled):
    found = frames(bundled, dataset=SIMULATED)
    overlap = found["overlaps"].set_index("Years").loc["1897–1901"]
    shared = found["annual"].query("'1897' <= Year <= '1901'").groupby("Census")["TFR"].mean()
    assert [overlap["TFR by the first"], overlap["By the second"]] == pytest.approx(shared.tolist())


def test_common_parishes_change_the_wider_censuses_only(bundled):
    every, common = (
        frames(bundled, tab="groups", common_areas=flag)["overall"].iloc[0] for flag in (False, True)
    )
    assert common["1787"] == total("tfr", year=1787, common_areas=True, variant="overall") != every["1787"]
    assert common["1845"] == pytest.approx(every["1845"], abs=0.03)


def test_classes_share_one_variant_and_have_no_tfr(bundled):
    """Danish men became farmers by marrying, so E fails and E.std takes its place."""
    found = frames(bundled, tab="groups", group_by="social_class", measure="tmfr25")
    name, value = found["marital"].loc[2, ["Class", "1801"]]
    assert value == total("tmfr25", year=1801, social_class=name, variant="E.std")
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
    start, *parts, whole, end = split(bundled, **settings)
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

    found = indices(estimate(bundled, Selection(dataset=SIMULATED, year=1891)), "D").princeton
    assert found.overall == pytest.approx(true_index("true_overall", "years_back < 5"), rel=0.02)
    assert found.marital == pytest.approx(true_index("true_marital", "true"), rel=0.06)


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
    last_year = estimate(bundled, Selection(year=1801)).annual()[0].totals["tfr"].value
    segment = visitor.traces("annual")["1801"]
    assert (segment["x"][-1], segment["y"][-1]) == (1801, pytest.approx(last_year))

    visitor.press("Keep only the areas in every census")
    visitor.press(TABS["groups"])
    visitor.choose("measure", "From age 25")
    country = total("tmfr25", year=1787, place_type="Country", common_areas=True, variant="D")
    assert visitor.traces("marital")["Country"]["y"][0] == pytest.approx(country)

    visitor.press(TABS["marriage"])
    visitor.choose("place_type", "Town")
    visitor.choose("base_place_type", "Country")
    town, country = (
        total("tfr", place_type=p, common_areas=True, variant="overall") for p in ("Town", "Country")
    )
    assert visitor.traces("split")["Parts"]["x"][-1] == pytest.approx(town - country)

    visitor.press(TABS["indices"])
    visitor.press("1801", "#block-by-census button")
    assert f"m = {visitor.table('by-census')[1][-1]}" in visitor.text("#block-fit")

    visitor.press(TABS["variants"])
    expected = total("tmfr25", year=1801, place_type="Town", common_areas=True, variant="A")
    assert visitor.table("variants")[1][:2] == ["Town", f"{expected:.2f}"]
