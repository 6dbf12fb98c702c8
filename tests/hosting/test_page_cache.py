import random
import sys
from concurrent.futures import ThreadPoolExecutor
from threading import Event, current_thread
from types import SimpleNamespace

from hypothesis import given
from hypothesis import strategies as st

from components.hosting.stores import LARGEST_PAGE, MemoryStore, PageStore
from components.shell import dashboard
from components.shell.cache import release_fingerprint
from components.shell.dashboard import create_dashboard
from data.library import Library
from tests.hosting.censuses import URL, ask, rate_on, write_village


@given(st.lists(st.tuples(st.sampled_from("abcdefgh"), st.none() | st.binary(max_size=60))))
def test_memory_holds_the_most_recent_pages_that_fit(steps):
    store, recent = MemoryStore(most_pages=4, most_bytes=100), []
    for key, page in steps:
        if page is None:
            page = dict(recent).get(key)
            assert store.get(key) == page
        else:
            store.set(key, page)
        if page is not None:
            recent = [*(pair for pair in recent if pair[0] != key), (key, page)][-4:]
            while sum(len(page) for _, page in recent) > 100:
                del recent[0]
    assert [store.get(key) for key in "abcdefgh"] == [dict(recent).get(key) for key in "abcdefgh"]


def test_memory_stays_right_and_bounded_under_threads():
    store = MemoryStore(most_pages=10, most_bytes=150)

    def churn(seed):
        for size in random.Random(seed).choices(range(1, 40), k=5000):
            assert store.get(str(size)) in (None, bytes(size))
            store.set(str(size), bytes(size))

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(8) as pool:
            list(pool.map(churn, range(8)))
    finally:
        sys.setswitchinterval(interval)
    assert 0 < sum(len(store.get(str(size)) or b"") for size in range(40)) <= 150
    store.set("exactly the limit", bytes(150))
    assert store.get("exactly the limit")


def test_one_huge_page_does_not_push_out_the_rest():
    store = PageStore()
    store.set("small", b"page")
    store.set("huge", bytes(LARGEST_PAGE + 1))
    assert (store.get("small"), store.get("huge")) == (b"page", None)


def test_a_page_is_drawn_once_until_its_dataset_is_replaced(tmp_path, drawn):
    app = create_dashboard(Library(tmp_path))
    for times_drawn, children in enumerate((100, 150), start=1):
        rate = write_village(tmp_path, children)
        assert rate_on(ask(app)) == rate_on(ask(app, "/?variant=C&step=1&dataset=village")) == rate
        assert len(drawn) == times_drawn


def test_a_page_is_not_kept_if_its_dataset_was_replaced_and_put_back_meanwhile(tmp_path, monkeypatch):
    app, draw = create_dashboard(Library(tmp_path)), dashboard.page_json
    rate = write_village(tmp_path, 100)

    def drawn_from_another(library, address):
        write_village(tmp_path, 150)
        page = draw(library, address)
        write_village(tmp_path, 100)
        return page

    with monkeypatch.context() as patch:
        patch.setattr(dashboard, "page_json", drawn_from_another)
        assert rate_on(ask(app)) != rate
    assert rate_on(ask(app)) == rate


def test_a_damaged_dataset_shows_as_soon_as_it_is_repaired(tmp_path):
    rate, app = write_village(tmp_path, 100), create_dashboard(Library(tmp_path))
    wives = tmp_path / "village" / "wives.parquet"
    whole, pinned = wives.read_bytes(), "/?pinned=dataset%3Dvillage"
    wives.write_bytes(whole[:20])
    assert b"is damaged" in ask(app) and b"is damaged" in ask(app, pinned)
    wives.write_bytes(whole)
    assert rate_on(ask(app)) == rate
    assert b"is damaged" not in ask(app, pinned)


def test_threads_never_get_each_others_pages(tmp_path):
    write_village(tmp_path, 100)
    urls = [f"{URL}&missed_infants={percent}" for percent in (0, 5, 10, 20)] * 8
    app = create_dashboard(Library(tmp_path))
    with ThreadPoolExecutor(8) as pool:
        rates = [rate_on(page) for page in pool.map(lambda url: ask(app, url), urls)]
    assert rates == [round(160 / counted, 6) for counted in (1, 0.95, 0.9, 0.8)] * 8


def test_a_stuck_page_does_not_hold_up_the_others(tmp_path, monkeypatch):
    rate, app, draw = write_village(tmp_path, 100), create_dashboard(Library(tmp_path)), dashboard.page_json
    is_stuck, is_freed = Event(), Event()

    def sticking(library, address):
        if address.selection.age == 40:
            is_stuck.set()
            assert is_freed.wait(60)
        return draw(library, address)

    monkeypatch.setattr(dashboard, "page_json", sticking)
    with ThreadPoolExecutor(1) as pool:
        stuck = pool.submit(ask, app, f"{URL}&age=40")
        assert is_stuck.wait(60)
        assert rate_on(ask(app)) == rate
        is_freed.set()
        assert rate_on(stuck.result()) == rate


def test_drawing_a_page_searches_the_disk_for_no_module(bundled, monkeypatch):
    app, sought = create_dashboard(bundled), []
    ask(app, "/?age=30")
    finder = SimpleNamespace(find_spec=lambda name, *_: sought.append((current_thread(), name)))
    monkeypatch.setattr(sys, "meta_path", [finder, *sys.meta_path])
    ask(app, "/?age=31")
    assert [name for thread, name in sought if thread is current_thread()] == []


def test_a_release_is_known_by_its_files(tmp_path):
    template = tmp_path / "components" / "templates" / "frame.html"
    template.parent.mkdir(parents=True)
    template.write_text("before")
    before = release_fingerprint(tmp_path)
    (tmp_path / "components" / "__pycache__").mkdir()
    (tmp_path / "components" / "__pycache__" / "view.pyc").write_text("compiled")
    assert release_fingerprint(tmp_path) == before
    template.write_text("after")
    assert release_fingerprint(tmp_path) != before
