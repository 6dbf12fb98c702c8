"""Family size by marriage cohort, from a census that asked years married and children ever born."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from data.analysis.withholding import small_groups
from data.library.dataset import Dataset
from data.library.groups import column_of
from data.selection.resolving import Resolved, group_filter
from estimators.cohorts import rates as est
from estimators.cohorts.progression import parity_progression, progression_limits
from estimators.cohorts.rates import Rates
from estimators.core.arrays import sum_into
from estimators.core.estimate import Estimate
from estimators.errors import InputError

EVERYONE = "All"
AGE_GROUPS = {"under 20": 19, "20-24": 24, "25-29": 29, "30-34": 34, "35 and over": 127}  # To the oldest age.
LARGEST_FAMILY = 10
FEW_WIVES = 30
CAVEAT = (
    "A cohort is the census year less completed years married. Only couples who were both alive and together "
    "at the census are counted, and the recent cohorts had not finished having children."
)
_BAND = 5


@dataclass(frozen=True)
class CensusCohort:
    """The wives of one five-year cohort, age at marriage and group; the last two may be `EVERYONE`."""

    first_cohort: int
    last_cohort: int
    years_married: str
    age_at_marriage: str
    group: str
    wives: float
    mean_children: float
    lower: float | None
    upper: float | None
    wives_by_size: Rates  # With 0, 1... `LARGEST_FAMILY` or more children.
    squares_by_size: Rates

    @property
    def sampled(self) -> float:
        return float(self.wives**2 / self.squares_by_size.sum())

    @property
    def is_small(self) -> bool:
        return self.sampled < FEW_WIVES

    @property
    def percent_by_size(self) -> list[float]:
        return list(map(float, est.percent_of(self.wives_by_size, self.wives)))

    @property
    def mean(self) -> Estimate:
        lower, upper = (np.nan if limit is None else limit for limit in (self.lower, self.upper))
        return Estimate(self.mean_children, lower, upper, self.note)

    @property
    def progression(self) -> list[Estimate]:
        """The share going on from 0, 1, 2... children, with its 95% interval."""
        ratios = (
            parity_progression(self.wives_by_size),
            *progression_limits(self.wives_by_size, self.squares_by_size),
        )
        return [Estimate(*figures) for figures in np.transpose(ratios).tolist()]

    @property
    def note(self) -> str:
        return f"Fewer than {FEW_WIVES} wives." if self.is_small else ""


def years_with_families(dataset: Dataset) -> list[int]:
    return dataset.derived(_years)


def _years(dataset: Dataset) -> list[int]:
    return [year for (year,) in dataset.query("SELECT DISTINCT year FROM families ORDER BY 1").fetchall()]


def census_cohorts(
    chosen: Resolved, crossed_ages: Collection[str] | None = None, name: str = "social_class"
) -> list[CensusCohort]:
    """Every cohort as a whole, by age at marriage, and by group within each age or just `crossed_ages`."""
    dataset, year, picked, column = chosen.dataset, chosen.year, chosen.group(name), column_of(name)
    where, values = group_filter(chosen)
    years = years_with_families(dataset)
    if year not in years:
        advice = f"Choose {' or '.join(map(str, years))}." if years else "Choose a dataset that has both."
        raise InputError(
            f"{dataset.manifest.title} has no years married and children ever born in {year}. {advice}"
        )
    age_group = " ".join(
        f"WHEN marriage_age <= {oldest} THEN '{name}'" for name, oldest in AGE_GROUPS.items()
    )
    rows = dataset.query(
        f"""SELECT band, coalesce(age, ?), if(grouping({column}) = 1, ?, {column}), children_born,
                   sum(n), sum(n2)
            FROM (SELECT *, years_married // {_BAND} AS band, CASE {age_group} END AS age FROM families
                  WHERE {where} AND n > 0)
            GROUP BY band, children_born, CUBE (age, {column})""",
        [EVERYONE, EVERYONE, *values],
    ).fetchall()
    if not rows:
        raise InputError(f"No wife gave years married and children ever born in {chosen.description}.")
    groups = defaultdict(list)
    for band, age, label, *counts in rows:
        if label is not None:
            groups[band, age, label].append(counts)
    bands = sorted({band for band, _, _ in groups}, reverse=True)
    found = [
        _summary(year, band, age, label, np.array(groups[band, age, label]))
        for label in ([picked] if picked else [EVERYONE, *dataset.labels(name, year)])
        for age in (EVERYONE, *AGE_GROUPS)
        for band in bands
        if (band, age, label) in groups
        and (crossed_ages is None or age in crossed_ages or label == (picked or EVERYONE))
    ]
    return [one for one in found if not small_groups(dataset, one.wives, one.squares_by_size.sum())]


def usual_band(cohorts: list[CensusCohort], duration: int | None) -> str:
    """The years married that hold `duration`, or else the nearest to 20: long enough for most to finish."""
    wanted = 20 if duration is None else (duration - 1) // _BAND * _BAND
    return min(cohorts, key=lambda one: abs(shortest_marriage(one) - wanted)).years_married


def shortest_marriage(cohort: CensusCohort) -> int:
    return int(cohort.years_married.partition("-")[0])


def _summary(year: int, band: int, age: str, group: str, counts: np.ndarray) -> CensusCohort:
    children, weights, squared = counts.T
    mean, margin = est.mean_family_size(children, weights, squared)
    sizes = np.minimum(children, LARGEST_FAMILY).astype(int)
    shortest, longest = band * _BAND, band * _BAND + _BAND - 1
    return CensusCohort(
        first_cohort=year - longest,
        last_cohort=year - shortest,
        years_married=f"{shortest}-{longest}",
        age_at_marriage=age,
        group=group,
        wives=float(weights.sum()),
        mean_children=mean,
        lower=None if margin is None else max(mean - margin, 0),
        upper=None if margin is None else mean + margin,
        wives_by_size=sum_into(sizes, weights, LARGEST_FAMILY + 1),
        squares_by_size=sum_into(sizes, squared, LARGEST_FAMILY + 1),
    )


def family_rows(groups: list[CensusCohort]) -> list[dict[str, object]]:
    sizes = [f"percent_{n}" for n in range(LARGEST_FAMILY)] + [f"percent_{LARGEST_FAMILY}_or_more"]
    return [
        {
            "social_class" if name == "group" else name: value
            for name, value in vars(group).items()
            if not name.endswith("_by_size")
        }
        | dict(zip(sizes, group.percent_by_size, strict=True))
        | {"note": group.note}
        | {
            f"progression_{n}": total.value if total.is_known else None
            for n, total in enumerate(group.progression)
        }
        for group in groups
    ]
