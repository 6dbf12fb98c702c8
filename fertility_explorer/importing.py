"""Making a dataset from census files."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from data.library import shared_library


def import_census(
    files: Path | str | Sequence[Path | str],
    name: str,
    *,
    library: Path | str | None = None,
    replace: bool = False,
    memory_limit: str | None = None,
    **settings: Any,
) -> dict[str, Any]:
    """Import census files into the library, and return the report that `import --format json` prints.

    The settings are those of a saved settings file, such as `year`, `layout`, `columns` and `life_tables`.

        import_census("parish.xlsx", "parish", year=1851, q5=0.25)
    """
    from data.importing import run
    from data.importing.settings import ImportSettings

    paths = [Path(file) for file in ([files] if isinstance(files, Path | str) else files)]
    chosen = ImportSettings.from_json(json.dumps(settings | {"name": name}, default=str), Path())
    folder = shared_library(library).folder
    return run.import_census(paths, chosen, folder, replace=replace, memory_limit=memory_limit).to_dict()


def merge(
    parts: Sequence[Path | str],
    name: str,
    *,
    title: str = "",
    library: Path | str | None = None,
    replace: bool = False,
) -> dict[str, Any]:
    """Add up datasets, given by name or by folder, and return the import report of the whole."""
    from data.importing.counting.merging import merge_datasets

    folder = shared_library(library).folder
    return merge_datasets(parts, name, folder, title=title, replace=replace).import_report
