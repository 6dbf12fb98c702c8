"""The annual TFRs that each census gives, and where two censuses overlap."""

from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from statistics import fmean

import numpy as np

from data.analysis.own_children import Estimates
from data.selection.resolving import Resolved, group_filter
from estimators.core.estimate import Estimate
from estimators.own_children.counts import CHILD_AGES, FERTILE_AGES
from estimators.own_children.truth import TrueFertility


@dataclass(frozen=True)
class Segment:
    """The annual TFRs from one census, earliest first."""

    census: int
    day: date
    tfr: dict[int, Estimate]
    truth: dict[int, float]  # Empty unless the dataset is simulated.


@dataclass(frozen=True)
class Overlap:
    """The mean TFR, by each of two successive censuses, of the years that both reach."""

    years: list[int]
    censuses: tuple[int, int]
    earlier: float
    later: float


def year_of_infants(day: date) -> int:
    """The year that holds the middle of the twelve months before a census.

    >>> year_of_infants(date(1851, 3, 30)), year_of_infants(date(1787, 7, 1))
    (1850, 1787)
    """
    return day.year - (day.month < 7)


def annual_segment(estimates: Estimates) -> Segment:
    chosen = estimates.chosen
    day = chosen.dataset.census_date(chosen.year)
    last = year_of_infants(day)
    tfr = {last - back: result.totals["tfr"] for back, result in enumerate(estimates.annual())}
    truth = {
        last - back: total for back, total in enumerate([] if estimates.withheld else _annual_truth(chosen))
    }
    return Segment(chosen.year, day, dict(sorted(tfr.items())), dict(sorted(truth.items())))


def _annual_truth(chosen: Resolved) -> list[float]:
    if "true_overall" not in chosen.dataset.tables or chosen.selection.where:
        return []
    condition, parameters = group_filter(chosen, ("year", "area", "place_type"))
    sql = f"""
        SELECT years_back, age - 15, coalesce(sum(births), 0), coalesce(sum(exposure), 0) FROM true_overall
        WHERE {condition} AND age BETWEEN 15 AND 49 AND years_back BETWEEN 0 AND {CHILD_AGES - 1} GROUP BY ALL
    """
    counts = np.zeros((CHILD_AGES, 2, len(FERTILE_AGES)))
    for back, age, *figures in chosen.dataset.query(sql, parameters).fetchall():
        counts[back, :, age] = figures
    return [TrueFertility(*year).total(15) for year in counts]


def overlaps(segments: list[Segment]) -> list[Overlap]:
    found = []
    for pair in pairwise(segments):
        earlier, later = ({y: t.value for y, t in one.tfr.items() if t.is_known} for one in pair)
        if years := sorted(earlier.keys() & later.keys()):
            means = (fmean(tfr[year] for year in years) for tfr in (earlier, later))
            found.append(Overlap(years, (pair[0].census, pair[1].census), *means))
    return found
