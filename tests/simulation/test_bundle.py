"""The shipped `england-wales-simulated`, against the published figures that it was fitted to."""

import pytest

from data.analysis.own_children import estimate
from data.library import Library
from data.selection import Selection
from data.simulation.parameters import PARAMETER_FILE, PLACE_TYPES, SOCIAL_CLASSES, read_parameters
from rebuild.england_wales import NAME, YEARS
from rebuild.england_wales_fit import LEVERS, adjusted, with_fitted_values
from validation.accuracy import percent_errors
from validation.calibration import compare_with_targets


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    return Library(tmp_path_factory.mktemp("empty"))


@pytest.fixture(scope="module")
def dataset(library):
    return library.open(NAME)


def test_it_is_large_in_people_and_small_on_disk(dataset):
    persons = dict(dataset.query("SELECT year, sum(n) FROM people GROUP BY year ORDER BY year").fetchall())
    assert tuple(persons) == (1851, 1861, 1881, 1891, 1901, 1911)
    assert min(persons.values()) >= 2_000_000
    assert sum(path.stat().st_size for path in dataset.folder.iterdir()) < 15_000_000


def test_it_says_what_it_is(dataset):
    assert dataset.is_simulated
    assert "not evidence about the past" in dataset.manifest.credit
    assert dataset.labels("place_type") == PLACE_TYPES
    assert dataset.labels("social_class") == SOCIAL_CLASSES
    assert len(dataset.labels("area")) == 50


def test_only_1911_has_years_married_and_children_born(dataset):
    for table in ("wives", "families"):
        years = dataset.query(f"SELECT DISTINCT year FROM {table} WHERE years_married IS NOT NULL").fetchall()
        assert years == [(1911,)]


def test_it_meets_every_calibration_target(library):
    comparisons = compare_with_targets(library, NAME, read_parameters())
    assert len(comparisons) == 40
    assert [comparison for comparison in comparisons if not comparison.is_met] == []


@pytest.mark.parametrize("year", YEARS)
def test_each_census_recovers_its_tfr_and_needs_its_life_table(library, year):
    selection = Selection(dataset=NAME, year=year)
    assert abs(percent_errors(library, selection, "tfr")["overall"]) < 2
    with_table, without = (
        estimate(library, chosen)["D"].totals["tmfr20"].value
        for chosen in (selection, selection.but(mortality="none"))
    )
    assert 0.10 < 1 - without / with_table < 0.23


@pytest.mark.parametrize(("earlier", "later"), [(1851, 1861), (1881, 1891), (1891, 1901), (1901, 1911)])
def test_successive_censuses_agree_where_their_years_overlap(library, earlier, later):
    first, second = (
        estimate(library, Selection(dataset=NAME, year=year)).annual() for year in (earlier, later)
    )
    mean_tfrs = [sum(year.totals["tfr"].value for year in years) / 5 for years in (first[:5], second[10:])]
    assert mean_tfrs[0] == pytest.approx(mean_tfrs[1], rel=0.03)


def test_unlinked_children_follow_illegitimacy_across_areas_as_in_figure_3(dataset):
    [(r_squared,)] = dataset.query(
        """
        SELECT corr(unlinked, illegitimate) ** 2
        FROM (SELECT area, sum(n) FILTER (link <> 'linked') / sum(n) AS unlinked
              FROM children WHERE year = 1911 AND child_age < 5 GROUP BY area)
        JOIN (SELECT area, sum(illegitimate) / sum(legitimate + illegitimate) AS illegitimate
              FROM registered_births WHERE year = 1910 GROUP BY area) USING (area)
        """
    ).fetchall()
    assert r_squared == pytest.approx(0.78, abs=0.15)


def test_every_fitted_value_has_a_lever_and_nothing_else_does():
    fitted = [path for path, mark in read_parameters().marks.items() if mark == "fitted"]
    assert sorted(fitted) == sorted(lever.parameter for lever in LEVERS)


def test_a_refit_rewrites_only_the_values_whose_figures_were_missed(tmp_path):
    parameters = read_parameters()
    missed = {lever.figure: 0.0 for lever in LEVERS} | {"tmfr25_by_class/Textile workers": 0.3}
    text = with_fitted_values(
        PARAMETER_FILE.read_text(encoding="utf-8"), adjusted(parameters, missed, gain=1)
    )
    (tmp_path / "refitted.toml").write_text(text, encoding="utf-8")
    refitted = read_parameters(tmp_path / "refitted.toml")
    [changed] = [path for path in parameters.values if refitted[path] != parameters[path]]
    assert changed == "classes/control/Textile workers"
    assert refitted[changed] > parameters[changed]
