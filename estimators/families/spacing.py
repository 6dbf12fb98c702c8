"""Stopping and spacing, from the gaps between the siblings who are at home.

Of the births to mothers in one five-year age group, let g[d] be the share whose next sibling at home is d
years younger, and s[d] the chance that such a sibling has lived. A death makes two gaps look like one, so
the true shares are

    f[d] = (g[d] - sum over k < d of f[k] (1 - s[k]) h[d - k]) / s[d]

where h is g after a child who died, and a little shorter. The age groups' f are averaged equally.
The share going on is the sum of f, and the gap is its mean d.
"""

from dataclasses import dataclass
from enum import Enum

import numpy as np

from estimators.core.arrays import Floats, ratio
from estimators.core.estimate import Basis, Estimate, SamplingError
from estimators.core.intervals import Z_95
from estimators.core.verdict import compare_pair
from estimators.own_children.counts import Weighted

BIRTH_AGES = (25, 30, 35)  # The first year of each group of mothers.
FOLLOWED_AGES = np.arange(5, 13)
GAPS = np.arange(1, 6)
# An infant's death ends breastfeeding. This share of all deaths is taken to bring the next birth a year
# forward. Long breastfeeding would make it a half, and none 0; a census cannot tell how infants were fed.
_HASTENED = 0.2
_A_YEAR_SOONER = np.eye(len(GAPS))[np.maximum(GAPS - 2, 0)]
_STEP = 1e-6
_FEWEST_BIRTHS = 3  # In each age group, since each has a third of the say.
# Where there was no control: it spans Skellefteå, Aarhus and the simulation. See docs/families.md.
NATURAL_GOING_ON, NATURAL_GAP = (85, 95), (2.2, 2.7)
_GOING_ON_ACCURACY, _GAP_ACCURACY = 3, 0.1  # Of the method itself, however many are counted.
_POINTS_PER_YEAR = (
    33  # How far spacing alone lowers the share going on, for each year that it adds to the gap.
)
_TOO_FEW = "Too few children aged 5–12 were born to wives at each of 25–29, 30–34 and 35–39."


@dataclass(frozen=True)
class Spacing:
    going_on: Estimate  # Per cent of births that another followed within five years.
    gap: Estimate  # Years, where one did.

    @classmethod
    def missing(cls, reason: str) -> "Spacing":
        return cls(Estimate.missing(reason), Estimate.missing(reason))


def _corrected(seen: Floats, alive: Floats) -> Floats:
    """From g [..., age group, gap] and s: the share going on, in per cent, and the mean gap."""
    true = np.zeros_like(seen)
    after_death = (1 - _HASTENED) * seen + _HASTENED * seen @ _A_YEAR_SOONER
    for d in range(len(GAPS)):
        bridged = sum(true[..., k] * (1 - alive[:, k]) * after_death[..., d - k - 1] for k in range(d))
        true[..., d] = (seen[..., d] - bridged) / alive[:, d]
    shares = true.mean(axis=-2)
    return np.stack([100 * shares.sum(-1), ratio(shares @ GAPS, shares.sum(-1))], axis=-1)


def estimate_spacing(births: Weighted, survival: Floats) -> Spacing:
    """`births` is [age group, child's age, gap], whose last gap is none. `survival` is by age, from 0."""
    by_gap = births.n.sum(axis=1)
    total = by_gap.sum(axis=1)
    sampled = ratio(total**2, births.squares.sum(axis=(1, 2)), otherwise=0)
    if sampled.min().round() < _FEWEST_BIRTHS:
        return Spacing.missing(_TOO_FEW)
    alive = births.n.sum(axis=2) @ survival[FOLLOWED_AGES[:, None] - GAPS] / total[:, None]
    if not np.isfinite(alive).all():
        return Spacing.missing("The life table does not cover every age up to 11.")
    seen = by_gap[:, :-1] / total[:, None]
    values = _corrected(seen, alive)

    # The delta method, on a multinomial in each age group. Half a birth in each cell keeps a zero uncertain.
    steps = _STEP * np.eye(seen.size).reshape(-1, *seen.shape)
    slopes = ((_corrected(seen + steps, alive) - values) / _STEP).T.reshape(2, *seen.shape)
    steady = (seen * sampled[:, None] + 0.5) / (sampled[:, None] + 0.5 * by_gap.shape[1])
    variances = (((slopes**2 * steady).sum(-1) - (slopes * steady).sum(-1) ** 2) / sampled).sum(-1)

    def estimate(at: int, limits: tuple[float, float], among: float) -> Estimate:
        margin = Z_95 * np.sqrt(variances[at])
        # The correction can overshoot. The interval then starts from the limit, so that it keeps a width.
        centre = np.clip(values[at], *limits)
        value, lower, upper = np.clip(centre + np.array([0, -margin, margin]), *limits).tolist()
        error = SamplingError(float(variances[at]), np.zeros(0), None)
        return Estimate(value, lower, upper, error=error, basis=Basis(float(among), "birth", "births"))

    if not seen.any():
        no_gap = Estimate.missing("No child has a sibling up to five years younger.")
        return Spacing(estimate(0, (0, 100), sampled.sum()), no_gap)
    return Spacing(estimate(0, (0, 100), sampled.sum()), estimate(1, (1, 5), sampled @ seen.sum(axis=1)))


class Habit(Enum):
    """What the two measures show, when set against natural fertility."""

    NATURAL = "Like natural fertility"
    STOPPING = "Stopping"
    SPACING = "Spacing"
    EITHER = "Stopping or spacing"
    UNCLEAR = "Cannot tell"


def _is_beyond(found: Estimate, edge: float, accuracy: float, side: int, among: int) -> bool:
    pair = compare_pair({"here": found, "natural": Estimate(edge, edge - accuracy, edge + accuracy)}, among)
    return pair.verdict.differs and side * pair.gap.value > 0


def habit_of(spacing: Spacing, among: int = 1) -> Habit:
    """For one of `among` groups. Spacing lowers the share going on too, and then stopping cannot be told."""
    going_on, gap = spacing.going_on, spacing.gap
    if _is_beyond(gap, NATURAL_GAP[1], _GAP_ACCURACY, 1, among):
        return Habit.SPACING
    if _is_beyond(going_on, NATURAL_GOING_ON[0], _GOING_ON_ACCURACY, -1, among):
        spacing_could_explain = _POINTS_PER_YEAR * (gap.upper - np.mean(NATURAL_GAP))
        is_clear = spacing_could_explain < np.mean(NATURAL_GOING_ON) - going_on.upper
        return Habit.STOPPING if is_clear else Habit.EITHER
    # Natural fertility is claimed only if the intervals leave no room for much control.
    is_natural = (
        going_on.lower > NATURAL_GOING_ON[0] - _GOING_ON_ACCURACY
        and gap.upper < NATURAL_GAP[1] + _GAP_ACCURACY
    )
    return Habit.NATURAL if is_natural and not going_on.flag else Habit.UNCLEAR
