"""What a reader must know of a census and a group before quoting a figure from it."""

from data.selection.resolving import Resolved, common_areas
from estimators.own_children.counts import Counts

SIMULATED = "Simulated data: not evidence about the past."
NO_WOMENS_TABLE = "The life table has no adult ages, so women who died are not added back."
FEW_WIVES = 100
LEAST_LINKED = 0.8


def wives_in_words(number: float) -> str:
    return "1 wife" if round(number) == 1 else f"{number:,.0f} wives"


def few_wives(sampled: float) -> list[str]:
    if sampled >= FEW_WIVES:
        return []
    return [f"Few wives (under {FEW_WIVES}), so chance matters: quote the interval with the figure."]


def link_rate(counts: Counts) -> float:
    """The share of children under five who are linked to a mother; 1 if there are none."""
    linked, unlinked = counts.children.n[:, :5].sum(), counts.unlinked[:5].sum()
    return float(linked / (linked + unlinked)) if unlinked else 1


def low_link_rate(in_place: float, in_census: float, allows_for_unlinked: bool) -> list[str]:
    if min(in_place, in_census) >= LEAST_LINKED:
        return []
    rate, where = (in_place, "here") if in_place < LEAST_LINKED else (in_census, "in this census")
    effect = (
        "so many mothers' ages are guessed"
        if allows_for_unlinked
        else f"so marital fertility {'is probably' if in_place < LEAST_LINKED else 'may be'} too low"
    )
    return [f"Only {rate:.0%} of children under five {where} are linked to a mother, {effect}."]


def coverage_changes(chosen: Resolved) -> list[str]:
    """Where a change between censuses may be only a change in the areas that they cover."""
    dataset, selection = chosen.dataset, chosen.selection
    if selection.common_areas or selection.area:
        return []
    everywhere, anywhere = len(dataset.derived(common_areas)), len(dataset.labels("area"))
    if everywhere == anywhere:
        return []
    return [
        f"Coverage changes between censuses: {everywhere:,} of {anywhere:,} areas are in them all. These "
        f"figures "
        "take in every area of each census, so a change may be only a change of areas. Trends keeps to the "
        "common ones by default."
    ]
