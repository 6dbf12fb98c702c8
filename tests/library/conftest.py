import shutil

import pytest

import fertility_explorer as fe
from tests.library.parishes import GROUPS, census


@pytest.fixture(scope="session")
def _grouped(tmp_path_factory):
    folder = tmp_path_factory.mktemp("grouped")
    census().to_csv(folder / "whole.csv", index=False)
    fe.import_census(folder / "whole.csv", "whole", library=folder / "library", q5=0.2, **GROUPS)
    return folder / "library"


@pytest.fixture
def grouped(_grouped, tmp_path):
    """A library of the test's own, holding the dataset `whole`."""
    return shutil.copytree(_grouped, tmp_path / "library")


@pytest.fixture
def imported(tmp_path):
    """Import a frame into the test's library, and return the report."""

    def run(frame, name="", **settings):
        frame.to_csv(tmp_path / "part.csv", index=False)
        return fe.import_census(tmp_path / "part.csv", name, library=tmp_path / "library", **settings)

    return run
