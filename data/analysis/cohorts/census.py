"""Family size by marriage cohort, from a census that asked years married and children ever born."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from data.library.dataset import Dataset
from data.selection.resolving import Resolved, group_filter
from estimators.cohorts import rates as est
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
class Families:
    """The wives of one five-year cohort, age at marriage and class; the last two may be `EVERYONE`."""

    first_cohort: int
    last_cohort: int
    years_married: str
    age_at_marriage: str
    social_class: str
    wives: float
    mean_children: float
    lower: float | None
    upper: float | None
    percent_by_size: tuple[float, ...]  # With 0, 1... `LARGEST_FAMILY` or more children.
    is_small: bool

    @property
    def note(self) -> str:
        return f"Fewer than {FEW_WIVES} wives." if self.is_small else ""


def years_with_families(dataset: Dataset) -> list[int]:
    return dataset.derived(_years)


def _years(dataset: Dataset) -> list[int]:
    return [year for (year,) in dataset.query("SELECT DISTINCT year FROM families ORDER BY 1").fetchall()]


def families(chosen: Resolved, crossed_age: str | None = None) -> list[Families]:
    """Every cohort as a whole, by age at marriage, and by class within each age or just `crossed_age`."""
    dataset, year, social_class = chosen.dataset, chosen.year, chosen.selection.social_class
    where, values = group_filter(chosen)
    years = years_with_families(dataset)
    if year not in years:
        advice = f"Choose {' or '.join(map(str, years))}." if years else "Choose a dataset that has both."
        raise InputError(f"'{dataset.name}' has no years married and children ever born in {year}. {advice}")
    dataset_classes = dataset.labels("social_class", year)
    age_group = " ".join(
        f"WHEN marriage_age <= {oldest} THEN '{name}'" for name, oldest in AGE_GROUPS.items()
    )
    rows = dataset.query(
        f"""SELECT band, coalesce(age, ?), if(grouping(social_class) = 1, ?, social_class), children_born,
                   sum(n), sum(n2)
            FROM (SELECT *, years_married // {_BAND} AS band, CASE {age_group} END AS age FROM families
                  WHERE {where} AND n > 0)
            GROUP BY band, children_born, CUBE (age, social_class)""",
        [EVERYONE, EVERYONE, *values],
    ).fetchall()
    if not rows:
        raise InputError(f"No wife gave years married and children ever born in {chosen.description}.")
    groups = defaultdict(list)
    for band, age, own_class, *counts in rows:
        if own_class is not None:
            groups[band, age, own_class].append(counts)
    bands = sorted({band for band, _, _ in groups}, reverse=True)
    return [
        _summary(year, band, age, own_class, np.array(groups[band, age, own_class]))
        for own_class in ([social_class] if social_class else [EVERYONE, *dataset_classes])
        for age in (EVERYONE, *AGE_GROUPS)
        for band in bands
        if (band, age, own_class) in groups
        and (crossed_age in (None, age) or own_class == (social_class or EVERYONE))
    ]


def _summary(year: int, band: int, age: str, social_class: str, counts: np.ndarray) -> Families:
    children, weights, squared = counts.T
    mean, margin = est.mean_family_size(children, weights, squared)
    sizes = np.bincount(np.minimum(children, LARGEST_FAMILY).astype(int), weights, LARGEST_FAMILY + 1)
    shortest, longest = band * _BAND, band * _BAND + _BAND - 1
    return Families(
        first_cohort=year - longest,
        last_cohort=year - shortest,
        years_married=f"{shortest}-{longest}",
        age_at_marriage=age,
        social_class=social_class,
        wives=float(weights.sum()),
        mean_children=mean,
        lower=None if margin is None else max(mean - margin, 0),
        upper=None if margin is None else mean + margin,
        percent_by_size=tuple(map(float, est.percent_of(sizes, weights.sum()))),
        is_small=bool(weights.sum() ** 2 / squared.sum() < FEW_WIVES),
    )


def family_rows(groups: list[Families]) -> list[dict[str, object]]:
    sizes = [f"percent_{n}" for n in range(LARGEST_FAMILY)] + [f"percent_{LARGEST_FAMILY}_or_more"]
    return [
        {name: value for name, value in vars(group).items() if name not in ("percent_by_size", "is_small")}
        | dict(zip(sizes, group.percent_by_size, strict=True))
        | {"note": group.note}
        for group in groups
    ]
