"""The `regress` command: each group's fertility, alone and with the others held equal."""

import textwrap
from typing import Annotated, Any

import typer

from data.analysis.regression import study as studies
from data.analysis.regression.tidy import tidy_changes, tidy_ratios
from data.library import Library
from data.selection import Selection
from data.selection.settings.estimate import REGRESS_SETTINGS
from fertility_explorer.commands.estimate import with_settings
from fertility_explorer.commands.options import FormatOption, LibraryOption, OutputFormat, print_frame, warn

_ON_HELP = "place_type, social_class, area, year, or one of the dataset's own groups. Repeat it for each."
_YEAR_HELP = "The census; the latest by default. Repeat it to pool censuses."
_CHANGES_HELP = "Give the ratios census by census, and test whether they changed."


@with_settings(REGRESS_SETTINGS)
def regress(
    name: Annotated[str, typer.Argument(help="The dataset, as `datasets` lists it.")],
    on: Annotated[list[str], typer.Option("--on", metavar="GROUP", help=_ON_HELP)],
    year: Annotated[list[str] | None, typer.Option("--year", metavar="Y", help=_YEAR_HELP)] = None,
    changes: Annotated[bool, typer.Option("--changes", help=_CHANGES_HELP)] = False,
    library: LibraryOption = None,
    output: FormatOption = OutputFormat.table,
    **settings: Any,
) -> None:
    """Give each group's ratios of marital fertility, alone and with the other groups held equal."""
    study = studies.regress(Library(library), Selection(dataset=name, **settings), on, year or [])
    frame = tidy_changes(study) if changes else tidy_ratios(study)
    for caution in study.cautions:
        warn(caution)
    if output is OutputFormat.table:
        print(f"{study.population}. Births to wives aged {study.first_age}–49, at equal ages.", end="\n\n")
        for finding in frame.attrs["findings"]:
            print(textwrap.fill(finding, 110), end="\n\n")
        frame["note"] = frame["note"].str.removesuffix(" ".join(study.cautions)).str.strip()
        if not changes:
            frame["wives"] = frame["wives"].round().astype(int)
    print_frame(frame, output)
