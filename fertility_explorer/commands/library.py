"""The commands that move datasets in and out of the library: `export`, `add` and `delete`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from data.files.outputs import replacing
from estimators.errors import InputError
from fertility_explorer.commands.options import LibraryOption, warn

NameArgument = Annotated[str, typer.Argument(metavar="NAME", help="The dataset's name.")]


def export(
    name: NameArgument,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Where to write the zip. By default, NAME.zip.")
    ] = None,
    library: LibraryOption = None,
) -> None:
    """Write a dataset as one zip, which a colleague can add."""
    from data.library import Library
    from data.library.zip import export_dataset

    dataset = Library(library).open(name)
    target = out or Path(f"{name}.zip")
    if out is None and target.exists():
        raise InputError(f"{target} already exists. Name the file to write with --out.")
    with replacing(target) as draft, draft.open("wb") as file:
        export_dataset(dataset, file)
    print(target)


def add(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A zip made by export, or on the Data page.")],
    name: Annotated[
        str | None, typer.Option(help="A name for it. By default, the one that it came with.")
    ] = None,
    replace: Annotated[bool, typer.Option("--replace", help="Replace a dataset of the same name.")] = False,
    library: LibraryOption = None,
) -> None:
    """Add a dataset that was exported as a zip."""
    from data.library import Library
    from data.library.zip import add_dataset

    print(add_dataset(file, Library(library).folder, name, replace))


def delete(
    name: NameArgument,
    yes: Annotated[bool, typer.Option("--yes", help="Do not ask for confirmation.")] = False,
    library: LibraryOption = None,
) -> None:
    """Delete one of your datasets."""
    from data.library import Library
    from data.library.store import delete_dataset, own_folder

    folder = Library(library).folder
    own_folder(folder, name)
    if not yes:
        if not sys.stdin.isatty():
            raise InputError(f"Deleting '{name}' cannot be undone. Add --yes to confirm it.")
        typer.confirm(f"Delete '{name}'? This cannot be undone.", abort=True, err=True)
    delete_dataset(folder, name)
    warn(f"Deleted '{name}'.")
