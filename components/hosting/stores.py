"""Where the cache keeps drawn pages: this process's memory, and Redis if there is one.

flask-caching's own backends count only entries, and unpickle whatever they read. These hold plain bytes.
"""

import logging
import threading
import time
import zlib
from collections import OrderedDict
from typing import Any

from flask import Flask
from flask_caching.backends.base import BaseCache

MOST_PAGES = 500
MOST_BYTES = 32_000_000
LARGEST_PAGE = 2_000_000
REDIS_SLOTS = 4096
LARGEST_IN_REDIS = 64_000  # Compressed.
REDIS_LIFETIME_SECONDS = 24 * 3600
REDIS_PATIENCE_SECONDS = 0.25
REDIS_REST_SECONDS = 10.0

_log = logging.getLogger(__name__)


class MemoryStore:
    """Drops the pages that were used longest ago."""

    def __init__(self, most_pages: int = MOST_PAGES, most_bytes: int = MOST_BYTES) -> None:
        self._most_pages, self._most_bytes = most_pages, most_bytes
        self._pages: OrderedDict[str, bytes] = OrderedDict()
        self._bytes = 0
        self._lock = threading.Lock()

    def get(self, key: str) -> bytes | None:
        with self._lock:
            if key in self._pages:
                self._pages.move_to_end(key)
            return self._pages.get(key)

    def set(self, key: str, page: bytes) -> None:
        with self._lock:
            self._bytes += len(page) - len(self._pages.pop(key, b""))
            self._pages[key] = page
            while len(self._pages) > self._most_pages or self._bytes > self._most_bytes:
                self._bytes -= len(self._pages.popitem(last=False)[1])


class RedisStore:
    """Shared between workers. While Redis fails it acts as if empty, and tries again after a rest.

    Pages share a fixed number of slots, so the store is bounded however Redis is configured. Each is stored
    under its full key, which tells it from another page in the same slot.
    """

    def __init__(self, url: str) -> None:
        import redis
        from redis.backoff import NoBackoff
        from redis.retry import Retry

        self._client = redis.Redis.from_url(
            url,
            socket_timeout=REDIS_PATIENCE_SECONDS,
            socket_connect_timeout=REDIS_PATIENCE_SECONDS,
            retry=Retry(NoBackoff(), 0),
        )
        self._failures = (redis.RedisError, OSError)
        self._resting_until: float | None = None

    def _command(self, *words: object) -> Any:
        if self._resting_until is not None:
            if time.monotonic() < self._resting_until:
                return None
            # Other threads go on resting while this one finds out.
            self._resting_until = time.monotonic() + REDIS_REST_SECONDS
        try:
            answer = self._client.execute_command(*words)
        except self._failures as error:
            if self._resting_until is None:
                _log.warning("Redis is not working, so pages are cached in memory until it is: %s", error)
            self._resting_until = time.monotonic() + REDIS_REST_SECONDS
            return None
        self._resting_until = None
        return answer

    @staticmethod
    def _slot(key: str) -> str:
        return f"fertility-explorer:{zlib.crc32(key.encode()) % REDIS_SLOTS}"

    def get(self, key: str) -> bytes | None:
        stored, heading = self._command("GET", self._slot(key)), f"{key}\n".encode()
        if not isinstance(stored, bytes) or not stored.startswith(heading):
            return None
        reader = zlib.decompressobj()
        try:
            page = reader.decompress(stored.removeprefix(heading), LARGEST_PAGE + 1)
        except zlib.error:
            return None
        return page if reader.eof else None

    def set(self, key: str, page: bytes) -> None:
        stored = f"{key}\n".encode() + zlib.compress(page, level=1)
        if len(stored) <= LARGEST_IN_REDIS:
            self._command("SET", self._slot(key), stored, "EX", REDIS_LIFETIME_SECONDS)

    def is_answering(self) -> bool:
        return bool(self._command("PING"))


class PageStore(BaseCache):
    """The flask-caching backend. Nothing needs to expire, since a key stands for all that a page rests on."""

    def __init__(self, redis_url: str = "") -> None:
        super().__init__()
        self._memory = MemoryStore()
        self._redis = RedisStore(redis_url) if redis_url else None

    @classmethod
    def factory(
        cls, app: Flask, config: dict[str, Any], args: list[Any], kwargs: dict[str, Any]
    ) -> BaseCache:
        return cls(config["CACHE_REDIS_URL"])

    def get(self, key: str) -> bytes | None:
        page = self._memory.get(key)
        if page is None and self._redis and (page := self._redis.get(key)):
            self._memory.set(key, page)
        return page

    def set(self, key: str, value: bytes, timeout: object = None) -> bool:
        if len(value) > LARGEST_PAGE:
            return False
        self._memory.set(key, value)
        if self._redis:
            self._redis.set(key, value)
        return True

    def state(self) -> str:
        if not self._redis:
            return "memory"
        return "redis" if self._redis.is_answering() else "redis unreachable"
