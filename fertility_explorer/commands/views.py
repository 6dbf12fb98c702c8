"""The commands that take a page's address: `report` and `tables`."""

from pathlib import Path
from typing import Annotated

import typer

from estimators.errors import InputError
from fertility_explorer import views
from fertility_explorer.commands.options import (
    FormatOption,
    LibraryOption,
    OutputFormat,
    print_frame,
    print_json,
    records_of,
    warn,
)

AddressArgument = Annotated[
    str, typer.Argument(metavar="URL_OR_QUERY", help="A link copied from the dashboard, or just its query.")
]


def report(
    address: AddressArgument,
    out: Annotated[Path, typer.Option(metavar="FILE.html", help="The file to write.")],
    author: Annotated[str, typer.Option(help="The name to put under the title.")] = "",
    title: Annotated[str, typer.Option(help="By default it names the place and year.")] = "",
    library: LibraryOption = None,
) -> None:
    """Save a view as one HTML file that opens with no server and no network."""
    views.report(address, out, author=author, title=title, library=library)
    warn(f"Wrote {out}")


def tables(
    address: AddressArgument,
    table: Annotated[str, typer.Option(help="Print only the table with this name.")] = "",
    output: FormatOption = OutputFormat.table,
    library: LibraryOption = None,
) -> None:
    """Print the numbers behind a view's figures and tables, each under its name."""
    from components.sharing.tables import frames_of, why_no_tables

    view = views.view_for_tables(address, library)
    frames = frames_of(view)
    if not frames:
        raise InputError(why_no_tables(view))
    if table and table not in frames:
        raise InputError(f"This view has no table '{table}'. It has: {', '.join(frames)}.")
    for remark in dict.fromkeys(text for frame in frames.values() for text in frame.attrs["remarks"]):
        warn(remark)
    if table:
        print_frame(frames[table], output)
    elif output is OutputFormat.json:
        print_json({name: records_of(frame) for name, frame in frames.items()})
    else:
        for name, frame in frames.items():
            print(f"# {name}")
            print_frame(frame, output)
            print()
