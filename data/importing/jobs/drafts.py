"""One import in the making: its uploaded files, its settings and how far it has got."""

import filecmp
import json
import re
import secrets
import time
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import IO, Any, Literal

from filelock import FileLock

from data.files.limits import LIMITS, MB, size_text
from data.files.outputs import rename
from data.importing.settings import ImportSettings
from data.library.groups import column_of, group_name
from data.library.store import is_disk_full, is_held, remove_folder, safe_file_name
from estimators.errors import InputError

Task = Literal["preview", "import"]
Stage = Literal["waiting", "preview", "import", "done"]
LOOKUPS = ("area", "place_type", "social_class")
_ROLES = ("census", "life_table", "settings", "class_rules")
IDLE_SECONDS = 3600
_PREFIX = ".fertility-upload-"

_TOKEN = re.compile(r"[0-9a-f]{32}")
_MOST_DRAFTS = 20
_MOST_FILES = 100


class ExpiredError(InputError):
    pass


@dataclass(frozen=True)
class Status:
    stage: Stage = "waiting"
    share: float = 0
    step: str = ""
    error: str = ""
    remedies: list[dict[str, Any]] = field(default_factory=list)  # For the error.
    is_question: bool = False

    @property
    def is_busy(self) -> bool:
        return self.stage in ("preview", "import")


