"""The `pyramid` command."""

from pathlib import Path
from typing import Annotated

import typer

from fertility_explorer import pyramids as api
from fertility_explorer.commands.options import FormatOption, OutputFormat, print_frame, warn


def pyramid(
    file: Annotated[
        Path,
        typer.Argument(help="C and W15 ... W45 (or W); or age, sex and count; or an HMD population file."),
    ],
    q5: Annotated[
        float | None, typer.Option("--q5", help="Under-five mortality, such as 0.25, for rows without any.")
    ] = None,
    life_table: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Take q5 from this life table, by year.")
    ] = None,
    output: FormatOption = OutputFormat.table,
) -> None:
    """Estimate total fertility from age pyramids: iTFR, xTFR, iTFR+, xTFR+ and bTFR."""
    frame = api.pyramid(file, q5=q5, life_table=life_table)
    for note in frame.attrs["notes"]:
        warn(note)
    print_frame(frame, output)
