"""Each group's child mortality by its own answers, and how much of a gap in fertility it explains."""

import math
from dataclasses import dataclass, replace

from data.analysis.comparison import MOST_GROUPS, common_variant
from data.analysis.own_children import Estimates, estimates_for
from data.library import Library
from data.mortality import census
from data.mortality.choice import choose_survival
from data.selection.resolving import Resolved
from estimators.mortality.surviving_children import ChildMortality, margin_in_births
from estimators.own_children.counts import Survival
from estimators.own_children.differences import difference, spread
from estimators.own_children.rates import estimate_fertility
from estimators.own_children.results import Total


@dataclass(frozen=True)
class GroupMortality:
    label: str
    mortality: ChildMortality
    with_own: Total  # TMFR25, allowing for the group's own child mortality.
    with_common: Total  # The same, with that of everyone selected.


@dataclass(frozen=True)
class Explanation:
    """The widest gap in TMFR25, and the part of it that comes from allowing each group its own mortality."""

    higher: str
    lower: str
    gap: Total
    from_mortality: Total


@dataclass(frozen=True)
class MortalityByGroup:
    estimates: Estimates
    whole: ChildMortality
    variant: str
    groups: list[GroupMortality]

    @property
    def differ(self) -> bool:
        """Whether the groups' mortality differs by more than chance, with variances at the common level."""
        whole = self.whole
        totals = []
        for found in (group.mortality for group in self.groups):
            margin = (whole.raw_upper - whole.raw_lower) / 2 * math.sqrt(whole.births / found.births)
            totals.append(Total(found.raw, found.raw - margin, found.raw + margin))
        test = spread(totals)
        return test is not None and test.is_real

    @property
    def explanation(self) -> Explanation | None:
        """None unless the groups' fertility differs by more than chance."""
        known = [
            group for group in self.groups if math.isfinite(group.with_own.value) and not group.with_own.flag
        ]
        test = spread([group.with_own for group in known])
        if test is None or not test.is_real:
            return None
        low, *_, high = sorted(known, key=lambda group: group.with_own.value)
        gap = difference(high.with_own, low.with_own)
        part = gap.value - (high.with_common.value - low.with_common.value)
        margin = math.hypot(*(one.with_own.value * margin_in_births(one.mortality) for one in (high, low)))
        return Explanation(high.label, low.label, gap, Total(part, part - margin, part + margin))


def mortality_by_group(library: Library, chosen: Resolved, by: str) -> MortalityByGroup | None:
    """None if the selection's wives gave no answers on children born and living, or are too few to show."""
    is_group = by in chosen.dataset.groups
    everyone = (chosen.within(by, "") if is_group else chosen).but(mortality="census")
    whole = census.child_mortality(everyone)
    if whole is None or (estimates := estimates_for(library, everyone)).withheld:
        return None
    found = census.child_mortality_by(everyone, by) if is_group else {}
    labels = [label for label in everyone.compared(by, MOST_GROUPS) if label in found] if found else []
    each = {label: estimates_for(library, everyone.within(by, label)) for label in labels}
    wanted = everyone.selection.focus
    variant = common_variant(list(each.values()), "" if wanted == "overall" else wanted)
    common = choose_survival(everyone).survival
    groups = [
        GroupMortality(label, found[label], one[variant].totals["tmfr25"], _tmfr25(one, variant, common))
        for label, one in each.items()
        if not one.withheld
    ]
    return MortalityByGroup(estimates, whole, variant, groups)


def _tmfr25(estimates: Estimates, variant: str, survival: Survival) -> Total:
    return estimate_fertility(replace(estimates.population, survival=survival), variant).totals["tmfr25"]
