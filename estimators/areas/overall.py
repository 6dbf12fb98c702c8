"""The TFR for a batch of areas. Each equals what `estimate_fertility` gives that area."""

import numpy as np

from estimators.areas.batch import MOTHER_AGES, UNDER_FIVE, Batch, at_birth, flagged, pooled
from estimators.areas.readings import Readings, scaled_variances, totals_of
from estimators.own_children.counts import (
    AGES,
    X_PLUS_N,
    YEARS_AT_AGE,
    YEARS_OLDER,
    Floats,
    Kind,
)
from estimators.own_children.noise import interval, ratio
from estimators.own_children.results import Fertility

_NO_TFR = "It needs women in every age group, and children of each age who are linked to their mothers."


def overall_readings(batch: Batch, whole: Fertility) -> Readings:
    """The TFR. `whole` is overall fertility in all the areas together."""
    counts, assumptions = batch.counts, batch.whole.assumptions
    linked = batch.children.sum(1)
    births = (linked + _unlinked(batch, linked)) * batch.per_child[..., None]
    women = counts.women.n.sum(1)
    per_woman = YEARS_AT_AGE / np.array(
        [survival.women[X_PLUS_N, YEARS_OLDER] for survival in batch.survivals]
    )
    born, years = at_birth(births.sum(1)), (women[:, X_PLUS_N] * per_woman).sum(-1)

    width = 1 if assumptions.single_year_totals else 5
    per_birth = np.repeat(ratio(np.asarray(float(width)), pooled(years, width)), width, axis=1)
    per_year = per_birth * np.repeat(ratio(pooled(born, width), pooled(years, width)), width, axis=1)
    value = (born * per_birth).sum(1)
    value[value == 0] = np.nan
    worth = at_birth(np.pad(per_birth, ((0, 0), (1, 1))))[:, None] * np.nan_to_num(ratio(births, linked, 0))
    variance = _overall_variance(batch, worth, per_year[..., None] * per_woman)
    figures = totals_of(value, *interval(value, variance, value), _NO_TFR)
    rates = (1000 * ratio(pooled(born), pooled(years))).tolist()

    total, usual = whole.totals["tfr"], np.nan_to_num(whole.five_year.value) / 1000
    expected = pooled(years) @ usual
    sizes, whole_size = expected / batch.weights, whole.five_year.births.sum() / batch.whole.mean_weight
    return Readings(
        total,
        [flagged("tfr", *area) for area in zip(figures, rates, strict=True)],
        sizes,
        total.value * ratio(born.sum(1), expected),
        scaled_variances(total, whole_size, sizes),
    )


def _unlinked(batch: Batch, linked: Floats) -> Floats:
    """[area, child's age, difference in age]: the unlinked children, given mothers' ages."""
    children = batch.counts.children.n
    pattern, among = linked, children[:, :, :5].sum((1, 3))[..., None]
    if batch.whole.assumptions.unlinked_to_single:
        every_age = np.arange(children.shape[2])[:, None]
        pattern = children[:, Kind.SINGLE][:, every_age, every_age + MOTHER_AGES[0]].sum(1, keepdims=True)
        among = pattern.sum(2, keepdims=True)
    unlinked = batch.counts.unlinked[:, :5, None]
    return np.where(unlinked > 0, unlinked * ratio(pattern, among), 0)


def _overall_variance(batch: Batch, of_child: Floats, of_woman: Floats) -> Floats:
    """By the delta method, from what one more child or woman in each Lexis cell does to the total."""
    women, children = batch.counts.women, batch.counts.children
    at_risk = women.n.sum(1)[:, MOTHER_AGES] + batch.weights[:, None, None]
    childless = np.clip(1 - batch.children.sum(1) / at_risk, 0, 1)
    variance = (children.squares[:, :, UNDER_FIVE, MOTHER_AGES].sum(1) * of_child**2 * childless).sum((1, 2))
    by_age = np.eye(AGES)
    lost = of_woman.reshape(len(of_woman), -1) @ by_age[X_PLUS_N.ravel()]
    for kinds in batch.whole.kinds_in.values():
        gained = (batch.children[:, kinds].sum(1) * of_child).reshape(len(lost), -1) @ by_age[
            MOTHER_AGES.ravel()
        ]
        moved = ratio(gained, women.n[:, kinds].sum(1), otherwise=0) - lost
        variance += (moved**2 * women.squares[:, kinds].sum(1)).sum(1)
    return variance
