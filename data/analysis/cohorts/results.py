"""Marriage cohorts: Taylor's or a user's, and the results drawn from them."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from data.published import taylor
from data.readers.cohorts.table import CohortTable, table_from_cells, youngest_age
from estimators.cohorts import completion, progression
from estimators.cohorts import rates as est
from estimators.cohorts.rates import Rates
from estimators.errors import InputError

MAPPING = (
    "Duration 1 is the first year of marriage, and is assigned to the calendar year of the wedding: "
    "calendar year = cohort + duration − 1."
)
NO_FAMILY_SIZES = (
    "Family sizes need births by birth order (a column 'parity') for every year from the wedding, with no "
    "more first births than marriages, no more second births than first, and so on."
)
FEWEST_PER_CENT = 2

Rows = list[dict[str, object]]


@dataclass(frozen=True)
class Completed:
    """Table VII. Without an index, `note` says what it lacks."""

    sizes: dict[str, completion.Completion]
    index: float | None
    printed_index: float | None
    note: str = ""


@cache
def taylors_cohorts() -> CohortTable:
    """Table VI, with the birth orders of Appendix Table A and, for later cohorts at 21-25, Table VIII."""
    appendix = taylor.parities_of_1939()
    cells = {cell: values[0] for cell, values in appendix.items()} | taylor.yearly_rates()
    so_far = {key: est.births_from_family_sizes(shares) for key, shares in taylor.family_sizes().items()}
    parities = {
        (taylor.FAMILY_SIZE_AGES, cohort, duration): list(
            np.round(births - so_far.get((cohort, duration - 1), 0))
        )
        for (cohort, duration), births in so_far.items()
    } | {cell: values[1:] for cell, values in appendix.items()}
    cohorts = range(min(cell[1] for cell in cells), max(cell[1] for cell in cells) + 1)
    printed = taylor.replacement()
    return CohortTable(
        cohorts,
        *table_from_cells(cells, parities, cohorts),
        marriages={age: share for age, (_, share) in printed.items()},
        printed_sizes={age: size for age, (size, _) in printed.items()},
    )


def stacks(
    table: CohortTable, age: str, by_year: bool, parity: int | None = None
) -> tuple[range, est.Stacks]:
    """The same rates by calendar year (Figure 2) or by cohort (Figure 3), and the year of each column."""
    rates = table.births(age, parity)
    rates = est.by_calendar_year(rates) if by_year else rates
    observed = np.flatnonzero(~np.isnan(rates).all(axis=1))
    first, stop = (observed[0], observed[-1] + 1) if len(observed) else (0, 0)
    return range(table.cohorts.start + first, table.cohorts.start + stop), est.stack(rates[first:stop])


def change_by_year(table: CohortTable, age: str, parity: int | None = None) -> tuple[range, Rates]:
    """Table IV: a row for each year of `stacks`, and a column for each duration."""
    years, _ = stacks(table, age, by_year=True, parity=parity)
    change = est.by_calendar_year(est.yearly_change(table.births(age, parity)))
    return years, change[years.start - table.cohorts.start : years.stop - table.cohorts.start]


def progression_of(percentages: ArrayLike) -> Rates:
    """Parity progression, but for the steps that so few couples reach that rounding would decide them."""
    is_common = progression.at_least(percentages)[:-1] >= FEWEST_PER_CENT
    return np.where(is_common, progression.parity_progression(percentages), np.nan)


def size_grades(table: CohortTable, age: str, children: int) -> Rates:
    """Table IX, cohort by duration: how the cohorts rank on their share with exactly so many children."""
    shares = np.full_like(table.rates[age], np.nan)
    for row, lag in np.ndindex(shares.shape):
        if (sizes := table.family_sizes(age, table.cohorts[row], lag + 1)) is not None:
            shares[row, lag] = sizes[children]
    return np.apply_along_axis(progression.grades, 0, shares)


def peak(table: CohortTable, age: str, by_year: bool) -> tuple[int, float]:
    """The tallest column of `stacks`, and how far it stands above their mean, in per cent."""
    years, columns = stacks(table, age, by_year)
    tallest = int(np.argmax(columns.heights))
    return years[tallest], float(est.percent_of(columns.heights[tallest], columns.heights.mean())) - 100


def completed(table: CohortTable, female_share: float = completion.FEMALE_SHARE) -> Completed:
    if not 0 < female_share < 1:
        raise InputError(f"The share of girls must lie between 0 and 1, not {female_share:g}.")
    sizes = {}
    for age in table.ages:
        youngest = youngest_age(age)
        sizes[age] = (
            completion.completed_size(table.mean_cumulated(age), completion.fertile_years(youngest))
            if youngest
            else completion.Completion(None, "Needs an age at marriage, such as 21-25.")
        )

    def index(by_age: dict[str, float]) -> float:
        weights = [table.marriages[age] for age in by_age]
        return completion.replacement_index(list(by_age.values()), weights, female_share)

    known = {age: result.size for age, result in sizes.items() if result.size is not None}
    if len(known) < len(sizes):
        return Completed(sizes, None, None, "The replacement index needs a completed size at every age.")
    if not all(age in table.marriages for age in sizes):
        return Completed(sizes, None, None, "The replacement index needs the marriages at each age.")
    return Completed(sizes, index(known), index(table.printed_sizes) if table.printed_sizes else None)


def rate_rows(table: CohortTable) -> Rows:
    """Tables IV, V, VI and X, a row for each cell."""
    rows: Rows = []
    youngest = est.cumulate(table.rates[table.ages[0]])
    for age, rates in table.rates.items():
        cumulated = est.cumulate(rates)
        columns = {
            "births_per_1000": rates,
            "cumulated_per_1000": cumulated,
            "average_cumulated_per_1000": np.broadcast_to(table.mean_cumulated(age), rates.shape),
            "yearly_change_percent": est.yearly_change(rates),
            "percent_of_youngest": est.percent_of(cumulated, youngest),
            "lead_per_1000": cumulated - est.benchmark(rates)[1],
        }
        for row, lag in np.argwhere(~np.isnan(rates)).tolist():
            cohort = table.cohorts[row]
            rows.append(
                {"age_at_marriage": age, "cohort": cohort, "duration": lag + 1}
                | {"calendar_year": est.calendar_year(cohort, lag + 1)}
                | {name: known(values[row, lag]) for name, values in columns.items()}
            )
    return rows


def family_size_rows(table: CohortTable) -> Rows:
    """Table VIII, a row for each size of family, with the share who went on to another child."""
    rows: Rows = []
    for age in table.ages:
        for row, lag in np.argwhere(~np.isnan(table.births(age, 1))).tolist():
            shares = table.family_sizes(age, table.cohorts[row], lag + 1)
            if shares is not None:
                cell = {"age_at_marriage": age, "cohort": table.cohorts[row], "duration": lag + 1}
                onward = np.append(progression_of(shares), np.nan)
                rows += [
                    cell
                    | {"children": n, "or_more": n == len(shares) - 1, "percent": float(share)}
                    | {"progression": known(onward[n])}
                    for n, share in enumerate(shares)
                ]
    return rows


def completed_rows(table: CohortTable, female_share: float = completion.FEMALE_SHARE) -> Rows:
    """Tables VII and XI, a row for each age at marriage."""
    result, all_marriages = completed(table, female_share), sum(table.marriages.values())
    youngest = result.sizes[table.ages[0]].size
    rows: Rows = []
    for age, found in result.sizes.items():
        start, size = youngest_age(age), np.nan if found.size is None else found.size
        years = completion.fertile_years(start) if start else None
        rows.append(
            {"age_at_marriage": age, "fertile_years": years, "completed_size": found.size}
            | {"printed_size": table.printed_sizes.get(age)}
            | {"percent_of_youngest": known(est.percent_of(size, youngest or 0))}
            | {"births_per_fertile_year": known(size / years) if years else None}
            | {"percent_of_marriages": known(est.percent_of(table.marriages.get(age, np.nan), all_marriages))}
            | {"replacement_index": result.index, "note": f"{found.note} {result.note}".strip()}
        )
    return rows


def known(value: float | Rates) -> float | None:
    return None if np.isnan(value) else float(value)
