"""Children born and dead at each length of marriage, in bands that are pooled until none is thin."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from data.analysis.families.children_ever_born import AGE_GROUPS, LARGEST_FAMILY
from data.analysis.families.group import FamilyGroup
from data.analysis.withholding import FEW_PEOPLE, few_people
from estimators.cohorts.progression import at_least, parity_progression, progression_limits
from estimators.core.arrays import sum_into
from estimators.core.estimate import Estimate
from estimators.families.answers import BAND, FEWEST_IN_BAND, Answers, pooled_bands
from estimators.own_children.counts import Weighted

ALL_BRIDES = ""
_FEWEST_FOR_SHARE = 5


def _of_brides(answers: Answers, brides: str) -> Answers:
    if brides == ALL_BRIDES:
        return answers
    group = np.searchsorted(list(AGE_GROUPS.values()), answers.marriage_age)
    return answers.where(group == list(AGE_GROUPS).index(brides))


@dataclass(frozen=True)
class Band:
    """The wives of a group who married at some ages, and have been married for some years."""

    group: FamilyGroup
    brides: str
    shortest: int
    longest: float

    def of(self, group: FamilyGroup, brides: str) -> "Band":
        return replace(self, group=group, brides=brides)

    def _among(self, answers: Answers) -> Answers:
        return _of_brides(answers.married_for(self.shortest, self.longest), self.brides)

    @cached_property
    def _born(self) -> Answers:
        return self._among(self.group.born)

    @property
    def name(self) -> str:
        return f"{self.shortest}–{self.longest}" if np.isfinite(self.longest) else f"{self.shortest} or more"

    @property
    def middle(self) -> float:
        return (self.shortest + self.longest) / 2 if np.isfinite(self.longest) else self.shortest + BAND

    @property
    def wives(self) -> float:
        return float(self._born.n.sum())

    @property
    def is_thin(self) -> bool:
        return round(self._born.sampled) < FEWEST_IN_BAND

    def figure(self, name: str) -> Estimate:
        if name == "children_dead":
            return self.group.figure_from(name, self._among(self.group.dead))
        return self.group.figure_from(name, self._born.with_no_events if name == "childless" else self._born)

    @cached_property
    def by_size(self) -> Weighted:
        """The wives with 0, 1... `LARGEST_FAMILY` or more children."""
        sizes = np.minimum(self._born.events, LARGEST_FAMILY).astype(int)
        return Weighted(
            *(sum_into(sizes, sums, LARGEST_FAMILY + 1) for sums in (self._born.n, self._born.squares))
        )

    def progression(self, steps: int) -> list[Estimate]:
        """The share going on from 0, 1, 2... children, as far as there are enough wives."""
        sizes, mean = self.by_size, self.figure("children_born")
        if (
            mean.is_missing
            or few_people(self.group.chosen.dataset, [*sizes.n[:steps], sizes.n[steps:].sum()]).any()
        ):
            return [Estimate.missing(mean.note if mean.is_missing else FEW_PEOPLE)] * steps
        figures = np.transpose([parity_progression(sizes.n), *progression_limits(sizes.n, sizes.squares)])
        is_enough = at_least(sizes.n) ** 2 >= _FEWEST_FOR_SHARE * np.maximum(at_least(sizes.squares), 1e-300)
        return [
            Estimate(*row).noting(mean.note) if enough else Estimate.missing("Too few wives had so many.")
            for row, enough in zip(figures[:steps].tolist(), is_enough, strict=False)
        ]


def bands_of(group: FamilyGroup, brides: str) -> list[Band]:
    """Empty if too few of one age at marriage answered to fill a band."""
    answers = _of_brides(group.born, brides)
    if brides != ALL_BRIDES and round(answers.sampled) < FEWEST_IN_BAND:
        return []
    return [Band(group, brides, *years) for years in pooled_bands(answers)]


def commonest_brides(group: FamilyGroup) -> str:
    return max(AGE_GROUPS, key=lambda brides: _of_brides(group.born, brides).n.sum())
