"""The one verdict on a difference: it differs, it could be chance, or we cannot tell, and why."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import Enum
from itertools import combinations

from estimators.core.differences import SIGNIFICANCE, chance_of_gap, chance_of_spread, difference
from estimators.core.estimate import Estimate
from estimators.core.wording import capitalised, counted, joined, listed, plural

FEWEST_TO_JUDGE = 20
MOSTLY_MODEL = 0.6  # Of the value: as with about 15 wives.
VERDICT_METHOD = (
    "Groups are said to differ only if Cochran's Q for them all, and then the pair's own test allowing for "
    "the "
    f"number of pairs, pass at 5%. A figure that is implausible, or rests on under {FEWEST_TO_JUDGE} wives "
    f"or "
    "mostly on a model, is not judged."
)
_GRAVE_SHARE_UNSTATED = 0.2
_MOST_REASONS = 2


class Outcome(Enum):
    DIFFERS = "Beyond chance"
    CHANCE = "Could be chance"
    CANNOT_TELL = "Cannot tell"


@dataclass(frozen=True)
class Verdict:
    outcome: Outcome
    reason: str = ""  # To follow "because".
    chance: float = math.nan  # Of so wide a gap if nothing differed, allowing for how many were looked at.

    @property
    def differs(self) -> bool:
        return self.outcome is Outcome.DIFFERS

    @property
    def is_judged(self) -> bool:
        return self.outcome is not Outcome.CANNOT_TELL

    @property
    def label(self) -> str:
        """For a table's cell."""
        return f"{self.outcome.value}: {self.reason}" if self.reason else self.outcome.value

    def sentence(self, subject: str = "the difference", is_plural: bool = False) -> str:
        """Such as "The difference could be chance."."""
        verb, because = "are" if is_plural else "is", f", because {self.reason}" if self.reason else ""
        if not self.is_judged:
            return f"We cannot tell whether {subject} {verb} more than chance{because}."
        finding = f"{verb} more than chance" if self.differs else "could be chance"
        return f"{capitalised(subject)} {finding}{because}."

    def evidence(self, subject: str = "a gap this wide") -> str:
        if math.isnan(self.chance):
            return ""
        times = round(100 * self.chance)
        often = "about once" if times == 1 else f"about {times} times"
        return (
            f"Chance alone would give {subject} {'less than once' if self.chance < 0.01 else often} in 100."
        )


def cannot_tell(*reasons: str) -> Verdict:
    more = len(reasons) - _MOST_REASONS
    others = [f"{counted(more, 'other')} cannot be judged either"] if more > 0 else []
    return Verdict(Outcome.CANNOT_TELL, ", and ".join([*reasons[:_MOST_REASONS], *others]))


def doubt_about(name: str, estimate: Estimate) -> str:
    """Why this figure can be no side of a finding, to follow "because"; empty if it can."""
    basis = estimate.basis
    if estimate.is_missing:
        return f"there is no figure for {name}"
    if basis and round(basis.count) < FEWEST_TO_JUDGE:
        return f"the figure for {name} rests on only {counted(basis.count, basis.one, basis.many)}"
    if basis and basis.model_share > MOSTLY_MODEL:
        return f"the figure for {name} comes mostly from a model"
    if estimate.flag:
        return f"the figure for {name} is hard to believe"
    if not (estimate.error or estimate.upper > estimate.lower):
        return f"the figure for {name} has no interval"
    return ""


def judge(chance: float, doubts: Iterable[str] = (), among: int = 1, of: str = "comparisons") -> Verdict:
    """From any test's p-value, where it is one of `among` that were looked at (Šidák's allowance).

    >>> judge(0.01).label, judge(0.01, among=114, of="areas").label
    ('Beyond chance', 'Could be chance: it is one of 114 areas')
    """
    if reasons := [doubt for doubt in doubts if doubt]:
        return cannot_tell(*reasons)
    if math.isnan(chance):
        return cannot_tell("there is too little to test")
    allowed = 1 - (1 - chance) ** max(among, 1)
    if allowed < SIGNIFICANCE:
        return Verdict(Outcome.DIFFERS, chance=allowed)
    return Verdict(Outcome.CHANCE, f"it is one of {among:,} {of}" if chance < SIGNIFICANCE else "", allowed)


@dataclass(frozen=True)
class Pair:
    first: str
    second: str
    gap: Estimate  # The first less the second.
    verdict: Verdict


def compare_pair(sides: Mapping[str, Estimate], among: int = 1, of: str = "comparisons") -> Pair:
    """Two figures from people who have no one in common. Set a part against the rest, never the whole."""
    (first, one), (second, other) = sides.items()
    gap = difference(one, other)
    doubts = [doubt_about(name, estimate) for name, estimate in sides.items()]
    return Pair(first, second, gap, judge(chance_of_gap(gap), doubts, among, of))


