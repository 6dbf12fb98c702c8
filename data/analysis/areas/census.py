"""The measures of every area of a census, from a few queries."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from data.analysis.fetching import fetch_area_counts
from data.analysis.illegitimacy.census import compare_areas
from data.analysis.own_children import Estimates, estimates_for
from data.library import Library
from data.library.dataset import Dataset
from data.mortality.census import child_mortality, child_mortality_by
from data.mortality.choice import survival_by_area
from data.selection import Selection
from data.selection.resolving import Resolved, group_filter
from estimators.areas.batch import Batch
from estimators.areas.marital import marital_readings
from estimators.areas.overall import overall_readings
from estimators.areas.readings import Readings, scaled_variances
from estimators.areas.shares import marriage_age_readings, share_readings
from estimators.errors import InputError
from estimators.illegitimacy.measures import Measure as Figure
from estimators.own_children.counts import WITH_SPOUSE, WIVES_OF, Counts, Floats, Weighted
from estimators.own_children.noise import ratio
from estimators.own_children.rates import estimate_fertility
from estimators.own_children.results import Total
from estimators.own_children.variants import DEFAULT_VARIANT

# The counts of one area fill 200 kB.
BATCH_SIZE = 128
_CENSUSES_KEPT = 24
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

    def _batches(self) -> Iterator[Batch]:
        chosen = self.whole.chosen
        survivals = survival_by_area(chosen, self.areas)
        for start in range(0, len(self.areas), BATCH_SIZE):
            part = slice(start, start + BATCH_SIZE)
            counts = fetch_area_counts(chosen, self.areas[part])
            place = fetch_area_counts(chosen.place(), self.areas[part]) if chosen.is_wives_only else counts
            yield Batch(counts, place.women, survivals[part], self.whole.population)

    @cached_property
    def _from_counts(self) -> tuple[Weighted, dict[str, Readings]]:
        wives, parts = [], []
        for batch in self._batches():
            women = batch.counts.women
            wives.append([cells[:, WITH_SPOUSE, _FERTILE].sum((1, 2)) for cells in (women.n, women.squares)])
            parts.append(self._marital(batch) | (self._of_all_women(batch) if batch.counts.all_women else {}))
        readings = {name: Readings.joined([part[name] for part in parts]) for name in parts[0]}
        return Weighted(*np.concatenate(wives, axis=1)), readings

    def _marital(self, batch: Batch) -> dict[str, Readings]:
        readings = marital_readings(batch, self.whole[DEFAULT_VARIANT])
        if self.variant == DEFAULT_VARIANT:
            return readings
        # Only F is fitted to a batch. It still says how much of the spread is chance.
        results = [estimate_fertility(population, self.variant) for population in batch.populations]
        whole = self.whole[self.variant]
        return {
            name: replace(found, whole=whole.totals[name], totals=[result.totals[name] for result in results])
            for name, found in readings.items()
        }

    def _of_all_women(self, batch: Batch) -> dict[str, Readings]:
        whole = self.whole.population
        weights = np.append(whole.mean_weight, batch.weights)

        def share(part_and_all: Callable[[Counts], tuple[Floats, Floats]], missing: str) -> Readings:
            part, people = map(np.append, part_and_all(whole.counts), part_and_all(batch.counts))
            return share_readings(part, people, weights, missing)

        def married(counts: Counts) -> tuple[Floats, Floats]:
            by_kind = counts.women.n[..., _FERTILE].sum(-1)
            return by_kind[..., WIVES_OF[whole.assumptions.wives]].sum(-1), by_kind.sum(-1)

        def linked(counts: Counts) -> tuple[Floats, Floats]:
            children = counts.children.n[..., :5, :].sum((-3, -2, -1))
            return children, children + counts.unlinked[..., :5].sum(-1)

        return {
            "tfr": overall_readings(batch, self.whole["overall"]),
            "age_at_marriage": marriage_age_readings(batch.counts.women, whole.counts.women),
            "share_married": share(married, "No women aged 15–49."),
            "link_rate": share(linked, "No children under five."),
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
        Total(1000 * one.raw, 1000 * one.raw_lower, 1000 * one.raw_upper)
        if one and np.isfinite(one.raw)
        else Total(note="No wives here gave usable answers on children born and living.")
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
            totals.append(Total(note="No registered births around this census."))
            continue
        births, is_ratio = place.counts, measure == "illegitimacy_ratio"
        totals.append(_total(place.measures.ratio if is_ratio else place.measures.illegitimate_rate))
        at_risk = births.legitimate + births.illegitimate if is_ratio else births.unmarried_years or 0
        counts[:, at] = births.illegitimate, at_risk
    part, sizes = counts
    share = float(ratio(part.sum(), sizes.sum()))
    per, of_one = (100, share * (1 - share)) if measure == "illegitimacy_ratio" else (1000, share)
    variances = per**2 * ratio(np.asarray(of_one), sizes)
    readings = Readings(
        Total(per * share), totals, sizes, per * ratio(part, sizes), variances, is_percentage=per == 100
    )
    return readings, [f"From the births registered in {compared.period}.", *compared.notes]


def _total(figure: Figure) -> Total:
    value, lower, upper = (np.nan if x is None else x for x in (figure.value, figure.lower, figure.upper))
    return Total(value, lower, upper, figure.note * (figure.value is None))
