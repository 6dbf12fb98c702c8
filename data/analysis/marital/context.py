"""What to set one figure beside: the rest of its whole, or else another census."""

from dataclasses import dataclass, replace

import numpy as np

from data.analysis.cautions import coverage_changes
from data.analysis.comparison import Compared
from data.analysis.marital.differences import from_life_tables
from data.analysis.own_children import Estimates, estimates_for, estimates_from
from data.analysis.places import Place
from data.analysis.trends.results import each_census, overlap
from data.library import Library
from data.mortality.choice import ChosenSurvival
from data.selection.resolving import Resolved
from estimators.core.estimate import Estimate
from estimators.core.verdict import Verdict, cannot_tell, compare_pair, contrast


@dataclass(frozen=True)
class Context:
    series: Compared  # Labelled as "The rest of Viby", or with its year.
    gap: Estimate  # The figure less the context's.
    verdict: Verdict
    is_census: bool = False
    on_common_areas: bool = False  # The gap leaves out the areas that some census lacks.
    remark: str = ""


def context_of(library: Library, series: Compared) -> Context | None:
    if series.total.is_missing:
        return None
    return _the_rest(library, series) or _another_census(library, series)


def pinned_context(series: Compared, pinned: Compared) -> Context | None:
    """The pinned selection, if both have a total of the same kind."""
    own, other = series.estimates.chosen, pinned.estimates.chosen
    if series.measure != pinned.measure or series.total.is_missing or pinned.total.is_missing:
        return None
    pair = compare_pair({"this selection": series.total, "the pinned one": pinned.total})
    verdict = pair.verdict
    if overlap(own, other):
        verdict = cannot_tell("the two have people in common")
    return Context(pinned, pair.gap, verdict, remark=_remark(verdict, series, pinned, own.description))


def _the_rest(library: Library, series: Compared) -> Context | None:
    """A part is never set against its whole, which holds it."""
    chosen = series.estimates.chosen
    for name in reversed(chosen.groups):
        whole = chosen.within(name, "")
        rest = replace(series.estimates.kept(_rest_of, library, name), chosen=whole)
        other = Compared(f"The rest of {_name_of(whole)}", rest, series.variant)
        if _is_usable(other):
            # Whichever was chosen, it is one of so many. Of two, each is the other's rest.
            choices = len(chosen.dataset.labels(name, chosen.year))
            sides = {chosen.group(name): series.total, other.label.replace("The", "the", 1): other.total}
            pair = compare_pair(sides, choices if choices > 2 else 1, "areas" if name == "area" else "groups")
            return Context(
                other, pair.gap, pair.verdict, remark=_remark(pair.verdict, series, other, chosen.group(name))
            )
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
    return (whole.group("area") or whole.dataset.manifest.title) + (
        f" ({', '.join(within)})" if within else ""
    )


def _mortality_of_rest(whole: Estimates, part: Estimates) -> ChosenSurvival:
    """The survival at which the births of the rest and of the part add up to the whole's."""
    of_whole, of_part = (one.population.counts.children.n[:, :5].sum() for one in (whole, part))
    if of_part >= 0.8 * of_whole:  # A small remainder would magnify any error.
        return whole.mortality
    survival = whole.mortality.survival
    births = of_whole / survival.children - of_part / part.mortality.survival.children
    children = (of_whole - of_part) / np.maximum(births, of_whole - of_part)
    return replace(whole.mortality, survival=replace(survival, children=children))


def _another_census(library: Library, series: Compared) -> Context | None:
    chosen = series.estimates.chosen
    years, place = chosen.dataset.years, chosen.dataset.years.index(chosen.year)
    if len(years) == 1:
        return None
    year, own = years[place - 1] if place else years[1], series
    if is_narrowed := bool(coverage_changes(chosen)):
        chosen = chosen.but(common_areas=True)
        own = replace(series, estimates=estimates_for(library, chosen))
    other = Compared(str(year), estimates_for(library, chosen.within("year", year)), series.variant)
    if not (_is_usable(own) and _is_usable(other)):
        return None
    pair = compare_pair({str(chosen.year): own.total, other.label: other.total})
    verdict = pair.verdict
    if verdict.differs and len(years) > 2:
        # Trends judges every census together, and the two pages must agree.
        censuses = each_census(library, chosen)
        every = contrast(
            {str(at): one.total(own.variant, own.measure) for at, one in censuses.items()}, in_order=True
        )
        verdict = (every.pair(pair.first, pair.second) or pair).verdict
    return Context(
        other, pair.gap, verdict, True, is_narrowed, _remark(verdict, own, other, str(chosen.year))
    )


def _remark(verdict: Verdict, own: Compared, other: Compared, name: str) -> str:
    return from_life_tables(replace(own, label=name), other, own.measure) if verdict.differs else ""


def _is_usable(series: Compared) -> bool:
    return series.total.is_known and not series.total.flag