@dataclass(frozen=True)
class Contrasts:
    """Whether any of some groups differ, and which."""

    estimates: Mapping[str, Estimate]
    verdict: Verdict
    pairs: tuple[Pair, ...]  # Of those with a figure: the higher first, or of censuses the later.
    set_aside: Mapping[str, str]  # Those that have a figure but cannot be judged, and why.

    @property
    def judged(self) -> list[str]:
        return [name for name, one in self.estimates.items() if one.is_known and name not in self.set_aside]

    @property
    def clearest(self) -> Pair | None:
        """Of the pairs that differ, the one whose interval lies furthest from zero."""
        real = [pair for pair in self.pairs if pair.verdict.differs]
        return max(real, key=lambda pair: max(pair.gap.lower, -pair.gap.upper), default=None)

    def pair(self, one: str, other: str) -> Pair | None:
        return next((pair for pair in self.pairs if {pair.first, pair.second} == {one, other}), None)

    @property
    def evidence(self) -> str:
        return self.verdict.evidence("gaps this wide" if len(self.judged) > 2 else "a gap this wide")

    def sentence(self, noun: str = "difference") -> str:
        """The verdict on them all, and on whom it is silent."""
        is_plural = len(self.judged if self.verdict.is_judged else self.estimates) > 2
        verdict = self.verdict.sentence(f"the {noun}s" if is_plural else f"the {noun}", is_plural)
        return joined(verdict, self.not_judged)

    @property
    def not_judged(self) -> str:
        if not self.set_aside or not self.verdict.is_judged:
            return ""
        reasons = list(self.set_aside.values())
        why = reasons[0] if len(reasons) == 1 else "their figures are too uncertain"
        return f"We cannot tell for {listed(list(self.set_aside), 4)}, because {why}."


def contrast(
    estimates: Mapping[str, Estimate], in_order: bool = False, chance: float | None = None
) -> Contrasts:
    """Test first whether any differ, so that the widest of many gaps is not taken for a finding.

    Censuses are `in_order`. Give the `chance` of that first test where there is a better one than Cochran's.
    """
    doubts = {name: doubt for name, one in estimates.items() if (doubt := doubt_about(name, one))}
    judged = [one for name, one in estimates.items() if name not in doubts]
    if len(judged) < 2:
        verdict = cannot_tell(*doubts.values() or ["there is nothing to compare"])
    else:
        verdict = judge(chance_of_spread(judged) if chance is None else chance)

    known = [name for name, one in estimates.items() if one.is_known]
    falling = known[::-1] if in_order else sorted(known, key=lambda name: -estimates[name].value)
    # Once some are known to differ, at most this many pairs can still be equal (Shaffer 1986).
    still_equal = math.comb(max(len(judged) - 1, 2), 2)
    tested, pairs = [name for name in known if name not in doubts], []
    for first, second in combinations(falling, 2):
        # From first to last is the one question that is asked of every series.
        is_whole_span = in_order and [second, first] == tested[:1] + tested[-1:]
        sides = {first: estimates[first], second: estimates[second]}
        pair = compare_pair(sides, 1 if is_whole_span else still_equal)
        if pair.verdict.is_judged and not (verdict.differs and pair.verdict.differs):
            pair = Pair(first, second, pair.gap, _by_chance(pair, math.comb(len(judged), 2)))
        pairs.append(pair)
    return Contrasts(
        estimates, verdict, tuple(pairs), {name: doubts[name] for name in known if name in doubts}
    )


def _by_chance(pair: Pair, pairs: int) -> Verdict:
    if not pair.gap.excludes_zero:
        return Verdict(Outcome.CHANCE)
    return Verdict(
        Outcome.CHANCE, f"it is one of {pairs:,} comparisons" if pairs > 1 else "the counts are small"
    )


@dataclass(frozen=True)
class Unstated:
    """Those who have no value for the group that is compared, and so are on no side."""

    count: float
    among: float
    group: str  # Such as "religion".
    one: str = "wife"
    many: str = "wives"

    @property
    def is_grave(self) -> bool:
        return self.count > _GRAVE_SHARE_UNSTATED * self.among

    @property
    def sentence(self) -> str:
        if not round(self.count):
            return ""
        whole, verb = counted(self.among, self.one, self.many), plural(self.count, "has", "have")
        return f"{self.count:,.0f} of {whole} {verb} no {self.group} recorded."

    def around(self, finding: str) -> tuple[str, str]:
        """A headline, which they lead if they are over a fifth, and what is left to say beneath it."""
        return (joined(self.sentence, finding), "") if self.is_grave else (finding, self.sentence)
