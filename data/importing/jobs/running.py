"""Starting and watching the process that reads an upload, so that a long import never holds up a page."""

import threading
import time
from contextlib import suppress
from pathlib import Path

from data.importing.jobs.drafts import IDLE_SECONDS, Draft, Status, Task
from data.importing.jobs.processes import SPARE, Worker
from data.library import store
from estimators.errors import InputError

_SECONDS_TO_START = 60
_SECONDS_BETWEEN_SWEEPS = 60
_STOPPED = "The work was stopped before it finished, perhaps for want of memory. The library is as it was."
_STOPPED_LATE = "The work was stopped as it was being saved. See below whether the dataset has the change."
_STARTING = "Starting"


def check_idle(draft: Draft) -> None:
    if current_status(draft).is_busy:
        raise InputError("The file is still being read. Wait for that to finish, or cancel it.")


def start(draft: Draft, task: Task, replace: bool = False) -> None:
    check_idle(draft)
    with draft.deciding():
        if draft.status.is_busy:
            return
        draft.saving_marker.unlink(missing_ok=True)
        draft.set_status(Status(task, step=_STARTING))
    threading.Thread(target=_see_through, args=(SPARE.take(), draft, task, replace), daemon=True).start()


def cancel(draft: Draft) -> bool:
    """Discard the draft, and say whether that was in time. If not, it stays, with its report."""
    with draft.deciding():
        is_late = draft.saving_marker.exists()
        if not is_late:
            draft.close()
    while is_late and current_status(draft).is_busy:
        time.sleep(0.05)
    if is_late and (draft.status.stage == "done" or draft.status.error == _STOPPED_LATE):
        return False
    draft.discard()
    return True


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
        draft.set_status(Status(error=_STOPPED_LATE if draft.saving_marker.exists() else _STOPPED))


def current_status(draft: Draft) -> Status:
    """The status, even if the server died with the process and so never saw it end."""

    def is_dead() -> bool:
        status = draft.status
        has_started = status.is_busy and (
            status.step != _STARTING or draft.seconds_idle() > _SECONDS_TO_START
        )
        return has_started and not store.is_held(draft.folder)

    if is_dead():
        with draft.deciding():
            if is_dead():
                _clear_up_after_death(draft)
    return draft.status


def sweep(library_folder: Path) -> None:
    """Delete abandoned uploads, and whatever killed processes left."""
    for draft in Draft.all(library_folder):
        with suppress(OSError):
            is_idle = draft.seconds_idle() > IDLE_SECONDS
            if not current_status(draft).is_busy and is_idle:
                draft.discard()
    store.sweep(library_folder)


def delete_for_good(library_folder: Path, name: str) -> None:
    """A report of its import that is still open goes too, since it lists the wives and quotes cells."""
    store.delete_dataset(library_folder, name, for_good=True)
    for draft in Draft.all(library_folder):
        if draft.read("report").get("name") == name:
            draft.discard()


def expire_when_idle(draft: Draft) -> None:
    """See that the draft goes, even if nobody visits the server again."""

    def watch() -> None:
        while draft.folder.exists():
            time.sleep(_SECONDS_BETWEEN_SWEEPS)
            sweep(draft.folder.parent)

    threading.Thread(target=watch, daemon=True).start()
