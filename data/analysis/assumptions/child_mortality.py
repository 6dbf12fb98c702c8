"""Each group's child mortality by its own answers, and how much of a gap in fertility it explains."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

from data.analysis.comparison import MOST_GROUPS, common_variant
from data.analysis.own_children import Estimates, estimates_for
from data.library import Library
from data.mortality import surviving_children
from data.mortality.choice import choose_survival
from data.selection.resolving import Resolved
from estimators.core.estimate import Basis, Estimate
from estimators.core.verdict import Contrasts, contrast
from estimators.mortality.surviving_children import ChildMortality, margin_in_births
from estimators.own_children.counts import Survival
from estimators.own_children.rates import estimate_fertility


@dataclass(frozen=True)
class GroupMortality:
    label: str
    mortality: ChildMortality
    with_own: Estimate  # TMFR25, allowing for the group's own child mortality.
    with_common: Estimate  # The same, with that of everyone selected.


@dataclass(frozen=True)
class GapFromDeaths:
    """The clearest gap in TMFR25, and the part that comes from allowing each group its own mortality."""

    higher: str
    lower: str
    gap: Estimate
    from_mortality: Estimate


@dataclass(frozen=True)
class MortalityByGroup:
    estimates: Estimates
    whole: ChildMortality
    variant: str
    groups: list[GroupMortality]

    @cached_property
    def of_mortality(self) -> Contrasts:
        """The groups' own figures, with variances at the common level."""
        whole, figures = self.whole, {}
        for group in self.groups:
            found = group.mortality
            margin = (whole.raw_upper - whole.raw_lower) / 2 * math.sqrt(whole.births / found.births)
            basis = Basis(found.births, "birth", "births")
            figures[group.label] = Estimate(found.raw, found.raw - margin, found.raw + margin, basis=basis)
        return contrast(figures)

    @cached_property
    def of_fertility(self) -> Contrasts:
        return contrast({group.label: group.with_own for group in self.groups})

    @property
    def explanation(self) -> GapFromDeaths | None:
        """Of the clearest gap in fertility; None if none is more than chance."""
        if not (pair := self.of_fertility.clearest):
            return None
        high, low = (
            next(one for one in self.groups if one.label == label) for label in (pair.first, pair.second)
        )
        gap = pair.gap
        part = gap.value - (high.with_common.value - low.with_common.value)
        margin = math.hypot(*(one.with_own.value * margin_in_births(one.mortality) for one in (high, low)))
        return GapFromDeaths(high.label, low.label, gap, Estimate(part, part - margin, part + margin))


def mortality_by_group(library: Library, chosen: Resolved, by: str) -> MortalityByGroup | None:
    """None if the selection's wives gave no answers on children born and living, or are too few to show."""
    is_group = by in chosen.dataset.groups
    everyone = (chosen.within(by, "") if is_group else chosen).but(mortality="census")
    whole = surviving_children.child_mortality(everyone)
    if whole is None or (estimates := estimates_for(library, everyone)).withheld:
        return None
    found = surviving_children.child_mortality_by(everyone, by) if is_group else {}
    labels = [label for label in everyone.compared(by, MOST_GROUPS) if label in found] if found else []
    each = {label: estimates_for(library, everyone.within(by, label)) for label in labels}
    wanted = everyone.selection.focus
    variant = common_variant(list(each.values()), "" if wanted == "overall" else wanted)
    common = choose_survival(everyone).survival
    groups = [
        GroupMortality(label, found[label], one.total(variant, "tmfr25"), _tmfr25(one, variant, common))
        for label, one in each.items()
        if not one.withheld
    ]
    return MortalityByGroup(estimates, whole, variant, groups)


def _tmfr25(estimates: Estimates, variant: str, survival: Survival) -> Estimate:
    return estimate_fertility(replace(estimates.population, survival=survival), variant).totals["tmfr25"]
