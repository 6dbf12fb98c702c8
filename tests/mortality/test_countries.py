"""Child mortality from a country's name, and figures that differ by year."""

import numpy as np
import pandas as pd
import pytest

from data.mortality.countries import country_figure, country_names
from data.mortality.sources import MortalitySources
from data.mortality.survival_table import write_mortality
from estimators.errors import InputError
from tests.paths import OUTSIDE, needs_outside


def written(folder, years, **given):
    warnings = []
    found = write_mortality(folder, years, MortalitySources(**given), warnings.append)
    rows = pd.read_parquet(folder / "survival.parquet").query("kind == 'child' and age < 5")
    return found, rows.groupby("year")["probability"].apply(lambda alive: np.mean(1 / alive)), warnings


@needs_outside
def test_a_country_gives_the_births_that_its_full_life_tables_give(tmp_path):
    years = [1851, 1881, 1911, 1931]
    _, modelled, warnings = written(tmp_path, years, country="england")
    _, full, _ = written(tmp_path, years, life_tables=[OUTSIDE / "hmd" / "GBRTENW.bltper_1x1.txt"])
    assert modelled.tolist() == pytest.approx(full.tolist(), rel=0.015)
    assert warnings == []


@pytest.mark.parametrize(
    ("country", "year", "lender"),
    [
        ("Ireland", 1911, "Scotland in 1906–1910"),
        ("Ireland", 1926, "Northern Ireland in 1922–1926"),
        ("Denmark", 1801, "Sweden in 1796–1800"),
        ("USA", 1900, "England and Wales in 1895–1899"),
        ("Wales", 1801, "England and Wales in 1841–1845"),
    ],
)
def test_what_is_not_covered_is_borrowed_and_says_so(tmp_path, country, year, lender):
    found, _, warnings = written(tmp_path, [year], country=country)
    assert f"borrowed from {lender}" in found[str(year)].caution
    assert warnings == [found[str(year)].caution]


def test_a_modern_figure_is_never_lent_to_a_census_of_the_past(tmp_path):
    with pytest.raises(InputError, match="No life table fits the census of 1897"):
        written(tmp_path, [1897], country="Poland")
    for country in country_names():
        for year in (1801, 1851, 1901):
            figure = country_figure(country, year)
            assert figure is None or (figure.q5 > 0.09 and figure.tables(year))


def test_a_misspelt_country_gets_a_suggestion():
    with pytest.raises(InputError, match="Did you mean Scotland"):
        MortalitySources(country="Scotlnd").check()


def test_a_figure_for_a_year_comes_before_one_for_all_and_that_before_the_country(tmp_path):
    found, births, warnings = written(
        tmp_path, [1901, 1911], q5=0.1, q5_by_year={1901: 0.2, 1891: 0.3}, country="Ireland"
    )
    assert {year: one.q5 for year, one in found.items()} == {"1901": 0.2, "1911": 0.1}
    assert births[1901] > births[1911]
    assert warnings == [
        "The figure for child mortality in 1891 was not used, since there is no census of that year."
    ]
