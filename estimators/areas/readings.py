"""One measure in many areas, and its smoothing."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from estimators.areas.smoothing import LEAST_AREAS, Spread, marshall
from estimators.own_children.counts import Floats
from estimators.own_children.noise import Z_95, ratio
from estimators.own_children.results import Total


@dataclass(frozen=True)
class Readings:
    """Each area's own figure, and what tells how much of its distance from the whole is chance."""

    whole: Total
    totals: list[Total]
    sizes: Floats  # What each rests on, such as the births expected at the whole's rates.
    # The figure in a form that is unbiased however small the area, such as O / E times the whole's.
    evidence: Floats
    variances: Floats  # Of the evidence, by chance, at the whole's rates. NaN if they are not known.
    inflation: float = 1  # The variance of the figure itself, over that of its evidence.
    is_percentage: bool = False

    @classmethod
    def missing(cls, areas: int, reason: str) -> "Readings":
        nothing = np.full(areas, np.nan)
        return cls(Total(note=reason), [Total(note=reason)] * areas, nothing, nothing, nothing)

    @classmethod
    def joined(cls, parts: Sequence["Readings"]) -> "Readings":
        return replace(
            parts[0],
            totals=[total for part in parts for total in part.totals],
            sizes=np.concatenate([part.sizes for part in parts]),
            evidence=np.concatenate([part.evidence for part in parts]),
            variances=np.concatenate([part.variances for part in parts]),
        )

    def withholding(self, is_withheld: NDArray[np.bool_], reason: str) -> "Readings":
        """Their evidence still counts, so that the other areas are smoothed as before."""
        pairs = zip(self.totals, is_withheld, strict=True)
        return replace(
            self, totals=[Total(note=reason) if is_hidden else total for total, is_hidden in pairs]
        )

    @cached_property
    def values(self) -> Floats:
        return np.array([total.value for total in self.totals], dtype=float)

    @cached_property
    def spread(self) -> Spread | None:
        """None if too few areas can be compared."""
        spread = marshall(self.evidence * self.sizes, self.sizes, self.variances)
        is_possible = np.isfinite(spread.weights).sum() >= LEAST_AREAS and np.isfinite(self.whole.value)
        return spread if is_possible else None

    @cached_property
    def smoothed(self) -> Floats:
        """Each figure, drawn towards the whole's by Marshall's weight."""
        if self.spread is None:
            return np.full(len(self.totals), np.nan)
        real = self.spread.real
        kept = np.nan_to_num(
            ratio(np.asarray(real), real + self.inflation * self.spread.variances, otherwise=0)
        )
        return self.whole.value + kept * (self.values - self.whole.value)

    @cached_property
    def lone_exception(self) -> int | None:
        """The one area, if there is such, without which the others would differ no more than by chance."""
        if self.spread is None or not self.spread.is_beyond_chance:
            return None
        at = int(np.nanargmax(ratio((self.evidence - self.spread.mean) ** 2, self.spread.variances)))
        rest = replace(self, sizes=np.where(np.arange(len(self.sizes)) == at, 0, self.sizes)).spread
        return at if rest and not rest.is_beyond_chance and np.isfinite(self.values[at]) else None

    def chance_limits(self, sizes: Floats, deviations: float = Z_95) -> tuple[Floats, Floats]:
        """How far chance takes areas of these sizes from the whole, on a scale that evens out their skew."""
        assert self.spread is not None
        whole, per_unit = self.whole.value, self.inflation * np.nanmedian(self.spread.variances * self.sizes)
        reach = np.multiply.outer([-1, 1], deviations * np.sqrt(ratio(np.asarray(per_unit), sizes)) / 2)
        if self.is_percentage:
            angles = np.arcsin(np.sqrt(whole / 100)) + ratio(
                reach, np.sqrt(whole * (100 - whole)), otherwise=0
            )
            lower, upper = 100 * np.sin(np.clip(angles, 0, np.pi / 2)) ** 2
        else:
            lower, upper = np.maximum(np.sqrt(whole) + ratio(reach, np.sqrt(whole), otherwise=0), 0) ** 2
        return np.minimum(lower, whole), np.maximum(upper, whole)


def scaled_variances(whole: Total, whole_size: float, sizes: Floats) -> Floats:
    """The variance that the whole's figure would have, if it rested on only so much."""
    return ((whole.upper - whole.lower) / (2 * Z_95)) ** 2 * ratio(np.asarray(whole_size), sizes)


def totals_of(values: Floats, lower: Floats, upper: Floats, missing: str) -> list[Total]:
    rows = zip(values.tolist(), lower.tolist(), upper.tolist(), strict=True)
    return [Total(*row) if row[0] == row[0] else Total(note=missing) for row in rows]
