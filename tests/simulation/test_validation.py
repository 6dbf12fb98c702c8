"""The estimators against simulated truth, through the ordinary import."""

import pytest

from data.analysis.own_children import estimate
from data.importing.settings import ImportSettings
from data.library import Library
from data.selection import Selection
from data.simulation.dataset import import_simulation
from data.simulation.parameters import read_parameters
from data.simulation.world import make_world
from validation.accuracy import interval_coverage, percent_errors

SIMULATED = Selection(dataset="trial")


def imported(folder, world, persons):
    import_simulation([(world, persons)], 11, ImportSettings(name="trial"), folder)
    return Library(folder)


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    return imported(tmp_path_factory.mktemp("library"), make_world(1911), 1_500_000)


def test_the_import_labels_it_simulated(library):
    assert library.open("trial").is_simulated


def test_d_and_b_exact_recover_the_true_tmfr25(library):
    errors = percent_errors(library, SIMULATED, "tmfr25")
    assert abs(errors["D"]) < 1.5
    assert abs(errors["B.exact"]) < 1.5


def test_overall_fertility_recovers_the_true_tfr(library):
    assert abs(percent_errors(library, SIMULATED, "tfr")["overall"]) < 2


def test_a_is_too_high_and_c_too_low_as_the_paper_argues(library):
    errors = percent_errors(library, SIMULATED, "tmfr20")
    assert errors["A"] > 10
    assert errors["C"] < -10


@pytest.mark.parametrize("measure", ["tmfr20", "tmfr25"])
def test_leaving_out_mortality_lowers_tmfr_by_10_to_23_per_cent(library, measure):
    adjusted, unadjusted = (
        estimate(library, selection)["D"].totals[measure].value
        for selection in (SIMULATED, SIMULATED.but(mortality="none"))
    )
    assert 0.10 < 1 - unadjusted / adjusted < 0.23


def test_b_exact_is_right_where_its_assumptions_hold_and_no_biases_can_cancel(tmp_path):
    parameters = read_parameters()
    switched_off = ("households/apart_by_age/", "marriage/remarry_by_age/", "illegitimacy/with_mother")
    changes = {path: 0.0 for path in parameters.values if path.startswith(switched_off)}
    changes |= {"fertility/absent_husband_wait": 1.0, "mortality/illegitimate": 1.0}
    library = imported(tmp_path, make_world(1911, parameters=parameters.changed(changes)), 800_000)
    assert abs(percent_errors(library, SIMULATED, "tmfr25")["B.exact"]) < 0.6


def test_the_intervals_cover_in_small_populations(tmp_path):
    coverage = interval_coverage(make_world(1911), 200, 11, ["D", "E"], tmp_path)
    assert 0.92 <= coverage["D"] <= 0.99
    assert 0.92 <= coverage["E"] <= 0.99
    wives = (
        Library(tmp_path).open("small").query("SELECT sum(n) / 200 FROM wives WHERE age < 50").fetchone()[0]
    )
    assert wives == pytest.approx(1000, rel=0.1)
