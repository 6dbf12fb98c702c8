"""One regression of marital fertility on some groups, and what it finds for each of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from data.analysis.cautions import coverage_changes
from data.analysis.own_children import Estimates, estimates_for
from data.analysis.regression.counting import areas_share_curves, selected_cells
from data.analysis.withholding import GuardedDataset
from data.library import Library
from data.library.groups import group_name
from data.selection import Selection
from data.selection.resolving import Resolved, resolve
from estimators.core.estimate import Estimate
from estimators.core.verdict import FEWEST_TO_JUDGE, Unstated
from estimators.core.wording import with_and
from estimators.errors import InputError
from estimators.own_children.counts import AGE_GROUPS
from estimators.own_children.variants import FIRST_AGES
from estimators.regression.cells import FEWEST_WIVES, NOT_STATED, POOLED, Cells
from estimators.regression.effects import CENSUS, GapChange, GroupModel, gap_change, is_named

VARIANT = "F"
MOST_LISTED = 12
_SHARED_CURVES = (
    "So many areas take the marriage curve of their type of place. Unless years married are known, an area "
    "that marries early seems a little more fertile than it is."
)


@dataclass(frozen=True)
class Study:
    chosen: Resolved
    censuses: tuple[Estimates, ...]
    groups: tuple[str, ...]  # With the census, if there are several.
    measure: str
    counted: Cells  # Before small values are pooled.
    omissions: tuple[str, ...] = ()

    @property
    def years(self) -> list[int]:
        return [census.chosen.year for census in self.censuses]

    @property
    def first_age(self) -> int:
        return FIRST_AGES[self.measure]

    @property
    def ages(self) -> tuple[str, ...]:
        return AGE_GROUPS[-self.counted.years.shape[1] :]

    @property
    def is_survey(self) -> bool:
        return not np.allclose(self.counted.wives, self.counted.squares)

    @property
    def is_guarded(self) -> bool:
        return isinstance(self.chosen.dataset, GuardedDataset)

    @property
    def fewest(self) -> int:
        """The wives that a value needs for figures of its own."""
        dataset = self.chosen.dataset
        return max(FEWEST_WIVES, dataset.smallest_group if isinstance(dataset, GuardedDataset) else 0)

    @property
    def too_few(self) -> str:
        return f"No figure is given for fewer than {self.fewest} wives aged {self.first_age}–49."

    @cached_property
    def cells(self) -> Cells:
        cells = self.counted
        for group in self.groups:
            cells = cells if group == CENSUS else cells.pooled(group, self.fewest)
        return cells

    @cached_property
    def model(self) -> GroupModel:
        return GroupModel(self.cells, self.groups, self.measure)

    @cached_property
    def effects(self) -> dict[str, "Effect"]:
        return {group: Effect(self, group) for group in self.groups}

    def title(self, group: str) -> str:
        return "Census" if group == CENSUS else self.chosen.dataset.group_title(group)

    def named(self, groups: Sequence[str]) -> str:
        """Such as "social class and census"."""
        return with_and(self.title(group).lower() for group in groups)

    @property
    def population(self) -> str:
        dataset = self.chosen.dataset
        within = [dataset.describe(*pair) for pair in self.chosen.groups.items()]
        return dataset.manifest.title + (": " if within else ", ") + ", ".join([*within, self.period])

    @property
    def period(self) -> str:
        return with_and(map(str, self.years))

    @property
    def cautions(self) -> list[str]:
        """Each once: those of every census, then the others after their years."""
        years: dict[str, list[str]] = {}
        for census in self.censuses:
            for text in census.cautions(VARIANT):
                years.setdefault(text, []).append(str(census.chosen.year))
        common = [text for text, of in years.items() if len(of) == len(self.censuses)]
        dated = [f"{', '.join(of)}: {text}" for text, of in years.items() if text not in common]
        has_no_curves = "area" in self.groups and any(map(areas_share_curves, self.censuses))
        coverage = coverage_changes(self.chosen) if len(self.censuses) > 1 else []
        return [*common, *dated, *coverage, *self.omissions, *([_SHARED_CURVES] if has_no_curves else [])]


@dataclass(frozen=True)
class Effect:
    """One group's figures by value: alone, which is at equal ages, and with the other groups held equal."""

    study: Study
    group: str

    @property
    def others(self) -> list[str]:
        return [group for group in self.study.groups if group != self.group]

    @cached_property
    def wives(self) -> dict[str, float]:
        """By value, in the dataset's order."""
        found = self.study.cells.sampled(self.group)
        own = (
            map(str, self.study.years)
            if self.group == CENSUS
            else self.study.chosen.dataset.labels(self.group)
        )
        order = [*filter(is_named, own), POOLED, NOT_STATED]
        return {value: found[value] for value in order if value in found}

    @property
    def unstated(self) -> Unstated:
        count, whole = self.wives.get(NOT_STATED, 0), sum(self.wives.values())
        is_withheld = self.study.is_guarded and self.is_small(NOT_STATED)
        return Unstated(0 if is_withheld else count, whole, self.study.named([self.group]))

    def is_small(self, value: str) -> bool:
        return round(self.wives.get(value, 0), 6) < self.study.fewest

    @cached_property
    def reference(self) -> str:
        """The largest value, and if possible one that is named and has births."""
        cells = self.alone.cells
        births = dict(zip(cells.values[self.group].tolist(), cells.births.sum(axis=1).tolist(), strict=True))
        return max(
            self.wives,
            key=lambda value: (
                not self.is_small(value),
                births[value] > 0,
                is_named(value),
                self.wives[value],
            ),
        )

    @cached_property
    def entanglement(self) -> str:
        """Why nothing can be said of this group with the others held equal, if that is so."""
        settles = self.study.counted.settles
        same = [other for other in self.others if settles(other, self.group) or settles(self.group, other)]
        if not same:
            return ""
        return (
            f"{self.study.title(self.group)} cannot be told apart from {self.study.named(same)}: "
            "to know the one is to know the other."
        )

    @cached_property
    def alone(self) -> GroupModel:
        study = self.study
        return GroupModel(study.cells, [self.group], study.measure) if self.others else study.model

    @cached_property
    def ratios_alone(self) -> dict[str, Estimate]:
        return self._shown(self.alone.ratios(self.group, self.reference))

    @cached_property
    def ratios(self) -> dict[str, Estimate]:
        return self._shown(self.study.model.ratios(self.group, self.reference), self.entanglement)

    @cached_property
    def totals_alone(self) -> dict[str, Estimate]:
        return self._shown(self.alone.totals(self.group))

    @cached_property
    def totals(self) -> dict[str, Estimate]:
        return self._shown(self.study.model.totals(self.group), self.entanglement)

    @cached_property
    def chance(self) -> float:
        """By likelihood ratio, with the others held equal."""
        is_withheld = self.study.is_guarded and sum(not self.is_small(value) for value in self.wives) < 2
        return np.nan if self.entanglement or is_withheld else self.study.model.chance(self.group)

    @cached_property
    def change(self) -> GapChange | None:
        """None unless censuses are pooled. Of many values, only the largest are followed."""
        if CENSUS not in self.others or self.entanglement or len(self.wives) < 2:
            return None
        fewest = max(self.study.fewest, FEWEST_TO_JUDGE)
        return gap_change(self.study.model.cells, self.group, self.reference, self.largest, fewest)

    @cached_property
    def largest(self) -> list[str]:
        """The named values, or of many those with most wives."""
        named = list(filter(is_named, self.wives))
        kept = sorted(named, key=lambda value: -self.wives[value])[:MOST_LISTED]
        return [value for value in named if value in kept]

    def _shown(self, figures: dict[str, Estimate], obstacle: str = "") -> dict[str, Estimate]:
        reason = self.study.too_few
        return {
            value: Estimate.missing(obstacle or reason)
            if obstacle or self.is_small(value)
            else figures[value]
            for value in self.wives
        }


