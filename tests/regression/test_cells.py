"""The cells hold variant F's own births and exposure, and the command's figures are statsmodels' on them."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.stats import chi2

import fertility_explorer as fe
from data.analysis.own_children import estimate
from data.analysis.regression.counting import census_cells, selected_cells
from data.analysis.regression.study import regress
from data.selection import Selection

SIMULATED = {"dataset": "england-wales-simulated", "place_type": "Mining", "social_class": "Miners"}


@pytest.mark.parametrize(
    "settings",
    [
        {"year": 1801, "place_type": "Town", "social_class": "Craftsmen", "missed_infants": 10},
        {"year": 1801, "place_type": "Country", "wives": "married", "smooth_child_ages": True},
        SIMULATED,
        SIMULATED | {"ignore_years_married": True},
    ],
)
def test_cells_add_up_to_variant_f(bundled, settings):
    whole = estimate(bundled, Selection(**settings))
    cells, rates = census_cells(whole, ["social_class"], 15), whole["F"].five_year
    assert cells.wives.sum() == pytest.approx(whole.counted("F"))
    assert cells.births.sum(axis=0) == pytest.approx(rates.births)
    assert cells.years.sum(axis=0) == pytest.approx(rates.exposure)


def test_a_cell_takes_the_curve_of_its_own_type_of_place(bundled):
    cells = census_cells(estimate(bundled, Selection()), ["social_class", "place_type"], 25)
    alone = estimate(bundled, Selection(social_class="Craftsmen", place_type="Town"))["F"]
    (years,) = cells.years[
        (cells.values["social_class"] == "Craftsmen") & (cells.values["place_type"] == "Town")
    ]
    assert years == pytest.approx(alone.five_year.exposure[2:])


def test_pooled_censuses_against_statsmodels(bundled):
    groups = ["place_type", "social_class", "year"]
    study = regress(bundled, Selection(), groups, [])
    cells = study.model.cells
    frame = pd.DataFrame({name: np.repeat(values, 5) for name, values in cells.values.items()})
    births, years = ((figures / cells.one_child[:, None]).ravel() for figures in (cells.births, cells.years))
    frame = frame.assign(age=np.tile(np.arange(5), len(cells.years)), births=births, years=years)
    frame = frame[years > 0]

    def peer(terms):
        formula = f"births ~ C(age) + {terms}"
        return sm.GLM.from_formula(
            formula, frame, family=sm.families.Poisson(), exposure=frame["years"]
        ).fit()

    theirs = peer("place_type + social_class + year")
    ours = fe.regress("aarhus", groups, library=bundled.folder).set_index("level").loc["Town"]
    term = "place_type[T.Town]"
    assert ours[["ratio", "lower", "upper"]].tolist() == pytest.approx(
        np.exp([theirs.params[term], *theirs.conf_int().loc[term]])
    )
    assert ours["p"] == pytest.approx(chi2.sf(peer("social_class + year").deviance - theirs.deviance, 1))
    changing = peer("place_type * year + social_class")
    change = study.effects["place_type"].change
    assert change.verdict.chance == pytest.approx(chi2.sf(theirs.deviance - changing.deviance, 2))
    assert change.ratios["Town"]["1787"].value == pytest.approx(np.exp(changing.params[term]))


@pytest.mark.parametrize(
    ("settings", "groups"),
    [
        ({"year": 1801, "place_type": "Country", "social_class": "Farmers", "missed_infants": 10}, ["area"]),
        ({"year": 1845, "place_type": "Town", "smooth_child_ages": True}, ["social_class"]),
        ({"year": 1787, "social_class": "Craftsmen", "common_areas": True}, ["place_type", "area"]),
        (SIMULATED | {"mortality": "census"}, ["area"]),
        (SIMULATED | {"social_class": "", "mortality": "national"}, ["social_class"]),
        (SIMULATED | {"place_type": ""}, []),
    ],
)
def test_rows_taken_from_the_whole_census_are_those_counted_for_the_selection_alone(
    bundled, settings, groups
):
    whole = estimate(bundled, Selection(**settings))
    taken, counted = (
        cells.merged([*groups, "year"])
        for cells in (selected_cells(bundled, whole, groups, 20), census_cells(whole, groups, 20))
    )
    assert counted.births.sum() > 0
    for group in groups:
        assert taken.values[group].tolist() == counted.values[group].tolist()
    for name in ("wives", "squares", "children", "births", "years", "one_child"):
        assert getattr(taken, name) == pytest.approx(getattr(counted, name), rel=1e-9)
