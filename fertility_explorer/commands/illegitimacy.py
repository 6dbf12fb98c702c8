"""The `illegitimacy` and `attach-births` commands."""

from pathlib import Path
from typing import Annotated

import typer

from data.analysis.illegitimacy.windows import DEFAULT_WINDOW
from fertility_explorer import births
from fertility_explorer.commands.options import FormatOption, LibraryOption, OutputFormat, print_frame, warn
from fertility_explorer.commands.table_options import MapOption, SheetOption, choices_of

_TOO_WIDE_FOR_A_SCREEN = r"^(level|group|period|ages|workhouse|note|marital_rate_.*|factor_.*|rank_.*|unm.*)$"


def illegitimacy(
    file: Annotated[
        Path | None, typer.Argument(help="A table of births by place. Without one: Hertfordshire, 1847-55.")
    ] = None,
    dataset: Annotated[str | None, typer.Option(help="Use this dataset's census, not a file.")] = None,
    year: Annotated[int | None, typer.Option(help="The census year; the latest by default.")] = None,
    place_type: Annotated[str, typer.Option(help="One of the dataset's types of place.")] = "",
    window: Annotated[int, typer.Option(help="Years of births around the census; odd.")] = DEFAULT_WINDOW,
    ages: Annotated[str | None, typer.Option(help="A dataset's women at risk: 15-44 or 15-49.")] = None,
    workhouse: Annotated[list[str] | None, typer.Option(help="A place that holds one; repeatable.")] = None,
    by_year: Annotated[bool, typer.Option("--by-year", help="Give the ratio by year, not by place.")] = False,
    columns: MapOption = None,
    sheet: SheetOption = None,
    library: LibraryOption = None,
    output: FormatOption = OutputFormat.table,
) -> None:
    """Compute illegitimacy ratios (per cent) and illegitimate and marital fertility rates (per 1,000)."""
    frame = births.illegitimacy(
        file,
        dataset=dataset,
        year=year,
        place_type=place_type,
        window=window,
        ages=ages,
        workhouses=workhouse or (),
        by_year=by_year,
        columns=choices_of(columns),
        sheet=sheet,
        library=library,
    )
    for note in frame.attrs["notes"]:
        warn(note)
    if output is not OutputFormat.table or "period" not in frame:
        print_frame(frame, output)
        return
    for note in dict.fromkeys(filter(None, frame["note"])):
        warn(note)
    first = frame.iloc[0]
    if len(frame) == 1 and "–" in first["period"]:
        warn("The years are summed. For each of them, add --by-year.")
    facts = [f"Births of {first['period']}."] if first["period"] else []
    if frame["illegitimate_rate"].notna().any():
        facts.append(f"Women aged {first['ages']}.")
    if frame.attrs["correlation"] is not None:
        facts.append(f"Correlation of ratio and rate: {frame.attrs['correlation']:.3f}.")
    print(*facts)
    short = frame.loc[:, ~frame.columns.str.match(_TOO_WIDE_FOR_A_SCREEN)].dropna(axis="columns", how="all")
    print_frame(
        short.rename(columns=lambda name: name.split("_")[-1] if name.count("_") > 1 else name), output
    )


def attach_births(
    dataset: Annotated[str, typer.Argument(help="The dataset, as `datasets` lists it.")],
    file: Annotated[Path, typer.Argument(help="Legitimate and illegitimate births by year and area.")],
    name: Annotated[str | None, typer.Option(help="Save a copy under this name instead.")] = None,
    replace: Annotated[
        bool, typer.Option("--replace", help="Overwrite earlier births, or the dataset called --name.")
    ] = False,
    columns: MapOption = None,
    sheet: SheetOption = None,
    library: LibraryOption = None,
) -> None:
    """Add registered births to a dataset, whose census then supplies the women at risk."""
    attached = births.attach_births(
        dataset, file, name=name, replace=replace, columns=choices_of(columns), sheet=sheet, library=library
    )
    for note in attached.notes:
        warn(note)
    print(attached.summary)