@dataclass(frozen=True)
class Draft:
    """A private folder in the library. Whoever has its token may use it."""

    folder: Path

    @classmethod
    def create(cls, library_folder: Path) -> "Draft":
        if sum(bool(draft.files("census")) for draft in cls.all(library_folder)) >= _MOST_DRAFTS:
            raise InputError(f"{_MOST_DRAFTS} imports are unfinished. Finish or cancel one, or wait an hour.")
        draft = cls(library_folder / (_PREFIX + secrets.token_hex(16)))
        try:
            draft.folder.mkdir(mode=0o700, parents=True)
            draft._marker.touch()
        except OSError as error:
            raise InputError(f"The library cannot be written to: {error.strerror}.") from error
        return draft

    @classmethod
    def open(cls, library_folder: Path, token: str) -> "Draft":
        draft = cls(library_folder / (_PREFIX + token))
        if not _TOKEN.fullmatch(token) or not draft.is_open:
            raise ExpiredError(
                "This import was left too long, so its copies of your files are gone. Drop them here again."
            )
        return draft

    @classmethod
    def all(cls, library_folder: Path) -> list["Draft"]:
        return [cls(folder) for folder in library_folder.glob(_PREFIX + "*")]

    @property
    def token(self) -> str:
        return self.folder.name.removeprefix(_PREFIX)

    @property
    def _marker(self) -> Path:
        return self.folder / "open"

    @property
    def is_open(self) -> bool:
        return self._marker.exists()

    def deciding(self) -> FileLock:
        """Held while a task is started, cancelled, given up for dead, or let change the library."""
        return FileLock(self.folder / ".deciding")

    @property
    def saving_marker(self) -> Path:
        """It exists once the present import can no longer be cancelled."""
        return self.folder / "saving"

    @property
    def recount(self) -> dict[str, Any]:
        """The `dataset`, `recipe` and `files` that an import would count again, if it would."""
        choices = self.read("choices")
        recount = choices.get("recount", {})
        return recount if recount.get("dataset") == choices.get("add_to") else {}

    @property
    def rejected_rows(self) -> Path:
        return self.folder / "rejected.csv"

    @property
    def wives(self) -> Path:
        return self.folder / "wives.csv"

    def seconds_idle(self) -> float:
        """Each `write` renames a file into the folder, which marks the time."""
        return time.time() - self.folder.stat().st_mtime

    def read(self, name: str, tries: int = 20) -> dict[str, Any]:
        try:
            return json.loads((self.folder / f"{name}.json").read_bytes())
        except FileNotFoundError:
            return {}
        except PermissionError:
            # Windows refuses to open a file while another worker is renaming one over it.
            if not tries:
                raise
            time.sleep(0.02)
            return self.read(name, tries - 1)

    def take(self, name: str) -> dict[str, Any]:
        """Read what may be read only once."""
        record = self.read(name)
        (self.folder / f"{name}.json").unlink(missing_ok=True)
        return record

    def write(self, name: str, record: dict[str, Any]) -> None:
        partial = self.folder / f"{secrets.token_hex(4)}.partial"
        partial.write_text(json.dumps(record), encoding="utf-8")
        rename(partial, self.folder / f"{name}.json")

    @property
    def status(self) -> Status:
        return Status(**self.read("status"))

    def set_status(self, status: Status) -> None:
        self.write("status", asdict(status))

    @property
    def lookups(self) -> tuple[str, ...]:
        """The fields that can take a look-up table."""
        return (*LOOKUPS, *map(column_of, map(group_name, self.read("settings").get("groups", ()))))

    @property
    def roles(self) -> tuple[str, ...]:
        """What an uploaded file can be."""
        return (*_ROLES, *self.lookups)

    def files(self, role: str) -> list[Path]:
        """In the order in which they came. Each lies in a folder of its own, under the name that it had."""
        return sorted((self.folder / role).glob("*/*"))

    def receive(self, role: str, name: str, content: IO[bytes], size: int) -> str:
        """Copy an upload to disk, a block at a time. Return its name, which is numbered if another has it."""
        if role not in self.roles:
            raise InputError("That file has no place in this import. Choose its group first.")
        name = safe_file_name(name)
        self._check_room(role, name, size)
        partial = self.folder / f"{secrets.token_hex(4)}.partial"
        try:
            with partial.open("wb") as file:
                while block := content.read(min(MB, size - file.tell())):
                    file.write(block)
            if partial.stat().st_size < size:
                raise InputError(f"The upload of {name} was cut short. Drop it here again.")
            for earlier in self.files(role):
                if role not in ("census", "life_table"):
                    remove_folder(earlier.parent)
                elif filecmp.cmp(earlier, partial, shallow=False):
                    return earlier.name
            name = _unused(name, {path.name for path in self.files(role)})
            target = self.folder / role / f"{time.time_ns():x}{secrets.token_hex(1)}" / name
            target.parent.mkdir(parents=True)
            rename(partial, target)
            return name
        except OSError as error:
            if is_disk_full(error):
                raise InputError(f"There is no room on the disk for {name}. Free some space.") from error
            raise
        finally:
            partial.unlink(missing_ok=True)

    def _check_room(self, role: str, name: str, size: int) -> None:
        others = [path for path in self.files(role) if (path.name, path.stat().st_size) != (name, size)]
        if len(others) >= _MOST_FILES:
            raise InputError(
                f"The browser takes {_MOST_FILES} files at once. Zip them, or use the command line."
            )
        if role != "census" and size > LIMITS.table_bytes:
            raise InputError(f"{name} is over the limit of {size_text(LIMITS.table_bytes)} for such a file.")
        if size + sum(path.stat().st_size for path in others) > LIMITS.upload_bytes:
            raise InputError(
                f"With {name}, the upload is over the browser's limit of {size_text(LIMITS.upload_bytes)}. "
                "Zip it, or use the command line: fertility-explorer import FILE --name NAME"
            )

    def remove_file(self, key: str) -> None:
        """`key` is the name of the file's own folder."""
        for role in self.roles:
            for path in self.files(role):
                if path.parent.name == key:
                    remove_folder(path.parent)

    def delete_persons(self) -> None:
        """Delete the census files, and the preview that quotes them."""
        remove_folder(self.folder / "census")
        (self.folder / "preview.json").unlink(missing_ok=True)

    def close(self) -> None:
        """Whatever is running stops."""
        self._marker.unlink(missing_ok=True)

    def discard(self) -> None:
        """Stop whatever is running, and delete everything."""
        self.close()
        deadline = time.monotonic() + 5
        while self.folder.exists() and is_held(self.folder) and time.monotonic() < deadline:
            time.sleep(0.05)
        remove_folder(self.folder)

    def settings(self) -> dict[str, Any]:
        """Import settings whose files are the uploaded ones, never any that saved settings name."""
        lookups = {role: str(path) for role in self.lookups for path in self.files(role)}
        chosen = self.read("settings")
        choice = self.read("choices").get("mortality", "life_table")
        uses_tables = chosen.get("life_tables") if choice == "keep" else choice == "life_table"
        life_tables = [str(path) for path in self.files("life_table")] if uses_tables else []
        rules = next(map(str, self.files("class_rules")), None)
        return chosen | {"life_tables": life_tables, "lookups": lookups, "class_rules": rules}

    def import_settings(self) -> ImportSettings:
        return ImportSettings.from_json(json.dumps(self.settings()))


def _unused(name: str, taken: set[str]) -> str:
    """As Windows numbers a copy. The ending of "a.csv.gz" stays whole."""
    stem = re.sub(r"(\.[A-Za-z][A-Za-z0-9]{0,6}){0,2}$", "", name)
    numbered = (f"{stem} ({number}){name.removeprefix(stem)}" for number in range(2, len(taken) + 3))
    return next(one for one in (name, *numbered) if one not in taken)
