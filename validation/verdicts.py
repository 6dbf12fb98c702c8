"""How often each sentence states a finding: where nothing differs, and where something does."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import pyarrow as pa

from components.pages.assumptions.ages import heaping_answer
from components.pages.assumptions.mortality import mortality_in_words
from components.pages.cohorts.boom import timing_in_words
from components.pages.trends.marriage import split_blocks
from components.pages.trends.populations import Side
from components.shell.address import Address
from data.analysis.assumptions.child_mortality import GroupMortality, MortalityByGroup
from data.analysis.assumptions.quality import heaping_of
from data.analysis.comparison import Compared, compare
from data.analysis.marital.context import context_of, pinned_context
from data.analysis.marital.differences import differences
from data.analysis.own_children import Estimates
from data.mortality import surviving_children
from estimators.cohorts.timing import timing_of_peak
from estimators.core.wording import joined
from estimators.own_children.counts import AGES, Weighted
from estimators.trends.four_populations import four_populations
from validation.parishes import Parishes, simulated_parishes, world_with

WIVES = 120
_ODD_SHARE = 0.1
_FINDING = re.compile(
    r"more than chance|more children|\brose\b|\bfell\b|clear part is|were rounded|families larger"
)
_WITHHELD = re.compile(r"We cannot tell (whether|for)[^.]*(\.\d[^.]*)*\.")


def states_a_finding(text: str) -> bool:
    return bool(_FINDING.search(_WITHHELD.sub("", text)))


def _with_odd_parishes(records: pa.Table, odd: int) -> pa.Table:
    """The first `odd` parishes have half the young children, and report many more who died."""
    frame, rng = records.to_pandas(), np.random.default_rng(0)
    is_odd = frame["area"].str.removeprefix("Parish ").astype(int) < odd
    frame.loc[is_odd, "children_born"] += frame.loc[is_odd, "children_born"] // 2
    is_dropped = is_odd & (frame["age"] < 5) & (rng.random(len(frame)) < 0.5)
    return pa.Table.from_pandas(frame[~is_dropped], records.schema, preserve_index=False)


@dataclass(frozen=True)
class Worlds:
    """Parishes drawn from one population, and a few odd ones. Each trial gives what a page would say."""

    parishes: Parishes
    rng: np.random.Generator

    @classmethod
    def simulate(cls, count: int, folder: Path, seed: int = 1) -> "Worlds":
        odd = round(_ODD_SHARE * count)
        made = simulated_parishes(
            world_with(), WIVES, count, seed, folder, lambda rows: _with_odd_parishes(rows, odd)
        )
        in_order = sorted(made.each, key=lambda one: int(one.chosen.group("area").split()[-1]))
        # On the curve, where there is most noise to allow for.
        return cls(replace(made, each=in_order).on_the_curve(), np.random.default_rng(seed))

    def _draw(self, count: int, differs: bool) -> list[Estimates]:
        """So many parishes, of which the last is odd if something `differs`."""
        each, odd = self.parishes.each, round(_ODD_SHARE * len(self.parishes.each))
        drawn = [each[at] for at in self.rng.choice(range(odd, len(each)), count, replace=False)]
        return [*drawn[:-1], each[int(self.rng.integers(odd))]] if differs else drawn

    def _compared(self, count: int, by: str, variant: str, differs: bool) -> str:
        series = [Compared(str(1800 + at), one, variant) for at, one in enumerate(self._draw(count, differs))]
        found = differences(series, by)
        return joined(found.headline, found.remarks)

    def _classes(self, differs: bool) -> str:
        """They share their parish's marriage curve. For a difference, one is taken from an odd parish."""
        own, other = (
            compare(self.parishes.library, one.chosen.but(compare="social_class")).series
            for one in self._draw(2, differs)
        )
        return differences([*own[:-1], other[-1]] if differs else own, "social_class").headline

    def _the_rest(self, differs: bool) -> str:
        (parish,) = self._draw(1, differs)
        context = context_of(self.parishes.library, Compared("F", parish, "F"))
        return context.verdict.sentence() if context else ""

    def _pinned(self, differs: bool) -> str:
        context = pinned_context(*(Compared("F", one, "F") for one in self._draw(2, differs)))
        return context.verdict.sentence() if context else ""

    def _split(self, differs: bool) -> str:
        pair = enumerate(self._draw(2, differs))
        sides = [
            Side(one.chosen.description, one, four_populations(one.population, seed)) for seed, one in pair
        ]
        return split_blocks(sides, "tmfr25")[0].subtitle

    @cached_property
    def _mortality(self) -> tuple[MortalityByGroup, dict[str, GroupMortality]]:
        first = self.parishes.each[0]
        everyone = first.chosen.but(area="", mortality="census")
        whole, found = (
            surviving_children.child_mortality(everyone),
            surviving_children.child_mortality_by(everyone, "area"),
        )
        assert whole
        totals = {one.chosen.group("area"): one.total("F", "tmfr25") for one in self.parishes.each}
        groups = {area: GroupMortality(area, found[area], total, total) for area, total in totals.items()}
        return MortalityByGroup(first, whole, "F", []), groups

    def _child_deaths(self, differs: bool) -> str:
        whole, groups = self._mortality
        drawn = [groups[one.chosen.group("area")] for one in self._draw(4, differs)]
        return mortality_in_words(replace(whole, groups=drawn))

    def _rounded_ages(self, differs: bool) -> str:
        ages = self.rng.choice(np.arange(15, 75), 600, p=(shares := np.linspace(2, 1, 60)) / shares.sum())
        if differs:
            ages = np.where(self.rng.random(len(ages)) < 0.2, 5 * np.round(ages / 5).astype(int), ages)
        people = np.bincount(ages, minlength=AGES)[None].astype(float)
        return heaping_answer(
            self.parishes.each[0].chosen, {"Women": heaping_of(Weighted(people, people), 0)}
        ).subtitle

    def _births(self, differs: bool, query: str, row: str, count: int) -> str:
        """Places or periods of uneven size, some with no birth outside marriage. The first may be odd."""
        births = [400, *np.round(10 ** self.rng.uniform(1.3, 3, count - 1)).astype(int)]
        outside = self.rng.binomial(births, [0.15 if differs else 0.05, *[0.05] * (count - 1)])
        rows = [
            row.format(at=at, year=1801 + at, births=births[at], outside=outside[at]) for at in range(count)
        ]
        table = "%0A".join(["place,year,births,illegitimate,married women,unmarried women", *rows])
        answer = (
            Address.parse(f"/illegitimacy?{query}#births_table={table}").view(self.parishes.library).answer
        )
        return joined(answer.title, answer.subtitle) if answer else ""

    def _boom(self, differs: bool) -> str:
        """Forty finished cohorts of 2,000 marriages. One year's extra births are early, or else added."""
        rates = np.tile(300 * 0.7 ** np.arange(12), (40, 1))
        for lag in range(11):
            extra = 0.5 * rates[0, lag + 1]
            rates[20 - lag, lag] += extra
            rates[20 - lag, lag + 1] -= 0 if differs else extra
        return timing_in_words(timing_of_peak(self.rng.poisson(2 * rates) / 2, 20))

    def trials(self) -> dict[str, Callable[[bool], str]]:
        def first(text: str) -> str:
            return text.partition(". ")[0]

        return {
            "Two groups": lambda differs: self._compared(2, "area", "F", differs),
            "Eight groups": lambda differs: self._compared(8, "area", "F", differs),
            "Four classes of one parish": self._classes,
            "A parish against the rest": self._the_rest,
            "A pinned selection": self._pinned,
            "Three censuses, TFR": lambda differs: self._compared(3, "year", "overall", differs),
            "Six censuses, TMFR25": lambda differs: self._compared(6, "year", "F", differs),
            "A difference in TFR": lambda differs: first(self._split(differs)),
            "Its parts": lambda differs: (
                self._split(differs).partition(". ")[2].partition("The parts count")[0]
            ),
            "Child deaths by group": lambda differs: first(self._child_deaths(differs)),
            "Rounded ages": self._rounded_ages,
            "Illegitimacy by place": lambda differs: self._births(
                differs, "tab=own", "P{at},,{births},{outside},,", 6
            ),
            "One place against the others": lambda differs: self._births(
                differs, "place=P0", "P{at},,{births},{outside},9000,9000", 6
            ),
            "Illegitimacy over time": lambda differs: self._births(
                differs, "tab=series", "P,{year},{births},{outside},,", 4
            ),
            "A boom made families larger": self._boom,
        }


def share_of_findings(trial: Callable[[bool], str], differs: bool, draws: int) -> float:
    return float(np.mean([states_a_finding(trial(differs)) for _ in range(draws)]))
