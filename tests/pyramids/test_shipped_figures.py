import numpy as np
import pytest

from data.analysis.pyramids.examples import known_errors, national_records, national_series, species
from data.analysis.pyramids.results import estimate_record
from data.published import hauer
from data.tables.hmd import read_hmd
from rebuild.pyramids import error_table, national_tables
from tests.paths import OUTSIDE, needs_outside


@needs_outside
def test_the_shipped_errors_are_what_the_estimators_give():
    assert error_table(OUTSIDE / "pyramids" / "validation.csv") == hauer.OUR_ERRORS.read_text()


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
def test_the_shipped_series_is_what_the_sources_give():
    files = ("hmd/GBRTENW.Population.txt", "hmd/GBRTENW.bltper_1x1.txt", "hfd/GBRTENW.asfrRR.txt")
    shipped = hauer.NATIONAL_ESTIMATES.read_text(), hauer.NATIONAL_SHARES.read_text()
    assert national_tables(*(OUTSIDE / name for name in files)) == shipped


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


def test_the_rounded_pyramids_give_the_series_figures():
    series = national_series()
    for year, record in national_records().items():
        for name, value in estimate_record(record).figures.items():
            assert value == pytest.approx(series[name][series["year"].index(year)], abs=0.003)


def test_the_eleven_species():
    errors = {animal.name: animal.error for animal in species()}
    assert len(errors) == 11
    assert errors["Sifaka"] == pytest.approx(29 * 708 / 2073 / 10.67 - 1)
    assert max(map(abs, errors.values())) < 0.15
