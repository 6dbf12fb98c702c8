"""The share who never marry, and the one mean age at marriage that every page gives."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from estimators.core.arrays import Floats, ratio
from estimators.core.differences import chance_of_counts
from estimators.core.estimate import Basis, Estimate
from estimators.core.intervals import Z_95, wilson_interval
from estimators.core.verdict import Contrasts, contrast, doubt_about
from estimators.own_children.counts import Kind, Weighted
from estimators.own_children.marriage_curve import fit_marriage_curve
from estimators.own_children.nuptiality import five_year_groups, singulate_mean_age, status_doubts

FROM_CURVE = "From a smooth curve through the shares married, since some ages have few people."
SETTLED_AGES = slice(45, 55)
# In every five-year group. With fewer, the chance error of the plain singulate mean passes a third of a year.
_ENOUGH = 400
_MISFIT = 0.2  # Years: how far the curve usually is from the counted shares, in a large population.
_MOST_UNKNOWN = 0.1
_KNOWN = [kind for kind in Kind if kind != Kind.UNKNOWN]
_PRIOR_VARIANCE, _MOSTLY_PRIOR = 5**2, 0.5
_PEOPLE = {"women": ("woman", "women"), "men": ("man", "men")}


def _unknown_status(people: Floats, ages: slice) -> str:
    share = float(ratio(people[Kind.UNKNOWN, ages].sum(), people[:, ages].sum()))
    return f"The marital status of {share:.0%} of them is not known." if share > _MOST_UNKNOWN else ""


def never_married(people: Weighted, sex: str, place: Floats | None = None) -> Estimate:
    """Per cent of those aged 45-54, from people [kind, age]. `place` is as for `status_doubts`."""
    reason, _ = status_doubts(people.n, place)
    known, squares = (cells[_KNOWN, SETTLED_AGES].sum() for cells in (people.n, people.squares))
    if reason or not known:
        return Estimate.missing(reason or f"No {sex} aged 45–54 have a known marital status.")
    share, sampled = people.n[Kind.SINGLE, SETTLED_AGES].sum() / known, known**2 / squares
    lower, upper = wilson_interval(share, sampled)
    found = Estimate(float(share), float(lower), float(upper), basis=Basis(float(sampled), *_PEOPLE[sex]))
    return found.scaled(100).flagged(_unknown_status(people.n, SETTLED_AGES))


def compare_shares(percents: Mapping[str, Estimate]) -> Contrasts:
    """Of `never_married`, by the counts behind it: a small group's own interval is a poor guide."""
    judged = [
        (one.value, one.basis.count) for one in percents.values() if one.basis and not doubt_about("", one)
    ]
    shares, people = np.reshape(judged, (-1, 2)).T
    return contrast(percents, chance=chance_of_counts(shares * people / 100, people))


def _singulate_slopes(single: Floats) -> Floats:
    """How the singulate mean age moves with the share single in each of the eight groups."""
    age, never = singulate_mean_age(single)[..., None], single[..., -2:].mean(-1, keepdims=True)
    in_sum, in_never = np.array([5] * 7 + [0]), np.array([0] * 6 + [0.5] * 2)
    return ratio(in_sum + in_never * (age - 50), 1 - never)


def mean_ages_at_marriage(people: Weighted, sex: str, place: Floats | None = None) -> list[Estimate]:
    """Hajnal's singulate mean age for each of some populations, from people [population, kind, age].

    Its shares single are those counted where every age group is large. Elsewhere they are the marriage
    curve's, which measures the same thing, and which one empty or odd age group cannot upset.
    """
    known, squares = (five_year_groups(cells[:, _KNOWN].sum(axis=1)) for cells in (people.n, people.squares))
    sampled = ratio(known**2, squares, otherwise=0)
    single = ratio(five_year_groups(people.n[:, Kind.SINGLE]), known)
    variances = ratio(_singulate_slopes(single) ** 2 * single * (1 - single), sampled).sum(-1)
    is_thin = sampled.min(-1) < _ENOUGH
    if is_thin.any():
        curve = fit_marriage_curve(Weighted(people.n[is_thin], people.squares[is_thin]))
        married = curve.share.reshape(-1, 8, 5)
        noise = (married[..., None] * curve.noise.reshape(-1, 8, 5, 3)).mean(axis=2)
        single[is_thin] = 1 - married.mean(-1)
        errors = np.einsum("pg,pge->pe", _singulate_slopes(single[is_thin]), noise)
        variances[is_thin] = (errors**2).sum(-1) + _MISFIT**2

    found = []
    for at, age in enumerate(singulate_mean_age(single).tolist()):
        reason, caution = status_doubts(people.n[at], place)
        if reason or not 15 <= age <= 50 or variances[at] > _MOSTLY_PRIOR * _PRIOR_VARIANCE:
            found.append(Estimate.missing(reason or f"It needs more {sex} aged 15–54, marrying as they age."))
            continue
        margin = Z_95 * float(variances[at]) ** 0.5
        mean = Estimate(age, age - margin, age + margin, FROM_CURVE if is_thin[at] else "")
        mean = replace(mean, basis=Basis(float(sampled[at].sum()), *_PEOPLE[sex]))
        found.append(mean.flagged(caution or _unknown_status(people.n[at], slice(15, 55))))
    return found
