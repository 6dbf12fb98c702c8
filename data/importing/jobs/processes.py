"""Worker processes. One is kept between tasks, since starting it takes longer than reading a parish."""

import json
import os
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path

READY = b"ready\n"  # A worker's word that it has finished a task and will take another.
_SECONDS_KEPT = 600


class Worker:
    def __init__(self) -> None:
        search_path = [str(Path(__file__).parents[__name__.count(".")]), os.environ.get("PYTHONPATH")]
        self.process = subprocess.Popen(
            # With -P, a folder named "data" in the working directory cannot stand in for ours.
            [sys.executable, "-P", "-m", f"{__package__}.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, search_path))},
            # On Windows, a server that has no console would otherwise open one.
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0) if sys.stderr is None else 0,
        )

    def perform(self, *arguments: str | bool) -> bool:
        """Wait for the task to end, and say whether the process survived it or left of its own accord."""
        assert self.process.stdin and self.process.stdout
        with suppress(OSError):
            self.process.stdin.write(json.dumps(arguments).encode() + b"\n")
            self.process.stdin.flush()
        if any(line.endswith(READY) for line in self.process.stdout):
            SPARE.keep(self)
            return True
        return self.dismiss() == 0

    def dismiss(self) -> int:
        """A worker ends when its input does, and so never outlives the server for long."""
        with suppress(OSError), self.process:
            pass
        return self.process.wait()


class _Spare:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._kept: tuple[Worker, threading.Timer] | None = None

    def _swap(self, new: tuple[Worker, threading.Timer] | None) -> Worker | None:
        with self._lock:
            old, self._kept = self._kept, new
        if not old:
            return None
        old[1].cancel()
        return old[0]

    def take(self) -> Worker:
        """The worker that was kept, or else a new one."""
        worker = self._swap(None)
        if worker and worker.process.poll() is not None:
            worker.dismiss()
            return Worker()
        return worker or Worker()

    def keep(self, worker: Worker) -> None:
        timer = threading.Timer(_SECONDS_KEPT, self.dismiss)
        timer.daemon = True
        timer.start()
        if other := self._swap((worker, timer)):
            other.dismiss()

    def dismiss(self) -> None:
        if worker := self._swap(None):
            worker.dismiss()


SPARE = _Spare()
