"""Drawing a large site in several processes."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Generator, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import loky
import psutil

from components.publishing.plan import Branch, SitePlan
from components.publishing.recording import Recorder, Recording
from data.library import Library
from estimators.errors import InputError

_VIEWS_FOR_A_PROCESS = 500  # Fewer would not repay its start.
_MOST_PROCESSES = 4
_LEAST_BYTES = 10**9  # Each holds the dataset, and the estimates that it has made.
_SENT_AHEAD = 24  # Branches, to keep a helper busy while this process draws a large one.
_OBJECTS_BETWEEN_COLLECTIONS = 50_000  # Views make many small objects, and few cycles.
_SECONDS_BETWEEN_THREADS = 0.0002  # A helper stands idle until a thread here has read what it sent.
_ENVIRONMENT = {
    "LOKY_MAX_MEMORY_LEAK_SIZE": "1e12",  # It would take the estimates that are kept for a leak, and restart.
    "OPENBLAS_NUM_THREADS": "1",  # Each core has a process of its own.
}
_tuning = threading.Lock()


def processes_for(views: int) -> int:
    if multiprocessing.current_process().daemon:  # As in a user's own pool, where it may start no others.
        return 1
    each = max(psutil.Process().memory_info().rss, _LEAST_BYTES)
    room = 1 + psutil.virtual_memory().available // each
    return int(max(1, min(loky.cpu_count(), room, _MOST_PROCESSES, views // _VIEWS_FOR_A_PROCESS)))


@dataclass(frozen=True)
class _Order:
    """What another process needs to make the same plan."""

    library: Path
    name: str
    manifest: str
    smallest_group: int
    leave_out: frozenset[str]
    lessons: tuple[str, ...]

    @classmethod
    def of(cls, plan: SitePlan) -> "_Order":
        library, dataset = plan.library, plan.dataset
        described = (library.folder, dataset.name, repr(dataset.manifest))
        return cls(*described, library.smallest_group, plan.leave_out, tuple(plan.lessons))


def _end_with(parent: int) -> None:
    """A parent that is killed cannot end its helpers."""
    with suppress(psutil.NoSuchProcess):
        psutil.Process(parent).wait()
    os._exit(1)


def _start(parent: int) -> None:
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # On Ctrl-C, the process that started it ends it.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)


@cache
def _opened(order: _Order) -> tuple[SitePlan, Recorder]:
    library = Library(order.library, read_only=True)
    plan = SitePlan(library, order.name, order.smallest_group, order.leave_out, list(order.lessons))
    if _Order.of(plan) != order:
        raise InputError(f"'{order.name}' was changed while it was being published. Publish it again.")
    return plan, Recorder(order.name)


def _prepare(order: _Order) -> None:
    """While the branches are being listed. Any error comes again with the first of them."""
    _opened(order)


def _record(order: _Order, branch: Branch) -> list[Recording]:
    plan, recorder = _opened(order)
    return [recorder.record(drawn) for drawn in plan.views_of(branch)]


@contextmanager
def _tuned_interpreter() -> Iterator[None]:
    """The settings are the whole process's. Of two sites at once, only the first sets and restores them."""
    if not _tuning.acquire(blocking=False):
        yield
        return
    usual_threshold, usual_interval = gc.get_threshold(), sys.getswitchinterval()
    try:
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        sys.setswitchinterval(_SECONDS_BETWEEN_THREADS)
        yield
    finally:
        gc.set_threshold(*usual_threshold)
        sys.setswitchinterval(usual_interval)
        _tuning.release()


@contextmanager
def _pool_of(helpers: int) -> Iterator[loky.ProcessPoolExecutor]:
    # Python's own pool would run a user's script again in each process.
    pool = loky.ProcessPoolExecutor(helpers, initializer=_start, initargs=(os.getpid(),), env=_ENVIRONMENT)
    try:
        with _tuned_interpreter():
            yield pool
    except loky.BrokenProcessPool as error:
        raise InputError(
            "Part of the work was stopped, perhaps for lack of memory. Close other programs and try again."
        ) from error
    finally:
        pool.shutdown(kill_workers=True)


def recordings(plan: SitePlan, processes: int) -> Generator[tuple[int, Recording], None, None]:
    """Each view as it is finished, with a number by which a stable sort puts them in the plan's order.

    Helpers work from the first branch on, and this process from the last back. So each keeps to a few pages,
    and seldom makes an estimate that another has made.
    """
    recorder, order, helpers = Recorder(plan.dataset.name), _Order.of(plan), processes - 1
    if not helpers:
        yield from enumerate(map(recorder.record, plan.walk()))
        return
    with _pool_of(helpers) as pool:
        pool.submit(_prepare, order)
        waiting = deque(enumerate(plan.branches()))
        sent: deque[tuple[int, Future[list[Recording]]]] = deque()
        while waiting or sent:
            if sent and (sent[0][1].done() or not waiting):
                number, future = sent.popleft()
                yield from ((number, recording) for recording in future.result())
            # Fewer are sent towards the end, so that all finish together.
            elif len(sent) < min(_SENT_AHEAD, len(waiting)) * helpers:
                number, branch = waiting.popleft()
                sent.append((number, pool.submit(_record, order, branch)))
            else:
                number, branch = waiting.pop()
                yield from ((number, recorder.record(drawn)) for drawn in plan.views_of(branch))
