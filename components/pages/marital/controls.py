"""The main page's controls: those in view, and those folded away."""

from components.census_controls import (
    area_controls,
    dataset_control,
    group_control,
    variant_options,
    year_control,
)
from components.view import Control, Option
from data.analysis.comparison import Comparison, groups_of
from data.analysis.truth import has_truth
from data.library import Library
from data.selection.resolving import Resolved


def _compare_control(chosen: Resolved, comparison: Comparison) -> Control:
    dataset = chosen.dataset
    ways = {by: dataset.group_title(by) for by in (*dataset.group_names, "area")}
    ways["year"] = "Year"
    options = [
        Option(by, label, "" if len(groups_of(chosen, by)) > 1 else "nothing to compare", f"By {label}")
        for by, label in ways.items()
    ]
    options.insert(0, Option("variant", "Nothing", alone=""))
    return Control("compare", options=options, value=comparison.by, resets=["group", "among"])


def _among_control(chosen: Resolved, comparison: Comparison) -> Control:
    options = [Option(str(label), str(label)) for label in groups_of(chosen, comparison.by)]
    shown = [series.label for series in comparison.series]
    return Control("among", "dropdown", options, value=shown)


def main_controls(
    library: Library, chosen: Resolved, comparison: Comparison
) -> tuple[list[Control], list[Control]]:
    dataset, by, estimates = chosen.dataset, comparison.by, comparison.focus.estimates

    def compared(name: str) -> str:
        return "All are compared." if by == name else ""

    groups = {name: group_control(chosen, name, compared(name)) for name in dataset.groups}
    recorded = [name for name in groups if dataset.labels(name)]
    variants = variant_options(estimates)
    focus = Control("focus", options=variants, value=comparison.focus.variant)
    in_view = [
        dataset_control(library),
        year_control(chosen, compared("year")),
        *(groups[name] for name in recorded),
        _compare_control(chosen, comparison),
    ]
    folded = [Control("single_ages"), Control("teens"), area_controls(chosen)[-1]]
    folded += [control for name, control in groups.items() if name not in recorded]

    if by == "variant":
        drawn = [series.variant for series in comparison.series if not series.result.obstacle]
        ticks = Control("variant", options=variants, value=drawn, label="Variants compared")
        if chosen.selection.variant:
            named = [option for option in variants if option.value in chosen.selection.variant]
            in_view += [Control("focus", options=named, value=focus.value), ticks]
        else:
            in_view, folded = [*in_view, focus], [ticks, *folded]
    else:
        among = [_among_control(chosen, comparison)]
        is_choice_made = len(comparison.series) < len(groups_of(chosen, by))
        in_view += [*among * is_choice_made, focus]
        folded = [*among * (not is_choice_made), *folded]
    in_view += [Control("age"), *[Control("truth")] * has_truth(dataset.manifest)]
    return in_view, folded
