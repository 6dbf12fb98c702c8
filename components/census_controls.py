"""The controls that choose a dataset, a year and a group. Every page that has them has these."""

from collections.abc import Sequence
from functools import lru_cache

from components.view import Control, Option
from data.analysis.own_children import Estimates
from data.library import Library
from data.selection.resolving import Resolved
from estimators.own_children.variants import VARIANTS

_EVERYONE = {"place_type": "All places", "social_class": "All classes", "area": "All areas"}
_DATASET_SETTINGS = (
    "year",
    "place_type",
    "social_class",
    "area",
    "where",
    "among",
    "common_areas",
    "group",
    "truth",
    "variant",
)


def dataset_control(library: Library, needs_people: bool = True) -> Control:
    options = []
    for entry in library.catalogue():
        manifest, reason = entry.manifest, ("unreadable" if entry.problem else "")
        if manifest and needs_people and manifest.kind in ("published", "computed"):
            reason = (
                f"{'published figures' if manifest.kind == 'published' else 'no person records'}: see Areas"
            )
        options.append(Option(entry.name, manifest.title if manifest else entry.name, reason))
    return Control("dataset", options=options, resets=_DATASET_SETTINGS)


def year_control(chosen: Resolved, disabled_because: str = "") -> Control:
    options = [Option(year, str(year)) for year in chosen.dataset.years]
    return Control("year", "dropdown", options, disabled_because=disabled_because)


@lru_cache(maxsize=64)
def _group_options(
    everyone: str, labels: tuple[str, ...], in_year: tuple[str, ...], year: int
) -> tuple[Option, ...]:
    known = set(in_year)
    options = (Option(label, label, "" if label in known else f"not in {year}") for label in labels)
    return Option("", everyone), *options


def group_control(chosen: Resolved, name: str, disabled_because: str = "") -> Control:
    """For `area`, or any of the dataset's `group_names`."""
    dataset, title = chosen.dataset, chosen.dataset.group_title(name)
    labels = dataset.labels(name)
    options = _group_options(
        _EVERYONE.get(name, "All"), labels, dataset.labels(name, chosen.year), chosen.year
    )
    reason = disabled_because if labels else f"This dataset records no {title.lower()}."
    # A group that is set aside narrows nothing, so it must not be seen to.
    value = "" if reason else None
    if name in _EVERYONE:
        return Control(name, options=options, value=value, disabled_because=reason)
    return Control("where", key=name, label=title, options=options, value=value, disabled_because=reason)


def census_controls(
    library: Library, chosen: Resolved, columns: Sequence[str] | None = None
) -> list[Control]:
    """Dataset, census year and the groups `columns`, or all of them, in the order of every page."""
    names = chosen.dataset.group_names if columns is None else columns
    return [dataset_control(library), year_control(chosen), *(group_control(chosen, name) for name in names)]


def area_controls(chosen: Resolved) -> list[Control]:
    """For a page's folded controls."""
    dataset = chosen.dataset
    same = all(dataset.labels("area", year) == dataset.labels("area") for year in dataset.years)
    needless = "Every census covers the same areas." if same and not chosen.selection.common_areas else ""
    return [group_control(chosen, "area"), Control("common_areas", disabled_because=needless)]


def variant_options(estimates: Estimates) -> list[Option]:
    return [Option(name, variant.label, estimates.obstacle(name)) for name, variant in VARIANTS.items()]
