import gc
import os

import pytest
from hypothesis import settings

from data.library import LIBRARY_VARIABLE, Library

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers(config):
    # With "auto", an extra one works while another waits for a browser or a server.
    return (os.cpu_count() or 1) + (config.option.numprocesses == "auto")


def pytest_collection_finish():
    # Every full collection would otherwise walk through all the modules and tests again.
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(scope="session", autouse=True)
def _keep_out_of_the_users_library(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(LIBRARY_VARIABLE, str(tmp_path_factory.mktemp("default-library")))
        yield


@pytest.fixture(scope="session")
def bundled(tmp_path_factory):
    """A read-only library that holds only the bundled datasets."""
    return Library(tmp_path_factory.mktemp("empty-library"), read_only=True)


@pytest.fixture(scope="session")
def site(bundled):
    from tests.browser import serving

    with serving(bundled) as address:
        yield address


@pytest.fixture(scope="session")
def _chromium(tmp_path_factory):
    from tests.browser import Visitor

    with Visitor(tmp_path_factory.mktemp("downloads"), thrifty=True) as browser:
        yield browser


@pytest.fixture
def visitor(_chromium, site):
    """A browser on the bundled datasets. The test fails if it leaves an error in the console."""
    from tests.browser import PROJECTOR

    _chromium.site = site
    _chromium.resize(PROJECTOR)
    _chromium.console_errors()
    yield _chromium
    errors = _chromium.console_errors()
    _chromium.driver.get("about:blank")
    assert errors == []
