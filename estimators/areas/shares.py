"""Measures that are shares of people: the married, the linked, and the single behind an age at marriage."""

from dataclasses import replace

import numpy as np

from estimators.areas.readings import Readings, totals_of
from estimators.core.arrays import Floats, ratio
from estimators.core.estimate import Estimate
from estimators.core.intervals import Z_95, wilson_interval
from estimators.families.marriage import mean_ages_at_marriage
from estimators.own_children.counts import Kind, Weighted
from estimators.own_children.nuptiality import five_year_groups, marriage_pattern, singulate_mean_age

_STEP = 1e-6


def _percentages(part: Floats, people: Floats, sampled: Floats, missing: str) -> list[Estimate]:
    """With Wilson's interval."""
    share = ratio(part, people)
    lower, upper = wilson_interval(share, sampled)
    return totals_of(100 * share, 100 * lower, 100 * upper, missing)


def share_readings(part: Floats, people: Floats, weights: Floats, missing: str) -> Readings:
    """Per cent. The first of each array is the whole; one sampled person stands for `weights` people."""
    sampled = people / weights
    whole, *totals = _percentages(part, people, sampled, missing)
    variances = ratio(np.asarray(whole.value * (100 - whole.value)), sampled[1:])
    return Readings(whole, totals, sampled[1:], 100 * ratio(part, people)[1:], variances, is_percentage=True)


def _single_and_sampled(women: Weighted) -> tuple[Floats, Floats]:
    known = [kind for kind in Kind if kind != Kind.UNKNOWN]
    n, squares = (five_year_groups(cells[..., known, :].sum(-2)) for cells in (women.n, women.squares))
    return ratio(five_year_groups(women.n[..., Kind.SINGLE, :]), n), ratio(n**2, squares, otherwise=0)


def marriage_age_readings(women: Weighted, whole: Weighted) -> Readings:
    """The singulate mean age at marriage. Its evidence is the tangent to it at the whole's shares single."""
    (usual, all_sampled), (single, sampled) = _single_and_sampled(whole), _single_and_sampled(women)
    age = singulate_mean_age(usual)
    slopes = np.array([singulate_mean_age(usual + step) - age for step in _STEP * np.eye(len(usual))]) / _STEP
    # Half a woman of each kind keeps a share of 0 or 1 uncertain.
    steady = (usual * all_sampled + 0.5) / (all_sampled + 1)
    of_one_woman = slopes**2 * steady * (1 - steady)

    def total(by_kind_and_age: Floats, variance: float) -> Estimate:
        pattern, margin = marriage_pattern(by_kind_and_age), Z_95 * variance**0.5
        mean = pattern.mean_age_at_marriage
        return Estimate(mean, mean - margin, mean + margin, pattern.note)

    variances = ratio(of_one_woman, sampled).sum(-1)
    return Readings(
        total(whole.n, float(ratio(of_one_woman, all_sampled).sum())),
        list(map(total, women.n, variances.tolist())),
        sampled.sum(-1),
        age + (single - usual) @ slopes,
        variances,
    )


def steadied(plain: Readings, women: Weighted, whole: Weighted) -> Readings:
    """From `marriage_age_readings`: the same areas and evidence, with the mean age that every page gives."""
    (everyone,) = mean_ages_at_marriage(Weighted(whole.n[None], whole.squares[None]), "women")
    pairs = zip(plain.totals, mean_ages_at_marriage(women, "women"), strict=True)
    totals = [
        replace(mean, note=mean.flag)
        if one.is_known and mean.is_known
        else Estimate.missing(one.note or mean.note)
        for one, mean in pairs
    ]
    narrowing = ratio(
        np.array([(one.upper - one.lower) / (2 * Z_95) for one in totals]) ** 2, plain.variances
    )
    inflation = float(np.nanmedian(narrowing)) if np.isfinite(narrowing).any() else 1
    return replace(plain, whole=everyone, totals=totals, inflation=inflation)
