"""The one way in for the command line, the Python API and the Data page."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from data.geography.published import Published, import_figures, is_figures
from data.importing.amending.adding import add_census
from data.importing.amending.editing import TEXTS
from data.importing.report import ImportReport
from data.importing.run import Progress, import_census
from data.importing.settings import ImportSettings
from estimators.errors import InputError


def target_name(name: str, add_to: str, replace: bool) -> str:
    if add_to and (replace or name not in ("", add_to)):
        raise InputError("Either name a new dataset or add to one (--add-to), but not both.")
    return add_to or name


def import_files(
    paths: Sequence[Path],
    settings: ImportSettings,
    library_folder: Path,
    progress: Progress | None = None,
    *,
    is_added: bool = False,
    replace: bool = False,
    **options: Any,
) -> ImportReport | Published:
    """Make the dataset `settings.name`, or add to it. `options` are those of `import_census`."""
    if settings.layout == "published" or (
        settings.layout == "auto" and paths and all(map(is_figures, paths))
    ):
        if is_added:
            raise InputError(f"{paths[0].name} holds published figures, which cannot be added to a dataset.")
        about = {key: getattr(settings, key) for key in (*TEXTS, "sources")}
        return import_figures(
            paths, settings.name, library_folder, settings.year, settings.title, replace, about
        )
    if is_added:
        return add_census(paths, settings, library_folder, progress, **options)
    return import_census(paths, settings, library_folder, progress, replace=replace, **options)
