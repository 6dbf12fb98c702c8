"""The commands that move datasets in and out of the library: `export`, `add`, `delete` and `undo`."""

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
    for_good: Annotated[
        bool, typer.Option("--for-good", help="Delete its earlier versions too. This cannot be undone.")
    ] = False,
    earlier: Annotated[
        bool, typer.Option("--earlier-versions", help="Delete only its earlier versions, for good.")
    ] = False,
    yes: Annotated[bool, typer.Option("--yes", help="Do not ask for confirmation.")] = False,
    library: LibraryOption = None,
) -> None:
    """Delete one of your datasets. Until it is deleted for good, `undo` brings it back."""
    from data.importing.jobs.running import delete_for_good
    from data.library import Library
    from data.library.store import delete_dataset, delete_earlier_versions, own_folder
    from data.library.versions import earlier_versions

    folder = Library(library).folder
    if not ((for_good or earlier) and earlier_versions(folder, name)):
        own_folder(folder, name)
    what = f"the earlier versions of '{name}'" if earlier else f"'{name}'"
    what += " for good" if for_good or earlier else ""
    if not yes:
        if not sys.stdin.isatty():
            raise InputError(f"Add --yes to confirm that you mean to delete {what}.")
        typer.confirm(f"Delete {what}?", abort=True, err=True)
    if earlier:
        delete_earlier_versions(folder, name)
    elif for_good:
        delete_for_good(folder, name)
    else:
        delete_dataset(folder, name)
    kept = "" if for_good or earlier else " The library keeps a copy for `undo`, until you add --for-good."
    warn(f"Deleted {what}.{kept}")


def undo(name: NameArgument, library: LibraryOption = None) -> None:
    """Put a dataset back as it was before it was last changed or deleted."""
    from data.library import Library
    from data.library.store import go_back

    folder = Library(library).folder
    was_there = (folder / name).is_dir()
    go_back(folder, name)
    warn(f"'{name}' is back as it was." + (" To undo that, give the same command." if was_there else ""))
