"""Ratios and rates that someone else has computed, alone or as a background to the user's own places."""

from dataclasses import replace

from data.analysis.illegitimacy.places import Comparison, Place, typical_place
from data.geography.stored import published_areas
from data.selection.resolving import Resolved
from estimators.errors import InputError
from estimators.illegitimacy import measures as est

OWN_GROUP = "Your places"
_NOT_GIVEN = est.Measure(None, note="The source does not give it.")
_MEASURES = ("illegitimacy_ratio", "illegitimate_rate", "marital_rate")


def _measures(figures: dict[str, float]) -> est.Measures:
    if figures.keys() >= set(_MEASURES):
        return est.measures_from_rates(*(figures[name] for name in _MEASURES))
    ratio, rate, marital = (
        est.Measure(figures[name]) if name in figures else _NOT_GIVEN for name in _MEASURES
    )
    return est.Measures(ratio, rate, marital, None)


def published_comparison(chosen: Resolved) -> Comparison:
    places = tuple(
        Place(name, _measures(area.figures), area.place_type)
        for name, area in published_areas(chosen).items()
        if "illegitimacy_ratio" in area.figures
    )
    if not places:
        raise InputError(f"'{chosen.dataset.name}' gives no illegitimacy ratio for {chosen.description}.")
    note = (
        "These figures come without counts, so they have no intervals, and are set against their "
        "geometric mean."
    )
    return Comparison(places, (), typical_place(places), ages="", notes=(note,))


def set_beside(own: Comparison, published: Comparison, title: str) -> Comparison:
    """The user's places among the published ones, and split against the typical one of those."""
    taken = {place.name for place in own.places}
    others = (
        replace(p, name=p.name + " (published)" * (p.name in taken), group=title) for p in published.places
    )
    caution = f"Check that {title} takes women of the same ages as your rates do ({own.ages})."
    return replace(
        own,
        places=(*others, *(replace(place, group=OWN_GROUP) for place in own.places)),
        reference=published.reference,
        notes=(*own.notes, caution),
    )
