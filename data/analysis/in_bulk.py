"""Own-children estimates for every part of a selection at once: its areas, or any crossing of its groups."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, partial

import numpy as np

from data.analysis.fetching import Partition
from data.analysis.own_children import Estimates
from data.mortality.choice import Labels, survival_by
from estimators.own_children.counts import Survival
from estimators.own_children.marriage_curve import MarriageCurve, fit_marriage_curve
from estimators.own_children.population import Population

BATCH_SIZE = 128


def populations_by(whole: Estimates, names: Sequence[str], parts: Sequence[Labels]) -> Iterator[Population]:
    """The `parts` of a selection by the groups `names`, a batch at a time, under the whole's assumptions.

    Parts that agree in the groups that have unmarried women share a marriage curve, as on their own pages.
    """
    chosen = whole.chosen
    curve_by = [name for name in names if chosen.dataset.groups[name].taken_from == "wife"]
    partition, places = Partition(chosen, tuple(names)), Partition(chosen.place(), tuple(curve_by))
    is_own_place = len(curve_by) == len(names) and not chosen.is_wives_only
    survivals = survival_by(chosen, names, parts)

    def curves_of(batch: Sequence[Labels]) -> MarriageCurve:
        each = [tuple(labels[names.index(name)] for name in curve_by) for labels in batch]
        distinct = list(dict.fromkeys(each))
        return fit_marriage_curve(places.counts(distinct).women)[[*map(distinct.index, each)]]

    for start in range(0, len(parts), BATCH_SIZE):
        batch = parts[start : start + BATCH_SIZE]
        counts = partition.counts(batch)
        curves = partial(fit_marriage_curve, counts.women) if is_own_place else partial(curves_of, batch)
        survival = _stacked(survivals[start : start + BATCH_SIZE])
        yield replace(whole.population, counts=counts, survival=survival, place_curve=cache(curves))


def _stacked(each: Sequence[Survival]) -> Survival:
    if all(survival is each[0] for survival in each):
        return each[0]
    return Survival(np.array([one.children for one in each]), np.array([one.women for one in each]))
