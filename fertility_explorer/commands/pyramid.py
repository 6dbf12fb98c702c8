"""The `pyramid` command."""

from pathlib import Path
from typing import Annotated

import typer

from fertility_explorer import pyramids as api
from fertility_explorer.commands.options import FormatOption, OutputFormat, print_frame, warn
from fertility_explorer.commands.table_options import MapOption, SheetOption, choices_of


def pyramid(
    file: Annotated[
        Path,
        typer.Argument(help="Counts by age and sex, as agencies publish them; or C and W15 ... W45 (or W)."),
    ],
    q5: Annotated[
        float | None, typer.Option("--q5", help="Under-five mortality, such as 0.25, for rows without any.")
    ] = None,
    life_table: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Take q5 from this life table, by year.")
    ] = None,
    columns: MapOption = None,
    sheet: SheetOption = None,
    output: FormatOption = OutputFormat.table,
) -> None:
    """Estimate total fertility from age pyramids: iTFR, xTFR, iTFR+, xTFR+ and bTFR."""
    frame = api.pyramid(file, q5=q5, life_table=life_table, columns=choices_of(columns), sheet=sheet)
    for note in frame.attrs["notes"]:
        warn(note)
    if output is OutputFormat.table:
        frame = frame.loc[:, ~frame.columns.str.fullmatch(r"[ix]tfr(_plus)?_(low|high)|btfr_q[19]0")]
    print_frame(frame, output)
