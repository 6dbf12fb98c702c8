"""A stored dataset, read into memory."""

import threading
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import Any, TypeVar

import duckdb

from data.files.paths import literal_path
from data.library.format import CROSS_TABS, Manifest, changed_files, read_manifest
from data.library.groups import STANDARD_GROUPS, column_of
from data.library.writing import added_up
from estimators.errors import InputError

T = TypeVar("T")
GROUP_COLUMNS = tuple(STANDARD_GROUPS)
QueryTimeoutError = duckdb.InterruptException


class Dataset:
    """Cross-tabs in an in-memory database, so that no file stays open. Safe to share between threads."""

    def __init__(self, folder: Path, query_seconds: float = 0) -> None:
        """A query that outlasts `query_seconds` raises QueryTimeoutError. Zero sets no limit."""
        self.folder = folder
        self.name = folder.name
        self.manifest: Manifest = read_manifest(folder)
        self.groups = STANDARD_GROUPS | self.manifest.groups
        # What can be compared, and every column that divides the people.
        self.group_names = tuple(name for name in self.groups if name != "area")
        self.group_columns = tuple(map(column_of, self.groups))
        self._database = duckdb.connect(config={"autoinstall_known_extensions": False})
        self._cursors = threading.local()
        self._derived: dict[Callable[[Dataset], Any], Any] = {}
        self._derived_lock = threading.RLock()
        try:
            self.tables = self._load()
        except (duckdb.Error, OSError) as error:
            raise self._damaged("a table cannot be read") from error
        self.has_people = "people" in self.tables
        found = f"{', '.join(self.group_columns)} FROM people"
        if not self.has_people:
            found = f"area, place_type{', NULL' * (len(self.groups) - 2)} FROM area_measures"
        self._groups = self.query(f"SELECT DISTINCT year, {found}").fetchall()
        self.years: tuple[int, ...] = tuple(sorted({row[0] for row in self._groups if row[0] is not None}))
        if not self.years:
            raise self._damaged("it counts nobody")
        self._labels: dict[tuple[str, int | None], tuple[str, ...]] = {}
        self._database.execute(f"SET GLOBAL max_execution_time = {round(1000 * query_seconds)}")

    def _damaged(self, cause: str) -> InputError:
        return InputError(f"The dataset '{self.name}' is damaged: {cause}. Import it again.")

    def _load(self) -> frozenset[str]:
        """Make every table of the format, empty if it is not stored. Return the names of those with rows."""
        if changed := changed_files(self.folder, self.manifest):
            raise self._damaged(f"{changed[0]} is missing or has changed")
        shown = self._relabelling()
        filled = set()
        for name in CROSS_TABS:
            table = self.manifest.cross_tab(name)
            columns = table.columns
            self._database.execute(f"CREATE TABLE {name} ({', '.join(map(' '.join, columns.items()))})")
            if name in self.manifest.tables:
                values = ", ".join(shown.get(column, column) for column in columns)
                source = "read_parquet(?)"
                if self.manifest.stored_table(name) != table:
                    source = f"({added_up(table, source)} ORDER BY ALL)"
                insert = f"INSERT INTO {name} SELECT {values} FROM {source}"
                path = literal_path(self.folder / f"{name}.parquet")
                if self._database.execute(insert, [path]).fetchall()[0][0]:
                    filled.add(name)
        self._database.execute("SET enable_external_access = false")
        return frozenset(filled)

    def _relabelling(self) -> dict[str, str]:
        """SQL for each column whose labels have been merged or renamed."""
        shown = {}
        for name, column in zip(self.groups, self.group_columns, strict=True):
            if labels := self.manifest.relabelled.get(name):
                self._database.execute(f"SET VARIABLE {column} = map(?, ?)", [[*labels], [*labels.values()]])
                shown[column] = f"nullif(coalesce(getvariable('{column}')[{column}], {column}), '')"
        return shown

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

    def labels(self, name: str, year: int | None = None) -> tuple[str, ...]:
        """A group's labels in one year or in all, in the dataset's own order."""
        if (name, year) not in self._labels:
            index = list(self.groups).index(name) + 1
            found = {row[index] for row in self._groups if year in (None, row[0])} - {None}
            shown = self.manifest.relabelled.get(name, {})
            order = dict.fromkeys(shown.get(one, one) for one in self.manifest.group_order.get(name, ()))
            self._labels[name, year] = (*filter(found.__contains__, order), *sorted(found - order.keys()))
        return self._labels[name, year]

    def largest(self, name: str, year: int | None = None) -> tuple[str, ...]:
        """The labels that have wives aged 15-49, those with most first."""
        wives: Counter[str] = Counter()
        for census, label, count in self.derived(_wives_by_label)[name]:
            if label is not None and year in (None, census):
                wives[label] += count
        return tuple(sorted(+wives, key=lambda label: (-wives[label], label)))

    def has_unstated(self, name: str) -> bool:
        """Whether any wife aged 15-49, in any census, has no label of this group."""
        return any(not label for _, label, _ in self.derived(_wives_by_label)[name])

    def group_title(self, name: str) -> str:
        return self.groups[name].title

    def describe(self, name: str, label: str) -> str:
        """A label for a heading. One of the dataset's own, such as "No", may mean nothing alone."""
        return f"{self.group_title(name)}: {label}" if name in self.manifest.groups else label

    def lacks_group(self, text: str) -> str:
        """What to say to someone who asks for a group that is not here."""
        return (
            f"'{self.name}' has no group '{text[:60]}'; it has {', '.join(self.groups)}. Other groups are "
            "chosen when a census is imported."
        )

    def census_date(self, year: int) -> date:
        """Mid-year, where the day is not known."""
        return date.fromisoformat(self.manifest.census_dates.get(str(year), f"{year:04}-07-01"))

    @property
    def is_simulated(self) -> bool:
        return self.manifest.kind == "simulated"


def _wives_by_label(dataset: Dataset) -> dict[str, list[Any]]:
    return {
        name: dataset.query(f"""
            SELECT year, {column}, sum(n) FROM wives WHERE age BETWEEN 15 AND 49
            GROUP BY ALL""").fetchall()
        for name, column in zip(dataset.groups, dataset.group_columns, strict=True)
    }
