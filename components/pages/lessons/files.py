"""Where lessons are kept: some come with the program, and a teacher's lie in the library folder."""

import hashlib
import io
from pathlib import Path

from data.files.decoding import DecodedLines
from data.library import Library
from estimators.errors import InputError

ROUTE = "/lessons"
# The one view of that page which a step can show.
HOUSEHOLD_TAB = "household"
BUNDLED = {
    name: Path(__file__).with_name("bundled") / f"{name}.md"
    for name in (
        "counting-children",
        "exposure",
        "small-numbers",
        "three-places",
        "vanishing-difference",
        "stop-or-space",
        "where-the-fall-began",
        "ratio-or-rate",
        "boom-of-1947",
    )
}
LARGEST_FILE = 200_000
# Notepad adds ".txt" to whatever name it is given.
_ENDINGS = (".md", ".markdown", ".md.txt")


def lesson_files(library: Library) -> dict[str, Path]:
    """Each lesson's name and file. A teacher's file takes the place of a bundled one of the same name."""
    found = dict(BUNDLED)
    for path in sorted(library.folder.glob("[!.~]*")):
        for ending in _ENDINGS:
            if path.name.lower().endswith(ending) and path.is_file():
                found[path.name[: -len(ending)]] = path
    return found


def _content(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(f"{path.name} cannot be opened: {error.strerror}.") from error


def lesson_text(path: Path) -> str:
    content = _content(path)
    if len(content) > LARGEST_FILE:
        raise InputError(f"{path.name} is over {LARGEST_FILE // 1000} kB. Split it into shorter lessons.")
    try:
        text = "\n".join(DecodedLines(io.BytesIO(content), path.name))
    except InputError:
        text = None
    if text is None or text.startswith(("{\\rtf", "PK\x03\x04")):
        raise InputError(f"{path.name} is not plain text. Save it again as plain text, in UTF-8.")
    return text


def lessons_fingerprint(library: Library) -> str:
    """Changes whenever a teacher adds, edits or removes a lesson."""
    digest = hashlib.sha256()
    for path in lesson_files(library).values():
        if path not in BUNDLED.values():
            try:
                digest.update(repr((path.name, _content(path))).encode())
            except InputError as error:
                digest.update(repr(error).encode())
    return digest.hexdigest()
