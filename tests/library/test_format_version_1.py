"""A dataset as the first release wrote it. Never rebuild it: every later release must open it as it is."""

import pytest

import fertility_explorer
from data.library import Library
from tests.paths import FIXTURES

LIBRARY = FIXTURES / "library"


def test_it_opens_whole_and_gives_the_counts_of_its_records():
    dataset = Library(LIBRARY, read_only=True).open("format-1")
    assert (dataset.years, dataset.is_simulated) == ((1911,), True)
    assert dataset.labels("place_type")[:2] == ("Textile", "Mining")
    known = {
        "SELECT sum(n) FROM people": 400,
        "SELECT sum(n) FROM wives": 70,
        "SELECT sum(n) FROM children": 123,
        "SELECT sum(n) FROM children WHERE child_age < 5 AND link = 'linked'": 50,
        "SELECT sum(n * children_born) FROM families": 205,
        "SELECT count(*) FROM survival WHERE kind = 'child'": 15,
        "SELECT sum(illegitimate) FROM registered_births": 9,
        "SELECT sum(exposure) FROM true_marital": 100,
        "SELECT sum(births) FROM true_overall": 20,
    }
    assert {query: dataset.query(query).fetchall()[0][0] for query in known} == known


def test_it_gives_the_estimates_that_it_first_gave():
    found = fertility_explorer.estimate("format-1", library=LIBRARY).query("measure in ('tmfr25', 'tfr')")
    first = {"overall": 3.801705, "A": 5.469686, "B": 4.746775, "C": 4.322347, "E.std": 5.434996}
    # D first gave 5.434996, since it dropped the exposure of an age with women and no wives.
    expected = first | {"D": 5.379558}
    assert found.set_index("variant").value[list(expected)].to_dict() == pytest.approx(expected, abs=1e-6)
