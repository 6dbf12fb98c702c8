"""What holding other groups equal does to one group's gaps, in words."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from data.analysis.comparison import Comparison, groups_of
from data.analysis.marital.differences import compare_groups
from data.analysis.marital.sentences import gap_in_words, more_or_fewer
from data.analysis.regression.study import MOST_LISTED, VARIANT, Effect, group_called, study_of
from data.library import Library
from data.selection import Selection
from data.selection.resolving import Resolved, resolve
from estimators.core.estimate import Estimate
from estimators.core.verdict import Contrasts, Pair, judge
from estimators.core.wording import capitalised, fitting_format, joined, number_text, with_and
from estimators.errors import InputError
from estimators.regression.effects import CENSUS, LEAST_SHARE, GroupModel, Share, is_named, share_accounted


@dataclass(frozen=True)
class Explanation:
    effect: Effect
    shown: Sequence[str]  # The values that are compared.

    def _contrasts(self, model: GroupModel, totals: dict[str, Estimate]) -> Contrasts:
        pooled = Estimate.missing(self.effect.study.too_few)
        return model.contrasts(self.effect.group, {value: totals.get(value, pooled) for value in self.shown})

    @cached_property
    def alone(self) -> Contrasts:
        return self._contrasts(self.effect.alone, self.effect.totals_alone)

    @cached_property
    def held(self) -> Contrasts:
        return self._contrasts(self.effect.study.model, self.effect.totals)

    @cached_property
    def pair(self) -> Pair | None:
        """The one to speak of: the clearest alone, or else held equal, or else the largest two."""
        if (clearest := self.alone.clearest) and (pair := self.held.pair(clearest.first, clearest.second)):
            return pair if pair.verdict.is_judged else self.held.clearest
        largest = sorted(self.held.judged, key=lambda value: -self.effect.wives[value])
        return self.held.clearest or (self.held.pair(*largest[:2]) if len(largest) > 1 else None)

    @property
    def holding(self) -> str:
        effect = self.effect
        return f"with {effect.study.named(effect.others)} held equal" if effect.others else ""

    def share(self, first: str, second: str, among: int = 1) -> Share:
        effect = self.effect
        alone, held = (
            model.ratios(effect.group, second)[first] for model in (effect.alone, effect.study.model)
        )
        return share_accounted(alone, held, among)

    @cached_property
    def words(self) -> tuple[str, str]:
        """The finding, and what to say beneath it."""
        finding, rest = self._finding()
        headline, unstated = self.effect.unstated.around(finding)
        named = sum(map(is_named, self.effect.wives))
        some = f"Comparing {len(self.shown)} of {named:,} values." if len(self.shown) < named else ""
        return headline, joined(rest, self.held.not_judged, some, unstated)

    def _finding(self) -> tuple[str, str]:
        effect, pair = self.effect, self.pair
        subject = joined(f"the difference by {effect.study.named([effect.group])}", self.holding)
        if effect.entanglement:
            return effect.entanglement, "Hold something else equal."
        if pair is None:
            reasons = (total.note for total in self.held.estimates.values() if total.is_missing)
            return self.held.verdict.sentence(subject), joined(*dict.fromkeys(reasons))
        before, share = self.alone.pair(pair.first, pair.second), self.share(pair.first, pair.second)
        is_only_pooled = effect.others == [CENSUS] and share is Share.UNCLEAR
        if not (effect.others and before and before.verdict.differs) or is_only_pooled:
            where = f"over {effect.study.period} together" if is_only_pooled else self.holding
            claim = capitalised(joined(where and f"{where},", self._claim(pair))) + "."
            if pair.verdict.differs:
                return claim, pair.verdict.sentence()
            if self.held.verdict.differs:
                return joined(claim, pair.verdict.sentence(), self._of_the_rest()), ""
            return joined(claim, pair.verdict.sentence()), self._of_the_rest()
        after = pair.gap if pair.first == before.first else pair.gap.scaled(-1)
        sizes = f"{capitalised(self._claim(before))}; {self.holding}, {more_or_fewer(after)}."
        gap = f"the gap between {before.first} and {before.second}"
        others, ending = effect.study.named(effect.others), "s" if len(effect.others) == 1 else ""
        if pair.verdict.differs and before.gap.value * after.value < 0:
            account = f"{self.holding}, {gap} is reversed"
        elif share in (Share.MOST, Share.PART):
            account = f"{others} account{ending} for {share.value} of {gap}"
        elif pair.verdict.differs:
            account = f"{self.holding}, {gap} {'is wider' if share is Share.HIDDEN else 'remains'}"
        elif after.value / before.gap.value > 1 - LEAST_SHARE:
            account = f"{self.holding}, {gap} is about as wide, but could be chance"
        else:
            account = f"we cannot tell whether {others} account{ending} for {gap}"
        format = fitting_format(before.gap)
        was, left = (
            number_text(one.value * math.copysign(1, before.gap.value), format) for one in (before.gap, after)
        )
        headline = f"{capitalised(account)}: {was} children alone, and {left} held equal."
        return headline, joined(sizes, pair.verdict.sentence("that gap"), self._of_the_rest())

    def _of_the_rest(self) -> str:
        """Where the pair could be chance, the verdict on the others."""
        held = self.held
        if len(held.judged) < 3 or (self.pair and self.pair.verdict.differs):
            return ""
        if clearest := held.clearest:
            return clearest.verdict.sentence(f"the gap between {clearest.first} and {clearest.second}")
        return held.verdict.sentence(f"the spread among all {len(held.judged)}")

    def _claim(self, pair: Pair) -> str:
        study = self.effect.study
        return gap_in_words(study.chosen.dataset, self.effect.group, pair, study.measure)

    @property
    def change(self) -> str:
        """Whether the gaps changed between censuses, with the course of the likeliest or the largest."""
        effect, change = self.effect, self.effect.change
        if change is None:
            return ""
        verdict = change.verdict.sentence(
            f"the change between censuses in the gaps by {effect.study.named([effect.group])}"
        )
        tested = [value for value, own in change.verdicts.items() if own.is_judged]
        if not tested:
            return verdict
        changed = [value for value in tested if change.verdicts[value].differs]
        value = max(changed or tested, key=lambda value: effect.wives[value])
        ratios = [f"{one.value:.2f} in {year}" for year, one in change.ratios[value].items() if one.is_known]
        course = f"The ratio of {value} to {effect.reference} was {with_and(ratios)}."
        own = (
            change.verdicts[value].sentence("that change")
            if len(tested) > 1 and change.verdict.differs
            else ""
        )
        return joined(verdict, course, own)


def summary(effect: Effect) -> str:
    """All that there is to say of one group of a study."""
    explanation = Explanation(effect, effect.largest)
    if len(effect.wives) > MOST_LISTED + 2 and not effect.entanglement:
        subject = f"the spread among {len(effect.wives):,} values of {effect.study.named([effect.group])}"
        return judge(effect.chance).sentence(joined(subject, explanation.holding))
    return joined(*explanation.words, explanation.change)


def why_not_held(chosen: Resolved, by: str, group: str) -> str:
    """Why a group cannot be held equal in a comparison by another, in a few words; or nothing if it can."""
    if group == by:
        return "it is what is compared"
    if chosen.group(group):
        return "only one of its values is selected"
    years = chosen.dataset.years if by == CENSUS else [chosen.year]
    if all(len(groups_of(chosen.but(year=year), group)) < 2 for year in years):
        return "it has no two values"
    return ""


def explain(
    library: Library, comparison: Comparison, held: Sequence[str], measure: str = "tmfr25"
) -> Explanation:
    """The comparison with other groups held equal. To hold the census equal pools them all."""
    shown = [one.label for one in comparison.series]
    return explain_values(library, comparison.focus.estimates.chosen, comparison.by, shown, held, measure)


def explain_values(
    library: Library, chosen: Resolved, by: str, shown: list[str], held: Sequence[str], measure: str
) -> Explanation:
    """As `explain`, for the values `shown` of the group `by`. `chosen` may be any one of them."""
    if by == CENSUS:
        years = [int(year) for year in shown]
    else:
        chosen = chosen.within(by, "")
        years = list(chosen.dataset.years) if CENSUS in held else [chosen.year]
    effect = study_of(library, chosen, [by, *held], years, measure).effects[by]
    if CENSUS in held and not chosen.selection.among:
        shown = effect.largest if len(effect.largest) > 1 else shown
    return Explanation(effect, shown)


def held_groups(chosen: Resolved, by: str) -> list[str]:
    """The selection's `hold`. One that cannot be held raises InputError."""
    held = list(dict.fromkeys(group_called(chosen, text) for text in chosen.selection.hold))
    for group in held:
        if reason := why_not_held(chosen, by, group):
            raise InputError(f"'{group}' cannot be held equal, because {reason}.")
    return held


def compare_holding(library: Library, selection: Selection) -> Explanation:
    """For the command line and the API: what cannot be done as it was asked for raises InputError."""
    if selection.variant not in ((), (VARIANT,)):
        raise InputError(f"Only variant {VARIANT} can hold other groups equal. Leave the variant out.")
    comparison, _ = compare_groups(library, selection)
    return explain(
        library, comparison, held_groups(resolve(library, selection), comparison.by), selection.measure
    )
