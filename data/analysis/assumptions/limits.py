"""Why an assumption can make no difference to an estimate."""

from typing import Any

import numpy as np

from data.analysis.fetching import has_fair_sample
from data.analysis.own_children import Estimates
from data.mortality.choice import choose_survival, life_tables
from data.mortality.surviving_children import mortality_obstacle
from data.selection.resolving import common_areas, group_filter
from estimators.own_children.counts import Kind
from estimators.own_children.variants import VARIANTS

_USED_ONLY_BY = {
    "unlinked": ("overall", "A"),
    "legitimate_share": ("A",),
    "without_servants": ("A",),
    "smooth_men": ("E",),
    "sample": ("C", "D", "E", "E.std"),
    "ignore_years_married": ("F",),
    "standard_dataset": ("E.std",),
    "standard_year": ("E.std",),
    "standard_place_type": ("E.std",),
}


def _variants_in_words(names: tuple[str, ...]) -> str:
    *others, last = [name for name in names if name != "overall"]
    words = f"variants {', '.join(others)} and {last}" if others else f"variant {last}"
    return f"overall fertility and {words}" if "overall" in names else words


def _mortality(estimates: Estimates, name: str, value: Any) -> str:
    chosen = estimates.chosen
    if value == "census":
        return mortality_obstacle(chosen)
    can_use_census = name == "mortality" and value is None and not mortality_obstacle(chosen)
    if not (
        chosen.dataset.derived(life_tables).get(chosen.year)
        or estimates.mortality.is_adjusted
        or can_use_census
    ):
        return "This census has no life table."
    if name == "mortality_change" and chosen.selection.mortality == "none":
        return "No life table is being applied."
    if value == "national":
        own, national = (choose_survival(chosen.but(mortality=kind)).survival for kind in ("own", "national"))
        if np.array_equal(own.children, national.children, equal_nan=True):
            return "This group's own table is the national one."
    return ""


def _wives(estimates: Estimates, value: Any) -> str:
    women = estimates.population.counts.women.n[:, 15:55]
    if estimates.focus == "overall":
        return "Overall fertility counts all women."
    if value in (None, "present"):
        return ""
    if estimates.chosen.is_wives_only:
        return "Only wives who live with their husbands are in a group that goes by the husband."
    if estimates.focus in ("B", "B.exact"):
        return "Years married are kept only for wives with a husband present."
    if value == "married" and not women[Kind.SPOUSE_ABSENT].any():
        return "No wife here is recorded without her husband."
    if not women[[Kind.SPOUSE_ABSENT, Kind.WIDOWED, Kind.DIVORCED]].any():
        return "No woman here is recorded as widowed, divorced or without her husband."
    return ""


def _sample(estimates: Estimates) -> str:
    counts = estimates.population.counts
    if counts.durations is None:
        return "This census lacks years married, so no wife is left out."
    if not has_fair_sample(estimates.chosen):
        return "Most wives lack years married, so all are already kept."
    if estimates.chosen.selection.wives != "present":
        return "This wider definition of a wife already keeps them all."
    return "" if counts.women.n[Kind.MARRIED_LEFT_OUT].any() else "No wife here gave faulty answers."


def _common_areas(estimates: Estimates) -> str:
    dataset = estimates.chosen.dataset
    if not dataset.labels("area"):
        return "This dataset records no area."
    condition, parameters = group_filter(estimates.chosen.but(common_areas=False))
    areas = dataset.query(f"SELECT DISTINCT area FROM people WHERE {condition}", parameters).fetchall()
    is_idle = {area for (area,) in areas} <= dataset.derived(common_areas)
    return "Every area here is in every census." if is_idle else ""


def why_not(estimates: Estimates, name: str, value: Any = None) -> str:
    """Why the setting, or this one value of it, cannot act on the variant in focus; empty if it can."""
    counts = estimates.population.counts
    if name in _USED_ONLY_BY and estimates.focus not in _USED_ONLY_BY[name]:
        return f"Only for {_variants_in_words(_USED_ONLY_BY[name])}."
    match name:
        case "mortality" | "mortality_change":
            return _mortality(estimates, name, value)
        case "wives":
            return _wives(estimates, value)
        case "sample":
            return _sample(estimates)
        case "common_areas":
            return _common_areas(estimates)
        case "smooth_child_ages" if not (counts.children.n.sum(axis=(0, 2)) + counts.unlinked)[10:].any():
            return "Smoothing needs children of every age up to 14."
        case "single_year_totals" if VARIANTS[estimates.focus].is_modelled:
            return f"Variant {estimates.focus} models five-year rates."
        case "ignore_years_married" if counts.years_married is None:
            return "This census lacks years married."
        case "without_servants" if not counts.servants[15:50].any():
            return "No woman here is recorded as a servant."
        case "unlinked" if not counts.unlinked[:5].any():
            return "Every child under five here is linked to a mother."
        case "unlinked" if not counts.children.n[Kind.SINGLE].any():
            return "No child here is linked to a single mother."
    return ""
