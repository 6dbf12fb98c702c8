"""Drawn pages, remembered by selection and by the content of the library."""

import hashlib
from collections.abc import Callable

from flask import Flask
from flask_caching import Cache

from components.shell.address import Address
from data.library import Library

MOST_PAGES = 500


class PageCache:
    def __init__(self, server: Flask, library: Library) -> None:
        config = {"CACHE_TYPE": "SimpleCache", "CACHE_THRESHOLD": MOST_PAGES, "CACHE_DEFAULT_TIMEOUT": 3600}
        self._cache = Cache(server, config=config)
        self._library = library

    def _key(self, address: Address) -> str:
        parts = (
            address.page.route,
            address.selection.to_query(),
            address.notices,
            self._library.fingerprint(),
        )
        return hashlib.sha256(repr(parts).encode()).hexdigest()

    def fetch(self, address: Address, draw: Callable[[Library, Address], bytes]) -> bytes:
        if not address.page.is_cached:
            return draw(self._library, address)
        key = self._key(address)
        content: bytes | None = self._cache.get(key)
        if content is None:
            content = draw(self._library, address)
            # A dataset may have been replaced while the page was drawn.
            if key == self._key(address):
                self._cache.set(key, content)
        return content
