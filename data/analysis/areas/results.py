"""One measure by area, as the page, the command line and the Python API all get it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from data.analysis.areas.computed import computed_readings
from data.analysis.areas.every_area import census_areas, illegitimacy_readings
from data.analysis.areas.measures import AreaMeasure, measure_named, measure_of, obstacles
from data.analysis.cautions import SIMULATED
from data.analysis.in_bulk import BATCH_SIZE
from data.analysis.own_children import standard_of
from data.analysis.withholding import FEW_PEOPLE, few_people, small_group_reason, small_groups
from data.geography.figures import implausible
from data.geography.stored import is_computed, published_areas
from data.library import Library
from data.selection import Selection
from data.selection.resolving import Resolved, resolve
from estimators.areas.readings import Readings
from estimators.areas.smoothing import Shrinkage
from estimators.core.arrays import Floats, ratio
from estimators.core.estimate import Basis, Estimate
from estimators.core.verdict import Verdict, cannot_tell, doubt_about, judge
from estimators.core.wording import listed
from estimators.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

PUBLISHED = "Published figures come with no counts, so they are not smoothed: extremes may be chance."
_SIBLINGS = "Brothers and sisters are linked or missed together, so each area's interval is somewhat narrow."
_COUNTED_IN_PEOPLE = ("share_married", "link_rate", "child_mortality")


@dataclass(frozen=True)
class AreaFigures:
    chosen: Resolved  # With no area of its own.
    measure: AreaMeasure
    areas: tuple[str, ...]
    wives: Floats  # Aged 15-49, with their husbands. NaN if they are unknown or withheld.
    readings: Readings
    cautions: tuple[str, ...] = ()
    variant: str = ""  # For a measure of fertility.
    sampled_wives: Floats | None = None  # Of a survey, the size of a full count that would be as sure.

    @property
    def spread(self) -> Shrinkage | None:
        """Of the areas that do not stand out."""
        return self.readings.spread

    @property
    def tested(self) -> int:
        """How many areas were tested: those with a figure, even if it is withheld."""
        return self.readings.pattern.areas if self.readings.pattern else 0

    @property
    def unexceptional(self) -> int:
        """How many of those do not stand out."""
        return self.tested - int(self.readings.pattern.is_exception.sum()) if self.readings.pattern else 0

    @cached_property
    def exceptions(self) -> list[int]:
        """The positions of the areas that stand out from the rest, and so keep their own figures."""
        pattern = self.readings.pattern
        return [at for at in self.known if pattern.is_exception[at]] if pattern else []

    def verdict_on(self, at: int) -> Verdict:
        """Whether one area differs from the rest, allowing for how many were looked at."""
        pattern, total = self.readings.pattern, self.readings.totals[at]
        if pattern is None:
            return cannot_tell("too few areas can be compared")
        if self.variant and self.sampled_wives is not None:
            total = replace(total, basis=Basis(self.sampled_wives[at]))
        return judge(pattern.chances[at], [doubt_about(self.areas[at], total)], pattern.areas, "areas")

    @property
    def is_chance(self) -> bool:
        """Whether the areas that do not stand out were tested, and differ no more than by chance."""
        return self.spread is not None and not self.spread.verdict.differs

    @cached_property
    def known(self) -> list[int]:
        """The positions of the areas that have a figure."""
        return np.flatnonzero(np.isfinite(self.readings.values)).tolist()

    @property
    def without_chance(self) -> Floats:
        """For a map: as smoothed, but with one figure for all the areas whose differences could be chance."""
        readings, pattern = self.readings, self.readings.pattern
        if pattern is None or not self.is_chance:
            return self.shown(raw=False)
        return np.where(pattern.is_exception | np.isnan(readings.values), readings.values, readings.centre)

    def shown(self, raw: bool) -> Floats:
        return self.readings.values if raw or self.spread is None else self.readings.smoothed


def obstacle_to_areas(library: Library, chosen: Resolved) -> str:
    """Why there is nothing to compare, if there is not."""
    dataset = chosen.dataset
    if not dataset.labels("area", chosen.year):
        return (
            f"'{dataset.name}' names no areas in {chosen.year}. To compare areas, import it with a column "
            "for the parish or district."
        )
    areas = census_areas(library, chosen).areas if dataset.has_people else published_areas(chosen)
    return "" if areas else f"No area has anyone in this group ({chosen.but(area='').description})."


def figures_for(library: Library, chosen: Resolved, name: str, most: int | None = None) -> AreaFigures:
    """The measure `name` must be one that `obstacles` allows. `most` takes an even sample of the areas."""
    chosen, measure = chosen.but(area=""), measure_of(chosen.dataset, name)
    if is_computed(chosen.dataset):
        areas = tuple(published_areas(chosen))
        readings, cautions = computed_readings(chosen, areas, name)
        return AreaFigures(chosen, measure, areas, np.full(len(areas), np.nan), readings, tuple(cautions))
    if not chosen.dataset.has_people:
        return _published(chosen, measure)
    census = census_areas(library, chosen, most)
    if not census.areas:
        return AreaFigures(chosen, measure, (), np.zeros(0), Readings.missing(0, "No areas."))
    variant = {"tmfr25": census.variant, "tmfr20": census.variant, "tfr": "overall"}.get(name, "")
    if name.startswith("illegitima"):
        readings, cautions = illegitimacy_readings(chosen, census.areas, name)
    else:
        readings, cautions = census.readings(name), census.whole.cautions(variant) if variant else []
    cautions += [_SIBLINGS] if name == "link_rate" else []
    dataset, wives = chosen.dataset, census.wives
    is_small = small_groups(dataset, wives.n, wives.squares)
    if is_small.any():
        readings = readings.withholding(is_small, small_group_reason(dataset))
    if name in _COUNTED_IN_PEOPLE:
        readings = readings.withholding(few_people(dataset, readings.sizes), FEW_PEOPLE)
    cautions = list(dict.fromkeys([*([SIMULATED] if dataset.is_simulated else []), *cautions]))
    shown_wives, sampled = np.where(is_small, np.nan, wives.n), ratio(wives.n**2, wives.squares, otherwise=0)
    return AreaFigures(
        chosen, measure, census.areas, shown_wives, readings, tuple(cautions), variant, sampled
    )


def _published(chosen: Resolved, measure: AreaMeasure) -> AreaFigures:
    areas = published_areas(chosen)
    values = [area.figures.get(measure.name) for area in areas.values()]
    readings = Readings.missing(len(areas), "The table gives no figure.")
    totals = [
        blank
        if value is None
        else Estimate(value, note=(flag := implausible(measure.name, value)), flag=flag)
        for value, blank in zip(values, readings.totals, strict=True)
    ]
    if known := [value for value in values if value is not None]:
        readings = replace(readings, whole=Estimate(float(np.median(known))), totals=totals)
    return AreaFigures(chosen, measure, tuple(areas), np.full(len(areas), np.nan), readings, (PUBLISHED,))


def colour_range(library: Library, chosen: Resolved, name: str) -> tuple[float, float]:
    """The same in every census, smoothed or raw: it holds nearly all the smoothed figures of all years."""
    measure, ends, middles = measure_named(name), [], []
    for year in chosen.dataset.years:
        if obstacles(chosen.within("year", year)).get(name) == "":
            figures = figures_for(library, chosen.within("year", year), name, BATCH_SIZE)
            if figures.known:
                values = figures.shown(raw=False)[figures.known]
                ends += np.percentile(values, [2, 98], method="nearest").tolist()
                middles.append(np.median(values))
    if not ends:
        return 0, 1
    middle = float(np.mean(middles))
    reach = abs(middle) * measure.least_reach or 1
    low, high = min(*ends, middle - reach), min(max(*ends, middle + reach), measure.highest)
    return (max(low, 0) if min(ends) >= 0 else low), high


def chosen_measure(chosen: Resolved, wanted: str) -> tuple[str, str]:
    """The measure to show, and what is wrong with the one `wanted`, if anything."""
    offered = obstacles(chosen)
    default = next((name for name, obstacle in offered.items() if not obstacle), "tmfr25")
    name = next(
        (name for name in (wanted, *offered) if name in offered and name.casefold() == wanted.casefold()), ""
    )
    if wanted and not name:
        return (
            default,
            f"'{chosen.dataset.name}' has no measure '{wanted[:60]}'; it has {listed(list(offered), 12)}.",
        )
    if name and offered[name]:
        return default, f"{measure_named(name).title} cannot be shown. {offered[name]}"
    return name or default, ""


def variant_problem(library: Library, figures: AreaFigures) -> str:
    """Why the variant asked for is not the one used, if it is not."""
    wanted = figures.chosen.selection.focus
    if figures.variant in ("", "overall") or wanted in ("", figures.variant):
        return ""
    cause = census_areas(library, figures.chosen).whole.obstacle(wanted) or "For all women, choose the TFR."
    return f"Variant '{wanted}' cannot be used. {cause}"


def area_figures(library: Library, selection: Selection) -> AreaFigures:
    """As `figures_for`, but whatever the dataset lacks raises InputError."""
    chosen = resolve(library, selection, needs_people=False)
    if chosen.dataset.has_people:
        standard_of(library, chosen)
    name, problem = chosen_measure(chosen, selection.area_measure)
    if problem := problem or obstacle_to_areas(library, chosen):
        raise InputError(problem)
    figures = figures_for(library, chosen, name)
    if problem := variant_problem(library, figures):
        raise InputError(problem)
    return figures


def tidy(figures: AreaFigures) -> "pd.DataFrame":
    import pandas as pd

    totals = figures.readings.totals
    return pd.DataFrame(
        {
            "area": figures.areas,
            "wives": figures.wives,
            "value": figures.readings.values,
            "lower": [total.lower for total in totals],
            "upper": [total.upper for total in totals],
            "smoothed": figures.readings.smoothed,
            "dataset": figures.chosen.dataset.name,
            "year": figures.chosen.year,
            "measure": figures.measure.name,
            "variant": figures.variant,
            "note": [" ".join(filter(None, [total.note, *figures.cautions])) for total in totals],
        }
    )
