"""Wives' births and years at risk, by age and by any groups."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from estimators.core.arrays import Floats, ratio
from estimators.regression.poisson import PoissonModel, fit

NOT_STATED = "Not stated"
POOLED = "Others, pooled"
FEWEST_WIVES = 10
_AGE = "(age)"  # No group can have this name.


@dataclass(frozen=True)
class Cells:
    """A row for each crossing of the groups, and a column for each five-year age group."""

    values: dict[str, NDArray[np.str_]]  # Each row's value of each group.
    wives: Floats  # By age at the census. The rest are by age at the birth.
    squares: Floats  # Of the wives' weights.
    children: Floats
    births: Floats
    years: Floats
    one_child: Floats  # [row]: the births that a counted child stands for, through mortality and weights.

    @classmethod
    def joined(cls, parts: Sequence["Cells"]) -> "Cells":
        values = {group: np.concatenate([part.values[group] for part in parts]) for group in parts[0].values}
        names = [field.name for field in fields(cls)[1:]]
        return cls(values, *(np.concatenate([getattr(part, name) for part in parts]) for name in names))

    def among(self, picked: Mapping[str, str], groups: Sequence[str]) -> "Cells":
        """The rows that have the `picked` values, known by their `groups` alone."""
        rows = np.ones(len(self.wives), dtype=bool)
        for group, value in picked.items():
            rows &= self.values[group] == value
        figures = (getattr(self, field.name)[rows] for field in fields(self)[1:])
        return Cells({group: self.values[group][rows] for group in groups}, *figures)

    def merged(self, groups: Sequence[str]) -> "Cells":
        """Added up over the other groups."""
        crossing = np.zeros(len(self.wives), dtype=int)
        for group in groups:
            distinct, codes = np.unique(self.values[group], return_inverse=True)
            crossing = np.unique(crossing * len(distinct) + codes, return_inverse=True)[1]
        _, examples, rows = np.unique(crossing, return_index=True, return_inverse=True)

        def added(figures: Floats) -> Floats:
            return np.column_stack([np.bincount(rows, column) for column in figures.T])

        years = added(self.years)
        return Cells(
            {group: self.values[group][examples] for group in groups},
            added(self.wives),
            added(self.squares),
            added(self.children),
            added(self.births),
            years,
            ratio(added(self.years * self.one_child[:, None]).sum(axis=1), years.sum(axis=1), otherwise=1),
        )

    def sampled(self, group: str) -> dict[str, float]:
        """The wives with each value. Of a survey, the size of a full count that would be as sure."""
        each = self.merged([group])
        sizes = ratio(each.wives.sum(axis=1) ** 2, each.squares.sum(axis=1), otherwise=0)
        return dict(zip(each.values[group].tolist(), sizes.tolist(), strict=True))

    def pooled(self, group: str, fewest: float) -> "Cells":
        """With one value in place of all those that have too few wives."""
        small = [
            value
            for value, wives in self.sampled(group).items()
            if round(wives, 6) < fewest and value != NOT_STATED
        ]
        if len(small) < 2:
            return self
        values = np.where(np.isin(self.values[group], small), POOLED, self.values[group])
        return replace(self, values=self.values | {group: values})

    def settles(self, group: str, other: str) -> bool:
        """Whether a wife's value of one group tells her value of the other, as a parish tells its county."""
        stated = (self.values[group] != NOT_STATED) & (self.values[other] != NOT_STATED)
        pairs = set(
            zip(self.values[group][stated].tolist(), self.values[other][stated].tolist(), strict=True)
        )
        return len(pairs) == len({own for own, _ in pairs}) and len({theirs for _, theirs in pairs}) > 1

    def model(self, factors: Mapping[str, ArrayLike]) -> PoissonModel:
        """Of age and of factors that give each row's value. It is Poisson in the children counted."""
        rows, ages = self.years.shape
        columns = {name: np.repeat(values, ages) for name, values in factors.items()}
        return fit(
            (self.births / self.one_child[:, None]).ravel(),
            (self.years / self.one_child[:, None]).ravel(),
            {_AGE: np.tile(np.arange(ages), rows), **columns},
        )
