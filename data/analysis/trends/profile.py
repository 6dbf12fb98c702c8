"""The profile of a group: its balance of the sexes, its ages at marriage and its infant mortality."""

from dataclasses import dataclass

import numpy as np

from data.analysis.families.marriage import age_at_marriage
from data.analysis.own_children import Estimates
from estimators.core.estimate import Estimate
from estimators.trends.profile import infant_mortality, men_per_100_women

_BY_HUSBAND = "Only wives and men are in a group that goes by the husband."


@dataclass(frozen=True)
class Profile:
    sex_ratio: Estimate  # At ages 20-49.
    womens_age_at_marriage: Estimate
    mens_age_at_marriage: Estimate
    womens_unsmoothed_age: Estimate
    mens_unsmoothed_age: Estimate
    infant_mortality: Estimate
    people: Estimate


def profile(estimates: Estimates) -> Profile:
    if estimates.withheld:
        return Profile(*[Estimate.missing(estimates.withheld)] * 7)
    counts, mortality = estimates.population.counts, estimates.mortality
    men, women = (
        np.array([sex.n[:, 20:50].sum(), sex.squares[:, 20:50].sum()]) for sex in (counts.men, counts.women)
    )
    deaths = infant_mortality(mortality.survival.children[0])
    return Profile(
        men_per_100_women(men, women) if counts.all_women else Estimate.missing(_BY_HUSBAND),
        age_at_marriage(estimates, "women"),
        age_at_marriage(estimates, "men"),
        estimates.marriage("women").unsmoothed_age,
        estimates.marriage("men").unsmoothed_age,
        Estimate(deaths) if mortality.is_adjusted else Estimate.missing("No life table is in use."),
        Estimate(float(counts.women.n.sum() + counts.men.n.sum()))
        if counts.all_women
        else Estimate.missing(_BY_HUSBAND),
    )
