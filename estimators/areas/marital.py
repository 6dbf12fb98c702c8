"""Variant F for a batch of areas. Each total equals what `estimate_fertility` gives that area."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from estimators.areas.batch import GROUP_STARTS, Batch, at_birth, flagged, pooled
from estimators.areas.readings import Readings, totals_of
from estimators.own_children.counts import (
    WIVES_OF,
    YEARS_AT_AGE,
    Floats,
)
from estimators.own_children.noise import ratio
from estimators.own_children.notes import model_warnings
from estimators.own_children.rates import FIRST_AGES
from estimators.own_children.results import Fertility, Total
from estimators.own_children.schedule import Schedule, fit_schedule, total_weights
from estimators.own_children.variants import WIVES

_NO_LIFE_TABLE = "The life table does not reach these children's age."


def marital_readings(batch: Batch, whole: Fertility) -> dict[str, Readings]:
    """TMFR20 and TMFR25 by variant F. `whole` is F for all the areas together."""
    if whole.obstacle:
        return dict.fromkeys(whole.totals, Readings.missing(len(batch.survivals), whole.obstacle))
    children = batch.children[:, WIVES_OF[batch.whole.assumptions.wives]].sum(1)
    births = at_birth((children * batch.per_child[..., None]).sum(1))
    per_child = np.nan_to_num(batch.per_child.mean(1), nan=1)
    schedule = fit_schedule(np.nan_to_num(births), batch.wives, batch.curves, per_child, batch.weights)
    sums = schedule.summed(total_weights(20, 25))
    lower, upper = sums.interval
    has_wives, is_survived = batch.wives[:, 15:55].any(1), np.isfinite(births).all(1)
    reasons = np.select([~has_wives, ~is_survived], [WIVES.otherwise, _NO_LIFE_TABLE], "").tolist()
    warnings = [
        model_warnings(replace(batch.curves, is_assumed=is_assumed), *area)
        for is_assumed, *area in zip(
            batch.curves.is_assumed,
            sums.model_share[:, -1],
            sums.value[:, -1],
            births.sum(1) > 0,
            strict=True,
        )
    ]
    rates, usual = (1000 * schedule.rates).tolist(), whole.five_year.value / 1000
    readings = {}
    for column, measure in enumerate(("tmfr20", "tmfr25")):
        figures = totals_of(sums.value[:, column], lower[:, column], upper[:, column], "")
        totals = [
            Total(note=reason) if reason else flagged(measure, figure, by_age, said)
            for reason, figure, by_age, said in zip(reasons, figures, rates, warnings, strict=True)
        ]
        counted = FIRST_AGES[measure] <= GROUP_STARTS
        expected, variances = _expected_births(schedule, usual * counted, per_child, batch.weights, whole)
        total = whole.totals[measure]
        readings[measure] = Readings(
            total,
            totals,
            expected / batch.weights,
            total.value * ratio(pooled(births) @ counted, expected),
            total.value**2 * variances,
            _inflation(whole, counted),
        )
    return readings


def _expected_births(
    schedule: Schedule, rates: Floats, per_child: Floats, weights: Floats, whole: Fertility
) -> tuple[Floats, Floats]:
    """E at these rates, and the variance of O / E: from the births, and from the area's marriage curve."""
    by_group = schedule.exposure * rates
    expected = by_group.sum(1)
    # A wife has a child of any one age or has none, so the count varies less than a Poisson one.
    assert whole.working is not None
    years_married = ratio(whole.five_year.exposure, pooled((whole.working.adults @ YEARS_AT_AGE)[None])[0], 0)
    dispersion = np.maximum(1 - rates * years_married / per_child[:, None], 0.5)
    of_births = (by_group * dispersion).sum(1) * per_child * weights
    of_curve = ((by_group[:, None, :] @ schedule.exposure_noise) ** 2).sum((1, 2))
    return expected, ratio(of_births + of_curve, expected**2)


def _inflation(whole: Fertility, counted: NDArray[np.bool_]) -> float:
    """A total weights its age groups equally, so it varies more than O / E, which goes by exposure."""
    groups = whole.five_year
    rates, years = groups.value[counted], groups.exposure[counted]
    inflation = ratio(rates, years, otherwise=0).sum() / rates.sum() ** 2 * (rates * years).sum()
    return max(float(inflation), 1)
