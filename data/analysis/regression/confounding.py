"""The check that is made unasked: does some other group account for a difference that was found?"""

from dataclasses import dataclass

from data.analysis.comparison import Comparison
from data.analysis.marital.differences import Differences
from data.analysis.own_children import Estimates
from data.analysis.regression.explanation import explain_values, why_not_held
from data.library import Library
from estimators.core.differences import difference
from estimators.core.estimate import Estimate
from estimators.core.verdict import Pair
from estimators.errors import InputError
from estimators.regression.effects import Share

_MOST_AREAS = 300  # To try more would hold up the page.


@dataclass(frozen=True)
class Confounder:
    """A group that takes over half of a gap away when it is held equal."""

    group: str
    title: str
    pair: Pair
    share_left: float
    is_sure: bool  # Else the gap may have shrunk by chance.

    @property
    def sentence(self) -> str:
        gap = f"the gap between {self.pair.first} and {self.pair.second}"
        if self.is_sure:
            return f"But {self.title} accounts for most of {gap}."
        return f"We cannot tell whether {self.title} accounts for {gap}: held equal, it might vanish."


def _gaps(
    first: Estimates,
    library: Library,
    by: str,
    shown: tuple[str, ...],
    sides: tuple[str, str],
    measure: str,
    held: str,
    among: int,
) -> tuple[Estimate, Estimate, Share] | None:
    """The gap between two sides alone, the gap with a group held equal, and what that accounts for."""
    explanation = explain_values(library, first.chosen, by, list(shown), [held], measure)
    effect = explanation.effect
    if effect.entanglement or not set(sides) <= set(effect.wives):
        return None
    before, left = (
        difference(totals[sides[0]], totals[sides[1]]) for totals in (effect.totals_alone, effect.totals)
    )
    return before, left, explanation.share(*sides, among=among)


def find_confounder(library: Library, comparison: Comparison, gaps: Differences) -> Confounder | None:
    """Hold each other group equal in turn. Areas come last, since they stand in for much else."""
    pair, measure = gaps.contrasts.clearest, gaps.measure
    if pair is None or comparison.focus.variant == "overall":
        return None
    chosen, sides = comparison.focus.estimates.chosen, (pair.first, pair.second)
    groups = list(chosen.dataset.group_names)
    if len(chosen.dataset.labels("area")) <= _MOST_AREAS:
        groups.append("area")
    tried = [group for group in groups if not why_not_held(chosen, comparison.by, group)]
    # Kept with the first series, so that a click on a curve does not repeat the fits.
    first, shown = comparison.series[0].estimates, tuple(one.label for one in comparison.series)
    found: list[Confounder] = []
    for group in tried:
        if group == "area" and any(one.is_sure for one in found):
            break
        try:
            both = first.kept(_gaps, library, comparison.by, shown, sides, measure, group, len(tried))
        except InputError:
            return None
        if both is None:
            continue
        before, left, share = both
        if before.value * pair.gap.value > 0 and left.value / before.value < 0.5:
            is_sure, title = share is Share.MOST, chosen.dataset.group_title(group).lower()
            if is_sure or not left.excludes_zero:
                found.append(Confounder(group, title, pair, left.value / before.value, is_sure))
    return min(found, key=lambda one: (not one.is_sure, one.share_left), default=None)
