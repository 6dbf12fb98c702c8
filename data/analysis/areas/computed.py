"""Figures that were computed from tables of pyramids or births: their chance, and what to say of them."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from data.geography.stored import ComputedFigure, computed_figures
from data.selection.resolving import Resolved
from estimators.areas.readings import Readings
from estimators.core.arrays import ratio
from estimators.core.estimate import Basis, Estimate
from estimators.core.verdict import FEWEST_TO_JUDGE
from estimators.core.wording import listed

BY_MARRIAGE = ("illegitimacy_ratio", "illegitimate_rate", "marital_rate")
_CHILD_DEATHS = (
    "{} makes no allowance for children who died. So it is too low, and most of all in unhealthy places such "
    "as towns; and if fewer die, it rises though births do not."
)
_UNREGISTERED = "Births that were never registered are missed, so better registration looks like a rise."
_ALL_WOMEN = "It counts all women, so it is low wherever many are single, as where servants gather."
_CAUTIONS = {
    "xtfr": (_CHILD_DEATHS.format("xTFR"), _ALL_WOMEN),
    "itfr": (_CHILD_DEATHS.format("iTFR"), _ALL_WOMEN),
    "xtfr_plus": (_ALL_WOMEN,),
    "itfr_plus": (_ALL_WOMEN,),
    "xtfr_change": (_CHILD_DEATHS.format("xTFR"), "Single women moving in also lower it."),
    "general_rate": (_UNREGISTERED, _ALL_WOMEN),
    "general_rate_change": (_UNREGISTERED, "Single women moving in also lower it."),
    "children_per_100_births": (
        "It is no measure of survival alone: families move, and censuses and registers both miss children.",
        "It has no test of chance, so a small area's figure may be extreme by luck.",
    ),
}
_NO_FIGURE = ComputedFigure(Estimate.missing("The tables give no figure."), math.nan)


def share_counts(measure: str, other: str) -> bool:
    """Whether both come from the pyramids, or both from the births by marriage."""
    return (measure in BY_MARRIAGE) == (other in BY_MARRIAGE)


def computed_readings(chosen: Resolved, areas: Sequence[str], measure: str) -> tuple[Readings, list[str]]:
    """And their cautions."""
    found = computed_figures(chosen, measure)
    figures = [found.get(area, _NO_FIGURE) for area in areas]
    # Where no area has a figure, the first gives the reason.
    together = found.get(None) or next(iter(figures), _NO_FIGURE)
    whole = together.estimate
    everywhere = (
        computed_figures(chosen.but(place_type=""), measure) if chosen.selection.place_type else found
    )
    # The events expected were stored at the rates of all areas, and are wanted at those of the selection.
    sizes = np.array([one.expected for one in figures])
    sizes *= ratio(np.asarray(whole.value), np.asarray(everywhere.get(None, _NO_FIGURE).estimate.value))
    values = np.array([one.estimate.value for one in figures])
    is_share = measure == "illegitimacy_ratio"
    variances = ratio(np.asarray(whole.value**2 * (1 - whole.value / 100 if is_share else 1)), sizes)
    events = ratio(sizes * values, np.asarray(whole.value)).tolist()
    nouns = ("such birth", "such births") if measure in BY_MARRIAGE else ("child", "children")
    totals = [
        replace(one.estimate, basis=Basis(count, *nouns)) if count < FEWEST_TO_JUDGE else one.estimate
        for one, count in zip(figures, events, strict=True)
    ]
    period = (
        f"It sets {together.period}: 100% is no change."
        if measure.endswith("_change")
        else f"From the births of {together.period}."
    )
    flagged = defaultdict(list)
    for area, total in zip(areas, totals, strict=True):
        if total.flag:
            flagged[total.flag].append(area)
    cautions = [
        *([period] if together.period else []),
        *_CAUTIONS.get(measure, ()),
        *(f"{listed(names, 3)}: {why}" for why, names in flagged.items()),
    ]
    return Readings(whole, totals, sizes, values, variances, is_percentage=is_share), cautions
