"""Telling formats apart by their content, and unpacking gzip and zip files within limits."""

import errno
import gzip
import lzma
import re
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Literal

from data.files.limits import MB, Limits, size_text
from data.files.paths import is_long, reachable
from estimators.errors import InputError

Kind = Literal["text", "gzip", "zip", "workbook", "parquet", "stata", "spss", "ddi", "other"]
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, NotImplementedError)

_MOST_LAYERS = 2
# Censuses shrink to a tenth or a fiftieth. Only one byte, repeated, comes near a thousandth.
_HIGHEST_RATIO = 700
_SIGNATURES: tuple[tuple[bytes, Kind], ...] = (
    (rb"\x1f\x8b", "gzip"),
    (rb"PAR1[^ -~]", "parquet"),
    (rb"\xd0\xcf\x11\xe0", "workbook"),
    (rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01", "stata"),
    (rb"\$FL[23]", "spss"),
    (rb"(\xef\xbb\xbf)?\s*(?=<)(?s:.*)<(\w+:)?codeBook", "ddi"),
    (rb"%PDF|\x89PNG|\xff\xd8\xff|7z\xbc\xaf|Rar!|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|\{\\rtf", "other"),
    (rb"(?i)(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html)", "other"),
)
_DOCUMENT = re.compile(
    r"(?i)(\.(md|json|cbk|do|sps|sas|r|py|ya?ml|ini|db)|^(read_?me|licen[cs]e|codebook)\b.*)$"
)


@dataclass(frozen=True)
class UnpackedFile:
    """A file on disk, and the name by which its owner knows it."""

    name: str
    path: Path
    kind: Kind
    is_from_zip: bool = False

    @property
    def is_document(self) -> bool:
        return self.kind == "other" or bool(_DOCUMENT.search(self.name.rpartition("/")[2]))


def unknown_format(name: str) -> InputError:
    return InputError(
        f"{name} is not a table in a known format. Save it as CSV, Excel, Stata, SPSS or Parquet; "
        "gzip and zip files of those are read too."
    )


@contextmanager
def unpacking(name: str) -> Iterator[None]:
    try:
        yield
    except (*_ZIP_ERRORS, UnicodeDecodeError, OSError) as error:
        # A damaged index makes zipfile seek outside the file. Any other system error is not the file's fault.
        if getattr(error, "errno", None) not in (None, errno.EINVAL):
            raise
        raise InputError(
            f"{name} cannot be unpacked: it is damaged, cut short, or packed in an unusual way. "
            "Download it again, or unpack it yourself."
        ) from error


def kind_of(path: Path, name: str) -> Kind:
    try:
        with reachable(path).open("rb") as file:
            start = file.read(4096)
    except OSError as error:
        # Windows gives the same error for a folder, and for a file that a spreadsheet has locked.
        is_locked = isinstance(error, PermissionError) and not path.is_dir()
        advice = "If another program has it open, close it." if is_locked else "Check its name and folder."
        raise InputError(f"{name} cannot be opened: {error.strerror}. {advice}") from error
    if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        with unpacking(name), zipfile.ZipFile(reachable(path)) as archive:
            entries = set(archive.namelist())
        if entries & {"xl/workbook.xml", "xl/workbook.bin"} or {"mimetype", "content.xml"} <= entries:
            return "workbook"
        return "other" if "[Content_Types].xml" in entries else "zip"
    return next((kind for signature, kind in _SIGNATURES if re.match(signature, start)), "text")


class Unpacker:
    """Unpacks into `workdir` under names of its own, so that an entry's name is never a path."""

    def __init__(self, workdir: Path, limits: Limits) -> None:
        self._workdir, self._limits = workdir, limits
        self._bytes_left, self._entries_left = limits.unpacked_bytes, limits.zip_entries

    def members(self, path: Path, name: str, layer: int = 0, is_from_zip: bool = False) -> list[UnpackedFile]:
        kind = kind_of(path, name)
        if not layer and is_long(path):
            # On Windows, the libraries that read some formats could not open it.
            path = Path(shutil.copyfile(reachable(path), scratch_file(self._workdir)))
        if kind not in ("gzip", "zip"):
            return [UnpackedFile(name, path, kind, is_from_zip)]
        if layer == _MOST_LAYERS:
            raise InputError(f"{name} is packed too many times over. Unpack it yourself first.")
        with unpacking(name):
            if kind == "gzip":
                with gzip.open(path) as stream:
                    unpacked = [(self._copy(stream, name, path.stat().st_size), name)]
            else:
                unpacked = self._unzip(path, name)
        is_from_zip = is_from_zip or kind == "zip"
        return [m for file, label in unpacked for m in self.members(file, label, layer + 1, is_from_zip)]

    def _unzip(self, path: Path, name: str) -> list[tuple[Path, str]]:
        with zipfile.ZipFile(path) as archive:
            entries = sorted(filter(is_content, archive.infolist()), key=lambda entry: entry.filename)
            self._entries_left -= len(entries)
            if self._entries_left < 0:
                raise InputError(
                    f"{name} holds more than the limit of {self._limits.zip_entries:,} files. Join them "
                    "first."
                )
            if sum(entry.file_size for entry in entries) > self._bytes_left:
                raise self._too_large(name)
            if any(entry.flag_bits & 1 for entry in entries):
                raise InputError(f"{name} has a password. Unpack it yourself first.")
            unpacked = []
            for entry in entries:
                with archive.open(entry) as stream:
                    unpacked.append(
                        (self._copy(stream, name, entry.compress_size), f"{name}/{entry.filename}")
                    )
            return unpacked

    def _copy(self, stream: IO[bytes] | gzip.GzipFile, name: str, packed_size: int) -> Path:
        target = scratch_file(self._workdir)
        with target.open("wb") as file:
            while block := stream.read(4 * MB):
                self._bytes_left -= len(block)
                if self._bytes_left < 0:
                    raise self._too_large(name)
                if file.tell() > max(100 * MB, _HIGHEST_RATIO * packed_size):
                    raise InputError(
                        f"{name} unpacks to over {_HIGHEST_RATIO} times its size, which no census does. "
                        "If it is one, unpack it yourself first."
                    )
                file.write(block)
        return target

    def _too_large(self, name: str) -> InputError:
        return InputError(
            f"{name} unpacks to more than the limit of {size_text(self._limits.unpacked_bytes)}. "
            "Make a smaller extract."
        )


def is_content(entry: zipfile.ZipInfo) -> bool:
    """Whether a zip entry is a file of the user's, and not a folder or a system's own record."""
    parts = entry.filename.replace("\\", "/").split("/")
    return bool(parts[-1]) and "__MACOSX" not in parts and not parts[-1].startswith((".", "~$"))


def scratch_file(workdir: Path, suffix: str = "") -> Path:
    workdir.mkdir(parents=True, exist_ok=True)
    with tempfile.NamedTemporaryFile(dir=workdir, suffix=suffix, delete=False) as file:
        return Path(file.name)
