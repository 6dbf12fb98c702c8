"""The `publish` command."""

import sys
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from data.analysis.withholding import SMALLEST_CELL, SMALLEST_GROUP
from fertility_explorer import publishing
from fertility_explorer.commands.options import LibraryOption, warn

if TYPE_CHECKING:
    from components.publishing.website import Size


def publish(
    name: Annotated[str, typer.Argument(help="The dataset.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="A new or empty folder, or an earlier site.")],
    smallest_group: Annotated[
        int, typer.Option(min=0, metavar="WIVES", help="Withhold smaller groups; 0 withholds nothing.")
    ] = SMALLEST_GROUP,
    leave_out: Annotated[
        list[str] | None,
        typer.Option(metavar="GROUP", help="area, place_type, social_class or one of the dataset's own."),
    ] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only say how large it would be.")] = False,
    yes: Annotated[bool, typer.Option("--yes", help="Do not ask before making a large site.")] = False,
    library: LibraryOption = None,
) -> None:
    """Make a website of a dataset, which opens by a double click or from any web host."""
    from rich.console import Console
    from rich.progress import Progress

    bar = Progress(console=Console(stderr=True))
    task = bar.add_task("Drawing", total=1)

    def approve(expected: "Size") -> bool:
        warn(f"Expect about {expected}.")
        if expected.is_large:
            warn("For a smaller site, add --leave-out area, or --leave-out and the name of a group.")
        if dry_run:
            return False
        if expected.is_large and not yes and sys.stdin.isatty():
            typer.confirm("Go on?", abort=True, err=True)
        showing.enter_context(bar)
        return True

    with ExitStack() as showing:
        size = publishing.publish(
            name,
            out,
            smallest_group=smallest_group,
            leave_out=leave_out or (),
            approve=approve,
            progress=lambda share: bar.update(task, completed=share),
            library=library,
        )
    if size:
        small = (
            f"groups of fewer than {smallest_group} wives, and counts of fewer than {SMALLEST_CELL} people"
        )
        warn(f"It took {size}. Withheld: {small if smallest_group else 'nothing'}.")
        warn(f"Open {out / 'index.html'}, or upload the folder to any web host.")
