"""A dataset as one zip file, to hand to a colleague."""

import json
import shutil
import tempfile
import zipfile
from contextlib import suppress
from dataclasses import replace as changed
from pathlib import Path
from typing import IO

import duckdb

from data.files.containers import is_content, kind_of, unpacking
from data.files.limits import LIMITS, Limits, size_text
from data.files.paths import literal_path
from data.library.dataset import Dataset
from data.library.format import (
    CROSS_TABS,
    MANIFEST_NAME,
    OLDEST_AGE,
    OLDEST_CHILD,
    Manifest,
    changed_files,
    read_manifest,
    write_manifest,
)
from data.library.store import is_safe_name, name_from, new_dataset, work_folder
from estimators.errors import InputError

_FILES = (MANIFEST_NAME, *(f"{table}.parquet" for table in CROSS_TABS))
_AGE = f"BETWEEN 0 AND {OLDEST_AGE}"
_POSSIBLE = {
    "year": "> 0",
    "age": _AGE,
    "mother_age": _AGE,
    "child_age": f"BETWEEN 0 AND {OLDEST_CHILD}",
    "probability": "BETWEEN 0 AND 1",
} | dict.fromkeys(("n", "n2", "legitimate", "illegitimate"), "BETWEEN 0 AND 1e100")


def export_dataset(dataset: Dataset, target: IO[bytes]) -> None:
    """The files lie at the zip's root, where Frictionless looks for them.

    The marks of households stay behind: with the counts of a small place, they would tell who lived together.
    """
    manifest = _for_others(dataset.manifest)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for table in manifest.tables:
            with suppress(FileNotFoundError):
                shutil.copyfile(dataset.folder / f"{table}.parquet", folder / f"{table}.parquet")
        if changed_files(folder, manifest):
            raise InputError(f"'{dataset.name}' was changed while it was being exported. Try again.")
        write_manifest(folder, changed(manifest, name=dataset.name))
        with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
            for path in sorted(folder.iterdir()):
                archive.write(path, path.name)


def _for_others(manifest: Manifest) -> Manifest:
    """A look-up table may list addresses, and a relationship as written may name a person."""
    recipes = []
    for recipe in manifest.recipes:
        meanings = {
            k: texts for k, texts in recipe.settings.get("meanings", {}).items() if k != "relationship"
        }
        files = {role: file for role, file in recipe.files.items() if role == "class_rules"}
        recipes.append(changed(recipe, settings=recipe.settings | {"meanings": meanings}, files=files))
    resources = tuple(resource for resource in manifest.resources if resource["name"] != "household_marks")
    return changed(manifest, recipes=tuple(recipes), resources=resources)


def add_dataset(
    path: Path, library_folder: Path, name: str | None = None, replace: bool = False, limits: Limits = LIMITS
) -> str:
    """Check an exported dataset and put it in the library. Return its name, by default its own."""
    with work_folder(library_folder) as work:
        unpacked = work / "added" / name_from(path.name)
        unpacked.mkdir(parents=True)
        _unpack(path, unpacked, limits)
        manifest = read_manifest(unpacked)
        _check(unpacked, path.name, limits)
        if name is None:
            own = str(manifest.name)
            name = own if is_safe_name(own) else name_from(own)
        with new_dataset(library_folder, name, replace) as staged:
            for table in manifest.tables:
                (unpacked / f"{table}.parquet").rename(staged / f"{table}.parquet")
            write_manifest(staged, changed(manifest, name=name))
    return name


def exported_name(path: Path) -> str | None:
    """A name for the dataset in a zip, or None if the file is something else."""
    if kind_of(path, path.name) != "zip":
        return None
    with zipfile.ZipFile(path) as archive:
        entries = {_file_name(entry): entry.filename for entry in archive.infolist() if is_content(entry)}
        if MANIFEST_NAME not in entries or not entries.keys() & {"people.parquet", "area_measures.parquet"}:
            return None
        # Adding it will say what is wrong with a description that cannot be read.
        with suppress(Exception), archive.open(entries[MANIFEST_NAME]) as file:
            record = json.loads(file.read(LIMITS.table_bytes))
            if is_safe_name(name := record.get("dataset_name", record["name"])):
                return name
    return name_from(path.name)


def _file_name(entry: zipfile.ZipInfo) -> str:
    return entry.filename.replace("\\", "/").rpartition("/")[2]


def _unpack(path: Path, folder: Path, limits: Limits) -> None:
    """Only the format's own file names are ever written, wherever the entries say that they belong."""
    if not path.is_file():
        raise InputError(f"There is no file at {path}. Check its name and folder.")
    with unpacking(path.name), zipfile.ZipFile(path) as archive:
        entries = [entry for entry in archive.infolist() if is_content(entry) and _file_name(entry) in _FILES]
        names = [_file_name(entry) for entry in entries]
        if MANIFEST_NAME not in names or any(entry.flag_bits & 1 for entry in entries):
            raise InputError(
                f"{path.name} is not an exported dataset. If it holds a census, import it instead."
            )
        if len(set(names)) < len(names):
            raise InputError(f"{path.name} holds more than one dataset. Add them one at a time.")
        if sum(entry.file_size for entry in entries) > limits.dataset_bytes:
            raise InputError(
                f"{path.name} unpacks to more than the limit of {size_text(limits.dataset_bytes)}."
            )
        if entries[names.index(MANIFEST_NAME)].file_size > limits.table_bytes:
            raise InputError(f"{path.name} has a {MANIFEST_NAME} of over {size_text(limits.table_bytes)}.")
        for name, entry in zip(names, entries, strict=True):
            with archive.open(entry) as source, (folder / name).open("wb") as target:
                shutil.copyfileobj(source, target)


def _check(folder: Path, zip_name: str, limits: Limits) -> None:
    files = [literal_path(path) for path in folder.glob("*.parquet")]
    try:
        with duckdb.connect() as connection:
            sql = "SELECT sum(num_rows) FROM parquet_file_metadata(?)"
            rows = connection.execute(sql, [files]).fetchall()[0][0] if files else 0
    except duckdb.Error as error:
        raise InputError(f"{zip_name} is damaged: a table cannot be read. Export it again.") from error
    if rows > limits.dataset_rows:
        raise InputError(f"{zip_name} has {rows:,} rows of counts, and the limit is {limits.dataset_rows:,}.")
    dataset = Dataset(folder)
    for table in sorted(dataset.tables):
        for column in sorted(_POSSIBLE.keys() & CROSS_TABS[table].columns):
            if dataset.query(
                f"SELECT 1 FROM {table} WHERE NOT {column} {_POSSIBLE[column]} LIMIT 1"
            ).fetchall():
                raise InputError(
                    f"{zip_name} is damaged: {table}.parquet has an impossible value of '{column}'. Export "
                    "it again."
                )
