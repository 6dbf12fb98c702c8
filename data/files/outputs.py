"""Writing a file so that a failure leaves the earlier one as it was."""

import os
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from data.files.paths import reachable
from estimators.errors import InputError

# On Windows a virus scanner or an indexer holds a new file open for a moment, and it cannot be renamed.
_PAUSES_SECONDS = (0.02, 0.05, 0.1, 0.3, 0.5, 1.0)


def rename(source: Path, target: Path) -> None:
    """Rename a file or folder, over a file if there is one, waiting briefly for one that is held open."""
    for pause in _PAUSES_SECONDS:
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(pause)
    source.replace(target)


@contextmanager
def replacing(path: Path | str) -> Iterator[Path]:
    """A path to write to, beside `path`, which takes its place if the block ends without an error."""
    target = reachable(Path(path))
    try:
        if target.is_dir():
            raise InputError(f"Cannot write {path}: it is a folder. Give the name of a file.")
        if target.exists() and not target.is_file():
            yield target  # A pipe or a device has nothing to lose, and cannot be replaced.
            return
        target = Path(os.path.realpath(target))
        # The name is short, for Windows's limit on paths, and keeps the ending that tells the format.
        draft = reachable(target.with_name(f".{secrets.token_hex(4)}{target.suffix}"))
        draft.touch(exist_ok=False)
        try:
            yield draft
            if target.exists():
                shutil.copymode(target, draft)
            rename(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        is_locked = isinstance(error, PermissionError) and target.exists()
        advice = "If another program has it open, close it." if is_locked else "Choose another place for it."
        raise InputError(f"Cannot write {path}: {error.strerror or error}. {advice}") from error
