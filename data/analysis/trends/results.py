"""Own-children estimates across censuses and groups."""

from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import fmean

import numpy as np

from data.analysis.comparison import MOST_GROUPS, common_variant
from data.analysis.own_children import Estimates, estimates_for
from data.library import Library
from data.selection.resolving import Resolved, group_filter, resolve
from estimators.errors import InputError
from estimators.own_children.counts import CHILD_AGES, FERTILE_AGES
from estimators.own_children.rates import Total
from estimators.own_children.truth import TrueFertility
from estimators.trends.four_populations import princeton_from_census
from estimators.trends.indices import CoaleTrussell, Princeton, fit_coale_trussell

MOST_YEARS = 10
ALL_PLACES = "*"
_NO_CLASS = "Showing all classes: this needs unmarried women too, and they have no class."


def all_classes(chosen: Resolved) -> Resolved:
    if not chosen.selection.social_class:
        return chosen
    return replace(chosen.but(social_class=""), notices=(*chosen.notices, _NO_CLASS))


def census_years(chosen: Resolved) -> list[int]:
    """Every census, or as many of those nearest the chosen one as a page can hold."""
    return sorted(sorted(chosen.dataset.years, key=lambda year: abs(year - chosen.year))[:MOST_YEARS])


def each_census(library: Library, chosen: Resolved) -> dict[int, Estimates]:
    return {year: estimates_for(library, chosen.but(year=year)) for year in census_years(chosen)}


def group_labels(chosen: Resolved, column: str, year: int | None = None) -> list[str]:
    """Everyone, as an empty label, and then as many place types or classes as a page can hold."""
    return ["", *chosen.dataset.labels(column, year)[:MOST_GROUPS]]


def each_group(library: Library, chosen: Resolved, column: str) -> dict[str, Estimates]:
    labels = group_labels(chosen, column, chosen.year)
    return {label: estimates_for(library, chosen.but(**{column: label})) for label in labels}


def marital_variant(groups: list[Estimates]) -> str:
    """One marital variant for all these groups. Classes have the say, since they allow fewer."""
    classes = [estimates for estimates in groups if estimates.chosen.selection.social_class]
    variant = common_variant(classes or groups, groups[0].chosen.selection.focus)
    return "D" if variant == "overall" else variant


def coverage_differs(chosen: Resolved) -> bool:
    """Whether a change between censuses may be only a change in the areas that they cover."""
    dataset, selection = chosen.dataset, chosen.selection
    covered = {frozenset(dataset.labels("area", year)) for year in dataset.years}
    return len(covered) > 1 and not (selection.common_areas or selection.area)


@dataclass(frozen=True)
class Segment:
    """The annual TFRs from one census, earliest first. Each is named for the year in which it ends."""

    census: int
    tfr: dict[int, Total]
    truth: dict[int, float]  # Empty unless the dataset is simulated.


@dataclass(frozen=True)
class Overlap:
    """The mean TFR, by each of two successive censuses, of the years that both reach."""

    years: list[int]
    censuses: tuple[int, int]
    earlier: float
    later: float


def annual_segment(estimates: Estimates) -> Segment:
    census = estimates.chosen.year
    tfr = {census - back: result.totals["tfr"] for back, result in enumerate(estimates.annual())}
    truth = {census - back: total for back, total in enumerate(_annual_truth(estimates.chosen))}
    return Segment(census, dict(sorted(tfr.items())), dict(sorted(truth.items())))


def _annual_truth(chosen: Resolved) -> list[float]:
    if "true_overall" not in chosen.dataset.tables:
        return []
    condition, parameters = group_filter(chosen, ("year", "area", "place_type"))
    sql = f"""
        SELECT years_back, age - 15, coalesce(sum(births), 0), coalesce(sum(exposure), 0) FROM true_overall
        WHERE {condition} AND age BETWEEN 15 AND 49 AND years_back BETWEEN 0 AND {CHILD_AGES - 1} GROUP BY ALL
    """
    counts = np.zeros((CHILD_AGES, 2, len(FERTILE_AGES)))
    for back, age, *figures in chosen.dataset.query(sql, parameters).fetchall():
        counts[back, :, age] = figures
    return [TrueFertility(*year).total(15) for year in counts]


def overlaps(segments: list[Segment]) -> list[Overlap]:
    found = []
    for pair in pairwise(segments):
        earlier, later = ({y: t.value for y, t in one.tfr.items() if t.value == t.value} for one in pair)
        if years := sorted(earlier.keys() & later.keys()):
            means = (fmean(tfr[year] for year in years) for tfr in (earlier, later))
            found.append(Overlap(years, (pair[0].census, pair[1].census), *means))
    return found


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
    place, year = selection.base_place_type, selection.base_year
    if place == ALL_PLACES:
        place = ""
    elif not place and len(dataset.years) == 1:
        place = next(
            (label for label in group_labels(chosen, "place_type") if label != selection.place_type), ""
        )
    elif not place:
        place = selection.place_type
    if year is None:
        others = [other for other in dataset.years if other != chosen.year]
        year = others[0] if others and place == selection.place_type else chosen.year
    base = resolve(library, selection.but(year=year, place_type=place), forgiving=True)
    return replace(base, notices=(*notices, *base.notices)), False


@dataclass(frozen=True)
class Indices:
    """Either set may be missing, with the reason."""

    princeton: Princeton | None
    no_princeton: str
    fit: CoaleTrussell | None
    no_fit: str


def indices(estimates: Estimates, variant: str) -> Indices:
    overall, marital = estimates["overall"].totals["tfr"], estimates[variant]
    no_princeton = overall.note if np.isnan(overall.value) else ""
    princeton = None if no_princeton else princeton_from_census(estimates.population, estimates["overall"])
    fit = fit_coale_trussell(marital.five_year.births[1:], marital.five_year.exposure[1:])
    no_fit = "" if fit else marital.totals["tmfr20"].note or "Too few births to fit the model."
    return Indices(princeton, no_princeton, fit, no_fit)
