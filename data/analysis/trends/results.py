"""Own-children estimates across censuses and groups."""

from collections.abc import Iterable
from dataclasses import replace

from data.analysis.comparison import MOST_GROUPS, common_variant
from data.analysis.own_children import Estimates, estimates_for
from data.analysis.truth import has_truth
from data.library import Library
from data.library.groups import group_name
from data.selection.resolving import Resolved, common_areas, resolve
from estimators.errors import InputError
from estimators.own_children.variants import DEFAULT_VARIANT

MOST_YEARS = 10
ALL_PLACES = "*"
_NO_CLASS = "Showing all classes: this needs unmarried women, who are in no group that goes by the husband."


def all_classes(chosen: Resolved) -> Resolved:
    if not chosen.is_wives_only:
        return chosen
    return replace(chosen.place(), notices=(*chosen.notices, _NO_CLASS))


def coverage_differs(chosen: Resolved) -> bool:
    """Whether the censuses cover different areas, and have some in common that could be compared."""
    dataset = chosen.dataset
    return 0 < len(dataset.derived(common_areas)) < len(dataset.labels("area")) and not chosen.selection.area


def like_for_like(chosen: Resolved) -> Resolved:
    """For a comparison of censuses: only the areas in them all, unless the user has asked for every area."""
    if chosen.selection.every_area or not coverage_differs(chosen):
        return chosen
    return replace(chosen, selection=chosen.selection.but(common_areas=True))


def census_years(chosen: Resolved) -> list[int]:
    """Every census, or as many of those nearest the chosen one as a page can hold."""
    return sorted(sorted(chosen.dataset.years, key=lambda year: abs(year - chosen.year))[:MOST_YEARS])


def each_census(library: Library, chosen: Resolved) -> dict[int, Estimates]:
    return {year: estimates_for(library, chosen.but(year=year)) for year in census_years(chosen)}


def grouping(chosen: Resolved, usual: str = "place_type") -> str:
    """The group that is asked for, or else the `usual` one, or the first that divides this dataset."""
    dataset = chosen.dataset
    names = [
        name
        for name in (group_name(chosen.selection.group_by), usual, *dataset.group_names)
        if name in dataset.group_names
    ]
    return next((name for name in names if dataset.labels(name)), names[0])


def group_labels(chosen: Resolved, name: str, years: Iterable[int] = ()) -> list[str]:
    """Everyone, as an empty label, and then the groups of the chosen census, and of `years` if they fit."""
    own = chosen.compared(name, MOST_GROUPS)
    every = set(own).union(*(chosen.but(year=year).compared(name, MOST_GROUPS) for year in years))
    return [
        "",
        *(filter(every.__contains__, chosen.dataset.labels(name)) if len(every) <= MOST_GROUPS else own),
    ]


def each_group(library: Library, chosen: Resolved, name: str) -> dict[str, Estimates]:
    return {label: estimates_for(library, chosen.within(name, label)) for label in group_labels(chosen, name)}


def marital_variant(groups: list[Estimates]) -> str:
    """One marital variant for all these groups. Classes have the say, since they allow fewer."""
    classes = [estimates for estimates in groups if estimates.chosen.is_wives_only]
    variant = common_variant(classes or groups, groups[0].chosen.selection.focus)
    return DEFAULT_VARIANT if variant == "overall" else variant


def baseline(library: Library, chosen: Resolved) -> tuple[Resolved, bool]:
    """What a difference starts from, and whether it is the pinned selection.

    Left to itself it is the first other census; or, if there is one census, another type of place.
    """
    selection, dataset, notices = chosen.selection, chosen.dataset, []
    if pin := selection.pinned_selection():
        try:
            return all_classes(resolve(library, pin)), True
        except InputError as error:
            notices.append(f"The pinned selection cannot be shown. {error}")
    divided = len(dataset.labels("place_type")) > 1
    place, year = selection.base_place_type, selection.base_year
    if place == ALL_PLACES:
        place = ""
    elif not place and len(dataset.years) == 1:
        place = next(
            (
                label
                for label in group_labels(chosen, "place_type")
                if label != selection.place_type and divided
            ),
            "",
        )
    elif not place:
        place = selection.place_type
    if year is None:
        others = [other for other in dataset.years if other != chosen.year]
        year = others[0] if others and place == selection.place_type else chosen.year
    base = resolve(library, selection.but(year=year, place_type=place), forgiving=True)
    return replace(base, notices=(*notices, *base.notices)), False


def overlap(first: Resolved, second: Resolved) -> bool:
    """Whether two selections may have people in common."""
    if (first.dataset.name, first.year) != (second.dataset.name, second.year):
        return False
    return all(second.group(name) in ("", label) for name, label in first.groups.items())


def simulated_example(library: Library) -> str:
    """The name of a simulated census, which asks every question; empty if the library has none."""
    return next((one.name for one in library.catalogue() if one.manifest and has_truth(one.manifest)), "")
