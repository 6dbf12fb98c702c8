"""Adding up datasets that hold different parts, or different years, of a census."""

from collections.abc import Iterable, Sequence
from dataclasses import replace as changed
from itertools import combinations
from pathlib import Path
from typing import Any

import duckdb

from data.files.paths import literal_path
from data.importing.counting.descriptions import merged_manifest
from data.importing.counting.marks import repeated_households
from data.importing.planning.values import label_key
from data.importing.reading.database import scratch_database
from data.importing.reading.labels import check_label_count
from data.library import Library
from data.library.amending import Amendment, sound_manifest
from data.library.format import CROSS_TABS, Manifest, file_checksum, read_manifest, write_manifest
from data.library.groups import STANDARD_GROUPS, column_of
from data.library.store import check_name, locked, new_dataset, work_folder
from data.library.writing import added_up, write_cross_tab
from data.mortality.stored import set_mortality, stored_sources, years_by_basis
from estimators.core.wording import counted
from estimators.errors import InputError

# A census that one part holds without marks cannot be checked for repeats by those of the rest.
_UNMARKED = """(
SELECT DISTINCT year, part FROM part_people EXCEPT SELECT year, part FROM part_household_marks)"""


def merge_datasets(
    parts: Sequence[str | Path],
    name: str,
    library_folder: Path | str,
    *,
    title: str = "",
    replace: bool = False,
    memory_limit: str | None = None,
) -> Manifest:
    """Make the dataset that one import of all the parts' files would give.

    A part is the name of a dataset in the library, or a dataset's folder. The parts are left as they are.
    """
    library = Path(library_folder)
    if len(parts) < 2:
        raise InputError("Give at least two datasets to merge.")
    check_name(library, name, replace)
    folders = [_folder_of(part, library) for part in parts]
    with (
        locked(library),
        new_dataset(library, name, replace) as target,
        work_folder(library) as workdir,
        scratch_database(workdir, memory_limit) as connection,
    ):
        whole = Parts(connection, folders)
        for one, other in combinations(range(len(folders)), 2):
            if repeats := whole.repeats(one, other):
                raise InputError(
                    f"'{folders[one].name}' and '{folders[other].name}' share {repeats}, who would then "
                    "count twice. Give each part once."
                )
        whole.check_same_survival()
        merged = Amendment(target, changed(whole.write(target), name=name, title=title or name))
        if answered := years_by_basis(merged.manifest).get("census"):
            sources = changed(stored_sources(merged.manifest), census_mortality=True)
            set_mortality(merged, sources, answered)
        write_manifest(target, merged.manifest)
    return read_manifest(library / name)


def _folder_of(part: str | Path, library_folder: Path) -> Path:
    library = Library(library_folder)
    if str(part) in library.names():
        return library.folder_of(str(part))
    if not Path(part).is_dir():
        raise InputError(
            f"'{part}' is neither a dataset in this library nor a dataset's folder. The library holds: "
            f"{', '.join(library.names())}."
        )
    return Path(part)


