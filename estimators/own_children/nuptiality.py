"""Proportions married, and the age at marriage that they imply."""

from dataclasses import dataclass

import numpy as np

from estimators.own_children.counts import WITH_SPOUSE, Floats, Kind
from estimators.own_children.noise import ratio


@dataclass(frozen=True)
class MarriagePattern:
    share_married: Floats  # By single age: married, with the spouse in the household.
    people: Floats
    mean_age_at_marriage: float  # NaN if it cannot be computed; `note` says why.
    note: str = ""


def singulate_mean_age(share_single: Floats) -> float:
    """Hajnal's singulate mean age at marriage, from the shares single in the groups 15-19 to 50-54.

    SMAM = (15 + 5 x the shares single at 15-49 - 50 s) / (1 - s), where s, the share who never marry, is
    the mean of the last two groups. If all marry at exactly 25, it is 25.
    """
    never = share_single[-2:].mean()
    return float(ratio(15 + 5 * share_single[:-1].sum() - 50 * never, 1 - never))


def marriage_pattern(by_kind_and_age: Floats) -> MarriagePattern:
    people = by_kind_and_age.sum(axis=0)
    of_known_status = people - by_kind_and_age[Kind.UNKNOWN]
    single, known = (
        n[15:55].reshape(-1, 5).sum(axis=1) for n in (by_kind_and_age[Kind.SINGLE], of_known_status)
    )
    mean_age = singulate_mean_age(ratio(single, known))
    note = ""
    if not 15 <= mean_age <= 50:
        mean_age, note = np.nan, "It needs people in every age group from 15 to 54, marrying as they age."
    share_married = ratio(by_kind_and_age[WITH_SPOUSE].sum(axis=0), people)
    return MarriagePattern(np.where(of_known_status > 0, share_married, np.nan), people, mean_age, note)
