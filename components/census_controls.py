"""The controls that choose a dataset, a year and a group. Every page that has them has these."""

from collections.abc import Sequence

from components.view import Control, Notice, Option
from data.analysis.own_children import Estimates
from data.library import Library
from data.mortality.choice import UNADJUSTED
from data.selection import SETTINGS
from data.selection.resolving import Resolved
from estimators.own_children.variants import VARIANTS

_EVERYONE = {"place_type": "All places", "social_class": "All classes", "area": "All areas"}
_DATASET_SETTINGS = (
    "year",
    "place_type",
    "social_class",
    "area",
    "common_areas",
    "group",
    "truth",
    "variant",
)


def dataset_control(library: Library) -> Control:
    options = [
        Option(
            entry.name,
            entry.manifest.title if entry.manifest else entry.name,
            "unreadable" * bool(entry.problem),
        )
        for entry in library.catalogue()
    ]
    return Control("dataset", options=options, resets=_DATASET_SETTINGS)


def year_control(chosen: Resolved, disabled_because: str = "") -> Control:
    options = [Option(year, str(year)) for year in chosen.dataset.years]
    return Control("year", "dropdown", options, disabled_because=disabled_because)


def group_control(chosen: Resolved, column: str, disabled_because: str = "") -> Control:
    """For `place_type`, `social_class` or `area`."""
    labels, this_year = chosen.dataset.labels(column), set(chosen.dataset.labels(column, chosen.year))
    options = [
        Option(label, label, "" if label in this_year else f"not in {chosen.year}") for label in labels
    ]
    lacking = "" if labels else f"This dataset records no {SETTINGS[column].label.lower()}."
    return Control(
        column,
        options=[Option("", _EVERYONE[column]), *options],
        disabled_because=lacking or disabled_because,
    )


def census_controls(
    library: Library, chosen: Resolved, columns: Sequence[str] = ("place_type", "social_class")
) -> list[Control]:
    """Dataset, census year and the group `columns`, in the order that every page has them."""
    return [
        dataset_control(library),
        year_control(chosen),
        *(group_control(chosen, column) for column in columns),
    ]


def area_controls(chosen: Resolved) -> list[Control]:
    """For a page's folded controls."""
    dataset = chosen.dataset
    same = all(dataset.labels("area", year) == dataset.labels("area") for year in dataset.years)
    needless = "Every census covers the same areas." if same and not chosen.selection.common_areas else ""
    return [group_control(chosen, "area"), Control("common_areas", disabled_because=needless)]


def variant_options(estimates: Estimates, described: bool = True) -> list[Option]:
    return [
        Option(name, f"{name}: {variant.title}" if described else name, estimates.obstacle(name))
        for name, variant in VARIANTS.items()
    ]


def census_notices(estimates: Estimates) -> list[Notice]:
    """What was wrong with the link, and the warning that goes with an unadjusted result."""
    notices = [Notice(text) for text in estimates.chosen.notices]
    if not estimates.mortality.is_adjusted:
        notices.append(Notice(f"{UNADJUSTED} {estimates.mortality.description}"))
    return notices
