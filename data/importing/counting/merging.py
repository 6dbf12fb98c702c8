"""Adding up datasets that hold different parts, or different years, of a census."""

from collections.abc import Sequence
from dataclasses import replace as changed
from itertools import combinations
from pathlib import Path
from typing import Any

import duckdb

from data.files.paths import literal_path
from data.importing.planning.layout import GROUPS
from data.importing.planning.values import label_key
from data.importing.reading.database import scratch_database
from data.importing.reading.labels import Labels
from data.library import BUNDLED_FOLDER, Library
from data.library.format import CROSS_TABS, Manifest, file_checksum, read_manifest, write_manifest
from data.library.store import check_name, new_dataset, work_folder
from data.library.writing import added_up, write_cross_tab
from estimators.errors import InputError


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
    manifests = [_checked_manifest(folder) for folder in folders]
    _check_compatible(folders, manifests)
    merged = _merged_manifest(manifests, name, title)
    with (
        new_dataset(library, name, replace) as target,
        work_folder(library) as workdir,
        scratch_database(workdir, memory_limit) as connection,
    ):
        tables = _open_tables(connection, folders, manifests)
        respelt = _one_spelling(connection)
        for table in tables:
            columns = [respelt.get(column, column) + f" AS {column}" for column in CROSS_TABS[table].columns]
            source = f"(SELECT {', '.join(columns)}, part FROM part_{table})"
            select = (
                _shared_survival(connection, source)
                if table == "survival"
                else added_up(CROSS_TABS[table], source)
            )
            write_cross_tab(connection, CROSS_TABS[table], select, target / f"{table}.parquet")
        write_manifest(target, merged)
    return read_manifest(library / name)


def _folder_of(part: str | Path, library: Path) -> Path:
    names = Library(library).names()
    if str(part) in names:
        return next(parent / part for parent in (library, BUNDLED_FOLDER) if (parent / part).is_dir())
    if not Path(part).is_dir():
        raise InputError(
            f"'{part}' is neither a dataset in this library nor a dataset's folder. The library holds: "
            f"{', '.join(names)}."
        )
    return Path(part)


def _checked_manifest(folder: Path) -> Manifest:
    manifest = read_manifest(folder)
    checksums = {resource["name"]: resource["hash"] for resource in manifest.resources}
    for name, table in CROSS_TABS.items():
        path = folder / f"{name}.parquet"
        if (table.required or name in checksums) and (
            not path.is_file() or file_checksum(path) != checksums.get(name)
        ):
            raise InputError(
                f"The dataset '{folder.name}' is damaged: {path.name} is missing or has changed. Import it "
                "again."
            )
    return manifest


def _check_compatible(folders: list[Path], manifests: list[Manifest]) -> None:
    for (one, first), (other, second) in combinations(zip(folders, manifests, strict=True), 2):
        pair = f"'{one.name}' and '{other.name}'"
        if first.kind != second.kind:
            raise InputError(f"{pair} cannot be merged: one is {first.kind} and the other {second.kind}.")
        if file_checksum(one / "people.parquet") == file_checksum(other / "people.parquet"):
            raise InputError(
                f"{pair} count the same people, who would then count twice. Give each part once."
            )


def _open_tables(
    connection: duckdb.DuckDBPyConnection, folders: list[Path], manifests: list[Manifest]
) -> list[str]:
    """Make the view `part_<name>` for each cross-tab that any part has."""
    tables = []
    for name in CROSS_TABS:
        paths = [
            literal_path(folder / f"{name}.parquet")
            for folder, manifest in zip(folders, manifests, strict=True)
            if any(resource["name"] == name for resource in manifest.resources)
        ]
        if paths:
            scan = connection.read_parquet(paths, filename=True, hive_partitioning=False)
            scan.project("*, parse_dirpath(filename) AS part").create_view(f"part_{name}")
            tables.append(name)
    return tables


def _one_spelling(connection: duckdb.DuckDBPyConnection) -> dict[str, str]:
    """SQL for each group column, with labels that differ only in case made one."""
    labels, respelt = Labels(), {}
    for name in GROUPS:
        found = dict(
            connection.execute(
                f"SELECT {name}, round(sum(n)) FROM part_people WHERE {name} NOT NULL GROUP BY ALL"
            ).fetchall()
        )
        labels.coder(name, found)
        commonest = labels.commonest(name)
        others = [label for label in found if commonest[label_key(label)] != label]
        if others:
            connection.execute(
                f"SET VARIABLE {name}_respelt = map(?, ?)",
                [others, [commonest[label_key(label)] for label in others]],
            )
            respelt[name] = f"coalesce(getvariable('{name}_respelt')[{name}], {name})"
    return respelt


def _shared_survival(connection: duckdb.DuckDBPyConnection, source: str) -> str:
    """Survival is not added up. Parts of one year must agree on it, or one would take another's."""
    keys = ", ".join(CROSS_TABS["survival"].keys)
    disputed = connection.execute(f"""
        SELECT year FROM {source} GROUP BY {keys} HAVING max(probability) - min(probability) > 1e-9
        UNION
        SELECT year FROM (SELECT DISTINCT year, part FROM part_people) ANTI JOIN {source} USING (year, part)
        WHERE year IN (SELECT year FROM {source})
        ORDER BY year""").fetchall()
    if disputed:
        raise InputError(
            f"The parts differ in their mortality for {disputed[0][0]}. Import each with the same life "
            "tables."
        )
    return f"SELECT {keys}, min(probability) AS probability FROM {source} GROUP BY ALL"


def _merged_manifest(parts: list[Manifest], name: str, title: str) -> Manifest:
    def joined(texts: list[str], separator: str) -> str:
        return separator.join(filter(None, dict.fromkeys(texts)))

    years = sorted({year for part in parts for year in part.mortality})
    report: dict[str, Any] = {}
    for part in parts:
        report = _added(report, part.import_report)
    settings = parts[0].import_settings
    return changed(
        parts[0],
        name=name,
        title=title or name,
        description=joined([part.description for part in parts], " "),
        credit=joined([part.credit for part in parts], "; "),
        licence=joined([part.licence for part in parts], "; "),
        citation=joined([part.citation for part in parts], " "),
        sources=tuple(dict.fromkeys(source for part in parts for source in part.sources)),
        notes=tuple(dict.fromkeys(note for part in parts for note in part.notes)),
        mortality={year: joined([part.mortality.get(year, "") for part in parts], "; ") for year in years},
        group_order={
            column: list(dict.fromkeys(label for part in parts for label in part.group_order.get(column, ())))
            for column in GROUPS
            if any(column in part.group_order for part in parts)
        },
        import_settings={
            key: settings[key]
            for key in settings
            if all(p.import_settings.get(key) == settings[key] for p in parts)
        },
        import_report=report,
    )


def _added(one: Any, other: Any) -> Any:
    """Two import reports, or like parts of them, as one."""
    if isinstance(one, dict) and isinstance(other, dict):
        return one | {
            key: other[key] if key == "age_shift" else _added(one.get(key), other[key]) for key in other
        }
    if isinstance(one, list) and isinstance(other, list):
        return one + [item for item in other if not (isinstance(item, str) and item in one)]
    return one + other if isinstance(one, int) and isinstance(other, int) else other
