"""Making a dataset from census files, and changing it."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

from data.library import shared_library
from estimators.errors import InputError
from fertility_explorer.wildcards import matching_files

if TYPE_CHECKING:
    from data.importing.settings import ImportSettings

Paths = Path | str | Sequence[Path | str]


def import_census(
    files: Paths,
    name: str = "",
    *,
    add_to: str = "",
    recount: str = "",
    library: Path | str | None = None,
    replace: bool = False,
    memory_limit: str | None = None,
    wives_out: Path | str | None = None,
    classes_out: Path | str | None = None,
    **settings: Any,
) -> dict[str, Any]:
    """Import census files into the library, and return the report that `import --format json` prints.

    The settings are those of a saved settings file, such as `year`, `columns`, `groups` and `country`. With
    `add_to` in place of `name`, the files are added to that dataset. With `recount` they replace only the
    counts that they gave it, and the settings add to those used then. `wives_out` names a CSV file to write,
    with a row a wife, and `classes_out` one with each occupation's class and count.

        import_census("parish.xlsx", "parish", year=1851, q5=0.25, groups={"religion": "Religion"})
    """
    from data.importing.amending.destination import Destination, import_files
    from data.importing.report import ImportReport

    if source := settings.pop("source", ""):
        settings = {"sources": [{"title": source}], "credit": source} | settings
    to = Destination.named(name, replace, add_to, recount)
    chosen = _read(settings | {"name": to.name})
    folder = shared_library(library).folder
    report = import_files(
        _listed(files),
        chosen,
        folder,
        to,
        memory_limit=memory_limit,
        wives_out=Path(wives_out) if wives_out else None,
        classes_out=Path(classes_out) if classes_out else None,
    )
    return report.to_dict() if isinstance(report, ImportReport) else asdict(report)


def edit(
    name: str,
    *,
    title: str | None = None,
    author: str | None = None,
    source: str | None = None,
    credit: str | None = None,
    licence: str | None = None,
    citation: str | None = None,
    description: str | None = None,
    remove_years: Sequence[int] = (),
    move_years: Mapping[int, int] | None = None,
    census_dates: Sequence[str] = (),
    labels: Mapping[str, Mapping[str, str]] | None = None,
    compared: Mapping[str, Sequence[str]] | None = None,
    group_titles: Mapping[str, str] | None = None,
    no_mortality: bool = False,
    save_as: str | None = None,
    library: Path | str | None = None,
    **mortality: Any,
) -> list[str]:
    """Change a dataset without its census files, and return any warnings.

    Labels that are given one name are merged. `mortality` takes `life_tables`, `q5`, `infant_mortality`,
    `country` and `census_mortality`, as an import does. A bundled dataset needs `save_as`.

        edit("parish", author="A. Historian", labels={"religion": {"R C": "Catholic"}}, q5={1851: 0.26})
    """
    from data.importing.amending.editing import Edit, edit_dataset
    from data.mortality.sources import MortalitySources

    if unknown := mortality.keys() - vars(MortalitySources()):
        raise InputError(f"'{min(unknown)}' cannot be edited. To change it, import the census again.")
    sources = _read(mortality).mortality
    if sources and no_mortality:
        raise InputError("Give a source of mortality or remove it, but not both.")
    moves = {int(old): int(new) for old, new in (move_years or {}).items()}
    if both := moves.keys() & set(map(int, remove_years)):
        raise InputError(f"Either remove the census of {min(both)} or move it, but not both.")
    change = Edit(
        years=moves | dict.fromkeys(map(int, remove_years)),
        title=title,
        author=author,
        source=source,
        credit=credit,
        licence=licence,
        citation=citation,
        description=description,
        census_dates=[str(day) for day in census_dates],
        mortality=sources if sources or no_mortality else None,
        labels=labels or {},
        compared=compared or {},
        group_titles=group_titles or {},
    )
    return edit_dataset(shared_library(library).folder, name, change, save_as)


def undo(name: str, *, library: Path | str | None = None) -> None:
    """Put a dataset back as it was before it was last changed or deleted. Calling it again undoes that."""
    from data.library.store import go_back

    go_back(shared_library(library).folder, name)


def _listed(paths: Paths) -> list[Path]:
    return matching_files([paths] if isinstance(paths, Path | str) else paths)


def _read(settings: dict[str, Any]) -> "ImportSettings":
    from data.importing.settings import ImportSettings

    if isinstance(settings.get("q5"), Mapping):
        settings = settings | {"q5": None, "q5_by_year": dict(settings["q5"])}
    if settings.get("life_tables"):
        settings = settings | {"life_tables": _listed(settings["life_tables"])}
    return ImportSettings.from_json(json.dumps(settings, default=str), Path())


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
