"""Measures that are shares of people: the married, the linked, and the single behind an age at marriage."""

import numpy as np

from estimators.areas.readings import Readings, totals_of
from estimators.own_children.counts import Floats, Kind, Weighted
from estimators.own_children.noise import Z_95, ratio
from estimators.own_children.nuptiality import marriage_pattern, singulate_mean_age
from estimators.own_children.results import Total

_STEP = 1e-6


def _percentages(part: Floats, people: Floats, sampled: Floats, missing: str) -> list[Total]:
    """With Wilson's interval."""
    share, pull = ratio(part, people), ratio(np.asarray(Z_95**2), sampled)
    margin = np.sqrt(np.maximum(pull * share * (1 - share), 0) + pull**2 / 4)
    lower, upper = (np.clip((share + pull / 2 + side) / (1 + pull), 0, 1) for side in (-margin, margin))
    return totals_of(100 * share, 100 * lower, 100 * upper, missing)


def share_readings(part: Floats, people: Floats, weights: Floats, missing: str) -> Readings:
    """Per cent. The first of each array is the whole; one sampled person stands for `weights` people."""
    sampled = people / weights
    whole, *totals = _percentages(part, people, sampled, missing)
    variances = ratio(np.asarray(whole.value * (100 - whole.value)), sampled[1:])
    return Readings(whole, totals, sampled[1:], 100 * ratio(part, people)[1:], variances, is_percentage=True)


def _in_groups(by_age: Floats) -> Floats:
    return by_age[..., 15:55].reshape(*by_age.shape[:-1], -1, 5).sum(-1)


def _single_and_sampled(women: Weighted) -> tuple[Floats, Floats]:
    known = [kind for kind in Kind if kind != Kind.UNKNOWN]
    n, squares = (_in_groups(cells[..., known, :].sum(-2)) for cells in (women.n, women.squares))
    return ratio(_in_groups(women.n[..., Kind.SINGLE, :]), n), ratio(n**2, squares, otherwise=0)


def marriage_age_readings(women: Weighted, whole: Weighted) -> Readings:
    """The singulate mean age at marriage. Its evidence is the tangent to it at the whole's shares single."""
    (usual, all_sampled), (single, sampled) = _single_and_sampled(whole), _single_and_sampled(women)
    age = singulate_mean_age(usual)
    slopes = np.array([singulate_mean_age(usual + step) - age for step in _STEP * np.eye(len(usual))]) / _STEP
    # Half a woman of each kind keeps a share of 0 or 1 uncertain.
    steady = (usual * all_sampled + 0.5) / (all_sampled + 1)
    of_one_woman = slopes**2 * steady * (1 - steady)

    def total(by_kind_and_age: Floats, variance: float) -> Total:
        pattern, margin = marriage_pattern(by_kind_and_age), Z_95 * variance**0.5
        mean = pattern.mean_age_at_marriage
        return Total(mean, mean - margin, mean + margin, pattern.note)

    variances = ratio(of_one_woman, sampled).sum(-1)
    return Readings(
        total(whole.n, float(ratio(of_one_woman, all_sampled).sum())),
        list(map(total, women.n, variances.tolist())),
        sampled.sum(-1),
        age + (single - usual) @ slopes,
        variances,
    )
