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
    **settings: Any,
) -> dict[str, Any]:
    """Import census files into the library, and return the report that `import --format json` prints.

    The settings are those of a saved settings file, such as `year`, `layout`, `columns` and `life_tables`.

        import_census("parish.xlsx", "parish", year=1851, q5=0.25)
    """
    from data import importing

    paths = [Path(file) for file in ([files] if isinstance(files, Path | str) else files)]
    chosen = importing.ImportSettings.from_json(json.dumps(settings | {"name": name}, default=str), Path())
    return importing.import_census(paths, chosen, shared_library(library).folder, replace=replace).to_dict()
