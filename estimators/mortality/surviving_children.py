"""Child mortality from children born and living: the surviving-children method (Preston and Palloni 1978).

With c[a] the share of the wives' linked children who are aged a, q5 is that of the model life table at which

    children born / children living = sum over a of c[a] / L[a; q5]
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from estimators.core.arrays import Floats
from estimators.core.intervals import wilson_interval
from estimators.mortality.life_tables import CHILD_AGES, HIGHEST_Q5, LOWEST_Q5, model_life_table

# How far a group's ln q5 is expected to lie from the whole's: most are between 0.55 and 1.8 times it.
SPREAD_OF_GROUPS = 0.3
# A group's own pattern of children's ages counts for half once it has this many children.
_CHILDREN_FOR_OWN_AGES = 20
_Q5 = np.geomspace(LOWEST_Q5, HIGHEST_Q5, 2000)


@dataclass(frozen=True)
class ChildrenBorn:
    """Weighted sums over wives. `squares` holds those of born², born x dead and dead², by squared weights."""

    born: float
    dead: float
    squares: tuple[float, float, float]
    ages: Floats  # Their linked children, by age.
    weight: float = 1  # What one wife stands for.

    @property
    def is_usable(self) -> bool:
        return 0 < self.dead < self.born and self.ages.sum() > 0

    @property
    def design_effect(self) -> float:
        """How much more the share dead varies than if deaths did not run in families."""
        share = self.dead / self.born
        born2, born_dead, dead2 = self.squares
        variance = dead2 - 2 * share * born_dead + share**2 * born2
        return max(1, variance / (self.weight * self.born * share * (1 - share)))


@dataclass(frozen=True)
class ChildMortality:
    """Under-five mortality as a share of births, with 95% intervals. `raw` is the group's figure unshrunk."""

    q5: float
    lower: float
    upper: float
    raw: float
    raw_lower: float
    raw_upper: float
    births: float  # These two are about as many as were counted, whatever the weights.
    deaths: float


@cache
def _births_a_child() -> Floats:
    """[q5, age]"""
    coarse = np.geomspace(LOWEST_Q5, HIGHEST_Q5, 200)
    tables = np.log([model_life_table(q5)[:CHILD_AGES] for q5 in coarse])
    return np.exp(-np.column_stack([np.interp(_Q5, coarse, column) for column in tables.T]))


def child_mortality(group: ChildrenBorn, whole: ChildrenBorn | None = None) -> ChildMortality:
    """The mortality of a usable population, or of a group with births, shrunk towards its usable `whole`.

    >>> ages = np.ones(15)
    >>> dead = 1000 * (1 - 1 / np.mean(1 / model_life_table(0.2)[:15]))
    >>> round(child_mortality(ChildrenBorn(1000, dead, (0, 0, 0), ages)).q5, 3)
    0.2
    """
    pooled = whole or group
    ages = group.ages + _CHILDREN_FOR_OWN_AGES * group.weight * pooled.ages / pooled.ages.sum()
    shares_dead = 1 - ages.sum() / (_births_a_child() @ ages)
    share, births = group.dead / group.born, group.born / group.weight
    trials = births / pooled.design_effect
    # Wilson's interval, which holds with few deaths or none.
    ends = wilson_interval(np.array(share), np.array(trials))
    raw = np.interp([share, *ends], shares_dead, _Q5).tolist()
    if whole is None:
        return ChildMortality(*raw, *raw, births, share * births)  # type: ignore[call-arg]

    centre = np.interp(whole.dead / whole.born, 1 - whole.ages.sum() / (_births_a_child() @ whole.ages), _Q5)
    density = trials * (share * np.log(shares_dead) + (1 - share) * np.log1p(-shares_dead))
    density -= (np.log(_Q5 / centre) / SPREAD_OF_GROUPS) ** 2 / 2
    mass = np.exp(density - density.max())
    below = (mass.cumsum() - mass / 2) / mass.sum()
    shrunk = np.interp([0.5, 0.025, 0.975], below, _Q5).tolist()
    return ChildMortality(*shrunk, *raw, births, share * births)  # type: ignore[call-arg]


def margin_in_births(found: ChildMortality) -> float:
    """Half the 95% interval of the births inferred from children under five, as a share of them."""
    ends = np.interp([found.lower, found.upper], _Q5, _births_a_child()[:, :5].mean(axis=1))
    return float((ends[1] - ends[0]) / ends.sum())
