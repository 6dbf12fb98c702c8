import numpy as np
import pandas as pd
import pytest

from data.analysis.pyramids.examples import (
    errors_by,
    known_errors,
    national_records,
    national_series,
    species,
)
from data.analysis.pyramids.results import estimate_record
from data.published import hauer
from data.readers.pyramids.records import WOMEN_COLUMNS
from data.tables.hmd import read_hmd
from estimators.pyramids.closed_forms import METHODS, Pyramid, calibrated_intervals, estimate_pyramid
from estimators.pyramids.intervals import METHOD_ERRORS
from rebuild.pyramid_errors import COUNTY_Q5, error_table, factor_table, read_cases, size_error
from rebuild.pyramids import national_tables
from tests.paths import OUTSIDE, needs_outside


@needs_outside
def test_the_shipped_errors_are_what_the_estimators_give():
    cases = read_cases(OUTSIDE / "pyramids" / "validation.csv")
    assert error_table(cases) == hauer.OUR_ERRORS.read_text(encoding="utf-8")
    assert factor_table(cases) == hauer.ERRORS_BY_FACTOR.read_text(encoding="utf-8")
    assert {method: size_error(own) for method, own in cases.groupby("method")} == METHOD_ERRORS


def test_intervals_hold_four_in_five_of_the_countries_and_states_left_out():
    errors = known_errors(printed=False)
    held = [errors[source, method].calibrated for source in ("HMD/HFD", "US counties") for method in METHODS]
    assert all(0.75 <= share <= 0.85 for share in held)


@needs_outside
@pytest.mark.parametrize("women", [150, 3000, None])
def test_the_intervals_as_given_hold_for_counties_and_for_parishes_drawn_from_them(women):
    counties = pd.read_csv(OUTSIDE / "pyramids" / "validation.csv").query("source == 'US counties'")
    rng, held = np.random.default_rng(1), []
    for row in counties.to_dict("records"):
        scale = women / row["W"] if women else 1
        by_age = tuple(row[column] * scale for column in WOMEN_COLUMNS)
        children = float(rng.poisson(row["C"] * scale)) if women else row["C"]
        pyramid = Pyramid(children, sum(by_age), by_age, COUNTY_Q5)
        intervals = calibrated_intervals(pyramid, estimate_pyramid(pyramid))
        held.append([low <= row["tfr_true"] <= high for low, high in intervals.values()])
    assert np.mean(held, axis=0) == pytest.approx([0.8] * 5, abs=0.05)


def test_child_deaths_bias_only_the_methods_that_ignore_them():
    """The paper's Figure 4. iTFR should miss about three-quarters of q5, which is 0.1 to 0.21 here."""
    deadliest = {band.method: band.median for band in errors_by("q5") if band.band == "100 or more"}
    assert -0.16 < deadliest["itfr"] < -0.075
    assert abs(deadliest["btfr"]) < abs(deadliest["itfr"]) / 2
    for factor, cases in {"q5": 1748, "tfr": 1748, "year": 1748, "women": 1748 + 524}.items():
        assert sum(band.n for band in errors_by(factor) if band.method == "btfr") == cases


def test_table_3_is_reproduced():
    ours = known_errors(printed=False)
    printed = {key: errors for key, errors in known_errors(printed=True).items() if key[0] != "DHS"}
    assert len(printed) == 7
    for key, errors in printed.items():
        if key[1] != "btfr":
            assert ours[key].n == errors.n
            assert (ours[key].median, ours[key].p90) == pytest.approx((errors.median, errors.p90), abs=0.01)
    btfr = ours["HMD/HFD", "btfr"]
    assert (btfr.n, btfr.median <= 0.055, btfr.p90 <= 0.155) == (1748, True, True)
    assert ours["HMD/HFD", "authors_btfr"].coverage == pytest.approx(0.43, abs=0.005)


@needs_outside
@pytest.mark.parametrize(
    ("country", "code"), [("england-wales", "GBRTENW"), ("sweden", "SWE"), ("denmark", "DNK")]
)
def test_the_shipped_series_is_what_the_sources_give(country, code):
    names = (f"hmd/{code}.Population.txt", f"hmd/{code}.bltper_1x1.txt", f"hfd/{code}.asfrRR.txt")
    shipped = hauer.national_estimates(country).read_text(), hauer.national_shares(country).read_text()
    assert national_tables(*(OUTSIDE / name for name in names if (OUTSIDE / name).exists())) == shipped


@needs_outside
def test_sweden_follows_its_observed_tfr_and_denmark_its_registered_births():
    observed = pd.read_csv(OUTSIDE / "pyramids" / "validation.csv").query("code == 'SWE'")
    sweden = pd.DataFrame(national_series("sweden")).set_index("year")
    errors = sweden.loc[observed["year"], "btfr"].to_numpy() - observed["tfr_true"].to_numpy()
    assert sweden.index[0] == 1751 and np.median(np.abs(errors)) < 0.08

    births = read_hmd(OUTSIDE / "hmd" / "DNK.Births.txt").set_index("Year")["Total"]
    for year in (1851, 1881, 1911):
        result = estimate_record(national_records("denmark")[year])
        implied = 7 * births.loc[year - 5 : year - 1].sum() / result.record.pyramid.women
        assert result.estimates.values["itfr_plus"] == pytest.approx(implied, rel=0.05)


@needs_outside
def test_observed_tfr_and_q5_agree_with_the_databases_own_figures():
    series = national_series()
    published = read_hmd(OUTSIDE / "hfd" / "GBRTENW.tfrRR.txt").set_index("Year")["TFR"]
    assert series["observed"][series["year"].index(1951)] == pytest.approx(
        published.loc[1946:1950].mean(), abs=0.002
    )
    tables = read_hmd(OUTSIDE / "hmd" / "GBRTENW.bltper_1x1.txt").query("Age == 5 and 1896 <= Year <= 1900")
    assert national_records()[1901].pyramid.q5 == pytest.approx(1 - tables["lx"].mean() / 1e5, rel=0.01)


def test_the_series_runs_from_1841_and_follows_the_observed_tfr():
    series = national_series()
    errors = np.abs(np.subtract(series["btfr"], series["observed"]))
    assert series["year"] == list(range(1841, 2023))
    assert np.isfinite(errors).sum() == 75
    assert np.nanmedian(errors) < 0.05


@pytest.mark.parametrize("country", hauer.COUNTRIES)
def test_the_rounded_pyramids_give_the_series_figures(country):
    series = national_series(country)
    for year, record in national_records(country).items():
        for name, value in estimate_record(record).figures.items():
            assert value == pytest.approx(series[name][series["year"].index(year)], abs=0.003)


def test_the_eleven_species():
    errors = {animal.name: animal.error for animal in species()}
    assert len(errors) == 11
    assert errors["Sifaka"] == pytest.approx(29 * 708 / 2073 / 10.67 - 1)
    assert max(map(abs, errors.values())) < 0.15
