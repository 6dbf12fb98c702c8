"""The `merge` command."""

from typing import Annotated

import typer

from data.library import Library
from fertility_explorer.commands.import_census.options import MemoryLimitOption, NameOption, ReplaceOption
from fertility_explorer.commands.options import LibraryOption


def merge(
    parts: Annotated[
        list[str],
        typer.Argument(metavar="PART...", help="Datasets in the library, or the folders of datasets."),
    ],
    name: NameOption,
    title: Annotated[str, typer.Option(help="The title that pages show.")] = "",
    replace: ReplaceOption = False,
    memory_limit: MemoryLimitOption = None,
    library: LibraryOption = None,
) -> None:
    """Add up parts of a census that were imported separately."""
    from data.importing.counting.merging import merge_datasets

    merge_datasets(
        parts, name, Library(library).folder, title=title, replace=replace, memory_limit=memory_limit
    )
    print(f"Merged {len(parts)} datasets into '{name}'.")
