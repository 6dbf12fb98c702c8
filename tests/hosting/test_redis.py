"""Against a real redis-server. Two apps in one process stand for two workers."""

import os
import pickle
import zlib
from types import SimpleNamespace

import pytest
import redis

from components.hosting import stores
from components.shell import cache
from components.shell.dashboard import create_dashboard
from data.library import Library
from tests.hosting.censuses import URL, ask, rate_on, write_village
from tests.hosting.programs import free_port, redis_server


@pytest.fixture
def shared(tmp_path, monkeypatch):
    # A busy machine must not be taken for a failing Redis.
    monkeypatch.setattr(stores, "REDIS_PATIENCE_SECONDS", 2)
    port, library = free_port(), tmp_path / "library"
    url = f"redis://127.0.0.1:{port}/0"
    with redis_server(tmp_path, port) as process, redis.from_url(url) as client:
        yield SimpleNamespace(
            port=port,
            url=url,
            process=process,
            client=client,
            library=library,
            rate=write_village(library, 100),
            worker=lambda: create_dashboard(Library(library), redis_url=url),
        )


def health(app):
    response = app.server.test_client().get("/health")
    return response.status_code, response.json["cache"]


def test_workers_share_pages_but_never_a_replaced_datasets(shared, drawn):
    one, other = shared.worker(), shared.worker()
    assert rate_on(ask(one)) == rate_on(ask(other)) == shared.rate
    assert len(drawn) == 1
    assert health(other) == (200, "redis")
    rate = write_village(shared.library, 150)
    assert rate_on(ask(other)) == rate_on(ask(one)) == rate
    assert len(drawn) == 2


def test_another_release_or_a_read_only_server_draws_for_itself(shared, drawn, monkeypatch):
    monkeypatch.setattr(cache, "release_fingerprint", lambda: "this")
    ask(shared.worker())
    ask(create_dashboard(Library(shared.library, read_only=True), redis_url=shared.url))
    monkeypatch.setattr(cache, "release_fingerprint", lambda: "the next")
    ask(shared.worker())
    assert len(drawn) == 3


def test_a_pickle_or_a_damaged_entry_is_a_miss(shared, drawn, tmp_path):
    class MakesAFolder:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "unpickled"),)

    ask(shared.worker())
    (slot,) = shared.client.keys()
    stored = shared.client.get(slot)
    heading = stored[: stored.index(b"\n") + 1]
    entries = [
        b"!" + pickle.dumps(MakesAFolder()),
        stored[:-20],
        heading + b"not compressed",
        heading + zlib.compress(bytes(2 * stores.LARGEST_PAGE)),
    ]
    for entry in entries:
        shared.client.set(slot, entry)
        assert rate_on(ask(shared.worker())) == shared.rate
    assert len(drawn) == 1 + len(entries)
    assert not (tmp_path / "unpickled").exists()


def test_redis_is_bounded_and_pages_that_share_a_slot_are_told_apart(shared, monkeypatch):
    monkeypatch.setattr(stores, "REDIS_SLOTS", 4)
    store, keys = stores.RedisStore(shared.url), [f"page {number}" for number in range(50)]
    for key in keys:
        store.set(key, key.encode())
    store.set("large", os.urandom(stores.LARGEST_IN_REDIS))
    kept = {key: page for key in [*keys, "large"] if (page := store.get(key))}
    assert len(kept) == shared.client.dbsize() == 4
    assert all(page == key.encode() for key, page in kept.items())
    assert all(shared.client.ttl(slot) > 0 for slot in shared.client.scan_iter())


def test_it_answers_while_redis_is_away_and_uses_it_again_on_its_return(
    shared, tmp_path, monkeypatch, caplog
):
    monkeypatch.setattr(stores, "REDIS_REST_SECONDS", 0)
    app = shared.worker()
    ask(app)
    shared.process.kill()
    shared.process.wait()
    assert [rate_on(ask(app, f"{URL}&age={age}")) for age in (30, 31)] == [shared.rate] * 2
    assert health(app) == (200, "redis unreachable")
    assert caplog.text.count("Redis is not working") == 1
    assert rate_on(ask(shared.worker())) == shared.rate
    with redis_server(tmp_path, shared.port):
        ask(app, f"{URL}&age=32")
        assert health(app) == (200, "redis")
        assert shared.client.dbsize() == 1


def test_a_hung_redis_is_waited_for_only_once(shared, monkeypatch):
    monkeypatch.setattr(stores, "REDIS_PATIENCE_SECONDS", 0.25)
    monkeypatch.setattr(stores, "REDIS_REST_SECONDS", 3600)
    app, tries, send = shared.worker(), [], redis.Redis.execute_command
    monkeypatch.setattr(redis.Redis, "execute_command", lambda *words: tries.append(words) or send(*words))
    shared.process.suspend()
    assert [rate_on(ask(app, f"{URL}&age={age}")) for age in range(30, 35)] == [shared.rate] * 5
    assert health(app) == (200, "redis unreachable")
    assert len(tries) == 1
