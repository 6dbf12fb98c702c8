"""What an own-children estimate consists of."""

from collections.abc import Hashable
from dataclasses import dataclass, field

import numpy as np

from estimators.own_children.counts import FERTILE_AGES, Floats
from estimators.own_children.noise import ratio
from estimators.own_children.variants import Variant


@dataclass(frozen=True)
class Rates:
    """Births per 1,000 years at risk. NaN is a missing rate, and its note says why."""

    ages: tuple[str, ...]
    value: Floats
    lower: Floats
    upper: Floats
    births: Floats
    exposure: Floats
    notes: tuple[str, ...]
    flags: tuple[str, ...] = ()  # The part of each note, if any, that calls its rate implausible.

    @property
    def first_ages(self) -> list[int]:
        return FERTILE_AGES[:: len(FERTILE_AGES) // len(self.ages)].tolist()


@dataclass(frozen=True)
class SamplingError:
    """The chance error of a total, split so that what two groups share cancels in their difference."""

    own_variance: float
    shared: Floats  # Deviations that come from a marriage curve or a standard.
    source: Hashable  # Equal for totals that rest on the same one.


@dataclass(frozen=True)
class Total:
    """Children per woman, or NaN with the reason in `note`."""

    value: float = np.nan
    lower: float = np.nan
    upper: float = np.nan
    note: str = ""
    flag: str = ""  # The part of the note, if any, that says that the value is not to be believed.
    error: SamplingError | None = field(default=None, compare=False, repr=False)


@dataclass(frozen=True)
class Working:
    """Each Lexis cell's count, and what it adds once weighted. The first axis is age at birth, from 15."""

    children: Floats  # [age, child's age, mother's extra year (0 or 1)]
    births: Floats
    adults: Floats  # [age, years older at the census]
    exposure: Floats

    @property
    def child_weights(self) -> Floats:
        return ratio(self.births, self.children)

    @property
    def weights_by_child_age(self) -> Floats:
        return ratio(self.births.sum(axis=-1), self.children.sum(axis=-1))

    @property
    def adult_weights(self) -> Floats:
        return ratio(self.exposure, self.adults)


@dataclass(frozen=True)
class Fertility:
    variant: Variant
    single_year: Rates
    five_year: Rates
    totals: dict[str, Total]  # `tmfr20` and `tmfr25`, or `tfr`.
    working: Working | None = None
    obstacle: str = ""  # Why nothing could be computed.
    warnings: tuple[str, ...] = ()
    model_share: float = 0  # Variant F: how much of TMFR25 the model supplies.
