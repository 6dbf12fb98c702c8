"""Putting a site in its folder, without touching anything that publishing did not put there."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from data.files.outputs import rename
from estimators.errors import InputError

HOME, FILES = "index.html", "site-files"
SIGNATURE = '<meta name="generator" content="Fertility Explorer">'
_DRAFT = ".publishing-"


def check_folder(folder: Path) -> None:
    """Refuse anything but a new folder, an empty one, or an earlier site."""
    try:
        if not folder.exists():
            return
        if not folder.is_dir():
            raise InputError(f"{folder} is a file. Give the name of a new folder for the site.")
        home = folder / HOME
        is_earlier_site = (
            (folder / FILES).is_dir() and home.is_file() and SIGNATURE.encode() in home.read_bytes()
        )
        if not is_earlier_site and any(not path.name.startswith(_DRAFT) for path in folder.iterdir()):
            raise InputError(
                f"{folder} holds files that publishing did not make, so it is left as it is. "
                "Give the name of a new or empty folder."
            )
    except OSError as error:
        raise InputError(f"Cannot read {folder}: {error.strerror}. Choose another place.") from error


def _swap(draft: Path, folder: Path) -> None:
    moves = [(folder / FILES, draft / "earlier")] * (folder / FILES).exists()
    moves += [(draft / FILES, folder / FILES), (draft / HOME, folder / HOME)]
    done: list[tuple[Path, Path]] = []
    try:
        for source, target in moves:
            rename(source, target)
            done.append((source, target))
    except BaseException:
        for source, target in reversed(done):
            rename(target, source)
        raise


@contextmanager
def site_folder(folder: Path) -> Iterator[Path]:
    """A folder to write HOME and FILES in. They replace an earlier site's if the block ends without an error.

    What the user has added beside them, such as a .git folder, stays.
    """
    check_folder(folder)
    is_new = not folder.exists()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for abandoned in folder.glob(f"{_DRAFT}*"):
            shutil.rmtree(abandoned)
        with tempfile.TemporaryDirectory(prefix=_DRAFT, dir=folder) as draft:
            (Path(draft) / FILES).mkdir()
            yield Path(draft)
            _swap(Path(draft), folder)
    except OSError as error:
        raise InputError(
            f"Cannot write {folder}: {error.strerror or error}. Choose another place."
        ) from error
    finally:
        if is_new:
            with suppress(OSError):
                folder.rmdir()  # Only if it is still empty.
