"""What an own-children estimate consists of."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from estimators.core.arrays import Floats, ratio
from estimators.core.estimate import Estimate
from estimators.own_children.counts import FERTILE_AGES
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
    totals: dict[str, Estimate]  # `tmfr20` and `tmfr25`, or `tfr`.
    rates_by: Callable[[int], Rates]  # Given the width of an age group. Many views need only the totals.
    working: Working | None = None
    obstacle: str = ""  # Why nothing could be computed.
    warnings: tuple[str, ...] = ()
    model_share: float = 0  # Variant F: how much of TMFR25 the model supplies.
    curve_share: float = 0  # Variant F: the share of its exposure from the curve, and not years married.

    @cached_property
    def single_year(self) -> Rates:
        return self.rates_by(1)

    @cached_property
    def five_year(self) -> Rates:
        return self.rates_by(5)
