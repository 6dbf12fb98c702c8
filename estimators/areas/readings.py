"""One measure in many areas, and its smoothing."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from estimators.areas.pattern import AreaEvidence, Pattern
from estimators.areas.smoothing import Shrinkage
from estimators.core.arrays import Floats, filled, ratio
from estimators.core.estimate import Estimate
from estimators.core.intervals import Z_95


@dataclass(frozen=True)
class Readings:
    """Each area's own figure, and what tells how much of its distance from the whole is chance."""

    whole: Estimate
    totals: list[Estimate]
    sizes: Floats  # What each rests on, such as the births expected at the whole's rates.
    # The figure in a form that is unbiased however small the area, such as O / E times the whole's.
    evidence: Floats
    variances: Floats  # Of the evidence, by chance, at the whole's rates. NaN if they are not known.
    inflation: float = 1  # The variance of the figure itself, over that of its evidence.
    is_percentage: bool = False
    before_withholding: "Readings | None" = None

    @classmethod
    def missing(cls, areas: int, reason: str) -> "Readings":
        nothing = np.full(areas, np.nan)
        return cls(Estimate.missing(reason), [Estimate.missing(reason)] * areas, nothing, nothing, nothing)

    @classmethod
    def joined(cls, parts: Sequence["Readings"]) -> "Readings":
        return replace(
            parts[0],
            totals=[total for part in parts for total in part.totals],
            sizes=np.concatenate([part.sizes for part in parts]),
            evidence=np.concatenate([part.evidence for part in parts]),
            variances=np.concatenate([part.variances for part in parts]),
        )

    def among(self, rows: Sequence[int]) -> "Readings":
        """As if there were no other areas."""
        arrays = {name: getattr(self, name)[rows] for name in ("sizes", "evidence", "variances")}
        return replace(self, totals=[self.totals[at] for at in rows], before_withholding=None, **arrays)

    def withholding(self, is_withheld: NDArray[np.bool_], reason: str) -> "Readings":
        """They are still tested, so that the other areas are smoothed as before."""
        pairs = zip(self.totals, is_withheld, strict=True)
        totals = [Estimate.missing(reason) if is_hidden else total for total, is_hidden in pairs]
        return replace(self, totals=totals, before_withholding=self.before_withholding or self)

    @cached_property
    def values(self) -> Floats:
        return np.array([total.value for total in self.totals], dtype=float)

    @property
    def _all_evidence(self) -> AreaEvidence:
        return AreaEvidence(self.evidence, self.sizes, self.variances, self.is_percentage)

    @cached_property
    def pattern(self) -> Pattern | None:
        """Of the areas that have a figure. None if too few can be compared."""
        if self.before_withholding:
            return self.before_withholding.pattern
        return self._all_evidence.pattern(np.isfinite(self.values)) if self.whole.is_known else None

    @property
    def spread(self) -> Shrinkage | None:
        """Of the areas that do not stand out."""
        return self.pattern.rest if self.pattern else None

    @cached_property
    def centre(self) -> float:
        """The figure for the areas that do not stand out, taken together."""
        if self.spread is None:
            return self.whole.value
        return self.whole.value * float(
            ratio(np.asarray(self.spread.mean), np.asarray(self._all_evidence.mean), 1)
        )

    @cached_property
    def smoothed(self) -> Floats:
        """Each figure, drawn towards the centre by Marshall's weight. One that stands out keeps its own."""
        if self.pattern is None:
            return np.full(len(self.totals), np.nan)
        rest = self.pattern.rest
        kept = filled(ratio(np.asarray(rest.real), rest.real + self.inflation * rest.variances))
        drawn = self.centre + kept * (self.values - self.centre)
        return np.where(self.pattern.is_exception, self.values, drawn)

    def chance_limits(self, sizes: Floats, deviations: float = Z_95) -> tuple[Floats, Floats]:
        """How far chance takes areas of these sizes from the centre, on a scale that evens out their skew."""
        assert self.spread is not None
        centre, per_unit = self.centre, self.inflation * np.nanmedian(self.spread.variances * self.sizes)
        reach = np.multiply.outer([-1, 1], deviations * np.sqrt(ratio(np.asarray(per_unit), sizes)) / 2)
        if self.is_percentage:
            angles = np.arcsin(np.sqrt(centre / 100)) + ratio(
                reach, np.sqrt(centre * (100 - centre)), otherwise=0
            )
            lower, upper = 100 * np.sin(np.clip(angles, 0, np.pi / 2)) ** 2
        else:
            lower, upper = np.maximum(np.sqrt(centre) + ratio(reach, np.sqrt(centre), otherwise=0), 0) ** 2
        return np.minimum(lower, centre), np.maximum(upper, centre)


def scaled_variances(whole: Estimate, whole_size: float, sizes: Floats) -> Floats:
    """The variance that the whole's figure would have, if it rested on only so much."""
    return ((whole.upper - whole.lower) / (2 * Z_95)) ** 2 * ratio(np.asarray(whole_size), sizes)


def totals_of(values: Floats, lower: Floats, upper: Floats, missing: str) -> list[Estimate]:
    rows = zip(values.tolist(), lower.tolist(), upper.tolist(), strict=True)
    return [Estimate(*row) if math.isfinite(row[0]) else Estimate.missing(missing) for row in rows]
