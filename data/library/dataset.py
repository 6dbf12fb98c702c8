"""A stored dataset, read into memory."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

import duckdb

from data.files.paths import literal_path
from data.library.format import CROSS_TABS, Manifest, file_checksum, read_manifest
from estimators.errors import InputError

T = TypeVar("T")
GROUP_COLUMNS = ("area", "place_type", "social_class")
QueryTimeoutError = duckdb.InterruptException


class Dataset:
    """Cross-tabs in an in-memory database, so that no file stays open. Safe to share between threads."""

    def __init__(self, folder: Path, query_seconds: float = 0) -> None:
        """A query that outlasts `query_seconds` raises QueryTimeoutError. Zero sets no limit."""
        self.folder = folder
        self.name = folder.name
        self.manifest: Manifest = read_manifest(folder)
        self._database = duckdb.connect(config={"autoinstall_known_extensions": False})
        self._cursors = threading.local()
        self._derived: dict[Callable[[Dataset], Any], Any] = {}
        self._derived_lock = threading.RLock()
        try:
            self.tables = self._load()
        except (duckdb.Error, OSError) as error:
            raise self._damaged("a cross-tab cannot be read") from error
        self._groups = self.query(
            "SELECT DISTINCT year, area, place_type, social_class FROM people ORDER BY ALL"
        ).fetchall()
        self.years: tuple[int, ...] = tuple(sorted({row[0] for row in self._groups if row[0] is not None}))
        if not self.years:
            raise self._damaged("it counts nobody")
        self._labels: dict[tuple[str, int | None], tuple[str, ...]] = {}
        self._database.execute(f"SET GLOBAL max_execution_time = {round(1000 * query_seconds)}")

    def _damaged(self, cause: str) -> InputError:
        return InputError(f"The dataset '{self.name}' is damaged: {cause}. Import it again.")

    def _load(self) -> frozenset[str]:
        """Make every table of the format, empty if it is not stored. Return the names of those with rows."""
        checksums = {resource["name"]: resource["hash"] for resource in self.manifest.resources}
        filled = set()
        for name, table in CROSS_TABS.items():
            columns = ", ".join(f"{column} {kind}" for column, kind in table.columns.items())
            self._database.execute(f"CREATE TABLE {name} ({columns})")
            path = self.folder / f"{name}.parquet"
            if name not in checksums and not table.required:
                continue
            if not path.is_file() or file_checksum(path) != checksums.get(name):
                raise self._damaged(f"{path.name} is missing or has changed")
            insert = f"INSERT INTO {name} SELECT {', '.join(table.columns)} FROM read_parquet(?)"
            if self._database.execute(insert, [literal_path(path)]).fetchall()[0][0]:
                filled.add(name)
        self._database.execute("SET enable_external_access = false")
        return frozenset(filled)

    def query(self, sql: str, parameters: Sequence[object] = ()) -> duckdb.DuckDBPyConnection:
        """Run SQL on this thread's cursor. Fetch the result before the next query."""
        if not hasattr(self._cursors, "cursor"):
            self._cursors.cursor = self._database.cursor()
        return self._cursors.cursor.execute(sql, parameters or None)

    def derived(self, build: Callable[["Dataset"], T]) -> T:
        """`build(self)`, computed once for the life of this dataset."""
        if build not in self._derived:
            with self._derived_lock:
                if build not in self._derived:
                    with self._without_time_limit():
                        self._derived[build] = build(self)
        return self._derived[build]

    @contextmanager
    def _without_time_limit(self) -> Iterator[None]:
        """For work that no selection can enlarge or repeat, and that must not be left half done."""
        ((before,),) = self.query("SELECT current_setting('max_execution_time')").fetchall()
        self.query("SET SESSION max_execution_time = 0")
        try:
            yield
        finally:
            self.query(f"SET SESSION max_execution_time = {before}")

    def labels(self, column: str, year: int | None = None) -> tuple[str, ...]:
        """The areas, place types or social classes of one year or of all, in the dataset's own order."""
        if (column, year) not in self._labels:
            index = GROUP_COLUMNS.index(column) + 1
            found = {row[index] for row in self._groups if year in (None, row[0])} - {None}
            ordered = [label for label in self.manifest.group_order.get(column, ()) if label in found]
            self._labels[column, year] = (*ordered, *sorted(found - set(ordered)))
        return self._labels[column, year]

    @property
    def is_simulated(self) -> bool:
        return self.manifest.kind == "simulated"
