"""The mean age at marriage of a selection, which every page takes from here, and the share never married."""

from typing import Literal

from data.analysis.own_children import Estimates
from data.analysis.withholding import FEW_PEOPLE, few_people
from estimators.core.estimate import Estimate
from estimators.families.marriage import SETTLED_AGES, mean_ages_at_marriage, never_married
from estimators.own_children.counts import Kind, Weighted

Sex = Literal["women", "men"]


def age_at_marriage(estimates: Estimates, sex: Sex) -> Estimate:
    return estimates.kept(_age_at_marriage, sex)


def _age_at_marriage(estimates: Estimates, sex: Sex) -> Estimate:
    if reason := estimates.marriage_obstacle(sex):
        return Estimate.missing(reason)
    people, place = (getattr(counts, sex) for counts in (estimates.population.counts, estimates.place.counts))
    return mean_ages_at_marriage(Weighted(people.n[None], people.squares[None]), sex, place.n)[0]


def share_never_married(estimates: Estimates, sex: Sex) -> Estimate:
    if reason := estimates.marriage_obstacle(sex):
        return Estimate.missing(reason)
    people, place = (getattr(counts, sex) for counts in (estimates.population.counts, estimates.place.counts))
    settled = people.n[: Kind.UNKNOWN, SETTLED_AGES].sum(axis=1)
    single = settled[Kind.SINGLE]
    if few_people(estimates.chosen.dataset, [single, settled.sum() - single]).any():
        return Estimate.missing(FEW_PEOPLE)
    return never_married(people, sex, place.n)
