"""How a command's process writes and ends, alike on every system."""

import io
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

# Windows has SIGBREAK and no SIGHUP.
_ENDING_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")


def write_utf8() -> None:
    """Windows would write redirected output in its code page, and double the CR that ends a line of CSV."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="")


@contextmanager
def clearing_up_on_signals() -> Iterator[None]:
    """Unwind as on Ctrl-C when told to end, so that scratch copies of a census are deleted."""
    received: list[int] = []

    def end(number: int, _frame: object) -> None:
        received.append(number)
        if number == signal.SIGINT:
            raise KeyboardInterrupt
        # A second signal must not cut the clearing up short, unless the user insists.
        if len(received) == 1:
            raise SystemExit(128 + number)

    is_main = threading.current_thread() is threading.main_thread()
    numbers = [getattr(signal, name) for name in _ENDING_SIGNALS if is_main and hasattr(signal, name)]
    # One that is ignored, as under nohup, stays ignored.
    usual = (signal.SIG_DFL, signal.default_int_handler)
    taken = {number: signal.signal(number, end) for number in numbers if signal.getsignal(number) in usual}
    try:
        yield
    except Exception:
        # DuckDB turns an interruption into an error of its own.
        if not received:
            raise
        sys.exit(128 + received[0])
    finally:
        for number, handler in taken.items():
            signal.signal(number, handler)
