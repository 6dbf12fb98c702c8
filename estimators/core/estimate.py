"""The one form in which a figure travels, from an estimator to a sentence, a table or a chart."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, field, replace

from estimators.core.arrays import Floats


@dataclass(frozen=True)
class SamplingError:
    """The chance error of an estimate, split so that what two groups share cancels in their difference."""

    own_variance: float
    shared: Floats  # Deviations that come from a marriage curve or a standard.
    source: Hashable  # Equal for estimates that rest on the same one.


@dataclass(frozen=True)
class Basis:
    """What an estimate rests on."""

    count: float  # Of a survey, the size of a full count that would be as sure.
    one: str = "wife"
    many: str = "wives"
    model_share: float = 0  # How much of the value a model supplies, where 0 is none.


@dataclass(frozen=True)
class Estimate:
    """A value with its 95% interval; or missing, with the reason in `note`."""

    value: float = math.nan
    lower: float = math.nan
    upper: float = math.nan
    note: str = ""
    flag: str = ""  # The part of the note, if any, that says that the value is not to be believed.
    error: SamplingError | None = field(default=None, compare=False, repr=False)
    basis: Basis | None = field(default=None, compare=False, repr=False)

    @classmethod
    def missing(cls, reason: str) -> "Estimate":
        return cls(note=reason)

    @classmethod
    def of(cls, number: "Estimate | float | None", reason: str = "") -> "Estimate":
        """From a bare number, of which None and NaN are missing for `reason`."""
        if isinstance(number, Estimate):
            return number
        return cls.missing(reason) if number is None or math.isnan(number) else cls(float(number))

    @property
    def is_missing(self) -> bool:
        return math.isnan(self.value)

    @property
    def is_known(self) -> bool:
        return not math.isnan(self.value)

    @property
    def has_interval(self) -> bool:
        return math.isfinite(self.lower + self.upper)

    @property
    def excludes_zero(self) -> bool:
        return self.lower > 0 or self.upper < 0

    def noting(self, *remarks: str) -> "Estimate":
        """With more to be said of it. A missing one keeps to its reason."""
        if self.is_missing:
            return self
        return replace(self, note=" ".join(dict.fromkeys(filter(None, [self.note, *remarks]))))

    def flagged(self, flag: str) -> "Estimate":
        """With a reason not to believe it, which leads its note. An empty one changes nothing."""
        return replace(self, flag=flag, note=f"{flag} {self.note}".strip()) if flag else self

    def scaled(self, factor: float) -> "Estimate":
        lower, upper = (self.upper, self.lower) if factor < 0 else (self.lower, self.upper)
        error = self.error and replace(
            self.error, own_variance=self.error.own_variance * factor**2, shared=self.error.shared * factor
        )
        return replace(
            self, value=self.value * factor, lower=lower * factor, upper=upper * factor, error=error
        )
