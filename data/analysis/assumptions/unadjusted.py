"""What ignoring child mortality, or mistaking its level, does: Reid and colleagues' Appendix 2."""

import math
from dataclasses import dataclass

from data.analysis.own_children import Estimates, estimates_for
from data.library import Library
from data.selection.resolving import Resolved
from estimators.core.estimate import Estimate

# A quarter more or fewer deaths in childhood went with about five years of life expectancy around 1900.
LEVELS: dict[str, dict[str, object]] = {
    "A quarter higher": {"mortality_change": 25},
    "As in use": {},
    "A quarter lower": {"mortality_change": -25},
    "Ignored": {"mortality": "none"},
}


@dataclass(frozen=True)
class WithAndWithout:
    """One group at one census, with its life table and without."""

    estimates: Estimates
    adjusted: Estimate
    unadjusted: Estimate

    @property
    def shortfall(self) -> Estimate:
        """How far too low the unadjusted figure is, in per cent."""
        if not self.estimates.mortality.is_adjusted:
            return Estimate.missing("This census has no life table.")
        return _percent(1 - self.unadjusted.value / self.adjusted.value, self.adjusted)


def _percent(share: float, source: Estimate) -> Estimate:
    return (
        Estimate(100 * share)
        if not math.isnan(share)
        else Estimate.missing(source.note or "The benchmark has no figure.")
    )


def with_life_table(chosen: Resolved) -> Resolved:
    return chosen.but(mortality=None) if chosen.selection.mortality == "none" else chosen


def is_from_census(chosen: Resolved) -> bool:
    """Whether the mortality in use comes from the census's own answers."""
    stored = chosen.dataset.manifest.mortality_details.get(str(chosen.year), {}).get("basis")
    return "census" in (chosen.selection.mortality, stored)


def effect(library: Library, chosen: Resolved, variant: str, measure: str) -> WithAndWithout:
    adjusted, bare = (
        estimates_for(library, one) for one in (with_life_table(chosen), chosen.but(mortality="none"))
    )
    return WithAndWithout(adjusted, adjusted.total(variant, measure), bare.total(variant, measure))


def gap(total: Estimate, benchmark: Estimate) -> Estimate:
    """How far one group stands above another, in per cent."""
    return _percent(total.value / benchmark.value - 1, total)


def at_each_level(library: Library, chosen: Resolved) -> dict[str, Estimates]:
    usual = with_life_table(chosen).but(mortality_change=0)
    return {level: estimates_for(library, usual.but(**changes)) for level, changes in LEVELS.items()}
