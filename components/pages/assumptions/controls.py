"""A control for every assumption, disabled with the reason where it can make no difference."""

from components.census_controls import area_controls, variant_options
from components.comparing_controls import COMPARED, census_controls
from components.view import Control, Option
from data.analysis.assumptions.limits import why_not
from data.analysis.own_children import Estimates
from data.library import Library
from data.selection import SETTINGS
from data.selection.resolving import Resolved

# Those of the paper's appendices stay in view.
_PAPERS_TESTS = (
    *("mortality", "mortality_change", "missed_infants", "missed_children"),
    *("smooth_child_ages", "without_servants", "unlinked"),
)
_OTHER_TESTS = (
    "wives",
    "sample",
    "legitimate_share",
    "smooth_men",
    "ignore_years_married",
    "single_year_totals",
)


def _assumption(estimates: Estimates, name: str) -> Control:
    declared = SETTINGS[name]
    if reason := why_not(estimates, name):
        return Control(name, disabled_because=reason)
    if not declared.choices:
        return Control(name)
    options = [
        Option(value, label, why_not(estimates, name, value)) for value, label in declared.choices.items()
    ]
    return Control(name, options=options)


def _standard_controls(library: Library, estimates: Estimates, standard: Resolved) -> list[Control]:
    reason, dataset = why_not(estimates, "standard_dataset"), standard.dataset
    own = estimates.chosen.dataset.name
    others = [entry for entry in library.catalogue() if entry.name != own]
    datasets = [
        Option(entry.name, entry.manifest.title)
        for entry in others
        if entry.manifest and entry.manifest.kind != "computed"
    ]
    years = [Option(year, str(year)) for year in dataset.years]
    places = [Option(label, label) for label in dataset.labels("place_type", standard.year)]
    return [
        Control(
            "standard_dataset",
            options=[Option("", "This dataset"), *datasets],
            value="" if dataset.name == own else dataset.name,
            resets=["standard_year", "standard_place_type"],
            disabled_because=reason,
        ),
        Control("standard_year", options=years, value=standard.year, disabled_because=reason),
        Control(
            "standard_place_type",
            options=[Option("", "All places"), *places],
            value=standard.selection.place_type,
            disabled_because=reason,
        ),
    ]


def controls(
    library: Library, estimates: Estimates, standard: Resolved, is_testing: bool, compared: str = ""
) -> tuple[list[Control], list[Control]]:
    """The controls in view, and those folded away. Beside the data-quality views every test is folded."""
    chosen, variant = estimates.chosen, estimates.focus
    estimate = [
        Control("focus", options=variant_options(estimates), value=variant),
        Control("measure", disabled_because=("For all women it is the TFR." if variant == "overall" else "")),
    ]
    papers = [_assumption(estimates, name) for name in _PAPERS_TESTS]
    others = [_assumption(estimates, name) for name in _OTHER_TESTS]
    standards = _standard_controls(library, estimates, standard)
    census, areas = census_controls(library, chosen, {compared: COMPARED}), area_controls(chosen)
    if not is_testing:
        return census, [*areas, estimate[0], *papers, *others, *standards]
    usable = [control for control in papers if not control.disabled_because]
    others = [*(control for control in papers if control.disabled_because), *others]
    if variant == "E.std":
        return [*census, *estimate, *standards, *usable], [*others, *areas]
    return [*census, *estimate, *usable], [*others, *standards, *areas]
