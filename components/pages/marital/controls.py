"""The main page's controls: those in view, and those folded away."""

from collections.abc import Sequence
from dataclasses import replace

from components.census_controls import (
    area_controls,
    dataset_control,
    group_control,
    variant_options,
    year_control,
)
from components.pages.marital.lexis import age_shown
from components.pages.marital.series import PINNED
from components.view import Control, Option
from data.analysis.comparison import Comparison, groups_of
from data.analysis.regression.explanation import why_not_held
from data.analysis.regression.study import VARIANT
from data.analysis.truth import has_truth
from data.library import Library
from data.selection.resolving import Resolved

_WORKING = "lexis-births"


def _compare_control(chosen: Resolved, comparison: Comparison) -> Control:
    dataset = chosen.dataset
    ways = {by: dataset.group_title(by) for by in (*dataset.group_names, "area")}
    ways["year"] = "Year"
    options = [
        Option(by, label, "" if len(groups_of(chosen, by)) > 1 else "nothing to compare", f"By {label}")
        for by, label in ways.items()
    ]
    options.insert(0, Option("variant", "Nothing", alone=""))
    return Control("compare", options=options, value=comparison.by, resets=["group", "among", "hold"])


def _among_control(chosen: Resolved, comparison: Comparison) -> Control:
    options = [Option(str(label), str(label)) for label in groups_of(chosen, comparison.by)]
    shown = [series.label for series in comparison.series]
    return Control("among", "dropdown", options, value=shown)


def _hold_control(chosen: Resolved, by: str, held: Sequence[str]) -> Control:
    dataset = chosen.dataset
    titles = {
        name: dataset.group_title(name) for name in (*dataset.group_names, "area") if dataset.labels(name)
    }
    titles["year"] = "Census (pools them all)"
    options = [
        Option(name, title, why_not_held(chosen, by, name)) for name, title in titles.items() if name != by
    ]
    is_possible = any(not option.disabled_because for option in options)
    reason = "" if is_possible else "There is no other group to hold equal."
    return Control("hold", "dropdown", options, value=list(held), disabled_because=reason)


def _working_control(chosen: Resolved, comparison: Comparison) -> Control:
    options = [Option(series.label, series.label) for series in comparison.series]
    options += [Option(PINNED, comparison.pinned.label)] if comparison.pinned else []
    is_pinned = comparison.pinned and chosen.selection.group == PINNED
    return Control(
        "group", options=options, value=PINNED if is_pinned else comparison.focus.label, inside=_WORKING
    )


def main_controls(
    library: Library, chosen: Resolved, comparison: Comparison, held: Sequence[str] = ()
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
        year_control(chosen, "All are pooled." if "year" in held else compared("year")),
        *(groups[name] for name in recorded),
        _compare_control(chosen, comparison),
    ]
    of_curves = [] if held else [Control("single_ages"), Control("teens")]
    folded = [*of_curves, area_controls(chosen)[-1]]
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
        in_view.append(_hold_control(chosen, by, held))
        among = _among_control(chosen, comparison)
        if held:  # That view has no curves, and only one variant.
            only = replace(focus, value=VARIANT, disabled_because="Holding equal uses this one.")
            return in_view, [among, only, *folded]
        if len(comparison.series) < len(groups_of(chosen, by)):
            in_view += [among, focus]
        else:
            in_view, folded = [*in_view, focus], [among, *folded]
        in_view.append(_working_control(chosen, comparison))
    in_view += [
        Control("age", value=age_shown(comparison.focus), inside=_WORKING),
        *([Control("truth")] if has_truth(dataset.manifest) else []),
    ]
    return in_view, folded
