"""A site that several processes draw is the one that a single process would."""

import gc
import multiprocessing
import subprocess
import sys
from contextlib import ExitStack
from types import SimpleNamespace

import psutil
import pytest

import fertility_explorer as fe
from components.publishing import plan as planning
from components.publishing import website, workers
from components.publishing.choices import next_stops
from components.publishing.plan import SitePlan
from components.publishing.recording import Recorder
from data.library import Library
from estimators.errors import InputError
from tests.publishing.sites import TINY, Published, write_census

FORESEEN = website.Size(views=100, megabytes=10, seconds=10)


@pytest.fixture
def plan(tmp_path, monkeypatch):
    """Of one page and a lesson."""
    monkeypatch.setattr(planning, "next_stops", next_stops)
    monkeypatch.setattr(workers, "_SENT_AHEAD", 8)
    write_census(tmp_path / "census.csv")
    fe.import_census(tmp_path / "census.csv", "parish", library=tmp_path / "library", q5=0.2)
    found = SitePlan(Library(tmp_path / "library"), "parish", 10, ["area"], ["ratio-or-rate"])
    branches = [one for one in found.branches() if getattr(one, "route", "/families") == "/families"]
    monkeypatch.setattr(found, "branches", lambda: iter(branches))
    return found


def write(plan, folder, processes):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(website, "processes_for", lambda _: processes)
        website.write_site(plan, folder, FORESEEN, lambda _: None)
    return Published(folder)


def helpers(parent=None):
    return [
        child for child in psutil.Process(parent).children() if "LokyProcess" in " ".join(child.cmdline())
    ]


def test_two_processes_give_the_same_views_in_the_same_order(plan, tmp_path, monkeypatch):
    alone, drawn_here, record = write(plan, tmp_path / "alone", 1), [], Recorder.record
    monkeypatch.setattr(Recorder, "record", lambda *both: drawn_here.append(helpers()) or record(*both))
    shared = write(plan, tmp_path / "shared", 2)

    assert 0 < len(drawn_here) < len(alone.views) and len(drawn_here[0]) == 1 and not helpers()
    assert list(shared.views) == list(alone.views)
    for key in alone.views:
        assert shared.whole(shared.views[key]) == alone.whole(alone.views[key]), key
    assert not any(f"social_class={TINY['social_class']}" in key for key in shared.views)


def test_a_dataset_that_changes_meanwhile_is_not_published_half_and_half(plan, tmp_path):
    write_census(tmp_path / "census.csv", households=300)
    fe.import_census(tmp_path / "census.csv", "parish", library=tmp_path / "library", q5=0.2, replace=True)
    with pytest.raises(InputError, match="'parish' was changed while it was being published"):
        write(plan, tmp_path / "site", 2)
    assert not (tmp_path / "site").exists() and not helpers()


def start_script(folder, progress):
    """A user's, with no guard on `__main__`. It publishes one view, which a helper draws."""
    (folder / "script.py").write_text(f"""
from itertools import islice
import fertility_explorer as fe
from components.publishing import website
from components.publishing.plan import SitePlan

print("started", flush=True)
branches = SitePlan.branches
SitePlan.branches = lambda plan: islice(branches(plan), 1)
SitePlan._supports = lambda *_: False
website.measure = lambda _: website.Size(1, 1, 1)
website.processes_for = lambda _: 2
print(fe.publish("aarhus", "site", library="library", progress=lambda _: {progress}).views)
""")
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    return subprocess.Popen([sys.executable, "script.py"], cwd=folder, text=True, **pipes)


def test_a_users_script_runs_once(tmp_path):
    assert start_script(tmp_path, "None").communicate() == ("started\n1\n", "")


def test_a_helper_ends_when_the_publishing_is_killed(tmp_path):
    with start_script(tmp_path, "input('drawing\\n')") as script:
        assert [script.stdout.readline() for _ in range(2)] == ["started\n", "drawing\n"]
        (helper,) = helpers(script.pid)
        script.kill()
        script.wait()
    psutil.wait_procs([helper], timeout=20)
    assert not helper.is_running() or helper.status() == psutil.STATUS_ZOMBIE


def test_a_helper_that_is_lost_gets_a_sentence(plan, tmp_path, monkeypatch):
    branches = plan.branches

    def after_a_kill():
        (helper,) = helpers()
        helper.kill()
        return branches()

    monkeypatch.setattr(plan, "branches", after_a_kill)
    with pytest.raises(InputError, match="perhaps for lack of memory"):
        write(plan, tmp_path / "site", 2)


@pytest.mark.parametrize(
    ("cores", "gigabytes_free", "is_in_a_pool", "expected"),
    [
        (1, 64, False, [1, 1, 1]),
        (2, 64, False, [1, 2, 2]),
        (16, 64, False, [1, 3, 4]),
        (16, 0.5, False, [1, 1, 1]),
        (16, 64, True, [1, 1, 1]),
    ],
)
def test_a_large_site_gets_the_processes_that_there_is_room_for(
    monkeypatch, cores, gigabytes_free, is_in_a_pool, expected
):
    monkeypatch.setattr(workers, "_MOST_PROCESSES", 4)
    monkeypatch.setattr(workers.loky, "cpu_count", lambda: cores)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=gigabytes_free * 1e9))
    monkeypatch.setattr(multiprocessing, "current_process", lambda: SimpleNamespace(daemon=is_in_a_pool))
    assert [workers.processes_for(views) for views in (900, 1500, 9000)] == expected


def test_two_sites_at_once_leave_the_interpreter_as_it_was():
    def settings():
        return gc.get_threshold(), sys.getswitchinterval()

    before = settings()
    with ExitStack() as first, ExitStack() as second:
        first.enter_context(workers._pool_of(1))
        second.enter_context(workers._pool_of(1))
        assert settings() != before
        first.close()
    assert settings() == before
