"""The `compare` command: do classes, places, years or other groups differ by more than chance?"""

from typing import Annotated, Any

import typer

from data.analysis.marital.differences import cautions_of, compare_groups, tidy_differences
from data.analysis.regression.confounding import find_confounder
from data.analysis.regression.explanation import Explanation, compare_holding
from data.analysis.regression.tidy import tidy_gaps
from data.library import Library
from data.selection import Selection
from data.selection.settings.estimate import COMPARE_SETTINGS
from estimators.core.wording import estimate_text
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
    """Give each difference in marital fertility with its 95% interval, and say if it could be chance."""
    selection = Selection(dataset=name, compare=by, measure=measure, **settings)
    datasets = Library(library)
    if selection.hold:
        _print_held(compare_holding(datasets, selection), output)
        return
    comparison, found = compare_groups(datasets, selection)
    confounder = find_confounder(datasets, comparison, found)
    warning = f"{confounder.sentence} See it with --hold {confounder.group}." if confounder else ""
    for remark in (*comparison.omissions, *cautions_of(comparison.series, found.measure)):
        warn(remark)
    frame = tidy_differences(comparison, found, warning)
    if output is not OutputFormat.table:
        print_frame(frame, output)
        return

    variant = comparison.focus.result.variant
    print(f"{comparison.population}. {found.measure.upper()}, {variant.label}.")
    print(*filter(None, [found.headline, warning, found.remarks]), sep="\n", end="\n\n")
    width = max(len(series.label) for series in comparison.series)
    for series in comparison.series:
        total = found.contrasts.estimates[series.label]
        figure = estimate_text(total) if total.is_known else total.note
        print(f"{series.label:{width}}  {figure}  {series.estimates.basis(series.variant)}")
    print()
    print_frame(frame[["group", "other", "difference", "lower", "upper", "verdict"]], output)


def _print_held(explanation: Explanation, output: OutputFormat) -> None:
    study, frame = explanation.effect.study, tidy_gaps(explanation)
    for caution in study.cautions:
        warn(caution)
    if output is OutputFormat.table:
        print(f"{study.population}. {study.measure.upper()}, {explanation.holding}.")
        print(*filter(None, [*explanation.words, explanation.change]), sep="\n", end="\n\n")
        frame = frame[["group", "other", "value", "other_value", "difference", "lower", "upper", "verdict"]]
    print_frame(frame, output)
