"""Is the difference real? The gaps between compared groups, and the sentence that sums them up."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import TYPE_CHECKING

from data.analysis.cautions import FEW_WIVES
from data.analysis.comparison import Comparison, Series, compare, groups_of, why_not_by
from data.analysis.marital.sentences import more_or_fewer
from data.analysis.own_children import standard_of
from data.library import Library
from data.library.groups import group_name
from data.selection import Selection
from data.selection.resolving import resolve
from estimators.errors import InputError
from estimators.own_children.differences import Spread, difference, excludes_zero, spread
from estimators.own_children.results import Total

if TYPE_CHECKING:
    import pandas as pd

COMPARE_COLUMNS = (
    *("dataset", "year", "by", "variant", "measure", "group", "other", "value", "other_value"),
    *("difference", "lower", "upper", "is_real", "p_any", "finding", "note"),
)


@dataclass(frozen=True)
class Gap:
    first: Series
    second: Series
    total: Total  # The first less the second.
    is_real: bool  # Its interval excludes zero, and the groups as a whole differ by more than chance.
    is_judged: bool

    @property
    def verdict(self) -> str:
        if not self.is_judged:
            return "Too few to tell"
        return "Beyond chance" if self.is_real else "Could be chance"


@dataclass(frozen=True)
class Differences:
    measure: str
    gaps: tuple[Gap, ...]  # Every pair: the higher first, or for years the later.
    spread: Spread | None  # None unless two groups can be judged.
    clearest: Gap | None  # Of the real ones.
    sentence: str

    @property
    def evidence(self) -> str:
        if self.spread is None:
            return ""
        chance = self.spread.chance
        times = round(100 * chance)
        often = "less than once" if chance < 0.01 else "about once" if times == 1 else f"about {times} times"
        gaps = "gaps" if len(self.gaps) > 1 else "a gap"
        return f"Chance alone would give {gaps} this wide {often} in 100."


def _is_plural(label: str) -> bool:
    """Such as "Farmers" or "Labourers and servants", but not "3 Miners" or "Business"."""
    return bool(re.fullmatch(r"[A-Z][a-z -]*[a-rt-z]s", label))


def can_be_judged(series: Series, measure: str) -> bool:
    """False for a guess with no births behind it, or a freak of small numbers: neither may make a finding."""
    total, is_small = series.result.totals[measure], series.estimates.counted(series.variant) < FEW_WIVES
    return total.value > 0 and bool(series.result.five_year.births.any()) and not (total.flag and is_small)


def _claim(gap: Gap, by: str) -> str:
    first, second = gap.first.label, gap.second.label
    who = "women" if gap.first.variant == "overall" else "marriages"
    if by in ("year", "area"):
        subject, other = f"{who.capitalize()} in {first}", f"those in {second}"
    elif by == "social_class" and _is_plural(first) and _is_plural(second):
        subject, other = f"{first}' {who}", f"{second.lower()}'"
    else:
        title = gap.first.estimates.chosen.dataset.group_title(by).lower()
        subject, other = f"{who.capitalize()} with {title} “{first}”", f"those with “{second}”"
    return f"{subject} had {more_or_fewer(gap.total, other)}."


def differences(series: Sequence[Series], by: str, measure: str = "") -> Differences:
    """Between groups with no one in common, all by one variant. The measure is TMFR25, or TFR, by default."""
    measure = measure if measure in series[0].result.totals else series[0].measure
    totals = {one.label: one.result.totals[measure] for one in series}
    judged = [one.label for one in series if can_be_judged(one, measure)]
    test = spread([totals[label] for label in judged])
    known = [one for one in series if totals[one.label].value == totals[one.label].value]
    falling = known[::-1] if by == "year" else sorted(known, key=lambda one: -totals[one.label].value)
    gaps = []
    for first, second in combinations(falling, 2):
        total = difference(totals[first.label], totals[second.label])
        is_judged = first.label in judged and second.label in judged
        is_real = is_judged and bool(test and test.is_real) and excludes_zero(total)
        gaps.append(Gap(first, second, total, is_real, is_judged))
    real = [gap for gap in gaps if gap.is_real]
    clearest = max(real, key=lambda gap: max(gap.total.lower, -gap.total.upper), default=None)

    if clearest:
        sentence = _claim(clearest, by)
    elif test is None and gaps:
        sentence = "These groups are too small to tell apart: the differences could be chance."
    elif test is None:
        only = f"only {known[0].label} has a figure" if known else "no group has a figure"
        sentence = f"There is nothing to compare: {only}."
    elif test.is_real:
        sentence = "These groups differ by more than chance, but no one pair stands out."
    else:
        sentence = (
            "These differences could be chance." if len(gaps) > 1 else "This difference could be chance."
        )
    return Differences(measure, tuple(gaps), test, clearest, sentence)


def compare_groups(library: Library, selection: Selection) -> tuple[Comparison, Differences]:
    """For the command line and the API: what cannot be compared as it was asked for raises InputError."""
    chosen, by = resolve(library, selection), group_name(selection.compare)
    standard_of(library, chosen)
    if reason := why_not_by(chosen, by):
        raise InputError(f"{reason} To compare censuses, give 'year'.")
    if len(selection.variant) > 1:
        raise InputError("Groups are compared by one variant at a time. Name one, or none for F.")
    labels = [str(label) for label in groups_of(chosen, by)]
    known = {label.casefold() for label in labels}
    if unknown := [text for text in selection.among if text.strip().casefold() not in known]:
        raise InputError(f"There is no '{unknown[0][:60]}' to compare; there are {', '.join(labels[:20])}.")
    comparison = compare(library, chosen)
    if selection.variant not in ((), (comparison.focus.variant,)):
        (name,) = selection.variant
        reason = replace(comparison.focus, variant=name).total.note
        raise InputError(f"Variant {name} gives no total for these groups. {reason} Leave it out, to use F.")
    found = differences(comparison.series, by, selection.measure)
    if not found.gaps:
        raise InputError(" ".join([found.sentence, *comparison.omissions]))
    return comparison, found


def cautions_of(series: Sequence[Series], measure: str = "") -> list[str]:
    """Each once: those that hold for all, then the others after the names of their groups."""
    names: dict[str, list[str]] = {}
    for one in series:
        flag = one.result.totals.get(measure, one.total).flag
        for text in filter(None, [flag, *one.estimates.cautions(one.variant)]):
            names.setdefault(text, []).append(one.label)
    common = [text for text, of in names.items() if len(of) == len(series)]
    return [*common, *(f"{', '.join(of)}: {text}" for text, of in names.items() if text not in common)]


def tidy_differences(comparison: Comparison, found: Differences) -> "pd.DataFrame":
    """One row for each pair of groups."""
    import pandas as pd

    chosen, by = comparison.focus.estimates.chosen, comparison.by
    common = (chosen.dataset.name, None if by == "year" else chosen.year, by, comparison.focus.variant)
    rows = []
    for gap in found.gaps:
        pair = (gap.first, gap.second)
        values = [one.result.totals[found.measure].value for one in pair]
        figures = (*values, gap.total.value, gap.total.lower, gap.total.upper)
        verdict = (gap.is_real, found.spread and found.spread.chance, found.sentence)
        note = " ".join(cautions_of(pair, found.measure))
        rows.append((*common, found.measure, *(one.label for one in pair), *figures, *verdict, note))
    return pd.DataFrame(rows, columns=list(COMPARE_COLUMNS))
