import pytest

from data.library import Library
from tests.assumptions.invented import TABLES
from tests.handmade import write_dataset


@pytest.fixture(scope="session")
def invented(tmp_path_factory):
    """A library that holds the invented census as `invented`."""
    folder = tmp_path_factory.mktemp("invented")
    write_dataset(folder / "invented", **TABLES)
    return Library(folder)
