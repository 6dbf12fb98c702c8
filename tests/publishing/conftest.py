from itertools import islice

import pytest

import fertility_explorer as fe
from components.publishing.plan import Plan
from data.library import Library
from tests.publishing.sites import Published, write_census


@pytest.fixture(scope="package")
def library(tmp_path_factory):
    folder = tmp_path_factory.mktemp("publishing")
    write_census(folder / "census.csv")
    settings = {"library": folder / "library", "q5": 0.2}
    fe.import_census(folder / "census.csv", "parish", groups={"religion": "religion"}, **settings)
    fe.import_census(folder / "census.csv", "private", title="Not for publication", **settings)
    return Library(folder / "library")


@pytest.fixture(scope="package")
def published(library, tmp_path_factory):
    folder = tmp_path_factory.mktemp("www") / "a sub-path" / "parish"
    fe.publish("parish", folder, library=library.folder)
    return Published(folder)


@pytest.fixture
def one_page(monkeypatch):
    """Publishing draws only its first view, for the tests of where a site goes."""
    walk = Plan.walk
    monkeypatch.setattr(Plan, "walk", lambda plan, sample=False: islice(walk(plan, sample), 1))
    monkeypatch.setattr(Plan, "_supports", lambda *_: False)
