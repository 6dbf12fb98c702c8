"""Wildcards in file names, which Windows leaves for each program to expand."""

import glob
import os
from collections.abc import Iterable
from pathlib import Path

from estimators.errors import InputError


def matching_files(paths: Iterable[Path | str]) -> list[Path]:
    """The paths, with each that holds * or ? replaced by the files that it matches."""
    return [found for path in paths for found in _matches(str(path))]


def _matches(text: str) -> list[Path]:
    # A long path on Windows starts with \\?\, which is no wildcard.
    pattern = text.removeprefix("\\\\?\\")
    if not {"*", "?"} & set(pattern) or os.path.lexists(text):
        return [Path(text)]
    found = map(Path, glob.glob(pattern.replace("[", "[[]")))  # noqa: PTH207
    # Excel keeps a file named ~$... beside a workbook that is open.
    files = sorted(path for path in found if path.is_file() and not path.name.startswith("~$"))
    if not files:
        raise InputError(f"No file matches {text}. Check its name and folder.")
    return files
