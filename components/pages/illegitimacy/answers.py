"""The finding that leads each view of places."""

import math

from components.pages.illegitimacy.sources import BirthsShown
from components.pages.illegitimacy.tables import RATIO, scope
from components.view import Answer
from data.analysis.illegitimacy.places import PlaceBirths, PlaceComparison
from estimators.core.wording import estimate_text, plural
from estimators.illegitimacy.measures import judge_ratios, pool

_FEW_BIRTHS = 20


def _ordinal(rank: int) -> str:
    return f"{rank:,}" + ("th" if 10 < rank % 100 < 14 else {1: "st", 2: "nd", 3: "rd"}.get(rank % 10, "th"))


def _cautions(comparison: PlaceComparison, place: PlaceBirths) -> list[str]:
    births = place.counts.illegitimate if place.counts else math.inf
    few = f"Few births outside marriage ({births:,.0f}), so chance matters: quote the interval."
    return [few, *comparison.cautions] if births < _FEW_BIRTHS else comparison.cautions


def _differences(comparison: PlaceComparison) -> str:
    counts = [place.counts for place in comparison.places if place.counts]
    if len(counts) < 2:
        return ""
    subject = f"the {plural(len(counts) - 1, 'difference')} between the places' ratios"
    return judge_ratios(counts).sentence(subject, is_plural=len(counts) > 2)


def _against_the_rest(comparison: PlaceComparison, picked: PlaceBirths) -> str:
    others = [place.counts for place in comparison.places if place.counts and place is not picked]
    if not picked.counts or len(others) < 2:
        return _differences(comparison)
    verdict = judge_ratios([picked.counts, pool(others)], among=len(others) + 1)
    return verdict.sentence("its difference in ratio from the other places")


def ratio_answer(births: BirthsShown, comparison: PlaceComparison) -> Answer:
    """Of all the places together, or of the only one, or else of the highest."""
    known = [place for place in comparison.places if place.measures.ratio.is_known]
    if not known:
        return Answer(title="No place has any births.", sources=births.sources)
    highest = max(known, key=lambda place: place.measures.ratio.value)
    place = comparison.groups[0] if comparison.groups and len(known) > 1 else highest
    where = f"In {place.name}" + (", the highest" if place is highest and len(known) > 1 else "")
    ratio, rate = place.measures.ratio, place.measures.illegitimate_rate
    share = estimate_text(ratio, ".1f", "%")
    context = [
        f"{scope(births, comparison)}.",
        "" if rate.is_missing else f"That is {estimate_text(rate, '.1f')} a year per 1,000 unmarried women.",
        _differences(comparison),
    ]
    return Answer(
        title=(f"{where}, {share} of births were outside marriage.").replace("In All", "In all", 1),
        subtitle=" ".join(filter(None, context)),
        cautions=_cautions(comparison, place),
        sources=births.sources,
    )


def ranks_answer(births: BirthsShown, comparison: PlaceComparison, picked: PlaceBirths) -> Answer:
    if picked.name not in comparison.ranks:
        return ratio_answer(births, comparison)
    by_rate, by_ratio = comparison.ranks[picked.name]
    measures = picked.measures
    context = [
        f"{scope(births, comparison)}. Its rate was {estimate_text(measures.illegitimate_rate, '.1f')} "
        "births a year "
        f"per 1,000 unmarried women, and its ratio {RATIO.text(measures.ratio)} of all births.",
        _against_the_rest(comparison, picked),
    ]
    return Answer(
        title=f"Of {len(comparison.ranks):,} places, {picked.name} ranks {_ordinal(by_rate)} by the rate of "
        f"births outside marriage, and {_ordinal(by_ratio)} by the ratio.",
        subtitle=" ".join(filter(None, context)),
        cautions=_cautions(comparison, picked),
        sources=births.sources,
    )