class Parts:
    """Datasets side by side. The view `part_<table>` has the rows of all, with their `part`, from 0."""

    def __init__(self, connection: duckdb.DuckDBPyConnection, folders: Sequence[Path]) -> None:
        self._connection, self._folders = connection, folders
        self._manifests = [sound_manifest(folder) for folder in folders]
        for folder, manifest in zip(folders, self._manifests, strict=True):
            if "people" not in manifest.tables or "area_measures" in manifest.tables:
                raise InputError(f"'{folder.name}' holds published figures, which cannot be added up.")
        self._whole = merged_manifest(self._manifests)
        for name in CROSS_TABS:
            self._open(name)

    def _open(self, name: str) -> None:
        columns = ", ".join(
            f"NULL::{kind} AS {key}" for key, kind in self._whole.stored_table(name).columns.items()
        )
        selects = [f"SELECT {columns}, 0 AS part WHERE false"]
        for part, (folder, manifest) in enumerate(zip(self._folders, self._manifests, strict=True)):
            if name in manifest.tables:
                scan = self._connection.read_parquet(
                    literal_path(folder / f"{name}.parquet"), hive_partitioning=False
                )
                scan.create_view(f"{name}_{part}")
                recipe = "" if "recipe" in scan.columns else f", '{manifest.all_recipes[0].key}' AS recipe"
                selects.append(f"SELECT *, {part} AS part{recipe} FROM {name}_{part}")
        self._connection.execute(f"CREATE VIEW part_{name} AS {' UNION ALL BY NAME '.join(selects)}")

    def _rows(self, sql: str) -> list[tuple[Any, ...]]:
        return self._connection.execute(sql).fetchall()

    def repeats(self, one: int, other: int) -> str:
        """In words, the people whom two parts are seen to share; "" if there are none."""
        if len({file_checksum(self._folders[part] / "people.parquet") for part in (one, other)}) == 1:
            return "all their people"
        for (year,) in self._rows("SELECT DISTINCT year FROM part_household_marks ORDER BY year"):
            if households := self.shared_households((one, year), (other, year)):
                return f"at least {counted(households, 'household')} of {year}"
        return ""

    def shared_households(self, *censuses: tuple[int, int]) -> int:
        """About how many are in both of two censuses, each given as its part and year."""
        marks = [
            f"""(SELECT size, mark, sum(households) AS households FROM part_household_marks
            WHERE year = {year} AND part = {part} GROUP BY ALL)"""
            for part, year in censuses
        ]
        return repeated_households(self._connection, *marks)

    def doubtful_years(self) -> list[int]:
        """Those in which the marks cannot show that the second of two parts holds other people."""
        found = self._rows(f"""
            SELECT year FROM part_people EXCEPT SELECT year FROM (
                SELECT year, size, mark FROM part_household_marks WHERE part = 1 AND mark > 0
                EXCEPT SELECT year, size, mark FROM part_household_marks WHERE part = 0)
            UNION SELECT year FROM {_UNMARKED} ORDER BY year""")
        return [year for (year,) in found]

    def shared_place(self, years: Iterable[int]) -> str:
        """In words, a place that both of two parts may hold in one of `years`; "" if there is none."""
        shown = self._whole.relabelled.get("area", {})
        for year in years:
            found = self._rows(
                f"SELECT DISTINCT part, area FROM part_people WHERE year = {year} ORDER BY ALL"
            )
            first, second = (
                {label_key(shown.get(area, area)): area for part, area in found if part == at and area}
                for at in (0, 1)
            )
            if shared := [area for key, area in first.items() if key in second]:
                return f"{shared[0]} in {year}"
            if len({part for part, _ in found}) > 1 and not (first and second):
                return f"the census of {year}"
        return ""

    def check_same_survival(self) -> None:
        """Survival is not added up. Parts of one year must agree on it, or one would take another's."""
        answered = [
            year
            for year in self._whole.mortality
            if all(
                part.mortality_details.get(year, {}).get("basis") == "census"
                for part in self._manifests
                if year in part.import_report.get("years", part.mortality)
            )
        ]
        disputed = self._rows(f"""
            SELECT year FROM part_survival GROUP BY {", ".join(CROSS_TABS["survival"].keys)}
            HAVING max(probability) - min(probability) > 1e-9
            UNION
            SELECT year FROM (SELECT DISTINCT year, part FROM part_people)
            ANTI JOIN part_survival USING (year, part) WHERE year IN (SELECT year FROM part_survival)
            ORDER BY year""")
        for (year,) in disputed:
            if str(year) not in answered:
                raise InputError(
                    f"The parts differ in their mortality for {year}. Give each the same, with edit."
                )

    def write(self, target: Path) -> Manifest:
        """Write the tables of the whole, and return its description."""
        if len({recipe.key for recipe in self._whole.recipes}) < len(self._whole.recipes):
            raise InputError("The same files would be counted twice. Give each part once.")
        spellings = {name: self._one_spelling(name) for name in STANDARD_GROUPS | self._whole.groups}
        respelt = {}
        for name, spelt in spellings.items():
            if spelt:
                column = column_of(name)
                self._connection.execute(f"SET VARIABLE {column} = map(?, ?)", [[*spelt], [*spelt.values()]])
                respelt[column] = f"coalesce(getvariable('{column}')[{column}], {column})"
        for name in CROSS_TABS.keys() - {"area_measures", "area_estimates"}:
            table = self._whole.stored_table(name)
            columns = ", ".join(f"{respelt.get(column, column)} AS {column}" for column in table.columns)
            source = f"(SELECT {columns} FROM part_{name})"
            select = {
                "survival": f"SELECT {', '.join(table.keys)}, min(probability) AS probability FROM {source} "
                "GROUP BY ALL",
                "shapes": f"SELECT DISTINCT * FROM {source}",
                "household_marks": added_up(table, f"{source} ANTI JOIN {_UNMARKED} USING (year)"),
            }.get(name, added_up(table, source))
            (target / f"{name}.parquet").unlink(missing_ok=True)
            if table.required or self._rows(f"{select} LIMIT 1"):
                write_cross_tab(self._connection, table, select, target / f"{name}.parquet")
        return changed(
            self._whole,
            relabelled={
                name: {spellings.get(name, {}).get(stored, stored): shown for stored, shown in labels.items()}
                for name, labels in self._whole.relabelled.items()
            },
        )

    def _one_spelling(self, name: str) -> dict[str, str]:
        """Labels that differ only in case become the commonest of them, as in one import."""
        column = column_of(name)
        found = self._rows(f"""
            SELECT {column} FROM part_people WHERE {column} NOT NULL GROUP BY ALL
            ORDER BY round(sum(n)) DESC, {column}""")
        commonest = {label_key(label): label for (label,) in reversed(found)}
        check_label_count(column, len(commonest))
        return {
            label: commonest[label_key(label)] for (label,) in found if commonest[label_key(label)] != label
        }
