import pytest

from data.geography.attaching import attach_map
from data.geography.matching import MapOptions
from data.library import Library
from tests.areas.invented import area_names, make_dataset, write_map


@pytest.fixture(scope="package")
def invented(tmp_path_factory):
    """A library whose `shire` has 150 areas that truly differ, all but the last mapped; and the truth."""
    folder = tmp_path_factory.mktemp("areas") / "library"
    truth = make_dataset(folder, "shire", 150, women=80, spread=0.15)
    library = Library(folder)
    attach_map(library, "shire", write_map(folder.parent / "shire.geojson", area_names(149)), MapOptions())
    return library, truth
