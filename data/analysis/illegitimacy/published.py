"""The ratios and rates of a dataset of figures, alone or as a background to the user's own places."""

import math
from dataclasses import replace

from data.analysis.illegitimacy.places import PlaceBirths, PlaceComparison, typical_place
from data.geography.stored import computed_figures, is_computed, published_areas
from data.readers.births.records import EVERYWHERE
from data.selection.resolving import Resolved
from estimators.core.estimate import Estimate
from estimators.core.wording import with_and
from estimators.errors import InputError
from estimators.illegitimacy import measures as est

OWN_GROUP = "Your places"
_NOT_GIVEN = Estimate.missing("The source does not give it.")
_NO_WOMEN = Estimate.missing(est.NO_WOMEN)
_MEASURES = ("illegitimacy_ratio", "illegitimate_rate", "marital_rate")


def _measures(figures: dict[str, float]) -> est.BirthRates:
    if figures.keys() >= set(_MEASURES):
        return est.measures_from_rates(*(figures[name] for name in _MEASURES))
    ratio, rate, marital = (Estimate(figures[name]) if name in figures else _NOT_GIVEN for name in _MEASURES)
    return est.BirthRates(ratio, rate, marital, math.nan)


def _computed_comparison(chosen: Resolved) -> PlaceComparison:
    """With the intervals, and the areas together, that were stored."""
    ratios, *rates = (computed_figures(chosen, name) for name in _MEASURES)

    def measures(area: str | None) -> est.BirthRates:
        ratio, rate, marital = (one[area].estimate if area in one else _NO_WOMEN for one in (ratios, *rates))
        unmarried = est.measures_from_rates(ratio.value, rate.value, marital.value).unmarried_per_100_married
        return est.BirthRates(ratio, rate, marital, unmarried)

    if None not in ratios:
        years = [
            year
            for year in chosen.dataset.years
            if None in computed_figures(chosen.but(year=year), _MEASURES[0])
        ]
        others = f" It has one for {with_and(map(str, years))}." if years else ""
        raise InputError(
            f"'{chosen.dataset.name}' gives no illegitimacy ratio for {chosen.description}.{others}"
        )
    areas = {name: area for name, area in published_areas(chosen).items() if _MEASURES[0] in area.figures}
    places = tuple(PlaceBirths(name, measures(name), area.place_type) for name, area in areas.items())
    together = PlaceBirths(EVERYWHERE, measures(None))
    ranks = est.ranks([place.measures.ratio.value for place in places])
    return PlaceComparison(
        places,
        (together,),
        together,
        ratios[None].period,
        "",
        ratio_ranks=dict(zip(areas, ranks, strict=True)),
    )


def published_comparison(chosen: Resolved) -> PlaceComparison:
    if is_computed(chosen.dataset):
        return _computed_comparison(chosen)
    places = tuple(
        PlaceBirths(name, _measures(area.figures), area.place_type)
        for name, area in published_areas(chosen).items()
        if "illegitimacy_ratio" in area.figures
    )
    if not places:
        raise InputError(f"'{chosen.dataset.name}' gives no illegitimacy ratio for {chosen.description}.")
    note = (
        "These figures come without counts, so they have no intervals, and are set against their "
        "geometric mean."
    )
    return PlaceComparison(places, (), typical_place(places), ages="", notes=(note,))


def set_beside(own: PlaceComparison, published: PlaceComparison, title: str) -> PlaceComparison:
    """The user's places among the published ones, and split against the typical one of those."""
    taken = {place.name for place in own.places}
    others = (
        replace(p, name=p.name + (" (published)" if p.name in taken else ""), group=title)
        for p in published.places
    )
    caution = f"Check that {title} takes women of the same ages as your rates do ({own.ages})."
    return replace(
        own,
        places=(*others, *(replace(place, group=OWN_GROUP) for place in own.places)),
        reference=published.reference,
        notes=(*own.notes, caution),
    )
