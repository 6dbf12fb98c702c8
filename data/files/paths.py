"""Paths as Windows and other programs read them."""

import os
import sys
from pathlib import Path

_LONGEST = 259  # Unless it has been told otherwise, Windows opens no longer path without this prefix.
_EXTENDED = "\\\\?\\"


def literal_path(path: Path) -> str:
    """DuckDB reads a path as a pattern, and a folder's name may hold brackets."""
    text = str(path).replace(_EXTENDED + "UNC", "\\", 1).removeprefix(_EXTENDED)
    return "".join(f"[{letter}]" if letter in "[*?" else letter for letter in text)


def is_long(path: Path) -> bool:
    return len(os.path.abspath(path)) > _LONGEST  # noqa: PTH100


def extended(absolute: str) -> str:
    """The form in which Windows opens a path of any length."""
    if absolute.startswith(_EXTENDED):
        return absolute
    return _EXTENDED + ("UNC" + absolute[1:] if absolute.startswith("\\\\") else absolute)


def reachable(path: Path) -> Path:
    """A user's path, in a form that Python can open however long it is."""
    if sys.platform == "win32" and is_long(path):
        return Path(extended(os.path.abspath(path)))  # noqa: PTH100
    return path
