"""What wives said of their marriages, and which of them the estimates leave out."""

from dataclasses import dataclass

import numpy as np

from data.analysis.comparison import MOST_GROUPS
from data.analysis.own_children import Estimates
from data.library.groups import column_of
from data.selection.resolving import Resolved, group_filter
from estimators.core.arrays import Floats, ratio
from estimators.own_children.counts import Kind

LONGEST_MARRIAGE = 50
# Women of these ages at the census were aged 15-49 at some time in the five years before it.
WIFE_AGE_GROUPS = tuple(f"{age}–{age + 4}" for age in range(15, 55, 5))
FAULTS = {
    "duration_missing": "Years married not given",
    "age_at_marriage_implausible": "Married implausibly young",
    "children_inconsistent": "Children do not add up",
}
HUSBAND_ABSENT = "Husband absent"


def durations_by_group(chosen: Resolved, name: str = "social_class") -> dict[str, Floats]:
    """Couples with consistent answers, by completed years married. The key "" is every group together."""
    condition, parameters = group_filter(chosen.within(name, ""))
    rows = chosen.dataset.query(
        f"""
        SELECT {column_of(name)}, years_married, sum(n) FROM wives
        WHERE {condition} AND sample = 'kept' AND years_married BETWEEN 0 AND {LONGEST_MARRIAGE} GROUP BY ALL
        """,
        parameters,
    ).fetchall()
    labels = {*chosen.compared(name, MOST_GROUPS), chosen.group(name)}
    couples = {
        label: np.zeros(LONGEST_MARRIAGE + 1)
        for label in ("", *filter(labels.__contains__, chosen.dataset.labels(name)))
    }
    for own, years, n in rows:
        for label in {"", own} & couples.keys():
            couples[label][years] += n or 0
    return {label: n for label, n in couples.items() if n.any()}


def indexed_to_newly_wed(couples: Floats) -> Floats:
    """Couples at each duration, per 100 married for under a year."""
    return 100 * ratio(couples, couples[:1])


@dataclass(frozen=True)
class WivesSample:
    """Married women aged 15-54. Each array runs over `WIFE_AGE_GROUPS`."""

    kept: Floats
    left_out: dict[str, Floats]  # By reason.

    @property
    def married(self) -> Floats:
        return np.sum([self.kept, *self.left_out.values()], axis=0)


def wives_sample(estimates: Estimates) -> WivesSample:
    """Who is in the sample of a variant that takes every precaution that the census allows."""
    chosen, counts = estimates.chosen, estimates.population.counts
    women = counts.women.n[:, 15:55].reshape(len(Kind), -1, 5).sum(axis=2)
    left_out = {HUSBAND_ABSENT: women[Kind.SPOUSE_ABSENT]} if counts.all_women else {}
    if counts.durations is not None:
        left_out |= {reason: np.zeros(len(WIFE_AGE_GROUPS)) for reason in FAULTS.values()}
        condition, parameters = group_filter(chosen)
        sql = f"""
            SELECT sample, (age - 15) // 5, sum(n) FROM wives
            WHERE {condition} AND sample <> 'kept' AND age BETWEEN 15 AND 54 GROUP BY ALL
        """
        for fault, group, n in chosen.dataset.query(sql, parameters).fetchall():
            left_out[FAULTS.get(fault, FAULTS["duration_missing"])][group] += n or 0
    return WivesSample(women[Kind.MARRIED], left_out)
