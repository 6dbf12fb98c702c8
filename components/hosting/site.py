"""The dashboard as a host runs it."""

import gc
import logging
import threading
from importlib import import_module

from dash import Dash

from components.hosting.settings import HostSettings, variable
from components.pages import PAGES
from components.shell.address import Address
from components.shell.dashboard import create_dashboard, page_json
from data.library import Library
from data.selection import Selection
from data.selection.settings.population import DEFAULT_DATASET
from estimators.errors import InputError

QUERY_SECONDS = 5
_OBJECTS_BETWEEN_COLLECTIONS = 10_000  # More than one page needs at once.
_log = logging.getLogger(__name__)


def create_site(settings: HostSettings) -> Dash:
    # A browser's address does not say where the sub-path ends and the page's name begins.
    if (last := "/" + settings.sub_path.rstrip("/").rpartition("/")[2]) in PAGES.keys() - {"/"}:
        raise InputError(f"{variable('sub_path')} cannot end in {last}, which is the name of a page.")
    library = Library(settings.library, read_only=not settings.allow_changes, query_seconds=QUERY_SECONDS)
    app = create_dashboard(library, settings.sub_path, settings.redis_url)
    # Each full collection would otherwise go through every library's objects, and hold up a class for 0.1 s.
    gc.freeze()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    not_yet_warmed = threading.Lock()

    # On the first request, while the browser fetches its scripts. No sooner: gunicorn may have yet to fork.
    @app.server.before_request
    def warm_once() -> None:
        if not_yet_warmed.acquire(blocking=False):
            threading.Thread(target=_warm, args=(library,), name="warming", daemon=False).start()

    return app


def _warm(library: Library) -> None:
    """Draw the main page of each bundled dataset, which loads it and builds its index."""
    names = [entry.name for entry in library.catalogue() if entry.is_bundled]
    for name in sorted(names, key=lambda name: name != DEFAULT_DATASET):
        if not threading.main_thread().is_alive():
            return
        try:
            page_json(library, Address(PAGES["/"], Selection(dataset=name)))
        except Exception:
            _log.exception("Could not prepare the dataset %s", name)
    import_module("scipy.special")  # For the first comparison.
