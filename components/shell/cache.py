"""Drawn pages, remembered by selection, by the content of the library and by the code that drew them."""

import hashlib
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import cast

from flask import Flask
from flask_caching import Cache

from components.hosting.stores import PageStore
from components.pages.lessons.files import ROUTE, lessons_fingerprint
from components.shell.address import Address
from data.library import BUNDLED_FOLDER, Library
from estimators.errors import InputError

_ROOT = Path(__file__).parents[2]
_LONGEST_WAIT_SECONDS = 0.2


def release_fingerprint(root: Path = _ROOT) -> str:
    """Stands for the program's files, which in a checkout change more often than its version."""
    digest = hashlib.sha256(repr([version(name) for name in ("dash", "dash-ag-grid", "plotly")]).encode())
    for package in ("components", "data", "estimators"):
        for path in sorted((root / package).rglob("*")):
            if path.is_file() and "__pycache__" not in path.parts and BUNDLED_FOLDER not in path.parents:
                digest.update(path.read_bytes())
    return digest.hexdigest()


class PageCache:
    def __init__(self, server: Flask, library: Library, redis_url: str = "") -> None:
        config = {"CACHE_TYPE": f"{PageStore.__module__}.{PageStore.__name__}", "CACHE_REDIS_URL": redis_url}
        self._cache = Cache(server, with_jinja2_ext=False, config=config)
        self._library = library
        self._drawing = threading.Lock()
        # Only Redis outlives this process, or is shared with another.
        self._release = release_fingerprint() if redis_url else ""

    def _key(self, address: Address) -> str:
        parts = (
            address.page.route,
            address.selection.changed(),
            address.notices,
            self._library.fingerprint(),
            self._library.read_only,
            self._release,
            lessons_fingerprint(self._library)
            if address.selection.lesson or address.page.route == ROUTE
            else "",
        )
        return hashlib.sha256(repr(parts).encode()).hexdigest()

    def fetch(self, address: Address, draw: Callable[[Library, Address], bytes]) -> bytes:
        if not address.page.is_cached:
            return draw(self._library, address)
        catalogue = self._library.catalogue()
        key = self._key(address)
        content: bytes | None = self._cache.get(key)
        if content is None:
            with self._turn():
                is_whole = self._opens(address)
                content = draw(self._library, address)
            # The catalogue is a new one if any dataset was touched while the page was drawn.
            if is_whole and self._library.catalogue() is catalogue:
                self._cache.set(key, content)
        return content

    def _opens(self, address: Address) -> bool:
        """A damaged dataset can be repaired with no change to its manifest, and so none to the key."""
        try:
            address.open_datasets(self._library)
        except InputError:
            return False
        return True

    @contextmanager
    def _turn(self) -> Iterator[None]:
        """Threads that draw at once only compete for the interpreter. None waits long behind a slow page."""
        has_turn = self._drawing.acquire(timeout=_LONGEST_WAIT_SECONDS)
        try:
            yield
        finally:
            if has_turn:
                self._drawing.release()

    def state(self) -> str:
        return cast(PageStore, self._cache.cache).state()
