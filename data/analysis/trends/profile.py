"""The profile of a group: its balance of the sexes, its ages at marriage and its infant mortality."""

from dataclasses import dataclass

import numpy as np

from data.analysis.own_children import Estimates
from estimators.own_children.results import Total
from estimators.trends.profile import infant_mortality, men_per_100_women

_BY_HUSBAND = "Only wives and men are in a group that goes by the husband."


@dataclass(frozen=True)
class Profile:
    sex_ratio: Total  # At ages 20-49.
    womens_age_at_marriage: Total
    mens_age_at_marriage: Total
    infant_mortality: Total
    people: Total


def profile(estimates: Estimates) -> Profile:
    if estimates.withheld:
        return Profile(*[Total(note=estimates.withheld)] * 5)
    counts, mortality = estimates.population.counts, estimates.mortality
    men, women = (
        np.array([sex.n[:, 20:50].sum(), sex.squares[:, 20:50].sum()]) for sex in (counts.men, counts.women)
    )
    hers, his = (
        Total(pattern.mean_age_at_marriage, note=pattern.note or pattern.caution)
        for pattern in (estimates.marriage("women"), estimates.marriage("men"))
    )
    deaths = infant_mortality(mortality.survival.children[0])
    return Profile(
        men_per_100_women(men, women) if counts.all_women else Total(note=_BY_HUSBAND),
        hers,
        his,
        Total(deaths) if mortality.is_adjusted else Total(note="No life table is in use."),
        Total(float(counts.women.n.sum() + counts.men.n.sum()))
        if counts.all_women
        else Total(note=_BY_HUSBAND),
    )
