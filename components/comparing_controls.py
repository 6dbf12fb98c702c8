"""The controls of pages that set censuses and groups side by side."""

from collections.abc import Mapping
from dataclasses import replace

from components.census_controls import (
    area_controls,
    dataset_control,
    group_control,
    variant_options,
    year_control,
)
from components.census_words import NO_CLASS
from components.view import Control, Option
from data.analysis.comparison import MOST_GROUPS
from data.analysis.own_children import Estimates
from data.analysis.trends.results import MOST_YEARS, coverage_differs, grouping
from data.library import Library
from data.selection.resolving import Resolved

COMPARED = "All are compared."


def census_controls(
    library: Library, chosen: Resolved, disabled: Mapping[str, str] | None = None
) -> list[Control]:
    """Dataset, census and groups, in the places that they have on every page. `disabled` gives reasons."""
    dataset, reasons = dataset_control(library), disabled or {}
    return [
        replace(dataset, resets=[*dataset.resets, "base_year", "base_place_type", "group_by"]),
        year_control(chosen, reasons.get("year", "")),
        *(group_control(chosen, name, reasons.get(name, "")) for name in chosen.dataset.group_names),
    ]


def for_all_women(chosen: Resolved) -> dict[str, str]:
    """The groups that cannot be chosen where unmarried women are needed."""
    return {name: NO_CLASS for name, group in chosen.dataset.groups.items() if group.taken_from == "husband"}


def every_census(chosen: Resolved) -> dict[str, str]:
    """The census control is off, unless it is needed to reach censuses that do not fit."""
    return {"year": "All are shown."} if len(chosen.dataset.years) <= MOST_YEARS else {}


def grouping_control(chosen: Resolved, usual: str = "place_type") -> Control:
    titles = {name: chosen.dataset.group_title(name) for name in chosen.dataset.group_names}
    options = [
        Option(name, title, "" if chosen.dataset.labels(name) else "none recorded.", f"By {title}")
        for name, title in titles.items()
    ]
    return Control("group_by", "radio", options, value=grouping(chosen, usual), resets=["among"])


def among_controls(chosen: Resolved) -> list[Control]:
    name = grouping(chosen)
    options = [Option(label, label) for label in chosen.dataset.labels(name, chosen.year)]
    return (
        [Control("among", "dropdown", options, value=list(chosen.compared(name, MOST_GROUPS)))]
        if len(options) > 2
        else []
    )


def variant_control(groups: list[Estimates], variant: str) -> Control:
    """The marital variants. One is disabled only if none of the groups allows it."""
    classes = [estimates for estimates in groups if estimates.chosen.is_wives_only]
    each = zip(*(variant_options(estimates) for estimates in classes or groups), strict=True)
    options = [min(same, key=lambda option: bool(option.disabled_because)) for same in each]
    return Control(
        "focus", "dropdown", [option for option in options if option.value != "overall"], value=variant
    )


def area_choices(chosen: Resolved) -> tuple[list[Control], list[Control]]:
    """Where censuses are compared: the controls for areas to keep in view, and those to fold away."""
    area, _ = area_controls(chosen)
    every = Control("every_area", value=not chosen.selection.common_areas, resets=["common_areas"])
    return ([every] if coverage_differs(chosen) else []), [area]


def choosing(chosen: Resolved, name: str) -> dict[str, object]:
    """The change of settings that leads to this selection's value of one group."""
    is_own = name in chosen.dataset.manifest.groups
    return {"where": list(chosen.selection.where)} if is_own else {name: chosen.group(name)}
