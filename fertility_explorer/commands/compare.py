"""The `compare` command: do classes, places, years or other groups differ by more than chance?"""

from typing import Annotated, Any

import typer

from data.analysis.marital.differences import cautions_of, compare_groups, tidy_differences
from data.analysis.marital.sentences import with_range
from data.library import Library
from data.selection import Selection
from data.selection.settings.estimate import COMPARE_SETTINGS
from fertility_explorer.commands.estimate import with_settings
from fertility_explorer.commands.options import FormatOption, LibraryOption, OutputFormat, print_frame, warn

_BY_HELP = "place_type, social_class, area, year, or one of the dataset's own groups."


@with_settings(COMPARE_SETTINGS)
def compare(
    name: Annotated[str, typer.Argument(help="The dataset, as `datasets` lists it.")],
    by: Annotated[str, typer.Option("--by", metavar="GROUP", help=_BY_HELP)],
    measure: Annotated[str, typer.Option(help="tmfr25, or tmfr20 for marriage from 20.")] = "tmfr25",
    library: LibraryOption = None,
    output: FormatOption = OutputFormat.table,
    **settings: Any,
) -> None:
    """Give each difference in children per marriage with its 95% interval, and say if it could be chance."""
    selection = Selection(dataset=name, compare=by, measure=measure, **settings)
    comparison, found = compare_groups(Library(library), selection)
    for remark in (*comparison.omissions, *cautions_of(comparison.series, found.measure)):
        warn(remark)
    frame = tidy_differences(comparison, found)
    if output is not OutputFormat.table:
        print_frame(frame, output)
        return

    variant = comparison.focus.result.variant
    print(f"{comparison.population}. {found.measure.upper()}, {variant.label}.")
    print(found.sentence, found.evidence, sep="\n", end="\n\n")
    width = max(len(series.label) for series in comparison.series)
    for series in comparison.series:
        total = series.result.totals[found.measure]
        figure = with_range(total) if total.value == total.value else total.note
        print(f"{series.label:{width}}  {figure}  {series.estimates.basis(series.variant)}")
    print()
    frame["verdict"] = [gap.verdict for gap in found.gaps]
    print_frame(frame[["group", "other", "difference", "lower", "upper", "verdict"]], output)
