from itertools import islice

import pytest

import fertility_explorer as fe
from components.publishing import plan, workers
from components.publishing.choices import next_stops
from components.publishing.plan import SitePlan
from data.library import Library
from tests.publishing.sites import Published, write_census

_GROUPING = {"dataset", "tab", "compare", "group_by", "place_type", "social_class", "where", "area"}


@pytest.fixture(scope="package")
def library(tmp_path_factory):
    folder = tmp_path_factory.mktemp("publishing")
    write_census(folder / "census.csv")
    settings = {"library": folder / "library", "q5": 0.2}
    fe.import_census(folder / "census.csv", "parish", groups={"religion": "religion"}, **settings)
    fe.import_census(folder / "census.csv", "private", title="Not for publication", **settings)
    return Library(folder / "library")


def _is_tested(stop):
    """To be quick: each group and each class of a place, on every page, and a few of the other choices."""
    chosen = stop.selection.changed()
    others = {name: chosen[name] for name in chosen.keys() - _GROUPING}
    if chosen.keys() & {"area", "where"} and stop.spent > 1 + (chosen.get("compare") == "year"):
        return False
    if stop.route == "/":
        return all(value in (1901, "C", 27, 32, "Town", ("social_class",)) for value in others.values()) and (
            len(others) < 2 or others.keys() in ({"year", "focus"}, {"group", "age"})
        )
    return not others or (stop.route == "/areas" and stop.spent < 2)


@pytest.fixture(scope="package")
def few_views():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(plan, "next_stops", lambda *where: filter(_is_tested, next_stops(*where)))
        patch.setattr(workers, "_MOST_PROCESSES", 1)  # Another process would not know of the patch.
        yield


@pytest.fixture(scope="package")
def published(library, few_views, tmp_path_factory):
    folder = tmp_path_factory.mktemp("www") / "a sub-path" / "parish"
    foreseen = []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(SitePlan, "_supports", lambda _, name: name == "ratio-or-rate")
        fe.publish("parish", folder, library=library.folder, approve=lambda size: not foreseen.append(size))
    return Published(folder, *foreseen)


@pytest.fixture
def one_page(monkeypatch):
    """Publishing draws only its first view, for the tests of where a site goes."""
    walk, sample = SitePlan.walk, SitePlan.sample
    monkeypatch.setattr(SitePlan, "walk", lambda plan: islice(walk(plan), 1))
    monkeypatch.setattr(SitePlan, "sample", lambda plan: islice(sample(plan), 1))
    monkeypatch.setattr(workers, "_MOST_PROCESSES", 1)
    monkeypatch.setattr(SitePlan, "_supports", lambda *_: False)