def study_of(
    library: Library, chosen: Resolved, groups: Sequence[str], years: Sequence[int], measure: str = "tmfr25"
) -> Study:
    """Several censuses are pooled, with the census held equal. InputError if none can be estimated."""
    own = tuple(group for group in groups if group != CENSUS)
    censuses, parts, omissions = [], [], {}
    for year in years:
        whole = estimates_for(library, chosen.but(year=year))
        obstacle = whole.obstacle(VARIANT)
        cells = None if obstacle else selected_cells(library, whole, own, FIRST_AGES[measure])
        if cells is None or np.isnan(cells.births).any():
            omissions[year] = obstacle or "Its life table does not reach every age of child."
        elif not cells.wives.any():
            omissions[year] = f"It has no wives aged {FIRST_AGES[measure]}–49."
        else:
            censuses.append(whole)
            parts.append(cells)
    if not parts:
        raise InputError(f"Nothing can be held equal in {chosen.description}. {omissions[years[-1]]}")
    every = tuple(dict.fromkeys([*groups, CENSUS] if len(parts) > 1 else groups))
    left_out = tuple(f"{year} is left out. {reason}" for year, reason in omissions.items())
    return Study(chosen, tuple(censuses), every, measure, Cells.joined(parts), left_out)


def group_called(chosen: Resolved, text: str) -> str:
    name = group_name(text)
    if name in (CENSUS, "census") and name not in chosen.dataset.groups:
        return CENSUS
    if name not in chosen.dataset.groups:
        raise InputError(f"{chosen.dataset.lacks_group(text)} For the census, give 'year'.")
    return name


def regress(library: Library, selection: Selection, on: Sequence[str], years: Sequence[int | str]) -> Study:
    """For the command line and the API. By default it takes the latest year, or all if `on` has the year."""
    chosen = resolve(library, selection)
    groups = list(dict.fromkeys(group_called(chosen, text) for text in on))
    if not groups:
        raise InputError("Name at least one group to compare, such as social_class.")
    asked = sorted({resolve(library, selection.but(year=year)).year for year in years})
    by_default = chosen.dataset.years if CENSUS in groups else [chosen.year]
    study = study_of(library, chosen, groups, asked or by_default, selection.measure)
    for group in groups:
        if len(values := np.unique(study.counted.values[group])) < 2:
            raise InputError(
                f"{study.title(group)} has only one value in {study.population} ({values[0]}), so there is "
                "nothing to compare. Leave it out."
            )
    return study
