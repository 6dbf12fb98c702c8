"""The measures of every area of a census, from a few queries."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from data.analysis.illegitimacy.from_dataset import compare_areas
from data.analysis.in_bulk import populations_by
from data.analysis.own_children import Estimates, estimates_for
from data.analysis.withholding import wives_in
from data.library import Library
from data.library.dataset import Dataset
from data.mortality.surviving_children import child_mortality, child_mortality_by
from data.selection import Selection
from data.selection.resolving import Resolved, group_filter
from estimators.areas.association import nudged_areas
from estimators.areas.fertility import marital_readings, overall_readings
from estimators.areas.readings import Readings, scaled_variances
from estimators.areas.shares import marriage_age_readings, share_readings, steadied
from estimators.core.arrays import Floats, ratio
from estimators.core.estimate import Estimate
from estimators.errors import InputError
from estimators.own_children.counts import WIVES_OF, Counts, Weighted
from estimators.own_children.population import Population
from estimators.own_children.variants import DEFAULT_VARIANT

_CENSUSES_KEPT = 64
# Brothers and sisters are often missed together. A child under five is on average one of about this many.
_SIBLINGS_UNDER_FIVE = 1.7
_UNMARRIED_AT_HOME = 2  # Likewise of sisters and servants, who come and go by the household.
_FERTILE = slice(15, 50)


@dataclass(frozen=True)
class CensusAreas:
    """The areas of one selection. `whole` is all of them together."""

    whole: Estimates
    areas: tuple[str, ...]

    @property
    def variant(self) -> str:
        return DEFAULT_VARIANT if self.whole.focus == "overall" else self.whole.focus

    @property
    def wives(self) -> Weighted:
        return self._from_counts[0]

    def readings(self, measure: str) -> Readings:
        chosen = self.whole.chosen
        if measure == "child_mortality":
            return _child_mortality(chosen, self.areas)
        return self._from_counts[1][measure]

    @cached_property
    def _from_counts(self) -> tuple[Weighted, dict[str, Readings]]:
        wives, parts = [], []
        for batch in populations_by(self.whole, ["area"], [(area,) for area in self.areas]):
            wives.append(wives_in(batch.counts))
            parts.append(self._readings_of(batch, self.variant))
        readings = {name: Readings.joined([part[name] for part in parts]) for name in parts[0]}
        return Weighted(*np.concatenate([[one.n, one.squares] for one in wives], axis=1)), readings

    @cached_property
    def nudged(self) -> dict[str, Readings]:
        """Of a typical area and its near copies, which show how chance moves the measures together."""
        whole, wives = self.whole.population, self.wives.n
        share = np.median(wives[wives > 0]) / wives.sum() if wives.any() else 1 / len(wives)
        batch = replace(whole, counts=nudged_areas(whole.counts, share), place_curve=None)
        return self._readings_of(batch, DEFAULT_VARIANT)

    def _readings_of(self, batch: Population, variant: str) -> dict[str, Readings]:
        marital = marital_readings(batch, self.whole[variant], self.whole[DEFAULT_VARIANT])
        return marital | (self._of_all_women(batch) if batch.counts.all_women else {})

    def _of_all_women(self, batch: Population) -> dict[str, Readings]:
        whole = self.whole.population
        weights = np.append(whole.mean_weight, batch.mean_weight)

        def share(part_and_all: Callable[[Counts], tuple[Floats, Floats]], missing: str) -> Readings:
            part, people = map(np.append, part_and_all(whole.counts), part_and_all(batch.counts))
            return share_readings(part, people, weights, missing)

        def married(counts: Counts) -> tuple[Floats, Floats]:
            by_kind = counts.women.n[..., _FERTILE].sum(-1)
            return by_kind[..., WIVES_OF[whole.assumptions.wives]].sum(-1), by_kind.sum(-1)

        def linked(counts: Counts) -> tuple[Floats, Floats]:
            children = counts.children.n[..., :5, :].sum((-3, -2, -1))
            return children, children + counts.unlinked[..., :5].sum(-1)

        singulate = marriage_age_readings(batch.counts.women, whole.counts.women)
        link_rate = share(linked, "No children under five.")
        return {
            "tfr": overall_readings(batch, self.whole["overall"], whole.mean_weight),
            "age_at_marriage": singulate,
            "marriage_age": steadied(singulate, batch.counts.women, whole.counts.women),
            "share_married": share(married, "No women aged 15–49."),
            "link_rate": replace(link_rate, variances=_SIBLINGS_UNDER_FIVE * link_rate.variances),
        }


def _kept(dataset: Dataset) -> Callable[[Library, str, Selection, int | None], CensusAreas]:
    def build(library: Library, _fingerprint: str, selection: Selection, most: int | None) -> CensusAreas:
        chosen = Resolved(dataset, selection)
        condition, values = group_filter(chosen.place())
        found = dataset.query(f"SELECT DISTINCT area FROM people WHERE {condition}", values).fetchall()
        present = {area for (area,) in found}
        areas = [area for area in dataset.labels("area", chosen.year) if area in present]
        step = -(-len(areas) // most) if most and areas else 1
        return CensusAreas(estimates_for(library, chosen), tuple(areas[::step]))

    return lru_cache(_CENSUSES_KEPT)(build)


def census_areas(library: Library, chosen: Resolved, most: int | None = None) -> CensusAreas:
    """Every area, or an even sample of at `most` so many. It is kept, since a run of clicks shares it."""
    selection = chosen.selection.shared().but(area="", pinned="", variant=())
    if most and len(chosen.dataset.labels("area", chosen.year)) <= most:
        most = None
    return chosen.dataset.derived(_kept)(library, library.fingerprint(), selection, most)


def _child_mortality(chosen: Resolved, areas: Sequence[str]) -> Readings:
    found, whole = child_mortality_by(chosen, "area"), child_mortality(chosen)
    everyone = [whole, *map(found.get, areas)]
    overall, *totals = (
        Estimate(1000 * one.raw, 1000 * one.raw_lower, 1000 * one.raw_upper)
        if one and np.isfinite(one.raw)
        else Estimate.missing("No wives here gave usable answers on children born and living.")
        for one in everyone
    )
    births = np.array([one.births if one else 0 for one in everyone], dtype=float)
    values = np.array([total.value for total in totals])
    return Readings(overall, totals, births[1:], values, scaled_variances(overall, births[0], births[1:]))


def illegitimacy_readings(chosen: Resolved, areas: Sequence[str], measure: str) -> tuple[Readings, list[str]]:
    """The ratio or the rate, and what to say of it."""
    selection = chosen.selection
    try:
        compared = compare_areas(chosen, selection.window, selection.women_aged)
    except InputError as error:
        return Readings.missing(len(areas), str(error)), []
    places = {place.name: place for place in compared.places}
    totals, counts = [], np.zeros((2, len(areas)))
    for at, area in enumerate(areas):
        place = places.get(area)
        if not (place and place.counts):
            totals.append(Estimate.missing("No registered births around this census."))
            continue
        births, is_ratio = place.counts, measure == "illegitimacy_ratio"
        totals.append(_total(place.measures.ratio if is_ratio else place.measures.illegitimate_rate))
        at_risk = births.legitimate + births.illegitimate if is_ratio else births.unmarried_years or 0
        counts[:, at] = births.illegitimate, at_risk
    part, sizes = counts
    share = float(ratio(part.sum(), sizes.sum()))
    if measure == "illegitimacy_ratio":
        per, of_one = 100, share * (1 - share)
    else:
        # One day's count of the unmarried women stands for the whole window, so it brings chance of its own.
        per, of_one = 1000, share + _UNMARRIED_AT_HOME * share**2 * selection.window
    variances = per**2 * ratio(np.asarray(of_one), sizes)
    readings = Readings(
        Estimate(per * share), totals, sizes, per * ratio(part, sizes), variances, is_percentage=per == 100
    )
    return readings, [f"From the births registered in {compared.period}.", *compared.notes]


def _total(figure: Estimate) -> Estimate:
    return figure if figure.is_missing else Estimate(figure.value, figure.lower, figure.upper)
