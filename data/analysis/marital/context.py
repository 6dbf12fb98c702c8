"""What to set one figure beside: the rest of its whole, or else another census."""

from dataclasses import dataclass, replace

import numpy as np

from data.analysis.cautions import coverage_changes
from data.analysis.comparison import Series
from data.analysis.own_children import Estimates, estimates_for, estimates_from
from data.analysis.places import Place
from data.library import Library
from data.mortality.choice import ChosenSurvival
from data.selection.resolving import Resolved
from estimators.own_children.differences import difference
from estimators.own_children.results import Total


@dataclass(frozen=True)
class Context:
    series: Series  # Labelled as "The rest of Viby", or with its year.
    gap: Total  # The figure less the context's.
    is_census: bool = False
    on_common_areas: bool = False  # The gap leaves out the areas that some census lacks.


def context_of(library: Library, series: Series) -> Context | None:
    if not (series.total.value > 0 and series.result.five_year.births.any()):
        return None
    return _the_rest(library, series) or _another_census(library, series)


def _the_rest(library: Library, series: Series) -> Context | None:
    """A part is never set against its whole, which holds it."""
    chosen = series.estimates.chosen
    for name in reversed(chosen.groups):
        whole = chosen.within(name, "")
        rest = replace(series.estimates.kept(_rest_of, library, name), chosen=whole)
        other = Series(f"The rest of {_name_of(whole)}", rest, series.variant)
        if _is_usable(other):
            return Context(other, difference(series.total, other.total))
    return None


def _rest_of(part: Estimates, library: Library, group: str) -> Estimates:
    whole = estimates_for(library, part.chosen.within(group, ""))
    counts = whole.population.counts.without(part.population.counts)
    place = whole.place
    if part.chosen.dataset.groups[group].taken_from == "wife":
        place = Place(place.counts.without(part.place.counts))
    mortality = _mortality_of_rest(whole, part)
    return estimates_from(whole.chosen, counts, place, whole.population.standard, mortality)


def _name_of(whole: Resolved) -> str:
    """Such as "Viby (Country)"."""
    within = [whole.dataset.describe(name, label) for name, label in whole.groups.items() if name != "area"]
    return (whole.group("area") or whole.dataset.manifest.title) + f" ({', '.join(within)})" * bool(within)


def _mortality_of_rest(whole: Estimates, part: Estimates) -> ChosenSurvival:
    """The survival at which the births of the rest and of the part add up to the whole's."""
    of_whole, of_part = (one.population.counts.children.n[:, :5].sum() for one in (whole, part))
    if of_part >= 0.8 * of_whole:  # A small remainder would magnify any error.
        return whole.mortality
    survival = whole.mortality.survival
    births = of_whole / survival.children - of_part / part.mortality.survival.children
    children = (of_whole - of_part) / np.maximum(births, of_whole - of_part)
    return replace(whole.mortality, survival=replace(survival, children=children))


def _another_census(library: Library, series: Series) -> Context | None:
    chosen = series.estimates.chosen
    years, place = chosen.dataset.years, chosen.dataset.years.index(chosen.year)
    if len(years) == 1:
        return None
    year, own = years[place - 1] if place else years[1], series
    if is_narrowed := bool(coverage_changes(chosen)):
        chosen = chosen.but(common_areas=True)
        own = replace(series, estimates=estimates_for(library, chosen))
    other = Series(str(year), estimates_for(library, chosen.within("year", year)), series.variant)
    if not (_is_usable(own) and _is_usable(other)):
        return None
    return Context(other, difference(own.total, other.total), True, is_narrowed)


def _is_usable(series: Series) -> bool:
    return series.total.value > 0 and not series.total.flag and bool(series.result.five_year.births.any())
