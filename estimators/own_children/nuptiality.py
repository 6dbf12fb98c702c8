"""Proportions married, and the age at marriage that they imply."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from estimators.core.arrays import Floats, ratio
from estimators.core.estimate import Estimate
from estimators.own_children.counts import WITH_SPOUSE, Kind

_STEADY = 40  # People of one age, among whom a share is good to about 15 points either way.


@dataclass(frozen=True)
class MarriagePattern:
    share_married: Floats  # By single age: married, with the spouse in the household.
    people: Floats
    mean_age_at_marriage: float  # NaN if it cannot be computed; `note` says why.
    note: str = ""
    caution: str = ""  # Of a mean age that is given.

    @property
    def unsmoothed_age(self) -> Estimate:
        """For downloads. It is unsteady in a parish, so pages show `families.marriage`'s."""
        return Estimate(self.mean_age_at_marriage, note=self.note or self.caution)


def singulate_mean_age(share_single: Floats) -> Floats:
    """Hajnal's singulate mean age at marriage, from the shares single in the groups 15-19 to 50-54.

    SMAM = (15 + 5 x the shares single at 15-49 - 50 s) / (1 - s), where s, the share who never marry, is
    the mean of the last two groups. If all marry at exactly 25, it is 25.
    """
    never = share_single[..., -2:].mean(-1)
    return ratio(15 + 5 * share_single[..., :-1].sum(-1) - 50 * never, 1 - never)


def five_year_groups(by_age: Floats) -> Floats:
    """From 15-19 to 50-54."""
    return by_age[..., 15:55].reshape(*by_age.shape[:-1], -1, 5).sum(-1)


def _youth(group: Floats, place: Floats) -> float:
    """The group's share of the place's people aged 20-24, over its share of those aged 35-49."""
    young, settled = (
        ratio(group[:, ages].sum(), place[:, ages].sum()) for ages in (slice(20, 25), slice(35, 50))
    )
    return float(ratio(young, settled))


def status_doubts(by_kind_and_age: Floats, place: Floats | None = None) -> tuple[str, str]:
    """Why the shares single say nothing of marrying, and why they may mislead. Either may be empty.

    For a class or the like, `place` is everyone of that sex, to tell whether marrying leads into it.
    """
    youth = 1 if place is None else _youth(by_kind_and_age, place)
    if youth < 1 / 3:
        return "This group has few young people, as when men enter a class by marrying.", ""
    if not by_kind_and_age[Kind.SINGLE, 15:55].any():
        return "No single people are recorded.", ""
    return "", "Probably too high: many leave this group as they marry." if youth > 1.5 else ""


def marriage_pattern(by_kind_and_age: Floats, place: Floats | None = None) -> MarriagePattern:
    people = by_kind_and_age.sum(axis=0)
    of_known_status = people - by_kind_and_age[Kind.UNKNOWN]
    single = ratio(five_year_groups(by_kind_and_age[Kind.SINGLE]), five_year_groups(of_known_status))
    mean_age = float(singulate_mean_age(single))
    note, caution = status_doubts(by_kind_and_age, place)
    if not note and not 15 <= mean_age <= 50:
        note, caution = "It needs people in every age group from 15 to 54, marrying as they age.", ""
    share_married = ratio(by_kind_and_age[WITH_SPOUSE].sum(axis=0), people)
    known_share = np.where(of_known_status > 0, share_married, np.nan)
    return MarriagePattern(known_share, people, np.nan if note else mean_age, note, caution)


def steady_width(people_by_age: Sequence[Floats]) -> int:
    """The years of age to pool in a figure: five, if a share at the usual single age would be noise."""
    usual = min((float(np.median(people)) for people in people_by_age if people.any()), default=0)
    return 1 if usual >= _STEADY else 5


def pooled_shares(shares: Floats, people: Floats, width: int) -> tuple[Floats, Floats]:
    """The shares in groups of `width` ages, and the people in each."""
    known = np.where(np.isnan(shares), 0, people).reshape(-1, width)
    return ratio((np.nan_to_num(shares).reshape(-1, width) * known).sum(1), known.sum(1)), known.sum(1)
