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


def _holds_only_leftovers(folder: Path) -> bool:
    """Whether it is empty, but for what a first publishing left when it was killed."""
    names = {path.name for path in folder.iterdir()}
    drafts = {name for name in names if name.startswith(_DRAFT)}
    return names <= drafts | {FILES} if drafts else not names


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
        if not (is_earlier_site or _holds_only_leftovers(folder)):
            raise InputError(
                f"{folder} holds files that publishing did not make, so it is left as it is. "
                "Give the name of a new or empty folder."
            )
    except OSError as error:
        raise InputError(f"Cannot read {folder}: {error.strerror}. Choose another place.") from error


def _swap(draft: Path, folder: Path) -> None:
    """The new files go in beside the old, so that whichever HOME is in place has all that it needs.

    Each file is named by its content: one that is there already is the same.
    """
    files = folder / FILES
    files.mkdir(exist_ok=True)
    wanted, earlier = ({path.name for path in place.iterdir()} for place in (draft / FILES, files))
    try:
        for name in wanted:
            rename(draft / FILES / name, files / name)
        rename(draft / HOME, folder / HOME)
    finally:
        is_replaced = not (draft / HOME).exists()
        for name in earlier - wanted if is_replaced else wanted - earlier:
            _remove(files / name)
        with suppress(OSError):
            files.rmdir()  # Only if it is empty.


def _remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


@contextmanager
def site_folder(folder: Path) -> Iterator[Path]:
    """A folder to write HOME and FILES in. They replace an earlier site's if the block ends without an error.

    What the user has added beside them, such as a .git folder, stays.
    """
    check_folder(folder)
    is_new = not folder.exists()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if (folder / FILES).exists() and not (folder / HOME).exists():
            shutil.rmtree(folder / FILES)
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
