"""Changing a stored dataset, whole or not at all."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

import duckdb

from data.library import Library
from data.library.format import Manifest, changed_files, read_manifest, write_manifest
from data.library.groups import column_of
from data.library.store import locked, new_dataset, own_folder
from data.library.writing import write_cross_tab
from estimators.errors import InputError

if TYPE_CHECKING:
    import pyarrow


@dataclass
class Amendment:
    """A copy of a dataset's tables in `folder`, and its description. Change either."""

    folder: Path
    manifest: Manifest

    def write_table(self, name: str, rows: "pyarrow.Table") -> None:
        """Replace a table. `rows` has the labels that pages show; a column that it lacks is NULL."""
        import pyarrow

        table = self.manifest.stored_table(name)
        columns = {
            column: rows[column] if column in rows.column_names else pyarrow.nulls(len(rows))
            for column in table.columns
        }
        for group, shown in self.manifest.relabelled.items():
            if (column := column_of(group)) in columns:
                stored = {label: spelling for spelling, label in shown.items()}
                columns[column] = pyarrow.array([stored.get(one, one) for one in columns[column].to_pylist()])
        with duckdb.connect() as connection:
            connection.register("given", pyarrow.table(columns))
            write_cross_tab(connection, table, "FROM given", self.folder / f"{name}.parquet")


def sound_manifest(folder: Path) -> Manifest:
    """The description of a dataset whose tables pass their checksums."""
    manifest = read_manifest(folder)
    if changed := changed_files(folder, manifest):
        raise InputError(
            f"The dataset '{folder.name}' is damaged: {changed[0]} is missing or has changed. Import it "
            "again."
        )
    return manifest


@contextmanager
def amend_dataset(
    library_folder: Path, name: str, save_as: str | None = None, overwrite: bool = False
) -> Iterator[Amendment]:
    """The amended copy takes the dataset's place, or the name `save_as`, if the block ends without an error.

    Other writers wait meanwhile, so read inside the block whatever the change builds on, and keep it short.
    A bundled dataset needs `save_as`, and `overwrite` lets that be a name in use.
    """
    target = save_as or name
    with locked(library_folder), suppress(_UnchangedError):
        is_copy = target != name
        source = Library(library_folder).folder_of(name) if is_copy else own_folder(library_folder, name)
        before = sound_manifest(source)
        with new_dataset(library_folder, target, replace=overwrite or not is_copy) as folder:
            for table in before.tables:
                shutil.copyfile(source / f"{table}.parquet", folder / f"{table}.parquet")
            amendment = Amendment(folder, replace(before, name=target))
            yield amendment
            write_manifest(folder, amendment.manifest)
            after = read_manifest(folder)  # Never store what could not be read back.
            if read_manifest(source) != before:
                raise InputError(
                    f"'{name}' was changed by someone else meanwhile, so this was not. Try again."
                )
            if after == before and not is_copy:
                raise _UnchangedError


class _UnchangedError(Exception):
    """Storing it would leave a last change with nothing to undo."""
