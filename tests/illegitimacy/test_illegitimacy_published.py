import pytest
from python_calamine import CalamineWorkbook

from data.analysis.illegitimacy.places import WITHOUT_WORKHOUSES, hertfordshire
from data.published import goose
from fertility_explorer.births import illegitimacy
from rebuild.ons_ratio import ratio_csv
from tests.paths import OUTSIDE, needs_outside

ONS = OUTSIDE / "ons" / "births-summary-2022.xlsx"


def test_the_28_sub_districts_correlate_at_0_813():
    county = hertfordshire()
    assert len(county.places) == 28
    assert county.line.correlation == pytest.approx(0.813, abs=5e-4)


def test_ware_and_st_albans_rank_and_split_as_goose_says():
    county = hertfordshire()
    assert county.ranks["Ware"][0] == 2
    assert county.ranks["St Albans"] == (6, 1)
    ware, st_albans = (county.split(county.place(name)) for name in ("Ware", "St Albans"))
    assert ware.share_unmarried < ware.marital_rate < 1 < ware.illegitimate_rate
    assert 1 < st_albans.marital_rate < st_albans.share_unmarried


def test_the_identity_agrees_with_the_women_that_goose_counted_in_each_group():
    for group, printed in zip(hertfordshire().groups, goose.group_rows(), strict=True):
        counted = float(printed["unmarried_per_100_married"])
        assert group.measures.unmarried_per_100_married == pytest.approx(counted, abs=2)


def test_filters_keep_the_printed_group_rows_and_rank_what_is_left():
    towns = hertfordshire(straw="Yes", urban_rural="U")
    assert set(towns.ranks) == {"Hitchin", "St Albans", "Hemel Hemp.", "Berkhamsted", "Tring"}
    assert towns.ranks["St Albans"] == (2, 1)
    assert towns.reference.measures.ratio.value == 7.3


def test_the_hampshire_baptisms_give_the_printed_ratios_and_no_rate():
    frame = illegitimacy(goose.HAMPSHIRE).set_index("place")
    assert frame["illegitimacy_ratio"].round(1).tolist()[:5] == [16.9, 7.7, 4.1, 7.8, 4.6]
    assert frame["illegitimate_rate"].isna().all()
    assert frame.loc[WITHOUT_WORKHOUSES, "illegitimacy_ratio"] == pytest.approx(100 * 67 / 1121)
    assert "workhouse: Basing" in frame.attrs["notes"][-1]


def test_the_national_series_has_every_year_from_1845():
    assert list(goose.national_ratio()) == list(range(1845, 2023))


@needs_outside
def test_the_national_series_rebuilds_and_matches_the_percentages_that_the_ons_prints():
    assert ratio_csv(ONS) == goose.NATIONAL_RATIO.read_text()
    rows = CalamineWorkbook.from_path(ONS).get_sheet_by_name("Table_1").to_python()
    printed = {int(row[0]): row[10] for row in rows if isinstance(row[10], float)}
    assert goose.national_ratio() == pytest.approx(printed, abs=0.051)
