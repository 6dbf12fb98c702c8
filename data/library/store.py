"""Changing the library. A change happens whole or not at all, even if the process is killed.

Whatever is replaced or deleted is kept as an earlier version, until it is deleted for good.
"""

import errno
import hashlib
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
from data.library.versions import EARLIER, MOST_VERSIONS, Version, earlier_versions, new_version
from estimators.errors import InputError, Remedy

LONGEST_NAME = 60
_NAME = re.compile(r"[^\W_]([\w .-]*\w)?")
WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|(com|lpt)[\d¹²³]) *(\..*)?", re.IGNORECASE)
_LONGEST_STEM = 60
_UNSAFE_IN_NAMES = re.compile(r'[\x00-\x1f<>:"|?*]|^[. ]|[. ]$')
_SECONDS_TO_TAKE_LOCK = 1
_SECONDS_TO_WAIT_TURN = 120
_LOCK = ".changing"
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
                f"There is already a dataset named '{used}'. Choose another name.",
                Remedy(f"Or ask to replace '{used}'", "replace"),
            )


def name_from(text: str) -> str:
    """A safe name made from a file's name or a title."""
    stem = re.sub(r"(\.[A-Za-z]\w{1,6}){1,2}$", "", unicodedata.normalize("NFC", text))
    name = "-".join(re.findall(r"[^\W_]+", re.sub("['’]", "", stem.lower())))[:LONGEST_NAME].rstrip("-")
    return name if is_safe_name(name) else "census"


def safe_file_name(name: str) -> str:
    """A name that Windows allows, and short enough for its limit of 260 characters on a path."""
    name = _UNSAFE_IN_NAMES.sub("_", re.split(r"[/\\]", name)[-1]) or "file"
    endings = re.findall(r"(?:\.[A-Za-z0-9]{1,7}){0,2}$", name)[0]
    stem = name.removesuffix(endings)
    if len(stem) > _LONGEST_STEM:
        # Both ends may tell a file from its fellows, and a code book must keep the stem of its data.
        stem = f"{stem[:27]}~{hashlib.sha256(stem.encode(errors='replace')).hexdigest()[:4]}~{stem[-27:]}"
    return ("_" if WINDOWS_DEVICE.fullmatch(name) else "") + stem + endings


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


@contextmanager
def locked(library_folder: Path, seconds_to_wait: float = _SECONDS_TO_WAIT_TURN) -> Iterator[None]:
    """Writers take turns, so that each starts from what the last one saved. A thread may nest these."""
    path = library_folder.absolute() / _LOCK
    lock = FileLock(path, is_singleton=True)
    try:
        lock.acquire(timeout=seconds_to_wait)
    except Timeout:
        raise InputError(
            "Another change to the library is under way, so this was not made. Try again."
        ) from None
    except OSError as error:
        raise InputError(f"The library {library_folder} cannot be written to: {error.strerror}.") from error
    try:
        yield
    finally:
        if lock.lock_counter == 1:
            with suppress(OSError):  # Windows keeps a file that is open.
                path.unlink()
        lock.release()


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
    if (library_folder / _LOCK).exists():
        with suppress(InputError), locked(library_folder, seconds_to_wait=0):
            pass  # Its file goes when it is released.


def _clear(folder: Path) -> None:
    for old in (folder / REPLACED).glob("*"):
        place = folder.parent / old.name
        rename(old, new_version(folder.parent, old.name) if place.exists() else place)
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
        staged = work / "staged" / name
        staged.mkdir(parents=True)
        yield staged
        _flush(staged)
        _put_in_place(staged, work, replace)


def _put_in_place(folder: Path, work: Path, replace: bool) -> None:
    library_folder, name = work.parent, folder.name
    target, old = library_folder / name, work / REPLACED / name
    with locked(library_folder):
        sweep(library_folder)
        check_name(library_folder, name, replace)
        if target.exists():
            _check_is_dataset(target)
            old.parent.mkdir()
            _move_away(target, old)
        try:
            rename(folder, target)
        finally:
            if old.exists():
                rename(old, new_version(library_folder, name) if target.exists() else target)
        _discard(earlier_versions(library_folder, name)[MOST_VERSIONS:], work)


def _discard(versions: list[Version], work: Path) -> None:
    """A version leaves by a rename, so that half of one is never offered."""
    for version in versions:
        _move_away(version.folder, work / version.key)
    for folder in (*work.parent.glob(f"{EARLIER}/*"), work.parent / EARLIER):
        with suppress(OSError):
            folder.rmdir()  # Only if it is empty.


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
    if others := [name for name in found if name not in own and not name.startswith((".DS_", "._"))]:
        raise InputError(
            f"{folder} holds '{others[0]}', which is no part of a dataset, so it was left alone. "
            "Move or delete it yourself."
        )


def delete_dataset(library_folder: Path, name: str, for_good: bool = False) -> None:
    """Delete one of the user's own datasets, even a damaged one. For good, its earlier versions go too."""
    with work_folder(library_folder) as work, locked(library_folder):
        versions = earlier_versions(library_folder, name) if for_good else []
        if not versions or (library_folder / name).exists():
            folder = own_folder(library_folder, name)
            _check_is_dataset(folder)
            _move_away(folder, work / "deleted" if for_good else new_version(library_folder, name))
        _discard(versions if for_good else earlier_versions(library_folder, name)[MOST_VERSIONS:], work)
    if for_good:
        _check_gone(work)


def delete_earlier_versions(library_folder: Path, name: str) -> None:
    with work_folder(library_folder) as work, locked(library_folder):
        _discard(earlier_versions(library_folder, name), work)
    _check_gone(work)


def _check_gone(work: Path) -> None:
    if any(work.glob("*/*")):
        raise InputError(f"Another program holds some of the files open. Close it, and delete {work}.")


def go_back(library_folder: Path, name: str, key: str = "") -> None:
    """Bring back an earlier version, by default the last. What it replaces is kept, so this can be undone."""
    with work_folder(library_folder) as work, locked(library_folder):
        versions = [one for one in earlier_versions(library_folder, name) if key in ("", one.key)]
        if not versions:
            raise InputError(f"The library keeps no {'such ' if key else ''}earlier version of '{name}'.")
        _put_in_place(versions[0].folder, work, replace=True)


def own_folder(library_folder: Path, name: str) -> Path:
    """The folder of a dataset that the user may change."""
    sweep(library_folder)
    if Library(library_folder).folder_of(name).parent == BUNDLED_FOLDER:
        raise InputError(
            f"'{name}' comes with Fertility Explorer and cannot be changed or deleted. To work on a copy, "
            "export it and add it under another name."
        )
    return library_folder / name
