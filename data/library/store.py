"""Changing the library. A change happens whole or not at all, even if the process is killed."""

import errno
import os
import re
import shutil
import tempfile
import time
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import duckdb
from filelock import FileLock, Timeout

from data.files.outputs import rename
from data.library import BUNDLED_FOLDER, REPLACED, WORK_PREFIX, Library
from data.library.format import CROSS_TABS, MANIFEST_NAME
from estimators.errors import InputError

LONGEST_NAME = 60
_NAME = re.compile(r"[^\W_]([\w .-]*\w)?")
WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|(com|lpt)[\d¹²³]) *(\..*)?", re.IGNORECASE)
_SECONDS_TO_TAKE_LOCK = 1
_PAUSES_SECONDS = (0.05, 0.2, 0.5, 1, 0)


def is_safe_name(name: str) -> bool:
    """Whether every system takes it as the name of one folder, and gives it back unchanged."""
    is_plain = bool(_NAME.fullmatch(name)) and not WINDOWS_DEVICE.fullmatch(name) and ".." not in name
    return is_plain and len(name) <= LONGEST_NAME and unicodedata.is_normalized("NFC", name)


def check_name(library_folder: Path, name: str, replace: bool = False) -> None:
    """Refuse a name that is unsafe or in use."""
    if not is_safe_name(name):
        raise InputError(
            f"'{name[:80]}' cannot name a dataset. Use up to {LONGEST_NAME} letters, digits and hyphens, "
            "such as dublin-1911."
        )
    for used in Library(library_folder).names():
        # Windows and macOS do not tell folders apart by case.
        if used.casefold() == name.casefold() and not (replace and used == name):
            raise InputError(
                f"There is already a dataset named '{used}'. Choose another name, or ask to replace "
                f"'{used}' (--replace on the command line)."
            )


def name_from(text: str) -> str:
    """A safe name made from a file's name or a title."""
    stem = re.sub(r"(\.[A-Za-z]\w{1,6}){1,2}$", "", unicodedata.normalize("NFC", text))
    name = "-".join(re.findall(r"[^\W_]+", stem.lower()))[:LONGEST_NAME].rstrip("-")
    return name if is_safe_name(name) else "census"


@contextmanager
def work_folder(library_folder: Path) -> Iterator[Path]:
    """A private scratch folder on the library's disk. If the process is killed, `sweep` removes it."""
    folder = None
    try:
        library_folder.mkdir(parents=True, exist_ok=True)
        sweep(library_folder)
        folder = Path(tempfile.mkdtemp(prefix=WORK_PREFIX, dir=library_folder))
        with FileLock(folder / ".lock"):
            yield folder
    except (OSError, duckdb.Error) as error:
        if is_disk_full(error):
            raise InputError(
                f"The disk that holds {library_folder} is full. The library is as it was: free some space "
                "and try again."
            ) from error
        if folder is None and isinstance(error, OSError):
            raise InputError(
                f"The library {library_folder} cannot be written to: {error.strerror}. Choose another folder."
            ) from error
        raise
    finally:
        if folder:
            _clear(folder)


def is_disk_full(error: Exception) -> bool:
    return getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG) or bool(
        re.search("No space left|not enough space|quota exceeded|File too large", str(error), re.IGNORECASE)
    )


def is_held(folder: Path) -> bool:
    """Whether a living process holds the folder's lock."""
    try:
        with FileLock(folder / ".lock", timeout=0):
            return False
    except Timeout:
        return True


def sweep(library_folder: Path) -> None:
    """Clear up after killed processes, putting back any dataset that was half replaced."""
    for folder in library_folder.glob(WORK_PREFIX + "*"):
        with suppress(OSError):
            is_starting = time.time() - folder.stat().st_mtime < _SECONDS_TO_TAKE_LOCK
            has_work = any(path.name != ".lock" for path in folder.iterdir())
            if (has_work or not is_starting) and not is_held(folder):
                _clear(folder)


def _clear(folder: Path) -> None:
    for old in (folder / REPLACED).glob("*"):
        if not (folder.parent / old.name).exists():
            rename(old, folder.parent / old.name)
    remove_folder(folder)


def remove_folder(folder: Path) -> None:
    """On Windows a file cannot be deleted while a scanner or a dying process has it open, so try again."""
    for pause in _PAUSES_SECONDS:
        shutil.rmtree(folder, ignore_errors=True)
        if not folder.exists():
            return
        time.sleep(pause)


@contextmanager
def new_dataset(library_folder: Path, name: str, replace: bool = False) -> Iterator[Path]:
    """An empty folder to fill, which becomes the dataset `name` if the block ends without an error."""
    library_folder = Path(library_folder)
    sweep(library_folder)
    check_name(library_folder, name, replace)
    with work_folder(library_folder) as work:
        staged, target = work / "staged" / name, library_folder / name
        staged.mkdir(parents=True)
        yield staged
        check_name(library_folder, name, replace)
        _flush(staged)
        if replace and target.exists():
            _check_is_dataset(target)
            (work / REPLACED).mkdir()
            _move_away(target, work / REPLACED / name)
        try:
            rename(staged, target)
        except OSError:
            check_name(library_folder, name)
            raise


def _move_away(dataset_folder: Path, target: Path) -> None:
    try:
        rename(dataset_folder, target)
    except PermissionError as error:
        raise InputError(
            f"'{dataset_folder.name}' cannot be changed: {error.strerror}. If another program has "
            f"{dataset_folder} or one of its files open, close it and try again."
        ) from error


def _flush(folder: Path) -> None:
    """Otherwise a power cut could keep the rename and lose the files."""
    for path in folder.iterdir():
        if path.is_file():
            with path.open("r+b") as file:
                os.fsync(file.fileno())


def _check_is_dataset(folder: Path) -> None:
    """The library may be a folder that holds other things too."""
    own = {MANIFEST_NAME, *(f"{table}.parquet" for table in CROSS_TABS), "Thumbs.db", "desktop.ini"}
    found = [path.name for path in folder.iterdir()] if folder.is_dir() else [folder.name]
    if others := [name for name in found if name not in own and not name.startswith(".DS_")]:
        raise InputError(
            f"{folder} holds '{others[0]}', which is no part of a dataset, so it was left alone. "
            "Move or delete it yourself."
        )


def delete_dataset(library_folder: Path, name: str) -> None:
    """Delete one of the user's own datasets, even a damaged one."""
    folder = own_folder(library_folder, name)
    _check_is_dataset(folder)
    with work_folder(library_folder) as work:
        _move_away(folder, work / "deleted")


def own_folder(library_folder: Path, name: str) -> Path:
    """The folder of a dataset that the user may change."""
    sweep(library_folder)
    if Library(library_folder).folder_of(name).parent == BUNDLED_FOLDER:
        raise InputError(
            f"'{name}' comes with Fertility Explorer and cannot be changed or deleted. To work on a copy, "
            "export it and add it under another name."
        )
    return library_folder / name
