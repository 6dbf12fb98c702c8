"""Starting and watching the process that reads an upload, so that a long import never holds up a page."""

import threading
import time
from contextlib import suppress
from pathlib import Path

from filelock import FileLock

from data.importing.jobs.drafts import IDLE_SECONDS, Draft, Status, Task
from data.importing.jobs.processes import SPARE, Worker
from data.library import store
from estimators.errors import InputError

_SECONDS_TO_START = 60
_SECONDS_BETWEEN_SWEEPS = 60
_STOPPED = "The work was stopped before it finished, perhaps for want of memory. The library is as it was."


def check_idle(draft: Draft) -> None:
    if current_status(draft).is_busy:
        raise InputError("The file is still being read. Wait for that to finish, or cancel it.")


def start(draft: Draft, task: Task, replace: bool = False) -> None:
    with FileLock(draft.folder / ".starting"):
        check_idle(draft)
        draft.set_status(Status(task, step="Starting"))
    threading.Thread(target=_see_through, args=(SPARE.take(), draft, task, replace), daemon=True).start()


def _see_through(worker: Worker, draft: Draft, task: Task, replace: bool) -> None:
    if not worker.perform(str(draft.folder.absolute()), task, replace):
        with suppress(OSError):
            _clear_up_after_death(draft)


def _clear_up_after_death(draft: Draft) -> None:
    stage = draft.status.stage
    if stage == "import":
        draft.delete_persons()
    store.sweep(draft.folder.parent)
    if draft.status.is_busy:
        draft.set_status(Status(error=_STOPPED))


def current_status(draft: Draft) -> Status:
    """The status, even if the server died with the process and so never saw it end."""
    status = draft.status
    if status.is_busy and draft.seconds_idle() > _SECONDS_TO_START and not store.is_held(draft.folder):
        _clear_up_after_death(draft)
        return draft.status
    return status


def sweep(library_folder: Path) -> None:
    """Delete abandoned uploads, and whatever killed processes left."""
    for draft in Draft.all(library_folder):
        with suppress(OSError):
            is_idle = draft.seconds_idle() > IDLE_SECONDS
            if not current_status(draft).is_busy and is_idle:
                draft.discard()
    store.sweep(library_folder)


def expire_when_idle(draft: Draft) -> None:
    """See that the draft goes, even if nobody visits the server again."""

    def watch() -> None:
        while draft.folder.exists():
            time.sleep(_SECONDS_BETWEEN_SWEEPS)
            sweep(draft.folder.parent)

    threading.Thread(target=watch, daemon=True).start()
