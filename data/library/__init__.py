"""The datasets that a user has: the bundled ones, and those in their library folder."""

import hashlib
import os
import threading
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from platformdirs import user_data_path

from data.library.dataset import Dataset
from data.library.format import MANIFEST_NAME, Manifest, read_manifest
from estimators.errors import InputError

BUNDLED_FOLDER = Path(__file__).parents[1] / "bundled"
LIBRARY_VARIABLE = "FERTILITY_EXPLORER_LIBRARY"
MOST_OPEN_DATASETS = 8
_REREADS = 2
WORK_PREFIX = ".fertility-work-"
REPLACED = "replaced"  # In a work folder: where a dataset waits while another is renamed into its place.


class MissingDatasetError(InputError):
    pass


@dataclass(frozen=True)
class Entry:
    """One line of the library's catalogue. A dataset that cannot be read has a `problem` and no manifest."""

    name: str
    is_bundled: bool
    manifest: Manifest | None
    problem: str = ""


def default_library_folder() -> Path:
    return Path(os.environ.get(LIBRARY_VARIABLE) or user_data_path("fertility-explorer") / "library")


class Library:
    """Looks at the disk on every call, so each worker sees datasets that another has added or replaced."""

    def __init__(
        self, folder: Path | str | None = None, read_only: bool = False, query_seconds: float = 0
    ) -> None:
        self.read_only = read_only
        self._query_seconds = query_seconds
        self.folder = Path(folder) if folder else default_library_folder()
        self._open: dict[str, tuple[object, Dataset]] = {}
        self._opening: dict[str, threading.Lock] = {}
        self._catalogue: tuple[object, list[Entry]] = (None, [])
        self._fingerprint: tuple[object, str] = (None, "")

    def _folders(self) -> dict[str, str]:
        """Each page asks several times, so this keeps to text: paths would cost more than the disk does."""
        own = _subfolders(self.folder)
        # One whose replacement was killed half way is read where it lies, until it is put back.
        waiting = [_subfolders(Path(own[name], REPLACED)) for name in own if name.startswith(WORK_PREFIX)]
        # A dataset that the user has put in place of a bundled one wins.
        return {
            name: path
            for folders in (_subfolders(BUNDLED_FOLDER), *waiting, own)
            for name, path in folders.items()
            if not name.startswith((".", "__"))
        }

    def folder_of(self, name: str) -> Path:
        folders = self._folders()
        if name not in folders:
            folders = self._folders()  # It may have been between two renames.
        if name not in folders:
            raise MissingDatasetError(
                f"There is no dataset named '{name}' in this library. It holds: {', '.join(folders)}."
            )
        return Path(folders[name])

    def names(self) -> list[str]:
        return list(self._folders())

    def _version(self) -> tuple[object, ...]:
        """Changes whenever a dataset is added, replaced or deleted."""
        return tuple((name, _stamp(folder)) for name, folder in self._folders().items())

    def fingerprint(self) -> str:
        """Stands for the content of every dataset: a manifest holds the checksums of its cross-tabs."""
        catalogue = self.catalogue()
        if self._fingerprint[0] is not catalogue:
            self._fingerprint = (catalogue, hashlib.sha256(repr(catalogue).encode()).hexdigest())
        return self._fingerprint[1]

    def catalogue(self) -> list[Entry]:
        """Every dataset's description, without loading its cross-tabs."""
        version = self._version()
        if self._catalogue[0] != version:
            self._catalogue = (version, [_entry(Path(folder)) for folder in self._folders().values()])
        return self._catalogue[1]

    def _still_at(self, name: str) -> Path | None:
        """Where an open dataset lies, if it has not moved or been hidden. This saves listing the library."""
        if known := self._open.get(name):
            own = self.folder / name
            if known[1].folder == (own if own.is_dir() else BUNDLED_FOLDER / name):
                return known[1].folder
        return None

    def open(self, name: str) -> Dataset:
        """One that is replaced while it is being read would seem damaged, so it is read again."""
        for _ in range(_REREADS):
            with suppress(InputError):
                return self._load(name)
        return self._load(name)

    def _load(self, name: str) -> Dataset:
        folder = self._still_at(name) or self.folder_of(name)
        stamp = (folder, _stamp(folder))
        with self._opening.setdefault(name, threading.Lock()):
            known = self._open.pop(name, None)
            if known is None or known[0] != stamp:
                seconds, is_bundled = self._query_seconds, folder.parent == BUNDLED_FOLDER
                known = (stamp, _bundled(seconds, *stamp) if is_bundled else Dataset(folder, seconds))
            self._open[name] = known
        for oldest in list(self._open)[:-MOST_OPEN_DATASETS]:
            self._open.pop(oldest, None)
        return known[1]


@lru_cache(maxsize=4)
def _bundled(query_seconds: float, folder: Path, _stamp: tuple[int, ...]) -> Dataset:
    """Every library holds these, and loading and indexing one takes a second or more."""
    return Dataset(folder, query_seconds)


def shared_library(folder: Path | str | None = None) -> Library:
    """A library that keeps its datasets in memory from one call of the Python API to the next."""
    library = _library_at(Path(folder or default_library_folder()).absolute())
    if any(name.startswith(WORK_PREFIX) for name in _subfolders(library.folder)):
        from data.library.store import sweep

        sweep(library.folder)  # A killed import leaves person records there.
    return library


@lru_cache(maxsize=4)
def _library_at(folder: Path) -> Library:
    return Library(folder)


def _subfolders(parent: Path) -> dict[str, str]:
    try:
        return dict(sorted((entry.name, entry.path) for entry in os.scandir(parent) if entry.is_dir()))
    except (FileNotFoundError, NotADirectoryError):
        return {}


def _stamp(folder: Path | str) -> tuple[int, ...]:
    try:
        status = os.stat(f"{folder}/{MANIFEST_NAME}")  # noqa: PTH116
    except OSError:
        return ()
    return (status.st_ino, status.st_mtime_ns, status.st_ctime_ns, status.st_size)


def _entry(folder: Path) -> Entry:
    is_bundled = folder.parent == BUNDLED_FOLDER
    try:
        return Entry(folder.name, is_bundled, read_manifest(folder))
    except InputError as error:
        return Entry(folder.name, is_bundled, None, str(error))
