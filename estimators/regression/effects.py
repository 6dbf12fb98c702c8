"""Groups' marital fertility at equal ages, with other groups held equal.

births ~ Poisson(years at risk x exp(age group + one term for each group's value))
"""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from functools import cached_property

import numpy as np

from estimators.core.arrays import ratio
from estimators.core.differences import chance_of_gap
from estimators.core.estimate import Basis, Estimate
from estimators.core.intervals import Z_95
from estimators.core.verdict import Contrasts, Verdict, cannot_tell, contrast, judge
from estimators.own_children.notes import HUTTERITE_TOTALS
from estimators.regression.cells import NOT_STATED, POOLED, Cells
from estimators.regression.poisson import PoissonModel

CENSUS = "year"
_WIDEST_INTERVAL = 50  # Its upper end over its lower.
_TOO_UNCERTAIN = "Too few births, or too little overlap with what is held equal, to give a figure."
_TOO_HIGH = "Above the Hutterites' total, about the highest on record: suspect chance or the data."
LEAST_SHARE = 0.2  # Of a gap: a smaller move is not worth a sentence.


def is_named(value: str) -> bool:
    return value not in (NOT_STATED, POOLED)


def _sound(figure: Estimate) -> Estimate:
    return Estimate.missing(_TOO_UNCERTAIN) if figure.upper > _WIDEST_INTERVAL * figure.lower else figure


class GroupModel:
    """The model of age and of these groups."""

    def __init__(self, cells: Cells, groups: Sequence[str], measure: str = "tmfr25") -> None:
        self.cells = cells.merged(groups)
        self.measure = measure

    @cached_property
    def _model(self) -> PoissonModel:
        return self.cells.model(self.cells.values)

    def ratios(self, group: str, reference: str) -> dict[str, Estimate]:
        return {value: _sound(found) for value, found in self._model.ratios(group, reference).items()}

    def totals(self, group: str) -> dict[str, Estimate]:
        """The TMFR that everyone would have if given each value, their other groups left as they are."""
        years, wives = self.cells.years, self.cells.sampled(group)
        if not years.sum(axis=0).all():
            return dict.fromkeys(
                wives, Estimate.missing("No wife lived through some ages, so there is no total.")
            )
        totals = self._model.adjusted(group, 5 * ratio(years, years.sum(axis=0)).ravel())
        for value, total in totals.items():
            flag = _TOO_HIGH if _sound(total).value > HUTTERITE_TOTALS[self.measure] else ""
            totals[value] = replace(_sound(total), basis=Basis(wives[value])).flagged(flag)
        return totals

    def chance(self, group: str, among: Collection[str] | None = None) -> float:
        """By likelihood ratio, that of gaps so wide if these values, by default all, did not differ."""
        if among is None:
            return self._model.test(group).chance
        values = self.cells.values[group]
        alike = np.where(np.isin(values, list(among)), "", values)
        return self._model.test_against(self.cells.model(self.cells.values | {group: alike})).chance

    def contrasts(self, group: str, totals: dict[str, Estimate]) -> Contrasts:
        """Among some of the group's totals."""
        judged = contrast(totals).judged
        return contrast(totals, group == CENSUS, self.chance(group, judged) if len(judged) > 1 else None)


class Share(Enum):
    """How much of a gap the groups held equal account for."""

    MOST = "most"
    PART = "part"
    HIDDEN = "hidden"  # The gap is wider with them held equal.
    UNCLEAR = "unclear"  # It moves little, or by no more than chance.


def share_accounted(alone: Estimate, held: Estimate, among: int = 1) -> Share:
    """From one pair's ratio, alone and held equal. `among` is how many groups were tried in turn.

    Holding equal a group that overlaps the compared one makes the ratio noisy, so it may halve by chance.
    The move is therefore tested: its variance is the difference of the two variances (Hausman's test).
    """
    if not (alone.has_interval and held.has_interval) or alone.value == 1:
        return Share.UNCLEAR
    before, after = (math.log(one.upper / one.lower) / (2 * Z_95) for one in (alone, held))
    # The two variances are estimates, so their difference may be zero or less.
    margin = Z_95 * math.sqrt(max(after**2 - before**2, before**2 / 16))
    move = math.log(alone.value / held.value)
    share = move / math.log(alone.value)
    is_real = judge(chance_of_gap(Estimate(move, move - margin, move + margin)), among=among).differs
    if not is_real or abs(share) < LEAST_SHARE:
        return Share.UNCLEAR
    if share < 0:
        return Share.HIDDEN
    return Share.MOST if share > 0.5 else Share.PART


@dataclass(frozen=True)
class GapChange:
    """Whether a group's gaps changed between censuses."""

    ratios: dict[str, dict[str, Estimate]]  # By value and census: to the reference in that census.
    verdicts: dict[str, Verdict]  # By value.
    verdict: Verdict


def gap_change(cells: Cells, group: str, reference: str, values: Sequence[str], fewest: int) -> GapChange:
    """Census by group. `cells` are merged by every group that is held equal, and by census.

    A census where either side has under `fewest` wives gives no ratio and has no part in a test.
    """
    own, census = cells.values[group], cells.values[CENSUS]
    years = np.unique(census).tolist()
    dated = census + ":" + own
    wives = replace(cells, values={group: dated}).sampled(group)
    crossed = np.where(own == reference, "", dated)
    full = cells.model(cells.values | {group: crossed})
    found = full.ratios(group, "")

    def figure(value: str, year: str) -> Estimate:
        if min(wives.get(f"{year}:{side}", 0) for side in (value, reference)) < fewest:
            return Estimate.missing(f"One side has under {fewest} wives in this census.")
        return _sound(found[f"{year}:{value}"])

    ratios = {value: {year: figure(value, year) for year in years} for value in values if value != reference}
    known = {value: [year for year in years if ratios[value][year].is_known] for value in ratios}
    tested = [value for value in ratios if len(known[value]) > 1]

    def chance(steady: Sequence[str]) -> float:
        keys = [f"{year}:{value}" for value in steady for year in known[value]]
        simpler = np.where(np.isin(crossed, keys), ":" + own, crossed)
        return full.test_against(cells.model(cells.values | {group: simpler})).chance

    too_few = cannot_tell("no two censuses have enough wives on both sides")
    verdict = judge(chance(tested)) if tested else too_few
    verdicts = {
        value: judge(chance([value]), among=len(tested), of="gaps") if value in tested else too_few
        for value in ratios
    }
    if not verdict.differs:  # As with pairs, no one value stands out unless the test of them all passes.
        verdicts = {value: verdict if own.differs else own for value, own in verdicts.items()}
    return GapChange(ratios, verdicts, verdict)
