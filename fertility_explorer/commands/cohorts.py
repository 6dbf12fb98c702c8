"""The `cohorts` command."""

from pathlib import Path
from typing import Annotated

import typer

from estimators.cohorts.completion import FEMALE_SHARE
from fertility_explorer import marriages as api
from fertility_explorer.commands.options import FormatOption, LibraryOption, OutputFormat, print_frame, warn
from fertility_explorer.commands.table_options import MapOption, SheetOption, choices_of


def cohorts(
    file: Annotated[
        Path | None, typer.Argument(help="Births or rates by cohort and duration. Without one: Taylor's.")
    ] = None,
    marriages: Annotated[Path | None, typer.Option(help="Marriages by year and age, if not in FILE.")] = None,
    show: Annotated[str, typer.Option(help="One of: rates, family-sizes, completed.")] = "rates",
    straddle: Annotated[
        bool, typer.Option("--straddle", help="Divide births by the mean of two years' marriages.")
    ] = False,
    female_share: Annotated[float, typer.Option(help="The share of births that are girls.")] = FEMALE_SHARE,
    dataset: Annotated[str | None, typer.Option(help="Give family sizes from this census instead.")] = None,
    year: Annotated[int | None, typer.Option(help="The dataset's census; the latest by default.")] = None,
    place_type: Annotated[str, typer.Option(help="One of the dataset's types of place.")] = "",
    social_class: Annotated[str, typer.Option(help="One of the dataset's classes.")] = "",
    where: Annotated[
        list[str] | None,
        typer.Option(metavar="GROUP=VALUE", help="One value of any of the dataset's groups."),
    ] = None,
    columns: MapOption = None,
    sheet: SheetOption = None,
    library: LibraryOption = None,
    output: FormatOption = OutputFormat.table,
) -> None:
    """Follow marriage cohorts: births per 1,000 marriages, family sizes and completed size."""
    frame = api.cohorts(
        file,
        marriages=marriages,
        show=show,
        straddle=straddle,
        female_share=female_share,
        dataset=dataset,
        year=year,
        place_type=place_type,
        social_class=social_class,
        where=where,
        columns=choices_of(columns),
        sheet=sheet,
        library=library,
    )
    for note in frame.attrs["notes"]:
        warn(note)
    if dataset and output is OutputFormat.table:
        frame = frame.loc[:, ~frame.columns.str.startswith("percent_")]
    print_frame(frame, output)
