import io

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import fertility_explorer as fe
from data.analysis.areas.results import area_figures, colour_range, figures_for
from data.analysis.own_children import estimate
from data.analysis.withholding import GuardedDataset
from data.selection import Selection
from data.selection.resolving import Resolved, resolve
from fertility_explorer.cli import app

SIMULATED = "england-wales-simulated"


@pytest.mark.parametrize(
    "settings",
    [
        {"year": 1787},
        {"year": 1801, "social_class": "Farmers"},
        {"focus": "D", "wives": "married", "mortality": "none"},
        {"smooth_child_ages": True, "missed_infants": 10, "unlinked": "like_single", "place_type": "Country"},
        {"dataset": SIMULATED, "single_year_totals": True, "mortality_change": 20},
        {"dataset": SIMULATED, "mortality": "census", "focus": "B.exact"},
    ],
)
def test_each_area_has_the_figure_of_its_own_page(bundled, settings):
    selection = Selection(**settings)
    for measure in ("tmfr25", "tmfr20", "tfr")[: 2 if selection.social_class else 3]:
        figures = area_figures(bundled, selection.but(area_measure=measure))
        assert figures.known
        for area, ours in list(zip(figures.areas, figures.readings.totals, strict=True))[::6]:
            own = estimate(bundled, selection.but(area=area))[figures.variant].totals[measure]
            expected = pytest.approx((own.value, own.lower, own.upper), rel=1e-6, nan_ok=True)
            assert (ours.value, ours.lower, ours.upper) == expected, (area, measure)
            assert ours.flag == own.flag
            assert ours.note or np.isfinite(ours.value)


def test_the_shares_are_those_of_the_cross_tabs(bundled):
    def viby(measure):
        return fe.areas("aarhus", measure=measure, library=bundled.folder).set_index("area").loc["Viby"]

    def percent(table, part, among):
        sql = f"SELECT 100 * sum(n) FILTER ({part}) / sum(n) FROM {table} WHERE {among}"
        return bundled.open("aarhus").query(f"{sql} AND year = 1845 AND area = 'Viby'").fetchall()[0][0]

    married = percent("people", "status = 'married'", "sex = 'F' AND age BETWEEN 15 AND 49")
    assert viby("share_married").value == pytest.approx(married)
    assert viby("link_rate").value == pytest.approx(percent("children", "link = 'linked'", "child_age < 5"))
    pattern = estimate(bundled, Selection(area="Viby")).marriage("women")
    assert viby("age_at_marriage").value == pytest.approx(pattern.mean_age_at_marriage)


def test_illegitimacy_and_child_mortality_are_offered_where_a_dataset_has_them(bundled):
    library = bundled.folder
    ratios = fe.areas(SIMULATED, measure="illegitimacy_ratio", library=library).set_index("area")
    sql = """SELECT 100 * sum(illegitimate) / sum(legitimate + illegitimate) FROM registered_births
             WHERE area = 'Deep Seam' AND year BETWEEN 1907 AND 1915"""
    assert ratios.value["Deep Seam"] == pytest.approx(bundled.open(SIMULATED).query(sql).fetchall()[0][0])
    deaths = fe.areas(SIMULATED, measure="child_mortality", library=library).set_index("area").smoothed
    assert 250 > deaths["Deep Seam"] > deaths["Long Furrow"] > 80
    for measure, cause in [
        ("illegitimacy_ratio", "registered births"),
        ("child_mortality", "born and living"),
    ]:
        with pytest.raises(fe.InputError, match=cause):
            fe.areas("aarhus", measure=measure, library=library)


def test_the_command_gives_one_row_an_area(bundled):
    result = CliRunner().invoke(app, ["areas", "aarhus", "--format", "csv", "--library", str(bundled.folder)])
    frame = pd.read_csv(io.StringIO(result.stdout))
    assert list(frame.columns[:6]) == ["area", "wives", "value", "lower", "upper", "smoothed"]
    assert len(frame) == frame.area.nunique() == frame.value.count() == 67
    assert frame.smoothed.std() < frame.value.std() / 10
    assert "among 67 areas could be chance" in result.stderr


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"measure": "height"}, "no measure 'height'"),
        ({"measure": "tfr", "social_class": "Farmers"}, "needs unmarried women"),
        ({"variant": "B"}, "years married"),
        ({"year": 1900}, "no census of 1900"),
    ],
)
def test_what_cannot_be_given_is_refused_with_its_reason(bundled, settings, cause):
    with pytest.raises(fe.InputError, match=cause):
        fe.areas("aarhus", library=bundled.folder, **settings)


def test_one_colour_scale_serves_every_census(bundled):
    years = [resolve(bundled, Selection(dataset=SIMULATED, year=year)) for year in (1851, 1911)]
    ((low, high),) = {colour_range(bundled, chosen, "tfr") for chosen in years}
    for chosen in years:
        smoothed = figures_for(bundled, chosen, "tfr").readings.smoothed
        assert np.mean((low <= smoothed) & (smoothed <= high)) > 0.9


def test_withheld_areas_show_nothing_and_leave_the_others_as_they_were(bundled):
    chosen = resolve(bundled, Selection(year=1801))
    guarded = Resolved(GuardedDataset(chosen.dataset.folder, 20), chosen.selection)
    live, published = (figures_for(bundled, one, "tmfr25") for one in (chosen, guarded))
    is_small = live.wives < 20
    assert is_small.any()
    for numbers in (published.wives, published.readings.values, published.readings.smoothed):
        assert (np.isnan(numbers) == is_small).all()
    assert published.readings.smoothed[~is_small] == pytest.approx(live.readings.smoothed[~is_small])
