"""The finding that leads each view of places."""

import math

from components.pages.illegitimacy.sources import Births
from components.pages.illegitimacy.tables import cell, scope
from components.view import Answer
from data.analysis.illegitimacy.places import Comparison, Place
from estimators.illegitimacy.measures import Measure
from estimators.own_children.differences import spread
from estimators.own_children.results import Total

_FEW_BIRTHS = 20
_MOST_TESTED = 200


def _with_interval(measure: Measure, unit: str) -> str:
    known = measure.lower is not None and measure.upper is not None
    return f"{measure.value:.1f}{unit}" + (f" ({measure.lower:.1f} to {measure.upper:.1f})" if known else "")


def _ordinal(rank: int) -> str:
    return f"{rank:,}" + ("th" if 10 < rank % 100 < 14 else {1: "st", 2: "nd", 3: "rd"}.get(rank % 10, "th"))


def _cautions(place: Place) -> list[str]:
    births = place.counts.illegitimate if place.counts else math.inf
    few = f"Few births outside marriage ({births:,.0f}), so chance matters: quote the interval."
    workhouse = f"{place.name} held a workhouse, which drew unmarried mothers from other places."
    return [few] * (births < _FEW_BIRTHS) + [workhouse] * place.workhouse


def _differences(comparison: Comparison) -> str:
    ratios = [cell(place.measures.ratio) for place in comparison.places]
    counted = [ratio for ratio in ratios if isinstance(ratio, Total) and ratio.upper > ratio.lower]
    if not len(ratios) == len(counted) <= _MOST_TESTED or not (test := spread(counted)):
        return ""
    return (
        "The places' ratios differ by more than chance."
        if test.is_real
        else "The differences between the places' ratios could be chance."
    )


def ratio_answer(births: Births, comparison: Comparison) -> Answer:
    """Of all the places together, or of the only one, or else of the highest."""
    known = [place for place in comparison.places if place.measures.ratio.value is not None]
    if not known:
        return Answer(title="No place has any births.", sources=births.sources)
    highest = max(known, key=lambda place: place.measures.ratio.value or 0)
    place = comparison.groups[0] if comparison.groups and len(known) > 1 else highest
    where = f"In {place.name}" + ", the highest" * (place is highest and len(known) > 1)
    rate = place.measures.illegitimate_rate
    context = [
        f"{scope(births, comparison)}.",
        "" if rate.value is None else f"That is {_with_interval(rate, '')} a year per 1,000 unmarried women.",
        _differences(comparison),
    ]
    return Answer(
        title=(
            f"{where}, {_with_interval(place.measures.ratio, '%')} of births were outside marriage."
        ).replace("In All", "In all", 1),
        subtitle=" ".join(filter(None, context)),
        cautions=_cautions(place),
        sources=births.sources,
    )


def ranks_answer(births: Births, comparison: Comparison, picked: Place) -> Answer:
    if picked.name not in comparison.ranks:
        return ratio_answer(births, comparison)
    by_rate, by_ratio = comparison.ranks[picked.name]
    line, measures = comparison.line, picked.measures
    context = [
        f"{scope(births, comparison)}. Its rate was {_with_interval(measures.illegitimate_rate, '')} "
        "births a year "
        f"per 1,000 unmarried women, and its ratio {_with_interval(measures.ratio, '%')} of all births.",
        f"Across the places, the two correlate at {line.correlation:.2f}." if line else "",
        _differences(comparison),
    ]
    return Answer(
        title=f"Of {len(comparison.ranks):,} places, {picked.name} ranks {_ordinal(by_rate)} by the rate of "
        f"births outside marriage, and {_ordinal(by_ratio)} by the ratio.",
        subtitle=" ".join(filter(None, context)),
        cautions=_cautions(picked),
        sources=births.sources,
    )
